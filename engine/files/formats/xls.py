"""Workbooks from Excel 97 to 2003."""

import io
from datetime import timedelta
from typing import Any

import xlrd

from engine.data.cells import error_value
from engine.files.grid import Area, Grid


class XlsBook:
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.names: list[str] = self._book.sheet_names()
        self.reports: set[str] = set()
        self.from_1904 = bool(self._book.datemode)

    def grid(self, name: str) -> Grid:
        sheet = self._book.sheet_by_name(name)
        grid = Grid.from_rows(name, ([self._value(cell) for cell in row] for row in sheet.get_rows()))
        grid.merged = [Area(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        grid.hidden_columns = {index for index, column in sheet.colinfo_map.items() if column.hidden}
        grid.formats = lambda column: {
            row: self._format(sheet.cell(row, column)) for row in range(sheet.nrows) if column < sheet.row_len(row)
        }
        return grid

    def _format(self, cell: Any) -> str:
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index or 0].format_key)
        return (style and style.format_str) or ""

    def _value(self, cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_value(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6 and "[h" in self._format(cell).lower():
            return timedelta(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
            return moment.time() if cell.value < 1 else moment if cell.value % 1 else moment.date()
        return cell.value
