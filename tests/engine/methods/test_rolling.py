"""State that crosses a window's edge. Each window is one day, so every rule here spans several."""

import pytest

from engine.check.checker import check_plan
from engine.methods.options import Options
from engine.methods.solve import solve
from engine.problem.build import build_problem
from tests.rules.small_print import case_of

DAYS = """
Periods: period=T4,T5,T6
Settings: setting=shortage cost; value=5
"""
LOTS = DAYS + "Reactors: operation=lots\nModes: start cost=7\nRecipes: makes=10\n"
CROSSING = {
    # N would be left after a day, but must be kept for three; the A of T3 is then made ahead or lost.
    "a shortest run": (
        DAYS + "Reactors: operation=run-mode; initial mode=M; may idle=yes\nModes: mode=M,N; min run days=0,3\n"
        "Recipes: mode=M,N; product=A,B; makes=10\n"
        "Demand: product=B,A; period=T1,T3; quantity=10,10; shortage cost=9,5",
        50,
    ),
    "a voyage at sea": (
        DAYS + "Tanks: opening=10\nVessels: capacity=10; speed=10; voyage cost=4\nDistances: miles=700\n"
        "Routes: load at=Plant; discharge at=Market\nDemand: location=Market; period=T5; quantity=10",
        4,
    ),
    "a shipment under way": (LOTS + "Lanes: days=3; cost=1\nDemand: location=Market; period=T5; quantity=10", 17),
    "resting stock": (
        LOTS + "Products: product=A; rest days=3\nTanks: holding cost=0.1\nDemand: period=T5; quantity=10",
        10,
    ),
    "late demand": (LOTS + "Outages: reactor=R; until=T3\nDemand: quantity=10; late days=4; late cost=0.1", 10),
    "a reactor's shortest time open": (
        DAYS + "Reactors: status=closed; opening cost=1; closing cost=0; fixed cost per day=2; min open days=4\n"
        "Recipes: makes=10\nDemand: period=T2; quantity=10",
        9,
    ),
    "closing stock, which is asked for once": (LOTS + "Tanks: end minimum=10; holding cost=1", 17),
}


def rolled(text, **options):
    problem = build_problem(case_of(text))
    one_day = {"window_days": 1, "frozen_days": 1, "forecast_days": 1}
    outcome = solve(problem, Options(method="rolling", time_limit_s=600, **one_day | options))
    return problem, outcome


@pytest.mark.parametrize("name", CROSSING)
def test_windows_of_one_day_reach_the_value_worked_out_by_hand(name):
    text, optimum = CROSSING[name]
    problem, outcome = rolled(text)
    assert check_plan(problem, outcome.plan).keeps_rules
    assert outcome.objective == pytest.approx(optimum)


def test_a_dead_end_steps_back():
    """The LP makes T5's order in halves of two lots whose min use overflows the tank; only one early lot works."""
    text = (
        "Periods: period=T4,T5,T6\nReactors: operation=lots\nModes: min use=1\nRecipes: makes=10\n"
        "Modes: period=T2; until=T6; max use=0.6\nTanks: capacity=10; holding cost=1\nDemand: period=T6; quantity=6"
    )
    problem, outcome = rolled(text)
    assert [(run.slice, run.days) for run in outcome.plan.runs] == [(0, pytest.approx(1))]
    assert check_plan(problem, outcome.plan).keeps_rules


def test_a_case_whose_lp_is_feasible_but_no_plan_is_proven_infeasible():
    text = "Reactors: operation=lots\nModes: min use=1\nRecipes: makes=10\nDemand: period=T3; quantity=6"
    assert rolled(text)[1].status == "infeasible"
