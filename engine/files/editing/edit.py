"""The cells to write and the rows to move, so that a sheet as it was read holds the table as it is now."""

from bisect import bisect_left
from dataclasses import dataclass, field
from itertools import compress, count
from operator import ne

from engine.data.case import NEW_ROW, Cell, Table
from engine.data.cells import format_cell
from engine.data.findings import CaseError
from engine.data.names import fold
from engine.data.numbers import percent_text
from engine.files.editing.matching import is_same_reading, original_rows
from engine.files.editing.moves import Moves
from engine.files.grid import Area, cell_name
from engine.files.layout.places import SPREAD, Layout, Places
from engine.files.limits import MAX_ROWS
from engine.files.values import Value, as_written, column_at, stored


@dataclass(eq=False)
class Edit:
    sheet: str  # Tankline's name for it
    layout: Layout
    moves: Moves
    cells: dict[int, dict[int, Value]]  # by row and column, as they will be
    places: Places  # by row of the table
    unmerged: list[Area]
    losses: list[str]

    def __bool__(self) -> bool:
        return bool(self.moves or self.cells)


@dataclass(eq=False, slots=True)
class _Line:
    """A row of data in the sheet to be."""

    old: int | None  # in the sheet
    row: int | None = None  # a row of the table that it holds
    cells: dict[int, Value] = field(default_factory=dict)


def edit_of(table: Table, old: Table, layout: Layout) -> Edit:
    has_same_rows = is_same_reading(table, old) and table.row_ids == old.row_ids
    if has_same_rows and table.written == old.written and table.columns == old.columns:
        places = Places(layout.header, dict(layout.columns), layout.rows, layout.period_columns)
        return Edit(old.sheet.name, layout, Moves(layout.header, layout.lines, [*layout.lines]), {}, places, [], [])
    return _Editor(table, old, layout).edit()


