"""How the tables and charts of the reports look."""

from datetime import date, datetime
from typing import Any

from engine.files.plain import PlainSheet
from engine.files.xlsx.cell_xml import DATE_FORMAT, MOMENT_FORMAT
from engine.files.xlsx.draft import GRID, INK, MUTED, RULE, Draft, Worksheet

REPORT_TAB = "#0B63B0"
SHARES = ("share on time", "utilisation", "share full", "share used", "margin share", "load")


def text_colour(background: str) -> str:
    red, green, blue = bytes.fromhex(background[1:])
    return "black" if 0.3 * red + 0.59 * green + 0.11 * blue > 140 else "white"


def needs_decimals(numbers: list[float]) -> bool:
    return max(map(abs, numbers), default=0) < 1000 and any(number != round(number) for number in numbers)


def number_format(numbers: list[float]) -> str:
    shown = "#,##0.00" if needs_decimals(numbers) else "#,##0"
    return f'{shown};-{shown};"–"' if len(numbers) > 1 else shown


def add_table(draft: Draft, name: str, table: PlainSheet, is_report: bool) -> Worksheet:
    sheet = draft.sheet(name, REPORT_TAB, is_report)
    draft.table(sheet, table.headings, table.columns, list(map(_column_look, table.headings, table.columns)))
    return sheet


def _column_look(heading: str, values: list[Any]) -> dict[str, Any]:
    first = next((value for value in values if value is not None), None)
    if isinstance(first, date):
        shown = MOMENT_FORMAT if isinstance(first, datetime) else DATE_FORMAT
        return {"align": "left", "indent": 1, "num_format": shown}
    if isinstance(first, float):
        numbers = [value for value in values if type(value) is float]
        return {"align": "right", "num_format": "0.0%" if heading in SHARES else number_format(numbers)}
    return {"align": "left", "indent": 1}


def style_chart(chart: Any, title: str, values: list[float], kind: str, has_legend: bool = True, **names: Any) -> None:
    """One of Excel's own, of XlsxWriter's `kind`. `names` has further options for the axis of categories."""
    font = {"size": 9, "color": MUTED}
    names |= {"num_font": font, "line": {"color": RULE}, "label_position": "low"}
    shown = "#,##0.0#" if all(abs(value) < 10 for value in values) else "#,##0"
    figures = {"num_font": font, "num_format": shown, "major_gridlines": {"visible": True, "line": {"color": GRID}}}
    # Left to itself, a spreadsheet cuts the foot off columns of about one height.
    floor = {"min": 0} if kind != "scatter" and min(values, default=0) >= 0 else {}
    chart.set_x_axis({**figures, **floor, "label_position": "high"} if kind == "bar" else names)
    chart.set_y_axis(names | {"reverse": True} if kind == "bar" else {**figures, **floor, "line": {"none": True}})
    chart.set_title({"name": f" {title}", "name_font": {"size": 11, "color": INK}})  # never a formula
    chart.set_legend({"position": "bottom", "font": font} if has_legend else {"none": True})
