"""Goods under way, scenarios and a broken past. The cases in tests/cases/rolling are solved, then rolled."""

from pathlib import Path

import ironcalc
import openpyxl
import pytest

from engine import api
from engine.data.scenarios import apply_scenario
from engine.problem.build import build_problem
from tests.rules.production_rules import IN_M
from tests.rules.small_print import case_of, optimum_of

CASES = Path(__file__).parents[3] / "cases" / "rolling"


def problem_of(case, scenario=None):
    assert [str(finding) for finding in api.validate(case) if finding.severity == "error"] == []
    return build_problem(apply_scenario(case, scenario))


def best(case, scenario=None):
    return optimum_of(problem_of(case, scenario))[1]


def rolled_from(case, to="T2", scenario=None):
    return api.roll_forward(api.with_plan(case, best(case, scenario), scenario), to)


def sample(name, scenario=None):
    case = api.load(CASES / name)
    return rolled_from(case, case["Periods"].get(1, "period"), scenario)


def broken_rules(case, *rows):
    for sheet, row in rows:
        case[sheet].insert(len(case[sheet]), [row])
    return [breach.rule for breach in api.check(case).breaches]


def test_goods_due_beyond_the_horizon_arrive_once_it_reaches_them():
    rolled = sample("beyond-the-horizon")
    assert sum(rolled["Supply"].column("quantity")) == 700
    assert best(rolled).levels[0].tolist() == [0, 300]
    again = rolled_from(rolled, "W3")
    again["Periods"].insert(1, [{"period": "a", "days": 1.5}, {"period": "b", "days": 7}])
    assert best(again).levels[0].tolist() == pytest.approx([300, 450, 700])


def test_goods_that_are_all_beyond_the_horizon_outlast_a_further_roll():
    case = case_of("Tanks:\nSupply: period=T2; quantity=8; arrives after=4; arrives over=2; rolled from=Market")
    rolled = rolled_from(case, "T3")
    rolled["Periods"].insert(1, [{"period": "T4", "days": 3}, {"period": "T5"}])
    assert best(rolled).levels[0].tolist() == [0, 4, 8]


def test_a_shipment_under_way_takes_up_the_receiving_limit():
    result = best(rolled := sample("receiving-limit"))
    assert (result.objective, result.on_time.sum()) == (5000, 100)
    near = {"product": "A", "period": "D2", "quantity": 1}
    assert broken_rules(
        rolled,
        ("Plan purchases", near | {"location": "Near"}),
        ("Plan shipments", near | {"from": "Near", "to": "C"}),
        ("Plan deliveries", near | {"location": "C", "due": "D2"}),
    ) == ["receiving limit"]


_TWO_SHIPS = """
Periods: period=T1,T2,T3
Products: product=A
Tanks: opening=100
Vessels: vessel=V,W; capacity=20; speed=10
Routes: route=Long,Short; load at=Plant > Quay,Plant; discharge at=Market,Market; vessel=V,W
Locations: location=Quay
Distances: from=Plant,Plant,Quay; to=Market,Quay,Market; miles=100
Demand: location=Market; period=T3; quantity=40; shortage cost=10
Fixed voyages: route=Long; day=1
Plan voyages: route=Long; day=1
"""
_CARGO = """
Plan cargo: day=1,3; location=Plant,Market; loaded=20,; discharged=,20
Plan deliveries: location=Market; period=T3; quantity=20
"""


