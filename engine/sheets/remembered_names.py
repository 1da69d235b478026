"""The names of the case that remembered imports hold, such as one location for all rows of a file."""

from collections.abc import Mapping

from engine.data.case import Case
from engine.data.cells import format_cell
from engine.data.names import fold
from engine.data.schema import SHEETS

MAPPINGS = "Import mappings"
_COLUMN_OF = {"replace from": "period", "replace to": "period", "replace category": "category"}


def renamed_in_mappings(case: Case, sheet: str, column: str, renames: Mapping[str, str]) -> dict[int, str]:
    """The new value for each row of Import mappings that holds one of these names, which that column gives.

    `renames` has the new spelling by the folded old one.
    """
    rows = [{name: format_cell(cell) for name, cell in row.items()} for row in case[MAPPINGS].rows()]
    targets = {row.get("import"): row.get("value") for row in rows if row.get("choice") == "into"}
    values: dict[int, str] = {}
    for index, row in enumerate(rows):
        choice, old = row.get("choice", ""), row.get("value", "")
        name = (
            row.get("column", "").replace("input", "product")
            if choice in ("value", "default")
            else _COLUMN_OF.get(choice, "")
        )
        target = targets.get(row.get("import")) or ""
        filled = ("Recipes", "Reactors") if target == "Rates" else (target,)
        for user in (SHEETS[each] for each in filled if each in SHEETS and name in SHEETS[each].by_name):
            by = user.by_name[name]
            refers = by.refers == sheet and SHEETS[sheet].defines == column
            if refers or (user.name, name) == (sheet, column):
                new = by.cell_of(renames.get(fold(part), part) for part in by.names_in(old))
                values |= {index: new} if new != old else {}
    return values
