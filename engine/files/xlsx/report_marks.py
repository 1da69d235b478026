"""Tells whether the planner has typed into a report, in a way that outlasts a save by Excel."""

import io
from collections.abc import Iterable, Sequence
from hashlib import sha256
from math import fsum
from typing import Any

from python_calamine import CalamineWorkbook

from engine.files.xlsx.package import Package
from engine.files.xlsx.sheet_xml import SheetXml
from engine.files.xlsx.workbook import Workbook


def report_checksum(lines: Iterable[Sequence[Any]]) -> str:
    """Of a sheet's rows or columns. Their order doesn't count, so a report may be sorted."""
    cells = [cell for line in lines for cell in line if cell is not None and cell != ""]
    texts = sorted({cell.strip() for cell in cells if type(cell) is str})
    total = fsum(abs(cell) for cell in cells if type(cell) in (float, int))
    return sha256(ascii((len(cells), texts, f"{total:.11e}")).encode()).hexdigest()[:16]


def cells_of(data: bytes, sheets: Iterable[str]) -> dict[str, list[list[Any]]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {name: book.get_sheet_by_name(name).to_python() for name in sheets}


def has_edited_reports(data: bytes) -> bool:
    package = Package(data)
    workbook = Workbook(package)
    for name in workbook.reports():
        part = workbook.part(name)
        if package.related(part, "/comments") or any("<f" in rows for rows in SheetXml(package, part).chunks()):
            return True
        if workbook.report_checksum(name) != f"{report_checksum(cells_of(data, [name])[name])}-{drawn(package, part)}":
            return True
    return False


def drawn(package: Package, part: str) -> int:
    """How many charts, pictures and shapes a sheet has."""
    return sum(len(package.tree(drawing)) for drawing in package.related(part, "/drawing").values())
