"""The vocabulary in which the schema declares sheets and columns."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from functools import cached_property


class Kind(Enum):
    """What a cell holds, and so the Python type of its value."""

    NAME = "name"  # str
    NUMBER = "number"  # float
    WHOLE = "whole number"  # float
    YES_NO = "yes or no"  # bool
    CHOICE = "choice"  # str, spelt as in Column.choices
    PERIOD = "period or date"  # str: a period's name, or else an ISO date
    DATE = "date"  # str, ISO
    PORTS = "ports in order"  # str, as "Varberg > Drammen"
    NAMES = "names"  # str, as "N110; N9"
    SETTING = "setting's value"  # the kind of its entry in SETTINGS


SEPARATORS = {Kind.PORTS: " > ", Kind.NAMES: "; "}  # of the kinds that list several names


@dataclass(frozen=True)
class Column:
    """One column. `unit` may hold {unit} and {currency}, which Settings fills in."""

    name: str
    kind: Kind
    help: str
    unit: str = ""
    key: bool = False
    required: bool = False  # in a base row; a dated or scenario row needs its keys only
    refers: str = ""  # the sheet that defines the name
    choices: tuple[str, ...] = ()
    default: float | str | bool | None = None  # what a blank means; None for "not given"
    low: float | None = None
    high: float | None = None
    positive: bool = False
    base_only: bool = False  # can't change over time
    timed: bool = False  # a date may have a time of day
    by_roll: bool = False  # rolling forward fills it, so it is out of sight until then
    since: int = 1  # the format version that brought the name: in an older case it is the planner's own
    # The rule that a filled cell brings in, from problem/features.py. A choice may have one for each option.
    feature: str | tuple[str, ...] = ""

    def names_in(self, cell: str) -> list[str]:
        separator = SEPARATORS.get(self.kind)
        return [name.strip() for name in cell.split(separator.strip())] if separator else [cell]

    def cell_of(self, names: Iterable[str]) -> str:
        return SEPARATORS.get(self.kind, "").join(names)


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    help: str
    columns: tuple[Column, ...]
    defines: str = ""  # the column whose names other sheets refer to
    dated: bool = False  # rows with a period lay their cells over the base row
    unique: bool = True  # two rows with one key conflict
    feature: str = ""  # the rule that any row brings in, which also stands for its keys and dates
    since: int = 1  # as for a column

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def offered(self) -> dict[str, Column]:
        """The columns that a planner fills."""
        return {name: column for name, column in self.by_name.items() if not column.by_roll}

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns if column.key)
