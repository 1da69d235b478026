import time
from math import inf
from random import Random

import numpy as np
import pytest

from benchmarks.targets import CASES
from engine import api
from engine.data.case import Case
from engine.methods import auto, scope
from engine.methods.compiled import warm_up
from engine.methods.given_voyages import complete_voyages
from engine.methods.options import Options
from engine.methods.search import Budget, Search
from engine.methods.shuttles import prepared
from engine.methods.shuttles.anneal import CURRENT, RECORD, Sweep, anneal_list, lists_of
from engine.methods.shuttles.beam import beam_search
from engine.methods.shuttles.cost_to_go import cost_to_go
from engine.methods.shuttles.dispatch import CLASS, DELAY_BIT, dispatched
from engine.methods.workbench import Workbench
from engine.model.tags import Decision
from engine.problem.build import build_problem
from engine.problem.plan import Plan
from tests.fleets import searched


def shuttle_case(seed, days=30, vessels=4, pins=False):
    """Plants that make gas whatever happens, terminals that use it, and tanks that hold little more than a load."""
    random = Random(seed)
    periods, plants, terminals = [f"D{day + 1}" for day in range(days)], ["P", "Q"][: 1 + seed % 2], ["X", "Y"]
    kinds = [
        {"capacity": size, "min load": size, "speed": random.choice([10, 14]), "cost per mile": size / 500}
        | {"ballast cost per mile": 0.05, "wait days": random.choice([0, 2, 99]), "demurrage": random.choice([0, 3])}
        for size in (40, 30)
    ]
    fleet = [{"vessel": f"V{n}", "start": random.choice(plants + terminals)} | kinds[n % 2] for n in range(vessels)]
    routes = [{"route": a + b, "load at": a, "discharge at": b or None} for a in plants for b in (*terminals, "")]
    outages = [{"port": "X", "period": "D8", "until": "D9"}, {"vessel": "V1", "period": "D12"}]
    return Case.from_rows(
        {
            "Periods": [{"period": period} for period in periods],
            "Products": [{"product": "Gas"}],
            "Locations": [
                {"location": name, "berths": random.choice([1, 1, 2, None]), "port fee": 5}
                | {"loading rate": random.choice([20, None, None]), "handling cost": random.choice([0, 0.1])}
                for name in plants + terminals
            ],
            "Tanks": [
                {"location": name, "product": "Gas", "opening": random.randint(15, 40), "capacity": 70}
                for name in plants + terminals
            ],
            "Purchases": [
                {"location": name, "product": "Gas", "limit per day": 12 / len(plants), "take all": True}
                | {"burn value": -20}
                for name in plants
            ],
            "Demand": [
                {"location": name, "product": "Gas", "period": period, "quantity": 6, "shortage cost": 30 - day / 10}
                for name in terminals
                for day, period in enumerate(periods)
            ],
            "Vessels": fleet,
            "Aboard": [{"vessel": "V0", "product": "Gas", "quantity": 25}],
            "Routes": routes + [{"route": f"Into {name}", "discharge at": name} for name in terminals],
            "Distances": [
                {"from": one, "to": other, "miles": random.randint(200, 900)}
                for number, one in enumerate(plants + terminals)
                for other in (plants + terminals)[:number]
            ],
            "Outages": random.sample(outages, random.randint(0, 2)),
            "Fixed voyages": [{"vessel": "V2", "route": "PY", "day": 6}] * pins,
        }
    )


def shuttles_of(seed, **shape):
    search = Search(build_problem(shuttle_case(seed, **shape)), Options())
    return search, prepared(search)


@pytest.mark.parametrize("seed", range(8))
def test_any_list_is_a_plan_whose_cost_the_dispatch_knows_but_for_a_constant(seed):
    search, shuttles = shuttles_of(seed)
    trips, random, offsets = shuttles.trades.trips, np.random.default_rng(seed), []
    for _ in range(3):
        shiploads = random.choice(shuttles.choices, 12) | random.choice([0, 0, 2], 12) << DELAY_BIT
        shiploads = np.append(shuttles.best[shuttles.best & CLASS >= len(shuttles.trades.members)], shiploads)
        cost, heads, _ = dispatched(trips, shiploads)
        alone, plan = Search(search.problem, Options()), Plan(voyages=shuttles.trades.voyages(shiploads, heads))
        complete_voyages(alone, plan, (Decision.VOYAGE,), Budget(inf))
        assert len(alone.best.plan.voyages) > 1
        offsets.append(alone.cost - cost)
    assert np.ptp(offsets) < 1e-3


