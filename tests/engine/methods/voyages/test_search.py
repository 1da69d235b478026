from dataclasses import replace
from math import inf

import pytest

from engine.check.checker import check_plan
from engine.data.case import Table
from engine.methods import projected, voyages
from engine.methods.options import Options
from engine.methods.search import Search
from engine.methods.voyages.annealing.planner import Planner
from engine.methods.workbench import Workbench
from engine.problem.build import build_problem
from engine.problem.problem import Published
from tests.fleets import one_ship, random_fleet_case, searched, with_sea_rules
from tests.random_cases import random_case
from tests.small_cases import VALUES, small_problem


@pytest.fixture
def priced(monkeypatch):
    """Each plan that a chain finds, with the cost that its LP gave it."""
    voyages.compile_kernels()
    found, offer = [], Planner._offer
    monkeypatch.setattr(
        Planner, "_offer", lambda self, cost, plan: (found.append((cost, plan)), offer(self, cost, plan))
    )
    return found


def assert_checker_agrees(problem, priced):
    for cost, plan in priced:
        result = check_plan(problem, plan)
        assert result.breaches == []
        assert result.cost == pytest.approx(cost, abs=1e-4)


@pytest.mark.parametrize("seed", range(24))
def test_checker_accepts_each_plan_at_the_same_cost_under_every_port_rule(seed, priced):
    problem = build_problem(random_fleet_case(seed, tank_limits=seed % 2 == 0))
    search = searched(problem, iterations=150)
    assert Planner(search).lean is not None
    assert any(plan.voyages for _, plan in priced)
    assert_checker_agrees(problem, priced)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 6, 8, 9, 11, 13, 15, 16])  # the others have no plan
def test_checker_accepts_each_plan_at_the_same_cost_with_waits_long_calls_and_given_cargo(seed, priced):
    problem = build_problem(with_sea_rules(random_fleet_case(seed, tank_limits=seed % 2 == 0), seed, chance=0.7))
    searched(problem, iterations=80)
    assert any(plan.voyages for _, plan in priced)
    assert_checker_agrees(problem, priced)


@pytest.mark.parametrize("seed", [2, 6])
def test_general_model_prices_them_too(seed, priced):
    problem = build_problem(with_sea_rules(random_fleet_case(seed, reactors=False), seed, chance=1))
    search = searched(problem, lambda search, budget: voyages.plain(Planner(search), budget), iterations=80)
    assert any(voyage.timing for _, plan in priced for voyage in plan.voyages)
    assert not all(voyage.route.load_at for voyage in search.best.plan.voyages)
    assert_checker_agrees(problem, priced)


def test_pinned_voyage_waits_and_stays_for_its_fixed_cargo():
    """Ada loads on days 1 and 2, could be at the quay on day 3, and must discharge on day 5."""
    cargo = {"vessel": "Ada", "product": "Pulp"}
    case = one_ship(
        Locations=[{"location": "Mill", "loading rate": 25}, {"location": "Quay"}],
        Vessels=[{"vessel": "Ada", "capacity": 50, "speed": 10, "voyage cost": 100, "wait days": 2, "demurrage": 1}],
        Fixed_voyages=[{"vessel": "Ada", "route": "Out", "day": 1}],
        Fixed_cargo=[
            cargo | {"day": 2, "location": "Mill", "loaded": 25},
            cargo | {"day": 5, "location": "Quay", "discharged": 50},
        ],
    )
    planner = Planner(Search(build_problem(case), Options()))
    assert planner.encoding.voyage(planner.first_schedule().rows[0]).timing == ((0, 2), (4, 1))
    assert searched(planner.problem).cost == pytest.approx(103 + 101)


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 6, 7])  # 0 and 3 can't keep their total stock
def test_general_model_prices_what_the_lean_network_cannot(seed, priced):
    rules = ["lanes", "port limits", "outages", "soft tanks", "slices", "uneven periods", "late", "discount"]
    problem = build_problem(
        random_case(seed, only=[*rules, "generated routes", "dated"], always=["vessels", "purchases"])
    )
    problem = replace(problem, total_end_stock=problem.tanks.opening.sum())
    assert Planner(searched(problem, iterations=60)).lean is None
    assert priced
    assert_checker_agrees(problem, priced)


@pytest.mark.parametrize("name", ["mix-01", "mix-22", "mix-38", "mix-49"])
def test_search_alone_reaches_the_proven_optimum(name):
    search = searched(small_problem(name), iterations=900)
    assert search.best.objective == pytest.approx(float(VALUES[name]["objective"]), abs=1e-3)


def test_same_seed_and_iterations_give_the_same_plan():
    problem = build_problem(random_fleet_case(3, tank_limits=False))
    assert searched(problem, iterations=100).best.plan == searched(problem, iterations=100).best.plan


