"""Which formulas the library can be trusted on, and what becomes of the others.

It is trusted on a formula whose functions it knows and whose stored value it reproduces before any edit. Any other
keeps its stored value for as long as what it reads stays the same, and is unknown from then on.
"""

import re
from collections.abc import Container
from math import isclose

from engine.data.cells import ERROR_VALUES
from engine.files.calculation.cells import Result
from engine.files.calculation.library import FAILURES, in_library_terms, knows
from engine.files.xlsx.formulas import areas_in, columns_of, functions_in, operands, rows_of

_ANY_CELL = {"INDIRECT", "OFFSET"}  # what these read doesn't show in the formula
_SUM_IF = re.compile(r'(?:SUM|AVERAGE)IF\(([^,()]+),(?:"[^"]*"|[^,()"])+,([^,()]+)\)')
_CHANGING = {"NOW", "TODAY", "RAND", "RANDBETWEEN", "RANDARRAY", "CELL", "INFO"}
_CALENDAR = {
    "DATE", "DATEVALUE", "DATEDIF", "DAY", "DAYS360", "EDATE", "EOMONTH", "ISOWEEKNUM", "MONTH", "NETWORKDAYS",
    "NETWORKDAYS.INTL", "TEXT", "WEEKDAY", "WEEKNUM", "WORKDAY", "WORKDAY.INTL", "YEAR", "YEARFRAC",
}  # fmt: skip
_EVERYDAY = {
    "ABS", "AND", "AVERAGE", "CHOOSE", "COUNT", "COUNTA", "COUNTIF", "COUNTIFS", "DATE", "DAY", "EDATE", "EOMONTH",
    "HLOOKUP", "IF", "IFERROR", "INDEX", "INDIRECT", "INT", "MATCH", "MAX", "MIN", "MOD", "MONTH", "NOT", "OFFSET",
    "OR", "PRODUCT", "ROUND", "ROUNDDOWN", "ROUNDUP", "SUM", "SUMIF", "SUMIFS", "SUMPRODUCT", "VLOOKUP", "XLOOKUP",
    "YEAR",
}  # fmt: skip


def is_calculable(formula: str, from_1904: bool) -> bool:
    """IFERROR would hide that the library lacks a function, so that is asked apart. Its dates count from 1900."""
    if not formula or re.search(r"\[\d+\][^\[\]]*!", formula):  # a data table, or another workbook
        return False
    if _stretches(formula):
        return False
    barred = _CHANGING | _CALENDAR if from_1904 else _CHANGING
    return all(knows(name) and _plain(name) not in barred for name in functions_in(formula))


def is_everyday(formula: str) -> bool:
    """Whether the library's word may stand against a stored value that was never calculated."""
    return set(map(_plain, functions_in(formula))) <= _EVERYDAY


def reads_any_cell(formula: str) -> bool:
    return not formula or not _ANY_CELL.isdisjoint(functions_in(formula)) or _stretches(formula)


def _stretches(formula: str) -> bool:
    """Excel gives the last range of SUMIF the shape of the first, and the library doesn't."""
    calls = _SUM_IF.findall(formula) if "IF(" in formula else ()
    return any(len({_shape(area) for text in ranges for _, area in areas_in(text)}) > 1 for ranges in calls)


def _shape(area: str) -> tuple[int, int]:
    rows, columns = rows_of(area), columns_of(area)
    return max(rows) - min(rows) if rows else -1, max(columns) - min(columns) if columns else -1


def witness_of(formula: str, names: Container[str]) -> str:
    """A formula for a text that changes with anything that this one reads. Empty if it reads nothing."""
    read = in_library_terms(",".join(dict.fromkeys(operands(formula, names))))
    return read and f'TEXTJOIN("|",FALSE,{read})'


def is_error(value: Result) -> bool:
    return value in ERROR_VALUES or value in FAILURES


def is_same(first: Result, second: Result) -> bool:
    if type(first) is float and type(second) is float:
        return isclose(first, second, rel_tol=1e-11, abs_tol=1e-11)
    return first == second  # LibreOffice stores TRUE as 1


def literal(value: Result) -> str:
    if isinstance(value, str):
        return value if value in ERROR_VALUES else '"{}"'.format(value.replace('"', '""'))
    return repr(value).upper()


def _plain(function: str) -> str:
    return function.removeprefix("_XLFN.").removeprefix("_XLWS.")
