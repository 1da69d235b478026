from math import inf

import numpy as np
import pytest

from benchmarks.explanations import CASES, eased, planned_cases, shortage
from engine.analysis.remedies.diagnosis import diagnose
from engine.analysis.reports.causes import causes
from engine.analysis.shortages import with_causes
from engine.analysis.shortages.easings import more_changes
from engine.analysis.shortages.explaining import explain_minimums, explain_shortages
from engine.analysis.shortages.inquiry import Inquiry
from engine.analysis.shortages.trials import Trials
from tests.rules.production_rules import IN_M, TEN_A
from tests.rules.small_print import checked, solved
from tests.rules.transport_rules import BY_T2, NEED

FED = IN_M + TEN_A + "Products: product=Feed\nRecipes: product=Feed; uses=10\n"
_AT_MARKET = "Demand: location=Market; quantity=1; shortage cost=5"


@pytest.mark.parametrize(
    ("case", "says", "cell"),
    [
        (IN_M + "Demand: quantity=12", "R is full", "Reactors availability"),
        (
            IN_M + "Demand: quantity=12\nReactors: operation=run-mode; may idle=yes",
            "R is full",
            "Reactors availability",
        ),
        (IN_M + TEN_A + "Outages: reactor=R", "R has an outage in T1", "Outages period"),
        (IN_M + TEN_A + "Reactors: status=closed", "R is closed", "Reactors status"),
        (IN_M + TEN_A + "Modes: period=T1; max use=0.5", "M on R is at its max use", "Modes max use"),
        (
            IN_M + "Demand: product=B; quantity=1\nChangeovers: from=M; to=N; forbidden=yes",
            "R may not change from M to N",
            "Changeovers forbidden",
        ),
        (
            IN_M + TEN_A + "Resources: resource=Steam; limit per day=3\nResource use: resource=Steam; per day=5",
            "Steam is used up",
            "Resources limit per day",
        ),
        (
            IN_M + TEN_A + "Budgets: budget=CO2; maximum=4\nBudget use: budget=CO2; counts=made",
            "the budget CO2 is used up",
            "Budgets maximum",
        ),
        (
            FED + "Purchases: product=Feed; limit per day=4",
            "R can make no more, as the purchase of Feed at Plant is at its limit",
            "Purchases limit per day",
        ),
        (
            "Purchases: period=T1\nTanks: capacity=4\nDemand: period=T2; quantity=10; shortage cost=5",
            "the tank of A at Plant is full",
            "Tanks capacity",
        ),
        (IN_M + TEN_A + "Recipes: product=B; makes=10\nTanks: product=B; capacity=4", "tank of B", "Tanks capacity"),
        (NEED + "Lanes: limit per day=6", "from Plant to Market is full", "Lanes limit per day"),
        (NEED + "Lanes: days=1", "from Plant to Market takes 1 day", "Lanes days"),
        (
            "Purchases: limit per day=6\nLanes: limit per day=6\nDemand: location=Market; quantity=9; shortage cost=5",
            "is at its limit, and also the lane from Plant to Market is full",
            "Purchases limit per day",
        ),
        (
            "Purchases: limit per day=6\nDemand: quantity=9; shortage cost=5; whole=yes",
            "the purchase of A at Plant is at its limit",
            "Purchases limit per day",
        ),
        (BY_T2 + "Vessels: capacity=15", "V is full", "Vessels capacity"),
        (BY_T2 + "Vessels: free from=T2", "V is not free before T2", "Vessels free from"),
        (BY_T2 + "Vessels: voyage cost=500", "doesn't pay: it takes another voyage of V", "Demand shortage cost"),
        (FED + "Purchases: product=Feed; price=6", "it takes more from R and loses 1 a unit", "Demand shortage cost"),
        (
            "Purchases: period=T1,T2; price=9,1\nDemand: quantity=1; late days=1; late cost=2",
            "it takes dearer purchases and loses 6 a unit",
            "Demand late cost",
        ),
    ],
)
def test_the_cause_is_named_with_its_cell_and_easing_it_helps(case, says, cell):
    result = solved(case)
    (found,) = explain_shortages(result)
    assert says in found.message
    assert f"{found.causes[0].sheet} {found.causes[0].column}" == cell
    for cause in found.causes:
        assert shortage(eased(result, cause, [found.order]), [found.order]) < shortage(result, [found.order]) - 0.5


def test_an_order_that_nothing_can_reach_is_said_to_have_no_source():
    (found,) = explain_shortages(solved("Demand: quantity=1; shortage cost=5"))
    assert found.message == "A for Plant in T1: 1 lost, because nothing makes, buys or brings A at Plant"


def test_a_full_lane_with_nothing_behind_it_is_not_blamed():
    (found,) = explain_shortages(solved(IN_M, "Demand: location=Market; quantity=12\nLanes: limit per day=11"))
    assert [cause.message for cause in found.causes] == ["R is full"]


def test_an_outage_is_blamed_and_not_the_lane_that_takes_time():
    result = solved(
        "Settings: setting=shortage cost; value=150\nPeriods: period=T1,T2,T3; days=31,28,31\nTanks: capacity=100",
        "Reactors: initial mode=M\nModes:\nRecipes: makes=40\nOutages: reactor=R; period=T2\nLanes: cost=40; days=2",
        "Demand: location=Market; period=T1,T2,T3; quantity=1000",
    )
    (found,) = explain_shortages(result)
    assert found.message == "A for Market in T2: 838.18 lost, because R has an outage in T2"


