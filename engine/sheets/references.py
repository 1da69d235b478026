"""What follows from names: drop-downs, renaming through all sheets, and deleting what is in use."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from engine.data.case import Case, Cell, Table
from engine.data.columns import Column, Kind
from engine.data.names import fold, folded
from engine.sheets.draft import Draft
from engine.sheets.naming import NAMINGS, Name, Naming, defined, uses
from engine.sheets.remembered_names import MAPPINGS, renamed_in_mappings

# Columns that take any text, and the sheets whose spellings their drop-downs offer.
_SUGGESTED = {
    "quality": ("Qualities", "Product qualities"), "means": ("Lanes",), "family": ("Products",),
    "region": ("Locations",), "supplier": ("Purchases",), "law": (),
}  # fmt: skip
_LAWS = ["linear", "viscosity", "log"]


def known_names(case: Case, column: Column, row: dict[str, Cell]) -> list[str]:
    """What a cell of that row may refer to."""
    table = case[column.refers]
    names: Iterable[Cell] = table.column(table.sheet.defines)
    if column.refers == "Modes" and row.get("reactor"):
        reactor = folded(row["reactor"])
        names = [mode for mode, owner in zip(names, table.column("reactor"), strict=True) if folded(owner) == reactor]
    return [name for name in dict.fromkeys(names) if isinstance(name, str)]


def suggestions(case: Case, column: Column) -> list[str]:
    sheets = _SUGGESTED.get(column.name, ())
    used = dict.fromkeys(cell for name in sheets for cell in case[name].column(column.name))
    return _LAWS if column.name == "law" else [name for name in used if isinstance(name, str)]


def carry_renames(draft: Draft, sheet: str) -> int:
    """Give the names that the draft has written over in that sheet to every cell that uses them. Returns how many."""
    count, before, after = 0, draft.case[sheet], draft[sheet]
    for naming in NAMINGS:
        if naming.sheet != sheet or before.column(naming.column) == after.column(naming.column):
            continue
        renames = _renames(before, after, naming)
        for user, row, by, meant in uses(draft.case, naming, set(renames)):
            name, place = user.sheet.name, "value" if user.sheet.name == "Settings" else by.name
            cell, new = user.get(row, place), {old[-1]: renames[old] for old in sorted(meant)}
            if draft[name].get(row, place) == cell:  # or else it was written itself
                draft.set(name, row, place, by.cell_of(new.get(fold(part), part) for part in by.names_in(str(cell))))
                count += 1
        spellings = {old[-1]: new for old, new in renames.items()}
        for row, value in renamed_in_mappings(draft.case, sheet, naming.column, spellings).items():
            draft.set(MAPPINGS, row, "value", value)
            count += 1
    return count


def _renames(before: Table, after: Table, naming: Naming) -> Mapping[Name, str]:
    """A name is renamed once all its rows bear one other name."""
    column, old, new = naming.column, defined(before, naming), defined(after, naming)
    written = [row for row in old if row in new and before.get(row, column) != after.get(row, column)]
    moves = {(old[row], new[row]): str(after.get(row, column)) for row in written}
    existing, bearers = set(old.values()), Counter(new.values())
    if not naming.is_shared and any(to != name and (to in existing or bearers[to] > 1) for name, to in moves):
        return {}  # a list in another order, or two things made one, which no later edit could tell apart
    successors = Counter(name for name, _ in moves)
    return {
        name: text
        for (name, to), text in moves.items()
        if name[:-1] == to[:-1] and successors[name] == 1 and (to == name or name not in bearers)
    }


@dataclass
class Dependents:
    """Rows that mean nothing without the deleted ones, and cells that merely mention them, with what is left there."""

    rows: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    cells: dict[tuple[str, str], dict[int, Cell]] = field(default_factory=lambda: defaultdict(dict))

    def remove_from(self, draft: Draft) -> None:
        for (sheet, column), cells in self.cells.items():
            for row, left in cells.items():
                draft.set(sheet, row, column, left)
        for sheet, rows in self.rows.items():
            draft.drop(sheet, rows)


def dependents(case: Case, sheet: str, rows: Iterable[int]) -> Dependents:
    """All that depends on these rows, also by way of other rows: a location's reactors, and their modes."""
    found, deleted = Dependents(), set(rows)
    found.rows[sheet] |= deleted
    waiting, namings = [sheet], {naming.sheet: naming for naming in NAMINGS if not naming.is_label}
    while waiting:
        source = waiting.pop()
        if source not in namings:
            continue
        names = defined(case[source], namings[source])
        staying = {name for row, name in names.items() if row not in found.rows[source]}
        for user, row, by, meant in uses(case, namings[source], set(names.values()) - staying):
            name = user.sheet.name
            if not _is_essential(user, by):
                left = (part for part in by.names_in(str(user.get(row, by.name))) if by.kind is Kind.NAMES)
                found.cells[name, by.name][row] = (
                    by.cell_of(part for part in left if (fold(part),) not in meant) or None
                )
            elif row not in found.rows[name]:
                found.rows[name].add(row)
                if name not in waiting:
                    waiting.append(name)
    cells = {
        place: {row: left for row, left in lefts.items() if row not in found.rows[place[0]]}
        for place, lefts in found.cells.items()
    }
    found.rows[sheet] -= deleted
    return Dependents({k: rows for k, rows in found.rows.items() if rows}, {k: v for k, v in cells.items() if v})


def _is_essential(user: Table, by: Column) -> bool:
    """Whether the row would mean something else, or nothing, with that cell blank."""
    is_span = by.kind is Kind.PERIOD and user.sheet.dated
    return (
        by.key
        or by.required
        or is_span
        or by.kind is Kind.PORTS
        or by.name == "blends"
        or user.sheet.name == "Settings"
    )
