"""Gives a case's cells the values that their formulas have after its edits."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import timedelta
from functools import cached_property
from itertools import compress
from typing import Any
from weakref import WeakKeyDictionary

from engine.data.case import Case, Cell, Table, Unreadable
from engine.data.findings import Finding, refuse_errors
from engine.data.schema import INPUT_SHEETS
from engine.data.versions import VERSION
from engine.files.calculation.baseline import Baseline, moved_place
from engine.files.calculation.cells import Place, Result, Results, store
from engine.files.editing.edit import Edit
from engine.files.editing.matching import original_rows
from engine.files.formats.books import unpacking
from engine.files.grid import cell_name, is_blank
from engine.files.layout.places import SPREAD, Layout
from engine.files.source import Original, Source, original_of
from engine.files.target import without_plan_rows
from engine.files.upgrading import in_its_version, in_the_way
from engine.files.values import as_read
from engine.files.xlsx.cell_xml import moment_at
from engine.files.xlsx.styles import Styles
from engine.files.xlsx.workbook import Workbook

_UNKNOWN = (
    "Tankline can't be sure of this formula's value after the edits. "
    "Save the workbook, then open, calculate and save it in Excel, or type the value."
)
_RESHAPED = "This formula's new value changes the table's rows or headings. Save the case and open it again."
_SPARING_ROUNDS = 3
_known: "WeakKeyDictionary[Original, _Formulas]" = WeakKeyDictionary()


def recalculated(case: Case) -> Case:
    """The case itself, unless a formula among its cells has another value now. Its tables are left as they are."""
    formulas = _formulas_of(case := in_its_version(case))
    if formulas is None:
        return case
    with unpacking(case.source.original.path.name):
        if not formulas.fills_case:
            return case
        edits, results = formulas.calculate(case)
        tables = formulas.followed_tables(case, edits, results)
        findings = [finding for finding in case.findings if finding.kind != "reshaped"]
        findings += formulas.reshapings(edits, results)
    return (
        replace(case, tables=case.tables | tables, findings=findings) if tables or findings != case.findings else case
    )


def caught_up(case: Case, baseline: Baseline | None) -> Case:
    """A case just read, with its formulas calculated if the program that saved it left that undone."""
    formulas = _formulas_of(case, baseline)
    if formulas is None or not formulas.baseline.is_behind:
        return case
    case = recalculated(case)
    for table in (table for table in case.tables.values() if table.calculated):
        (row_id, name), *others = table.calculated or {}
        more = f", like {len(others):,} more in this sheet" if others else ""
        message = f"The formula's stored value was out of date, and it has been calculated anew{more}."
        if not isinstance(table.get(row := table.row_ids.index(row_id), name), Unreadable):
            case.findings.append(table.finding("note", row, name, message))
    return case


def held(case: Case) -> Case:
    """A new case with its cells as they stand: one whose formula would give another value counts as typed over."""
    refuse_errors(in_the_way(case))
    original = original_of(case)
    case = replace(case, source=Source(case.source.path, original and replace(original, is_continued=True)))
    rounds = 0
    while (followed := recalculated(case)).tables != case.tables:
        rounds += 1
        changed = [name for name, table in followed.tables.items() if table is not case[name]]
        tables = {name: _holding(case[name], followed[name], rounds <= _SPARING_ROUNDS) for name in changed}
        case = replace(case, tables=case.tables | tables)
    return case


def _holding(table: Table, followed: Table, is_sparing: bool) -> Table:
    """Formulas mostly run on down a column, or along a row of periods. With the first held, the rest may be right."""
    layout, before, after = table.origin, table.calculated or {}, followed.calculated or {}
    if not (is_sparing and isinstance(layout, Layout)):
        return replace(table, calculated=after)
    differing = sorted(cell for cell in before.keys() | after.keys() if before.get(cell, ...) != after.get(cell, ...))
    firsts = {(layout.rows[row] if layout.periods else 0, name): (row, name) for row, name in reversed(differing)}
    held = set(firsts.values())
    record = {cell: value for cell, value in before.items() if cell not in held}
    return replace(table, calculated=record | {cell: after[cell] for cell in held & after.keys()})


def store_new_values(case: Case, edits: Mapping[str, Edit], workbook: Workbook) -> bool:
    """Into the edited workbook. Tells whether there were any."""
    formulas = _formulas_of(case)
    assert formulas is not None
    results = formulas.results(case, edits, lambda: workbook)
    of_case = {moved_place(place, edits): place for place in formulas.cells}
    # The planner's own formulas keep what they had where nothing better is known. Excel calculates them on opening.
    new = {place: result for place, result in results.items() if result is not None or place in of_case}
    typed = {place for place in of_case if place and place[2] in edits[place[0]].cells.get(place[1], ())}
    new |= {place: None for place, old in of_case.items() if place and old in formulas.refused and place not in typed}
    store(workbook, new)
    return bool(new)


def new_values(case: Case) -> dict[Place, Any]:
    """Of all the workbook's formulas whose values have changed, by the places that they had when it was read."""
    formulas = _formulas_of(case)
    if formulas is None or not formulas.baseline.formulas:
        return {}
    edits, results = formulas.calculate(case)
    moved = {place: moved_place(place, edits) for place in formulas.baseline.formulas}
    return {old: formulas.raw(old, results[new]) for old, new in moved.items() if new and results.get(new) is not None}


