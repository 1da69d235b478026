"""Random fleets with waits, long calls and cargo aboard: the model, its pooled bound and the checker agree."""

from dataclasses import replace
from functools import cache
from math import inf
from random import Random

import pytest

from engine.analysis.bottlenecks import find_bottlenecks
from engine.analysis.remedies.diagnosis import diagnose
from engine.check.checker import check_plan
from engine.data.scenarios import apply_scenario
from engine.methods.least_breaking import least_breaking_plan
from engine.methods.options import Options
from engine.methods.search import Search
from engine.methods.workbench import best_flows
from engine.model.blocks.given_voyages import GivenVoyages
from engine.model.build import build_model
from engine.model.solver import solve
from engine.problem.build import build_problem
from engine.problem.fleet import Voyage
from engine.problem.plan import Plan
from engine.problem.plan_sheets import plan_tables, read_plan
from engine.problem.voyages import calls_of, timed
from tests.fleets import SEA_RULES, with_sea_rules
from tests.random_cases import random_case
from tests.rules.small_print import case_of, checked, optimum_of
from tests.rules.transport_rules import LADEN, SEA, SLOW, delivered, voyage

SEEDS = (3, 9, 23, 26, 30, 44)
_OTHERS = ["port limits", "generated routes", "outages", "supply", "discount", "uneven periods", "soft tanks"]
_ROUGH_SEA = """
Settings: setting=discount rate; value=1
Periods: period=T1,T2,T3,T4; days=2,3,5,12
Locations: location=Plant,Market,Quay; loading rate=7,10,10; port fee=3
Vessels: capacity=20; speed=10; cost per mile=0.1; ballast cost per mile=0.04; wait days=2; demurrage=90
Routes: route=S,Both,Out; load at=Plant; discharge at=Market,Quay > Market,
Distances: from=Plant,Plant,Quay; to=Market,Quay,Market; miles=480,240,240
Outages: port=Market,Quay; period=2027-03-06,2027-03-04
Outages: vessel=V; period=2027-03-13
"""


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


def test_the_model_sails_just_those_waits_and_stays_that_the_checker_accepts_and_at_the_same_cost():
    """Voyages are drawn freely, without cargo, among outages of ports and vessel, and with a high discount rate."""
    random, verdicts = Random(1), []
    problem = build_problem(case_of(_ROUGH_SEA))
    model = build_model(problem, strong=False)
    for _ in range(60):
        voyages, day = [], random.randint(0, 3)
        for route in random.choices(problem.routes, k=random.randint(1, 2)):
            waits = random.choices((0, 0, 1, 2, 3), k=len(route.ports))
            stays = random.choices((1, 1, 1, 1, 2, 3), k=len(route.ports))
            voyages.append(timed(problem, Voyage(0, route, day), waits, stays))
            day = calls_of(problem, voyages[-1])[-1].last_day + random.randint(1, 4)
        result = check_plan(problem, Plan(voyages=voyages))
        x = model.integers_of(result)
        found = best_flows(model.program, x, 60)
        sailed = found is not None and model.program.holds(found) and model.plan(found).voyages
        verdicts.append([(v, v.timing) for v in sailed or ()] == [(v, v.timing) for v in voyages])
        assert verdicts[-1] == result.keeps_rules
        assert not result.keeps_rules or model.program.value(found) == pytest.approx(result.cost)
    assert 5 < sum(verdicts) < 55


def test_the_seeds_draw_every_rule_and_their_plans_use_them():
    results = [sea_optimum(seed)[1] for seed in SEEDS]
    sailings = [sailing for result in results for sailing in result.sailings]
    assert set(SEA_RULES) <= set().union(*(result.problem.features for result in results))
    assert any(call.days > 1 for sailing in sailings for call in sailing.calls)
    assert any(sailing.aboard for sailing in sailings)
    assert any(not sailing.voyage.route.discharge_at for sailing in sailings)


@pytest.mark.parametrize(
    ("rows", "rule", "advice"),
    [
        ("Aboard: quantity=8\nOutages: port=Market; period=T1; until=T3", "cargo aboard", "no first voyage"),
        ("Fixed cargo: day=6; loaded=5", "fixed cargo", "Remove that pin"),
        ("Locations: loading rate=4\nFixed cargo: day=1; loaded=5", "loading rate", "in Locations to 5"),
    ],
)
def test_an_infeasible_fleet_is_diagnosed(rows, rule, advice):
    problem = build_problem(case_of(SEA, "Routes: route=In; discharge at=Market", rows))
    plan = least_breaking_plan(problem, Search(problem, Options()).budget(inf, 1))
    (relaxation,) = diagnose(check_plan(problem, plan))
    assert relaxation.rule == rule and advice in relaxation.message


def test_a_loading_rate_is_priced_as_a_bottleneck():
    """One more unit on the only day at Plant saves a shortage of 5."""
    plan = voyage(("Plant", 1, 10), ("Market", 2, -10)) + delivered(10)
    (found,) = find_bottlenecks(checked(SLOW, "Outages: port=Plant; period=T2; until=T3", plan))
    assert (found.kind, found.subject, found.worth) == ("loading rate", "Plant", pytest.approx(5))


def test_a_scenario_lays_its_cells_over_the_fleet_and_scales_the_cargo_aboard():
    scenario = "Scenarios: scenario=Late; sheet=Aboard; column=quantity; factor=2"
    case = case_of(LADEN, "Fixed cargo: day=2; location=Market; discharged=8,16; scenario=,Late", scenario)
    vessels = [build_problem(apply_scenario(case, name)).vessels[0] for name in (None, "Late")]
    assert [(v.total_aboard, [pin.discharged for pin in v.fixed_cargo]) for v in vessels] == [(8, [8]), (16, [16])]
