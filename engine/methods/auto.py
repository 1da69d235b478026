"""Picks and chains the methods by what a case contains."""

from dataclasses import replace

from engine.methods import exact, general, rolling, tabu, voyages
from engine.methods.compiled import is_warm
from engine.methods.complete import complete_plan
from engine.methods.search import Budget
from engine.methods.side_by_side import side_by_side
from engine.methods.workbench import Workbench
from engine.problem.problem import Problem


def run(bench: Workbench, budget: Budget) -> None:
    search, problem = bench.search, bench.search.problem
    # The planner's schedule is the best start there is, even where new data have broken its quantities.
    if search.start is not None and search.best is None:
        completed = complete_plan(problem, search.start, budget.part(0.1, most_s=3.0).seconds_left)
        if completed is not None:
            search.offer(completed)
    if rolling.has_large_fleet(problem):
        _with_voyages(bench, budget)
    elif tabu.suits(problem) and (is_warm("tabu") or not has_few_choices(problem)):
        with_tabu(bench, budget, is_asked_for=False)
    else:
        if problem.vessels and is_warm("voyages"):
            voyages.run(search, budget.part(0.1, most_s=0.5))
        general.run(bench, budget)


def has_few_choices(problem: Problem) -> bool:
    return sum(len(reactor.grid) * len(reactor.modes) for reactor in problem.reactors) <= general.SMALL_CHOICES


def with_tabu(bench: Workbench, budget: Budget, is_asked_for: bool = True) -> None:
    search, problem = bench.search, bench.search.problem

    def find(own: Budget) -> None:
        if not own.spent:
            tabu.run(search, own, bench)

    def prove(own: Budget) -> None:
        first = own.part(0.3, most_s=1.0 if has_few_choices(problem) and not is_asked_for else 10.0)
        tabu.bound(search, first)
        if is_asked_for or own.spent:
            return
        if has_few_choices(problem):
            own.over.wait(first.seconds_left)  # branch and cut is several times quicker from the search's plan
            exact.run(bench, own.part(0.8))
        elif search.best is None:
            bench.root(own.part(0.5))  # which can show that there is no plan
            exact.run(bench, own.part(0.3))
        elif search.cost - search.bound > 0.05 * abs(search.cost):
            exact.run(bench, own.part(0.1))

    if budget.iterations is not None or not tabu.suits(problem):
        tabu.run(search, budget, bench)
    elif budget.threads == 1:
        find(budget.part(0.15))
        prove(budget.part(0.4))
        find(budget)
    else:
        # The search breeds plans across its threads, so it keeps them all and the bound squeezes in beside it.
        side_by_side(budget, [lambda own: find(replace(own, threads=budget.threads)), prove])


def _with_voyages(bench: Workbench, budget: Budget) -> None:
    search = bench.search

    def prove(own: Budget) -> None:
        own.over.wait(min(0.15 * own.seconds_left, 15.0))  # good plans come first
        is_bounded = voyages.bound(search, own.part(0.6))
        # The model's LP can also show that there is no plan, but it doesn't know the routes that the search makes up.
        if (not is_bounded or search.best is None) and not search.problem.generates_routes:
            bench.root(own.part(0.5))

    if budget.iterations is not None:
        voyages.run(search, budget)
    elif budget.threads == 1:
        voyages.run(search, budget.part(0.75))
        voyages.bound(search, budget)
        voyages.run(search, budget)
    else:
        side_by_side(budget, [lambda own: voyages.run(search, replace(own, threads=budget.threads)), prove])
    if search.best is None and not budget.spent:  # the pins don't fit as they stand
        general.run(bench, budget)