def _formulas_of(case: Case, baseline: Baseline | None = None) -> "_Formulas | None":
    original = original_of(case)
    if original is None or original.workbook is None:
        return None
    if original not in _known:
        _known[original] = _Formulas(original, baseline)
    return _known[original]


def _differs_in_inputs(table: Table, old: Table) -> bool:
    """Of an edited table. Two of them also take rows from a solve or a save."""
    if table.sheet.name in ("Settings", "Routes"):
        return list(without_plan_rows(table).rows()) != list(without_plan_rows(old).rows())
    return table.sheet.name in INPUT_SHEETS


class _Formulas:
    """The formulas of a case's workbook, and which cells of its tables they fill."""

    def __init__(self, original: Original, baseline: Baseline | None) -> None:
        assert original.workbook is not None
        self._tables, self._layouts = original.tables, original.layouts
        settings = original.tables["Settings"].column("setting") if "Settings" in original.tables else []
        self.baseline = baseline or Baseline(original.workbook, is_saved_here=VERSION in settings)
        self._styles = Styles(self.baseline.workbook.package)

    @cached_property
    def fills_case(self) -> bool:
        return bool(self.cells or self._around)

    @cached_property
    def cells(self) -> dict[Place, list[tuple[str, int, str]]]:
        """For each formula within a table, the sheet, row id and column of the cells that it fills."""
        formulas = self.baseline.formulas
        cells: dict[Place, list[tuple[str, int, str]]] = {}
        columns: dict[tuple[str, int], set[int]] = {}
        for sheet, row, column in formulas:
            columns.setdefault((sheet, column), set()).add(row)
        for sheet, layout in self._layouts.items():
            merged = {
                (layout.name, row, area.left): (layout.name, *area[:2])
                for area in layout.merged
                for row in range(area.top, area.bottom + 1)
            }
            for name, row, column in merged:
                columns.get((name, column), set()).add(row)
            for place, row_id, name in _places(layout, columns):
                if (place := merged.get(place, place)) in formulas:
                    cells.setdefault(place, []).append((sheet, row_id, name))
        return cells

    @cached_property
    def refused(self) -> set[Place]:
        """Those that had no stored value. They wait for Excel, as nothing shows whether the library gets them right."""
        cells = {place: self._tables[sheet].get(row, name) for place, ((sheet, row, name), *_) in self.cells.items()}
        return {place for place, cell in cells.items() if isinstance(cell, Unreadable) and cell.text.startswith("=")}

    @cached_property
    def _around(self) -> dict[Place, str]:
        """The formulas that could give a table another row, heading or unit, each with the table's name."""
        around = {}
        for sheet, layout in self._layouts.items():
            used = set(layout.used)
            for place, formula in self.baseline.formulas.items():
                name, row, column = place
                if name == layout.name and row >= layout.header and place not in self.cells:
                    may_add = column in used and (row == layout.header or formula.is_blank)
                    if may_add or column in layout.unit_cells:
                        around[place] = sheet
        return around

    def calculate(self, case: Case) -> tuple[dict[str, Edit], Results]:
        """The edits by the workbook's names for its sheets, and the results that they change."""
        from engine.files.xlsx.patch import Patch

        original = original_of(case)
        assert original is not None and original.workbook is not None
        edits, patch = original.edits(case), Patch(original.workbook)
        patch.fit(edits)

        def edited() -> Workbook:
            patch.edit(edits, original.is_continued)
            return patch.workbook

        return edits, self.results(case, edits, edited)

    def results(self, case: Case, edits: Mapping[str, Edit], edited: Callable[[], Workbook]) -> Results:
        sheets = [edit.sheet for edit in edits.values() if edit]
        has_new_inputs = any(_differs_in_inputs(case[sheet], self._tables[sheet]) for sheet in sheets)
        return self.baseline.results(edits, edited, has_new_inputs)

    def followed_tables(self, case: Case, edits: Mapping[str, Edit], results: Results) -> dict[str, Table]:
        """Copies of the tables that change."""
        rows: dict[str, dict[int, int]] = {}
        tables: dict[str, Table] = {}
        records = {sheet: dict(case[sheet].calculated or {}) for sheet in self._layouts}
        for place, cells in self.cells.items():
            new = moved_place(place, edits)
            for sheet, row_id, name in cells if place not in self.refused else ():
                table, old, record = case[sheet], self._tables[sheet], records[sheet]
                if new not in results and (row_id, name) not in record:
                    continue
                if sheet not in rows:
                    rows[sheet] = {old_row: row for row, old_row in enumerate(original_rows(table, old))}
                row = rows[sheet].get(row_id)
                if row is None or new is None or _is_typed(edits[place[0]], row, name, new):
                    continue
                if new in results:
                    cell = record[row_id, name] = self._cell(place, table, row, name, results[new])
                else:
                    cell = old.get(row_id, name)
                    del record[row_id, name]
                if cell != table.get(row, name):
                    if sheet not in tables:
                        tables[sheet] = replace(table.copy(), calculated=record)
                    tables[sheet].set(row, name, cell)
        return tables

    def reshapings(self, edits: Mapping[str, Edit], results: Results) -> Iterator[Finding]:
        told = set()
        for place, sheet in self._around.items():
            new = moved_place(place, edits)
            if new in results and sheet not in told:
                told.add(sheet)
                yield Finding("error", _RESHAPED, sheet, cell=cell_name(*place[1:]), kind="reshaped")

    def raw(self, place: Place, result: Result) -> Any:
        """As the reader gets it, which knows dates and durations by their formats."""
        if isinstance(result, bool):
            return str(result).upper()
        code = self._styles.date_code(self.baseline.formulas[place].style) if isinstance(result, float) else None
        if code is None or not isinstance(result, float):
            return result
        return timedelta(days=result) if "[h" in code else moment_at(result, self.baseline.workbook.from_1904)

    def _cell(self, place: Place, table: Table, row: int, name: str, result: Result) -> Cell:
        if result is None:
            return Unreadable(f"={self.baseline.formulas[place].text}", _UNKNOWN)
        if name == "quantity" and self._layouts[table.sheet.name].periods and is_blank(result):
            return 0.0  # the order needs its row for as long as the formula may fill it again
        return as_read(table, row, name, self.raw(place, result))


def _places(layout: Layout, columns: Mapping[tuple[str, int], set[int]]) -> Iterator[tuple[Place, int, str]]:
    """Where the table's cells stand, as far as they may lie in these rows of these columns of sheets."""
    for name, index in layout.columns.items():
        if rows := columns.get((layout.name, index)):
            found = compress(enumerate(layout.rows), map(rows.__contains__, layout.rows))
            yield from (((layout.name, row, index), row_id, name) for row_id, row in found)
    for row_id, index in enumerate(layout.period_columns):
        if (layout.name, index) in columns:
            yield (layout.name, layout.header, index), row_id, "period"
            yield (layout.name, layout.rows[row_id], index), row_id, "quantity"


def _is_typed(edit: Edit, row: int, name: str, formula: Place) -> bool:
    """Whether the table's cell no longer comes from that formula."""
    places = edit.places
    column = places.period_columns[row] if places.period_columns and name in SPREAD else places.columns[name]
    if places.period_columns and name == "period":
        return column != formula[2]
    return places.rows[row] < 0 or column in edit.cells.get(places.rows[row], ())
