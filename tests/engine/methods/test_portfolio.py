"""How the cores are shared, on a clock that only the methods move."""

import threading
from collections import Counter
from math import inf

import pytest

from engine.methods import portfolio
from engine.methods.options import Options
from engine.methods.portfolio import Method
from engine.methods.search import Search
from tests.small_cases import small_result


class Clock:
    now = 0.0

    def monotonic(self):
        return self.now


@pytest.fixture
def turns(monkeypatch):
    """Runs methods of these weights for 300 turns on one core. `gains(name, turn)` is what a turn gains."""

    def run(weights, gains=lambda name, turn: 0.0):
        best, taken, clock = small_result("mix-01"), [], Clock()
        monkeypatch.setattr(portfolio, "time", clock)
        search = Search(best.problem, Options())
        search.offer(best.plan)

        def method(name):
            def work(budget):
                while budget.goes_on() and len(taken) < 300:
                    search.on_gain(gains(name, len(taken)), 0.0)
                    taken.append(name)
                    clock.now += 0.25

            return work

        portfolio.run(
            search, search.budget(inf, 1), [Method(method(name), weights[name]) for name in weights], lambda: True
        )
        return taken

    return run


def test_without_gains_time_goes_by_weight(turns):
    assert Counter(turns({"a": 3.0, "b": 1.0})) == pytest.approx({"a": 225, "b": 75}, abs=3)


def test_time_follows_the_recent_gains_and_no_method_starves(turns):
    taken = turns({"a": 0.5, "b": 0.5}, lambda name, turn: 0.01 * (name == ("a" if turn < 100 else "b")))
    assert 75 < Counter(taken[:100])["a"] < 95
    assert 65 < Counter(taken[200:])["b"] < 95


@pytest.mark.parametrize("cores", [1, 3])
def test_no_more_methods_run_than_there_are_cores_and_one_that_waits_takes_none(cores):
    search = Search(small_result("mix-01").problem, Options())
    running, most, done, together = set(), [], [], threading.Barrier(cores)

    def work(budget):
        running.add(threading.get_ident())
        together.wait(60)
        most.append(len(running))
        together.wait(60)
        running.discard(threading.get_ident())
        done.append(True)

    def wait(budget):
        done.append(budget.wait_for(lambda: len(done) == 2 * cores))

    portfolio.run(
        search, search.budget(inf, cores), [Method(wait, 9.0), *[Method(work, 1.0, is_parallel=True)] * 2], lambda: True
    )
    assert (max(most), done) == (cores, [True] * (2 * cores + 1))
