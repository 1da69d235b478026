"""A report's table as the values of a sheet."""

from datetime import date
from math import isfinite
from typing import TYPE_CHECKING, Any

from engine.data.cells import format_cell
from engine.data.schema import SHEETS
from engine.files.limits import MAX_ROWS
from engine.files.plain import PlainSheet
from engine.files.values import stored

if TYPE_CHECKING:
    import pandas as pd

_PERIOD = SHEETS["Periods"].by_name["period"]


def sheet_of(name: str, frame: "pd.DataFrame") -> PlainSheet:
    columns = [_values(series) for _, series in frame.iloc[: MAX_ROWS - 1].items()]
    return _with_dates(PlainSheet(name, list(map(str, frame.columns)), columns))


def _values(series: "pd.Series") -> list[Any]:
    if series.dtype.kind == "M":
        return list(series.dt.date if (series.dt.normalize() == series).all() else series.dt.to_pydatetime())
    if series.dtype.kind in "fiu":
        # Sums of thousands of shipments leave dust in the last digits.
        return [value + 0.0 if isfinite(value) else None for value in series.astype(float).round(9).tolist()]
    return list(map(value_of, series.tolist()))


def _with_dates(table: PlainSheet) -> PlainSheet:
    """Periods that are named by their dates become real dates, and then need no column of dates beside them."""
    for index, heading in enumerate(table.headings):
        if heading in ("period", "due"):
            dates = {name: stored(_PERIOD, name, None) for name in set(table.columns[index])}
            if all(name is None or isinstance(day, date) for name, day in dates.items()):
                table.columns[index] = list(map(dates.__getitem__, table.columns[index]))
    if table.headings[:2] == ["period", "date"] and table.columns[0] == table.columns[1]:
        del table.headings[1], table.columns[1]
    return table


def value_of(value: Any) -> Any:
    if isinstance(value, bool):
        return format_cell(value)
    if isinstance(value, int | float):
        return float(value) if isfinite(value) else None
    return None if value is None or value == "" else str(value)
