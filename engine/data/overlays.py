"""Lays the rows of scenarios over a sheet's base rows."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

from engine.data.calendar import calendar_of
from engine.data.case import Case, Table
from engine.data.columns import Kind
from engine.data.names import folded
from engine.data.waiting import waiting_rows

_ADDED_UP = {"Demand": ("quantity", "minimum"), "Supply": ("quantity", "leaves", "resting")}


@dataclass
class Trace:
    """Where the cells of a scenario's table came from, as rows of the planner's table."""

    rows: list[int]
    laid: dict[tuple[int, str], int] = field(default_factory=dict)
    unclear: list[int] = field(default_factory=list)  # scenario rows that could mean several base rows
    has_own_rows: bool = False
    scaled: set[str] = field(default_factory=set)  # the columns that factors changed
    spans: list[int] = field(default_factory=list)  # for each dated row that a factor has added after `rows`
    idle: list[int] = field(default_factory=list)  # rows of Scenarios that found nothing to change here

    def source(self, row: int, column: str) -> int:
        if row >= len(self.rows):
            return self.spans[row - len(self.rows)]
        return self.laid.get((row, column), self.rows[row])


def rows_of(table: Table, scenario: str | None) -> list[int]:
    wanted = folded(scenario or None)
    spellings = {cell for cell in set(table.column("scenario")) if folded(cell) == wanted}
    return [row for row, cell in enumerate(table.column("scenario")) if cell in spellings]


def lay_rows(table: Table, scenarios: Sequence[str], made: Case) -> tuple[Table, Trace]:
    """One scenario after the other. `made` has their Settings and Periods."""
    trace = Trace(rows_of(table, None))
    result = table.copy() if len(trace.rows) == len(table) else table.take(trace.rows)
    for own in filter(None, (rows_of(table, name) for name in scenarios)):
        matches = _matches(table, trace.rows, own, made)
        added = sorted(row for rows, targets in matches if not targets for row in rows)
        result.insert(len(result), map(table.row, added), [table.row_ids[row] for row in added])
        trace.rows, trace.has_own_rows = trace.rows + added, True
        for rows, targets in matches:
            if targets:
                _lay_over(table, rows, result, targets, trace)
    result.columns.pop("scenario", None)
    return _without_waiting(result, trace, made)


def _without_waiting(table: Table, trace: Trace, made: Case) -> tuple[Table, Trace]:
    if not (waiting := waiting_rows(table, made)):
        return table, trace
    places = {row: place for place, row in enumerate(row for row in range(len(table)) if row not in waiting)}
    laid = {(places[row], column): source for (row, column), source in trace.laid.items() if row in places}
    return table.take(places), replace(trace, rows=[trace.rows[row] for row in places], laid=laid)


def _matches(table: Table, base: list[int], own: list[int], made: Case) -> list[tuple[list[int], list[int]]]:
    """Scenario rows with one key, and the places in `base` of the rows with that key."""
    keys = _keys(table, made)
    written = [folded(cell) for cell in table.column("period")]
    places: dict[Hashable, list[int]] = {keys[row]: [] for row in own}
    for place, row in enumerate(base):
        if keys[row] in places:
            places[keys[row]].append(place)
    groups: dict[tuple[Hashable, tuple[int, ...]], list[int]] = {}
    for row in own:
        # Of several dates in one period, a row means the one that it repeats.
        same_date = [place for place in places[keys[row]] if written[base[place]] == written[row]]
        groups.setdefault((keys[row], tuple(same_date or places[keys[row]])), []).append(row)
    return [(rows, list(targets)) for (_, targets), rows in groups.items()]


def _keys(table: Table, made: Case) -> list[Hashable]:
    sheet = table.sheet
    parts = []
    for name in sheet.keys + (("period",) if sheet.dated else ()):
        column, cells = sheet.by_name[name], table.column(name)
        meaning = {cell: column.default if cell is None else folded(cell) for cell in set(cells)}
        if column.kind is Kind.PERIOD and sheet.name != "Outages" and (calendar := calendar_of(made)):
            meaning |= {cell: period for cell in meaning if (period := calendar.period(cell)) is not None}
        parts.append([meaning[cell] for cell in cells])
    return list(zip(*parts, strict=True))


def _lay_over(table: Table, rows: list[int], result: Table, targets: list[int], trace: Trace) -> None:
    added_up = _ADDED_UP.get(table.sheet.name, ())
    if len(rows) == len(targets):
        pairs = list(zip(rows, targets, strict=True))
    else:
        pairs = [(row, target) for row in rows for target in targets]
        amounts = any(table.get(row, column) is not None for row in rows for column in added_up)
        if (len(rows) > 1 and not table.sheet.dated) or (amounts and not _same_terms(result, targets, added_up)):
            trace.unclear += rows
    for row, target in pairs:
        for column, cell in table.row(row).items():
            if column != "scenario" and column not in table.sheet.keys:
                # Base rows that add up are one order, so the scenario's amount replaces their sum.
                emptied = column in added_up and len(rows) < len(targets) and target != targets[0]
                result.set(target, column, 0.0 if emptied else cell)
                trace.laid[target, column] = row


def _same_terms(table: Table, rows: list[int], amounts: tuple[str, ...]) -> bool:
    terms = [name for name in table.columns if name not in amounts and name not in table.sheet.keys]
    return len({tuple(table.get(row, name) for name in terms) for row in rows}) == 1
