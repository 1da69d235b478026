"""Writes docs/sheets.md from the schema: `python -m installer.sheet_reference`."""

from collections.abc import Iterable, Iterator
from math import isinf

from engine.data import limits
from engine.data.columns import Column, Kind, Sheet
from engine.data.schema import INPUT_SHEETS, PLAN_SHEETS, REQUIRED_SHEETS, SETTINGS
from engine.data.validation.cells import accepted
from installer.tools import REPOSITORY

PAGE = REPOSITORY / "docs" / "sheets.md"

_REQUIRED = f"{', '.join(REQUIRED_SHEETS[:-1])} and {REQUIRED_SHEETS[-1]}"
_INTRODUCTION = f"""# Sheets and columns

<!-- Made from the schema by `python -m installer.sheet_reference`. Don't edit it here. -->

A case is a workbook, or a folder with one CSV file for each sheet. It needs {_REQUIRED}.
Leave out any other sheet, and any column that you don't fill. [The planning rules](rules.md) say how they work.

Columns in **bold** are a sheet's key: together they tell its rows apart. A reference finds its name whatever the letter
case or stray spaces. "Unit" and "currency" stand for the labels in Settings. Every input sheet also takes a `scenario`
column, which is blank for the base case.
"""
_LIMITS = f"""## Limits

A case beyond one of these is refused before its model is built.

| what | at most |
| --- | --- |
| periods | {limits.MAX_PERIODS:,}, each of at least {limits.MIN_PERIOD_DAYS:g} days |
| the horizon | {limits.MAX_HORIZON_DAYS:,} days |
| slices at a location | {limits.MAX_SLICES_PER_PERIOD:,} to a period, and {limits.MAX_SLICES:,} in all |
| decisions, estimated from the sheets | {limits.MAX_MODEL_SIZE:,} |
| any number | {limits.MAX_NUMBER:.0e} |

[Excel and CSV files](excel.md) gives the limits on files.
"""


def reference() -> str:
    sheets = [*INPUT_SHEETS.values(), *PLAN_SHEETS.values()]
    contents = ", ".join(f"[{sheet.name}](#{sheet.name.lower().replace(' ', '-')})" for sheet in sheets)
    return "\n".join([_INTRODUCTION, f"{contents}, [Limits](#limits)\n", *map(_section, sheets), _LIMITS])


def _section(sheet: Sheet) -> str:
    columns = (column for column in sheet.columns if column.name != "scenario" or column.key)
    table = _table("column", columns)
    if sheet.name == "Settings":
        table = ["Each row has a **setting** and its value.", "", *_table("setting", SETTINGS.values())]
    return "\n".join([f"## {sheet.name}", "", sheet.help, "", *table, ""])


def _table(title: str, columns: Iterable[Column]) -> list[str]:
    rows = (f"| {' | '.join(_cells(column))} |" for column in columns)
    return [f"| {title} | meaning | takes | if blank |", "| --- | --- | --- | --- |", *rows]


def _cells(column: Column) -> Iterator[str]:
    yield f"**{column.name}**" if column.key else column.name
    yield column.help + (" In the base row only." if column.base_only else "")
    takes = f"a name from {column.refers}" if column.refers and column.kind is Kind.NAME else accepted(column)
    yield takes + (f" ({column.unit.format(unit='unit', currency='currency')})" if column.unit else "")
    yield _blank(column)


def _blank(column: Column) -> str:
    default = column.default
    if column.required:
        return "required"
    if isinstance(default, bool):
        return "yes" if default else "no"
    if isinstance(default, float):
        return "no limit" if isinf(default) else f"{default:g}"
    return default or "not given"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
