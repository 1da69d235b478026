"""A from-to matrix, laid out as the list that Lanes, Distances and Changeovers are."""

from dataclasses import replace
from typing import Any

from engine.data.names import fold
from engine.data.units import parse_unit
from engine.files.formats.delimited import sheet_title
from engine.files.formats.grid import Grid, cell_name, is_blank
from engine.files.layout.finder import heading_text
from engine.files.layout.headings import any_unit
from engine.files.layout.remarks import is_total_label

_NONE = ("-", "–", "—", "n/a", "na")  # in a list, a dash would be a lane at no cost
_BARRED = ("x", "no", "forbidden", "not allowed")


def titles_of(grid: Grid, header: int, corner: str) -> list[str]:
    """What may say what the cells hold, the nearest first."""
    above = [raw for row in reversed(range(header - 1)) for raw in grid.row(row) if type(raw) is str and raw.strip()]
    return [corner, *above, sheet_title(grid.name)]


class Matrix:
    """`grid` has a row for each filled cell, below its headings in row 1, and `columns` says where each column is."""

    def __init__(self, source: Grid, header: int, columns: dict[str, int], measure: str, may_forbid: bool) -> None:
        headings = list(map(heading_text, source.row(header - 1)))
        across = [i for i, text in enumerate(headings) if i not in columns.values() and not is_total_label(text)]
        names = [*columns, "to", measure, *["forbidden"] * may_forbid]
        self.columns = {name: index for index, name in enumerate(names)}
        self._cells: dict[str, str] = {}
        rows: list[list[Any]] = [[*(headings[index] for index in columns.values()), *names[len(columns) :]]]
        for row in range(header, source.height):
            start = source.columns[columns["from"]][row]
            for index in across if not is_total_label(start) else ():
                raw = source.columns[index][row]
                word = fold(raw) if type(raw) is str else ""
                is_barred = word in _BARRED
                if is_blank(raw) or word in _NONE or (is_barred and not may_forbid):
                    continue
                if fold(heading_text(start)) == fold(headings[index]) or raw == source.columns[index][header - 1]:
                    continue
                places = [*((row, at) for at in columns.values()), (header - 1, index), (row, index), (row, index)]
                self._cells |= {cell_name(len(rows), at): cell_name(*place) for at, place in enumerate(places)}
                lead = [source.columns[at][row] for at in columns.values()]
                rows.append([*lead, headings[index], *(["", "yes"] if is_barred else [raw, ""])][: len(names)])
        self.grid = replace(Grid.from_rows("", rows), dialect=source.dialect)
        units = map(any_unit, titles_of(source, header, headings[columns["from"]]))
        self.unit = next((text for text in units if (unit := parse_unit(text)) and unit.above), "")

    def cell(self, listed: str) -> str:
        """The matrix's own cell for one of `grid`."""
        return self._cells.get(listed, "")
