import pytest

from engine import api
from engine.data.scenarios import apply_scenario
from engine.problem.build import build_problem

PLACE = {"location": "Lyon", "product": "Resin"}
QUARTERS = [f"Q{number}" for number in range(1, 11)]
PRICE = {"sheet": "Demand", "column": "price"}
SCENARIOS = [
    {"scenario": "Base case", "probability": 0.5},
    {"scenario": "Growth", "sheet": "Demand", "column": "quantity", "growth": 0.1},
    {"scenario": "Growth", "sheet": "Purchases", "column": "price", "growth": 0.2, "period": "Q2", "until": "Q8"},
    {"scenario": "Growth", "factor": 2, **PRICE},
    {"scenario": "Spike", "factor": 3, "period": "Q3", "probability": 0.5, "based on": "Growth", **PRICE},
    {"scenario": "Later", "factor": 5, "period": "Q4", "until": "Q6", **PRICE},
    {"scenario": "Both", "based on": "Spike"},
    {"scenario": "Both", "factor": 7, **PRICE},
    {"scenario": "Over", "factor": 2, "period": "Q1", **PRICE},
]


def case():
    """Nothing is delivered, so the order of Q3 is still owed in Q4."""
    orders = [PLACE | {"period": name, "quantity": 10, "price": 1, "shortage cost": 0} for name in QUARTERS]
    orders[2] |= {"late days": 100}
    own = PLACE | {"period": "Q3", "price": 11, "scenario": "Growth"}
    rival = PLACE | {"supplier": "Rival"}
    rows = {
        "Periods": [{"period": name, "days": 91} for name in QUARTERS],
        "Products": [{"product": "Resin"}],
        "Locations": [{"location": "Lyon"}],
        "Purchases": [PLACE | {"price": 20}, rival | {"price": 30, "scenario": "Growth"}],
        "Price breaks": [rival | {"above": 5, "price": 25, "scenario": "Both"}],
        "Demand": [*orders, own],
        "Scenarios": SCENARIOS,
    }
    typed = api.Case.from_rows(rows)
    return api.with_plan(typed, api.check(typed))


@pytest.fixture(scope="module")
def rolled():
    once = api.roll_forward(case(), "Q4")
    return {3: once, 6: api.roll_forward(once, "Q7")}


@pytest.mark.parametrize("first", [3, 6])
@pytest.mark.parametrize("scenario", ["Growth", "Spike", "Later", "Both", "Over"])
def test_a_scenario_means_what_it_meant(rolled, scenario, first):
    old, new = (build_problem(apply_scenario(each, scenario)) for each in (case(), rolled[first]))
    owed = new.orders.due_day < 0
    assert new.orders.quantity[~owed] == pytest.approx(old.orders.quantity[first:])
    assert new.orders.price[~owed] == pytest.approx(old.orders.price[first:])
    assert new.orders.price[owed].tolist() == pytest.approx([old.orders.price[2]] * (first == 3))
    for before, after in zip(old.purchases, new.purchases, strict=True):
        assert (after.price.tolist(), after.breaks) == (pytest.approx(before.price[first:]), before.breaks[first:])


def test_probabilities_outlast_the_span_of_their_row(rolled):
    assert [finding for finding in api.validate(rolled[6]) if finding.severity == "error"] == []
    assert {"scenario": "Spike", "probability": 0.5, "based on": "Growth"} in list(rolled[6]["Scenarios"].rows())
