"""Which names each format version has. In an older case, the later ones are the planner's own."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from engine.data.case import Case, Table
from engine.data.columns import Sheet
from engine.data.findings import Finding
from engine.data.schema import FORMAT_VERSION, SETTINGS, SHEETS

VERSION = "format version"
# Kinds of finding: a later name that the planner has used, and the error if that keeps the version from being raised.
LATER_NAME, IN_THE_WAY = "later name", "in the way"


@cache
def sheets_of(version: int) -> dict[str, Sheet]:
    def as_it_was(sheet: Sheet) -> Sheet:
        columns = tuple(column for column in sheet.columns if column.since <= version)
        return sheet if len(columns) == len(sheet.columns) else replace(sheet, columns=columns)

    return {name: as_it_was(sheet) for name, sheet in SHEETS.items() if sheet.since <= version}


def later_columns(sheet: Sheet) -> tuple[str, ...]:
    """Those that have been added since this version of the sheet."""
    return tuple(name for name in SHEETS.get(sheet.name, sheet).by_name if name not in sheet.by_name)


def version_row(settings: Table) -> int | None:
    """The row that names a version."""
    rows = enumerate(zip(settings.column("setting"), settings.column("value"), strict=True))
    named = ((row, value) for row, (name, value) in rows if name == VERSION and isinstance(value, float))
    return next((row for row, value in named if value.is_integer() and value >= 1), None)


def stated_version(case: Case) -> int | None:
    settings = case.tables.get("Settings")
    row = version_row(settings) if settings else None
    return None if settings is None or row is None else int(settings.column("value")[row])


def later_names(case: Case, version: int) -> list[tuple[str, str]]:
    """What the case fills and that version lacks: each sheet with its column or setting, or else with ""."""
    names = []
    for name, table in case.tables.items():
        if table.sheet.since > version:
            names += [(name, "")] * bool(len(table))
        elif name == "Settings":
            later = [setting for setting, column in SETTINGS.items() if column.since > version]
            names += [(name, setting) for setting in later if setting in table.column("setting")]
        else:
            later = [column.name for column in table.sheet.columns if column.since > version]
            names += [(name, column) for column in later if table.is_filled(column)]
    return names


def later_name_note(what: str, spelling: str, sheet: str, name: str = "", cell: str = "") -> Finding:
    message = (
        f"The {what} '{spelling}' is kept but not used, as this case is of an earlier format version than that name. "
        f"To use it, choose Take up new names in the window, or set {VERSION} to {FORMAT_VERSION} in Settings."
    )
    return Finding("note", message, sheet, column=name, cell=cell, kind=LATER_NAME)


def names_to_take_up(findings: Iterable[Finding]) -> list[str]:
    notes = [finding for finding in findings if finding.kind == LATER_NAME]
    return [
        f"'{note.column}' at {note.sheet}!{note.cell}" if note.cell else f"the sheet {note.sheet}" for note in notes
    ]
