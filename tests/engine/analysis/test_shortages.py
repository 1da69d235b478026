import pytest

from engine.analysis.shortages import explain_shortages
from tests.rules.production_rules import IN_M, TEN_A
from tests.rules.small_print import checked, solved
from tests.rules.transport_rules import BY_T2, NEED
from tests.small_cases import FEASIBLE, small_result

FED = IN_M + TEN_A + "Products: product=Feed\nRecipes: product=Feed; uses=10\n"
_AT_MARKET = "Demand: location=Market; quantity=1; shortage cost=5"


@pytest.mark.parametrize(
    ("case", "kind", "says", "cell"),
    [
        (IN_M + "Demand: quantity=12", "reactor", "R is full in T1", "Reactors availability"),
        (IN_M + TEN_A + "Outages: reactor=R", "reactor", "R is down in T1", "Outages period"),
        (IN_M + TEN_A + "Reactors: status=closed", "reactor", "R is closed in T1", "Reactors status"),
        (IN_M + TEN_A + "Modes: period=T1; max use=0.5", "reactor", "max use", "Modes max use"),
        (
            IN_M + "Demand: product=B; quantity=1\nChangeovers: from=M; to=N; forbidden=yes",
            "reactor",
            "forbidden after M",
            "Changeovers forbidden",
        ),
        (
            IN_M + TEN_A + "Resources: resource=Steam; limit per day=3\nResource use: resource=Steam; per day=5",
            "resource",
            "Steam is used up",
            "Resources limit per day",
        ),
        (
            FED + "Purchases: product=Feed; limit per day=4",
            "raw material",
            "no Feed to spare, as the purchase of Feed at Plant is at its limit",
            "Purchases limit per day",
        ),
        (
            "Purchases: period=T1\nTanks: capacity=4\nDemand: period=T2; quantity=10; shortage cost=5",
            "tank",
            "the tank of A at Plant is full in T1",
            "Tanks capacity",
        ),
        (
            IN_M + TEN_A + "Recipes: product=B; makes=10\nTanks: product=B; capacity=4",
            "tank",
            "co-product B",
            "Tanks capacity",
        ),
        (NEED + "Lanes: limit per day=6", "lane", "from Plant to Market is full", "Lanes limit per day"),
        (NEED + "Lanes: days=0.5", "tank", "no tank for the rest of it", "Lanes days"),
        (
            NEED + "Lanes: minimum=12\nSettings: setting=objective; value=sales",
            "other choices",
            "of at least 12",
            "Demand quantity",
        ),
        (NEED + "Lanes: days=1", "lane", "nothing from Plant can reach Market by T1", "Lanes days"),
        (BY_T2 + "Vessels: capacity=15", "vessel", "V is full", "Vessels capacity"),
        (BY_T2 + "Vessels: free from=T2", "vessel", "no vessel is free to reach Market in T2", "Vessels "),
        (BY_T2 + "Vessels: voyage cost=500", "doesn't pay", "another voyage of V", "Demand shortage cost"),
        (
            FED + "Purchases: product=Feed; price=6",
            "doesn't pay",
            "6 or more a unit, and one more unit is worth only 5",
            "Demand shortage cost",
        ),
        (
            "Purchases: period=T1,T2; price=9,1\nDemand: quantity=1; late days=1; late cost=2",
            "doesn't pay",
            "a day late costs only 2",
            "Demand late cost",
        ),
        ("Demand: quantity=1; shortage cost=5", "no source", "nothing can make, buy or bring in", " "),
    ],
)
def test_the_cause_is_named_with_its_cell(case, kind, says, cell):
    (shortage,) = explain_shortages(solved(case))
    cause = shortage.causes[0]
    assert (cause.kind, f"{cause.sheet} {cause.column}") == (kind, cell)
    assert says in shortage.message


def test_a_full_lane_with_nothing_behind_it_is_not_blamed():
    (shortage,) = explain_shortages(solved(IN_M, "Demand: location=Market; quantity=12\nLanes: limit per day=11"))
    assert [cause.message for cause in shortage.causes] == ["R is full in T1"]


@pytest.mark.parametrize("name", FEASIBLE[::2])
def test_every_late_or_lost_order_gets_a_cause(name):
    result = small_result(name)
    shortages = explain_shortages(result)
    missed = result.problem.orders.quantity.sum() - result.on_time.sum()
    assert sum(shortage.late + shortage.lost for shortage in shortages) == pytest.approx(missed, abs=1e-2)
    assert all(shortage.causes for shortage in shortages)


@pytest.mark.parametrize(
    ("case", "plan"),
    [
        ("Purchases: price=4\nDemand: quantity=1; shortage cost=5", ""),
        ("Purchases: price=9\nPrice breaks: above=1; price=1\nDemand: quantity=9; shortage cost=5", ""),
        ("Purchases: location=Plant,Market; price=1,9\nLanes: cost=1\n" + _AT_MARKET, ""),
        (FED + "Purchases: product=Feed; price=4", ""),
        (BY_T2, ""),
        (
            "Purchases: period=T1,T2; price=2,1\nDemand: quantity=1; late days=1; late cost=2",
            "Plan purchases: period=T2; quantity=1\nPlan deliveries: due=T1; period=T2; quantity=1",
        ),
    ],
)
def test_an_order_that_would_pay_is_never_said_not_to(case, plan):
    (shortage,) = explain_shortages(checked(case, plan))
    assert [cause.kind for cause in shortage.causes] == ["other choices"]
