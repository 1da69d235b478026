import pytest

from engine.analysis.bottlenecks import find_bottlenecks, find_worths
from tests.rules.blend_rules import SOUR
from tests.rules.business_rules import CO2
from tests.rules.farm_rules import FARM, KEPT
from tests.rules.production_rules import IN_M, TEN_A
from tests.rules.small_print import checked, solved
from tests.rules.stock_rules import EARLY, OPENING
from tests.rules.transport_rules import BY_T2, NEED


@pytest.mark.parametrize(
    ("case", "column", "worth"),
    [
        (IN_M + "Demand: quantity=12", "availability", 10 / 24 * 5),
        (IN_M + "Demand: period=T1,T2,T3; quantity=12\nReactors: operation=run-mode", "availability", 3 * 10 / 24 * 5),
        (
            IN_M + TEN_A + "Resources: resource=Steam; limit per day=3\nResource use: resource=Steam; per day=5",
            "limit per day",
            10,
        ),
        (
            "Periods: days=2\nDemand: quantity=10; shortage cost=9\nPurchases: price=2; limit per day=3",
            "limit per day",
            2 * 7,
        ),
        (NEED + "Lanes: cost=1; limit per day=6", "limit per day", 4),
        (NEED + "Lanes: cost=1\nLocations: location=Market; receiving limit=6", "receiving limit", 4),
        (EARLY + "Tanks: capacity=10", "capacity", 4),
        (OPENING + "Tanks: opening=10; end minimum=4", "end minimum", 4),
        (OPENING + "Tanks: opening=10; minimum=4", "minimum", 4),
        (BY_T2 + "Vessels: capacity=15\nLocations: largest vessel=15", "capacity", 5),
        (BY_T2 + "Locations: handling limit=15", "handling limit", 5),
        (NEED + "Lanes: cost=1; limit per day=9.5", "limit per day", 2),  # only half a unit more is wanted
        (FARM, "capacity", 4),
        (CO2 + "Budgets: budget=CO2; maximum=30", "maximum", 5 / 2),
        (CO2 + "Budgets: budget=CO2; maximum=32\nModes: period=T1; until=T3; batch size=2", "maximum", 5 / 2),
        (SOUR + "Product qualities: quality=S; maximum=3", "maximum", 10 * 0.03 / 8 * 3),
        (KEPT + "Products: shelf days=1", "shelf days", 10 * 2),
    ],
)
def test_one_more_unit_is_worth_its_hand_value(case, column, worth):
    (bottleneck,) = find_bottlenecks(solved(case), time_limit_s=300)
    assert (bottleneck.column, bottleneck.is_exact, bottleneck.worth) == (column, True, pytest.approx(worth))
    assert bottleneck.row is not None or case == FARM  # which has no row in Tanks


def test_a_limit_that_another_stands_right_behind_is_worth_nothing():
    result = solved(NEED, "Lanes: cost=1; limit per day=6\nLocations: location=Market; receiving limit=6")
    assert find_bottlenecks(result, time_limit_s=300) == []


def test_a_plan_that_breaks_rules_has_none():
    assert find_bottlenecks(checked("Demand: quantity=1")) == []


def test_a_budget_is_listed_at_the_price_on_its_page_though_other_limits_are_worth_more_for_each_unit():
    """A t of A saves 5 and takes 1,000 of the cap. A t of B or C saves 9 or 8."""
    result = solved(
        "Products: product=C\nPurchases: product=A\nPurchases: product=B,C; limit per day=5",
        "Demand: product=A,B,C; quantity=10; shortage cost=5,9,8",
        "Budgets: budget=Cap; maximum=4000\nBudget use: budget=Cap; counts=bought; product=A; factor=1000",
    )
    found = find_bottlenecks(result, most=1, time_limit_s=300)
    assert [(each.sheet, each.worth) for each in found] == [("Purchases", 9), ("Budgets", pytest.approx(0.005))]
    assert find_worths(result, 300) == {0: 0.005}


def test_a_reactors_time_binds_only_once_it_is_open():
    result = solved(
        IN_M + "Demand: period=T1,T2,T3; quantity=12",
        "Reactors: status=closed; opening cost=1; earliest opening=T2",
    )
    (bottleneck,) = find_bottlenecks(result, time_limit_s=300)
    assert (bottleneck.periods, bottleneck.worth) == ((1, 2), pytest.approx(2 * 10 / 24 * 5))
