"""Blocks of cells as text, for the clipboard and CSV files. No spreadsheet runs any of it as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from engine.data.arithmetic import calculated
from engine.data.case import Cell
from engine.data.cells import NUMERIC, Convention, Evidence, format_cell, parse_cell
from engine.data.columns import Column

# Text that already begins with apostrophes gets one more, so that taking one off always gives the original.
_FORMULA = re.compile(r"'*\s*[-=+@＝＋－＠]|'*[\t\r]")


def guard(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def safe_text(value: Cell, decimal: str = ".") -> str:
    text = format_cell(value, decimal)
    return text if isinstance(value, int | float) else guard(text)


def block_text(rows: Iterable[Iterable[Cell]], decimal: str = ".") -> str:
    """Rows as Excel copies them."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\r\n")
    writer.writerows([safe_text(value, decimal) for value in row] for row in rows)
    return text.getvalue()


def split_block(text: str) -> list[list[str]]:
    """The clipboard's text as rows of equal length."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # a quotation mark that is part of a name
        rows = [line.split("\t") for line in text.splitlines()]
    width = max([1, *map(len, rows)])
    return [[unguard(field) for field in row] + [""] * (width - len(row)) for row in rows]


def parse_block(rows: Sequence[Sequence[str]], columns: Sequence[Column], fallback: Convention) -> list[list[Cell]]:
    """Rows of `split_block` as cells of these columns. The block's own spellings go before the fallback."""
    evidence = Evidence()
    for column, texts in zip(columns, zip(*rows, strict=True), strict=False):
        evidence.add(column, texts)
    convention = evidence.settle(fallback)
    return [[_entered(column, text, convention) for column, text in zip(columns, row, strict=False)] for row in rows]


def _entered(column: Column, text: str, convention: Convention) -> Cell:
    is_sum = column.kind in NUMERIC and text.lstrip().startswith("=")
    return calculated(text, convention) if is_sum else parse_cell(column, text, convention)
