"""Statuses, starts and refusals."""

import time

import pytest

from engine.check.checker import check_plan
from engine.data.findings import CaseError
from engine.methods.options import Options
from engine.methods.search import Search
from engine.methods.solve import solve
from engine.methods.tidy import spare_changeovers
from engine.methods.workbench import Workbench
from engine.problem.build import build_problem
from engine.problem.plan import Plan
from engine.problem.problem import Run
from tests.rules.small_print import case_of
from tests.small_cases import small_problem, small_result

LOTS = "Reactors: operation=lots\nModes: start cost=7\nRecipes: makes=30\nDemand: period=T1,T2,T3; quantity=10\n"
FREE_CHANGES = "Reactors: operation=campaign; initial mode=A\nModes: mode=A,B\nRecipes: mode=A,B; makes=30\n"


def solved(text, start=None, **options):
    return solve(build_problem(case_of(text)), Options(time_limit_s=600, **options), start)


@pytest.mark.parametrize("method", ["auto", "mip", "rolling"])
def test_no_time_gives_no_plan(method):
    outcome = solve(small_problem("mix-01"), Options(method=method, time_limit_s=1), started=time.monotonic() - 1)
    assert (outcome.status, outcome.plan, outcome.objective) == ("no plan", None, None)


def test_a_valid_start_is_never_lost():
    start = small_result("mix-01")
    outcome = solve(start.problem, Options(time_limit_s=1), start.plan, started=time.monotonic() - 1)
    assert (outcome.status, outcome.objective) == ("feasible", start.objective)


def test_a_changeover_that_is_free_and_leads_to_no_run_is_left_out():
    problem = build_problem(case_of(FREE_CHANGES))
    search = Search(problem, Options())
    restless = search.offer(Plan(runs=[Run(0, 0, 1, 0, 0.0), Run(0, 1, 0, 0, 0.0), Run(0, 2, 1, 0, 0.0)]))
    spare_changeovers(Workbench(search), search.budget(time.monotonic() + 600, threads=1))
    assert restless.keeps_rules and search.best.plan.runs == [] and search.cost == restless.cost


def test_a_cost_per_change_keeps_a_schedule_that_is_nearly_as_good():
    """With a tank, one lot (7 + 3 of holding) replaces three (21): that saves 11 for two changes."""
    published, with_tank = solved(LOTS).plan, LOTS + "Tanks: holding cost=0.1"
    assert solved(with_tank, published, change_cost=8).objective == pytest.approx(21)
    assert solved(with_tank, published, change_cost=1).objective == pytest.approx(10)


def test_the_best_plan_without_a_penalty_is_offered_too():
    text = "Tanks: minimum=10; shortfall cost=0.1\nPurchases: price=2"
    outcome = solved(text)
    assert outcome.objective == pytest.approx(3)
    assert check_plan(build_problem(case_of(text)), outcome.plan_within_limits).objective == pytest.approx(20)


@pytest.mark.parametrize(
    ("text", "sheet", "words"),
    [
        ("Purchases: supplier=Grid; price=2; burn value=3", "Purchases", "buying A at Plant from Grid"),
        ("Purchases: price=2; burn value=3; minimum=5; contract fee=9", "Purchases", "buying A at Plant"),
        ("Purchases: price=-1\nTanks: holding cost=0.1", "Purchases", "buying A at Plant"),
        ("Tanks: opening=1\nLanes: from=Plant,Market; to=Market,Plant; cost=-2,1", "Lanes", "shipping A from Plant"),
    ],
)
def test_an_unbounded_case_names_what_has_no_limit(text, sheet, words):
    with pytest.raises(CaseError) as refusal:
        solved(text)
    finding = refusal.value.findings[0]
    assert (finding.sheet, finding.column) == (sheet, "limit per day")
    assert words in finding.message


def test_a_purchase_may_be_many_times_the_need_when_little_of_it_arrives_in_time():
    text = "Purchases: period=T3; price=1; contract fee=1\nLanes: days=0.9\n"
    text += "Demand: location=Market; period=T3; quantity=10"
    assert solved(text).objective == pytest.approx(101)


def test_a_gain_that_a_limit_ends_is_not_unbounded():
    assert solved("Purchases: price=2; burn value=3; limit per day=4").objective == pytest.approx(-12)
    assert solved("Purchases: price=-1\nTanks: capacity=5").objective == pytest.approx(-5)


@pytest.mark.parametrize(
    "text",
    [
        "Reactors: initial mode=M\nOutages: reactor=R\nFixed runs:",
        "Reactors: initial mode=M; operation=run-mode; may idle=yes\nFixed runs: days=0",
        "Reactors: initial mode=M; operation=run-mode; may idle=yes\nFixed runs:",
    ],
)
def test_a_pinned_mode_holds_while_the_reactor_stands(text):
    outcome = solved("Modes: mode=M,N\nRecipes: mode=M,N; product=A,B; makes=10\n" + text, method="mip")
    assert (outcome.status, outcome.objective) == ("optimal", 0)
