"""Random fleets with waits, long calls and cargo aboard: the model, its pooled bound and the checker agree."""

from dataclasses import replace
from functools import cache

import pytest

from engine.model.blocks.given_voyages import GivenVoyages
from engine.model.build import build_model
from engine.model.solver import solve
from engine.problem.build import build_problem
from engine.problem.plan_sheets import plan_tables, read_plan
from tests.fleets import SEA_RULES, with_sea_rules
from tests.random_cases import random_case
from tests.rules.small_print import optimum_of

SEEDS = (3, 9, 23, 26, 30, 44)
_OTHERS = ["port limits", "generated routes", "outages", "supply", "discount", "uneven periods", "soft tanks"]


@cache
def sea_optimum(seed):
    """The least cost and the result of the first case from this seed on that has a plan."""
    case = with_sea_rules(random_case(seed, only=_OTHERS, always=["vessels"], periods=3), seed, chance=0.6)
    return optimum_of(build_problem(case)) or sea_optimum(seed + 1000)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_checker_accepts_the_best_plan_at_its_cost_also_from_its_sheets(seed):
    cost, result = sea_optimum(seed)
    assert [breach.message for breach in result.breaches] == []
    assert result.cost == pytest.approx(cost, abs=1e-3)
    case = replace(result.problem.case, tables=result.problem.case.tables | plan_tables(result.problem, result.plan))
    again = read_plan(result.problem, case)
    assert [(voyage, voyage.timing) for voyage in again.voyages] == [(v, v.timing) for v in result.plan.voyages]


@pytest.mark.parametrize("seed", SEEDS)
def test_its_voyages_alone_lead_back_to_that_cost(seed):
    cost, result = sea_optimum(seed)
    whole = build_model(result.problem, strong=False)
    given = build_model(result.problem, strong=False, vessels=lambda draft: GivenVoyages(draft, result.plan.voyages))
    for model in (whole, given):
        part = model.program.part(~model.program.integer, model.integers_of(result))
        assert solve(part.program, 60).value == pytest.approx(cost, abs=1e-3)


def test_the_seeds_draw_every_rule_and_their_plans_use_them():
    results = [sea_optimum(seed)[1] for seed in SEEDS]
    sailings = [sailing for result in results for sailing in result.sailings]
    assert set(SEA_RULES) <= set().union(*(result.problem.features for result in results))
    assert any(call.days > 1 for sailing in sailings for call in sailing.calls)
    assert any(sailing.aboard for sailing in sailings)
    assert any(not sailing.voyage.route.discharge_at for sailing in sailings)
