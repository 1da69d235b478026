"""For each kind of broken limit, the change of cells that lets it hold."""

from collections.abc import Callable

from engine.analysis.remedies.edits import Edit, Remedy, apply_edits, dated_edit, move_limit, outward
from engine.analysis.remedies.stock import no_tank, rest_days, shelf_life, tank_capacity, tank_minimum, total_stock
from engine.check.result import Breach, Result
from engine.check.words import Words
from engine.data.numbers import number
from engine.problem.limits import LIMITS

__all__ = ["Edit", "apply_edits", "remedy"]

_LISTED = 3  # periods that get their own figure in one piece of advice


def remedy(result: Result, breaches: list[Breach]) -> Remedy:
    """For breaches of one limit."""
    first = breaches[0]
    if first.rule in _SPECIAL:
        return _SPECIAL[first.rule](result, breaches)
    if first.rule not in LIMITS or first.relaxed is None or (first.row is None and first.sheet):
        return "", []
    return move_limit(result, breaches)


def _orders(result: Result, breaches: list[Breach]) -> Remedy:
    """For one customer's orders of a product."""
    column, words = breaches[0].column, Words(result.problem)
    # A quantity is met exactly, so it can't be rounded to either side.
    values = [
        round(b.relaxed or 0.0, 9) if column == "quantity" else outward(b.relaxed or 0.0, False) for b in breaches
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
    rows = next(rows for rows in result.problem.orders.rows if breach.row in rows)
    left += sum(table.column("delivered early")[row] or 0.0 for row in rows)
    for row in rows:
        part = min(table.column(breach.column)[row] or 0.0, left)
        left -= part
        least = table.column("minimum")[row]
        edits.append(Edit("Demand", row, ({"minimum": min(least, part)} if least else {}) | {breach.column: part}))
    return edits


def _take_all(result: Result, breaches: list[Breach]) -> Remedy:
    edits = [dated_edit(result, breach, {"take all": False}) for breach in {b.period: b for b in breaches}.values()]
    return "Set take all in Purchases to no for that time, or give a burn value.", edits


def _pin(result: Result, breaches: list[Breach]) -> Remedy:
    return "Remove that pin.", [Edit(breach.sheet, breach.row, {}) for breach in breaches if breach.row is not None]


def _pinned_until(result: Result, breaches: list[Breach]) -> Remedy:
    return "Clear pinned until in Settings.", [Edit("Settings", None, {"setting": "pinned until", "value": None})]


def _switch_off(result: Result, breaches: list[Breach]) -> Remedy:
    breach = breaches[0]
    return f"Set its {breach.column} in {breach.sheet} to no.", [Edit(breach.sheet, breach.row, {breach.column: False})]


def _needs(result: Result, breaches: list[Breach]) -> Remedy:
    return "Clear its needs in Reactors, or change a status.", [
        Edit("Reactors", breaches[0].row, {"needs": None, "follows": None})
    ]


_SPECIAL: dict[str, Callable[[Result, list[Breach]], Remedy]] = {
    "order minimum": _orders,
    "take all": _take_all,
    "tank minimum": tank_minimum,
    "tank capacity": tank_capacity,
    "shelf life": shelf_life,
    "no tank": no_tank,
    "total stock": total_stock,
    "rest days": rest_days,
    **dict.fromkeys(("fixed run", "fixed voyage", "fixed cargo", "fixed switch", "fixed design"), _pin),
    "follows": _switch_off,
    "single source": _switch_off,
    "pinned until": _pinned_until,
    "needs": _needs,
}
