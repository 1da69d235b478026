"""Every method on the small cases, whose optima are proven."""

import pytest

from engine.check.checker import check_plan
from engine.methods.options import Options
from engine.methods.solve import solve
from tests.small_cases import FEASIBLE, INFEASIBLE, NEW_FEASIBLE, NEW_INFEASIBLE, VALUES, small_problem


def close_to(value):
    return pytest.approx(float(value), abs=1e-4 + 1e-6 * abs(float(value)))


def bounds_hold(problem, seen, optimum):
    slack = 1e-4 + 1e-6 * abs(optimum)
    return all(problem.objective.sign * (o.bound - optimum) <= slack for o in seen if o.bound is not None)


@pytest.mark.parametrize("name", FEASIBLE + NEW_FEASIBLE)
def test_auto_proves_the_optimum_and_no_bound_on_the_way_passes_it(name):
    problem, known, seen = small_problem(name), VALUES[name], []
    outcome = solve(problem, Options(gap=0, threads=1, time_limit_s=600), on_progress=seen.append)
    optimum = float(known["objective"])
    assert outcome.status == "optimal"
    assert check_plan(problem, outcome.plan).keeps_rules
    assert bounds_hold(problem, [*seen, outcome], optimum)
    if known["second objective"]:
        assert outcome.second_objective == close_to(known["second objective"])
        assert abs(outcome.objective - optimum) <= (problem.tolerance + 1e-6) * abs(optimum)
    else:
        assert outcome.objective == close_to(optimum)


@pytest.mark.parametrize("name", INFEASIBLE + NEW_INFEASIBLE)
def test_an_infeasible_case_is_proven_so_and_has_no_plan(name):
    outcome = solve(small_problem(name), Options(method="mip", time_limit_s=6))
    assert (outcome.status, outcome.plan, outcome.objective) == ("infeasible", None, None)


@pytest.mark.parametrize("name", FEASIBLE + NEW_FEASIBLE)
def test_rolling_gives_a_plan_that_keeps_every_rule(name):
    problem, optimum = small_problem(name), float(VALUES[name]["objective"])
    outcome = solve(problem, Options(method="rolling", gap=0.05, window_gap=0.05, time_limit_s=600))
    assert check_plan(problem, outcome.plan).keeps_rules
    assert bounds_hold(problem, [outcome], optimum)


@pytest.mark.parametrize("name", ["mix-03", "mix-06", "mix-08"])
def test_two_threads_reach_the_same_optimum(name):
    outcome = solve(small_problem(name), Options(gap=0, threads=2, time_limit_s=600))
    assert (outcome.status, outcome.objective) == ("optimal", close_to(VALUES[name]["objective"]))
