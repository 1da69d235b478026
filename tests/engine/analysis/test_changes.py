from engine.analysis.comparing.changes import list_changes
from engine.analysis.roll import roll_forward
from tests.engine.analysis.roll.test_fleet import FAR, SAILED
from tests.rules.production_rules import IN_M
from tests.rules.small_print import checked, replayed
from tests.rules.transport_rules import SEA
from tests.small_cases import small_result


def messages(case, old, new):
    return [change.message for change in list_changes(checked(case, old), checked(case, new))]


def test_like_changes_in_neighbouring_slices_are_one():
    old, new = "Plan runs: period=T1,T2,T3; days=1", "Plan runs: period=T1,T2,T3; mode=M,N,N; days=0.5,1,1"
    assert messages(IN_M, old, new) == ["R in T1: M runs 0.5 days in place of 1 day", "R in T2 to T3: N in place of M"]


def test_voyages_are_moved_added_or_dropped():
    case = SEA + "Vessels: vessel=W; capacity=5; speed=10"
    assert messages(case, "Plan voyages: day=1,5", "Plan voyages: vessel=W; day=2") == [
        "W's voyage Plant > Market from day 2 (2 March) is moved from V, day 1 (1 March)",
        "V's voyage Plant > Market from day 5 (5 March) is dropped",
    ]
    assert messages(case, "", "Plan voyages: day=1") == ["V's voyage Plant > Market from day 1 (1 March) is new"]


def test_design_decisions_are_listed():
    old, new = (f"Plan design: reactor=R; action=close; period={period}" for period in ("T1", "T3"))
    assert messages(IN_M, old, new) == ["R is no longer closed in T1", "R is now closed in T3"]


def test_a_plan_that_is_only_rolled_forward_has_no_changes():
    for name in ("mix-45", "mix-49", "mix-23"):
        result = small_result(name)
        assert list_changes(result, replayed(roll_forward(result, "T2"))) == []


def test_a_ship_at_sea_is_no_new_voyage_after_a_roll():
    result = checked(FAR, SAILED)
    assert list_changes(result, replayed(roll_forward(result, "T2"))) == []


def test_other_recipes_for_the_same_time_are_a_change():
    case = IN_M + "Recipes: mode=N; recipe=Light,Heavy; product=B; makes=1"
    old, new = (f"Plan runs: mode=N; recipe=Light,Heavy; days={days}" for days in ("0.25,0.5", "0.5,0.25"))
    assert messages(case, old, new) == [
        "R in T1: N (Light) runs 0.5 days in place of 0.25 days, N (Heavy) runs 0.25 days in place of 0.5 days"
    ]


def test_orders_that_suffer_come_first_and_then_rates():
    case = """
    Reactors: initial mode=M
    Modes:
    Recipes: recipe=Slow,Fast; makes=4,8
    Tanks:
    Demand: period=T2,T3; quantity=4; shortage cost=1; late days=1
    Demand: period=T1,T2; quantity=9; shortage cost=0; category=spot
    """
    old = "Plan runs: period=T1,T3; recipe=Fast; days=1\nPlan deliveries: period=T2,T3; quantity=4"
    new = "Plan runs: period=T1,T3; recipe=Slow,Fast; days=1\nPlan deliveries: due=T2,T3; period=T3; quantity=4,3"
    spot = "\nPlan deliveries: category=spot; period={}; quantity={}"
    assert messages(case, old + spot.format("T1", 4), new + spot.format("T2", 3)) == [
        "A for Plant in T2 is now 1 day late with 4",
        "A for Plant in T3 is now 1 short",
        "A (spot) for Plant in T1 now gets 1 less",
        "R in T1: M makes 4 a day in place of 8",
    ]
