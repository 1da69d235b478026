"""How the import report says that a cell was interpreted."""

from engine.data.case import Table
from engine.data.cells import format_cell
from engine.data.findings import Finding


def reading_note(table: Table, row: int, name: str, text: str, others: int) -> Finding:
    more = f", and {others:,} more in the column {name} likewise" if others else ""
    return table.finding(
        "note", row, name, f"'{text}' is read as {format_cell(table.get(row, name)) or 'a blank'}{more}."
    )