@pytest.mark.parametrize(
    ("limit", "cargo", "short", "rule"),
    [
        ("berths=1", _CARGO, 20, "berths"),
        ("berths=1", "", 40, "berths"),
        ("handling limit=25", _CARGO, 15, "handling limit"),
    ],
    ids=["berth", "berth of an empty ship", "handling"],
)
def test_a_voyage_under_way_takes_up_the_port(limit, cargo, short, rule):
    """V has yet to finish loading, and calls at Market on day 3, the only day on which W can."""
    rolled = api.roll_forward(case_of(_TWO_SHIPS, f"Locations: location=Market; {limit}", cargo), "T2")
    assert best(rolled).objective == pytest.approx(10 * short)
    assert broken_rules(
        rolled,
        ("Plan voyages", {"vessel": "W", "route": "Short", "day": 1}),
        ("Plan cargo", {"vessel": "W", "day": 1, "location": "Plant", "product": "A", "loaded": 10}),
        ("Plan cargo", {"vessel": "W", "day": 2, "location": "Market", "product": "A", "discharged": 10}),
        ("Plan deliveries", {"location": "Market", "product": "A", "due": "T3", "period": "T3", "quantity": 10}),
    ) == [rule]


def test_a_scenario_s_supply_comes_on_top_of_the_goods_under_way():
    rolled = sample("scenario-supply")
    assert [best(rolled, name).levels[0][-1] for name in (None, "Extra")] == [0, 10]
    assert best(rolled, "Extra").objective == 0


def test_no_factor_scales_what_has_happened():
    case = case_of(
        "Tanks: location=Plant,Market; opening=30,\nLanes: days=1; cost=1",
        "Supply: location=Market; period=T2; quantity=1",
        "Demand: location=Market; quantity=10; late days=1; price=3; shortage cost=9",
        "Scenarios: scenario=Twice; sheet=Supply,Demand,Demand,Tanks; column=quantity,quantity,price,opening; factor=2",
    )
    rolled = rolled_from(case)
    twice = problem_of(rolled, "Twice")
    assert twice.supply[1, 0].tolist() == [9 + 2, 0]
    assert (twice.orders.quantity.tolist(), twice.orders.price.tolist()) == ([10], [6])
    assert twice.tanks.opening.tolist() == [21, 0]
    assert "was 2, and is now 1" in rolled.findings[0].message


def test_a_late_order_stands_beside_a_scenario_s_row():
    rolled = sample("scenario-late-order")
    assert [problem_of(rolled, name).orders.quantity.tolist() for name in (None, "More")] == [[100, 50], [100, 60]]
    assert api.check(rolled).keeps_rules


def test_a_late_order_is_not_replaced_by_a_scenario_s_new_one_and_keeps_the_scenario_s_terms():
    case = case_of(
        "Purchases: period=T2; price=1\nDemand: quantity=10; late days=1; late cost=1",
        "Demand: period=T1,T2; quantity=99,7; late cost=5,; scenario=More",
    )
    orders = problem_of(rolled_from(case), "More").orders
    assert (orders.quantity.tolist(), orders.late_cost.tolist()) == ([10, 7], [5, 0])


def test_a_scenario_s_plan_leaves_the_base_case_and_the_other_scenarios():
    rolled = sample("scenario-plan", "High")
    assert api.scenario_names(rolled) == ["High", "Low"]
    assert [best(rolled, name).objective for name in (None, "High", "Low")] == [2000, 4000, 1000]
    assert rolled.setting("plan scenario") == "High"
    assert api.check(rolled).keeps_rules and not api.is_out_of_date(rolled)


def test_the_state_of_what_only_the_plan_s_scenario_has_stays_in_that_scenario():
    case = case_of(IN_M, "Plan runs: mode=New; days=1\nPlan shipments: to=Depot; quantity=4")
    for sheet, row in (
        ("Locations", {"location": "Depot"}),
        ("Tanks", {"location": "Plant", "product": "B"}),
        ("Tanks", {"location": "Plant", "product": "A", "opening": 9}),
        ("Tanks", {"location": "Depot", "product": "A"}),
        ("Lanes", {"from": "Plant", "to": "Depot", "days": 1}),
        ("Modes", {"reactor": "R", "mode": "New"}),
        ("Recipes", {"reactor": "R", "mode": "New", "product": "B", "makes": 6}),
    ):
        case[sheet].insert(len(case[sheet]), [row | {"scenario": "Grow"}])
    case.set_setting("plan scenario", "Grow")
    rolled = api.roll_forward(case, "T2")
    assert [level[-1] for level in api.check(rolled).levels] == [level[-1] for level in api.check(case).levels]
    reactors = [problem_of(rolled, name).reactors[0] for name in (None, "Grow")]
    assert [reactor.modes[reactor.initial_mode].name for reactor in reactors] == ["M", "New"]


