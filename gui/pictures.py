"""The charts of a plan as files. It needs no screen."""

import os
import sys
from collections.abc import Iterator
from math import ceil
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, qInstallMessageHandler
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from engine.api import Result, Sensitivity
from engine.front.reports import budget_worths
from gui.charts.chart import Chart
from gui.charts.rows import RowChart
from gui.common.theme import LIGHT
from gui.pages import export
from gui.pages.page import ShowsResult
from gui.results.budgets import BudgetChart
from gui.results.demand import demand_charts, demand_filters
from gui.results.load import LoadChart
from gui.results.margins import MarginChart, MarginFilters
from gui.results.network import NetworkChart
from gui.results.overview import AccountsChart, UtilisationChart
from gui.results.stock import IN_USE, StockChart
from gui.schedule.reactor_gantt import ReactorGantt
from gui.schedule.tank_gantt import TankGantt
from gui.schedule.vessel_gantt import VesselGantt
from gui.studies.charts import TornadoChart
from gui.studies.investment import CashFlowChart, OpeningsChart
from gui.window.catalogue import RESULT_PAGES

_WIDTH, _HEIGHT, _MOST_HEIGHT = 1200, 640, 1650


def draw_pictures(result: Result) -> dict[str, bytes]:
    """PNG files of every chart that the case has a use for. Rows that overfill one go on in the next."""
    _start_qt()
    pictures = {}
    for name, chart in _charts(result):
        assert isinstance(chart, ShowsResult)
        chart.colours = LIGHT
        chart.show_result(result)
        if isinstance(chart, StockChart) and not all(curve.is_unused for curve in chart.curves):
            chart.state.choose(
                IN_USE if any(curve.is_unused and not curve.is_outside for curve in chart.curves) else None
            )
        for sheet in _sheets(chart):
            pictures[f"{name}{f'-{sheet + 1:02}' if sheet else ''}.png"] = export.drawn(chart, "png")
    return pictures


def draw_tornado(study: Sensitivity, kind: str) -> bytes:
    """As png, svg or pdf."""
    _start_qt()
    chart = TornadoChart()
    chart.colours = LIGHT
    chart.show_study(study)
    *_, last = (export.drawn(chart, kind) for _ in _sheets(chart))
    return last


def _start_qt() -> None:
    if QApplication.instance() is not None:
        return
    if sys.platform == "win32":  # where Qt finds no fonts by itself without a screen
        os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"]) / "Fonts"))
    qInstallMessageHandler(_report)
    QApplication(["tankline", "-platform", "offscreen"])
    font = QFont()
    font.setFamilies(["Segoe UI", "DejaVu Sans", font.family()])
    QApplication.setFont(font)


def _report(kind: object, context: object, message: str) -> None:
    if "propagateSizeHints" not in message:  # Qt says of every unseen window that there is no screen to fit it to
        print(message, file=sys.stderr)


def _charts(result: Result) -> Iterator[tuple[str, Chart]]:
    problem = result.problem
    wanted = {page.title for page in RESULT_PAGES if page.applies(problem.case)}
    yield "accounts", AccountsChart()
    if problem.reactors or problem.vessels:
        yield "utilisation", UtilisationChart()
        yield "load", LoadChart()
    for title, kind in (
        ("Reactor Gantt", ReactorGantt),
        ("Vessel Gantt", VesselGantt),
        ("Tank Gantt", TankGantt),
        ("Stock", StockChart),
        ("Network", NetworkChart),
    ):
        if title in wanted:
            yield title.lower().replace(" ", "-"), kind()
    if "Budget status" in wanted:
        budgets = BudgetChart()
        budgets.worths = budget_worths(result)
        yield "budget-status", budgets
    if "Demand" in wanted:
        yield "margins", MarginChart("location", MarginFilters())
        names = ("demand-by-period", "demand-by-product", "demand-by-customer")
        yield from zip(names, demand_charts(demand_filters()), strict=True)
    if "Investment" in wanted:
        if problem.reactors:
            yield "investment", OpeningsChart()
        yield "cash-flow", CashFlowChart()


def _sheets(chart: Chart) -> Iterator[int]:
    """Lays the chart out unseen, turns it to each of its sheets, and then disposes of it."""
    chart.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    chart.show()
    _resize(chart, _HEIGHT)
    if isinstance(chart, RowChart) and chart.rows:
        least, most = chart.row_pixels
        pixels = min(most, least * 3 // 2)
        sheets = ceil(len(chart.rows) * pixels / _MOST_HEIGHT)
        rows = ceil(len(chart.rows) / sheets)
        chart.row_pixels = (pixels, pixels)
        _resize(chart, chart.height_for(rows, pixels))
        for sheet in range(sheets):
            chart.show_from(sheet * rows)
            yield sheet
    else:
        yield 0
    chart.deleteLater()
    QApplication.sendPostedEvents(chart, QEvent.Type.DeferredDelete)


def _resize(chart: Chart, height: int) -> None:
    chart.resize(_WIDTH, height)
    for _ in range(3):  # the legend, the view and the axes each wait for the one before
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        QApplication.sendPostedEvents(None, QEvent.Type.MetaCall)
