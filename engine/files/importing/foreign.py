"""A file from another system, and its headings."""

import re
from hashlib import sha256
from pathlib import Path

from engine.data.case import column_letters
from engine.data.cells import squeeze
from engine.data.findings import CaseError
from engine.data.names import choose_from, fold
from engine.files.formats.books import is_workbook, load_content, open_book, unpacking
from engine.files.grid import Grid, is_blank
from engine.files.importing.mapping import Mapping
from engine.files.layout.finder import heading_text, top_rows


class ForeignFile:
    def __init__(self, path: Path) -> None:
        self.path, self.name, content = path.absolute(), path.name, load_content(path)
        # Business systems call their text exports .xls, so the content decides.
        if isinstance(content, bytes) and not is_workbook(content):
            if re.match(rb"(?i)\W*(<(!doctype|html|\?xml|table)|mime-version)", content[:200]):
                raise CaseError(f"{path.name} is a web page or XML; open it in Excel and save it as .xlsx.")
            content = {path.name: content}
        self._book = open_book(path.name, content)
        self.sheets = [name for name in self._book.names if name not in self._book.reports]
        self.from_1904 = self._book.from_1904
        self._grids: dict[str, Grid] = {}
        if not self.sheets:
            raise CaseError(f"{path.name} holds no table.")

    def sheet_named(self, name: str) -> str:
        """An export of one sheet may name it anew each day."""
        if not name or len(self.sheets) == 1:
            return next((sheet for sheet in self.sheets if self.grid(sheet).height), self.sheets[0])
        if found := next((sheet for sheet in self.sheets if fold(sheet) == fold(name)), None):
            return found
        raise CaseError(f'{self.name} has no sheet "{name}". {choose_from(name, self.sheets)}')

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            with unpacking(self.name):
                self._grids = {sheet: self._book.grid(sheet)}
        return self._grids[sheet]

    def place(self, sheet: str) -> str:
        return f"{self.name}, {sheet}" if sheet != self.name else sheet

    def digest(self, sheet: str) -> str:
        """Of the cells, since a workbook's bytes change with every save."""
        cells = repr(self.grid(sheet).columns).encode("utf-8", "replace")
        return "x" + sha256(cells).hexdigest()[:16]  # the letter keeps a spreadsheet from taking it for a number


def header_of(grid: Grid, mapping: Mapping) -> int:
    """From 1: the mapping's, or the first row with its headings, or the first that is about as full of text as any."""
    if mapping.header is not None:
        return mapping.header
    rows = {row: [raw for raw in grid.row(row) if not is_blank(raw)] for row in top_rows(grid)}
    names = set(map(squeeze, mapping.mapped.values()))
    for row, raws in rows.items() if names else ():
        if len(raws) > 1 and names <= {squeeze(heading_text(raw)) for raw in raws}:
            return row + 1
    fullest = max(map(len, rows.values()), default=0)
    return next((row + 1 for row, raws in rows.items() if len(raws) > 0.6 * fullest and type(raws[0]) is str), 0)


def headings_of(grid: Grid, header: int) -> list[str]:
    """Each is unique: a blank or a repeated one goes by its column's letter."""
    texts = map(heading_text, grid.row(header - 1)) if 0 < header <= grid.height else [""] * len(grid.columns)
    headings: dict[str, None] = {}
    for index, text in enumerate(" ".join(text.split()) for text in texts):
        headings[text if text and text not in headings else f"Column {column_letters(index)}"] = None
    return list(headings)


def index_of(heading: str, headings: list[str]) -> int | None:
    """Letter case and marks count only where they tell two headings apart."""
    alike = (index for index, text in enumerate(headings) if squeeze(text) == squeeze(heading))
    return headings.index(heading) if heading in headings else next(alike, None)
