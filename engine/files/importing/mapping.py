"""How a file is read, and what it may be read into."""

import re
from dataclasses import dataclass, field, replace

from engine.data.columns import Column, Kind, Sheet
from engine.data.conversion import slots
from engine.data.names import fold
from engine.data.schema import INPUT_SHEETS, SHEETS


def _of(sheet: str, *names: str) -> tuple[Column, ...]:
    return tuple(SHEETS[sheet].by_name[name] for name in names)


_MODE, _PRODUCT, _MAKES, _USES = _of("Recipes", "mode", "product", "makes", "uses")
WORKING_TIME = {"hours per week": 168.0, "hours per day": 24.0, "days per week": 7.0}  # each with all that there is
RATES = Sheet(
    "Rates", "What each reactor makes in a day. It fills Reactors, Modes and Recipes.",
    (
        *_of("Recipes", "reactor"), *_of("Reactors", "location"), _PRODUCT,
        replace(_MAKES, required=True),
        replace(_MODE, required=False, help="The mode that makes it. Blank: one named after the product."),
        *_of("Recipes", "cost"),
        *_of("Modes", "setup days", "start cost", "cost per day", "min run days"),
        replace(_PRODUCT, name="input", required=False, help="What it is made from."),
        replace(_USES, help="How much of the input a day of running takes."),
        *_of("Reactors", "operation", "availability"),
        *(
            Column(name, Kind.NUMBER, "How long it works. This sets its availability.", low=0, high=whole)
            for name, whole in WORKING_TIME.items()
        ),
    ),
)  # fmt: skip
TARGETS = INPUT_SHEETS | {"Rates": RATES} | {name: SHEETS[name] for name in ("Actual stock", "Actual production")}
ORDERS = ("Demand", "Supply")
STOCKS = ("Tanks", "Tank farm")
MATRICES = {"Lanes": ("cost", "days", "limit per day"), "Distances": ("miles",), "Changeovers": ("days", "cost")}
# The columns in which rows with one key add up. The first is the one that a preview totals.
AMOUNTS = {
    "Demand": ("quantity", "minimum"), "Supply": ("quantity", "leaves"), "Tanks": ("opening",),
    "Tank farm": ("opening",), "Aboard": ("quantity",), "Actual stock": ("actual",), "Actual production": ("actual",),
}  # fmt: skip
PLANT = "Plant"  # the location of a plant whose tables name none
ADD, UPDATE, REPLACE, SKIP = "add", "update", "replace", "skip"


@dataclass(frozen=True)
class Mapping:
    """What is left blank is proposed from the file and the case. Values are text, as they would be typed."""

    sheet: str = ""  # of the case, or Rates
    source: str = ""  # the file's sheet
    header: int | None = None  # the row of headings, from 1; 0 if there is none
    columns: dict[str, str] = field(default_factory=dict)  # the heading for each column; "" leaves the column alone
    ignored: tuple[str, ...] = ()  # headings that are not to be proposed for any column
    values: dict[str, str] = field(default_factory=dict)  # the same in every row
    units: dict[str, str] = field(default_factory=dict)  # in place of what the headings say
    matrix: str = ""  # the column that the cells of a from-to matrix fill
    how: str = ""  # add, update or replace. Blank adds, unless the case has some of the rows
    match: tuple[str, ...] = ()  # blank: the order number, or else the key
    defaults: dict[str, str] = field(default_factory=dict)  # for new rows
    categories: tuple[str, ...] = ()  # with `first` and `last`, what is replaced
    first: str = ""
    last: str = ""
    unknown: str = ""  # add the names that the case lacks, or skip their rows. Blank refuses
    overdue: bool = False  # new orders from before the start are due at once, and not left out
    decimal: str | None = None  # these two settle what the file's own figures and dates leave open
    day_first: bool | None = None
    conversions: str | None = None  # in place of the case's
    name: str = ""  # under which it is remembered
    file: str = ""  # of a remembered import; ? stands for a digit of a date
    digest: str = ""  # of the table that it last read

    @property
    def target(self) -> Sheet:
        return TARGETS[self.sheet]

    @property
    def mapped(self) -> dict[str, str]:
        return {name: heading for name, heading in self.columns.items() if heading}

    def replaces_category(self, category: str) -> bool:
        patterns = (re.escape(fold(name)).replace(r"\*", ".*") for name in self.categories)
        return any(re.fullmatch(pattern, fold(category)) for pattern in patterns)


def unit_choices(sheet: Sheet) -> dict[str, str]:
    """What a column of units can be mapped to, and the one column that it then speaks for."""
    measured = [name for name, column in sheet.offered.items() if slots(column)]
    return ({"unit": "", "currency": ""} | {f"{name} unit": name for name in measured}) if measured else {}
