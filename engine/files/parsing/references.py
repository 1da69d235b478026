"""Gives each reference the spelling of the name that it means."""

import re

from engine.data.case import Case, Table
from engine.data.columns import SEPARATORS, Column
from engine.data.findings import Finding
from engine.data.names import fold

_OTHER_SEPARATORS = re.compile("[,;/+&]| [-–] | and ")  # in a list of names, where all between them are known


def respell_references(table: Table, case: Case) -> list[Finding]:
    notes = []
    for name, cells in table.columns.items():
        column = table.sheet.by_name[name]
        if column.refers in case.tables and (spellings := _respellings(column, set(cells), case[column.refers])):
            rows = [row for row, cell in enumerate(cells) if cell in spellings]
            first = str(cells[rows[0]])
            more = f", and {len(rows) - 1:,} more in the column {name} likewise" if len(rows) > 1 else ""
            notes.append(table.finding("note", rows[0], name, f"'{first}' is read as '{spellings[first]}'{more}."))
            for row in rows:
                cells[row] = spellings[str(cells[row])]
    return notes


def _respellings(column: Column, cells: set[object], defining: Table) -> dict[str, str]:
    defined = {name: None for name in defining.column(defining.sheet.defines) if isinstance(name, str)}
    known: dict[str, str | None] = {}
    for name in defined:
        known[fold(name)] = None if fold(name) in known else name  # two reactors may each spell a mode their way

    def spelling(name: str) -> str:
        parts = [known.get(fold(part)) for part in _OTHER_SEPARATORS.split(name)] if column.kind in SEPARATORS else []
        is_list = bool(parts) and all(parts)
        return known.get(fold(name)) or (column.cell_of(filter(None, parts)) if is_list else name)

    texts = [cell for cell in cells if isinstance(cell, str) and cell not in defined]
    spelt = {text: column.cell_of(map(spelling, column.names_in(text))) for text in texts}
    return {text: name for text, name in spelt.items() if name != text}