def test_a_scenario_that_differed_only_in_the_past_keeps_its_name():
    rolled = rolled_from(case_of("Demand: quantity=1; shortage cost=1; scenario=Once"), scenario="Once")
    assert api.scenario_names(rolled) == ["Once"] and api.check(rolled).keeps_rules


@pytest.mark.parametrize(
    "rows",
    [
        "period=T1,T1; until=T3,; price=2,3; scenario=,Dear",
        "period=T1,T1; until=,T3; price=2,; limit per day=,4; scenario=,Dear",
        "period=T2,T3,T1; until=,,T3; price=2,4,3; limit per day=5,,; scenario=,,Dear",
        "period=T1,T2,T2; until=T3,,; price=2,4,3; scenario=,,Dear",
        "period=T1,T2; until=2027-03-09,; price=2,3; scenario=,Dear",
    ],
)
def test_a_scenario_s_dated_rows_mean_what_they_meant(rows):
    case = case_of(f"Purchases: price=1\nPurchases: {rows}")
    rolled = rolled_from(case)
    for longer in (case, rolled):
        longer["Periods"].insert(len(longer["Periods"]), [{"period": "T4"}])
    for name in (None, "Dear"):
        old, new = (problem_of(each, name).purchases[0] for each in (case, rolled))
        assert (new.price.tolist(), new.limit_per_day.tolist()) == (
            old.price[1:].tolist(),
            old.limit_per_day[1:].tolist(),
        )


@pytest.mark.parametrize(
    "rows", ["period=T1,T1; until=,T3", "period=T1,T1; until=T3,T2", "period=T1,2027-02-20; until=T3,T2"]
)
def test_a_scenario_s_outage_means_what_it_meant(rows):
    case = case_of(IN_M, f"Outages: reactor=R; {rows}; scenario=,Down")
    rolled = api.roll_forward(api.with_plan(case, api.check(case)), "T2")
    for name in (None, "Down"):
        old, new = (problem_of(each, name).reactors[0].available_days for each in (case, rolled))
        assert new.tolist() == old[1:].tolist()


def test_scenarios_with_other_dates_are_refused():
    case = case_of("Scenarios: scenario=Slow; sheet=Periods; column=days; factor=2\nPeriods: days=1")
    with pytest.raises(api.CaseError, match='same date in the scenario "Slow"'):
        rolled_from(case)


def test_a_past_that_breaks_rules_is_refused_with_what_is_broken():
    with pytest.raises(api.CaseError, match=r"(?s)breaks rules before D2.*D1 is 300 short"):
        api.roll_forward(api.load(CASES / "broken-plan"), "D2")


def test_goods_under_way_that_break_a_later_limit_are_refused():
    case = case_of(
        "Locations: location=Market; receiving limit=3\nTanks: location=Plant,Market; opening=9",
        "Lanes: days=2\nPlan shipments: quantity=5",
    )
    with pytest.raises(api.CaseError, match="Market in T3 receives 2 over"):
        api.roll_forward(case, "T2")


def test_what_can_still_be_mended_comes_along():
    case = case_of("Demand: period=T1,T3; quantity=4,5; late days=1,\nPurchases:\nPlan purchases: quantity=0")
    result = api.check(api.roll_forward(case, "T2"))
    assert [breach.amount for breach in result.breaches if breach.rule == "order minimum"] == [4, 5]


