"""What is fixed to arrive or leave, goods under way included."""

from collections import defaultdict
from dataclasses import dataclass, field
from math import floor, isnan

import numpy as np

from engine.data.calendar import INSTANT, Grid
from engine.data.case import Table
from engine.data.names import fold
from engine.problem.build.reading import Reading, numbers
from engine.problem.indices import Place
from engine.problem.problem import NONE, DueCall, Inbound, shares_of

Amount = float | np.ndarray


@dataclass
class Supply:
    """As in Problem."""

    net: dict[Place, np.ndarray] = field(default_factory=dict)
    arrivals: dict[Place, np.ndarray] = field(default_factory=dict)  # without what leaves
    resting: dict[Place, np.ndarray] = field(default_factory=dict)
    inbound: tuple[Inbound, ...] = ()
    due_calls: tuple[DueCall, ...] = ()

    def book(self, place: Place, grid: Grid, at: int | slice, arrives: Amount, leaves: Amount) -> None:
        _add(self.net, place, grid, at, arrives - leaves)
        _add(self.arrivals, place, grid, at, arrives)


def build_supply(reading: Reading, table: Table) -> Supply:
    calendar, supply = reading.calendar, Supply()
    inbound = []
    handled: dict[tuple[int, int, str], float] = defaultdict(float)  # by port, day and vessel
    amounts = (
        numbers(table, name).tolist() for name in ("quantity", "leaves", "resting", "arrives after", "arrives over")
    )
    rows = zip(
        reading.places(table), reading.periods(table.column("period")), table.column("slice"),
        table.column("rolled from"), *amounts, strict=True,
    )  # fmt: skip
    for place, period, number, carrier, quantity, leaves, rests, after, over in rows:
        if period == NONE:
            continue
        grid, day = reading.grids[place[0]], float(calendar.start[period]) + after
        if isnan(after):
            first, count = period * grid.slices + int(number or 1) - 1, 1 if number else grid.slices
            supply.book(place, grid, slice(first, first + count), quantity / count, leaves / count)
            _add(supply.resting, place, grid, slice(first, first + count), rests)
        elif not isnan(over):
            shares = shares_of(grid, (day, day + over))
            still_ahead = np.clip(day + over - grid.end, 0.0, over)
            supply.book(place, grid, slice(None), quantity * shares, leaves * shares)
            _add(supply.resting, place, grid, slice(None), rests * (still_ahead > INSTANT) * still_ahead / over)
            if quantity:
                inbound.append(Inbound(place[0], (day, day + over), quantity))
        elif day < calendar.horizon_days - INSTANT:
            supply.book(place, grid, grid.slice_at(day), quantity, leaves)
            handled[place[0], floor(day + INSTANT), fold(carrier or "")] += quantity + leaves
    supply.inbound = tuple(inbound)
    supply.due_calls = tuple(DueCall(port, day, amount) for (port, day, _), amount in handled.items())
    return supply


def _add(target: dict[Place, np.ndarray], place: Place, grid: Grid, at: int | slice, amount: Amount) -> None:
    if amount.any() if isinstance(amount, np.ndarray) else amount:
        target.setdefault(place, np.zeros(len(grid)))[at] += amount
