"""A workbook in IronCalc."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from functools import cache
from html import escape, unescape
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from zipfile import ZIP_STORED

import ironcalc

from engine.data.case import column_letters
from engine.data.dates import epoch
from engine.files.calculation.cells import Place, Result, Results
from engine.files.calculation.reach import Cells
from engine.files.grid import Area
from engine.files.xlsx.cell_xml import serial_of
from engine.files.xlsx.formulas import is_reference, with_names_spelt_out
from engine.files.xlsx.package import Package
from engine.files.xlsx.sheet_xml import CELL, SheetXml, formula_cells, has_value, write_sheet
from engine.files.xlsx.workbook import Workbook

FAILURES = ("#ERROR!", "#NAME?", "#N/IMPL!", "#CIRC!", "#SPILL!")  # where Excel may well have a value
SCRATCH = "Tankline_scratch"  # a sheet that only the library has
_BROKEN_SHEET = re.compile(r"(?:'(?:[^']|'')+'|[\w.]+)!(?=#REF!)")


class CannotCalculate(Exception):
    """The library can't take this workbook."""


class Calculator:
    def __init__(self, model: ironcalc.Model) -> None:
        self._model = model
        self._sheets = {sheet["name"]: index for index, sheet in enumerate(model.get_worksheets_properties())}

    @classmethod
    def load(
        cls, workbook: Workbook, read: Mapping[str, Cells], places: Iterable[Place]
    ) -> tuple["Calculator", Results]:
        """With the values that are stored in these places. Only the cells that are `read` are loaded."""
        with tempfile.TemporaryDirectory() as folder, _failing():
            (file := Path(folder, "case.xlsx")).write_bytes(_for_library(workbook, read))
            model = ironcalc.load_from_xlsx(os.fspath(file))
            stored = cls(model).values(places)
            model.add_sheet(SCRATCH)  # which calculates
            return cls(model), stored

    @classmethod
    def thawed(cls, frozen: bytes) -> "Calculator":
        return cls(ironcalc.load_from_bytes(frozen))

    def frozen(self) -> bytes:
        return self._model.to_bytes()

    def calculate(self) -> None:
        with _failing():
            self._model.evaluate()

    def values(self, places: Iterable[Place]) -> Results:
        get, sheets = self._model.get_cell_value, self._sheets
        with _failing():
            values = {place: get(sheets[place[0]], place[1] + 1, place[2] + 1) for place in places}
        return {place: "" if value is None else value for place, value in values.items()}

    def put(self, place: Place, value: Result | date, from_1904: bool = False) -> None:
        model, at = self._model, self._at(place)
        with _failing():
            if value is None:
                model.clear_cell_contents(*at)
            elif isinstance(value, str):
                model.update_cell_with_text(*at, value)
            else:
                model.update_cell_with_number(*at, serial_of(value, from_1904) if isinstance(value, date) else value)

    def put_formula(self, place: Place, formula: str) -> None:
        with _failing():
            self._model.update_cell_with_formula(*self._at(place), f"={formula}")

    def clear(self, sheet: str, area: Area) -> None:
        with _failing():
            self._model.range_clear_contents(self._sheets[sheet], *(edge + 1 for edge in area))

    def _at(self, place: Place) -> tuple[int, int, int]:
        return self._sheets[place[0]], place[1] + 1, place[2] + 1


@cache
def knows(function: str) -> bool:
    model = ironcalc.create("probe")
    model.update_cell_with_formula(0, 1, 1, f"={function.replace('_XLFN.', '_xlfn.').replace('_XLWS.', '_xlws.')}()")
    model.evaluate()
    return model.get_cell_value(0, 1, 1) != "#NAME?"


def in_library_terms(formula: str) -> str:
    """It takes neither Excel's spelling of a whole table, nor a broken reference that still names its sheet."""
    return _BROKEN_SHEET.sub("", formula.replace("[]", "[#Data]")) if "[]" in formula or "#" in formula else formula


def formula_names(workbook: Workbook) -> dict[str, str]:
    """The defined names that stand for a formula or a constant. The library takes only those of ranges."""
    names = [(name.get("name").casefold(), name.text or "") for name in workbook.defined_names()]
    texts = dict(names)
    ambiguous = {name for name, text in names if texts[name] != text}
    ours = ("_xlnm.", "tankline_")
    return {
        name: text
        for name, text in texts.items()
        if not (name in ambiguous or name.startswith(ours) or is_reference(text))
    }


@contextmanager
def _failing() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the library is not an Exception
        raise CannotCalculate(str(error)) from error


def _for_library(workbook: Workbook, read: Mapping[str, Cells]) -> bytes:
    package, names = workbook.package.copy(), formula_names(workbook)
    for sheet in workbook.worksheets():
        _simplify(package, workbook.part(sheet), read.get(sheet), names, workbook.from_1904)
    return package.packed(ZIP_STORED)


def _only(read: Cells, chunk: str) -> str:
    """The rows with nothing in them but these cells."""
    rows: dict[str, set[int] | None] = {column_letters(column): rows for column, rows in read.rows.items()}
    rows |= dict.fromkeys(map(column_letters, read.columns))
    cells = []
    for cell in re.finditer(rf'"({"|".join(rows)})(\d+)"', chunk):
        if (wanted := rows[cell[1]]) is None or int(cell[2]) - 1 in wanted:
            cells += [(cell[2], whole[0])] if (whole := CELL.match(chunk, cell.start() - len("<c r="))) else []
    lines = groupby(cells, itemgetter(0))
    return "".join(f'<row r="{row}">{"".join(map(itemgetter(1), line))}</row>' for row, line in lines)


def _simplify(package: Package, part: str, read: Cells | None, names: Mapping[str, str], from_1904: bool) -> None:
    def cell(match: re.Match[str]) -> str:
        letters, number, attributes, kind, text, content = match.groups("")
        if 't="dataTable"' in kind:
            return f'<c r="{letters}{number}"{attributes}>{content}</c>'
        if not has_value(attributes, content):  # of which the library would complain on standard output
            attributes, content = re.sub(r' t="\w+"', "", attributes), "<v>0</v>"
        text = escape(in_library_terms(with_names_spelt_out(unescape(text), names)), quote=False)
        return f'<c r="{letters}{number}"{attributes}><f{kind}>{text}</f>{content}</c>'

    def day_number(match: re.Match[str]) -> str:
        day = match[2] if "-" in match[2] else f"{epoch(from_1904)}T{match[2]}"
        return f"{match[1]}{serial_of(datetime.fromisoformat(day), from_1904)}"

    def pieces(chunk: str) -> Iterator[str]:
        if ' t="d"' in chunk:  # dates as text, which the library lacks
            chunk = re.sub(r' t="d"([^>/]*>(?:<f.*?(?:/>|</f>))?<v>)([^<]+)', day_number, chunk)
        done = 0
        for match in formula_cells(chunk):
            yield chunk[done : match.start()] + cell(match)
            done = match.end()
        yield chunk[done:]

    xml = SheetXml(package, part)
    chunks = () if read is None else xml.chunks() if read.is_whole else (_only(read, chunk) for chunk in xml.chunks())
    rows = ["".join(pieces(chunk)).encode() for chunk in chunks]
    write_sheet(package, part, xml.head, rows, "</worksheet>")
