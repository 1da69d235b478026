"""For each kind of broken limit, the change of cells that lets it hold."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import ceil, floor, log10
from typing import Any

import numpy as np

from engine.check.cells import CellFinder
from engine.check.checker import check_plan
from engine.check.replay import ABSOLUTE
from engine.check.result import Breach, Result
from engine.check.words import Words, days
from engine.data.case import Case, Table
from engine.data.names import fold
from engine.data.numbers import number
from engine.problem.limits import LIMITS

_LISTED = 3  # periods that get their own figure in one piece of advice


@dataclass(frozen=True)
class Edit:
    """Cells for a row, or for a new one if there is no `row`. A row with no cells is removed."""

    sheet: str
    row: int | None
    cells: Mapping[str, Any]


Remedy = tuple[str, list[Edit]]  # the advice as a sentence, and the same as edits


def apply_edits(case: Case, edits: list[Edit]) -> Case:
    edited = case.copy()
    removed = {(edit.sheet, edit.row) for edit in edits if not edit.cells}
    for edit in edits:
        table = edited[edit.sheet]
        if edit.row is not None:
            for column, value in edit.cells.items():
                table.set(edit.row, column, value)
        elif edit.sheet == "Settings":
            edited.set_setting(edit.cells["setting"], edit.cells["value"])
        elif (twin := _same_period(table, edit.cells)) is not None:
            # Later rows win, so the row moves to the end.
            table.insert(len(table), [table.row(twin) | dict(edit.cells)])
            removed.add((edit.sheet, twin))
        else:
            table.insert(len(table), [edit.cells])
    for sheet in {sheet for sheet, _ in removed}:
        edited.tables[sheet] = edited[sheet].take(
            row for row in range(len(edited[sheet])) if (sheet, row) not in removed
        )
    return edited


def _same_period(table: Table, cells: Mapping[str, Any]) -> int | None:
    if not table.sheet.dated:
        return None
    columns = (*table.sheet.keys, "period", "until")
    wanted = [fold(cells.get(column) or "") for column in columns]
    rows = reversed(list(enumerate(zip(*map(table.column, columns), strict=True))))
    return next((row for row, names in rows if [fold(name or "") for name in names] == wanted), None)


def remedy(result: Result, breaches: list[Breach]) -> Remedy:
    """For breaches of one limit."""
    first = breaches[0]
    if first.rule in _SPECIAL:
        return _SPECIAL[first.rule](result, breaches)
    if first.rule not in LIMITS or first.relaxed is None or (first.row is None and first.sheet):
        return "", []
    return _move_limit(result, breaches)


def _outward(value: float, up: bool) -> float:
    """Rounded to the digits that the advice shows, to the side on which the limit holds."""
    size = abs(value)
    if size < 1e-7:
        return 0.0
    scale = 1 if size >= 1000 else 100 if size >= 0.01 else 10 ** (1 - floor(log10(size)))
    return (ceil(value * scale - 1e-6) if up else floor(value * scale + 1e-6)) / scale


def _key_cells(breach: Breach) -> dict[str, Any]:
    return {column: name for column, name in breach.key if name}


def _dated(result: Result, breach: Breach, cells: dict[str, Any]) -> Edit:
    period = result.problem.calendar.names[breach.period or 0]
    return Edit(breach.sheet, None, _key_cells(breach) | cells | {"period": period})


def _move_limit(result: Result, breaches: list[Breach]) -> Remedy:
    first = breaches[0]
    sheet, column = result.problem.case[first.sheet].sheet, first.column
    up = LIMITS[first.rule].is_upper
    by_need = sorted(breaches, key=lambda breach: breach.relaxed or 0.0, reverse=not up)
    furthest = _outward(by_need[-1].relaxed or 0.0, up)
    advice = f"{'Raise' if up else 'Lower'} {column} in {sheet.name} to {number(furthest)}"
    if not sheet.dated or sheet.by_name[column].base_only:
        return f"{advice}.", [Edit(sheet.name, first.row, {column: furthest})]
    by_period = {breach.period: breach for breach in by_need}
    edits = [_dated(result, b, {column: _outward(b.relaxed or 0.0, up)}) for b in by_period.values()]
    return f"{advice} in {'that period' if len(edits) == 1 else 'those periods'}.", edits


def _orders(result: Result, breaches: list[Breach]) -> Remedy:
    """For one customer's orders of a product."""
    column, words = breaches[0].column, Words(result.problem)
    # A quantity is met exactly, so it can't be rounded to either side.
    values = [
        round(b.relaxed or 0.0, 9) if column == "quantity" else _outward(b.relaxed or 0.0, False) for b in breaches
    ]
    pairs = list(zip(breaches, values, strict=True))
    if len(pairs) == 1:
        how_far = f"to {number(values[0])}"
    elif len(pairs) <= _LISTED:
        how_far = "to " + " and ".join(f"{number(value)} in {words.period(b.period or 0)}" for b, value in pairs)
    else:
        how_far = f"in those periods, by {words.quantity(sum(breach.amount for breach in breaches))} in all"
    other_way = ", or give it a shortage cost" if column == "quantity" else ""
    edits = [edit for breach, value in pairs for edit in _lower_order(result, breach, value)]
    return f"Lower its {column} in Demand {how_far}{other_way}.", edits


