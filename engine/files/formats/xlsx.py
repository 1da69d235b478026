"""Workbooks from Excel 2007 on. Calamine gives the values; a scan of the XML finds what it would give as blank."""

import io
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, cached_property, partial
from html import unescape

from python_calamine import CalamineWorkbook

from engine.data.case import Unreadable, column_letters
from engine.data.cells import error_value
from engine.data.findings import CaseError
from engine.files.grid import Grid, uncalculated
from engine.files.limits import MAX_CELLS, check_extent
from engine.files.number_formats import shown_unit, shows_percent
from engine.files.xlsx.cell_xml import column_settings
from engine.files.xlsx.package import Package
from engine.files.xlsx.sheet_xml import SheetXml, area_of, column_index, formula_cells, has_value
from engine.files.xlsx.styles import Styles
from engine.files.xlsx.workbook import Workbook

_ERROR = re.compile(r'<c r="([A-Z]+)(\d+)"[^>]*? t="e"[^>/]*>(.*?)</c>', re.DOTALL)
_ROW_NUMBER = re.compile(r'w r="(\d+)')  # a search is the quicker, the rarer its first letter
_VALUE = re.compile(r"<v\b[^>/]*>([^<]*)</v>")
_SUM = re.compile(r"(?:SUM\(|SUBTOTAL\(\d+,)\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)")
_MANY_CELLS = 50_000


class XlsxBook:
    def __init__(self, data: bytes) -> None:
        self._package = Package(data)
        self._workbook = Workbook(self._package)
        self._values = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.names = self._workbook.worksheets()
        self.reports = self._workbook.reports()
        self.from_1904 = self._workbook.from_1904
        self.meanwhile: Callable[[], object] = lambda: None  # work to get on with while a large sheet is parsed

    def grid(self, name: str) -> Grid:
        xml = SheetXml(self._package, self._workbook.part(name))
        scan = _Scan(name)
        for chunk in xml.chunks():
            scan.add(chunk)
        if scan.cells > _MANY_CELLS:
            with ThreadPoolExecutor(1) as pool:  # calamine releases the GIL
                reading = pool.submit(self._values.get_sheet_by_name, name)
                self.meanwhile()
            sheet = reading.result()
        else:
            sheet = self._values.get_sheet_by_name(name)
        grid = Grid(name)
        if sheet.start is not None:
            # Calamine's rows begin at the sheet's first row, but at the first column that holds something.
            grid = Grid.from_rows(name, sheet.iter_rows())
            grid.columns[:0] = [[""] * grid.height for _ in range(sheet.start[1])]
        placeholders = scan.noughts if self._workbook.never_calculated and not scan.has_results else {}
        for (row, column), fault in (scan.faults | placeholders).items():
            grid.put(row, column, fault)
        grid.merged = [area_of(area) for area in re.findall(r'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml.tail)]
        grid.sums, grid.hidden_rows, grid.formulas = scan.sums, scan.hidden_rows, scan.formulas
        grid.hidden_columns = {i for i, flag in column_settings(xml.head, "hidden").items() if flag in ("1", "true")}
        formats = cache(partial(self._formats, name))
        grid.formats = lambda column: formats().get(column_letters(column), {})
        return grid

    def _formats(self, name: str) -> dict[str, dict[int, str]]:
        codes = {str(style): code for style, code in enumerate(self._codes) if shows_percent(code) or shown_unit(code)}
        cell = re.compile(rf'<c r="([A-Z]+)(\d+)"[^>]*? s="({"|".join(codes)})"')
        formats: dict[str, dict[int, str]] = {}
        for chunk in SheetXml(self._package, self._workbook.part(name)).chunks() if codes else ():
            for letters, row, style in cell.findall(chunk) if any(f's="{style}"' in chunk for style in codes) else ():
                formats.setdefault(letters, {})[int(row) - 1] = codes[style]
        return formats

    @cached_property
    def _codes(self) -> list[str]:
        return Styles(self._package).codes()


class _Scan:
    def __init__(self, name: str) -> None:
        self.name = name
        self.faults: dict[tuple[int, int], Unreadable] = {}
        self.noughts: dict[tuple[int, int], Unreadable] = {}  # formulas whose stored value is 0
        self.has_results = False  # of a formula, other than 0
        self.sums: set[int] = set()
        self.hidden_rows = self.formulas = 0
        self.cells = 0
        self._letters = {"A"}

    def add(self, chunk: str) -> None:
        self._check_extent(chunk)
        if ' hidden="' in chunk:
            self.hidden_rows += chunk.count(' hidden="1"') + chunk.count(' hidden="true"')
        for formula in formula_cells(chunk):
            self.formulas += 1
            column, row, attributes, _, text, rest = formula.groups("")
            self._add_formula(column, row, attributes, text, rest)
        for column, row, content in _ERROR.findall(chunk) if ' t="e"' in chunk else ():
            value = _VALUE.search(content)
            self.faults[int(row) - 1, column_index(column)] = error_value(value[1] if value else "#N/A")

    def _add_formula(self, column: str, row: str, attributes: str, formula: str, rest: str) -> None:
        place, value = (int(row) - 1, column_index(column)), _VALUE.search(rest)
        if not has_value(attributes, rest):
            self.faults[place] = uncalculated(unescape(formula))
        elif not self.has_results and value and value[1] == "0":
            self.noughts[place] = uncalculated(unescape(formula))
        else:
            self.has_results = True
        if (added := _SUM.fullmatch(formula)) and added[1] == column:
            self.sums.add(place[0])

    def _check_extent(self, chunk: str) -> None:
        """Calamine sets aside the whole rectangle, so one stray cell could take all the memory."""
        self.cells += chunk.count("</c>")
        if self.cells > MAX_CELLS:
            raise CaseError(f"{self.name} has more than {MAX_CELLS:,} cells, which is the limit for a case.")
        known = "|".join(sorted(self._letters)[:30])
        self._letters.update(re.findall(rf'<c r="(?!(?:{known})\d)([A-Z]+)\d+"[^>/]*>(?!</c>)', chunk))
        if "</c>" in chunk:
            rows = _ROW_NUMBER.findall(chunk, 0, chunk.rfind("</c>"))
            check_extent(self.name, max(map(int, rows), default=0), max(map(column_index, self._letters)) + 1)
