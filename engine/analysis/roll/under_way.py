"""Goods under way, and stock that still rests, as rows of Supply.

Each row is timed in days and not by slices, so it holds however periods are added or cut up later.
"""

import numpy as np

from engine.analysis.roll.cut import Cut
from engine.analysis.rows import Row, tidy
from engine.check.lanes import shipments_of
from engine.check.result import Sailing
from engine.data.calendar import INSTANT
from engine.data.case import Case

_AMOUNTS = ("quantity", "leaves", "resting")


def carry_shipments(cut: Cut, case: Case) -> None:
    problem, sent, rows = cut.problem, shipments_of(cut.problem, cut.result.plan), []
    for row in np.flatnonzero((sent.period < cut.period) & (sent.first_arrival + sent.days > cut.day)).tolist():
        source, target = problem.lanes.source[sent.lane[row]], problem.lanes.target[sent.lane[row]]
        names = _names(cut, target, sent.product[row], problem.locations[source].name)
        if ahead := _ahead(cut, sent.first_arrival[row], sent.days[row], {"quantity": sent.quantity[row]}):
            rows.append(names | ahead)
    _add(case, rows)


def fix_calls(cut: Cut, case: Case, sailing: Sailing) -> None:
    """The calls still to come of a voyage that has begun. A day without cargo still takes its berth."""
    rows, vessel = [], sailing.voyage.vessel
    for port, day in ((call.port, day) for call in sailing.calls for day in call.berth_days if day > cut.day - INSTANT):
        cargo = [row for row in cut.result.plan.cargo if row[:3] == (vessel, day, port)]
        moved = [(row.product, tidy(row.discharged), tidy(row.loaded)) for row in cargo] or [(0, 0.0, 0.0)]
        for product, discharged, loaded in moved:
            names = _names(cut, port, product, cut.problem.vessels[vessel].name)
            amounts = {"quantity": max(discharged, 0.0), "leaves": loaded if loaded > 0 else None}
            rows.append(names | _when(cut, day) | amounts)
    _add(case, rows)


def carry_resting(cut: Cut, case: Case) -> None:
    """What was made over a slice is ready over as long a time, `rest days` later."""
    problem, rows = cut.problem, []
    for location, product in problem.tanks.index:
        if (rest_days := problem.rest_days[product]) > 0:
            grid, made = problem.locations[location].grid, cut.result.moved("made", location, product)
            for at in np.flatnonzero(made[: cut.first_slice[location]]).tolist():
                if ahead := _ahead(cut, grid.start[at] + rest_days, grid.days[at], {"resting": made[at]}):
                    rows.append(_names(cut, location, product, "production") | ahead)
    _add(case, rows)


def move_on(cut: Cut, case: Case) -> None:
    """What was already under way in the old case, and has yet to arrive, moves out of the past periods."""
    table = case["Supply"]
    for index, after in enumerate(list(table.column("arrives after"))):
        row = table.row(index) if after is not None else {}
        if row and cut.starts_before(row["period"]):
            day = cut.calendar.start[cut.calendar.period(row["period"])] + after
            if "arrives over" in row:
                cells = _ahead(cut, day, row["arrives over"], {name: row[name] for name in _AMOUNTS if name in row})
            else:
                cells = _when(cut, day) if day > cut.day - INSTANT else {}
            for column, cell in cells.items():
                table.set(index, column, cell)


def _names(cut: Cut, location: int, product: int, origin: str) -> Row:
    return cut.names_of(location, product) | {"rolled from": origin}


def _when(cut: Cut, day: float) -> Row:
    """A day beyond the horizon counts from the last period."""
    period = cut.calendar.grid(1).slice_at(day)
    return {"period": cut.calendar.names[period], "arrives after": _days(max(day - cut.calendar.start[period], 0.0))}


def _ahead(cut: Cut, first: float, days: float, amounts: dict[str, float]) -> Row:
    """Of amounts that are spread evenly over some days, the part after the cut. Empty if there is none."""
    start = max(first, cut.day)
    days_left = first + days - start
    left = {name: max(tidy(amount * days_left / days), 0.0) for name, amount in amounts.items()}
    if days_left <= INSTANT or not any(left.values()):
        return {}
    # A sheet with one column a period has no place for a row without a quantity.
    return _when(cut, start) | {"arrives over": _days(days_left), "quantity": 0.0} | left


def _days(days: float) -> float:
    return round(float(days), 12)


def _add(case: Case, rows: list[Row]) -> None:
    filled = [{column: cell for column, cell in row.items() if cell is not None} for row in rows]
    case["Supply"].insert(len(case["Supply"]), filled)
