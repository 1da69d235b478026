"""One test over all features: the random cases draw each, and no bound of any kind passes the optimum.

That the rolled case keeps the optimum is in tests/engine/analysis/roll.
"""

from dataclasses import replace
from functools import cache
from math import inf

import pytest

from engine.methods import bounds, design, exact, first_plans, scope, tabu, voyages
from engine.methods.options import Options
from engine.methods.search import Search
from engine.methods.workbench import Workbench
from engine.model import tightening
from engine.model.build import build_model
from engine.problem.build import build_problem
from engine.problem.features import FEATURES, Effect
from tests.random_cases import random_case
from tests.rules.small_print import SOLVED_SEEDS, optimum_of, random_optimum
from tests.rules.test_sea_rules import SEEDS as SEA_SEEDS
from tests.rules.test_sea_rules import sea_optimum

# These come from a re-plan's options and from rolling forward, and are drawn by the tests of those.
NOT_TYPED = {"change cost", "goods under way", "book value"}
SCHEDULES = ["run-mode", "changeovers", "min run", "soft tanks", "rent", "rest", "total stock", "resources", "recovery"]
FLEETS = ["lanes", "lane limits", "late", "minimums", "soft tanks", "port limits", "generated routes", "contracts"]


@cache
def drawn(kind, seed):
    if kind == "mixed":
        return random_optimum(seed)
    if kind == "sea":
        cost, result = sea_optimum(seed)
        return result.problem, (cost, result)
    if kind == "fleet":
        case = random_case(
            seed,
            only=[*FLEETS, "outages", "end limits", "supply"],
            always=["vessels"],
            without=["lanes", "contracts"] * (seed % 2),
            periods=2,
        )
        if seed % 2:  # a port that also loads is beyond the lean network
            case["Locations"].set(2, "port", "discharge")
    else:
        case = random_case(seed, only=SCHEDULES, periods=4)
        for row in range(len(demand := case["Demand"])):
            demand.set(row, "quantity", 3.0)
            demand.set(row, "minimum", 3.0)
    problem = build_problem(case)
    return problem, optimum_of(problem)


CASES = [("mixed", seed) for seed in SOLVED_SEEDS] + [("fleet", seed) for seed in range(18)]
CASES += [("schedule", seed) for seed in range(10)] + [("sea", seed) for seed in SEA_SEEDS]
BOUNDS = {
    "relaxations": bounds.by_relaxations,
    "design": lambda bench, budget: design.has_timed_design(bench.model) and exact.for_cuts(bench, budget),
    "major decisions": exact.on_major_decisions,
    "tabu": lambda bench, budget: tabu.bound(bench.search, budget),
    "lean network": lambda bench, budget: bench.search.problem.vessels and voyages.bound(bench.search, budget),
    "pooled fleet": lambda bench, budget: bench.search.problem.vessels and bounds.by_pooled_fleet(bench, budget),
}


def after(method, problem):
    search = Search(problem, Options())
    method(Workbench(search), search.budget(inf, 1))
    return search


def test_the_random_cases_draw_every_feature():
    assert set().union(*(drawn(*case)[0].features for case in CASES)) == set(FEATURES) - NOT_TYPED


@pytest.mark.parametrize("name", BOUNDS)
def test_every_raw_bound_is_on_the_right_side_of_the_optimum(name, monkeypatch):
    """Each is seen as it is claimed, before a plan could have it dropped."""
    claims = []
    monkeypatch.setattr(Search, "prove", lambda search, bound, source: claims.append(bound))

    def highest(problem):
        claims.clear()
        after(BOUNDS[name], problem)
        return max(claims, default=-inf)

    found = [(case, highest(drawn(*case)[0]), drawn(*case)[1]) for case in CASES]
    assert [case for case, bound, optimum in found if optimum and bound > optimum[0] + 1e-4] == []
    assert sum(bound > -inf for _, bound, optimum in found if optimum) >= 3


def test_the_first_plans_find_one_wherever_there_is_one():
    solvable = [case for case in CASES if drawn(*case)[1]]
    assert [case for case in solvable if after(first_plans.at_once, drawn(*case)[0]).best is None] == []


def test_a_rule_that_nothing_knows_gets_no_search_bound_or_tightening_of_its_own(monkeypatch):
    monkeypatch.setitem(FEATURES, "teleporting", Effect.WIDENS)
    for case in CASES:
        problem = drawn(*case)[0]
        problem = replace(problem, features=problem.features | {"teleporting"})
        model = build_model(problem)
        assert not scope.tabu_settles(problem) and model.plain is model
        assert {after(BOUNDS[name], problem).bound for name in ("tabu", "lean network", "pooled fleet")} == {-inf}


def test_the_general_shortcuts_know_every_feature_of_today():
    assert tightening.SCOPE.can_bound(frozenset(FEATURES)) and scope.POOLED_FLEET.can_bound(frozenset(FEATURES))
