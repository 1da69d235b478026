"""Fix and optimise, the annealing of lots, and completing a schedule."""

import time

import numpy as np
import pytest

from engine.check.checker import check_plan
from engine.data.case import Case
from engine.methods import lots, projected
from engine.methods.fix_and_optimise import Improver
from engine.methods.options import Options
from engine.methods.search import Search
from engine.methods.solve import complete_plan, solve
from engine.methods.workbench import Workbench
from engine.problem.build import build_problem
from engine.problem.plan import Plan
from tests.small_cases import VALUES, small_problem, small_result


def lot_sizing(seed):
    """Two plants make three products for a market, with resting, small tanks and opening stock."""
    random, periods, products, plants = np.random.default_rng(seed), "123456", "ABC", ("North", "South")
    lines = [(plant, product) for plant in plants for product in products]
    return build_problem(Case.from_rows({
        "Periods": [{"period": period} for period in periods],
        "Products": [{"product": product, "rest days": int(product == "A")} for product in products],
        "Locations": [{"location": name} for name in (*plants, "Market")],
        "Reactors": [{"reactor": plant, "location": plant, "operation": "lots"} for plant in plants],
        "Modes": [{"reactor": r, "mode": p, "start cost": random.uniform(40, 90), "setup days": 0.1} for r, p in lines],
        "Recipes": [
            {"reactor": r, "mode": p, "product": p, "makes": 90, "cost": random.uniform(1, 2)} for r, p in lines
        ],
        "Tanks": [{"location": r, "product": p, "opening": 5, "capacity": 70, "holding cost": 0.4} for r, p in lines],
        "Lanes": [{"from": plant, "to": "Market", "cost": 0.5} for plant in plants],
        "Demand": [
            {"location": "Market", "product": p, "period": t, "quantity": random.uniform(15, 40), "shortage cost": 12}
            for p in products for t in periods
        ],
    }))  # fmt: skip


def bench_and_budget(problem, seconds, iterations=None):
    search = Search(problem, Options(iterations=iterations))
    return Workbench(search), search.budget(time.monotonic() + seconds, threads=1)


def test_fix_and_optimise_gets_from_an_empty_plan_to_the_optimum():
    problem = lot_sizing(0)
    bench, budget = bench_and_budget(problem, 600, iterations=60)
    idle = bench.search.offer(Plan())
    bench.has_first_plans = True
    Improver(bench).run(budget)
    optimum = solve(problem, Options(method="mip", time_limit_s=600)).objective
    assert idle.keeps_rules and idle.objective > 2 * optimum
    assert bench.search.cost == pytest.approx(optimum, rel=0.01)


def test_the_kernel_holds_what_the_plan_or_the_lp_uses_and_no_other_flow():
    case = lot_sizing(0).case.copy()
    case["Lanes"].insert(0, [{"from": "North", "to": "South", "cost": 1000}])
    bench, budget = bench_and_budget(build_problem(case), 600)
    plain = bench.plain
    idle = bench.with_best_flows(plain.integers_of(check_plan(plain.problem, Plan())), 600)

    def lanes_in_kernel():
        shipped = plain.plan(100.0 * (bench.kernel(plain, idle) & ~plain.program.integer)).shipments
        return {int(plain.problem.lanes.cost[shipment.lane, 0]) for shipment in shipped}

    before = bench.kernel(plain, idle)
    bench.root(budget, plain)
    after = bench.kernel(plain, idle)
    assert after[plain.program.integer].all() and (after >= before).all() and after.sum() > before.sum()
    assert lanes_in_kernel() == {0}


def two_stages(seed):
    """The same products, each made from one of two intermediates, which are made in lots from a bought feed."""
    case, random = lot_sizing(seed).case.copy(), np.random.default_rng(seed)
    case["Products"].insert(0, [{"product": name} for name in ("X", "Y", "Feed")])
    for plant in ("North", "South"):
        mixer = {"reactor": f"{plant} mixer"}
        case["Reactors"].insert(0, [mixer | {"location": plant, "operation": "lots"}])
        case["Purchases"].insert(0, [{"location": plant, "product": "Feed", "price": random.uniform(0.5, 2)}])
        for name in "XY":
            case["Modes"].insert(0, [mixer | {"mode": name, "start cost": random.uniform(30, 60)}])
            case["Tanks"].insert(0, [{"location": plant, "product": name, "holding cost": 0.1}])
            rates = ({"product": name, "makes": 200}, {"product": "Feed", "uses": 200})
            case["Recipes"].insert(0, [mixer | {"mode": name} | rate for rate in rates])
        uses = [{"reactor": plant, "mode": p, "product": i, "uses": 90} for p, i in zip("ABC", "XYX", strict=True)]
        case["Recipes"].insert(0, uses)
    return build_problem(case)


def anneal(bench, budget):
    projected.run(bench, lots.projection_of(bench.search), budget)


@pytest.mark.parametrize(
    ("make", "seed", "optimum", "within"),
    [(lot_sizing, 1, 1720.088, 0.04), (lot_sizing, 2, 1627.267, 0.04), (two_stages, 1, 2620.230, 0.08)],
)
def test_annealing_alone_comes_close_to_the_optimum(make, seed, optimum, within):
    """The optima are proven by the method mip."""
    problem = make(seed)
    bench, budget = bench_and_budget(problem, 600, iterations=300)
    anneal(bench, budget)
    assert optimum <= bench.search.cost <= (1 + within) * optimum


@pytest.mark.parametrize("name", ["mix-01", "mix-02", "mix-03", "mix-07", "mix-08"])
def test_completing_an_optimal_schedule_gives_the_optimum_back(name):
    problem, plan = small_problem(name), small_result(name).plan
    completed = complete_plan(problem, Plan(runs=plan.runs, voyages=plan.voyages, design=plan.design), 600)
    assert check_plan(problem, completed).objective == pytest.approx(float(VALUES[name]["objective"]), abs=1e-2)
