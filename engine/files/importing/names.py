"""The names in a file that the case lacks."""

from engine.data.case import Case, Cell
from engine.data.columns import Column
from engine.data.names import fold, likely_name
from engine.files.importing.entries import grouped
from engine.files.importing.mapping import ADD, PLANT, SKIP, Mapping
from engine.files.importing.outcome import UNKNOWN_NAME, Row
from engine.files.importing.rows import FileRows

ADDABLE = ("Periods", "Products", "Locations")  # a name is all that a row of these needs
_KINDS = {"Demand": "customer", "Rates": "plant", "Reactors": "plant"}
_LISTED = 6


def settle_names(rows: FileRows, mapping: Mapping, case: Case) -> dict[str, list[str]]:
    """Gives the unknown names by sheet. Their rows are kept, taken out or refused, as the mapping says."""
    table, unknown, skipped = rows.table, dict[str, dict[str, str]](), set[int]()
    for name, cells in table.columns.items():
        column = table.sheet.by_name[name]
        if not _is_checked(column, mapping):
            continue
        defined = [str(cell) for cell in case[column.refers].column(case[column.refers].sheet.defines)]
        _restore_zeros(rows, name, set(defined))
        known = {fold(each): each for each in defined}
        lacking = {cell: found for cell in dict.fromkeys(cells) if (found := _lacking(column, cell, known))}
        if not lacking:
            continue
        names = {fold(each): each for listed_there in lacking.values() for each in listed_there}
        unknown[column.refers] = names | unknown.get(column.refers, {})
        at = [row for row, cell in enumerate(cells) if cell in lacking]
        text = f"{column.refers} lacks {listed(list(names.values()))}."
        if mapping.unknown == SKIP:
            skipped.update(at)
            rows.say("warning", f"{text} Their rows are left out ({len(at):,}).", at[0], name, UNKNOWN_NAME)
        elif mapping.unknown == ADD and column.refers in ADDABLE:
            rows.say("note", f"{text} They are added there.", at[0], name, UNKNOWN_NAME)
        else:
            likely = likely_name(lacking[cells[at[0]]][0], known.values())
            rows.say("error", text + (f' Did you mean "{likely}"?' if likely else ""), at[0], name, UNKNOWN_NAME)
    if skipped:
        rows.table = table.take(row for row in range(len(table)) if row not in skipped)
    return {sheet: list(names.values()) for sheet, names in unknown.items()}


def rows_for(sheet: str, names: list[str], mapping: Mapping) -> list[Row]:
    if sheet == "Locations":
        kind = "plant" if mapping.values.get("location") == PLANT else _KINDS.get(mapping.sheet)
        return [{"location": name, "kind": kind} for name in names]
    return [{"product": name} for name in names]


def listed(names: list[str]) -> str:
    return ", ".join(names[:_LISTED]) + (f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else "")


def _is_checked(column: Column, mapping: Mapping) -> bool:
    """A table of rates brings its own reactors and modes, and a list of reactors comes before their modes."""
    own = ("Reactors", "Modes") if mapping.sheet in ("Rates", "Reactors") else (mapping.sheet,)
    return column.refers not in ("", "Periods", *own)


def _lacking(column: Column, cell: Cell, known: dict[str, str]) -> list[str]:
    return [name for name in column.names_in(cell) if fold(name) not in known] if isinstance(cell, str) else []


def _restore_zeros(rows: FileRows, column: str, names: set[str]) -> None:
    """A spreadsheet turns the material 00300210 into 300210."""
    by_number = grouped(filter(str.isdigit, names), lambda name: name.lstrip("0"))
    cells = rows.table.columns[column]
    numbers = (cell for cell in set(cells) - names if isinstance(cell, str) and cell.isdigit())
    meant: dict[Cell, str] = {cell: found[0] for cell in numbers if len(found := by_number[cell.lstrip("0")]) == 1}
    if meant:
        row = next(row for row, cell in enumerate(cells) if cell in meant)
        rows.say("note", f"'{cells[row]}' is read as '{meant[cells[row]]}': leading zeros don't count.", row, column)
        cells[:] = [meant.get(cell, cell) for cell in cells]
