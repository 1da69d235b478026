"""Stock is at most what came in within its shelf life: in each tank, and in all of a product's together."""

from collections import defaultdict

import numpy as np

from engine.data.calendar import INSTANT, Grid
from engine.model.blocks.common import Draft
from engine.model.matrix import ABSENT, ONE, Entries, spread
from engine.model.tags import Tag
from engine.problem.indices import Place
from engine.problem.problem import NONE
from engine.problem.tanks import Intake

_Flows = dict[Place, tuple[np.ndarray, ...]]  # slices, columns and amounts


def add_shelf_life(draft: Draft) -> None:
    """After the stock block."""
    problem, matrix, shelf = draft.problem, draft.matrix, draft.problem.shelf_life
    if shelf is None:
        return
    inflows, new_goods = (
        _by_place(draft, entries, supplied)
        for entries, supplied in ((draft.stock.inflows, shelf.supplied), (draft.stock.new_goods, shelf.newly_supplied))
    )
    levels, periods = _by_place(draft, draft.stock.levels, {}), problem.calendar.grid(1)
    for product, shelf_days in shelf.days.items():
        places = [place for place in levels if place[1] == product]
        intakes = [intake for intake in shelf.intakes if intake.product == product]
        _post_extent(draft, product, shelf_days, [place for place in inflows | new_goods if place[1] == product])
        together = matrix.limit("shelf life", product, periods.start, bool(places), upper=0.0)
        _put_intakes(draft, together, periods.end - shelf_days, [intake for intake in intakes if intake.is_new])
        for place in (place for place in new_goods if place[1] == product):
            _put_recent(draft, together, periods.end, shelf_days, place, new_goods[place])
        for place in places:
            grid, level, tank = problem.locations[place[0]].grid, levels[place][1], problem.tanks.index[place]
            own = [intake for intake in intakes if intake.location == place[0]]
            # While all that it ever took in still counts, a tank can't hold more.
            oldest = min((intake.span[0] for intake in own), default=0.0)
            rows = matrix.limit("shelf life", product, grid.start, grid.end - shelf_days > oldest + INSTANT, upper=0.0)
            matrix.put(rows, level)
            _put_intakes(draft, rows, grid.end - shelf_days, own)
            if place in inflows:
                _put_recent(draft, rows, grid.end, shelf_days, place, inflows[place])
            held = level[grid.slices - 1 :: grid.slices]
            if draft.elastic or problem.tanks.may_go_negative[tank].any():
                owed_or_held, held = held, matrix.columns(Tag(periods.start, *place))
                matrix.relate(matrix.rows(held != ABSENT, lower=0.0), (held, 1.0), (owed_or_held, -1.0))
            matrix.put(together, held)


def _post_extent(draft: Draft, product: int, shelf_days: float, places: list[Place]) -> None:
    """Where only the end of a slice is recent enough, more may be brought in than is kept, and the rest written off."""
    if any(product == written_off for _, written_off in draft.problem.disposal_cost):
        grids = {draft.problem.locations[location].grid for location, _ in places}
        shares = [_windows(grid, grid.end, shelf_days)[2].min(initial=1.0) for grid in grids]
        draft.extent.spill(product, min(shares, default=1.0))


def _by_place(draft: Draft, entries: Entries, supplied: dict[Place, np.ndarray]) -> _Flows:
    """Of the products with a shelf life."""
    assert draft.problem.shelf_life is not None
    slots, parts = draft.slots, defaultdict(list)
    nodes, columns, amounts = entries.arrays()
    slot, product = np.divmod(nodes, draft.stock.product_count)
    for item in draft.problem.shelf_life.days:
        is_item = np.flatnonzero(product == item)
        for location in np.unique(slots.location[slot[is_item]]).tolist():
            own = is_item[slots.location[slot[is_item]] == location]
            parts[location, item].append((slots.slice[slot[own]], columns[own], amounts[own]))
    for place, quantity in supplied.items():
        parts[place].append((np.arange(len(quantity)), np.full(len(quantity), draft.owned[place[0]]), quantity))
    return {place: tuple(map(np.hstack, zip(*own, strict=True))) for place, own in parts.items()}


def _put_recent(
    draft: Draft, rows: np.ndarray, ends: np.ndarray, within_days: float, place: Place, flows: tuple[np.ndarray, ...]
) -> None:
    """Takes from each row what came in within so many days before its end."""
    matrix, grid = draft.matrix, draft.problem.locations[place[0]].grid
    # One column sums up a slice's flows, as each is needed in many rows.
    total = matrix.columns(Tag(grid.start, *place), where=np.isin(np.arange(len(grid)), flows[0]))
    sums = matrix.equalities(total != ABSENT)
    matrix.put(sums, total, -1.0)
    matrix.put(sums[flows[0]], flows[1], flows[2])
    row, at, share = _windows(grid, ends, within_days)
    matrix.put(rows[row], total[at], -share)


def _windows(grid: Grid, ends: np.ndarray, days: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each end with each slice of the days before it, and the share of that slice."""
    first = np.searchsorted(grid.end, ends - days + INSTANT)
    row, step = spread(np.searchsorted(grid.end, ends + INSTANT) - first)
    at = first[row] + step
    return row, at, np.minimum((grid.end[at] - (ends[row] - days)) / grid.days[at], 1.0)


def _put_intakes(draft: Draft, rows: np.ndarray, since: np.ndarray, intakes: list[Intake]) -> None:
    for intake in intakes:
        first, last = intake.span
        share = np.clip((last - since) / (last - first), 0, 1) if last > first + INSTANT else since <= last + INSTANT
        column = ONE if intake.location == NONE else draft.owned[intake.location]
        draft.matrix.put(rows, column, -intake.quantity * share)
