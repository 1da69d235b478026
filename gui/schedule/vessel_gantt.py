"""Vessel Gantt: ballast legs, laden legs, waiting and port calls, with their cargo."""

from itertools import pairwise

import pandas as pd
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from engine.front import reports
from engine.front.schedule import NONE, Sailing, VesselBar, Voyage, vessel_bars
from gui.charts.axes import Row, set_lettering, text_width
from gui.charts.bars import Bar, Bars
from gui.charts.layer import Scale
from gui.charts.looks import BLUE, GREEN, ORANGE, PINK, Look
from gui.common.text import amount, number, percent, span
from gui.results.stock import Touch
from gui.schedule.gantt import Gantt

TOP, FOOT = 0.38, 0.84  # of a voyage in its row: its ports are written above, and the published ones stand below
_KINDS = {
    "load": "Loading",
    "laden": "Laden",
    "waiting": "Waiting",
    "discharge": "Discharging",
    "ballast": "In ballast",
    "outage": "Outage",
    "not free": "Not yet free",
}


class VesselGantt(Gantt):
    row_pixels = (40, 60)
    band = (TOP, FOOT)
    selected: Voyage | None

    def __init__(self) -> None:
        super().__init__("Vessel schedule", "All vessels")
        self.port, self.product = self.add_choice("All ports"), self.add_choice("All products")

    def prepare(self) -> None:
        problem = self.result.problem
        self._timeline = vessel_bars(self.result)
        self.sailings = {sailing.voyage: sailing for sailing in self.result.sailings}
        self.unit_choice.offer(vessel.name for vessel in problem.vessels)
        self.port.offer(sorted(self._port(port) for voyage in self.sailings for port in voyage.route.ports))
        self.product.offer(sorted(problem.products[row.product] for row in self.result.plan.cargo))
        self.selected = self.selected and self._same_as(self.selected)

    def _same_as(self, old: Voyage) -> Voyage | None:
        return next((new for new in self.sailings if (new.vessel, new.day) == (old.vessel, old.day)), None)

    def _port(self, location: int) -> str:
        return self.result.problem.locations[location].name

    def voyage_name(self, voyage: Voyage) -> str:
        where = f"{'to' if voyage.route.discharge_at else 'from'} {self._port(voyage.route.ports[-1])}"
        return f"{self.result.problem.vessels[voyage.vessel].name}'s voyage {where}"

    def _is_wanted(self, sailing: Sailing) -> bool:
        if not any(self.port.allows(self._port(port)) for port in sailing.voyage.route.ports):
            return False
        products = (row.product for bar in self._timeline if bar.sailing is sailing for row in bar.cargo)
        return not self.product.name or self.product.name in map(self.result.problem.products.__getitem__, products)

    def draw(self) -> dict[str, Look]:
        problem, colours = self.result.problem, self.colours
        self.units = [index for index, vessel in enumerate(problem.vessels) if self.unit_choice.allows(vessel.name)]
        row_of = {unit: row for row, unit in enumerate(self.units)}
        looks = {
            "load": Look(colours.series[GREEN]),
            "laden": Look(colours.series[BLUE]),
            "waiting": Look(colours.series[PINK]),
            "discharge": Look(colours.series[ORANGE]),
            "ballast": Look(colours.muted, "hatched"),
            "outage": Look(colours.error, "crossed"),
            "not free": Look(colours.grid),
        }
        self.pieces = {
            voyage: self.edges(voyage.vessel, voyage.day, sailing.last_day + 1)
            for voyage, sailing in self.sailings.items()
            if voyage.vessel in row_of and self._is_wanted(sailing)
        }
        shown = [b for b in self._timeline if (b.sailing.voyage in self.pieces if b.sailing else b.vessel in row_of)]
        bars = [self._bar(bar, row_of[bar.vessel], looks[bar.kind]) for bar in shown]
        for index, (bar, after) in enumerate(pairwise(shown)):
            if bar.vessel == after.vessel and after.start < bar.end:  # an edit has made two voyages overlap
                bars[index] = bars[index]._replace(label="", short_label="")
        self.bars = Bars(bars)
        pins = {(pin.vessel, pin.day) for pin in problem.fixed_voyages}
        self.pinned = [voyage for voyage in self.pieces if (voyage.vessel, voyage.day) in pins]
        vessels = [problem.vessels[unit] for unit in self.units]
        rows = [Row(v.name, f"{'Spot' if v.is_spot else 'Charter'}, {amount(v.capacity, self.unit)}") for v in vessels]
        self.set_timeline(problem.calendar, rows)
        self.empty_text = "" if rows else "The case has no vessels."
        published, blue = self.published.voyage_bars(problem.calendar) if self.published else (), colours.series[BLUE]
        legend = {name: looks[kind] for kind, name in _KINDS.items() if any(bar.kind == kind for bar in shown)}
        return legend | self.show_published(((old.vessel, blue, old) for old in published), blue)

    def _bar(self, bar: VesselBar, row: int, look: Look) -> Bar:
        inset, label, short = 0.0, _KINDS[bar.kind], ""
        if bar.kind in ("load", "discharge"):
            label, short = self._port(bar.location), self._port(bar.location)[:3]
        elif bar.kind == "laden":
            inset, label, short = 0.06, amount(bar.on_board, self.unit), number(bar.on_board)
        elif bar.kind == "waiting":
            inset = 0.06
        elif bar.kind == "ballast":
            inset, label = 0.15, ""
        return Bar(bar.start, bar.end, row + TOP + inset, row + FOOT - inset, look, label, bar, short)

    def paint(self, painter: QPainter, scale: Scale) -> None:
        set_lettering(painter, self.colours.text)
        next_start: dict[int, float] = {}
        for voyage, (left, right, top, _) in reversed(self.pieces.items()):
            start = max(scale.x(left), 0) if scale.x(right) > 0 else scale.x(left)
            room = min(next_start.get(voyage.vessel, scale.width), scale.width) - start - 10
            next_start[voyage.vessel] = start
            if 0 <= start < scale.width:
                load = amount(self.sailings[voyage].carried, self.unit)
                ports = list(map(self._port, voyage.route.ports))
                end = f"{'To' if voyage.route.discharge_at else 'From'} {ports[-1]}"
                captions = (f"{' › '.join(ports) if ports[1:] else end}, {load}", f"{end}, {load}", load)
                caption = next((text for text in captions if text_width(text) <= room), "")
                painter.drawText(QPointF(start, scale.y(top) - 4), caption)
        super().paint(painter, scale)

    def piece_at(self, x: float, y: float) -> Voyage | None:
        bar = self.bars.at(x, int(y) + (TOP + FOOT) / 2, self.scale)
        return bar.subject.sailing.voyage if bar and bar.subject.sailing else None

    def touch(self) -> Touch | None:
        if self.selected is None:
            return None
        sailing, index = self.sailings[self.selected], self.result.problem.tanks.index
        places = [(row.location, row.product) for bar in self._timeline if bar.sailing is sailing for row in bar.cargo]
        tanks = frozenset(index[place] for place in places if place in index)
        return Touch(self.voyage_name(self.selected), tanks, self.selected.day, sailing.last_day + 1)

    def explain(self, x: float, y: float) -> list[str]:
        if old := self.published_at(x, y):
            return [f"Published: {old.vessel}, {old.ports.replace(' > ', ' › ')}", span(self.start_date, *old[2:])]
        drawn = self.bars.at(x, int(y) + (TOP + FOOT) / 2, self.scale)
        if drawn is None:
            return []
        problem, bar = self.result.problem, drawn.subject
        vessel = problem.vessels[bar.vessel]
        way = "to" if bar.kind in ("laden", "ballast") else "at"
        where = "" if bar.location == NONE else f" {way} {self._port(bar.location)}"
        lines = [f"{vessel.name}: {_KINDS[bar.kind].lower()}{where}", span(self.start_date, bar.start, bar.end)]
        if bar.sailing is None:
            return lines
        lines += [f"{problem.products[item]}: {amount(quantity, self.unit)}" for item, quantity in bar.parcel.items()]
        if bar.on_board > 1e-3:
            lines.append(
                f"On board: {amount(bar.on_board, self.unit)} ({percent(bar.on_board / vessel.capacity)} full)"
            )
        voyage = bar.sailing.voyage
        lines.append(f"Route: {' › '.join(map(self._port, voyage.route.ports))}")
        lines.append(f"The voyage costs {amount(bar.sailing.cost, self.currency)}")
        if demurrage := bar.sailing.added_days * vessel.demurrage:
            lines[-1] += f", of which {amount(demurrage, self.currency)} is demurrage"
        return [*lines, "Pinned"] if voyage in self.pinned else lines

    def table(self) -> pd.DataFrame:
        rows = reports.calls(self.result)
        for name, choice in (("vessel", self.unit_choice), ("location", self.port), ("product", self.product)):
            rows = choice.narrow(rows, name)
        return rows
