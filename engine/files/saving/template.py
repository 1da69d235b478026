"""A case's sheets in a new workbook, with help on each heading and drop-downs in the cells."""

from collections.abc import Mapping
from typing import Any

from xlsxwriter.utility import quote_sheetname

from engine.data.case import Case, column_letters
from engine.data.cells import NUMERIC, value_column
from engine.data.columns import Column, Kind
from engine.data.schema import PLAN_SHEETS, SETTINGS, SHEETS
from engine.data.validation.cells import accepted
from engine.files.limits import MAX_ROWS
from engine.files.plain import PlainSheet
from engine.files.xlsx.draft import Draft, Worksheet

_PLAN_TAB = "#009E73"
_LONGEST_MESSAGE = 255


def add_case_sheets(draft: Draft, sheets: list[PlainSheet], case: Case) -> None:
    labels = {name: case.setting(name) or fallback for name, fallback in (("unit", "unit"), ("currency", "money"))}
    lists = {plain.sheet.name: _list_of_names(plain) for plain in sheets if plain.sheet and plain.sheet.defines}
    for plain in sheets:
        sheet = draft.sheet(plain.name, _PLAN_TAB if plain.sheet and plain.sheet.name in PLAN_SHEETS else "")
        if plain.sheet is None:
            if plain.is_hidden:
                sheet.hide()
            draft.bodies[plain.name] = 0, plain.columns
            sheet.set_column(0, max(len(plain.columns) - 1, 0), 14)
            continue
        columns = [plain.sheet.by_name.get(heading) for heading in plain.headings]
        draft.table(sheet, plain.header, plain.columns, [_look(column, plain.sheet.name) for column in columns])
        for index, column in enumerate(columns):
            if column:
                sheet.data_validation(0, index, 0, index, _help(column, labels))
                _restrict(sheet, (1, index, MAX_ROWS - 1, index), column, _rule(column, lists))
        if plain.sheet.name == "Settings" and "value" in plain.headings:
            index = plain.headings.index("value")
            for row, setting in enumerate(map(value_column, plain.columns[0]), 1):
                rule = _help(setting, labels) | _rule(setting, lists)
                _restrict(sheet, (row, index, row, index), setting, rule if setting.help else {})


def _look(column: Column | None, sheet: str) -> dict[str, Any]:
    if column is None:
        return {}
    if column.kind in NUMERIC:
        return {"align": "right"} | ({"num_format": "#,##0.00"} if sheet in PLAN_SHEETS and column.unit else {})
    # As text, Excel leaves 007 as it is typed.
    is_text = column.kind in (Kind.NAME, Kind.PORTS, Kind.NAMES) and column.name != "period"
    return {"align": "left", "indent": 1} | ({"num_format": "@"} if is_text else {})


def _help(column: Column, labels: Mapping[str, str]) -> dict[str, Any]:
    unit = f" In {column.unit.format(**labels)}." if column.unit and column.unit[:3] not in ("sha", "per", "°") else ""
    share = " A share, such as 0.05 or 5%." if column.unit == "share" else ""
    blank = " Blank: no limit." if column.default in (float("inf"), float("-inf")) else ""
    message = f"{column.help}{unit}{share}{blank}"[:_LONGEST_MESSAGE]
    return {"validate": "any", "input_title": column.name, "input_message": message}


def _rule(column: Column, lists: Mapping[str, str]) -> dict[str, Any]:
    if column.kind is Kind.CHOICE:
        typed = [
            name for name in column.choices if not (name in SETTINGS and SETTINGS[name].help.startswith("Written"))
        ]
        typed.sort(key=lambda name: SHEETS[name].since if name in SHEETS else 1)
        # Excel takes no longer list, so the first are offered and the rest may be typed.
        fitting = [name for at, name in enumerate(typed, 1) if len(",".join(typed[:at])) <= _LONGEST_MESSAGE]
        return {"validate": "list", "source": fitting, "show_error": fitting == typed}
    if column.kind is Kind.YES_NO:
        return {"validate": "list", "source": ["yes", "no"]}
    if column.refers in lists:  # a date or several ports are welcome too, so the list only offers
        return {"validate": "list", "source": lists[column.refers], "show_error": column.kind is Kind.NAME}
    if column.kind in NUMERIC:
        low, high = -1e30 if column.low is None else column.low, 1e30 if column.high is None else column.high
        return {"validate": "decimal", "criteria": "between", "minimum": low, "maximum": high}
    return {}


def _restrict(sheet: Worksheet, area: tuple[int, int, int, int], column: Column, rule: dict[str, Any]) -> None:
    if rule:
        takes = f"a name from {column.refers}" if column.refers else accepted(column)
        message = f"This cell takes {takes}."[:_LONGEST_MESSAGE]
        sheet.data_validation(*area, rule | {"error_type": "warning", "error_message": message})


def _list_of_names(plain: PlainSheet) -> str:
    """A range that grows as names are added."""
    assert plain.sheet
    letter, sheet = column_letters(plain.headings.index(plain.sheet.defines)), quote_sheetname(plain.name)
    return f"=OFFSET({sheet}!${letter}$1,1,0,MAX(1,COUNTA({sheet}!${letter}:${letter})-1),1)"
