"""The cells of a plan's rows, each read or else refused with its cause."""

from collections.abc import Iterable
from typing import Any

from engine.data.case import Unreadable
from engine.data.limits import MAX_NUMBER
from engine.data.names import choose_from, fold
from engine.problem.indices import NONE

Row = dict[str, Any]
LAST_DAY = 1_000_000  # beyond any horizon, and still a date


class Misfit(Exception):
    """Its arguments are the column at fault and the cause."""


def cell_of(row: Row, column: str) -> Any:
    value = row.get(column)
    if isinstance(value, Unreadable):
        raise Misfit(column, value.cause)
    return value


def number_of(row: Row, column: str) -> float:
    value = cell_of(row, column) or 0.0
    if not isinstance(value, float) or not abs(value) <= MAX_NUMBER:
        raise Misfit(column, f"'{value}' is not a number that {column} can take")
    return value


def count_of(row: Row, column: str, most: int, accepted: str) -> int:
    """A whole number from 1, as an index from 0. A blank is 1."""
    value = 1.0 if row.get(column) is None else number_of(row, column)
    if not value.is_integer() or not 1 <= value <= most:
        raise Misfit(column, f"there is no {column} {value:g}: {accepted}")
    return int(value) - 1


def day_of(row: Row) -> int:
    if row.get("day") is None:
        raise Misfit("day", "day is blank: give the day's number, from 1")
    return count_of(row, "day", LAST_DAY, "days are whole numbers from 1")


class KnownNames:
    def __init__(self, what: str, names: Iterable[str]) -> None:
        self._what, self._names = what, list(names)
        self._index = {fold(name): index for index, name in enumerate(self._names)}

    def find(self, row: Row, column: str) -> int:
        name = str(cell_of(row, column) or "")
        if (index := self._index.get(fold(name))) is not None:
            return index
        hint = choose_from(name, self._names) if self._names else "The case has none."
        fault = f"'{name}' is not a {self._what}" if name else f"{column} is blank, but must name a {self._what}"
        raise Misfit(column, f"{fault}. {hint}")

    def find_if_given(self, row: Row, column: str) -> int:
        return NONE if row.get(column) is None else self.find(row, column)
