from math import inf

import numpy as np
import pytest

from engine.methods import voyages
from engine.methods.options import Options
from engine.methods.search import Budget, Search
from engine.methods.solve import complete_plan
from engine.methods.voyages.annealing.loop import CURRENT, Stage, anneal
from engine.methods.voyages.annealing.planner import Planner
from engine.problem.build import build_problem
from tests.fleets import random_fleet_case, with_sea_rules


def started_chain(seed, sea_rules=0.0, **shape):
    voyages.compile_kernels()
    case = with_sea_rules(random_fleet_case(seed, **shape), seed, chance=sea_rules)
    planner = Planner(Search(build_problem(case), Options()))
    chain = planner.guided_chain(seed)
    chain.restart(planner.first_schedule(), Budget(inf))
    return planner, chain


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("sea_rules", [0.0, 0.7])
def test_estimate_never_exceeds_the_flow_lp_and_is_mostly_close(seed, sea_rules):
    """A move is rejected on its estimate alone, so an estimate that is too high would hide good plans."""
    _, chain = started_chain(seed, sea_rules, tank_limits=seed % 2 == 0)
    shortfalls = []
    for _ in range(25):
        stage = Stage(chain.voyage_cost, 10**5, 1, 300, 1.0)
        if anneal(chain.fleet, chain.production, chain.network, chain._dual, chain.walk, stage)[1]:
            shortfalls.append(chain.flows.cost(chain.walk.current, inf) - chain.walk.costs[CURRENT])
    assert len(shortfalls) >= 20
    assert min(shortfalls) > -1e-5
    if seed % 2:  # the estimate leaves out the limits of lanes and of receiving
        assert np.median(shortfalls) < 0.5 * chain.voyage_cost


@pytest.mark.parametrize("seed", [3, 5, 9, 15, 17, 19])
def test_general_model_gains_nothing_where_the_shortcuts_are_said_to_hold(seed):
    planner, chain = started_chain(seed, tank_limits=False, reactors=False)
    chain.advance(0.1 * chain.voyage_cost, 100, Budget(inf))
    chain.conclude(Budget(inf))
    assert planner.is_exact
    completed = planner.search.offer(complete_plan(planner.problem, chain.best.plan, inf))
    assert completed.cost == pytest.approx(chain.best.cost, abs=1e-4)
