"""The names that sheets give, and the cells that use them."""

from collections.abc import Iterator
from typing import NamedTuple

from engine.data.case import Case, Cell, Table
from engine.data.columns import Column
from engine.data.names import fold, folded
from engine.data.schema import RECORD_SHEETS, SETTINGS, SHEETS

Name = tuple[str, ...]  # folded: a name's scope, with "" for a blank, then the name
Use = tuple[Table, int, Column, set[Name]]  # a cell, and the names that it means


class Naming(NamedTuple):
    sheet: str
    column: str
    scope: tuple[str, ...] = ()  # the columns within which a name is unique
    is_shared: bool = False  # by several rows
    is_label: bool = False  # it needs no row here, so deleting its rows takes nothing else along


_PARTICULAR = (
    Naming("Modes", "mode", ("reactor",)),
    Naming("Purchases", "supplier", ("location", "product")),
    Naming("Budgets", "budget", is_shared=True),
)
_LABELS = (
    ("Recipes", "recipe", ("reactor", "mode")),
    ("Demand", "category", ("location", "product")),
    ("Demand", "reference", ("location", "product")),
    ("Lanes", "means", ("from", "to")),
    ("Qualities", "quality", ()),
    ("Product qualities", "quality", ()),
    ("Products", "family", ()),
    ("Locations", "region", ()),
)
NAMINGS = (
    *({s.name: Naming(s.name, s.defines) for s in SHEETS.values() if s.defines} | {n.sheet: n for n in _PARTICULAR})
    .values(),
    *(Naming(sheet, column, scope, is_shared=True, is_label=True) for sheet, column, scope in _LABELS),
)  # fmt: skip
_NARROWED = ("Budget use", "Scenarios")  # here a blank cell stands for every name


def defined(table: Table, naming: Naming) -> dict[int, Name]:
    """The name that each base row defines. Dated rows and a scenario's rows follow it."""
    return {
        row: (*_scope_of(table, row, naming), fold(name))
        for row, name in enumerate(table.column(naming.column))
        if isinstance(name, str)
        and table.get(row, "scenario") is None
        and not (table.sheet.dated and table.get(row, "period"))
    }


def uses(case: Case, naming: Naming, names: set[Name]) -> Iterator[Use]:
    if not names:
        return
    bare, everything = {name[-1] for name in names}, set(defined(case[naming.sheet], naming).values())
    for table in (table for name, table in case.tables.items() if name not in RECORD_SHEETS):
        for column in filter(lambda column: _refers(table.sheet.name, column, naming), table.sheet.columns):
            cells = table.columns.get(column.name, ())
            hits = {cell: found for cell in set(cells) if (found := bare & _mentioned(cell, column))}
            for row, cell in enumerate(cells if hits else ()):
                if cell in hits:
                    meant = {(*_scope_of(table, row, naming), name) for name in hits[cell]}
                    if table.sheet.name in _NARROWED:
                        meant = {name for name in everything if any(_covers(wide, name) for wide in meant)}
                    if meant and meant <= names:
                        yield table, row, column, meant
    settings = case["Settings"]
    for row, (setting, value) in enumerate(zip(settings.column("setting"), settings.column("value"), strict=True)):
        if setting in SETTINGS and _refers("Settings", SETTINGS[setting], naming) and folded(value) in bare:
            yield settings, row, SETTINGS[setting], {(fold(value),)}
    if (naming.sheet, naming.column) == ("Products", "product"):
        yield from _components_run(case, bare)


def _refers(sheet: str, column: Column, naming: Naming) -> bool:
    if column.refers:
        return column.refers == naming.sheet and not naming.is_label
    is_namesake = column.name == naming.column and (sheet, column.name) != ("Supply", "reference")
    return is_namesake and (sheet == naming.sheet or bool(naming.scope) or naming.is_label)


def _scope_of(table: Table, row: int, naming: Naming) -> Name:
    cells = (table.get(row, part) for part in naming.scope)
    return tuple(fold(cell) if isinstance(cell, str) else "" for cell in cells)


def _covers(wide: Name, name: Name) -> bool:
    return all(part in ("", other) for part, other in zip(wide, name, strict=True))


def _mentioned(cell: Cell, column: Column) -> set[str]:
    return set(map(fold, column.names_in(cell))) if isinstance(cell, str) else set()


def _components_run(case: Case, products: set[str]) -> Iterator[Use]:
    """In a run, a blend's component stands as a recipe."""

    def mixes(table: Table, column: str) -> list[tuple[Cell, ...]]:
        return list(zip(*(map(folded, table.column(name)) for name in ("reactor", "mode", column)), strict=True))

    blended = {mix for mix in mixes(case["Blends"], "component") if mix[-1] in products}
    for table in (case["Plan runs"], case["Fixed runs"]) if blended else ():
        for row, mix in enumerate(mixes(table, "recipe")):
            if mix in blended:
                yield table, row, table.sheet.by_name["recipe"], {(str(mix[-1]),)}
