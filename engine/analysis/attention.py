"""What a planner should look at first, in sentences."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.analysis.investments import refund_warnings
from engine.analysis.service import optional_left, owed_misses
from engine.analysis.soft_limits import passed_limits
from engine.check.cells import CellFinder, stock_key
from engine.check.replay import ABSOLUTE
from engine.check.result import Result
from engine.check.words import Words
from engine.data.numbers import number

NAMED = 3  # of many alike, this many get a sentence of their own
_NEARLY_EMPTY = 0.1  # of the opening stock above the minimum
Topic = Literal["rules", "demand", "stock", "resources", "design", "budgets"]
_TOPICS: dict[str, Topic] = {"Resources": "resources", "Budgets": "budgets"}  # of soft limits, by sheet


@dataclass(frozen=True)
class Notice:
    severity: Literal["error", "warning", "note"]
    topic: Topic
    message: str
    period: int | None = None
    sheet: str = ""
    row: int | None = None  # in Problem.case's table
    column: str = ""
    tank: int | None = None
    place: tuple[str, str] | None = None  # of demand: the location and the product


def needs_attention(result: Result) -> list[Notice]:
    """The gravest first. Empty if the plan keeps every rule and limit, and serves all demand on time."""
    words, cells = Words(result.problem), CellFinder(result.problem)
    return [
        *_broken_rules(result),
        *_unserved(result, words),
        *_soft_limits(result),
        *(Notice("warning", "design", warning) for warning in refund_warnings(result)),
        *_written_off(result, words, cells),
        *_emptied(result, words, cells),
        *_recovery(result, words, cells),
    ]


def _broken_rules(result: Result) -> Iterator[Notice]:
    alike = defaultdict(list)
    for breach in result.breaches:
        alike[breach.rule, breach.key].append(breach)
    for first, *others in list(alike.values())[: 3 * NAMED]:
        more = f" (and {len(others)} more like it)" if others else ""
        yield Notice("error", "rules", first.message + more, first.period, first.sheet, first.row, first.column)
    if len(alike) > 3 * NAMED:
        yield Notice("error", "rules", f"In all, the plan breaks rules in {len(result.breaches):,} places")


def _unserved(result: Result, words: Words) -> Iterator[Notice]:
    problem, orders = result.problem, result.problem.orders
    stock = orders.location * len(problem.products) + orders.product
    owed, late, lost = owed_misses(result)
    for amounts, fate in ((lost, "is not delivered"), (late, "is delivered late")):
        by_stock = np.bincount(stock, amounts)
        worst = [key for key in np.argsort(-by_stock, kind="stable")[: NAMED + 1] if by_stock[key] > ABSOLUTE]
        if len(worst) > NAMED:
            share = f"{number(100 * amounts.sum() / owed.sum())}% of what is owed"
            yield Notice("warning", "demand", f"In all, {words.quantity(amounts.sum())} ({share}) {fate}")
        for key in worst[:NAMED]:
            hit = np.flatnonzero((stock == key) & (amounts > 0))
            first = hit[np.argmin(orders.period[hit])]
            location, product = problem.locations[orders.location[first]].name, problem.products[orders.product[first]]
            when = f"{'first ' if np.ptp(orders.period[hit]) else ''}due in {words.period(orders.period[first])}"
            message = f"{words.quantity(by_stock[key])} of {product} for {location} {fate}, {when}"
            cell = ("Demand", orders.rows[first][0], "quantity")
            yield Notice("warning", "demand", message, int(orders.period[first]), *cell, place=(location, product))
    if (unsold := optional_left(result).sum()) > ABSOLUTE:
        yield Notice(
            "note", "demand", f"{words.quantity(unsold)} of optional demand (no shortage cost) is not taken up"
        )


def _soft_limits(result: Result) -> Iterator[Notice]:
    for limit in passed_limits(result):
        topic = _TOPICS.get(limit.sheet, "stock")
        yield Notice("warning", topic, limit.message, limit.period, limit.sheet, limit.row, limit.column, limit.tank)


def _written_off(result: Result, words: Words, cells: CellFinder) -> Iterator[Notice]:
    amounts: Counter[tuple[int, int]] = Counter()
    for disposal in result.plan.disposals:
        amounts.update({(disposal.location, disposal.product): disposal.quantity})
    if amounts.total() > ABSOLUTE:
        ((place, most),) = amounts.most_common(1)
        where = f", {words.quantity(most)} of it" if len(amounts) > 1 else " of"
        row = cells.row("Tanks", stock_key(result.problem, *place), "disposal cost", None)
        message = f"The plan writes off {words.quantity(amounts.total())}{where} {words.stock(*place)}"
        yield Notice("warning", "stock", message, None, "Tanks", row, "disposal cost")


def _emptied(result: Result, words: Words, cells: CellFinder) -> Iterator[Notice]:
    """Nothing after the horizon counts, so an optimal plan sells the stock that the next one will need."""
    problem, tanks = result.problem, result.owned.tanks
    end, low = (np.array([own[-1] for own in levels]) for levels in (result.levels, result.minimums))
    spare = tanks.opening - low
    emptied = np.flatnonzero((spare > ABSOLUTE) & (end - low <= _NEARLY_EMPTY * spare) & np.isinf(tanks.end_minimum))
    if not len(emptied):
        return
    emptied = emptied[np.argsort((end - tanks.opening)[emptied], kind="stable")]
    names = ", ".join(words.stock(tanks.location[tank], tanks.product[tank]) for tank in emptied[:NAMED])
    more = f" and {len(emptied) - NAMED} more" if len(emptied) > NAMED else ""
    message = (
        f"The plan ends with {'a tank' if len(emptied) == 1 else f'{len(emptied)} tanks'} empty or near the minimum "
        f"({names}{more}): {words.quantity(np.maximum(end[emptied], 0).sum().round(6))} left of "
        f"{words.quantity(tanks.opening[emptied].sum())}. "
        "Nothing after the horizon counts; set end minimum in Tanks to leave stock for the time after"
    )
    tank, last = int(emptied[0]), len(problem.calendar) - 1
    row = cells.row("Tanks", stock_key(problem, tanks.location[tank], tanks.product[tank]), "end minimum", last)
    yield Notice("note", "stock", message, last, "Tanks", row, "end minimum", tank)


def _recovery(result: Result, words: Words, cells: CellFinder) -> Iterator[Notice]:
    recovered = np.concatenate([np.zeros(0), *result.recovered])
    added, removed = recovered[recovered > 0].sum(), -recovered[recovered < 0].sum()
    parts = [
        f"{verb} {words.quantity(sum_)}" for verb, sum_ in (("adds", added), ("removes", removed)) if sum_ > ABSOLUTE
    ]
    if parts:
        message = f"Recovery {' and '.join(parts)}: the plan counts on spot deals of that size"
        row = cells.row("Settings", {"setting": "recovery"}, "value", None)
        yield Notice("note", "stock", message, None, "Settings", row, "value")
