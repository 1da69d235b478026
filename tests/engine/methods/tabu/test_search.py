import subprocess
import sys
import time
from dataclasses import replace
from math import inf
from pathlib import Path

import numpy as np
import pytest

from engine.data.findings import CaseError
from engine.files.reading import read_case
from engine.methods import named, scope, tabu
from engine.methods.options import Options
from engine.methods.search import Search
from engine.methods.tabu import graphs
from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.surroundings import fixed_surroundings
from engine.methods.workbench import Workbench
from engine.problem.build import build_problem
from engine.problem.plan import Plan
from engine.problem.problem import Published, Run
from tests.run_mode_cases import all_schedules, run_mode_problem, scores_of, two_inks
from tests.small_cases import small_problem


def with_tabu(search, budget):
    named.with_tabu(Workbench(search), budget)


def searched(problem, iterations=100, seed=0, threads=1, start=None, method=with_tabu):
    search = Search(problem, Options(iterations=iterations, seed=seed))
    search.start = start
    method(search, search.budget(time.monotonic() + 3600, threads))
    return search


def days_run(result):
    return [(run.slice + 1, result.problem.reactors[0].modes[run.mode].name) for run in result.plan.runs]


def least_cost(problem):
    """By trying every schedule."""
    tables = Encoding(fixed_surroundings(problem)).tables
    scores = scores_of(tables, list(all_schedules(tables)))
    return scores["cost"][scores["broken"] == 0].min(initial=inf)


@pytest.fixture(scope="module")
def enumerated():
    problems = [run_mode_problem(seed, periods=7, reactors=1, setups=seed % 3 == 0) for seed in range(14)]
    problems += [run_mode_problem(seed, periods=4, setups=seed % 3 == 0) for seed in range(14, 40)]
    return [(problem, least_cost(problem)) for problem in problems if all(r.location == 0 for r in problem.reactors)]


def test_finds_the_best_of_all_schedules(enumerated):
    assert sum(least < inf for _, least in enumerated) > 15
    for problem, least in enumerated:
        assert searched(problem).cost == pytest.approx(least)


@pytest.mark.parametrize("most_arcs", [8_000_000, 300])
def test_bound_is_never_above_the_best_schedule(enumerated, monkeypatch, most_arcs):
    """With few arcs, states are cut off and tanks are priced rather than tracked."""
    monkeypatch.setattr(graphs, "_MOST_ARCS", most_arcs)
    gaps = [least - searched(problem, method=tabu.bound).bound for problem, least in enumerated if least < inf]
    assert min(gaps) > -1e-6
    assert np.isfinite(gaps).sum() > 15


def test_bound_proves_a_single_reactors_plan_optimal():
    assert searched(two_inks(), method=tabu.bound).bound == pytest.approx(20)


def test_no_bound_is_claimed_where_flows_are_open():
    problem = two_inks(Settings=[{"setting": "shortage cost", "value": 3}])
    assert searched(problem, method=tabu.bound).bound == -inf


def test_same_seed_and_iterations_give_the_same_plan_on_any_number_of_threads():
    problem = run_mode_problem(2, periods=70, reactors=3, modes=5)
    one, other, third = (searched(problem, 300, seed, threads).best.plan for seed, threads in ((4, 1), (4, 3), (5, 1)))
    assert one == other != third


def test_a_long_horizon_is_constructed_window_by_window():
    wanted = [{"location": "Works", "product": "Red", "period": f"D{day}", "quantity": 5} for day in range(9, 300, 10)]
    search = searched(two_inks(Periods=[{"period": f"D{day}"} for day in range(1, 301)], Demand=wanted), 2000)
    assert search.cost == pytest.approx(10 + 30 * (4 + 3 + 2 + 1))


def test_best_plan_within_limits_is_kept_beside_a_cheaper_one_that_pays_a_penalty():
    """Going without blue for a day costs 4, and making it 10."""
    tanks = [
        {"location": "Works", "product": ink, "holding cost": 1, "shortfall cost": cost, "may go negative": True}
        for ink, cost in (("Red", 50), ("Blue", 4))
    ]
    search = searched(two_inks(Tanks=tanks), 300)
    assert (search.best.cost, search.best.accounts["penalty"]) == pytest.approx((14, 4))
    assert search.best_within_limits.cost == pytest.approx(20)


def test_pins_are_kept():
    pin = {"reactor": "Mill", "period": "D1", "mode": "Blue", "days": 1}
    assert days_run(searched(two_inks(Fixed_runs=[pin])).best) == [(1, "Blue"), (2, "Red")]


