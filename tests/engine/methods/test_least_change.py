import time

from engine.analysis.comparing.changes import list_changes
from engine.analysis.service import services, wanted_by
from engine.check.checker import check_plan
from engine.methods.least_change import least_change
from engine.methods.options import Options
from tests.rules.small_print import checked
from tests.rules.transport_rules import SEA

# R makes 10 t of A or B a day. The plan makes all early, which costs more holding than it need.
WORKS = """
Periods: period=T4,T5
Reactors: operation=lots
Modes: mode=M,N; start cost=1
Recipes: mode=M,N; product=A,B; makes=10; cost=20
Tanks: product=A,B; holding cost=0.01
Demand: period=T5; product=A,B; quantity=10; shortage cost=50
Plan runs: period=T1,T2; mode=M,N; days=1
Plan deliveries: period=T5; product=A,B; quantity=10
"""


def repaired(*event, known=()):
    old = checked(WORKS, *event)
    outcome = least_change(old, wanted_by(old, known), Options(threads=1), time.monotonic(), lambda _: None)
    return outcome, outcome.plan and check_plan(old.problem, outcome.plan)


def changes(*event, known=()):
    result = repaired(*event, known=known)[1]
    assert result.keeps_rules
    return [change.message for change in list_changes(checked(WORKS), result)]


def test_a_plan_that_needs_no_mending_is_not_improved():
    assert changes() == []


def test_only_the_run_that_an_outage_hits_is_moved():
    assert changes("Outages: reactor=R; period=T2") == ["R in T2: idle in place of N", "R in T5: N in place of idle"]


def test_a_new_order_is_served_and_one_that_was_given_up_is_not():
    order = "Demand: period=T4; quantity=5; shortage cost=50"
    assert changes(order) == ["R in T5: M in place of idle"]
    given_up = services(checked(WORKS, order))
    assert repaired(order, known=given_up)[1].plan == checked(WORKS, order).plan


def test_where_no_plan_is_possible_the_one_that_breaks_least_is_given():
    outcome = repaired("Tanks: period=T1; minimum=11")[0]
    assert outcome.status == "infeasible" and outcome.least_breaking_plan is not None


def test_a_voyage_waits_for_its_port_to_open():
    old = checked(
        SEA,
        """
        Outages: port=Plant; period=T1
        Demand: location=Market; period=T3; quantity=15
        Plan voyages: day=1
        Plan cargo: day=1,2; location=Plant,Market; loaded=15,0; discharged=0,15
        Plan deliveries: location=Market; period=T3; quantity=15
        """,
    )
    plan = least_change(old, wanted_by(old, ()), Options(threads=1), time.monotonic(), lambda _: None).plan
    assert len(plan.voyages) == 1 and list(check_plan(old.problem, plan).on_time) == [15]
