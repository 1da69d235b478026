"""OpenDocument spreadsheets. They are read here because the usual readers give an error value as a blank."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import chain, islice, repeat
from math import log10
from typing import Any
from zipfile import ZipFile

from lxml import etree

from engine.data.cells import error_value
from engine.data.numbers import number_readings
from engine.files.grid import Area, Grid, uncalculated
from engine.files.limits import check_extent

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_FIGURE = re.compile(r"\d(?:[\d.,'\s]*\d)?")
_DURATION = re.compile(r"PT(\d{1,6})H(\d\d?)M([\d.]{1,15})S")


class OdsBook:
    from_1904 = False

    def __init__(self, archive: ZipFile) -> None:
        self.reports: set[str] = set()
        self._grids: dict[str, Grid] = {}
        with archive.open("content.xml") as content:
            tags = (f"{_TABLE}table", f"{_TABLE}table-row")
            events = etree.iterparse(content, ("start", "end"), tag=tags, resolve_entities=False)
            for event, table in events:
                if event == "start" and table.tag == tags[0]:
                    name, merged = table.get(f"{_TABLE}name", ""), list[Area]()
                    formats: dict[int, dict[int, str]] = defaultdict(dict)
                    grid = self._grids[name] = Grid.from_rows(name, _rows(name, events, merged, formats))
                    grid.merged, grid.formats = merged, formats.__getitem__
                    grid.hidden_columns = _hidden_columns(table, len(grid.columns))
        self.names = list(self._grids)

    def grid(self, name: str) -> Grid:
        return self._grids[name]


def _hidden_columns(table: Any, width: int) -> set[int]:
    runs = (
        repeat(column.get(f"{_TABLE}visibility"), int(column.get(f"{_TABLE}number-columns-repeated", 1)))
        for column in table.iter(f"{_TABLE}table-column")
    )
    return {index for index, state in enumerate(islice(chain(*runs), width)) if state == "collapse"}


def _rows(name: str, events: Any, merged: list[Area], formats: dict[int, dict[int, str]]) -> Iterator[list[Any]]:
    row = given = 0
    for event, element in events:
        if element.tag == f"{_TABLE}table":
            return
        if event == "end":
            count = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            cells, codes = _cells(name, element, row, merged)
            # Empty rows are repeated to the sheet's very end, so they count only once something follows.
            if cells:
                check_extent(name, row + count, len(cells))
                for column, code in codes.items():
                    formats[column] |= dict.fromkeys(range(row, row + count), code)
                yield from repeat([], row - given)
                yield from repeat(cells, count)
                given = row + count
            row += count
            element.clear()


def _cells(name: str, element: Any, row: int, merged: list[Area]) -> tuple[list[Any], dict[int, str]]:
    """A row's values, and by column the formats of its numbers."""
    cells: list[Any] = []
    codes: dict[int, str] = {}
    column = 0
    for cell in element:
        count = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if (value := _value(cell, text := _text(cell))) != "":
            check_extent(name, 1, column + count)
            cells += [""] * (column - len(cells)) + [value] * count
            if type(value) is float and (code := _format(cell, value, text)):
                codes |= dict.fromkeys(range(column, column + count), code)
            down, across = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) - 1 for way in ("rows", "columns"))
            if down or across:
                merged.append(Area(row, column, row + down, column + across))
        column += count
    return cells, codes


def _format(cell: Any, value: float, text: str) -> str:
    """As Excel would spell it, for a percentage or a number with a label. The text that is shown gives it away."""
    if cell.get(f"{_OFFICE}value-type") == "percentage":
        return "0%"
    figure, label = _FIGURE.search(text), _FIGURE.sub("", text, count=1).replace('"', "").strip("-− ")
    if not (figure and label):
        return ""
    shown = max(reading or 0.0 for reading in number_readings(figure[0]))
    commas = "," * max(0, round(log10(abs(value) / shown) / 3)) if shown and value else ""
    return f'0{commas}"{label}"'


def _text(cell: Any) -> str:
    for space in cell.iter(f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        space.text = " " * min(int(space.get(f"{_TEXT}c", 1)), 100)
    return "\n".join("".join(paragraph.itertext()) for paragraph in cell.findall(f"{_TEXT}p"))


def _value(cell: Any, text: str) -> Any:
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    if cell.get(_CALC_TYPE) == "error" or kind == "error" or (formula and text.startswith(("#", "Err:"))):
        return error_value(text)
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        return timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
    if kind in ("float", "currency", "percentage"):
        return float(cell.get(f"{_OFFICE}value"))
    if kind == "date":
        moment = datetime.fromisoformat(cell.get(f"{_OFFICE}date-value"))
        return moment.date() if moment.time() == time() else moment
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if formula and kind is None and cell.find(f"{_TEXT}p") is None:
        return uncalculated(formula.partition("=")[2])
    return text or cell.get(f"{_OFFICE}string-value", "")
