import threading

import psutil
import pytest

from engine import api
from tests.plant import demand, planned, plant


def test_a_solve_reports_progress_and_leaves_the_case_alone():
    case, seen = plant(Demand=demand(12)), []
    solution = api.solve(case, on_progress=seen.append)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(180))
    assert seen[-1].objective == solution.objective
    assert api.check(solution.case).objective == pytest.approx(180)
    assert not case.has_plan


def test_a_solve_stopped_at_once_keeps_a_valid_plan_and_drops_a_stale_one():
    stop, case = threading.Event(), planned()
    stop.set()
    kept = api.solve(case, stop=stop)
    assert (kept.status, kept.objective, kept.stopped) == ("feasible", 100, True)

    case["Demand"].set(0, "quantity", 12)
    dropped = api.solve(case, stop=stop)
    assert (dropped.status, dropped.result, dropped.case.has_plan) == ("no plan", None, False)


def test_a_solve_goes_on_from_its_best_plan_after_a_crash_and_says_so():
    before, seen, stop = set(psutil.Process().children()), [], threading.Event()

    def kill_once(solution):
        if solution.objective is not None and not seen:
            seen.append(solution.objective)
            for child in set(psutil.Process().children()) - before:
                child.kill()
        if solution.notes and solution.objective > seen[0]:
            stop.set()

    solution = api.solve(api.example("network"), api.Options(time_limit_s=300), on_progress=kill_once, stop=stop)
    assert (solution.failure, solution.objective > seen[0]) == ("", True)
    assert ["ended unexpectedly" in problem for problem in solution.problems] == [True]


def test_a_solver_that_keeps_crashing_gives_a_message_and_the_last_plan():
    before = set(psutil.Process().children())

    def kill_at_first_plan(solution):
        if solution.objective is not None:
            for child in set(psutil.Process().children()) - before:
                child.kill()

    solution = api.solve(api.example("network"), api.Options(gap=0), on_progress=kill_at_first_plan)
    assert "ended unexpectedly" in solution.failure
    assert solution.result.keeps_rules


@pytest.mark.parametrize(
    "options",
    [{"method": "guess"}, {"time_limit_s": float("nan")}, {"gap": -1}, {"threads": 0}, {"window_days": 0}],
)
def test_impossible_options_are_refused(options):
    with pytest.raises(api.CaseError, match="must be"):
        api.solve(plant(), api.Options(**options))