def test_own_columns_and_sheets_stay(tmp_path):
    api.save(sample("own-work"), tmp_path / "next")
    assert (tmp_path / "next" / "Notes.csv").read_text().strip() == "my notes"
    assert (tmp_path / "next" / "Demand.csv").read_text().split()[-2:] == ["P,A,W2,100,SO-2", "P,A,W3,100,SO-3"]


def test_a_reactor_that_was_opened_keeps_its_book_value_while_it_stays_open():
    """Closing would save 2 in fixed costs, and forfeit a book value of 70."""
    case = case_of(
        IN_M + "Settings: setting=depreciation years; value=" + str(10 / 365),
        "Reactors: status=closed; opening cost=100; closing cost=0; fixed cost per day=1",
        "Plan design: reactor=R; action=open",
    )
    rolled = api.roll_forward(case, "T2")
    cost, result = optimum_of(problem_of(rolled))
    assert (cost, result.objective, result.plan.design) == (pytest.approx(2 - 70), pytest.approx(2 - 70), [])
    assert best(rolled_from(rolled, "T3")).objective == pytest.approx(1 - 70)
    rolled["Plan design"].insert(0, [{"reactor": "R", "period": "T3", "action": "close"}])
    assert api.check(rolled).objective == 1


def test_a_location_that_is_not_bought_stays_for_sale_with_its_stock():
    case = case_of(
        "Locations: location=Market; purchase cost=50\nTanks: location=Plant,Market; opening=3,7",
        "Supply: location=Market; quantity=2\nSettings: setting=keep total stock; value=yes",
    )
    rolled = rolled_from(case)
    assert (rolled["Tanks"].column("opening"), rolled["Locations"].column("purchase cost")) == ([3, 7], [None, 50])
    assert api.check(rolled).keeps_rules


def test_an_outage_keeps_its_time_of_day():
    case = case_of(IN_M, "Outages: reactor=R; period=2027-03-01 14:00; until=2027-03-02 06:00")
    rolled = api.roll_forward(api.with_plan(case, api.check(case)), "T2")
    assert problem_of(rolled).reactors[0].available_days.tolist() == [0.75, 1]


def test_a_late_order_keeps_its_deliveries_in_a_sheet_with_one_column_a_period(tmp_path):
    api.save(case_of("Purchases: period=T2; price=1"), tmp_path / "old")
    (tmp_path / "old" / "Demand.csv").write_text("location,product,late days,T1,T2,T3,Buyer\nPlant,A,1,10,3,,Kim\n")
    api.save(rolled_from(api.load(tmp_path / "old")), tmp_path / "next")
    reopened = api.load(tmp_path / "next")
    result = api.check(reopened)
    assert result.keeps_rules and (result.on_time.sum(), result.late.sum()) == (3, 10)
    assert not api.is_out_of_date(reopened) and "Kim" in (tmp_path / "next" / "Demand.csv").read_text()


def test_formulas_stay_unless_they_read_the_past(tmp_path):
    api.save(case_of("Purchases: price=1\nDemand: period=T1,T2,T3; quantity=10,20,21"), path := tmp_path / "old.xlsx")
    book = ironcalc.load_from_xlsx(str(path), "en", "UTC")
    sheet = [each["name"] for each in book.get_worksheets_properties()].index("Demand")
    column = [book.get_formatted_cell_value(sheet, 1, at) for at in range(1, 5)].index("quantity") + 1
    letter = "ABCD"[column - 1]
    for row, formula in ((3, f"={letter}2*2"), (4, f"={letter}3+1")):
        book.set_user_input(sheet, row, column, formula)
    book.evaluate()
    book.save_to_xlsx(str(path := tmp_path / "formulas.xlsx"))
    api.save(rolled_from(api.load(path)), tmp_path / "next.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "next.xlsx")["Demand"][letter]
    assert [cell.value for cell in cells[1:]] == [20, f"={letter}2+1"]
    assert api.load(tmp_path / "next.xlsx")["Demand"].column("quantity") == [20, 21]
