"""A delivery follows its order to a new date.

The plan names an order by its period, so an order that has moved looks like one that is gone and another that gets
nothing. A scenario can only say it in that way: it sets the quantity to 0, and adds a row.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from math import isclose

from engine.data.case import Case
from engine.data.fingerprint import is_out_of_date
from engine.data.names import fold
from engine.data.scenarios import scenario_names
from engine.problem.problem import Problem

_Kind = tuple[str, ...]  # location, product and category


@dataclass
class _Claim:
    """The rows of Plan deliveries that name one order."""

    rows: list[int] = field(default_factory=list)
    quantity: float = 0.0


def with_moved_deliveries(problem: Problem, case: Case) -> Case:
    """The case with those deliveries in their orders' new periods. One whose order is unclear stays."""
    orders, table = problem.orders, case["Plan deliveries"]
    references = orders.reference
    kin: dict[_Kind, list[int]] = defaultdict(list)
    by_date: dict[tuple[_Kind, int], list[int]] = defaultdict(list)
    for order in (orders.quantity > 0).nonzero()[0].tolist():
        place, product = problem.locations[orders.location[order]].name, problem.products[orders.product[order]]
        kind: _Kind = fold(place), fold(product), fold(orders.category[order])
        kin[kind].append(order)
        by_date[kind, int(orders.period[order])].append(order)
    room, strays = orders.quantity.copy(), {}
    for (kind, due, reference, number), claim in _claims(problem, case).items():
        there = by_date.get((kind, due), ())
        named = [o for o in there if (fold(references[o]) == reference if reference else orders.number[o] == number)]
        if named:
            room[named[0]] -= claim.quantity
        else:
            strays[kind, due, reference, number] = claim
    is_recorded = bool(case.setting("plan fingerprint"))
    if not strays or (is_recorded and not is_out_of_date(case) and not scenario_names(case)):
        return case  # with the inputs as they were, it is the plan's row that is wrong
    moved = table.copy()
    for (kind, due, reference, _), claim in strays.items():
        if reference:
            fits = [order for order in kin[kind] if fold(references[order]) == reference]
        elif is_recorded:
            fits = _likely(problem, kin[kind], room.tolist(), claim.quantity)
        else:  # nothing says that the inputs have changed, so the order must have a name of its own
            fits = [order for order in kin[kind] if kind[2] and len(kin[kind]) == 1 and room[order] > 0]
        if fits := [order for order in fits if orders.period[order] != due]:
            order = min(fits, key=lambda order: abs(orders.period[order] - due))
            room[order] -= claim.quantity
            period = problem.calendar.names[orders.period[order]]
            cells = {"due": period, "period": period, "order": float(orders.number[order])}
            for row in claim.rows:
                for column, cell in (cells | {"reference": references[order] or None}).items():
                    moved.set(row, column, cell)
    return replace(case, tables=case.tables | {"Plan deliveries": moved})


def _likely(problem: Problem, kin: list[int], room: list[float], quantity: float) -> list[int]:
    """Those that lack just this quantity, or else the only one that gets nothing."""
    orders = problem.orders
    if exact := [order for order in kin if isclose(room[order], quantity, rel_tol=1e-5)]:
        return exact
    bare = [order for order in kin if room[order] == orders.quantity[order]]
    if len(bare) != 1:
        return []
    is_owed = orders.shortage_cost[bare[0]] > 0 or orders.minimum[bare[0]] > 0
    return bare if len(kin) == 1 or is_owed else []


def _claims(problem: Problem, case: Case) -> dict[tuple[_Kind, int, str, float], _Claim]:
    table, claims = case["Plan deliveries"], defaultdict[tuple, _Claim](_Claim)
    columns = ("location", "product", "category", "due", "reference", "order", "quantity")
    for row, (*names, quantity) in enumerate(zip(*map(table.column, columns), strict=True)):
        if isinstance(quantity, float) and quantity > 0:
            claims[tuple(names)].rows.append(row)
            claims[tuple(names)].quantity += quantity
    periods = {due: problem.calendar.period(due) for due in set(table.column("due"))}
    merged = defaultdict[tuple, _Claim](_Claim)
    for (*kind, due, reference, number), claim in claims.items():
        if periods[due] is not None:
            key = tuple(fold(str(name or "")) for name in kind), periods[due], fold(str(reference or "")), number or 1.0
            merged[key].rows += claim.rows
            merged[key].quantity += claim.quantity
    return merged
