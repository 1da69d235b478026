"""Finds the case's cells whose formulas depend on an edit. Their stored values are out of date until Excel has run."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator
from html import unescape
from typing import NamedTuple

from engine.files.editing.edit import Edit
from engine.files.formats.grid import Area, cell_name
from engine.files.xlsx.formulas import SharedFormulas, areas_in
from engine.files.xlsx.sheet_xml import FORMULA, SheetXml, column_index
from engine.files.xlsx.workbook import Workbook

_PASSES = 10  # a chain of formulas that runs against the order of the sheets takes one for each link


class _Formula(NamedTuple):
    sheet: str
    row: int
    column: int
    text: str


class _Changed:
    def __init__(self) -> None:
        self._rows: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))

    def add(self, sheet: str, row: int, column: int) -> None:
        insort(self._rows[sheet.casefold()][column], row)

    def touches(self, sheet: str, area: Area) -> bool:
        columns = self._rows[sheet.casefold()].items()
        return any(
            bisect_left(rows, area.top) < bisect_left(rows, area.bottom + 1)
            for column, rows in columns
            if area.left <= column <= area.right
        )


def stale_values(workbook: Workbook, edits: list[Edit]) -> list[str]:
    """A sentence about them, if there are any. The workbook has been edited already."""
    if not any(edit.cells for edit in edits):
        return []
    by_sheet = {edit.layout.name: list(_formulas(workbook, edit.layout.name)) for edit in edits}
    of_case = [formula for edit in edits for formula in _in_table(by_sheet[edit.layout.name], edit)]
    if not of_case:
        return []
    for sheet in set(workbook.worksheets()) - workbook.reports() - by_sheet.keys():
        by_sheet[sheet] = list(_formulas(workbook, sheet))
    dependents = _dependents(workbook, [formula for sheet in by_sheet.values() for formula in sheet], edits)
    if not (stale := [formula for formula in of_case if formula in dependents]):
        return []
    place = f"{stale[0].sheet}!{cell_name(stale[0].row, stale[0].column)}"
    more = f", as do {len(stale) - 1:,} more" if len(stale) > 2 else ", as does one more" * (len(stale) - 1)
    return [
        f"The formula in {place} depends on your edits{more}. "
        "Plans use the old values until the workbook has been opened and saved in Excel."
    ]


def _formulas(workbook: Workbook, sheet: str) -> Iterator[_Formula]:
    shared = SharedFormulas()
    for chunk in SheetXml(workbook.package, workbook.part(sheet)).chunks():
        for _, letters, number, attributes, text in FORMULA.findall(chunk) if "<f" in chunk else ():
            row, column = int(number) - 1, column_index(letters)
            yield _Formula(sheet, row, column, shared.text(attributes, unescape(text), row, column))


def _in_table(formulas: list[_Formula], edit: Edit) -> list[_Formula]:
    if not formulas:
        return []
    rows, columns = set(edit.places.rows), {*edit.places.columns.values(), *edit.places.period_columns}
    return [formula for formula in formulas if formula.row in rows and formula.column in columns]


def _dependents(workbook: Workbook, formulas: list[_Formula], edits: list[Edit]) -> set[_Formula]:
    changed = _Changed()
    for edit in edits:
        for row, cells in edit.cells.items():
            for column in cells:
                changed.add(edit.layout.name, row, column)
    names = {(name.get("name") or "").casefold(): name.text or "" for name in workbook.defined_names()}
    inputs = {formula: list(areas_in(formula.text, formula.sheet, names)) for formula in formulas}
    found: set[_Formula] = set()
    for _ in range(_PASSES):
        known = len(found)
        for formula, areas in inputs.items():
            if formula not in found and any(changed.touches(*area) for area in areas):
                found.add(formula)
                changed.add(formula.sheet, formula.row, formula.column)
        if len(found) == known:
            break
    return found
