"""The cells of a workbook that formulas fill, and storing new values in them."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from html import escape, unescape
from itertools import product
from typing import NamedTuple

from engine.data.cells import ERROR_VALUES
from engine.data.numbers import number_text
from engine.files.grid import Area, cell_name
from engine.files.limits import check_extent
from engine.files.xlsx.cell_xml import style_of, xml_text
from engine.files.xlsx.formulas import SharedFormulas, filled
from engine.files.xlsx.sheet_xml import SheetXml, area_of, column_index, formula_cells, has_value, put_cells
from engine.files.xlsx.workbook import Workbook

Place = tuple[str, int, int]  # sheet, row and column
Result = str | float | bool | None  # None where it isn't known
Results = dict[Place, Result]
_FORMULA = re.compile(r"<f\b[^>]*?(?:/>|>[^<]*</f>)")


class Formula(NamedTuple):
    pattern: str  # as it reads in the cell that it was filled from
    down: int
    across: int
    style: int
    has_value: bool
    is_blank: bool  # or may be, as in an array
    array: Area | None = None  # all the cells that it fills
    spills: bool = False

    @property
    def text(self) -> str:
        return filled(self.pattern, self.down, self.across)


def formulas_of(workbook: Workbook, sheets: Iterable[str]) -> dict[Place, Formula]:
    return {place: formula for sheet in sheets for place, formula in _formulas(workbook, sheet)}


def _formulas(workbook: Workbook, sheet: str) -> Iterator[tuple[Place, Formula]]:
    shared = SharedFormulas()
    for chunk in SheetXml(workbook.package, workbook.part(sheet)).chunks():
        for match in formula_cells(chunk):
            letters, number, cell, kind, text, content = match.groups("")
            row, column = int(number) - 1, column_index(letters)
            pattern, down, across = shared.pattern(kind, unescape(text), row, column)
            is_blank = 't="str"' in cell and not re.search(r">\s*[^<\s]", content)
            formula = Formula(pattern, down, across, style_of(cell), has_value(cell, content), is_blank)
            if 't="shared"' in kind or not (extent := re.search(r'ref="([^"]*)"', kind)):
                yield (sheet, row, column), formula
                continue
            area = area_of(extent[1])
            rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
            check_extent(sheet, len(rows), len(columns))
            formula = formula._replace(array=area, spills=' cm="' in cell, is_blank=True)
            yield from (((sheet, *place), formula) for place in product(rows, columns))


def store(workbook: Workbook, results: Mapping[Place, Result]) -> None:
    """A formula whose result isn't known is left with none, so that no reader takes the old one for it."""
    sheets: dict[str, dict[int, dict[int, Callable[[str], str]]]] = {}
    for (sheet, row, column), result in results.items():
        sheets.setdefault(sheet, {}).setdefault(row, {})[column] = _holding(cell_name(row, column), result)
    for sheet, cells in sheets.items():
        put_cells(workbook.package, workbook.part(sheet), cells)


def _holding(address: str, result: Result) -> Callable[[str], str]:
    def cell(old: str) -> str:
        kept = "".join(re.findall(r' (?:s|cm)="\d+"', old.partition(">")[0]))
        formula = "".join(_FORMULA.findall(old))
        # Within an array's range, an empty cell would be read as a blank.
        kind, value = _stored("#N/A" if result is None and not formula else result)
        return f'<c r="{address}"{kept}{kind}>{formula}{value}</c>'

    return cell


def _stored(result: Result) -> tuple[str, str]:
    if result is None:
        return "", ""
    if isinstance(result, bool):
        return ' t="b"', f"<v>{result:d}</v>"
    if isinstance(result, float):
        return "", f"<v>{number_text(result)}</v>"
    if result in ERROR_VALUES:
        return ' t="e"', f"<v>{escape(result)}</v>"
    return ' t="str"', f"<v>{xml_text(result)}</v>"
