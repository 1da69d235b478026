"""Three years at 10%. New costs 1,000. In a year it sells 100 t at 8.65 and has 365 of fixed cost, which leaves 500."""

import json
from dataclasses import replace

import numpy as np
import pytest

from engine import api
from engine.analysis.investments import refund_warnings, spending
from engine.cli.commands import run
from engine.data.calendar import Calendar
from engine.studies import business_case
from engine.studies.business_case import business_cases
from engine.studies.business_case.cash_flows import CashFlows
from engine.studies.run import Run

pytestmark = pytest.mark.usefixtures("in_process")
OPTIONS = api.Options(method="mip", gap=0, threads=1)
YEARS = ("Y1", "Y2", "Y3")
PLACE = {"location": "Lyon", "product": "Resin"}


def works(settings=None, new=None, order=None, **more):
    settings = {"objective": "profit", "discount rate": 0.1, "currency": "EUR"} | (settings or {})
    reactor = {"reactor": "New", "location": "Lyon", "status": "closed", "opening cost": 1000}
    return api.Case.from_rows(
        {
            "Settings": [{"setting": name, "value": value} for name, value in settings.items()],
            "Periods": [{"period": name, "days": 365} for name in YEARS],
            "Products": [{"product": "Resin"}],
            "Locations": [{"location": "Lyon"}],
            "Reactors": [reactor | {"fixed cost per day": 1} | (new or {})],
            "Modes": [{"reactor": "New", "mode": "Run"}],
            "Recipes": [{"reactor": "New", "mode": "Run", "product": "Resin", "makes": 1}],
            "Demand": [PLACE | {"period": name, "quantity": 100, "price": 8.65} | (order or {}) for name in YEARS],
        }
        | {name.replace("_", " "): rows for name, rows in more.items()}
    )


def test_an_investment_is_worth_the_difference_that_it_makes():
    """-1,000 + 500 + 500 / 1.1 + 500 / 1.21. At 61.8%, 1 / (1 + r) solves x² + x = 1. It is paid back in 2 years."""
    study = business_cases(works(), OPTIONS)
    tables, value = study.tables(), -500 + 500 / 1.1 + 500 / 1.21
    [row] = tables["Business cases"].to_numpy().tolist()
    assert row[:3] == ["open New", "yes", "Y1"]
    assert row[3:] == pytest.approx([1000, 0, value, value, value, 50 * (5**0.5 - 1), 2])
    assert tables["Cash flows"].iloc[:, 2:].to_numpy() == pytest.approx(
        np.array(
            [
                [-1000, 0, 500, -500, -500, 0, -500],
                [0, 0, 500, 500, 0, 0, 500 / 1.1],
                [0, 0, 500, 500, 500, 0, 500 / 1.21],
            ]
        )
    )
    assert study.verdicts == [
        "To open New in Y1 gains 367.77 EUR in present value. "
        "It costs 1,000 EUR, returns 61.8% a year and pays back in 2.0 years."
    ]


def test_book_value_stands_apart_and_is_named_where_it_alone_pays():
    """At 1,500 the cash leaves -132.23. Over ten years 1,050 is left at the end, which counts 1,050 / 1.331."""
    dear = business_cases(works({"depreciation years": 10}, {"opening cost": 1500}), OPTIONS)
    [case] = dear.cases
    assert (case.spending, case.flows.book_value) == pytest.approx((1500, 1050))
    assert (case.flows.cash_value, case.net_present_value) == pytest.approx((-132.2314, -132.2314 + 1050 / 1.331))
    assert case.flows.payback_years == pytest.approx(3)
    assert "New is built only because the horizon refunds it" in dear.verdicts[0]
    assert not business_cases(works({"depreciation years": 10}), OPTIONS).cases[0].refund_warning


def test_an_investment_that_is_not_taken_shows_its_least_loss():
    """Built at once it loses 2,000 - 1,367.77. Any later, it would lose more."""
    [case] = business_cases(works(new={"opening cost": 2000}), OPTIONS).cases
    assert (case.is_taken, case.period, case.net_present_value) == (False, "Y1", pytest.approx(-632.2314))
    assert case.flows.payback_years is None and case.flows.internal_rate < 0


@pytest.mark.parametrize("design", ["free", "fixed"])
def test_a_pinned_investment_is_valued_at_its_date(design):
    pin = {"reactor": "New", "period": "Y3", "action": "open"}
    [case] = business_cases(works({"design": design}, Fixed_design=[pin]), OPTIONS).cases
    assert (case.is_taken, case.low, case.high) == (True, pytest.approx(-500 / 1.21), pytest.approx(-500 / 1.21))


