"""A chart in a card, with its filters, zoom, table and export."""

from functools import partial

import pandas as pd
from PySide6.QtCore import QMargins, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QFrame, QMenu, QSplitter, QToolButton, QWidget

from engine.front.reports import with_labels
from gui.charts.chart import Chart
from gui.charts.table import FigureTable
from gui.charts.timeline import TimeChart
from gui.charts.view import ZOOM_STEP
from gui.common.saving import ask_and_save
from gui.common.widgets import STRETCH, action, column, label, row, tool_button
from gui.pages import export
from gui.printing.pages import ask_to_print


class ChartFrame(QFrame):
    def __init__(self, chart: Chart, *tools: QWidget) -> None:
        super().__init__()
        self.chart, self.table = chart, FigureTable()
        self.setProperty("role", "card")
        self.heading = label(chart.title, "heading")
        self.heading.setMinimumWidth(40)
        self.show_table = action(self, "Table", self._fill_table, "Show the figures behind the chart", "table")
        self.show_table.setCheckable(True)
        views = [
            action(self, "Zoom in", lambda: chart.zoom(ZOOM_STEP), "Zoom in (+, or Ctrl and the wheel)", "more"),
            action(self, "Zoom out", lambda: chart.zoom(1 / ZOOM_STEP), "Zoom out (−)", "less"),
            action(self, "Fit", chart.fit, "Show everything (Home)"),
            self.show_table,
        ]
        if isinstance(chart, TimeChart):
            views.insert(2, action(self, "Week", chart.show_week, "Show seven days, from today if the plan has it"))
        buttons = row(*map(tool_button, views), self._export_button(), spacing=0)
        bar = row(self.heading, *chart.choices, *tools, STRETCH, buttons, margin=QMargins(8, 2, 2, 0))
        self._halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._halves.addWidget(chart)
        self._halves.addWidget(self.table)
        self.table.hide()
        self.setLayout(column(bar, self._halves, margin=2, spacing=0, grows=self._halves))
        chart.drawn.connect(self._follow)

    def _export_button(self) -> QToolButton:
        menu = QMenu(self)
        copy = action(self, "Copy picture", self.copy)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        menu.addActions([copy, action(self, "Copy table", self._copy_table)])
        for ending in (".png", ".svg", ".pdf"):
            menu.addAction(action(self, f"Save as {ending[1:].upper()}…", partial(self._save, ending)))
        menu.addAction(action(self, "Print…", self.print_chart))
        self.chart.addActions(menu.actions())
        button = QToolButton()
        button.setText("Export")
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return button

    def copy(self) -> None:
        QApplication.clipboard().setImage(export.picture(self.chart))

    def print_chart(self) -> None:
        """With its table, if that is open."""
        ask_to_print(self, self.chart.heading)

    def _follow(self) -> None:
        self.heading.setText(self.chart.title)
        self._fill_table()

    def _fill_table(self) -> None:
        is_wanted, was_hidden = self.show_table.isChecked(), self.table.isHidden()
        self.table.setVisible(is_wanted)
        if is_wanted:
            self.table.fill(self._figures())
        if is_wanted and was_hidden:
            self._halves.setSizes([550, 450])

    def _figures(self) -> pd.DataFrame:
        """With the descriptions and groups of its names, where the chart is of a plan."""
        result = getattr(self.chart, "result", None)
        return with_labels(result.problem, self.chart.table()) if result else self.chart.table()

    def _copy_table(self) -> None:
        self.table.fill(self._figures())
        self.table.copy()

    def _save(self, ending: str) -> None:
        ask_and_save(self, self.chart.heading, ending, partial(export.save, self.chart))
