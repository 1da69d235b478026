"""Rows among the data that are not data: totals, repeated headers, units and footnotes."""

import re
from bisect import bisect_left
from math import isclose
from typing import Any

from engine.data.cells import NUMERIC
from engine.data.columns import Sheet
from engine.data.names import fold
from engine.data.numbers import number_readings
from engine.data.units import is_unit
from engine.files.grid import Grid, is_blank
from engine.files.layout.places import SPREAD, Layout

_WORD = (
    r"(?:(?:grand |sub-? ?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|zwischensumme|ergebnis|insgesamt|summa|totalt|"
    r"totaal|totale|total général|somme|suma|soma|i alt|yhteensä|razem|итого|合计|合計|σ|∑)"
)
_TOTAL = re.compile(rf"[*\s]*{_WORD}[\s:.*]*(?:\(.*\))?")
_SUBTOTAL = re.compile(rf"{_WORD}[\s:].*|.*\s{_WORD}:?")
_FOOTNOTE = re.compile(
    r"(?:notes?|sources?|nb|remarks?|quelle|stand) ?:|[*#]+ |(?:exported|printed|generated|created|updated|prepared)"
    r"(?::| on | by | at | from | \d)|page \d+ of|end of (?:report|file|list)|\(?\d+ (?:rows?|records?)\b"
)
UNITS = "the units"
_MOST_FAILED_SUMS = 20  # a sheet with more rows that might be totals and aren't has faults, not totals


def is_total_label(raw: Any) -> bool:
    return type(raw) is str and _TOTAL.fullmatch(fold(raw)) is not None