def test_an_outage_is_not_blamed_for_an_earlier_order():
    result = solved(
        IN_M + "Tanks:\nOutages: reactor=R; period=T2", "Demand: period=T1,T2; quantity=8,6; shortage cost=5,9"
    )
    (found,) = explain_shortages(result)
    assert found.message == "A for Plant in T1: 4 lost, because R is full"


def test_the_main_source_is_blamed_and_not_a_unit_that_makes_a_little_on_the_side():
    result = solved(
        "Reactors: reactor=HT,CDU; operation=run-mode; initial mode=M\nModes: reactor=HT,CDU\nTanks: product=B",
        "Recipes: reactor=HT,HT,CDU; product=B,A,A; makes=618,26,726",
        "Demand: period=T1,T2,T3; quantity=1000,770,752; shortage cost=200",
    )
    assert [[cause.message for cause in each.causes] for each in explain_shortages(result)] == [["CDU is full"]] * 2


def test_a_full_reactor_is_named_where_it_makes_serving_dear_though_more_time_would_not_pay_either():
    """A t of A costs 6 and saves 5. While R is full it also displaces a t of B, which saves 20."""
    result = solved(
        "Settings: setting=objective; value=profit\nProducts: product=Feed\nPurchases: product=Feed; price=6",
        "Reactors: initial mode=M\nModes:\nRecipes: recipe=X,X,Y; product=Feed,A,B; uses=10,,; makes=,10,10",
        "Demand: product=A,B; quantity=10; shortage cost=5,; price=0,20",
    )
    (found,) = explain_shortages(result)
    assert found.causes[0].message.startswith("R is full, and serving more A doesn't pay")
    assert found.causes[0].message.endswith("loses 21 a unit. With more time on R it would lose 1")


@pytest.mark.skipif(not CASES.is_dir(), reason="needs the shared cases")
def test_a_limit_is_found_though_easing_many_together_would_crowd_the_order_out():
    ((_, result),) = planned_cases(["mix-31"])
    (late,) = (each for each in explain_shortages(result) if each.late)
    assert late.message.endswith("9 late, because the lanes to West take 1 day or more")


def test_shortages_are_grouped_by_cause_the_costliest_first_without_outlets():
    result = solved(
        "Settings: setting=objective; value=profit\nPurchases: product=A,B; limit per day=5",
        "Demand: product=A,A,B; period=T1,T2,T1; quantity=8,9,6; shortage cost=1,1,20; price=2",
        "Demand: period=T3; quantity=50; price=1",
    )
    assert causes(result, explain_shortages(result)).to_numpy().tolist() == [
        ["The purchase of B at Plant is at its limit", 1, 0, 1, 22, "Purchases!C3"],
        ["The purchase of A at Plant is at its limit", 2, 0, 7, 21, "Purchases!C2"],
    ]


def test_an_infeasible_order_is_put_down_to_the_lanes_days_and_the_missing_tank():
    least_breaking = checked(
        "Periods: period=T1,T2,T3; days=7\nPurchases: price=1\nLanes: days=2",
        "Demand: location=Market; period=T2; quantity=70",
    )
    (relaxation,) = with_causes(diagnose(least_breaking), explain_minimums(least_breaking))
    causes = "the lane from Plant to Market takes 2 days; Market has no tank for A"
    assert relaxation.advice.startswith(f"Ease what holds it back: {causes}. Or lower its quantity")


@pytest.mark.parametrize("also_broken", ["", "Products: product=D\nTanks: product=D; minimum=1"])
def test_a_line_with_time_to_spare_but_one_change_in_a_week_is_named_for_an_infeasible_order(also_broken):
    least_breaking = checked(
        "Periods: period=T1,T2,T3; days=7\nProducts: product=C\nReactors: initial mode=M\nModes: mode=M,N,O",
        "Recipes: mode=M,N,O; product=A,B,C; makes=10\nDemand: product=A,B,C; quantity=10",
        "Plan runs: mode=M,N; days=1\nPlan deliveries: product=A,B; quantity=10",
        also_broken,
    )
    relaxation, *others = with_causes(diagnose(least_breaking), explain_minimums(least_breaking))
    assert len(others) == bool(also_broken)
    assert "R changes mode only once in 7 days (give Plant more slices" in relaxation.message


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
    (found,) = explain_shortages(checked(case, plan))
    assert [cause.kind for cause in found.causes] == ["other choices"]


def test_an_easing_gets_no_credit_for_what_another_schedule_would_serve_anyway():
    """R could make B as things are. Lots on Q, which has nothing to do with B, would seem to serve it too."""
    result = checked(
        "Reactors: reactor=R,Q; initial mode=M\nModes: reactor=R; mode=M,N\nModes: reactor=Q; mode=M,N",
        "Recipes: reactor=R; mode=M,N; product=A,B; makes=10\nDemand: product=B; quantity=5; shortage cost=9",
        "Plan runs: days=0",
    )
    inquiry = Inquiry(Trials(result, inf), np.array([5.0]))
    inquiry.trials.start()
    inquiry.sift(more_changes(result.problem), np.array([True]), anew=True)
    assert inquiry.trials.gains_anew == pytest.approx([5])
    assert not inquiry.causes