def _lower_order(result: Result, breach: Breach, left: float) -> list[Edit]:
    table, edits = result.problem.case["Demand"], []
    for row in next(rows for rows in result.problem.orders.rows if breach.row in rows):
        part = min(table.column(breach.column)[row] or 0.0, left)
        left -= part
        least = table.column("minimum")[row]
        edits.append(Edit("Demand", row, ({"minimum": min(least, part)} if least else {}) | {breach.column: part}))
    return edits


def _take_all(result: Result, breaches: list[Breach]) -> Remedy:
    edits = [_dated(result, breach, {"take all": False}) for breach in {b.period: b for b in breaches}.values()]
    return "Set take all in Purchases to no for that time, or give a burn value.", edits


def _supply(result: Result, breach: Breach, gains: np.ndarray) -> list[Edit]:
    names, slices = result.problem.calendar.names, len(gains) // len(result.problem.calendar)
    return [
        Edit(
            "Supply",
            None,
            _key_cells(breach)
            | {"period": names[at // slices], "quantity" if gains[at] > 0 else "leaves": float(abs(gains[at]))}
            | ({"slice": at % slices + 1} if slices > 1 else {}),
        )
        for at in np.flatnonzero(np.abs(gains) > 1e-7).tolist()
    ]


def _place(result: Result, breach: Breach) -> tuple[int, int]:
    key, problem = dict(breach.key), result.problem
    return [place.name for place in problem.locations].index(key["location"]), problem.products.index(key["product"])


def _tank_minimum(result: Result, breaches: list[Breach]) -> Remedy:
    """No minimum can be lowered below 0: what is missing there has to come from somewhere."""
    if min(breach.relaxed or 0.0 for breach in breaches) > -ABSOLUTE:
        return _move_limit(result, [replace(breach, relaxed=max(breach.relaxed or 0.0, 0.0)) for breach in breaches])
    tanks, (location, product) = result.problem.tanks, _place(result, breaches[0])
    tank, period = tanks.index[location, product], result.problem.locations[location].grid.period
    hard_floor = np.where(np.isnan(tanks.shortfall_cost[tank]), tanks.minimum[tank], 0.0)
    hard_floor[tanks.may_go_negative[tank]] = -np.inf
    missing = np.maximum.accumulate(np.maximum(hard_floor[period] - result.levels[tank], 0.0))
    advice = f"Add {Words(result.problem).quantity(_outward(missing[-1], up=True))} to its opening stock or in Supply."
    return advice, _supply(result, breaches[0], np.diff(missing, prepend=0.0))


def _no_tank(result: Result, breaches: list[Breach]) -> Remedy:
    location, product = _place(result, breaches[0])
    net = np.sum([result.moved(cause, location, product) for cause in result.movements], axis=0)
    words, over, short = Words(result.problem), net[net > 0].sum(), -net[net < 0].sum()
    parts = [f"let {words.quantity(over)} leave"] * bool(over > ABSOLUTE)
    parts += [f"add {words.quantity(short)}"] * bool(short > ABSOLUTE)
    return f"In Supply, {' and '.join(parts)}; a tank may also help.", _supply(result, breaches[0], -net)


def _total_stock(result: Result, breaches: list[Breach]) -> Remedy:
    total = breaches[0].relaxed or 0.0
    advice = f"Set total stock in Settings to {number(total)}, or keep total stock to no."
    return advice, [Edit("Settings", None, {"setting": "total stock", "value": total})]


def _rest_days(result: Result, breaches: list[Breach]) -> Remedy:
    problem, breach = result.problem, breaches[0]
    name = dict(breach.key)["product"]
    product = problem.products.index(name)
    works, fails = 0.0, float(problem.rest_days[product])
    for _ in range(10):
        trial = problem.rest_days.copy()
        trial[product] = (works + fails) / 2
        after = check_plan(replace(problem, rest_days=trial), result.plan).breaches
        broken = any((other.rule, other.key) == (breach.rule, breach.key) for other in after)
        works, fails = (works, trial[product]) if broken else (trial[product], fails)
    works = floor(works * 100) / 100
    edits = [Edit("Products", breach.row, {"rest days": works})]
    if not works:
        rows = CellFinder(problem).rows("Supply", {"product": name})
        edits += [Edit("Supply", row, {"resting": None}) for row in rows if problem.case["Supply"].get(row, "resting")]
    return f"Lower its rest days in Products to {days(works)}.", edits


def _pin(result: Result, breaches: list[Breach]) -> Remedy:
    return "Remove that pin.", [Edit(breach.sheet, breach.row, {}) for breach in breaches if breach.row is not None]


def _pinned_until(result: Result, breaches: list[Breach]) -> Remedy:
    return "Clear pinned until in Settings.", [Edit("Settings", None, {"setting": "pinned until", "value": None})]


def _needs(result: Result, breaches: list[Breach]) -> Remedy:
    return "Clear its needs in Reactors, or change a status.", [Edit("Reactors", breaches[0].row, {"needs": None})]


_SPECIAL: dict[str, Callable[[Result, list[Breach]], Remedy]] = {
    "order minimum": _orders,
    "take all": _take_all,
    "tank minimum": _tank_minimum,
    "no tank": _no_tank,
    "total stock": _total_stock,
    "rest days": _rest_days,
    "fixed run": _pin,
    "fixed voyage": _pin,
    "fixed cargo": _pin,
    "pinned until": _pinned_until,
    "needs": _needs,
}
