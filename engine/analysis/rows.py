"""Rows of a sheet, as they are matched and written."""

from collections.abc import Mapping
from typing import Any

from engine.data.names import fold

NOISE = 1e-7  # what a solver's rounding leaves
Row = dict[str, Any]


def key_of(row: Mapping[str, Any], columns: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(fold(str(row.get(column, ""))) for column in columns)


def tidy(amount: float) -> float:
    return 0.0 if abs(amount) < NOISE else round(float(amount), 9)
