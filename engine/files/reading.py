"""Reads a case from a workbook or a folder of CSV files."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from engine.data.case import Case
from engine.data.cells import Convention
from engine.data.findings import CaseError, Finding, NotACase
from engine.data.names import fold
from engine.data.schema import FORMAT_VERSION, SETTINGS
from engine.data.versions import VERSION, version_row
from engine.data.written import converted_tables
from engine.files.atomic import read_whole
from engine.files.calculation.baseline import Baseline
from engine.files.calculation.following import caught_up
from engine.files.formats.books import load_content, open_book, unpacking
from engine.files.formats.xlsx import XlsxBook
from engine.files.layout.finder import Finder, heading_text
from engine.files.layout.lost_columns import lost_columns
from engine.files.limits import MAX_CELLS
from engine.files.parsing.references import respell_references
from engine.files.parsing.sheets import Sheets
from engine.files.parsing.table_units import conversion_notes
from engine.files.parsing.tables import RawTable, conventions
from engine.files.parsing.typed_units import read_typed_units
from engine.files.source import Original, Source, digest


@contextmanager
def _uncollected() -> Iterator[None]:
    """Reading makes a great many objects and keeps them, so searching them for garbage only takes time."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


@_uncollected()
def read_case(path: str | Path, may_be_blank: bool = False) -> Case:
    """The case with its faults and its import report. Raises CaseError only if the file can't be read at all.

    With `may_be_blank`, a workbook with none of the sheets is a new case, and saving adds them to it.
    """
    path = Path(path).resolve()
    content = read_whole(path, load_content)
    sheets = Sheets(path, open_book(path.name, content))
    if not (sheets.found or may_be_blank or any(finding.severity == "error" for finding in sheets.findings)):
        what = "CSV files" if path.is_dir() else "sheets"
        raise NotACase(f"{path.name} is not a case: it has no {what} named Periods, Products and Locations.")
    baseline = None
    if isinstance(sheets.book, XlsxBook) and isinstance(content, bytes):
        with unpacking(path.name):
            baseline = Baseline(content, is_saved_here=sheets.is_stamped)
        if baseline.is_behind:
            sheets.book.meanwhile = baseline.prepare
    case = _read(sheets)
    tables = case.copy().tables
    _take_version(case)
    findings = case.findings.copy()
    original = Original(path, content, tables, sheets.own, sheets.namesakes, sheets.version, findings, _read_anew)
    case.source = Source(path, original, {path: digest(content)})
    return caught_up(case, baseline)


def _read_anew(old: Original) -> Original:
    """By the newest format version. A table that gains nothing stays the same, but Settings marks the reading."""
    case = _read(sheets := Sheets(old.path, open_book(old.path.name, old.content), FORMAT_VERSION))
    same = {name: table for name, table in old.tables.items() if table.columns.keys() == case[name].columns.keys()}
    tables = case.copy().tables | same | {"Settings": case["Settings"].copy()}
    _take_version(case)
    return replace(old, tables=tables, own_sheets=sheets.own, version=FORMAT_VERSION, findings=case.findings)


def _read(sheets: Sheets) -> Case:
    raws = _find_tables(sheets)
    tables = list(raws.values())
    settled = dict(zip(raws, conventions(tables, Convention(from_1904=sheets.book.from_1904)), strict=True))
    case, known = Case(findings=sheets.findings + _dialect_notes(tables)), Convention()
    for name in sorted(raws, key=lambda name: (name != "Periods", name != "Settings")):
        convention = replace(settled[name], periods=known.periods, months=known.months, currency=known.currency)
        case.tables[name] = raws[name].parse(convention)
        if name in ("Periods", "Settings"):
            known = Convention().with_case(Case(dict(case.tables)))
    case.tables |= converted_tables(Case(dict(case.tables)))
    case.tables = {name: case.tables[name] for name in raws}
    for name, raw in raws.items():
        case.findings += [*raw.findings, *conversion_notes(case[name])]
        case.findings += read_typed_units(case[name], Case(dict(case.tables))) + respell_references(case[name], case)
        if sheets.version > 1:  # a file of version 1 was saved with those columns as the planner's own
            case.findings += lost_columns(raw.finder, case)
    return case


def _find_tables(sheets: Sheets) -> dict[str, RawTable]:
    raws: dict[str, RawTable] = {}
    periods, cells = frozenset[str](), 0
    for sheet, name in sheets.found.items():
        grid = sheets.grid(name)
        cells += grid.height * len(grid.columns)
        if cells > MAX_CELLS:
            raise CaseError(f"{sheets.path.name} fills more than {MAX_CELLS:,} cells, which is the limit for a case.")
        finder = Finder(grid, sheets.schema[sheet], periods)
        finder.find()
        if sheet == "Settings":
            finder.leave_settings([name for name, setting in SETTINGS.items() if setting.since > sheets.version])
        raws[sheet] = RawTable(finder)
        if sheet == "Periods":
            periods = frozenset(fold(heading_text(raw)) for raw in raws[sheet].raws.get("period", ()))
    return raws


def _dialect_notes(tables: list[RawTable]) -> list[Finding]:
    files: dict[str, list[str]] = {}
    for table in tables:
        if table.dialect and table.dialect.separator != "," and table.layout.width > 1:
            separator = "tabs" if table.dialect.separator == "\t" else f"'{table.dialect.separator}'"
            files.setdefault(f"with {separator} between fields", []).append(table.layout.name)
        if table.dialect and not table.dialect.encoding.startswith(("ascii", "utf-8")):
            files.setdefault(f"in the encoding {table.dialect.encoding}", []).append(table.layout.name)
    return [Finding("note", f"Read {how}: {', '.join(names)}.") for how, names in files.items()]


def _take_version(case: Case) -> None:
    """The version describes the file and not the case, so its row is left to the writer."""
    table = case.tables.get("Settings")
    if table is None or VERSION not in table.column("setting"):
        return
    row = table.column("setting").index(VERSION)
    if row == version_row(table) or table.get(row, "value") is None:  # validation reports anything else
        case.tables["Settings"] = table.take(other for other in range(len(table)) if other != row)
        case.findings = [
            replace(note, row=note.row - 1) if note.sheet == "Settings" and note.row and note.row > row else note
            for note in case.findings
        ]