@pytest.mark.parametrize("seed", range(4))
def test_a_sweep_keeps_count_of_the_cost_though_it_stops_following_moves_early(seed):
    """At a temperature of 0 it takes no move that costs more, so one that was misjudged would show as a rise."""
    _, shuttles = shuttles_of(seed, days=90)
    trips = shuttles.trades.trips
    lists, costs = lists_of(trips, shuttles.best, 200), [dispatched(trips, shuttles.best)[0]]
    for _ in range(60):
        anneal_list(trips, lists, Sweep(0.0, 1, 50.0, len(shuttles.trades.members)))
        costs.append(dispatched(trips, lists.shiploads[CURRENT, : lists.sizes[CURRENT]])[0])
    assert np.diff(costs).max() < 1e-6 < costs[0] - costs[-1]
    assert dispatched(trips, lists.shiploads[RECORD, : lists.sizes[RECORD]])[0] == pytest.approx(costs[-1])


@pytest.mark.parametrize(("seed", "optimum"), [(0, 261.56), (2, 262.82)])
def test_search_reaches_the_optimum_that_branch_and_cut_proves(seed, optimum):
    problem = build_problem(shuttle_case(seed, days=14, vessels=3))
    assert scope.shuttles_settle(problem)
    assert searched(problem, iterations=600).cost == pytest.approx(optimum)


def test_a_narrow_beam_finds_what_a_wide_one_does():
    _, shuttles = shuttles_of(0, days=40)
    trips, aboard = shuttles.trades.trips, shuttles.best[:1]
    state = dispatched(trips, aboard)[2]
    to_go = cost_to_go(trips, state, Budget(inf))
    sequels = (beam_search(trips, to_go, shuttles.choices, state, width, Budget(inf)) for width in (100, 5000))
    narrow, wide = (dispatched(trips, np.append(aboard, sequel))[0] for sequel in sequels)
    assert narrow == pytest.approx(wide, rel=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_pinned_voyage_keeps_its_berths_and_its_cargo(seed):
    search, shuttles = shuttles_of(seed, pins=True)
    shuttles.run(Budget(inf, iterations=200), leads=True)
    assert search.problem.fixed_voyages[0] in search.best.plan.voyages
    assert len(search.best.plan.voyages) > 5


def test_same_seed_and_iterations_give_the_same_plan():
    problem = build_problem(shuttle_case(3))
    assert searched(problem, iterations=300).best.plan == searched(problem, iterations=300).best.plan


def test_replan_starts_from_the_old_list():
    problem = build_problem(shuttle_case(2))
    old = searched(problem, iterations=2000).best
    assert searched(problem, iterations=1, start=old.plan).cost <= old.cost + 1e-6


def test_large_fleet_is_planned_without_the_model_of_all_its_voyages():
    problem = build_problem(shuttle_case(0, days=120, vessels=12))
    search = Search(problem, Options(), on_change=lambda search: search.best and search.over.set())
    warm_up("shuttles")
    bench = Workbench(search)
    auto.run(bench, search.budget(time.monotonic() + 60, threads=1))
    assert search.best.keeps_rules and bench._model is None


def test_search_reaches_a_published_optimum_of_mirplib():
    """The library takes off 0.42 for vessels that finish early."""
    folder = CASES / "mirplib" / "LR1_DR02_VC01_V6a-120"
    if not folder.is_dir():
        pytest.skip("The MIRPLib cases are not in ../shared/cases.")
    search = searched(build_problem(api.load(folder)), iterations=1500)
    assert search.cost == pytest.approx(33808.95 + 0.42, abs=0.01)