def test_one_ship_sails_twice_with_full_loads():
    search = searched(build_problem(one_ship()))
    assert len(search.best.plan.voyages) == 2
    assert search.cost == pytest.approx(200)


def test_first_voyages_are_found_where_no_plan_exists_without_them():
    problem = build_problem(one_ship(Settings=[]))
    assert searched(problem).cost == pytest.approx(200)
    assert searched(replace(problem, total_end_stock=0.0), iterations=120).cost == pytest.approx(200)


def test_hasty_first_round_of_a_projection_gives_a_plan():
    def one_round(search, budget):
        projected.run(Workbench(search), voyages.projection_of(search), budget, rounds=1)

    assert searched(build_problem(one_ship(Settings=[])), one_round, iterations=None).cost == pytest.approx(200)


def test_plain_search_finds_them_where_a_port_both_loads_and_discharges():
    locations = [{"location": name, "port": "both"} for name in ("Mill", "Quay")]
    search = searched(build_problem(one_ship(Settings=[], Locations=locations, Routes=[])), iterations=120)
    assert Planner(search).lean is None
    assert search.cost == pytest.approx(200)


def test_goods_wait_inland_where_the_port_has_no_tank(priced):
    """All 100 t are wanted on the last day, so the first load can only wait at the depot."""
    case = one_ship(
        Locations=[{"location": name} for name in ("Mill", "Quay", "Depot", "Town")],
        Tanks=[{"location": "Mill", "product": "Pulp", "opening": 100}, {"location": "Depot", "product": "Pulp"}],
        Lanes=[{"from": "Quay", "to": "Depot", "cost": 0.1, "days": 1}, {"from": "Depot", "to": "Town"}],
        Demand=[{"location": "Town", "product": "Pulp", "period": "D8", "quantity": 100}],
    )
    problem = build_problem(case)
    searched(problem)
    assert min(cost for cost, _ in priced) == pytest.approx(210)
    assert_checker_agrees(problem, priced)


def test_pinned_voyage_is_kept_and_nothing_else_starts_before_pinned_until():
    case = one_ship(Fixed_voyages=[{"vessel": "Ada", "route": "Out", "day": 1}])
    problem = replace(build_problem(case), pinned_until_day=5.0)
    days = sorted(voyage.day for voyage in searched(problem).best.plan.voyages)
    assert days[0] == 0 and len(days) == 2 and days[1] >= 5


def test_pins_that_cannot_be_sailed_leave_no_plan():
    pins = [{"vessel": "Ada", "route": "Out", "day": day} for day in (1, 2)]
    assert searched(build_problem(one_ship(Fixed_voyages=pins))).cost == inf


def test_pinned_runs_are_kept_while_other_campaigns_move(priced):
    case = random_fleet_case(5, reactors=True, tank_limits=False)
    case.tables["Fixed runs"] = Table.from_rows("Fixed runs", [{"reactor": "Digester", "period": "D6", "mode": "Stop"}])
    problem = build_problem(case)
    assert searched(problem).best.modes[0][5, 2]
    assert_checker_agrees(problem, priced)


def test_replan_mends_the_old_plan_and_pays_for_each_change(priced):
    case = random_fleet_case(7, reactors=True, tank_limits=False, routes=True)
    old = searched(build_problem(case)).best
    hit = old.plan.voyages[-1]
    outage = {"vessel": old.problem.vessels[hit.vessel].name, "period": f"D{hit.day + 1}"}
    case["Outages"].insert(0, [outage])
    problem = replace(build_problem(case), published=Published(1000.0, tuple(old.modes), frozenset(old.plan.voyages)))
    priced.clear()
    new = searched(problem, iterations=60, start=old.plan).best
    assert set(new.plan.voyages) == set(old.plan.voyages) - {hit}
    assert new.changes == 1
    assert_checker_agrees(problem, priced)


def test_routes_are_made_up_beyond_the_candidates():
    case = one_ship(
        Routes=[], Locations=[{"location": "Mill", "port": "load"}, {"location": "Quay", "port": "discharge"}]
    )
    case["Locations"].insert(2, [{"location": "Pier", "port": "discharge"}])
    case["Distances"].insert(1, [{"from": "Quay", "to": "Pier", "miles": 10}])
    case["Demand"].insert(
        0, [{"location": "Pier", "product": "Pulp", "period": "D8", "quantity": 10, "shortage cost": 90}]
    )
    problem = build_problem(case)
    direct = replace(problem, routes=[route for route in problem.routes if len(route.ports) == 2])
    assert "Mill to Quay + Pier" in {voyage.route.name for voyage in searched(direct).best.plan.voyages}
