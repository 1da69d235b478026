"""Reads the references in formulas, and rewrites them as Excel does when rows move or a formula is filled down."""

import re
from collections.abc import Callable, Container, Iterator, Mapping

from engine.data.case import column_letters
from engine.files.editing.moves import Moves
from engine.files.xlsx.sheet_xml import column_index

BROKEN = "#REF!"
_COLUMN, _ROW, _QUOTED = r"\$?[A-Z]{1,3}", r"\$?\d+", r"'(?:[^']|'')+'"
_DIGITS, _LETTERS = re.compile(r"\d+"), re.compile("[A-Z]+")
_ONE_CELL = re.compile(r"(\$?[A-Z]+\$?)(\d+)")
_OWN_ROWS = re.compile(r"[A-Z:](\d+)")  # those with no $, which follow the formula's own row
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
    if not (prefix := token["sheet"]):
        return None
    return prefix[1:-2].replace("''", "'") if prefix.startswith("'") else prefix[:-1]


def areas_in(formula: str) -> list[tuple[str | None, str]]:
    """Each with the sheet that it names."""
    return [(_sheet_of(token), token["area"]) for token in _TOKEN.finditer(formula) if token["area"]]


def rows_of(area: str) -> list[int]:
    """Those that it names, from 0: none for whole columns."""
    return [int(row) - 1 for row in _DIGITS.findall(area)]


def columns_of(area: str) -> list[int]:
    return list(map(column_index, _LETTERS.findall(area)))


def has_range_operator(formula: str) -> bool:
    """As in A1:INDEX(C:C,5), which reads all that lies between its ends."""
    return ":" in formula and ":" in _TOKEN.sub("", formula)


def functions_in(formula: str) -> set[str]:
    tokens = _TOKEN.finditer(formula) if "(" in formula else ()
    return {token[0].upper() for token in tokens if formula.startswith("(", token.end())}


def operands(formula: str, names: Container[str]) -> Iterator[str]:
    """What a formula reads in its own workbook, as it spells them. `names` are the defined names, in lower case."""
    for token in _TOKEN.finditer(formula):
        if token["area"]:
            if "[" not in (token["sheet"] or ""):
                yield token[0]
        elif formula.startswith("[", token.end()):
            yield token[0] + next(_TOKEN.finditer(formula, token.end()), [""])[0]
        elif token[0].casefold() in names or (token[0][0] == "[" and _is_bare_column(formula, token)):
            yield token[0]


def _is_bare_column(formula: str, token: re.Match[str]) -> bool:
    """Brackets that follow no table's name, and are not the number of another workbook."""
    return not (token[0][1:-1].isdigit() or re.match(r"[\w.]", formula[: token.start()][-1:]))


def is_reference(formula: str) -> bool:
    token = _TOKEN.fullmatch(formula)
    return bool(token and token["area"] and "[" not in formula)


def with_names_spelt_out(formula: str, names: Mapping[str, str]) -> str:
    """`names` has the formula of each, by its name in lower case."""

    def replace(token: re.Match[str]) -> str:
        name = token[0].casefold()
        if name not in names or formula.startswith(("(", "[", "!"), token.end()):
            return token[0]
        return f"({with_names_spelt_out(names[name], {other: names[other] for other in names if other != name})})"

    return _TOKEN.sub(replace, formula) if names else formula


def filled(formula: str, down: int, across: int = 0) -> str:
    """The formula as it reads when it is copied that far."""

    def move(part: re.Match[str]) -> str:
        if part[0].startswith("$"):
            return part[0]
        return str(max(int(part[0]) + down, 1)) if part[0].isdigit() else column_letters(column_index(part[0]) + across)

    return _rewrite(formula, lambda _, area: re.sub(f"{_COLUMN}|{_ROW}", move, area)) if down or across else formula


class SharedFormulas:
    """A sheet stores a filled formula once, in its first cell. Cells have to be given in the sheet's order."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[str, int, int]] = {}

    def pattern(self, attributes: str, text: str, row: int, column: int) -> tuple[str, int, int]:
        """The formula as it is stored, and how far down and across it is filled to get here."""
        if 't="shared"' not in attributes:
            return text, 0, 0
        number = attributes.partition('si="')[2].partition('"')[0]
        first, top, left = self._first.setdefault(number, (text, row, column))
        return (text, 0, 0) if text else (first, row - top, column - left)


def moved_area(area: str, moves: Moves, grows: bool = True, is_frame: bool = False) -> str | None:
    """None if all its rows are deleted. A frame, such as a table's range, takes in new columns at its edge."""
    if not (moves.beside or moves.new_columns) and (cell := _ONE_CELL.fullmatch(area)):  # by far the most are
        row = moves.follow(int(cell[2]) - 1)
        return None if row is None else f"{cell[1]}{row + 1}"
    rows = rows_of(area)
    if rows and not _lies_beside(area, moves):
        span = moves.span(min(rows), max(rows), grows and len(rows) > 1)
        if span is None:
            return None
        ends = iter(span if rows[0] <= rows[-1] else span[::-1])
        area = _DIGITS.sub(lambda _: str(next(ends) + 1), area)
    return moved_across(area, moves, is_frame)


def moved_across(area: str, moves: Moves, is_frame: bool = False) -> str:
    columns = columns_of(area) if moves.new_columns else []
    if not columns:
        return area
    ends = iter(moves.column_span(min(columns), max(columns), is_frame))
    return _LETTERS.sub(lambda _: column_letters(next(ends)), area)


def _lies_beside(area: str, moves: Moves) -> bool:
    columns = columns_of(area) if moves.beside else []
    return bool(columns) and moves.beside.issuperset(range(min(columns), max(columns) + 1))


class References:
    """Follows the moves in all of a workbook's sheets."""

    def __init__(self, moves: Mapping[str, Moves]) -> None:
        self.sheets = [name for name, moved in moves.items() if moved]
        self._moves = {name.casefold(): moves[name] for name in self.sheets}

    def moves(self, sheet: str) -> Moves | None:
        return self._moves.get(sheet.casefold())

    def follow(
        self, formula: str, home: str = "", row: int | None = None, only_fixed: bool = False, is_frame: bool = False
    ) -> str:
        """`home` and `row` are where the formula stands. With `only_fixed`, rows without $ are left alone."""

        def change(sheet: str | None, area: str) -> str:
            moves = self.moves(sheet or home)
            if moves is None:
                return area
            if only_fixed and not re.search(r"\$\d", area):
                return moved_across(area, moves)
            # A running total ends at its own row, and must not take in the rows that are added below it.
            ends_here = sheet is None and row is not None and str(row + 1) in _OWN_ROWS.findall(area)
            return moved_area(area, moves, not ends_here, is_frame) or BROKEN

        return _rewrite(formula, change) if self._moves else formula