class Remarks:
    def __init__(self, grid: Grid, sheet: Sheet, layout: Layout) -> None:
        self.grid, self.layout = grid, layout
        cells = {name: grid.columns[index] for name, index in layout.columns.items()}
        numeric = [name for name in cells if sheet.by_name[name].kind in NUMERIC]
        self.numbers = [cells[name] for name in numeric] + [grid.columns[index] for index in layout.periods]
        self.texts = [column for name, column in cells.items() if name not in numeric]
        required = [name for name in sheet.keys if sheet.by_name[name].required]
        self.keys = [cells[name] for name in required if name in cells and not (layout.periods and name in SPREAD)]
        self.defines = len(required) == 1 and bool(sheet.defines)
        # Such as a single tank's location. A dated row needn't repeat them.
        self.needed = [cells[name] for name in cells if sheet.by_name[name].required and not sheet.dated]
        self.is_calendar = sheet.name == "Periods"
        self.found: dict[int, str] = {}
        used = layout.used
        self._merged_across = {area.top for area in layout.merged if area.left <= min(used) < max(used) <= area.right}
        self._failed_sums = 0
        self._block_start = 0  # in layout.lines, after the last total

    def find(self) -> dict[int, str]:
        """What each such row is."""
        for row in self._doubtful_rows():
            if self._is_header(row):
                self.found[row] = "the header again"
            elif _is_rule(self.grid.row(row)):
                self.found[row] = "a ruled line"
            elif row == self.layout.lines[0] and self._is_units(row):
                self.found[row] = UNITS
            elif self._is_total(row):
                self.found[row] = "a total"
                self._block_start = bisect_left(self.layout.lines, row) + 1
            elif row in self._merged_across and type((self.texts + self.numbers)[0][row]) is str:
                self.found[row] = "a title"
        self._find_footnotes()
        return self.found

    def _doubtful_rows(self) -> list[int]:
        """Nearly every row is plain data, and its keys show that."""
        rows = set(self._merged_across)
        for column in self.keys:
            heading = column[self.layout.header]
            marks = {raw for raw in set(column) if is_blank(raw) or raw == heading or _is_mark(raw)}
            rows.update(row for row, raw in enumerate(column) if raw in marks)
        return sorted(rows.intersection(self.layout.lines))

    def _is_header(self, row: int) -> bool:
        columns, header = self.texts + self.numbers, self.layout.header
        return len(columns) > 1 and all(column[row] == column[header] for column in columns)

    def _is_units(self, row: int) -> bool:
        units = [column[row] for column in self.numbers if not is_blank(column[row])]
        keyless = all(is_blank(column[row]) or column[row] == column[self.layout.header] for column in self.keys)
        return keyless and any(type(unit) is str and is_unit(unit) for unit in units) and not any(map(_amounts, units))

    def _is_total(self, row: int) -> bool:
        # Total is also an oil company, so the word alone is not enough.
        texts = {column[row] for column in self.texts if not is_blank(column[row])}
        if self.defines and texts:
            if all(map(_has_total_word, texts)) and any(is_blank(column[row]) for column in self.needed):
                return True
            last = row == self.layout.lines[-1] and len(self.layout.lines) > 1
            return last and all(map(is_total_label, texts)) and (self.is_calendar or self._adds_up(row))
        if len(self.keys) > 1 and texts and all(map(is_total_label, texts)):
            return True
        if not texts and any(map(is_total_label, self.grid.row(row))):
            return True
        if not any(is_blank(column[row]) for column in self.keys):  # as in an imported list of products alone
            return len(self.keys) == 1 and all(map(_has_total_word, texts)) and self._adds_up(row)
        if len(texts) == 1 and all(map(_has_total_word, texts)):
            return True
        return (not texts or any(map(_has_total_word, texts))) and self._adds_up(row, bool(texts))

    def _adds_up(self, row: int, labelled: bool = True) -> bool:
        if row in self.grid.sums:  # its stored value is out of date after an edit, until Excel calculates
            return True
        if self._failed_sums > _MOST_FAILED_SUMS:
            return False
        lines = self.layout.lines
        at = bisect_left(lines, row)
        blocks = [lines[self._block_start : at]] + ([lines] if at in (0, len(lines) - 1) else [])
        for block in blocks:
            rows = [line for line in block if line != row and line not in self.found]
            for column in self.numbers if len(rows) >= (1 if labelled else 2) else ():
                for way, total in enumerate(_amounts(column[row])):
                    parts = (amounts[way] for line in rows if (amounts := _amounts(column[line])))
                    if total and isclose(total, sum(parts), rel_tol=1e-6, abs_tol=0.005):
                        return True
        self._failed_sums += 1
        return False

    def _find_footnotes(self) -> None:
        lines = self.layout.lines
        tail: list[tuple[int, str]] = []
        for row in reversed(lines[-20:]):
            filled = {raw for raw in self.grid.row(row) if not is_blank(raw)}
            if row not in self.found:
                if len(filled) != 1 or type(text := filled.pop()) is not str:
                    break
                tail.insert(0, (row, fold(text)))
        apart = False
        for row, text in tail:
            apart = apart or (row != lines[0] and all(map(is_blank, self.grid.row(row - 1))))
            is_sentence = ": " in text or len(text.split()) >= (6 if self.defines else 3)
            if (_FOOTNOTE.match(text) and (apart or not self.defines)) or (apart and is_sentence):
                self.found[row] = "a footnote"


def _is_mark(raw: Any) -> bool:
    return _has_total_word(raw) or _is_rule([raw])


def _is_rule(raws: list[Any]) -> bool:
    line = "".join(map(str, raws))
    return re.fullmatch(r"[-=_+|:─═`\s]*", line) is not None and re.search("[-=_─═`]{3}", line) is not None


def _has_total_word(raw: Any) -> bool:
    return is_total_label(raw) or (type(raw) is str and _SUBTOTAL.fullmatch(fold(raw)) is not None)


def _amounts(raw: Any) -> tuple[float, ...]:
    """The cell's number with a decimal point and with a decimal comma; nothing if it holds none."""
    point, comma = (raw, raw) if type(raw) is float else number_readings(raw) if type(raw) is str else (None, None)
    return () if point is None and comma is None else (point or comma or 0.0, comma or point or 0.0)
