"""Load: a heat map of how full each reactor, resource and vessel is in each period."""

from math import ceil, floor, isnan

import numpy as np
import pandas as pd
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter
from PySide6.QtWidgets import QWidget

from engine.front.reports import load, total_by
from gui.charts.axes import NameAxis, Row, small_font
from gui.charts.layer import Scale
from gui.charts.looks import BLUE, ORANGE, Look, ink_on
from gui.charts.rows import RowChart
from gui.common.text import counted, number, percent
from gui.pages.frame import ChartFrame
from gui.pages.grouping import GroupChoice, GroupFilter, KindChoice
from gui.pages.page import ResultPage, ShowsResult

_FULL, _OVER = 0.995, 1.0005
_SHADES = {"Idle": (0.0, 0.06), "Up to 50%": (1e-6, 0.25), "50 to 80%": (0.5, 0.55), "Over 80%": (0.8, 1.0)}


def _tint(colour: str, ground: str, strength: float) -> str:
    top, base = (np.array(QColor(each).getRgb()) for each in (colour, ground))
    return QColor(*(base + strength * (top - base)).round().astype(int).tolist()).name()


class LoadChart(ShowsResult, RowChart):
    row_pixels = (22, 96)  # a few rows reach down to the periods' names

    def __init__(self) -> None:
        self._name_axis = NameAxis()
        super().__init__("Load", self._name_axis)
        self.kind, self.location, self.grouping = KindChoice(), GroupFilter("location"), GroupChoice("period")
        self.take_choices(self.kind, self.location, self.grouping)
        self._periods: list[str] = []

    def prepare(self) -> None:
        self._all = load(self.result)
        self.kind.follow(self._all["kind"])
        self.location.follow(self.result.problem, self._all["location"].dropna())
        self.grouping.follow(self.result.problem)

    def table(self) -> pd.DataFrame:
        rows = self.location.narrow(self.kind.narrow(self._all, "kind"), "location")
        return total_by(self.result.problem, rows, ["kind", "name", "location", self.grouping.way or "period"])

    def draw(self) -> dict[str, Look]:
        table, colours = self.table(), self.colours
        self.empty_text = "" if len(table) else "No reactor, resource or vessel passes the filters."
        self._periods = list(dict.fromkeys(table.iloc[:, 3]))
        width = max(len(self._periods), 1)
        self._cells = {name: table[name].to_numpy().reshape(-1, width) for name in table}
        needed, available = (self._cells[name].astype(float) for name in ("needed", "available"))
        self._loads = np.where((available == 0) & (needed > 1e-6), np.inf, self._cells["load"].astype(float))
        self._bands = {
            name: (least, Look(_tint(colours.series[BLUE], colours.surface, strength)))
            for name, (least, strength) in _SHADES.items()
        } | {"Full": (_FULL, Look(colours.series[ORANGE])), "Over its limit": (_OVER, Look(colours.error))}
        self._name_axis.set_names(self._periods)
        self.set_rows([Row(name) for name in self._cells["name"][:, 0]], (0, width))
        self.row_axis.fit_names()
        legend = {name: look for name, (_, look) in self._bands.items()}
        if not (self._loads >= _OVER).any():
            del legend["Over its limit"]
        return legend | ({"Not available": self._unavailable} if (available == 0).any() else {})

    @property
    def _unavailable(self) -> Look:
        return Look(self.colours.border, "hatched")

    def paint_behind(self, painter: QPainter, scale: Scale) -> None:
        """Stripes would be taken for load."""

    def paint(self, painter: QPainter, scale: Scale) -> None:
        left, right = self.box.viewRange()[0]
        painter.setFont(small_font())
        metrics, gap = QFontMetricsF(small_font()), float(scale.x_pixels > 6)
        shown = [(row, at) for row in self.rows_in_sight() for at in range(floor(left), ceil(right))]
        shown = [(row, at) for row, at in shown if 0 <= at < len(self._periods)]
        texts = {cell: self._texts(*cell) for cell in shown} if scale.x_pixels > 20 else {}
        tallest = 0 if scale.y_pixels >= 2 * metrics.height() + 2 else 1
        fitting = (
            size
            for size in range(tallest, 3)
            if all(metrics.size(0, each[size]).width() <= scale.x_pixels - 3 for each in texts.values())
        )
        size = next(fitting, None) if texts else None
        for row, at in shown:
            box = QRectF(scale.x(at), scale.y(row), scale.x_pixels - gap, scale.y_pixels - 1)
            share = self._loads[row, at]
            if isnan(share):
                if self._cells["available"][row, at] == 0:
                    painter.fillRect(box, self._unavailable.brush)
                continue
            look = next(look for least, look in reversed(self._bands.values()) if share >= least or not least)
            painter.fillRect(box, look.brush)
            if size is not None:
                painter.setPen(ink_on(look.colour))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, texts[row, at][size])

    def _texts(self, row: int, at: int) -> tuple[str, str, str]:
        """The largest first."""
        if not np.isfinite(share := self._loads[row, at]):
            return "", "", ""
        whole = f"{max(100 * share, 101 * (share >= _OVER)):.0f}"
        needed, available = (self._cells[name][row, at] for name in ("needed", "available"))
        decimals = int(available < 10)
        days = f"\n{needed:.{decimals}f}/{available:.{decimals}f}" * (self._cells["kind"][row, at] != "resource")
        return f"{whole}%{days}", f"{whole}%", whole

    def _needed(self, row: int, at: int) -> str:
        needed, available = (number(self._cells[name][row, at]) for name in ("needed", "available"))
        days = " days" * (self._cells["kind"][row, at] != "resource")
        return f"{needed} of {available}{days}" if available else f"{needed}, with no limit"

    def explain(self, x: float, y: float) -> list[str]:
        if (row := self.row_at(y)) is None or not 0 <= x < len(self._periods):
            return []
        cell = {name: cells[row, int(x)] for name, cells in self._cells.items()}
        share = "" if isnan(cell["load"]) else f" ({percent(cell['load'])})"
        lines = [f"{cell['name']} in {self._periods[int(x)]}", f"Needs {self._needed(row, int(x))}{share}"]
        if cell["changing"] > 1e-6:
            doing = "in ballast" if cell["kind"] == "vessel" else "changing over"
            lines.append(f"Of that, {counted(cell['changing'], 'day')} {doing}")
        if cell["for lost demand"] > 1e-3:
            lines.append(f"The demand that is lost would take {counted(cell['for lost demand'], 'day')} more")
        return lines


class LoadPage(ResultPage):
    def build(self) -> QWidget:
        self.chart = LoadChart()
        return ChartFrame(self.chart)
