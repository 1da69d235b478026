"""Which sheets of a file are Tankline's, and which are the planner's own."""

from collections.abc import Iterable
from pathlib import Path

from engine.data.case import Case
from engine.data.cells import Convention
from engine.data.columns import Sheet
from engine.data.findings import CaseError, Finding
from engine.data.schema import FORMAT_VERSION, SHEETS
from engine.data.versions import later_name_note, sheets_of, stated_version
from engine.files.formats.books import unpacking
from engine.files.formats.delimited import Folder, sheet_title
from engine.files.grid import Book, Grid
from engine.files.layout.finder import Finder, find_header, heading_text
from engine.files.layout.headings import best_matches, match_name, mentioned, near_miss
from engine.files.layout.other_words import other_title_for
from engine.files.layout.own_columns import RENAME
from engine.files.layout.places import SPREAD
from engine.files.names import OURS
from engine.files.parsing.tables import RawTable, conventions

_UNREAD = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers", ".tab", ".dat", ".prn", ".json", ".xml", "")


class Sheets:
    """`found` has the file's name for each of Tankline's sheets that it holds."""

    def __init__(self, path: Path, book: Book, version: int | None = None) -> None:
        self.path, self.book = path, book
        self.findings: list[Finding] = []
        self.names = [name for name in book.names if name not in book.reports]
        self.namesakes = self._find_namesakes()
        stated = version or self._find_version()
        self.version, self.is_stamped = stated or FORMAT_VERSION, stated is not None
        self.schema = sheets_of(self.version)
        self.found = self._match_sheets()
        self.own = [name for name in self.names if name not in self.found.values()]
        self._list_own_sheets()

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
            finder = Finder(self.grid(name), SHEETS["Settings"])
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
        matches, found = self._named(self.schema), {}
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
        missing = [sheet for sheet in self.schema if sheet not in self.found]
        later = tuple(sheet for sheet in SHEETS if sheet not in self.schema)
        for name in self.own:
            title = self._title(name)
            if name in self.namesakes:
                message = f"The sheet '{name}' is your own, and is kept but not used. To use its figures, import it."
                self.findings.append(Finding("note", message))
            elif meant := match_name(title, later):
                self.findings.append(later_name_note("sheet", name, meant))
            elif sheet := self._slip_for(name, missing):
                message = f"The sheet '{title}' looks like {sheet}, which the case lacks. {RENAME.format(sheet)}"
                self.findings.append(Finding("error", message, title))
            else:
                self.findings.append(Finding("note", f"The sheet '{name}' is kept but not used."))
        for file in sorted(self.path.iterdir()) if self.path.is_dir() else ():
            if file.suffix.lower() in _UNREAD and file.is_file() and (sheet := match_name(file.stem, tuple(missing))):
                self.findings.append(Finding("error", f"{file.name} is not read. Save it as {sheet}.csv.", sheet))

    def _slip_for(self, name: str, missing: list[str]) -> str | None:
        """The less alike its title is, the more columns it must share: a sheet Tasks is no slip for Tanks."""
        title = self._title(name)
        if sheet := near_miss(title, missing):
            least = 1
        elif sheet := mentioned(title, missing):
            least = min(2, len(self.schema[sheet].keys))
        elif sheet := other_title_for(title, missing):
            least = min(3, len(self.schema[sheet].keys) + 1)
        return sheet if sheet and len(self._columns_in(name, self.schema[sheet])) >= least else None

    def _columns_in(self, name: str, sheet: Sheet) -> set[str]:
        try:
            grid = self.grid(name)
        except CaseError:
            return set()
        header = find_header(grid, sheet)
        headings = [] if header is None else list(map(heading_text, grid.row(header)))
        return set(best_matches(headings, tuple(sheet.by_name)))

    def grid(self, name: str) -> Grid:
        with unpacking(self.path.name):
            return self.book.grid(name)
