"""Columns under headings that Tankline has no word for, whose cells show that the plan may need them."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from engine.data.case import Case
from engine.data.columns import Column, Sheet
from engine.data.conversion import fits_unit
from engine.data.findings import Finding
from engine.data.names import fold
from engine.files.grid import cell_name
from engine.files.layout.finder import Finder, heading_text
from engine.files.layout.headings import any_unit, is_aside, match_name, near_miss
from engine.files.layout.own_columns import holds_numbers

# The figures that a sheet is there to give. Of each group it has at least one, unless the planner means to give none.
_MAIN_FIGURES: dict[str, list[tuple[str, ...]]] = {
    "Tanks": [("opening",), ("capacity",)], "Tank farm": [("opening",)], "Supply": [("quantity", "leaves", "resting")],
    "Changeovers": [("days", "cost")], "Recipes": [("makes",)], "Blends": [("max share", "min share")],
    "Product qualities": [("value",), ("maximum",), ("minimum",)], "Resources": [("limit per day",)],
    "Resource use": [("per day",)], "Purchases": [("price",)], "Lanes": [("cost",)],
    "Budgets": [("maximum", "minimum")], "Budget use": [("factor",)],
}  # fmt: skip
# Columns of names that change the plan when they are left out, and not only when they are wrong.
_NAMES: dict[str, tuple[str, ...]] = {
    "Tank farm": ("swings to",), "Lanes": ("product",), "Vessels": ("start",), "Routes": ("vessel",),
    "Budget use": ("reactor", "location", "product"),
}  # fmt: skip
# Figures that identify or describe a row, and that no plan needs.
_LABEL = re.compile(
    r"(?i)#|\b(no|nr|number|id|code|row|line|item|year|rank|priority|total|sum|centre|center|account|exchange|unit|"
    r"owner|phone|zone|class|group|type|version|density|height|diameter|temperature|pressure)\b"
)


def lost_columns(finder: Finder, case: Case) -> Iterator[Finding]:
    """An error for each. An empty column of the lacking name says that the planner's is something else."""
    sheet, layout = finder.sheet, finder.layout
    judged = {finding.cell for finding in finder.findings if finding.severity == "error" or finding.kind}
    if sheet.name == "Settings" and layout.rows and "value" not in layout.columns and not judged:
        yield Finding("error", "No column is headed value, so no setting would count. Give them one.", sheet.name)
    for index, heading in layout.own_columns.items():
        cell, cells = cell_name(layout.header, index), finder.grid.columns[index]
        if not heading or cell in judged or index in layout.unit_columns or is_aside(heading):
            continue
        names = [
            name
            for name in _NAMES.get(sheet.name, ())
            if name not in layout.columns and _holds_names(cells, layout.header, sheet.by_name[name], case)
        ]
        is_other = (
            _LABEL.search(heading) or near_miss(heading, layout.columns) or match_name(heading, tuple(layout.columns))
        )
        if not (names or layout.periods or is_other) and holds_numbers(cells, layout.header):
            names = _lacking_figures(sheet, set(layout.columns), any_unit(heading))
        if names:
            message = (
                f"The column '{heading}' could be {' or '.join(names)}, which the sheet lacks. Rename it. "
                f"If it is your own, put 'note' in its heading, or add an empty column {names[0]}."
            )
            yield Finding("error", message, sheet.name, cell=cell)


def _lacking_figures(sheet: Sheet, present: set[str], unit: str) -> list[str]:
    lacking = (group for group in _MAIN_FIGURES.get(sheet.name, ()) if present.isdisjoint(group))
    return [name for group in lacking for name in group[:2] if fits_unit(sheet.by_name[name], unit)]


def _holds_names(cells: list[Any], header: int, column: Column, case: Case) -> bool:
    defining = case.tables.get(column.refers)
    known = {fold(str(name)) for name in defining.column(defining.sheet.defines)} if defining else set()
    texts = set(map(heading_text, set(islice(cells, header + 1, None)))) - {""}
    return bool(texts) and all(fold(name) in known for text in texts for name in column.names_in(text))