def test_only_pinned_runs_are_made_until_the_pinned_day():
    pins = [{"reactor": "Mill", "period": "D1", "mode": "Red", "days": 1}]
    wanted = [{"location": "Works", "product": "Red", "period": "D3", "quantity": 2}]
    cheap = [{"reactor": "Mill", "mode": "Red", "period": "D2", "cost per day": -9}]
    problem = two_inks(Fixed_runs=pins, Demand=wanted, Modes=[{"reactor": "Mill", "mode": "Red"}, *cheap])
    assert days_run(searched(problem).best) == [(1, "Red"), (2, "Red")]
    assert days_run(searched(replace(problem, pinned_until_day=2.0)).best) == [(1, "Red"), (3, "Red")]


@pytest.mark.parametrize(("change_cost", "blue_day"), [(0.5, 4), (2.0, 3)])
def test_a_published_schedule_is_left_only_where_that_pays(change_cost, blue_day):
    modes = np.array([[0, 0], [1, 0], [0, 1], [0, 1]], dtype=bool)
    problem = replace(two_inks(), published=Published(change_cost, (modes,), frozenset()))
    assert days_run(searched(problem).best) == [(2, "Red"), (blue_day, "Blue")]


def test_a_start_plan_is_never_lost():
    problem = run_mode_problem(2, periods=70, reactors=3, modes=5)
    good = searched(problem, 1000).best
    assert searched(problem, 1).cost > good.cost
    assert searched(problem, 1, start=good.plan).cost <= good.cost + 1e-6


def test_a_re_plan_improves_its_start_and_repeats_on_any_number_of_threads():
    problem = run_mode_problem(2, periods=70, reactors=3, modes=5)
    old = searched(problem, 1)
    alone, together = (searched(problem, 3000, threads=threads, start=old.best.plan) for threads in (1, 2))
    assert alone.cost < old.cost and alone.best.plan.runs == together.best.plan.runs


def test_a_start_plan_that_breaks_rules_is_mended():
    assert searched(two_inks(), start=Plan(runs=[Run(0, 3, 0, 0, 0.4)])).cost == pytest.approx(20)


def test_a_closed_reactor_stands():
    mill = {"reactor": "Mill", "location": "Works", "operation": "run-mode", "status": "closed"}
    search = searched(two_inks(Reactors=[mill], Demand=[]))
    assert (search.cost, search.best.plan.runs) == (0, [])


def test_a_case_without_run_modes_is_told_a_method_that_suits_it():
    problem = two_inks(Reactors=[{"reactor": "Mill", "location": "Works", "operation": "lots"}])
    with pytest.raises(CaseError, match=r"run-mode.*Use the method auto"):
        searched(problem)


@pytest.mark.parametrize(
    ("sheets", "cost"),
    [
        ({"Settings": [{"setting": "shortage cost", "value": 7}]}, 14),
        ({"Purchases": [{"location": "Works", "product": "Blue", "price": 6}]}, 16),
        ({"Products": [{"product": "Red", "rest days": 1}, {"product": "Blue"}]}, 21),
        ({"Reactors": [{"reactor": "Mill", "location": "Works", "operation": "campaign"}]}, 20),
    ],
    ids=["lost demand", "purchase", "rest days", "campaigns"],
)
def test_open_flows_are_settled_with_the_lp(sheets, cost):
    problem = two_inks(**sheets)
    assert not scope.tabu_settles(problem)
    assert searched(problem).cost == pytest.approx(cost)


@pytest.mark.parametrize("name", ["mix-07", "mix-25", "mix-28", "mix-39"])
def test_mixed_cases_get_a_checked_plan_that_repeats(name):
    first, second = (searched(small_problem(name), 200).best for _ in range(2))
    assert first.keeps_rules
    assert first.plan == second.plan


@pytest.mark.parametrize(("name", "best"), [("paper/refinery-31", 167203), ("public/pigment-30a", 1119)])
def test_comes_near_the_best_known_plan(shared_cases, name, best):
    assert searched(build_problem(read_case(shared_cases / name)), 2000).cost <= 1.02 * best


def test_asking_whether_it_suits_does_not_import_numba():
    code = "import sys; from engine.methods import compiled, tabu; compiled.is_warm(); print('numba' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], cwd=Path(tabu.__file__).parents[3], capture_output=True)
    assert done.stdout.strip() == b"False"
