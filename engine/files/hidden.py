"""What a planner has hidden in a workbook, so that a copy doesn't show it."""

import io
import re
from contextlib import suppress

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from engine.files.formats.books import Content
from engine.files.xlsx.package import Package
from engine.files.xlsx.sheet_xml import SheetXml
from engine.files.xlsx.workbook import PART, Workbook


def hidden_sheets(content: Content) -> set[str]:
    if isinstance(content, bytes):
        with suppress(CalamineError):  # a text file under a workbook's name hides nothing
            sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)).sheets_metadata
            return {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
    return set()


def hidden_columns(content: Content, sheet: str) -> set[int]:
    if not (isinstance(content, bytes) and content.startswith(b"PK") and PART in (package := Package(content)).names):
        return set()
    head = SheetXml(package, Workbook(package).part(sheet)).head
    columns = [dict(re.findall(r'(\w+)="(\w+)"', column)) for column in re.findall(r"<col\s[^>]*>", head)]
    hidden = [column for column in columns if column.get("hidden") in ("1", "true")]
    return {index for column in hidden for index in range(int(column["min"]) - 1, int(column["max"]))}
