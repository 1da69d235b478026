"""What is typed or pasted beside the cells' own values: a factor to scale by, and headings with units."""

from engine.data.arithmetic import calculated
from engine.data.case import Case
from engine.data.cells import Convention
from engine.data.conversion import Label, UnitError, factor, slots
from engine.data.schema import SHEETS
from engine.data.written import measures_of
from engine.files.layout.headings import match_name, unit_of


def factor_of(text: str, convention: Convention) -> float | None:
    """With a sign, a percentage is a change: +10% and 110% are both 1.1."""
    text = text.strip().lstrip("=*×x ").replace("−", "-")
    is_change = text.startswith(("+", "-")) and text.endswith("%")
    value = calculated(f"=1{text}" if is_change or text.startswith("/") else f"={text}", convention)
    return value if isinstance(value, float) else None


def in_another_unit(headings: list[str], sheet: str, case: Case) -> str | None:
    """The first of these that names a column of the sheet with a unit that would have to be converted."""
    columns = SHEETS[sheet].by_name
    for heading in headings:
        name = match_name(heading, tuple(columns))
        if name and slots(columns[name]) and (unit := unit_of(heading, name)):
            try:
                if factor(columns[name], Label(unit), "", measures_of(case)) != 1:
                    return heading
            except UnitError:
                return heading
    return None