def test_closings_and_sites_are_valued_with_what_they_displace():
    """Under cost, Old at 730 a year gives way to Spare, bought for 100, once 50 is paid to close it."""
    reactors = [
        {"reactor": "Old", "location": "Lyon", "fixed cost per day": 2, "closing cost": 50},
        {"reactor": "Spare", "location": "Metz"},
    ]
    case = works(
        {"objective": "cost", "discount rate": 0},
        Locations=[{"location": "Lyon"}, {"location": "Metz", "purchase cost": 100}],
        Lanes=[{"from": "Metz", "to": "Lyon"}],
        Reactors=reactors,
        Modes=[{"reactor": each["reactor"], "mode": "Run"} for each in reactors],
        Recipes=[{"reactor": each["reactor"], "mode": "Run", "product": "Resin", "makes": 1} for each in reactors],
    )
    cases = {each.decision: each for each in business_cases(case, OPTIONS).cases}
    for decision, own, other in (("close Old", 50, 100), ("buy Metz", 100, 50)):
        flows = cases[decision].flows
        assert (flows.net_present_value, -flows.spending[0], -flows.other_investments[0]) == pytest.approx(
            (2040, own, other)
        )


def test_an_investment_that_no_plan_can_do_without_is_said_to_be_so(tmp_path, capsys):
    api.save(works(order={"minimum": 1}), tmp_path / "case")
    assert run(["business-case", str(tmp_path / "case"), "--json", "--method", "mip", "--threads", "1"], None) == 0
    assert json.loads(capsys.readouterr().out)["verdicts"] == [
        "To open New in Y1: no plan without it keeps every rule."
    ]


def test_the_range_is_what_the_two_gaps_leave(monkeypatch):
    """The plan with it might be 30 better, and the plan without it 20."""
    do = business_case.Job.do

    def with_gap(job, *arguments):
        done = do(job, *arguments)
        return replace(done, bound=done.bound + (20 if job.name.startswith("Without") else 30))

    monkeypatch.setattr(business_case.Job, "do", with_gap)
    study = business_cases(works(), OPTIONS)
    [case], [ranges] = study.cases, study.tables()["Ranges"].to_dict("records")
    assert (case.low, case.high) == pytest.approx((case.net_present_value - 20, case.net_present_value + 30))
    assert ranges["return % at worst"] < 61.8 < ranges["return % at best"]
    assert ranges["payback years at worst"] == pytest.approx(2 / (1 - 20 / 1367.7686))


def test_a_case_that_decides_no_design_is_refused():
    with pytest.raises(api.CaseError, match="no investment to value"):
        business_cases(works({"objective": "margin"}), OPTIONS)


@pytest.mark.parametrize(("minimum", "warned"), [(0, True), (100, False)])
def test_a_plain_refund_is_seen_in_the_plan_alone_and_does_not_hold(minimum, warned):
    """Only the last year has orders, worth 865. That is no reason to spend 2,000, unless they must be served."""
    orders = [PLACE | {"period": "Y3", "quantity": 100, "price": 8.65, "minimum": minimum}]
    case = works({"depreciation years": 50}, {"opening cost": 2000}, Demand=orders)
    result = api.solve(case, OPTIONS).result
    assert spending(result).tolist() == [0, 0, 2000] and bool(refund_warnings(result)) == warned
    if warned:
        holds = api.sensitivity(case, OPTIONS, spread=0.01).investments["holds"]
        assert holds.tolist() == ["only because the horizon refunds it"]


@pytest.mark.parametrize(
    ("spent", "earned", "day", "years"),
    [
        ([0, 100, 0], [0, 50, 200], 365, 1.25),
        ([0, 100, 0], [0, 200, 0], 547.5, 0.25),
        ([10, 0, 90], [20, 0, 0], 0, None),
    ],
)
def test_payback_counts_from_the_decision_until_the_cash_stays_above_nothing(spent, earned, day, years):
    calendar = Calendar(list(YEARS), [365] * 3, None)
    flows = CashFlows(calendar, 0.0, day, -np.array(spent, float), np.zeros(3), np.array(earned, float), 0.0)
    assert flows.payback_years == pytest.approx(years)


def test_a_search_that_finds_nothing_leaves_the_best_plan_with_the_reactor_added_at_the_end(monkeypatch):
    """Without orders it is never used. Opened in Y3, it costs 1,000 + 365 and is worth 900 a year later."""
    do = business_case.Job.do
    monkeypatch.setattr(
        business_case.Job, "do", lambda job, *rest: Run(job.name, "finished") if "With" in job.name else do(job, *rest)
    )
    study = business_cases(works({"depreciation years": 10}, Demand=[]), OPTIONS)
    assert study.cases[0].net_present_value == pytest.approx(-1365 / 1.21 + 900 / 1.331)
    assert "put off to the end" in study.verdicts[0] and study.runs[-1].name == "With: open New, afresh"
