"""A from-to matrix, laid out as the list that Lanes, Distances and Changeovers are."""

import re
from dataclasses import replace
from itertools import product
from typing import Any

from engine.data.findings import CaseError
from engine.data.names import fold
from engine.data.units import DISTANCE, MONEY, TIME, parse_unit
from engine.files.formats.delimited import sheet_title
from engine.files.grid import Grid, cell_name, is_blank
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
    titles, names = _titles(grid, range(header - 1), corner), MATRICES[sheet]
    if (unit := parse_unit(_unit_in(titles))) and unit.above:
        name = _MEASURES.get(unit.above.kind, "limit per day")
        return name if name in names else ""
    if named := next(filter(None, (mentioned(title, names) for title in titles)), None):
        return named
    is_time = any(mentioned(title, ("time", "times", "duration", "transit")) for title in titles)
    return "" if is_time or sheet == "Changeovers" else names[0]


def _titles(grid: Grid, rows: range, corner: str) -> list[str]:
    """The nearest first. The corner's "from / to" goes, since "to" is also a tonne."""
    above = [raw for row in reversed(rows) for raw in grid.row(row) if type(raw) is str and raw.strip()]
    return [re.sub(r"(?i)\b(from\W+to|to\W+from)\b", "", corner), *above, sheet_title(grid.name)]


def _unit_in(titles: list[str]) -> str:
    """At a title's end or in brackets, or else a word in it such as hours or USD/t."""
    words = (word for title in titles for word in re.findall(r"[\w$€£/]{2,}", title) if len(word) > 2 or word == "km")
    for text, is_word in (*((any_unit(title), False) for title in titles), *((word, True) for word in words)):
        above = unit.above if (unit := parse_unit(text)) else None
        if above and above.base not in ("month", "period", "shift") and (not is_word or above.kind in _MEASURES):
            return text
    return ""


def _blocks(source: Grid, header: int, side: int) -> list[tuple[int, range, range]]:
    """Each matrix's row of headings, its titles and its rows. Below a blank row, a row of names begins another."""
    heads, ends, gap = [header - 1], [], None
    for row in range(header, source.height):
        cells = [raw for index, raw in enumerate(source.row(row)) if index != side and not is_blank(raw)]
        if not cells and gap is None and is_blank(source.columns[side][row]):
            gap = row
        elif cells and gap is not None:
            if len(cells) > 1 and all(map(_is_name, cells)):
                heads.append(row)
                ends.append(gap)
            gap = None
    spans = zip(heads, [0, *ends], [*ends, source.height], strict=True)
    return [(head, range(top, head), range(head + 1, end)) for head, top, end in spans]


def _is_name(raw: Any) -> bool:
    return (
        type(raw) is str and fold(raw) not in (*_NONE, *_BARRED) and not re.match(r"\W*\d[\d.,: ]*[^\W\d]{0,5}$", raw)
    )


def _reactor_in(titles: list[str], reactors: list[str]) -> str:
    """The one that the nearest title names. Changeovers without one hold on every reactor with their modes."""
    named = ({name for name in reactors if re.search(rf"\b{re.escape(fold(name))}\b", fold(title))} for title in titles)
    found = next(filter(None, named), set())
    return found.pop() if len(found) == 1 else ""


class Matrix:
    """`grid` has a row for each filled cell, below its headings in row 1, and `columns` says where each column is."""

    def __init__(self, source: Grid, columns: dict[str, int], mapping: Mapping, reactors: list[str]) -> None:
        header, may_forbid = mapping.header or 1, mapping.sheet == "Changeovers"
        side, top = (columns["from"], "to") if "from" in columns else (columns["to"], "from")
        needs_reactor = may_forbid and "reactor" not in columns.keys() | mapping.values.keys()
        names = [*columns, top, mapping.matrix, *["forbidden"] * may_forbid, *["reactor"] * needs_reactor]
        self.columns = {name: index for index, name in enumerate(names)}
        self.unit = _unit_in(_titles(source, range(header - 1), heading_text(source.columns[side][header - 1])))
        self._cells: dict[str, str] = {}
        rows: list[list[Any]] = [[*(source.columns[at][header - 1] for at in columns.values()), *names[len(columns) :]]]
        for head, above, lines in _blocks(source, header, side):
            headings = list(map(heading_text, source.row(head)))
            titles = _titles(source, above, headings[side])
            if head >= header:
                self._require_alike(titles[:-1], mapping, cell_name(head, side))
            reactor = _reactor_in(titles, reactors)
            skipped = {*columns.values(), *(index_of(text, headings) for text in mapping.ignored)}
            across = [index for index, text in enumerate(headings) if index not in skipped and not is_total_label(text)]
            for row, index in product(lines, across):
                start, raw = source.columns[side][row], source.columns[index][row]
                word = fold(raw) if type(raw) is str else ""
                is_barred, is_diagonal = word in _BARRED, fold(heading_text(start)) == fold(headings[index])
                is_none = is_blank(raw) or word in _NONE or (is_barred and not may_forbid)
                if is_none or is_diagonal or is_total_label(start):
                    continue
                places = [*((row, at) for at in columns.values()), (head, index), (row, index), (row, index)]
                self._cells |= {cell_name(len(rows), at): cell_name(*place) for at, place in enumerate(places)}
                lead = [source.columns[at][row] for at in columns.values()]
                rows.append([*lead, headings[index], *(["", "yes"] if is_barred else [raw, ""]), reactor][: len(names)])
        self.grid = replace(Grid.from_rows("", rows), dialect=source.dialect)

    def _require_alike(self, titles: list[str], mapping: Mapping, cell: str) -> None:
        own, first = parse_unit(_unit_in(titles)), parse_unit(self.unit)
        others = [name for name in MATRICES[mapping.sheet] if name != mapping.matrix]
        atoms, first_atoms = ([atom[:3] for atom in unit.atoms] if unit else [] for unit in (own, first))
        has_other_unit = own and atoms != first_atoms
        if has_other_unit or (not own and any(mentioned(title, others) for title in titles)):
            raise CaseError(f"The matrix at {cell} has another measure or unit than the first. Give it its own sheet.")

    def cell(self, listed: str) -> str:
        """The matrix's own cell for one of `grid`."""
        return self._cells.get(listed, "")
