"""Where names are used: for drop-downs, for renaming through all sheets, and for deleting what is in use."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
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
# Names that several rows of a sheet share, with no row of their own.
_LABELS = {"Recipes": ("recipe", ("reactor", "mode")), "Demand": ("category", ("location", "product"))}
_NAMES = _DEFINITIONS | _LABELS
Name = tuple[str, ...]  # folded: a name's scope, then the name


def known_names(case: Case, column: Column, row: dict[str, Cell]) -> list[str]:
    """What a cell of that row may refer to."""
    table = case[column.refers]
    names: Iterable[Cell] = table.column(table.sheet.defines)
    if column.refers == "Modes" and row.get("reactor"):
        reactor = _folded(row["reactor"])
        names = [mode for mode, owner in zip(names, table.column("reactor"), strict=True) if _folded(owner) == reactor]
    return [name for name in dict.fromkeys(names) if isinstance(name, str)]


def carry_renames(draft: Draft, sheet: str) -> int:
    """Give the names that the draft has written over in that sheet to every cell that uses them. Returns how many."""
    if sheet not in _NAMES:
        return 0
    before, after, (column, scope) = draft.case[sheet], draft[sheet], _NAMES[sheet]
    renames = _renames(before, after) if before.column(column) != after.column(column) else {}
    count = 0
    for user, row, by in _uses(draft.case, sheet, set(renames)):
        name, place = user.sheet.name, "value" if user.sheet.name == "Settings" else by.name
        cell, within = user.get(row, place), tuple(_folded(user.get(row, part)) for part in scope)
        if draft[name].get(row, place) == cell:  # or else it was written itself
            parts = split_ports(str(cell)) if by.kind is Kind.PORTS else [str(cell)]
            draft.set(name, row, place, " > ".join(renames.get((*within, fold(part)), part) for part in parts))
            count += 1
    return count


def _renames(before: Table, after: Table) -> Mapping[Name, str]:
    """A name is renamed once all its rows bear one other name."""
    column, old, new = _NAMES[before.sheet.name][0], _defined(before), _defined(after)
    written = [row for row in old if row in new and before.get(row, column) != after.get(row, column)]
    moves = {(old[row], new[row]): str(after.get(row, column)) for row in written}
    existing, bearers = set(old.values()), Counter(new.values())
    if before.sheet.name in _DEFINITIONS and any(
        to != name and (to in existing or bearers[to] > 1) for name, to in moves
    ):
        return {}  # a list in another order, or two things made one, which no later edit could tell apart
    successors = Counter(name for name, _ in moves)
    return {
        name: text
        for (name, to), text in moves.items()
        if name[:-1] == to[:-1] and successors[name] == 1 and (to == name or name not in bearers)
    }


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
    column, scope = _NAMES[table.sheet.name]
    return {
        row: (*(_folded(table.get(row, part)) for part in scope), fold(name))
        for row, name in enumerate(table.column(column))
        if isinstance(name, str)
        and table.get(row, "scenario") is None
        and not (table.sheet.dated and table.get(row, "period"))
    }


def _referring_columns(sheet: Sheet, source: str) -> Iterator[Column]:
    defining, scope = _NAMES[source]
    for column in sheet.columns:
        if column.refers == source or (column.name == defining and (sheet.name == source or scope)):
            yield column


def _uses(case: Case, source: str, names: set[Name]) -> Iterator[tuple[Table, int, Column]]:
    scope, bare = _NAMES[source][1], {name[-1] for name in names}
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
