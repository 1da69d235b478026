"""Reads a case from a workbook or a folder of CSV files."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from engine.data.case import Case
from engine.data.cells import Convention
from engine.data.columns import Sheet
from engine.data.findings import CaseError, Finding, NotACase
from engine.data.names import fold
from engine.data.schema import FORMAT_VERSION, SETTINGS, SHEETS
from engine.data.versions import VERSION, later_name_note, sheets_of, stated_version, version_row
from engine.data.written import converted_tables
from engine.files.atomic import read_whole
from engine.files.calculation.baseline import Baseline
from engine.files.calculation.following import caught_up
from engine.files.formats.books import load_content, open_book, unpacking
from engine.files.formats.delimited import Folder, sheet_title
from engine.files.formats.xlsx import XlsxBook
from engine.files.grid import Book, Grid
from engine.files.layout.finder import Finder, find_header, heading_text
from engine.files.layout.headings import best_matches, match_name, mentioned, near_miss
from engine.files.layout.lost_columns import lost_columns
from engine.files.layout.other_words import other_title_for
from engine.files.layout.own_columns import RENAME
from engine.files.layout.places import SPREAD
from engine.files.limits import MAX_CELLS
from engine.files.names import OURS
from engine.files.parsing.references import respell_references
from engine.files.parsing.table_units import conversion_notes
from engine.files.parsing.tables import RawTable, conventions
from engine.files.source import Original, Source, digest

_UNREAD = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers", ".tab", ".dat", ".prn", ".json", ".xml", "")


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
    reader = _Reader(path, open_book(path.name, content))
    baseline = None
    if isinstance(reader.book, XlsxBook) and isinstance(content, bytes):
        with unpacking(path.name):
            baseline = Baseline(content, is_saved_here=reader.is_stamped)
        if baseline.is_behind:
            reader.book.meanwhile = baseline.prepare
    case = reader.read(may_be_blank)
    tables = case.copy().tables
    _take_version(case)
    original = Original(
        path, content, tables, reader.own_sheets, reader.namesakes, reader.version, case.findings.copy(), _read_anew
    )
    case.source = Source(path, original, {path: digest(content)})
    return caught_up(case, baseline)


def _read_anew(old: Original) -> Original:
    """By the newest format version. A table that gains nothing stays the same, but Settings marks the reading."""
    reader = _Reader(old.path, open_book(old.path.name, old.content), FORMAT_VERSION)
    case = reader.read(may_be_blank=True)
    same = {name: table for name, table in old.tables.items() if table.columns.keys() == case[name].columns.keys()}
    tables = case.copy().tables | same | {"Settings": case["Settings"].copy()}
    _take_version(case)
    return replace(old, tables=tables, own_sheets=reader.own_sheets, version=FORMAT_VERSION, findings=case.findings)


class _Reader:
    def __init__(self, path: Path, book: Book, version: int | None = None) -> None:
        self.path, self.book = path, book
        self.findings: list[Finding] = []
        self.cells = 0
        self.names = [name for name in book.names if name not in book.reports]
        self.namesakes = self._find_namesakes()
        stated = version or self._find_version()
        self.version, self.is_stamped = stated or FORMAT_VERSION, stated is not None
        self.sheets = sheets_of(self.version)
        self.found = self._match_sheets()
        self.own_sheets = [name for name in self.names if name not in self.found.values()]

    def read(self, may_be_blank: bool) -> Case:
        self._list_own_sheets()
        if not self.found and not may_be_blank and not any(finding.severity == "error" for finding in self.findings):
            what = "CSV files" if self.path.is_dir() else "sheets"
            raise NotACase(f"{self.path.name} is not a case: it has no {what} named Periods, Products and Locations.")
        raws = self._find_tables()
        self.findings += _dialect_notes(list(raws.values()))
        case = Case()
        settled = dict(
            zip(raws, conventions(list(raws.values()), Convention(from_1904=self.book.from_1904)), strict=True)
        )
        calendar = Convention()
        for name in sorted(raws, key=lambda name: (name != "Periods", name != "Settings")):
            case.tables[name] = raws[name].parse(
                replace(settled[name], periods=calendar.periods, months=calendar.months, currency=calendar.currency)
            )
            if name in ("Periods", "Settings"):
                calendar = Convention().with_case(Case(dict(case.tables)))
        case.tables |= converted_tables(Case(dict(case.tables)))
        case.tables = {name: case.tables[name] for name in raws}
        for name, raw in raws.items():
            self.findings += [*raw.findings, *conversion_notes(case[name]), *respell_references(case[name], case)]
            if self.version > 1:  # a file of version 1 was saved with those columns as the planner's own
                self.findings += lost_columns(raw.finder, case)
        case.findings = self.findings
        return case

    def _title(self, name: str) -> str:
        return sheet_title(name) if isinstance(self.book, Folder) else name

    def _named(self, sheets: Iterable[str]) -> dict[str, list[str]]:
        """For each of these sheets, the file's names that spell it."""
        names = [name for name in self.names if name not in self.namesakes]
        matches = best_matches(list(map(self._title, names)), tuple(sheets))
        return {sheet: [names[index] for index in indexes] for sheet, indexes in matches.items()}

    def _find_namesakes(self) -> dict[str, str]:
        """The planner's own sheets that have one of Tankline's names, each with that name.

        In a workbook that is no case yet, their headings tell. Once it is saved, ours stands beside each and is marked.
        """
        if isinstance(self.book, Folder):
            return {}
        spelt = {name: sheet for name in self.names if (sheet := match_name(name, tuple(SHEETS)))}
        is_case = "Periods" in spelt.values()
        return {
            name: sheet
            for name, sheet in spelt.items()
            if name != sheet + OURS and (sheet + OURS in spelt or not (is_case or self._has_keys_of(name, sheet)))
        }

    def _has_keys_of(self, name: str, sheet: str) -> bool:
        keys = {key for key in SHEETS[sheet].keys if SHEETS[sheet].by_name[key].required and key not in SPREAD}
        return bool(found := self._columns_in(name, SHEETS[sheet])) and keys <= found

    def _find_version(self) -> int | None:
        """It decides which names are Tankline's, so it is read before all else."""
        stated = None
        for name in self._named(["Settings"]).get("Settings", [])[:1]:
            finder = Finder(self._grid(name), SHEETS["Settings"])
            finder.find()
            raw = RawTable(finder)
            stated = stated_version(Case({"Settings": raw.parse(conventions([raw], Convention())[0])}))
        if stated and stated > FORMAT_VERSION:
            raise CaseError(
                f"{self.path.name} has format version {stated}, and this Tankline reads up to version "
                f"{FORMAT_VERSION}; install a newer Tankline."
            )
        return stated

    def _match_sheets(self) -> dict[str, str]:
        matches, found = self._named(self.sheets), {}
        for sheet in filter(matches.__contains__, SHEETS):
            name, *others = matches[sheet]
            found[sheet] = name
            if others:
                self.findings.append(
                    Finding("error", f"Both '{name}' and '{others[0]}' are {sheet}. Rename one.", sheet)
                )
        if respelt := [f"'{name}' as {sheet}" for sheet, name in found.items() if self._title(name) != sheet]:
            self.findings.append(Finding("note", f"Sheets are read by their names: {', '.join(respelt)}."))
        return found

    def _list_own_sheets(self) -> None:
        missing = [sheet for sheet in self.sheets if sheet not in self.found]
        later = tuple(sheet for sheet in SHEETS if sheet not in self.sheets)
        for name in self.own_sheets:
            title = self._title(name)
            near = near_miss(title, missing)
            sheet = near or mentioned(title, missing) or other_title_for(title, missing)
            if name in self.namesakes:
                message = f"The sheet '{name}' is your own, and is kept but not used. To use its figures, import it."
                self.findings.append(Finding("note", message))
            elif meant := match_name(title, later):
                self.findings.append(later_name_note("sheet", name, meant))
            elif sheet and self._has_columns_of(name, sheet, 1 if near else 2 if mentioned(title, [sheet]) else 3):
                message = f"The sheet '{title}' looks like {sheet}, which the case lacks. {RENAME.format(sheet)}"
                self.findings.append(Finding("error", message, title))
            else:
                self.findings.append(Finding("note", f"The sheet '{name}' is kept but not used."))
        for file in sorted(self.path.iterdir()) if self.path.is_dir() else ():
            if file.suffix.lower() in _UNREAD and file.is_file() and (sheet := match_name(file.stem, tuple(missing))):
                self.findings.append(Finding("error", f"{file.name} is not read. Save it as {sheet}.csv.", sheet))

    def _has_columns_of(self, name: str, sheet: str, count: int) -> bool:
        """A planner's sheet Tasks is no slip for Tanks, and its columns show that."""
        keys = len(self.sheets[sheet].keys)
        return len(self._columns_in(name, self.sheets[sheet])) >= min(count, keys + (count > 2))

    def _columns_in(self, name: str, sheet: Sheet) -> set[str]:
        try:
            grid = self._grid(name)
        except CaseError:
            return set()
        header = find_header(grid, sheet)
        headings = [] if header is None else list(map(heading_text, grid.row(header)))
        return set(best_matches(headings, tuple(sheet.by_name)))

    def _grid(self, name: str) -> Grid:
        with unpacking(self.path.name):
            return self.book.grid(name)

    def _find_tables(self) -> dict[str, RawTable]:
        raws: dict[str, RawTable] = {}
        periods = frozenset[str]()
        for sheet, name in self.found.items():
            grid = self._grid(name)
            self.cells += grid.height * len(grid.columns)
            if self.cells > MAX_CELLS:
                raise CaseError(f"{self.path.name} fills more than {MAX_CELLS:,} cells, which is the limit for a case.")
            finder = Finder(grid, self.sheets[sheet], periods)
            finder.find()
            if sheet == "Settings":
                finder.leave_settings([name for name, setting in SETTINGS.items() if setting.since > self.version])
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
