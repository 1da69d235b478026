"""Bounds and statuses that can be trusted, whatever the size of the numbers and whatever the solver says."""

from math import inf

import pytest

from engine.check.checker import check_plan
from engine.files.reading import read_case
from engine.methods.options import Options
from engine.methods.search import Search
from engine.methods.solve import complete_plan, solve
from engine.model import solver
from engine.model.build import build_model
from engine.problem.build import build_problem
from engine.problem.plan_sheets import read_plan
from tests.rules.small_print import case_of
from tests.small_cases import small_problem, small_result


@pytest.fixture
def sample(own_cases):
    return lambda name: build_problem(read_case(own_cases / "solving" / name))


def solved(problem, **options):
    return solve(problem, Options(time_limit_s=300, **options))


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("small-order-no-plan", 6000.05),
        ("small-order-dropped", 6000.02),
        ("placeholder-limit-worse-plan", 291_050),
        ("placeholder-limit-gap", 1100),
        ("limit-1e15-no-plan", 300),
        ("unbought-site", -940_700),
    ],
)
def test_samples_are_proven_at_their_hand_values(sample, name, optimum, method):
    outcome = solved(sample(name), method=method, gap=1e-7)
    assert (outcome.status, outcome.objective, outcome.notes) == ("optimal", pytest.approx(optimum, abs=1e-3), ())


LOT = "Reactors: operation=lots\nModes: start cost=7\nRecipes: makes=30\nSettings: setting=objective; value=profit\n"


@pytest.mark.parametrize("size", ["999999999", "1e15", "1e22"])
@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        ("Purchases: price=1\nLanes: minimum=12; limit per day={}\nTanks: location=Market\n"
         "Demand: location=Market; quantity=10", 12),
        (LOT + "Demand: period=T2; quantity={}; price=1\nTanks: capacity=10", 23 + 3),
        ("Purchases: price=2; minimum=5; contract fee=9; limit per day=6\nDemand: quantity={}; price=5\n"
         "Settings: setting=objective; value=profit", 9),
        ("Purchases: price=2; limit per day={}\nPrice breaks: above=8; price=1\nDemand: quantity=10", 18),
        ("Tanks: opening=4; capacity={}; overflow cost=1; holding cost=1\nSettings: setting=recovery; value=0.5", 12),
    ],
    ids=["lane limit", "open market", "market and contract", "price break", "tank"],
)  # fmt: skip
def test_a_placeholder_means_no_limit(text, optimum, size):
    outcome = solved(build_problem(case_of(text.format(size))), gap=1e-7)
    assert (outcome.status, outcome.objective, outcome.notes) == ("optimal", pytest.approx(optimum), ())


def test_a_small_order_pays_its_whole_contract_fee():
    text = "Purchases: price=1; contract fee=50\nDemand: period=T1,T3; quantity=500000,0.02; shortage cost=9000"
    outcome = solved(build_problem(case_of(text)), gap=1e-9)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(500_100.02, abs=1e-3))


@pytest.mark.parametrize("claim", [1e9, inf])
@pytest.mark.parametrize("is_first", [True, False])
def test_a_bound_that_a_plan_disproves_is_dropped_with_all_of_its_source(claim, is_first):
    best = small_result("mix-01")
    search = Search(best.problem, Options())
    search.prove(best.cost - 50, "The LP")
    steps = [lambda: search.prove(claim, "Guesswork"), lambda: search.offer(best.plan)]
    for step in steps if is_first else reversed(steps):
        step()
    search.prove(best.cost, "Guesswork")
    assert (search.bound, search.is_proven) == (best.cost - 50, False)
    assert ["Guesswork claimed" in note for note in search.notes] == [True]


def test_a_false_verdict_of_the_presolve_is_not_believed(monkeypatch):
    honest = solver.solve

    def presolve_errs(program, seconds, gap=0.0, hint=None, settings=None, on_log=None):
        if (settings or {}).get("presolve") != "off":
            return solver.Solved(bound=inf, is_finished=True)
        return honest(program, seconds, gap, hint, settings, on_log)

    monkeypatch.setattr(solver, "solve", presolve_errs)
    outcome = solved(small_problem("mix-01"), method="mip")
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(small_result("mix-01").objective, rel=1e-4))


def test_an_error_of_the_solver_is_told(monkeypatch):
    monkeypatch.setattr(solver, "solve", lambda *_: solver.Solved(error="out of luck"))
    outcome = solved(small_problem("mix-01"), method="mip")
    assert (outcome.status, outcome.notes) == ("no plan", ("The solver reported an error: out of luck",))


def test_the_model_grows_with_the_slices_and_not_with_the_shortest_run():
    def entries(days):
        text = f"Locations: slices=96\nReactors:\nModes: mode=M,N; min run days={days}\nRecipes: makes=1"
        return build_model(build_problem(case_of(text))).program.matrix.nnz

    assert entries(2) <= entries(0.25) < 2 * entries(0)


@pytest.mark.parametrize("slices", [2, 24])
def test_a_shortest_run_holds_however_many_slices_it_spans(slices):
    """B can't start before day 2, so half of its order is short."""
    text = f"Locations: slices={slices}\nReactors:\nModes: mode=M,N; min run days=2\nTanks: product=A,B\n"
    text += (
        "Recipes: mode=M,N; product=A,B; makes=10\nDemand: product=A,B; period=T1,T3; quantity=10,20; shortage cost=9,1"
    )
    assert solved(build_problem(case_of(text)), method="mip").objective == pytest.approx(10)


def test_long_runs_in_hourly_slices_get_a_plan(own_cases):
    case = read_case(own_cases / "solving" / "hourly-long-runs")
    case.tables["Periods"] = case["Periods"].take(range(90, 110))
    outcome = solved(build_problem(case))
    assert (outcome.status, outcome.objective) == ("optimal", 0)


def test_completing_keeps_a_lot_that_costs_nothing_to_set_up(sample):
    problem = sample("complete-moves-lots.xlsx")
    plan = read_plan(problem, problem.case)
    assert {run.slice for run in complete_plan(problem, plan, 300).runs} == {run.slice for run in plan.runs}


def test_completing_keeps_the_second_objective(sample):
    problem = sample("second-objective")
    completed = complete_plan(problem, solved(problem).plan, 300)
    assert check_plan(problem, completed).measures["moved"] == 0
