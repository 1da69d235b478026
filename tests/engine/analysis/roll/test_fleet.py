"""Rolling forward with ships under way. Market is two days from Plant, and Quay a day from each."""

import pytest

from engine.analysis.roll import roll_forward
from engine.problem.build import build_problem
from tests.engine.analysis.roll.test_roll import assert_goes_on, errors
from tests.rules.small_print import case_of, checked, optimum_of, replayed
from tests.rules.transport_rules import AWAY, SLOW, STAYED, TAKEN, delivered, voyage

FAR = """
Periods: period=T1,T2,T3; days=1,1,4
Locations: location=Quay
Tanks: location=Plant,Market,Quay; opening=20,0,0
Vessels: capacity=20; speed=10; cost per mile=0.1
Routes: route=S,Q; load at=Plant; discharge at=Market,Quay
Distances: from=Plant,Plant,Quay; to=Market,Quay,Market; miles=480,240,240
Demand: location=Market; period=T3; quantity=20; shortage cost=5
"""
SAILED = voyage(("Plant", 1, 20), ("Market", 3, -20)) + delivered(20)


def ports_sailed_for_an_order_at_quay(rolled):
    rolled["Demand"].insert(0, [{"location": "Quay", "product": "A", "period": "T3", "quantity": 20.0}])
    rolled["Demand"].set(0, "shortage cost", 50.0)
    result = optimum_of(build_problem(rolled))[1]
    return [[result.problem.locations[port].name for port in each.route.ports] for each in result.plan.voyages][:1]


@pytest.mark.parametrize(("start", "arrival"), [("2027-03-01", "2027-03-03"), (None, "T3")])
def test_a_loaded_voyage_becomes_a_ship_with_cargo_aboard_that_may_be_diverted(start, arrival):
    case = case_of(FAR, SAILED)
    case.set_setting("start", start)
    rolled = roll_forward(whole := replayed(case), "T2")
    assert list(rolled["Aboard"].rows()) == [{"vessel": "V", "product": "A", "quantity": 20.0}]
    assert rolled["Vessels"].row(0).items() >= {"start": "Market", "free from": arrival}.items()
    assert (errors(rolled), len(rolled["Supply"]), assert_goes_on(whole, rolled).objective) == ([], 0, 0)
    assert ports_sailed_for_an_order_at_quay(rolled) == [["Quay"]]


def test_a_pinned_voyage_stays_pinned_and_so_does_its_cargo():
    pins = "Fixed voyages: day=1\nFixed cargo: day=1,3; location=Plant,Market; loaded=20,; discharged=,20"
    rolled = roll_forward(checked(FAR, SAILED, pins), "T2")
    assert [(row["day"], row["discharged"]) for row in rolled["Fixed cargo"].rows()] == [(2, 20)]
    assert ports_sailed_for_an_order_at_quay(rolled) == [["Market"]]


def test_a_voyage_that_has_yet_to_finish_loading_stays_fixed():
    whole = checked(SLOW, STAYED, "Fixed cargo: day=2; loaded=10")
    rolled = roll_forward(whole, "T2")
    calls = [(row["location"], row["period"], row["quantity"], row.get("leaves")) for row in rolled["Supply"].rows()]
    assert calls == [("Plant", "T2", 0, 10), ("Market", "T3", 20, None)]
    assert rolled["Vessels"].row(0).items() >= {"start": "Market", "last call": 2.0}.items()
    assert (len(rolled["Aboard"]), assert_goes_on(whole, rolled).plan.voyages) == (0, [])


def test_a_call_that_is_cut_in_two_goes_on_with_what_is_left():
    plan = voyage(("Market", 1, -10, -8), route="In") + delivered(18)
    rules = "Aboard: quantity=18\nRoutes: route=In; discharge at=Market\nLocations: location=Market; loading rate=10"
    rolled = roll_forward(whole := checked(FAR, rules, plan), "T2")
    assert [row["quantity"] for row in rolled["Aboard"].rows()] == [8]
    assert list(rolled["Plan voyages"].rows()) == [{"vessel": "V", "route": "In", "day": 1.0}]
    assert len(roll_forward(assert_goes_on(whole, rolled), "T3")["Aboard"]) == 0


def test_a_vessel_that_has_only_loaded_keeps_its_cargo_and_sails_no_more():
    whole = checked(AWAY, TAKEN, "Demand: location=Market; period=T3; quantity=20")
    rolled = roll_forward(assert_goes_on(whole, roll_forward(whole, "T2")), "T3")
    assert list(rolled["Aboard"].rows()) == [{"vessel": "V", "product": "C", "quantity": 10.0}]
    assert optimum_of(build_problem(rolled))[1].plan.voyages == []
    rolled["Vessels"].set(0, "sails no more", None)
    assert [breach.rule for breach in replayed(rolled).breaches] == ["cargo aboard"]
