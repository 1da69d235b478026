"""A from-to matrix, laid out as the list that Lanes, Distances and Changeovers are."""

import re
from dataclasses import replace
from typing import Any

from engine.data.names import fold
from engine.data.units import DISTANCE, MONEY, TIME, parse_unit
from engine.files.formats.delimited import sheet_title
from engine.files.formats.grid import Grid, cell_name, is_blank
from engine.files.importing.foreign import index_of
from engine.files.importing.mapping import MATRICES, Mapping
from engine.files.layout.finder import heading_text
from engine.files.layout.headings import any_unit, mentioned
from engine.files.layout.remarks import is_total_label

_NONE = ("-", "–", "—", "n/a", "na")  # in a list, a dash would be a lane at no cost
_BARRED = ("x", "no", "forbidden", "not allowed")
_MEASURES = {MONEY: "cost", TIME: "days", DISTANCE: "miles"}


def likely_measure(grid: Grid, header: int, corner: str, sheet: str) -> str:
    """What the cells hold, by the corner or a title; empty if that is in doubt. Freight is taken for a cost."""
    titles, names = _titles(grid, header, corner), MATRICES[sheet]
    if (unit := parse_unit(_unit_in(titles))) and unit.above:
        name = _MEASURES.get(unit.above.kind, "limit per day")
        return name if name in names else ""
    if named := next(filter(None, (mentioned(title, names) for title in titles)), None):
        return named
    is_time = any(mentioned(title, ("time", "times", "duration", "transit")) for title in titles)
    return "" if is_time or sheet == "Changeovers" else names[0]


def _titles(grid: Grid, header: int, corner: str) -> list[str]:
    """The nearest first."""
    above = [raw for row in reversed(range(header - 1)) for raw in grid.row(row) if type(raw) is str and raw.strip()]
    return [corner, *above, sheet_title(grid.name)]


def _unit_in(titles: list[str]) -> str:
    """At a title's end or in brackets, or else a word in it such as hours or USD/t."""
    words = (word for title in titles for word in re.findall(r"[\w$€£/]{2,}", title) if len(word) > 2 or word == "km")
    for text, is_word in (*((any_unit(title), False) for title in titles), *((word, True) for word in words)):
        above = unit.above if (unit := parse_unit(text)) else None
        if above and above.base not in ("month", "period", "shift") and (not is_word or above.kind in _MEASURES):
            return text
    return ""


class Matrix:
    """`grid` has a row for each filled cell, below its headings in row 1, and `columns` says where each column is."""

    def __init__(self, source: Grid, columns: dict[str, int], mapping: Mapping) -> None:
        header, may_forbid = mapping.header or 1, "forbidden" in mapping.target.by_name
        side, top = ("from", "to") if "from" in columns else ("to", "from")
        headings = list(map(heading_text, source.row(header - 1)))
        across = [
            index for index, text in enumerate(headings)
            if index not in columns.values() and not is_total_label(text) and index_of(text, [*mapping.ignored]) is None
        ]  # fmt: skip
        names = [*columns, top, mapping.matrix, *["forbidden"] * may_forbid]
        self.columns = {name: index for index, name in enumerate(names)}
        self.unit = _unit_in(_titles(source, header, headings[columns[side]]))
        self._cells: dict[str, str] = {}
        rows: list[list[Any]] = [[*(headings[index] for index in columns.values()), *names[len(columns) :]]]
        for row in range(header, source.height):
            start = source.columns[columns[side]][row]
            for index in across if not is_total_label(start) else ():
                raw = source.columns[index][row]
                word = fold(raw) if type(raw) is str else ""
                is_barred, is_diagonal = word in _BARRED, fold(heading_text(start)) == fold(headings[index])
                if is_blank(raw) or word in _NONE or is_diagonal or (is_barred and not may_forbid):
                    continue
                places = [*((row, at) for at in columns.values()), (header - 1, index), (row, index), (row, index)]
                self._cells |= {cell_name(len(rows), at): cell_name(*place) for at, place in enumerate(places)}
                lead = [source.columns[at][row] for at in columns.values()]
                rows.append([*lead, headings[index], *(["", "yes"] if is_barred else [raw, ""])][: len(names)])
        self.grid = replace(Grid.from_rows("", rows), dialect=source.dialect)

    def cell(self, listed: str) -> str:
        """The matrix's own cell for one of `grid`."""
        return self._cells.get(listed, "")
