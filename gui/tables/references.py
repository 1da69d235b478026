"""Where names are used: for drop-downs, for renaming through all sheets, and for deleting what is in use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from engine.data.case import Case, Cell, Table
from engine.data.columns import Column, Kind, Sheet
from engine.data.names import fold, split_ports
from engine.data.schema import SETTINGS, SHEETS
from gui.tables.draft import Draft

# The column whose names a sheet defines, and the columns within which they are unique.
_DEFINITIONS: dict[str, tuple[str, tuple[str, ...]]] = {
    **{sheet.name: (sheet.defines, ()) for sheet in SHEETS.values() if sheet.defines},
    "Modes": ("mode", ("reactor",)),
    "Purchases": ("supplier", ("location", "product")),
}
Name = tuple[str, ...]  # folded: a name's scope, then the name


def known_names(case: Case, column: Column, row: dict[str, Cell]) -> list[str]:
    """What a cell of that row may refer to."""
    table = case[column.refers]
    names: Iterable[Cell] = table.column(table.sheet.defines)
    if column.refers == "Modes" and row.get("reactor"):
        reactor = _folded(row["reactor"])
        names = [mode for mode, owner in zip(names, table.column("reactor"), strict=True) if _folded(owner) == reactor]
    return [name for name in dict.fromkeys(names) if isinstance(name, str)]


def carry_rename(draft: Draft, sheet: str, row: int, column: str, new: Cell) -> int:
    """If that cell defines a name, give the new name to every cell that uses it. Returns how many did."""
    table = draft.case[sheet]
    if sheet not in _DEFINITIONS or _DEFINITIONS[sheet][0] != column or not isinstance(new, str):
        return 0
    names = _defined(table)
    old = names.get(row)
    if old is None or list(names.values()).count(old) > 1:
        return 0
    if fold(new) != old[-1] and (*old[:-1], fold(new)) in names.values():
        return 0  # two things would become one, and no later edit could tell them apart
    uses = [use for use in _uses(draft.case, sheet, {old}) if (use[0].sheet.name, use[1]) != (sheet, row)]
    for user, used_in, by in uses:
        value = new
        if by.kind is Kind.PORTS:
            ports = split_ports(str(user.get(used_in, by.name)))
            value = " > ".join(new if fold(port) == old[-1] else port for port in ports)
        draft.set(user.sheet.name, used_in, "value" if user.sheet.name == "Settings" else by.name, value)
    return len(uses)


@dataclass
class Dependents:
    """Rows that mean nothing without the deleted ones, and cells that merely mention them."""

    rows: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    cells: dict[tuple[str, str], set[int]] = field(default_factory=lambda: defaultdict(set))

    def remove_from(self, draft: Draft) -> None:
        for (sheet, column), rows in self.cells.items():
            for row in rows:
                draft.set(sheet, row, column, None)
        for sheet, rows in self.rows.items():
            draft.drop(sheet, rows)


def dependents(case: Case, sheet: str, rows: Iterable[int]) -> Dependents:
    """All that depends on these rows, also by way of other rows: a location's reactors, and their modes."""
    found, deleted = Dependents(), set(rows)
    found.rows[sheet] |= deleted
    waiting = [sheet]
    while waiting:
        source = waiting.pop()
        if source not in _DEFINITIONS:
            continue
        names = _defined(case[source])
        staying = {name for row, name in names.items() if row not in found.rows[source]}
        for user, row, by in _uses(case, source, set(names.values()) - staying):
            name = user.sheet.name
            if not (by.key or by.required or (by.kind is Kind.PERIOD and user.sheet.dated) or name == "Settings"):
                found.cells[name, by.name].add(row)
            elif row not in found.rows[name]:
                found.rows[name].add(row)
                if name not in waiting:
                    waiting.append(name)
    cells = {place: rows - found.rows[place[0]] for place, rows in found.cells.items()}
    found.rows[sheet] -= deleted
    return Dependents({k: rows for k, rows in found.rows.items() if rows}, {k: v for k, v in cells.items() if v})


def _folded(cell: Cell) -> str:
    return fold(cell) if isinstance(cell, str) else ""


def _defined(table: Table) -> dict[int, Name]:
    """The name that each base row defines. Dated rows and a scenario's rows follow it."""
    column, scope = _DEFINITIONS[table.sheet.name]
    return {
        row: (*(_folded(table.get(row, part)) for part in scope), fold(name))
        for row, name in enumerate(table.column(column))
        if isinstance(name, str)
        and table.get(row, "scenario") is None
        and not (table.sheet.dated and table.get(row, "period"))
    }


def _referring_columns(sheet: Sheet, source: str) -> Iterator[Column]:
    defining = _DEFINITIONS[source][0]
    for column in sheet.columns:
        if column.refers == source or (column.name == defining and (sheet.name == source or defining == "supplier")):
            yield column


def _uses(case: Case, source: str, names: set[Name]) -> Iterator[tuple[Table, int, Column]]:
    scope, bare = _DEFINITIONS[source][1], {name[-1] for name in names}
    for table in case.tables.values() if names else ():
        for column in _referring_columns(table.sheet, source):
            cells = table.columns.get(column.name, ())
            hits = {cell for cell in set(cells) if not bare.isdisjoint(_mentioned(cell, column))}
            for row, cell in enumerate(cells if hits else ()):
                if cell in hits and (
                    not scope or (*(_folded(table.get(row, part)) for part in scope), _folded(cell)) in names
                ):
                    yield table, row, column
    settings = case["Settings"]
    for row, (setting, value) in enumerate(zip(settings.column("setting"), settings.column("value"), strict=True)):
        if setting in SETTINGS and SETTINGS[setting].refers == source and _folded(value) in bare:
            yield settings, row, SETTINGS[setting]


def _mentioned(cell: Cell, column: Column) -> list[str]:
    if not isinstance(cell, str):
        return []
    return [fold(name) for name in (split_ports(cell) if column.kind is Kind.PORTS else [cell])]
