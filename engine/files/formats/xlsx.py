"""Workbooks from Excel 2007 on. Calamine gives the values; a scan of the XML finds what it would give as blank."""

import io
import re
from html import unescape
from itertools import chain, repeat
from typing import Any

from python_calamine import CalamineWorkbook

from engine.data.cells import error_value
from engine.files.formats.grid import Area, Grid, uncalculated
from engine.files.limits import check_extent
from engine.files.xlsx.package import Package
from engine.files.xlsx.sheet_xml import SheetXml, area_of, column_index
from engine.files.xlsx.workbook import Workbook

_ERROR = re.compile(r'<c r="([A-Z]+)(\d+)"[^>]*? t="e"[^>/]*>(.*?)</c>', re.DOTALL)
_FORMULA = re.compile(r'<c r="([A-Z]+)(\d+)"([^>/]*)>\s*<f\b[^>]*?(?:/>|>([^<]*)</f>)(.*?)</c>', re.DOTALL)
_VALUE = re.compile(r"<v\b[^>/]*>([^<]*)</v>")
Faults = dict[tuple[int, int], Any]


class XlsxBook:
    def __init__(self, data: bytes) -> None:
        self._package = Package(data)
        self._workbook = Workbook(self._package)
        self._values = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.names = self._workbook.worksheets()
        self.reports = self._workbook.reports()
        self.from_1904 = self._workbook.from_1904

    def grid(self, name: str) -> Grid:
        xml = SheetXml(self._package, self._workbook.part(name))
        faults, hidden_rows = self._scan(name, xml)
        sheet = self._values.get_sheet_by_name(name)
        grid = Grid(name)
        if sheet.start is not None:
            # Calamine's rows begin at the sheet's first row, but at the first column that holds something.
            grid = Grid.from_rows(name, sheet.iter_rows())
            grid.columns = list(chain(map(list, repeat([""] * grid.height, sheet.start[1])), grid.columns))
        for (row, column), fault in faults.items():
            grid.put(row, column, fault)
        grid.merged = merged_areas(xml.tail)
        grid.hidden_rows = hidden_rows
        return grid

    def _scan(self, name: str, xml: SheetXml) -> tuple[Faults, int]:
        faults: Faults = {}
        noughts: Faults = {}
        letters, hidden_rows, calculated = {"A"}, 0, not self._workbook.never_calculated
        for chunk in xml.chunks():
            _check_size(name, chunk, letters)
            hidden_rows += chunk.count(' hidden="1"') + chunk.count(' hidden="true"')
            for column, row, attributes, formula, rest in _FORMULA.findall(chunk) if "<f" in chunk else ():
                place, value = (int(row) - 1, column_index(column)), _VALUE.search(rest)
                if (
                    not (value and value[1].strip())
                    and not ('t="str"' in attributes and "<v" in rest)
                    and "<is" not in rest
                ):
                    faults[place] = uncalculated(unescape(formula))
                elif not calculated and value and value[1] == "0":
                    noughts[place] = uncalculated(unescape(formula))
                else:
                    calculated = True
            for column, row, content in _ERROR.findall(chunk) if ' t="e"' in chunk else ():
                value = _VALUE.search(content)
                faults[int(row) - 1, column_index(column)] = error_value(value[1] if value else "#N/A")
        return faults if calculated else faults | noughts, hidden_rows


def merged_areas(tail: str) -> list[Area]:
    return [area_of(reference) for reference in re.findall(r'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', tail)]


def _check_size(name: str, chunk: str, letters: set[str]) -> None:
    """Calamine sets aside the whole rectangle, so one stray cell could take all the memory."""
    known = "|".join(sorted(letters)[:30])
    letters.update(re.findall(rf'<c r="(?!(?:{known})\d)([A-Z]+)\d+"[^>/]*>(?!</c>)', chunk))
    last = re.compile(r'<c r="[A-Z]+(\d+)').match(chunk, max(chunk.rfind('<c r="', 0, chunk.rfind("</c>")), 0))
    if last and "</c>" in chunk:
        check_extent(name, int(last[1]), max(map(column_index, letters)) + 1)