class _Editor:
    def __init__(self, table: Table, old: Table, layout: Layout) -> None:
        self.ids, self.layout = original_rows(table, old), layout
        self.table, self.old = as_written(table, old, self.ids), as_written(old, old, old.row_ids)
        self.columns = dict(layout.columns)
        self.headings: dict[int, Value] = {}
        self.losses: list[str] = []
        self.period_columns: list[int] = []
        spread = SPREAD if layout.periods else ()
        for name in table.sheet.by_name:
            if name not in self.columns and name not in spread and table.column(name).count(None) < len(table):
                self.columns[name] = self._add_column(name)

    def edit(self) -> Edit:
        layout = self.layout
        lines, homes = self._wide_lines() if layout.periods else self._long_lines()
        if layout.lines and not lines:
            lines = [_Line(None)]  # an Excel table needs a row, and the planner's ranges something to cover
        moves = Moves(layout.header, layout.lines, [line.old for line in lines])
        if lines and moves.rows[-1] >= MAX_ROWS:
            raise CaseError(f"{layout.name} would have more than the {MAX_ROWS:,} rows that a sheet holds.")
        unmerged = self._unmerge(lines, moves)
        cells = {row: line.cells for row, line in zip(moves.rows, lines, strict=True) if line.cells}
        if self.headings:
            cells[layout.header] = self.headings
        rows = moves.rows
        if homes is not lines:
            at = dict(zip(lines, moves.rows, strict=True))
            rows = [at.get(line, -1) for line in homes]
        places = Places(layout.header, self.columns, rows, self.period_columns)
        return Edit(self.old.sheet.name, layout, moves, cells, places, unmerged, self.losses)

    def _add_column(self, heading: Value) -> int:
        index = self.layout.width + len(self.headings)
        self.headings[index] = heading
        return index

    def _stored(self, row: int, name: str) -> Value:
        column, cell = column_at(self.table, row, name), self.table.get(row, name)
        if column.name in self.layout.in_percent and isinstance(cell, float):
            return percent_text(cell * 100) if cell <= 0.01 else round(cell * 100, 12)  # a bare 1 or less is a share
        quality = fold(format_cell(self.table.get(row, "quality")))
        if quality in self.layout.percent_qualities and isinstance(cell, float):
            return percent_text(cell)
        return stored(column, cell, self.layout.convention.decimal)

    def _long_lines(self) -> tuple[list[_Line], list[_Line]]:
        old_rows = self.layout.rows
        lines = [_Line(None if old < 0 else old_rows[old], row) for row, old in enumerate(self.ids)]
        for name, index in self.columns.items():
            before = [*self.old.column(name), None]  # so that NEW_ROW, which is -1, finds a blank
            for row in compress(count(), map(ne, self.table.column(name), map(before.__getitem__, self.ids))):
                lines[row].cells[index] = self._stored(row, name)
        return lines, lines

    def _wide_lines(self) -> tuple[list[_Line], list[_Line]]:
        """Orders share a row for as long as all but their period and quantity is the same."""
        layout, terms = self.layout, self._terms(self.table, self.ids)
        own = self._surviving_lines(terms)
        lines = dict(own)
        alike: dict[tuple[Cell, ...], list[_Line]] = {}
        for line in own.values():
            if line.row is not None:
                alike.setdefault(terms[line.row], []).append(line)
        headed = {fold(format_cell(period)): index for index, period in reversed(layout.periods.items())}
        taken: dict[tuple[_Line, int], int] = {}
        homes: list[_Line] = []
        added: dict[int | None, list[_Line]] = {}
        above = None
        for row, old in enumerate(self.ids):
            index = self._period_column(row, old, headed)
            self.period_columns.append(index)
            home = lines.get(layout.rows[old]) if old != NEW_ROW else None
            choices = alike.setdefault(terms[row], [])
            free = (line for line in ([home] if home in choices else []) + choices if (line, index) not in taken)
            line = next(free, None) or self._new_line(row)
            if line not in choices:
                choices.append(line)
                added.setdefault(home.old if home else above, []).append(line)
            above = above if line.old is None else line.old
            homes.append(line)
            if index >= 0:
                taken[line, index] = row
        self._write_quantities(own, taken)
        ordered = [*added.get(None, ()), *(line for at, first in own.items() for line in (first, *added.get(at, ())))]
        return ordered, homes

    def _terms(self, table: Table, ids: list[int]) -> list[tuple[Cell, ...]]:
        """With the row's units at the end, as orders in different units can't share a line."""
        units = (map(cells.__getitem__, ids) for cells in self.layout.unit_cells.values())
        return list(zip(*map(table.column, self.columns), *units, strict=True))

    def _new_line(self, row: int) -> _Line:
        units = {index: cells[self.ids[row]] or None for index, cells in self.layout.unit_cells.items()}
        return _Line(None, row, {**units, **{index: self._stored(row, name) for name, index in self.columns.items()}})

    def _surviving_lines(self, terms: list[tuple[Cell, ...]]) -> dict[int, _Line]:
        """A line keeps its terms if any of its orders does. One whose orders have all gone is deleted."""
        layout, old_terms = self.layout, self._terms(self.old, self.old.row_ids)
        speakers: dict[int, int] = {}
        for row, old in enumerate(self.ids):
            if old != NEW_ROW and (layout.rows[old] not in speakers or terms[row] == old_terms[old]):
                speakers[layout.rows[old]] = row
        had_orders = set(layout.rows)
        lines = {at: _Line(at, speakers.get(at)) for at in layout.lines if at in speakers or at not in had_orders}
        for at, row in speakers.items():
            for (name, index), now, before in zip(
                self.columns.items(), terms[row], old_terms[self.ids[row]], strict=False
            ):
                if now != before:
                    lines[at].cells[index] = self._stored(row, name)
        return lines

    def _period_column(self, row: int, old: int, headed: dict[str, int]) -> int:
        period = self.table.get(row, "period")
        if period is None or self.table.get(row, "quantity") is None:
            where = f"{self.layout.name} has one column a period"
            self.losses.append(
                f"{where}, so row {row + 1} of its table, which lacks a period or a quantity, is left out."
            )
            return -1
        if old != NEW_ROW and self.old.get(old, "period") == period:
            return self.layout.period_columns[old]
        if (key := fold(format_cell(period))) not in headed:
            headed[key] = self._add_column(self._stored(row, "period"))
        return headed[key]

    def _write_quantities(self, own: dict[int, _Line], taken: dict[tuple[_Line, int], int]) -> None:
        cells = zip(self.layout.rows, self.layout.period_columns, self.old.column("quantity"), strict=True)
        before = {(own[at], index): quantity for at, index, quantity in cells if at in own}
        for line, index in before.keys() - taken.keys():
            line.cells[index] = None
        for (line, index), row in taken.items():
            if before.get((line, index)) != self.table.get(row, "quantity"):
                line.cells[index] = self._stored(row, "quantity")

    def _unmerge(self, lines: list[_Line], moves: Moves) -> list[Area]:
        """A merged cell can't hold two values, nor stay whole around a row that comes or goes."""
        by_row = {line.old: line for line in lines} if self.layout.merged else {}
        unmerged = []
        for area in self.layout.merged:
            rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
            within = [by_row[row] for row in rows if row in by_row]
            is_split = bisect_left(moves.inserted_after, area.top) != bisect_left(moves.inserted_after, area.bottom)
            is_moved = any(row in moves.deleted or row in moves.swapped for row in rows)
            if is_split or is_moved or any(index in columns for line in within for index in line.cells):
                unmerged.append(area)
                self.losses.append(f"The merged cell at {self.layout.name}!{cell_name(area.top, area.left)} is split.")
                for line in within:
                    if line.row is not None:
                        line.cells |= {
                            i: self._stored(line.row, name) for name, i in self.columns.items() if i in columns
                        }
        return unmerged
