"""Tank Gantt: what each tank of the farm serves, how full it is, and when it is cleaned or out of service."""

import numpy as np
import pandas as pd
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from engine.front.plans import natural_order
from engine.front.reports import tank_schedule
from engine.front.schedule import Switch, TankBar, product_colours, spread_pools, tank_bars
from engine.front.sheets import Grid
from gui.charts.axes import Row, elided, set_lettering, text_width
from gui.charts.bars import Bar, Bars
from gui.charts.layer import Scale
from gui.charts.looks import Look, faded, pen
from gui.common.text import amount, counted, moment, percent, span
from gui.results.stock import Touch
from gui.results.tank_curve import polygon
from gui.schedule.gantt import Gantt

TOP, FOOT = 0.1, 0.92  # of a tank in its row: its capacity, and empty
SWINGING = "Those that swing"


class TankGantt(Gantt):
    """Its pieces are the switches, each with the time until the tank's next."""

    row_pixels = (32, 64)
    band = (TOP, FOOT)
    selected: Switch | None

    def __init__(self) -> None:
        super().__init__("Tank farm", "All tanks")
        self.location, self.product = self.add_choice("All locations"), self.add_choice("All products")

    def prepare(self) -> None:
        problem = self.result.problem
        self._timeline, self._levels = tank_bars(self.result), spread_pools(self.result).levels
        self._colours = product_colours(problem)
        swings = any(tank.products[1:] for tank in problem.farm)
        self.unit_choice.offer([SWINGING] * swings + [tank.name for tank in problem.farm])
        self.location.offer(problem.locations[tank.location].name for tank in problem.farm)
        self.product.offer(sorted(self._colours, key=natural_order))
        self.selected = self.selected if self.selected in self.result.plan.switches else None

    def grid_of(self, tank: int) -> Grid:
        return self.result.problem.locations[self.result.problem.farm[tank].location].grid

    def _is_wanted(self, index: int) -> bool:
        problem, tank = self.result.problem, self.result.problem.farm[index]
        is_chosen = bool(tank.products[1:]) if self.unit_choice.name == SWINGING else self.unit_choice.allows(tank.name)
        serves = any(self.product.allows(problem.products[product]) for product in tank.products)
        return is_chosen and serves and self.location.allows(problem.locations[tank.location].name)

    def draw(self) -> dict[str, Look]:
        problem, colours = self.result.problem, self.colours
        self.units = sorted(
            filter(self._is_wanted, range(len(problem.farm))), key=lambda i: not problem.farm[i].products[1:]
        )
        self._row_of = {unit: row for row, unit in enumerate(self.units)}
        self._shown = [bar for bar in self._timeline if bar.tank in self._row_of]
        states = {"cleaning": Look(colours.muted, "hatched"), "outage": Look(colours.error, "crossed")}
        self.pieces, bars = {}, []
        for bar in self._shown:
            top, foot = self._row_of[bar.tank] + TOP, self._row_of[bar.tank] + FOOT
            if bar.switch:
                self.pieces[bar.switch] = (self.pieces.get(bar.switch, (bar.start,))[0], bar.end, top, foot)
            if bar.kind in states:
                bars.append(Bar(bar.start, bar.end, top, foot, states[bar.kind], bar.kind.capitalize(), bar))
        self.bars = Bars(bars)
        self.pinned = [switch for switch in self.pieces if switch in problem.fixed_switches]
        rows = [Row(tank.name, amount(tank.capacity, self.unit)) for tank in map(problem.farm.__getitem__, self.units)]
        self.set_timeline(problem.calendar, rows)
        self.empty_text = "" if rows else "No tank passes the filters."
        legend = {kind.capitalize(): look for kind, look in states.items() if any(bar.look is look for bar in bars)}
        legend |= {"Switch": Look(colours.text, "diamond")} if self.pieces else {}
        served = dict.fromkeys(problem.products[bar.product] for bar in self._shown)
        return legend | {name: Look(self._colours[name]) for name in served}

    def _level_at(self, tank: int, days: np.ndarray) -> np.ndarray:
        own = self.result.problem.farm[tank]
        return np.interp(days, np.append(0.0, self.grid_of(tank).end), np.append(own.opening, self._levels[tank]))

    def paint(self, painter: QPainter, scale: Scale) -> None:
        rows = self.rows_in_sight()
        for bar in self._shown:
            is_seen = self._row_of[bar.tank] in rows and scale.x(bar.end) > 0 and scale.x(bar.start) < scale.width
            if is_seen and bar.kind == "serving":
                self._paint_service(painter, scale, bar)
        super().paint(painter, scale)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for left, _, _, foot in self.pieces.values():
            Look(self.colours.text, "diamond").paint_mark(painter, QPointF(scale.x(left), scale.y(foot) - 5))

    def _paint_service(self, painter: QPainter, scale: Scale, bar: TankBar) -> None:
        """The whole tank in a pale shade of its product's colour, and its level in the full one."""
        name, row = self.result.problem.products[bar.product], self._row_of[bar.tank]
        left, right = np.clip([scale.x(bar.start), scale.x(bar.end)], 0, scale.width).tolist()
        top, foot, ends = scale.y(row + TOP), scale.y(row + FOOT), self.grid_of(bar.tank).end
        painter.fillRect(QRectF(left, top, right - left, foot - top), faded(self._colours[name], 0.22))
        days = np.r_[bar.start, ends[(ends > bar.start) & (ends < bar.end)], bar.end]
        full = self._level_at(bar.tank, days) / (self.result.problem.farm[bar.tank].capacity or 1.0)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(self._colours[name]))
        x, y = scale.x(days), foot - full.clip(0, 1) * (foot - top)
        painter.drawPolygon(polygon(np.r_[x, x[-1], x[0]], np.r_[y, foot, foot]))
        painter.setPen(pen(QColor(self._colours[name]).darker(140)))
        painter.drawPolyline(polygon(x, y))
        text = elided(name, right - left - 8)
        if text and right - left > 24:
            box = QRectF(left + (15 if bar.switch in self.pinned else 2), top + 1, text_width(text) + 6, 13)
            painter.fillRect(box, faded(self.colours.surface, 0.8))
            set_lettering(painter, self.colours.text)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _bar_at(self, x: float, y: float) -> TankBar | None:
        row = self.row_at(y)
        return next((bar for bar in self._shown if self._row_of[bar.tank] == row and bar.start <= x < bar.end), None)

    def piece_at(self, x: float, y: float) -> Switch | None:
        bar = self._bar_at(x + 4 / self.scale.x_pixels, y) or self._bar_at(x, y)
        return bar.switch if bar else None

    def touch(self) -> Touch | None:
        if self.selected is None or self.selected not in self.pieces:
            return None
        problem, tank = self.result.problem, self.result.problem.farm[self.selected.tank]
        pools = frozenset(problem.tanks.index[tank.location, product] for product in tank.products)
        name = f"{tank.name}'s switch to {problem.products[self.selected.product]}"
        return Touch(name, pools, *self.pieces[self.selected][:2])

    def explain(self, x: float, y: float) -> list[str]:
        if (bar := self._bar_at(x, y)) is None:
            return []
        problem, grid = self.result.problem, self.grid_of(bar.tank)
        tank, product, at = problem.farm[bar.tank], problem.products[bar.product], max(grid.slice_at(x), 0)
        what = {"serving": product, "cleaning": f"cleaning for {product}"}.get(bar.kind, bar.kind)
        lines = [f"{tank.name}: {what}", span(self.start_date, bar.start, bar.end)]
        if bar.kind == "serving":
            level = self._levels[bar.tank][at]
            pool = self.result.levels[problem.tanks.index[tank.location, bar.product]]
            lines.append(f"At the end of {span(self.start_date, grid.start[at], grid.end[at])}:")
            lines.append(f"{amount(level, self.unit)} ({percent(level / (tank.capacity or 1.0))} full)")
            lines[-1] += f", of {amount(pool[at], self.unit)} in all"
            lines += [f"Heel: {amount(tank.heel, self.unit)}"] * bool(tank.heel)
        if bar.switch:
            price = f"{amount(tank.switch_cost, self.currency)} and {counted(tank.cleaning_days, 'day')} of cleaning"
            lines.append(f"Switched on {moment(self.start_date, grid.start[bar.switch.slice])}, for {price}")
        return [*lines, "Pinned"] if bar.switch in self.pinned else lines

    def table(self) -> pd.DataFrame:
        rows = tank_schedule(self.result)
        return rows[rows["tank"].isin([row.name for row in self.rows])]
