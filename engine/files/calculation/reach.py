"""The cells that a workbook's formulas can read. Loading is most of the library's work, so it gets only those."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.files.calculation.cells import Formula, Place
from engine.files.xlsx.formulas import areas_in, functions_in, has_range_operator
from engine.files.xlsx.sheet_xml import column_index
from engine.files.xlsx.tables import tables_of
from engine.files.xlsx.workbook import Workbook

# These read cells that they don't name, or whether rows are hidden.
_ROAMING = {"OFFSET", "LOOKUP", "SUBTOTAL", "AGGREGATE", "_XLFN.AGGREGATE"}
_AREA = re.compile(r"^\$?([A-Z]*)\$?(\d*):?\$?([A-Z]*)\$?(\d*)")
_FEW_ROWS = 20


@dataclass
class Cells:
    """Of one sheet."""

    is_whole: bool = False
    columns: set[int] = field(default_factory=set)  # from top to bottom
    rows: dict[int, set[int]] = field(default_factory=dict)  # of the other columns

    def add(self, area: str) -> None:
        left, top, right, bottom = _AREA.findall(area)[0]
        if not left:
            self.is_whole = True
            return
        columns = _span(column_index(left), column_index(right or left))
        rows = top and _span(int(top) - 1, int(bottom or top) - 1)
        if not rows or len(rows) > _FEW_ROWS:
            self.columns.update(columns)
        else:
            for column in columns:
                self.rows.setdefault(column, set()).update(rows)


def cells_read(workbook: Workbook, formulas: Mapping[Place, Formula]) -> dict[str, Cells]:
    """By sheet, with the formulas' own. Where it can't be told which cells are read, all count."""
    sheets = {name.casefold(): name for name in workbook.worksheets()}
    names = [name for name in workbook.defined_names() if not name.get("name").startswith(("_xlnm.", "Tankline_"))]
    texts = {("", name.text or "") for name in names}
    read: dict[str, Cells] = defaultdict(Cells)
    for (sheet, row, column), formula in formulas.items():
        read[sheet].rows.setdefault(column, set()).add(row)
        texts.add((sheet, formula.text))
    everything = "\n".join(text for _, text in texts).casefold()
    roams = False
    for home, text in texts:
        areas, functions = areas_in(text), functions_in(text)
        if "INDIRECT" in functions or (":" in text and any(":" in (sheet or "") for sheet, _ in areas)):
            return {name: Cells(is_whole=True) for name in sheets.values()}
        roams |= not _ROAMING.isdisjoint(functions) or has_range_operator(text)
        for sheet_name, area in areas:
            # A name's reference without a sheet or without $ means something else in each cell that uses it.
            roams |= not home and (not sheet_name or bool(re.search(r"(?<![$A-Z])[A-Z]|(?<![$\d])\d", area)))
            if (spelt := (sheet_name or home).casefold()) in sheets:
                read[sheets[spelt]].add(area)
    for name in sheets.values():
        tables = [table.get("displayName").casefold() for table in tables_of(workbook.package, workbook.part(name))]
        if any(table in everything or (name in read and "[" in everything) for table in tables):
            read[name] = Cells(is_whole=True)
    return {name: Cells(is_whole=True) for name in read} if roams else dict(read)


def _span(first: int, last: int) -> range:
    return range(first, last + 1) if first <= last else range(last, first + 1)
