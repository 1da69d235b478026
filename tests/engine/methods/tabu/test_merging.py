from dataclasses import replace
from math import inf

import numpy as np
import pytest

from engine.files.reading import read_case
from engine.methods.search import Budget
from engine.methods.tabu import lattice as lattices
from engine.methods.tabu import pool as pools
from engine.methods.tabu.beam import cheapest_together
from engine.methods.tabu.control import Evolution
from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.lattice import build_lattice, parent_cost
from engine.methods.tabu.layout import CELL
from engine.methods.tabu.local_search import new_memory
from engine.methods.tabu.merging import Merging
from engine.methods.tabu.multipliers import find_multipliers
from engine.methods.tabu.pool import Pool
from engine.methods.tabu.population import BEST, rank_of
from engine.methods.tabu.surroundings import fixed_surroundings
from engine.methods.tabu.tuning import Tuning
from engine.problem.build import build_problem
from tests.run_mode_cases import all_schedules, loaded, run_mode_problem, scores_of, two_inks

IDLE, RED, BLUE = range(3)
GO_ON = np.zeros(1, bool)


def tables_of(problem):
    return Encoding(fixed_surroundings(problem)).tables


def merged(tables, parent, others, stopped=False):
    """The cells that a merge gives, or None."""
    merging, tuning = Merging(tables, Tuning()), Tuning()
    merging.pool.add(np.array(others, CELL))
    memory = new_memory(tables, tuning.as_record(), tuning.kinds(False), np.full(1, stopped))
    population, _ = merging.prepare(loaded(tables, parent), memory, 10**6, np.random.default_rng(0))()
    return population.cells[BEST] if population.scores["cost"][BEST] < inf else None


def evolved(problem, iterations, **tuning):
    evolution = Evolution(Encoding(fixed_surroundings(problem)), Budget(inf, iterations=iterations), Tuning(**tuning))
    for _ in evolution.run():
        pass
    return evolution.elite.scores["cost"][BEST]


@pytest.fixture(scope="module")
def enumerated():
    """Small cases at one plant, without recovery, with all their schedules that break no rule, cheapest first."""
    problems = [run_mode_problem(seed, periods=6, reactors=1) for seed in range(8)]
    problems += [run_mode_problem(seed, periods=4) for seed in range(14, 44)]
    problems += [run_mode_problem(seed, periods=4, reactors=3, modes=2) for seed in range(44, 56)]
    cases = []
    for problem in (problem for problem in problems if all(r.location == 0 for r in problem.reactors)):
        tables = tables_of(replace(problem, recovery=0.0))
        schedules = np.array(list(all_schedules(tables)))
        scores = scores_of(tables, schedules)
        order = np.argsort(scores["cost"])
        order = order[scores["broken"][order] == 0]
        if len(order) and np.ptp(scores["cost"][order]) > 1e-3:
            cases.append((tables, schedules[order], scores["cost"][order]))
    assert len(cases) > 15 and {len(tables.reactors) for tables, _, _ in cases} == {1, 2, 3}
    return cases


def test_from_the_worst_schedule_a_merge_of_all_gives_the_best(enumerated):
    for tables, schedules, costs in enumerated:
        cells = merged(tables, schedules[-1], schedules)
        assert loaded(tables, cells).score[0].tolist()[::2] == pytest.approx((costs[0], 0))


def test_a_merge_gives_nothing_where_the_parent_is_best(enumerated):
    assert all(merged(tables, schedules[0], schedules) is None for tables, schedules, _ in enumerated)


def test_a_parent_that_breaks_rules_is_mended(enumerated):
    mended = 0
    for tables, schedules, costs in enumerated:
        broken = next((cells for cells in all_schedules(tables) if loaded(tables, cells).score[0]["broken"]), None)
        if broken is not None:
            score = loaded(tables, merged(tables, broken, schedules)).score[0]
            assert rank_of(tables, score) == pytest.approx(costs[0])
            mended += 1
    assert mended > 10


def test_multipliers_raise_the_bound_but_never_above_the_best_schedule(enumerated):
    raised = 0
    for tables, schedules, costs in enumerated:
        parent, pool = loaded(tables, schedules[-1]), Pool(tables)
        pool.add(schedules)
        lattice = build_lattice(
            tables, parent, np.arange(len(tables.reactors)), pool.codes, pool.points_with(parent.cells)
        )
        aim = parent_cost(tables, parent, lattice)
        plain, priced = (find_multipliers(tables, parent, lattice, aim, rounds, GO_ON)[1] for rounds in (0, 100))
        assert plain <= priced <= aim - (costs[-1] - costs[0]) + 1e-6
        raised += priced > plain + 1e-3
    assert raised > 5


def test_reactors_left_out_go_on_as_in_the_parent(enumerated):
    improved = 0
    for tables, schedules, costs in (case for case in enumerated if len(case[0].reactors) > 1):
        parent, pool = loaded(tables, schedules[-1]), Pool(tables)
        pool.add(schedules)
        others = np.arange(1, len(tables.reactors))
        lattice = build_lattice(tables, parent, others, pool.codes, pool.points_with(parent.cells))
        aim = parent_cost(tables, parent, lattice) + 1e-6
        charges, bound = find_multipliers(tables, parent, lattice, aim, 20, GO_ON)
        cells, _ = cheapest_together(tables, parent, lattice, charges, (bound, aim), 1000, GO_ON)
        least = costs[(schedules[:, 0] == parent.cells[0]).all(axis=1)].min()
        assert (cells[0] == parent.cells[0]).all()
        assert loaded(tables, cells).score["cost"][0] == pytest.approx(least)
        improved += least < costs[-1] - 1e-3
    assert improved > 5


def test_a_merge_gives_nothing_where_no_way_through_the_pool_keeps_the_rules():
    tables = tables_of(two_inks(Fixed_runs=[{"reactor": "Mill", "period": "D3", "mode": "Red", "days": 1}]))
    misses_the_pin = [[IDLE, RED, IDLE, BLUE]]
    assert merged(tables, misses_the_pin, [misses_the_pin]) is None


def test_the_good_halves_of_two_schedules_are_joined():
    tables = tables_of(two_inks())
    early_red, early_blue = [[RED, IDLE, IDLE, BLUE]], [[IDLE, RED, BLUE, IDLE]]
    assert merged(tables, early_red, [early_blue]).tolist() == [[IDLE, RED, IDLE, BLUE]]
    assert merged(tables, early_red, [early_red]) is None
    assert merged(tables, early_red, [early_blue], stopped=True) is None


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [
        (lattices, "_MOST_NODES", 400),
        (lattices, "_MOST_ARCS", 500),
        (lattices, "_MOST_SHIFTS", 2000),
        (lattices, "_WIDEST", 8),
        (pools, "_MOST_POINTS", 150),
    ],
)
def test_the_search_goes_on_when_merging_runs_out_of_room(monkeypatch, module, limit, value):
    fresh_starts, start_afresh = [], Pool.start_afresh
    monkeypatch.setattr(module, limit, value)
    monkeypatch.setattr(Pool, "start_afresh", lambda *a, **k: (fresh_starts.append(k), start_afresh(*a, **k)))
    problem = run_mode_problem(2, periods=30, reactors=3, modes=5)
    assert evolved(problem, 1500, merging_pause=500.0) < evolved(problem, 1)
    assert fresh_starts[0] == {"shrink": module is lattices}


def test_merging_finds_a_cheaper_refinery_plan_in_the_same_moves(shared_cases):
    problem = build_problem(read_case(shared_cases / "paper/refinery-61"))
    assert evolved(problem, 4000) < evolved(problem, 4000, merging_share=0.0)
