"""Deleting rows, after saying what depends on them."""

from PySide6.QtWidgets import QWidget

from engine.front.sheets import Dependents, Draft, SheetRows, dependents
from gui.common.text import counted
from gui.common.widgets import ask

WITH_DEPENDENTS, ALONE = "Delete these too", "Keep them"


def delete_rows(parent: QWidget, draft: Draft, sheet_rows: SheetRows, rows: list[int]) -> None:
    sheet, rows = sheet_rows.sheet, sheet_rows.deletable(rows)
    found = dependents(draft.case, sheet, rows)
    if found.rows or found.cells:
        table = sheet_rows.table
        name = table.get(rows[0], table.sheet.defines) if len(rows) == 1 and table.sheet.defines else None
        text = f"“{name}” is in use." if name else "What you are deleting is in use."
        answer = ask(parent, text, _listing(found), WITH_DEPENDENTS, ALONE)
        if not answer:
            return
        if answer == WITH_DEPENDENTS:
            found.remove_from(draft)
    draft.drop(sheet, rows)


def _listing(found: Dependents) -> str:
    lines = [f"{sheet}: {counted(len(rows), 'row')}" for sheet, rows in found.rows.items()]
    lines += [f"{sheet}: {counted(len(rows), 'cell')} under {name}" for (sheet, name), rows in found.cells.items()]
    listed = "".join(f"  •  {line}\n" for line in lines)
    return f"These depend on it:\n\n{listed}\nIf you keep them, they show as faults until you mend them."
