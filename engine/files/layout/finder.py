"""Finds a table in its sheet: the header, the columns and the rows of data."""

import re
from collections.abc import Iterator
from datetime import date
from itertools import compress, islice
from typing import Any

from engine.data.case import Unreadable
from engine.data.cells import NUMERIC, format_cell, parse_cell
from engine.data.columns import Column, Kind, Sheet
from engine.data.dates import date_readings, month_of
from engine.data.findings import Finding, Severity
from engine.data.names import fold
from engine.data.units import atoms_in
from engine.data.versions import later_columns, later_name_note
from engine.files.grid import Grid, cell_name, is_blank
from engine.files.layout.headings import any_unit, best_matches, match_name, near_miss, unit_of
from engine.files.layout.own_columns import holds_data, holds_numbers, own_columns, stray_periods
from engine.files.layout.places import SPREAD, WIDE_SHEETS, Layout
from engine.files.layout.remarks import UNITS, Remarks, is_total_label
from engine.files.layout.unit_labels import unit_columns

_TEXT = Column("heading", Kind.NAME, "")
_HEADER_SEARCH = 50  # rows that hold something
_MERGED_QUANTITY = "The cell is merged, so its quantity could be for each of its cells or for all together. Unmerge it."


def heading_text(raw: Any) -> str:
    return format_cell(parse_cell(_TEXT, raw))


def _shape(heading: str) -> str:
    return re.sub(r"\d+", "0", fold(heading))


def top_rows(grid: Grid) -> Iterator[int]:
    return islice((row for row in range(grid.height) if not all(map(is_blank, grid.row(row)))), _HEADER_SEARCH)


def find_header(grid: Grid, sheet: Sheet) -> int | None:
    """The first row that names the most of the sheet's columns."""
    names = tuple(sheet.by_name)
    rows = {row: [raw for raw in grid.row(row)[:200] if type(raw) is str and raw] for row in top_rows(grid)}
    counts = {row: len({match_name(text, names) for text in texts} - {None}) for row, texts in rows.items()}
    if not any(counts.values()):
        counts = {row: sum(bool(near_miss(text, names)) for text in texts[:20]) for row, texts in rows.items()}
        counts = {row: count for row, count in counts.items() if count}
        # A title such as "Products" is itself a near miss of the header below it.
        return max(list(counts)[:2][::-1], key=counts.__getitem__, default=None)
    return max(counts, key=counts.__getitem__)


