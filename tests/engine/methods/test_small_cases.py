"""Every method on the small cases, whose optima are proven."""

import pytest

from engine.check.checker import check_plan
from engine.methods.options import Options
from engine.methods.solve import solve
from tests.small_cases import FEASIBLE, INFEASIBLE, NEW_FEASIBLE, NEW_INFEASIBLE, VALUES, small_problem

# Between them these have every rule of format version 2. `-m sweep` solves the others, and all of them with mip too.
_USUAL = [f"new-{number:02}" for number in (2, 4, 6, 11, 18, 23, 25, 29, 31, 41)]
_LONG_PROOFS = [f"mix-{number}" for number in (21, 22, 29, 32, 36, 39, 40, 41, 43, 44, 45, 46, 47, 49, 51)]
OLD = [pytest.param(name, marks=pytest.mark.sweep if name in _LONG_PROOFS else ()) for name in FEASIBLE]
NEW = [pytest.param(name, marks=() if name in _USUAL else pytest.mark.sweep) for name in NEW_FEASIBLE]


def close_to(value):
    return pytest.approx(float(value), abs=1e-4 + 1e-6 * abs(float(value)))


def bounds_hold(problem, seen, optimum):
    slack = 1e-4 + 1e-6 * abs(optimum)
    return all(problem.objective.sign * (o.bound - optimum) <= slack for o in seen if o.bound is not None)


@pytest.mark.parametrize("name", OLD + NEW)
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


@pytest.mark.parametrize("name", FEASIBLE + NEW)
def test_rolling_gives_a_plan_that_keeps_every_rule(name):
    problem, optimum = small_problem(name), float(VALUES[name]["objective"])
    outcome = solve(problem, Options(method="rolling", gap=0.05, window_gap=0.05, time_limit_s=600))
    assert check_plan(problem, outcome.plan).keeps_rules
    assert bounds_hold(problem, [outcome], optimum)


@pytest.mark.parametrize("name", ["mix-03", "mix-06", "mix-08"])
def test_two_threads_reach_the_same_optimum(name):
    outcome = solve(small_problem(name), Options(gap=0, threads=2, time_limit_s=600))
    assert (outcome.status, outcome.objective) == ("optimal", close_to(VALUES[name]["objective"]))


@pytest.mark.sweep
@pytest.mark.parametrize("name", NEW_FEASIBLE)
def test_branch_and_cut_proves_the_optimum(name):
    outcome = solve(small_problem(name), Options(method="mip", gap=0, threads=1, time_limit_s=600))
    column = "second objective" if VALUES[name]["second objective"] else "objective"
    assert (outcome.status, getattr(outcome, column.replace(" ", "_"))) == ("optimal", close_to(VALUES[name][column]))
