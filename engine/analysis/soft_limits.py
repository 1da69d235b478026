"""The limits that a plan passes at a price. It breaks no rule by that, but nobody may be left to overlook it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from weakref import WeakKeyDictionary

import numpy as np

from engine.analysis.budgets import used_of
from engine.analysis.wording import and_more, counted
from engine.check.cells import CellFinder, stock_key
from engine.check.replay import exceeds, falls_short
from engine.check.result import Result
from engine.check.words import Words, days
from engine.data.numbers import number


@dataclass(frozen=True)
class PassedLimit:
    rule: str  # tank capacity, tank minimum, resource limit, budget minimum or budget maximum
    brief: str  # the place and the amount
    message: str  # with the limit and the time too
    amount: float  # a tank's largest; a resource's in all
    period: int
    sheet: str
    row: int | None  # in Problem.case's table
    column: str
    tank: int | None = None


_known: WeakKeyDictionary[Result, list[PassedLimit]] = WeakKeyDictionary()  # every view of a result asks


def passed_limits(result: Result) -> list[PassedLimit]:
    """The kinds take turns, each with its largest first, so that a list which is cut short still shows them all."""
    if result not in _known:
        _known[result] = _in_turns(result)
    return list(_known[result])


def _in_turns(result: Result) -> list[PassedLimit]:
    words, cells = Words(result.problem), CellFinder(result.problem)
    passed = [*_tanks(result, words, cells), *_resources(result, words, cells), *_budgets(result, words)]
    passed.sort(key=lambda limit: -limit.amount)
    turns: dict[str, Iterator[int]] = defaultdict(count)
    return sorted(passed, key=lambda limit: next(turns[limit.rule]))


def soft_limits(passed: list[PassedLimit]) -> str:
    return counted(len(passed), "soft limit")


def in_brief(passed: list[PassedLimit]) -> str:
    """For where there is room for one line."""
    return passed[0].brief + and_more(len(passed) - 1)


def _tanks(result: Result, words: Words, cells: CellFinder) -> Iterator[PassedLimit]:
    problem, tanks = result.problem, result.problem.tanks
    is_soft = ~(np.isnan(tanks.shortfall_cost) & np.isnan(tanks.overflow_cost)).all(axis=1)
    for tank in np.flatnonzero(is_soft).tolist():
        place, level = (tanks.location[tank], tanks.product[tank]), result.levels[tank]
        grid = problem.locations[place[0]].grid
        low, high = result.minimums[tank], result.capacities[tank] + tanks.rent_limit[tank, grid.period]
        for column, side, limit, is_passed, cost in (
            ("minimum", "below", low, falls_short(level, low), tanks.shortfall_cost),
            ("capacity", "over", high, exceeds(level, high), tanks.overflow_cost),
        ):
            if len(hit := np.flatnonzero(is_passed & ~np.isnan(cost[tank, grid.period]))):
                worst = hit[np.argmax(np.abs(level - limit)[hit])]
                amount, period = float(abs(level[worst] - limit[worst])), int(grid.period[worst])
                name = column + " and rent limit" * bool(side == "over" and tanks.rent_limit[tank, period])
                brief = f"{words.stock(*place)} is {words.quantity(amount)} {side} its {name}"
                message = (
                    f"{words.stock(*place)} is {side} its {name} for {days(grid.days[hit].sum())}, "
                    f"by {words.quantity(amount)} in {words.slice(grid, worst)}"
                )
                if side == "over":
                    message += (
                        f": it holds {words.quantity(level[worst])}, with room for {words.quantity(limit[worst])}"
                    )
                row = cells.row("Tanks", stock_key(problem, *place), column, period)
                yield PassedLimit(f"tank {column}", brief, message, amount, period, "Tanks", row, column, tank)


def _resources(result: Result, words: Words, cells: CellFinder) -> Iterator[PassedLimit]:
    for resource, use in zip(result.problem.resources, result.resource_use, strict=True):
        location = result.problem.locations[resource.location]
        grid = location.grid
        most = resource.limit_per_day[grid.period] * grid.days
        if len(hit := np.flatnonzero(exceeds(use, most) & ~np.isnan(resource.excess_cost[grid.period]))):
            amount, period = float((use - most)[hit].sum()), int(grid.period[hit[0]])
            brief = f"{resource.name} at {location.name} is used {number(amount)} over its limit"
            message = f"{brief} in all, first in {words.slice(grid, hit[0])}"
            row = cells.row("Resources", {"resource": resource.name}, "limit per day", period)
            yield PassedLimit("resource limit", brief, message, amount, period, "Resources", row, "limit per day")


def _budgets(result: Result, words: Words) -> Iterator[PassedLimit]:
    for index, budget in enumerate(result.problem.budgets):
        used = used_of(result, index)
        for column, side, limit, cost, is_passed in (
            ("minimum", "short of", budget.minimum, budget.shortfall_cost, falls_short),
            ("maximum", "over", budget.maximum, budget.excess_cost, exceeds),
        ):
            if is_passed(used, limit) and not np.isnan(cost):
                amount = abs(used - limit)
                brief = f"{words.budget(budget)} is {number(amount)} {side} its {column}"
                message = f"{brief} of {number(limit)}, which costs {words.money(amount * cost)}"
                last = budget.periods[-1]
                yield PassedLimit(f"budget {column}", brief, message, amount, last, "Budgets", budget.row, column)
