"""Colours and number formats of the reports."""

from datetime import date, datetime
from typing import Any

from engine.files.xlsx.cell_xml import DATE_FORMAT, MOMENT_FORMAT

REPORT_TAB = "#0B63B0"
SHARES = ("share on time", "utilisation", "share full", "share used", "margin share", "load")


def text_colour(background: str) -> str:
    red, green, blue = bytes.fromhex(background[1:])
    return "black" if 0.3 * red + 0.59 * green + 0.11 * blue > 140 else "white"


def number_format(numbers: list[float]) -> str:
    """Decimals where they tell something."""
    is_coarse = max(map(abs, numbers), default=0) >= 1000 or all(number == round(number) for number in numbers)
    shown = "#,##0" if is_coarse else "#,##0.00"
    return f'{shown};-{shown};"–"' if len(numbers) > 1 else shown


def column_look(heading: str, values: list[Any]) -> dict[str, Any]:
    first = next((value for value in values if value is not None), None)
    if isinstance(first, date):
        return {
            "align": "left",
            "indent": 1,
            "num_format": MOMENT_FORMAT if isinstance(first, datetime) else DATE_FORMAT,
        }
    if isinstance(first, float):
        numbers = [value for value in values if type(value) is float]
        return {"align": "right", "num_format": "0.0%" if heading in SHARES else number_format(numbers)}
    return {"align": "left", "indent": 1}
