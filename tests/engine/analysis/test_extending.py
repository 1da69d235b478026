from datetime import datetime

import pytest

from engine import api
from engine.analysis.comparing.actuals import list_actuals, stock_beside_plan
from tests.rules.small_print import case_of

# R makes 10 t a day, of which 4 t are ordered.
WORKS = """
Reactors: initial mode=M
Modes:
Recipes: makes=10
Tanks: opening=5
Demand: period=T1,T2,T3; quantity=4; shortage cost=1
Plan runs: period=T1,T2,T3; days=1
Plan deliveries: period=T1,T2,T3; quantity=4
"""


def extended(*texts, to="T2"):
    return api.roll_forward(case_of(WORKS, *texts), to, extend=True)


def spans(case, sheet):
    return [(row["period"], row.get("until")) for row in case[sheet].rows() if "period" in row]


def test_as_many_periods_are_added_as_are_dropped_and_the_plan_goes_on():
    case = extended(to="2027-03-03")
    assert case["Periods"].column("period") == ["T3", "T4", "T5"]
    assert list(api.check(case).levels[0]) == [23, 23, 23]


def test_only_dated_rows_that_held_to_the_end_go_on():
    case = extended(
        "Tanks: period=T1,T3,T2,T3; until=T3,2027-03-03,T2,; capacity=100",
        "Purchases: period=T1; until=T3; price=1; scenario=Offer",
        "Supply: period=T3; quantity=1",
        "Outages: port=Market; period=T2; until=T3",
        "Budgets: budget=CO2; period=T2; until=T3; maximum=90\nBudget use: budget=CO2; counts=made",
    )
    assert spans(case, "Tanks") == [("T2", "T4"), ("T3", "2027-03-04"), ("T2", "T2"), ("T3", None)]
    assert spans(case, "Purchases") == [("T2", "T4")]
    assert spans(case, "Outages") == spans(case, "Budgets") == [("T2", "T3")]
    assert [finding.sheet for finding in case.findings] == ["Outages", "Budgets"]
    assert case["Demand"].column("period") == ["T2", "T3"] and case["Supply"].column("period") == ["T3"]


def test_goods_that_were_due_beyond_the_horizon_arrive_in_the_added_periods():
    case = extended("Lanes: days=2.5\nTanks: location=Market\nPlan shipments: quantity=6")
    assert list(api.check(case).levels[1]) == [0, 3, 6]


def test_actual_figures_stay_beside_the_planned_ones_from_day_to_day():
    case = extended()
    assert list_actuals(case) == []
    case["Tanks"].set(0, "opening", 9)
    case["Actual production"].set(0, "actual", 8)
    later = api.roll_forward(case, "T3", extend=True)
    assert api.actuals(later).values.tolist() == [
        ["2027-03-02", "stock", "Plant", "A", 11, 9, -2],
        ["2027-03-01", "production", "R", "A", 10, 8, -2],
    ]
    assert later["Actual stock"].row(1) == {"period": "2027-03-03", "location": "Plant", "product": "A", "planned": 15}


def test_a_second_dip_is_still_set_against_the_plan():
    case = case_of(WORKS)
    for dip in (7, 8):
        measured = case.copy()
        measured["Tanks"].set(0, "opening", dip)
        measured.tables |= stock_beside_plan(case, measured)
        case = measured
    assert [(one.planned, one.actual) for one in list_actuals(case)] == [(5, 8)]


def test_the_published_plan_outlasts_saving_rolling_and_edits(tmp_path):
    case = case_of(WORKS)
    published = api.publish(api.with_plan(case, api.check(case)), issued=datetime(2027, 3, 1, 7, 5))
    assert not api.is_out_of_date(published)
    api.save(published, tmp_path / "plan")
    api.save(api.roll_forward(api.load(tmp_path / "plan"), "T2", extend=True), tmp_path / "plan")
    later = api.load(tmp_path / "plan")
    assert api.changes(api.published_plan(later), api.check(later)) == []
    later["Tanks"].set(0, "opening", 0)
    later["Plan runs"].set(1, "days", 0.5)
    later["Plan deliveries"].set(1, "quantity", 1)
    old, result = api.published_plan(api.without_plan(later)), api.check(later)
    assert old.issued == "2027-03-01 07:05"
    assert old.run_bars(result.problem.calendar) == [("R", "M", 0, 2)]
    assert [list(part) for part in old.stock_line(result.problem.calendar, "Plant", "A")] == [[0, 1, 2], [11, 17, 23]]
    assert [change.message for change in api.changes(old, result)] == [
        "A for Plant in T3 is now 3 short",
        "R in T3: M runs 0.5 days in place of 1 day",
    ]


def test_a_plan_that_breaks_rules_is_not_published():
    with pytest.raises(api.CaseError, match="can't be published: R in T2 runs 1 day"):
        api.publish(case_of(WORKS, "Outages: reactor=R; period=T2"))
