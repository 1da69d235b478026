from dataclasses import replace
from math import inf

import numpy as np
import pytest

from engine.check.checker import check_plan
from engine.methods.scope import tabu_settles
from engine.methods.tabu import moves
from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.evaluation import apply, evaluate, fold, load
from engine.methods.tabu.layout import new_state
from engine.methods.tabu.surroundings import fixed_surroundings
from engine.problem.problem import Published
from tests.run_mode_cases import run_mode_problem, two_inks

TRUE_COSTS = 1e12  # a weight under which no penalty is capped


class Schedule:
    def __init__(self, problem, seed=0):
        assert tabu_settles(problem)
        self.encoding, self.random = Encoding(fixed_surroundings(problem)), np.random.default_rng(seed)
        self.tables, self.state = self.encoding.tables, new_state(self.encoding.tables, seed)
        self.score, self.runs = self.state.score[0], moves.new_runs(self.tables)
        self.state.cells[:] = self.encoding.first_cells()
        load(self.tables, self.state, TRUE_COSTS)

    def propose(self, kind=None, window=None):
        reactor = int(self.random.integers(len(self.tables.reactors)))
        moves.find_runs(self.state.cells, self.runs, reactor, *(window or (0, self.length(reactor))))
        kind = int(self.random.integers(moves.REMOVE + 1)) if kind is None else kind
        return reactor, *moves.propose(self.tables, self.state, self.runs, reactor, kind)

    def length(self, reactor):
        return int(self.tables.reactors["positions"][reactor])

    def real_moves(self, count, **limits):
        """Each with the cells that undo it."""
        for _ in range(count):
            reactor, first, last = self.propose(**limits)
            if first < last:
                yield (reactor, first, last), self.state.cells[reactor].copy()

    def apply(self, move, cells=None):
        if cells is not None:
            self.state.trial[:] = cells
        apply(self.tables, self.state, *move)

    def check(self):
        return check_plan(self.encoding.problem, self.encoding.plan(self.state.cells))


def with_published(problem, seed):
    schedule = Schedule(problem, seed + 1)
    for move, _ in schedule.real_moves(30):
        schedule.apply(move)
    return replace(problem, published=Published(3.0, tuple(schedule.check().modes), frozenset()))


def test_running_cost_equals_the_checkers_after_moves_and_undos():
    """Most moves that break more are undone, so that the schedules both keep and break rules."""
    kept = broken = 0
    for seed in range(30):
        problem = run_mode_problem(seed)
        schedule = Schedule(with_published(problem, seed) if seed % 3 == 0 else problem, seed)
        score = schedule.score
        for move, old in schedule.real_moves(130):
            before = score.copy()
            schedule.apply(move)
            result = schedule.check()
            assert (score["broken"] == 0) == result.keeps_rules, (seed, result.breaches)
            if not any(breach.rule == "available time" for breach in result.breaches):
                assert score["cost"] == pytest.approx(result.cost, abs=1e-6), seed
                assert score["penalty"] == pytest.approx(result.accounts["penalty"], abs=1e-6), seed
            kept, broken = kept + result.keeps_rules, broken + (not result.keeps_rules)
            if schedule.random.random() < (0.9 if score["broken"] > before["broken"] else 0.2):
                schedule.apply(move, old)
                assert score.tolist() == pytest.approx(before.tolist(), abs=1e-6), seed
    assert min(kept, broken) > 100


def test_a_move_is_valued_at_what_it_adds_and_dropped_only_if_it_cannot_win():
    compared = 0
    for seed in range(30):
        schedule = Schedule(run_mode_problem(seed), seed)
        tables, state, score = schedule.tables, schedule.state, schedule.score
        for move, old in schedule.real_moves(150):
            before, value = score.copy(), evaluate(tables, state, *move, inf)
            # Recovery from an overflow saves holding, which the early exit doesn't count on.
            if not tables.scale["recovery"][0] and before["broken"] == 0:
                assert evaluate(tables, state, *move, value + 1e-6 * (1 + abs(value))) == value
            schedule.apply(move)
            if before["broken"] == score["broken"] == 0:
                assert value == pytest.approx(score["cost"] - before["cost"], abs=1e-6), seed
                compared += 1
            if score["broken"] > before["broken"]:
                schedule.apply(move, old)
                load(tables, state, TRUE_COSTS)
    assert compared > 300


def test_a_folded_tail_still_prices_stock_and_sees_its_limits():
    """Blue is made on day 1 and wanted on day 4, beyond the fold."""
    red = {"location": "Works", "product": "Red", "period": "D3", "quantity": 1}
    schedule = Schedule(two_inks(Demand=[red, red | {"product": "Blue", "period": "D4"}]))
    schedule.state.cells[0] = (2, 0, 1, 0)
    load(schedule.tables, schedule.state, TRUE_COSTS)
    fold(schedule.tables, schedule.state, 0, 2)
    assert schedule.state.horizon.tolist() == [3, 3]
    schedule.apply((0, 0, 2), (0, 2, 1, 0))
    assert schedule.score.tolist() == pytest.approx((22, 0, 0))
    schedule.apply((0, 0, 2), (0, 0, 1, 0))
    assert schedule.score["broken"] > 0


@pytest.mark.parametrize("kind", range(moves.REMOVE + 1))
def test_moves_stay_in_their_window_and_only_some_change_what_is_made(kind):
    schedule = Schedule(run_mode_problem(1, periods=30, modes=4), kind)
    recounted = []
    for _ in range(20):
        schedule.state.cells[:] = np.repeat(schedule.random.integers(1, 5, 60), 2)[: schedule.state.cells.shape[1]]
        for (_, first, last), old in schedule.real_moves(10, kind=kind, window=(5, 25)):
            assert 5 <= first < last <= 25
            recounted.append(sorted(schedule.state.trial[first:last]) != sorted(old[first:last]))
    assert len(recounted) > 20
    assert any(recounted) == (kind >= moves.PASS_TO_RUN)
