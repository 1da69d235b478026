"""Excel's own charts, drawn from the report sheets so that they can be copied and changed."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from engine.analysis.colours import FATE_COLOURS, series_colour
from engine.data.schema import ACCOUNTS
from engine.files.plain import PlainSheet
from engine.files.report.content import Report
from engine.files.report.looks import style_chart
from engine.files.xlsx.draft import RULE, Draft

WIDTH, HEIGHT = 750, 260  # pixels
_MOST_LINES = 10


def summary_charts(draft: Draft, report: Report, titles: dict[str, str]) -> Iterator[Any]:
    unit, currency = (f" ({label})" if (label := report.case.setting(name)) else "" for name in ("unit", "currency"))
    if costs := report.tables.get("Costs"):
        real = [account for account in costs.headings if account in ACCOUNTS and account not in ("revenue", "penalty")]
        used = [index for index in map(costs.headings.index, real) if any(costs.columns[index])]
        series = {index: series_colour(place) for place, index in enumerate(used)}
        yield from _chart(draft, "column", f"Costs by period{currency}", titles["Costs"], costs, series)
    if service := report.tables.get("Service"):
        series = {service.headings.index(fate): colour for fate, colour in FATE_COLOURS.items()}
        yield from _chart(draft, "column", f"Demand by period due{unit}", titles["Service"], service, series)
    if stock := report.tables.get("Stock"):
        products = [index for index, values in enumerate(stock.columns) if isinstance(values[0], float)]
        largest = sorted(products, key=lambda index: -sum(map(abs, stock.columns[index])))[:_MOST_LINES]
        which = f", the {_MOST_LINES} largest products" if len(products) > _MOST_LINES else ""
        series = {index: series_colour(place) for place, index in enumerate(sorted(largest))}
        kind = "line" if stock.height > 1 else "column"
        yield from _chart(draft, kind, f"Stock at the end of each period{which}{unit}", titles["Stock"], stock, series)


def _chart(draft: Draft, kind: str, title: str, sheet: str, table: PlainSheet, series: dict[int, str]) -> Iterator[Any]:
    if not series:
        return
    chart = draft.book.add_chart({"type": kind} | ({"subtype": "stacked"} if kind == "column" else {}))
    for index, colour in series.items():
        fill, line = {"fill": {"color": colour}, "gap": 40}, {"line": {"color": colour, "width": 1.75}}
        # The data are given too, for viewers that show a chart without reading its cells.
        name = {"name": [sheet, 0, index], "name_data": [table.headings[index]]}
        periods = {"categories": [sheet, 1, 0, table.height, 0], "categories_data": list(map(str, table.columns[0]))}
        values = {"values": [sheet, 1, index, table.height, index], "values_data": table.columns[index]}
        chart.add_series(name | periods | values | (fill if kind == "column" else line))
    dates: dict[str, Any] = {"num_format": "d mmm yy"} if isinstance(table.columns[0][0], date) else {}
    drawn = [value for index in series for value in table.columns[index]]
    style_chart(chart, title, drawn, kind, text_axis=True, **dates)
    chart.set_chartarea({"border": {"color": RULE}})
    chart.set_size({"width": WIDTH, "height": HEIGHT})
    yield chart
