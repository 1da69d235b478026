"""Reads the references in formulas, and rewrites them as Excel does when rows move or a formula is filled down."""

import re
from collections.abc import Callable, Iterator, Mapping

from engine.data.case import column_letters
from engine.files.editing.moves import Moves
from engine.files.formats.grid import Area
from engine.files.limits import MAX_ROWS
from engine.files.xlsx.sheet_xml import column_index

BROKEN = "#REF!"
_COLUMN, _ROW, _QUOTED = r"\$?[A-Z]{1,3}", r"\$?\d+", r"'(?:[^']|'')+'"
_TOKEN = re.compile(
    rf"""(?P<sheet>(?:\[\d+\])?(?:{_QUOTED}|[\w.]+(?::[\w.]+)?)!)?
    (?P<area>{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_ROW}:{_ROW}|{_COLUMN}:{_COLUMN})(?![\w.(!\[])
    |"(?:[^"]|"")*"|\[(?:[^\[\]]|\[[^\]]*\])*\]|{_QUOTED}|[\w.]+""",
    re.VERBOSE,
)


def _rewrite(formula: str, change: Callable[[str | None, str], str]) -> str:
    def replace(token: re.Match[str]) -> str:
        if not token["area"]:
            return token[0]
        return (token["sheet"] or "") + change(_sheet_of(token), token["area"])

    return _TOKEN.sub(replace, formula)


def _sheet_of(token: re.Match[str]) -> str | None:
    prefix = token["sheet"] or ""
    return (prefix[1:-2].replace("''", "'") if prefix.startswith("'") else prefix[:-1]) or None


def areas_in(formula: str, home: str, names: Mapping[str, str]) -> Iterator[tuple[str, Area]]:
    """The cells that a formula on the sheet `home` reads, also through the defined `names`, given in lower case."""
    for token in _TOKEN.finditer(formula):
        if token["area"]:
            rows = [int(row) - 1 for row in re.findall(r"\d+", token["area"])] or [0, MAX_ROWS]
            columns = list(map(column_index, re.findall("[A-Z]+", token["area"]))) or [0, column_index("XFD")]
            yield _sheet_of(token) or home, Area(min(rows), min(columns), max(rows), max(columns))
        elif token[0].casefold() in names:
            yield from areas_in(names[token[0].casefold()], home, {})


def filled(formula: str, down: int, across: int = 0) -> str:
    """The formula as it reads when it is copied that far."""

    def move(part: re.Match[str]) -> str:
        if part[0].startswith("$"):
            return part[0]
        return str(max(int(part[0]) + down, 1)) if part[0].isdigit() else column_letters(column_index(part[0]) + across)

    return _rewrite(formula, lambda _, area: re.sub(f"{_COLUMN}|{_ROW}", move, area))


class SharedFormulas:
    """A sheet stores a filled formula once, in its first cell. Cells have to be given in the sheet's order."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[str, int, int]] = {}

    def text(self, attributes: str, text: str, row: int, column: int) -> str:
        if 't="shared"' not in attributes:
            return text
        number = re.search(r'si="(\d+)"', attributes)
        first = self._first.setdefault(number[1] if number else "", (text, row, column))
        return text or filled(first[0], row - first[1], column - first[2])


def moved_area(area: str, moves: Moves, grows: bool = True) -> str | None:
    """None if all its rows are deleted."""
    rows = [int(row) - 1 for row in re.findall(r"\d+", area)]
    if not rows:
        return area
    span = moves.span(min(rows), max(rows), grows and len(rows) > 1)
    if span is None:
        return None
    ends = iter(span if rows[0] <= rows[-1] else span[::-1])
    return re.sub(r"\d+", lambda _: str(next(ends) + 1), area)


class References:
    """Follows the moves in all of a workbook's sheets."""

    def __init__(self, moves: Mapping[str, Moves]) -> None:
        self.sheets = [name for name, moved in moves.items() if moved]
        self._moves = {name.casefold(): moves[name] for name in self.sheets}

    def moves(self, sheet: str) -> Moves | None:
        return self._moves.get(sheet.casefold())

    def follow(self, formula: str, home: str = "", row: int | None = None, only_fixed: bool = False) -> str:
        """`home` and `row` are where the formula stands. With `only_fixed`, rows without $ are left alone."""

        def change(sheet: str | None, area: str) -> str:
            moves = self.moves(sheet or home)
            if moves is None or (only_fixed and not re.search(r"\$\d", area)):
                return area
            # A running total ends at its own row, and must not take in the rows that are added below it.
            ends_here = sheet is None and row is not None and re.search(rf"[A-Z:]{row + 1}(?!\d)", area) is not None
            return moved_area(area, moves, grows=not ends_here) or BROKEN

        return _rewrite(formula, change) if self._moves else formula