class Finder:
    """Works out `layout`, and says in `findings` what it made of the sheet."""

    def __init__(self, grid: Grid, sheet: Sheet, periods: frozenset[str] = frozenset()) -> None:
        self.grid, self.sheet, self.periods = grid, sheet, periods
        self.layout = Layout(name=grid.name, width=len(grid.columns))
        self.findings: list[Finding] = []
        self.units: dict[str, str] = {}
        self.remarks: list[int] = []  # the rows of titles and footnotes
        # Merged rows are filled first, since a header may be one. Merged columns count only among the data.
        grid.fill(area._replace(right=area.left) for area in grid.merged)

    def find(self) -> Layout:
        header = find_header(self.grid, self.sheet)
        if header is None:
            return self._without_header()
        self.layout.header = header
        headings = list(map(heading_text, self.grid.row(header)))
        self._match_columns(headings)
        self._match_periods(headings)
        self.layout.unit_columns = unit_columns(self.grid, self.sheet, self.layout, headings)
        self.findings += own_columns(self.grid, self.sheet, self.layout, headings, self.periods)
        self._check_above()
        return self._find_rows()

    def follow(self, header: int, columns: dict[str, int]) -> Layout:
        """For columns that the planner has matched by hand."""
        self.layout.header, self.layout.columns = header, columns
        headings = list(map(heading_text, self.grid.row(header))) if header >= 0 else []
        self.units = {name: any_unit(headings[index]) for name, index in columns.items() if headings}
        self._match_periods(headings)
        strays = stray_periods(self.grid, self.layout, headings, self.periods)
        self.findings += [Finding("error", message, cell=cell_name(header, i)) for i, message in strays.items()]
        self.layout.unit_columns = unit_columns(self.grid, self.sheet, self.layout, headings)
        return self._find_rows()

    def leave_settings(self, names: list[str]) -> None:
        """Rows with these settings are the planner's own."""
        layout, index = self.layout, self.layout.columns.get("setting")
        for row in layout.lines if index is not None else ():
            text = heading_text(self.grid.columns[index or 0][row])
            if name := match_name(text, tuple(names)):
                layout.own_rows.append(row)
                self.findings.append(later_name_note("setting", text, "Settings", name, cell_name(row, index or 0)))
        layout.rows = layout.lines = [row for row in layout.lines if row not in layout.own_rows]

    def say(self, severity: Severity, message: str, row: int | None = None, column: int = 0) -> None:
        cell = "" if row is None else cell_name(row, column)
        self.findings.append(Finding(severity, message, self.sheet.name, cell=cell))

    def _without_header(self) -> Layout:
        if (first := next(top_rows(self.grid), None)) is not None:
            self.layout.header, self.layout.has_remarks = self.grid.height + 1, True
            wanted = ", ".join(self.sheet.keys)
            self.say("error", f"No row names the columns. Put a header such as '{wanted}' above the data.", first)
        elif self.grid.dialect:
            advice = "If its export failed, make it again. If the case has no such rows, delete the file."
            self.say("error", f"{self.grid.name} is empty: it has no bytes of data, not even a header. {advice}")
        return self.layout

    def _check_above(self) -> None:
        """Sorting a table along with its header leaves rows of data above it."""
        cells = {name: self.grid.columns[index] for name, index in self.layout.columns.items()}
        keys = [cells[name] for name in self.sheet.keys if name in cells and self.sheet.by_name[name].required]
        numbers = [column for name, column in cells.items() if self.sheet.by_name[name].kind in NUMERIC]
        numbers += [self.grid.columns[index] for index in self.layout.periods]
        row = self.layout.header - 1
        is_named = row >= 0 and keys and not any(is_blank(key[row]) or is_total_label(key[row]) for key in keys)
        is_known = is_named and (len(keys) > 1 or len(numbers) > 1) and all(key[row] != key[row + 1] for key in keys)
        is_full = is_known and all(not is_blank(column[row]) for column in cells.values())
        is_data = is_full or (is_known and all(key[row] in key[row + 2 :] for key in keys))
        if is_data and any(holds_numbers(column[row : row + 1], -1) for column in numbers):
            message = "This row looks like data, but stands above the header. Move the header to the top."
            self.say("error", message, row, min(self.layout.columns.values()))

    def _match_columns(self, headings: list[str]) -> None:
        header, respelt = self.layout.header, []
        for name, (index, *others) in best_matches(headings, tuple(self.sheet.by_name)).items():
            self.layout.columns[name] = index
            self.units[name] = unit_of(headings[index], name)
            for other in (other for other in others if holds_data(self.grid.columns[other], header)):
                message = f"'{headings[other]}' is a second column for {name}, after {cell_name(header, index)}."
                self.say("error", f"{message} Rename one.", header, other)
            if headings[index] != name:
                respelt.append(f"'{headings[index]}' as {name}")
        if header != next(top_rows(self.grid)):
            self.layout.has_remarks = True
            self.say("note", f"The header is in row {header + 1}. What stands above it is not used.")
        if respelt:
            self.say("note", f"Columns are read by their names: {', '.join(respelt)}.")

    def _match_periods(self, headings: list[str]) -> None:
        if self.sheet.name not in WIDE_SHEETS or any(name in self.layout.columns for name in SPREAD):
            return
        header, cells, later = self.layout.header, self.grid.columns, later_columns(self.sheet)
        free = [i for i, text in enumerate(headings) if text and i not in self.layout.columns.values()]
        free = [i for i in free if not match_name(headings[i], later)]
        # Rolling forward empties the columns of past periods.
        empty = [i for i in free if re.search(r"\d", headings[i]) and not holds_data(cells[i], header)]
        if not (sure := [i for i in free if self._names_period(cells[i][header], headings[i])] or empty):
            return
        shapes = {_shape(headings[index]) for index in sure}
        # A column that looks like the others is taken too, so that validation reports its unknown period.
        for index in free:
            text = headings[index]
            is_past = index in empty and _shape(text) in shapes
            is_alike = _shape(text) in shapes or text.isdigit() or sure[0] < index < sure[-1]
            is_sum = any(map(is_total_label, text.split()))
            if index in sure or is_past or (is_alike and not is_sum and holds_numbers(cells[index], header)):
                self.layout.periods[index] = cells[index][header]
        self.say("note", f"{len(self.layout.periods)} columns are read as one period each.", header, sure[0])

    def _names_period(self, raw: Any, heading: str) -> bool:
        is_dated = isinstance(raw, date) or any(date_readings(heading)) or month_of(heading) is not None
        return is_dated or fold(heading) in self.periods

    def _find_rows(self) -> Layout:
        layout, grid, used = self.layout, self.grid, self.layout.used
        layout.merged = [
            area for area in grid.merged
            if area.top > layout.header and area.top < grid.height and any(area.left <= i <= area.right for i in used)
        ]  # fmt: skip
        grid.fill(layout.merged)
        layout.lines = self._filled_rows()
        remarks = Remarks(grid, self.sheet, layout).find() if layout.lines else {}
        for what in dict.fromkeys(remarks.values()):
            rows = [row for row, found in remarks.items() if found == what]
            more = f", like {len(rows) - 1} more below it" if len(rows) > 1 else ""
            self.say("note", f"Row {rows[0] + 1} is {what} and is not read as data{more}.", rows[0], min(used))
            if what == UNITS:
                self._take_units(rows[0])
        titles = [row for row in top_rows(grid) if row < layout.header]
        self.remarks = titles + [row for row, what in remarks.items() if what == "a footnote"]
        if remarks:
            layout.has_remarks = True
            layout.lines = [row for row in layout.lines if row not in remarks]
            layout.merged = [area for area in layout.merged if area.top not in remarks]
        self._report_merged()
        if grid.hidden_rows:
            self.say("note", f"Hidden and filtered rows are read like the rest ({grid.hidden_rows}).")
        if grid.formulas:
            self.say("note", f"Formulas are read by the values that were last stored for them ({grid.formulas}).")
        layout.rows = layout.lines
        if layout.periods:
            cells = [(row, i) for row in layout.lines for i in layout.periods if not is_blank(grid.columns[i][row])]
            layout.rows, layout.period_columns = [row for row, _ in cells], [index for _, index in cells]
        return layout

    def _take_units(self, row: int) -> None:
        """A row of units adds to what the headings say."""
        for name, index in [*self.layout.columns.items(), *(("quantity", index) for index in self.layout.periods)]:
            known, spelt = self.units.get(name, ""), heading_text(self.grid.columns[index][row]).strip("()[]")
            old, new = ({atom[:3] for atom in atoms_in(unit)} for unit in (known, spelt))
            if new > old:
                self.units[name] = spelt
            elif not new <= old:
                self.say("error", f"The unit of {name} is both {known} and {spelt}. Give it one.", row, index)

    def _filled_rows(self) -> list[int]:
        rows = empty = list(range(self.layout.header + 1, self.grid.height))
        for index in self.layout.used:
            cells = list(map(self.grid.columns[index].__getitem__, empty))
            blanks = set(filter(is_blank, set(cells)))
            empty = list(compress(empty, map(blanks.__contains__, cells)))
        skipped = set(empty)
        return [row for row in rows if row not in skipped] if skipped else rows

    def _report_merged(self) -> None:
        layout = self.layout
        quantities = {*layout.periods, *(index for name, index in layout.columns.items() if name == "quantity")}
        for area in layout.merged:
            covered = [index for index in quantities if area.left <= index <= area.right]
            value = self.grid.columns[covered[0]][area.top] if covered else ""
            if not is_blank(value) and (area.bottom > area.top or len(covered) > 1):
                self.grid.columns[covered[0]][area.top] = Unreadable(heading_text(value), _MERGED_QUANTITY)
        if layout.merged:
            first = layout.merged[0]
            self.say("note", "A merged cell counts for each cell that it covers.", first.top, first.left)
