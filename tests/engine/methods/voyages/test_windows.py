import pytest

from engine.methods import auto, bounds, named, voyages
from engine.methods.options import Options
from engine.methods.search import Search
from engine.methods.solve import solve
from engine.methods.voyages.annealing.rolling import Window, list_windows
from engine.problem.build import build_problem
from tests.fleets import one_ship, random_fleet_case, searched
from tests.small_cases import small_problem


def test_windows_follow_the_options_and_reach_the_end():
    search = Search(build_problem(one_ship()), Options(window_days=3, frozen_days=2, forecast_days=1))
    assert list_windows(search, 0) == [Window(0, 3, 4), Window(2, 5, 6), Window(4, 7, 8), Window(6, 8, 8)]


def test_short_sight_sails_too_late_for_an_order_that_a_forecast_sees():
    problem = build_problem(one_ship())
    assert searched(problem, voyages.roll).cost == pytest.approx(200)
    blind = searched(problem, voyages.roll, window_days=2, frozen_days=2, forecast_days=0)
    assert blind.cost == pytest.approx(100 + 50 * 10)


@pytest.mark.parametrize("seed", [1, 3, 5, 7])
def test_state_carries_across_windows(seed):
    problem = build_problem(random_fleet_case(seed, days=16, tank_limits=False))
    search = searched(problem, voyages.roll, window_days=6, frozen_days=3, forecast_days=3)
    assert search.best.keeps_rules
    assert len({voyage.day // 3 for voyage in search.best.plan.voyages}) > 1


def test_rolls_on_the_general_model_too():
    assert searched(small_problem("mix-01"), voyages.roll).best.plan.voyages


@pytest.mark.parametrize(("iterations", "rolls"), [(None, 4), (200, 1)])
def test_a_large_fleet_is_rolled_again_until_three_rolls_gain_nothing(monkeypatch, iterations, rolls):
    seeds, roll = [], voyages.roll
    monkeypatch.setattr(auto, "has_large_fleet", lambda problem: True)
    monkeypatch.setattr(named, "_shuttle", lambda search, budget: False)
    monkeypatch.setattr(bounds, "by_pooled_fleet", lambda bench, budget: None)  # its proof would end the solve
    monkeypatch.setattr(voyages, "roll", lambda search, budget: (seeds.append(budget.seed), roll(search, budget)))
    outcome = solve(build_problem(one_ship()), Options(method="rolling", time_limit_s=300, iterations=iterations))
    assert outcome.objective == pytest.approx(200)
    assert len(set(seeds)) == len(seeds) == rolls
