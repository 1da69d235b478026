"""The file's rows as they are matched: those with one key added up, and each placed in time."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from itertools import takewhile
from typing import TypeVar

from engine.data.calendar import Calendar
from engine.data.case import Case, Cell
from engine.data.cells import format_cell
from engine.data.columns import Kind, Sheet
from engine.data.names import choose_from, fold
from engine.data.validation.cells import is_date
from engine.data.waiting import calendar_of, is_beyond
from engine.files.importing.mapping import AMOUNTS, ORDERS
from engine.files.importing.outcome import Row
from engine.files.importing.periods import is_rolled_past, placed
from engine.files.importing.rows import FileRows

Parts = list[tuple[int, Row]]  # the file's row, and its cells for one sheet
_Item = TypeVar("_Item")
_Key = TypeVar("_Key", bound=Hashable)


@dataclass(eq=False)
class Entry:
    cells: Row
    parts: list[Row]  # as the file has them
    row: int  # the first of them


class Keys:
    """What cells mean when rows are compared: `exact` tells two dates of one period apart, and `of` doesn't."""

    def __init__(self, sheet: Sheet, case: Case) -> None:
        self.sheet, self.calendar = sheet, calendar_of(case)
        self.names = (*sheet.keys, *(["period"] if sheet.dated and "period" not in sheet.keys else []))
        self._periods = set(map(fold, self.calendar.names)) if self.calendar else set()
        self._meanings: dict[tuple[str, bool], dict[Cell, Hashable]] = defaultdict(dict)

    def of(self, row: Row, names: Iterable[str]) -> tuple[Hashable, ...]:
        return tuple([self._meaning(name, row.get(name), False) for name in names])

    def exact(self, row: Row, names: Iterable[str]) -> tuple[Hashable, ...]:
        return tuple([self._meaning(name, row.get(name), True) for name in names])

    def start(self, row: Row) -> float:
        """The day on which the row's period or date begins."""
        span = self._meaning("period", row["period"], True) if "period" in row else None
        return span[0] if isinstance(span, tuple) else 0.0

    def is_whole_period(self, row: Row) -> bool:
        """Whether the row names a period, and not a day in one."""
        return name_in(row, "period") in self._periods

    def is_past(self, row: Row) -> bool:
        return self.sheet.name in ORDERS and self.start(row) < 0

    def waits(self, row: Row) -> bool:
        return self.sheet.name in ORDERS and self.calendar is not None and is_beyond(self.calendar, row.get("period"))

    def _meaning(self, name: str, cell: Cell, is_exact: bool) -> Hashable:
        known = self._meanings[name, is_exact]
        if cell not in known:
            column, calendar = self.sheet.by_name[name], self.calendar
            known[cell] = fold(cell) if isinstance(cell, str) else column.default if cell is None else cell
            if column.kind is Kind.PERIOD and isinstance(cell, str) and calendar:
                period = None if is_exact or self.sheet.name not in ORDERS else calendar.period(cell)
                known[cell] = (calendar.span(cell) or known[cell]) if period is None else period
        return known[cell]


def check_periods(rows: FileRows, calendar: Calendar | None) -> None:
    """Of orders."""
    cells = rows.table.columns.get("period", []) if rows.table.sheet.name in ORDERS else []
    if not cells:
        return
    if calendar is None:
        rows.say("error", "The case needs its periods first. Generate them, or mend Periods.")
        return
    unknown = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str) and calendar.span(cell) is None]
    has_months = bool(rows.convention.months)
    dated: dict[Cell, str] = {cell: meant for cell in unknown if (meant := placed(cell, calendar, has_months))}
    past = {cell for cell in unknown if cell not in dated and is_rolled_past(cell, calendar)}
    if rows.spread:  # to the right of the case's own months, Jan is next year's
        past &= set(takewhile(past.__contains__, rows.spread))
    if cell := next((cell for cell in unknown if cell not in dated and cell not in past), None):
        advice = (
            "Settings has no start, so a date can't be placed." if is_date(cell) else choose_from(cell, calendar.names)
        )
        rows.say("error", f'The period "{cell}" is not in Periods. {advice}', cells.index(cell), "period")
    cells[:] = [dated.get(cell, cell) for cell in cells]
    rows.spread = [dated.get(cell, cell) for cell in rows.spread if cell not in past]
    if gone := [row for row, cell in enumerate(cells) if cell in past]:
        rows.say_left_out(cells[gone[0]], gone[0], len(gone))
        rows.table = rows.table.take(row for row, cell in enumerate(cells) if cell not in past)


def entries_of(parts: Parts, keys: Keys, match: Iterable[str], rows: FileRows) -> list[Entry]:
    """Orders on different terms stay apart. Elsewhere two values for one cell are an error."""
    sheet, amounts = keys.sheet, AMOUNTS.get(keys.sheet.name, ())
    names = list(dict.fromkeys((*keys.names, *match)))
    groups: dict[Hashable, list[Entry]] = {}
    entries, conflicts = [], 0
    for row, cells in parts:
        group = groups.setdefault(keys.exact(cells, names), [])
        clashes = [_clash(entry.cells, cells, (*names, *amounts), sheet.unique) for entry in group[:20]]
        if "" in clashes:
            entry = group[clashes.index("")]
            summed = {
                name: _sum(entry.cells[name], cells[name]) for name in amounts if name in entry.cells.keys() & cells
            }
            entry.cells = cells | entry.cells | summed
            entry.parts.append(cells)
        elif clashes and sheet.unique:
            if (conflicts := conflicts + 1) <= 3:
                rows.say("error", _conflict(group[0], cells, clashes[0], keys, rows), row, clashes[0])
        else:
            group.append(Entry(cells, [cells], row))
            entries.append(group[-1])
    return entries


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    """A key that no item has gives an empty list."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def name_in(cells: Row, column: str) -> str:
    """As names are compared."""
    return fold(str(cells.get(column)))


def label(row: Row, names: Iterable[str]) -> str:
    return ", ".join(format_cell(row[name]) for name in names if name in row)


def _sum(first: float, second: float) -> float:
    return float(f"{first + second:.15g}")


def _clash(first: Row, second: Row, ignored: tuple[str, ...], blank_agrees: bool) -> str:
    names = first.keys() & second.keys() if blank_agrees else first.keys() | second.keys()
    # Two tanks of 500 hold 1,000, but two batches in one tank of 500 don't.
    doubtful = ["capacity"] if "capacity" in names and "opening" in ignored and "tank" not in ignored else []
    differing = (name for name in sorted(names) if name not in ignored and first.get(name) != second.get(name))
    return next(iter([*doubtful, *differing]), "")


def _conflict(entry: Entry, cells: Row, name: str, keys: Keys, rows: FileRows) -> str:
    text = f'"{label(cells, keys.names)}" also has a {name} at {rows.address(entry.row, name)}.'
    advice = "Keep one row, or map the column that tells them apart."
    if name == "capacity" and keys.sheet.name == "Tanks":
        advice = "They could be one tank's or two tanks'. Leave that column out, or read the tanks into Tank farm."
    return f"{text} {advice}"
