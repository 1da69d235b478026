"""Berths: each port's Gantt, and below it the same as a list that prints for the jetty."""

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.front.reports import issue_stamp, jetty, jetty_layout
from engine.front.schedule import NOT_DELIVERED, Visit, berth_lanes, visits
from gui.charts.axes import Row
from gui.charts.bars import Bar, Bars
from gui.charts.looks import GREEN, ORANGE, PINK, Look
from gui.charts.timeline import TimeChart
from gui.common.text import amount, capitalised, span
from gui.common.widgets import label
from gui.pages.frame import ChartFrame
from gui.pages.layout_card import LayoutCard
from gui.pages.page import ResultPage, ShowsResult, split

_TITLE = "Jetty list"
_KINDS = {
    "load": "Loading",
    "discharge": "Discharging",
    "waiting": "Waiting",
    "cargo": "Cargo in Supply",
    "lifting": "Lifting",
    NOT_DELIVERED: "Lifting not delivered",
    "closed": "Closed",
}


def _kind(visit: Visit) -> str:
    return visit.remark if visit.remark == NOT_DELIVERED else visit.kind


class BerthGantt(ShowsResult, TimeChart):
    row_pixels = (32, 44)

    def __init__(self) -> None:
        super().__init__("Berths")
        self.port = self.add_choice("All ports")

    def prepare(self) -> None:
        problem = self.result.problem
        self._lanes = berth_lanes(problem, visits(self.result))
        self.port.offer(problem.locations[lane.port].name for lane in self._lanes)

    def draw(self) -> dict[str, Look]:
        places, colours = self.result.problem.locations, self.colours
        looks = {
            "load": Look(colours.series[GREEN]),
            "discharge": Look(colours.series[ORANGE]),
            "waiting": Look(colours.series[PINK]),
            "cargo": Look(colours.series[ORANGE], bands=1),
            "lifting": Look(colours.series[GREEN], bands=1),
            NOT_DELIVERED: Look(colours.muted, "hatched"),
            "closed": Look(colours.error, "crossed"),
        }
        lanes = [lane for lane in self._lanes if self.port.allows(places[lane.port].name)]
        self.bars = Bars(
            Bar(visit.start, visit.end, row + inset, row + 1 - inset, looks[_kind(visit)], visit.name, visit, initials)
            for row, lane in enumerate(lanes)
            for visit in lane.visits
            for inset, initials in [(0.04 if visit.kind == "closed" else 0.16, _initials(visit.name))]
        )
        self.set_timeline(self.result.problem.calendar, [Row(places[lane.port].name, lane.name) for lane in lanes])
        self.empty_text = "" if lanes else "No ship calls at any port in this plan."
        kinds = {_kind(visit) for lane in lanes for visit in lane.visits}
        return {name: looks[kind] for kind, name in _KINDS.items() if kind in kinds}

    def explain(self, x: float, y: float) -> list[str]:
        bar = self.bars.at(x, int(y) + 0.5, self.scale)
        if bar is None:
            return []
        problem, visit = self.result.problem, bar.subject
        port, kind = problem.locations[visit.port].name, _KINDS[_kind(visit)]
        lines = [f"{visit.name} at {port}: {kind[0].lower()}{kind[1:]}" if visit.name else f"{port} is closed"]
        lines.append(span(self.start_date, visit.start, visit.end))
        lines += [f"{problem.products[item]}: {amount(quantity, self.unit)}" for item, quantity in visit.parcel.items()]
        if visit.sailing:
            lines.append(f"Route: {visit.remark.replace(' > ', ' › ')}")
        elif visit.remark and visit.remark != NOT_DELIVERED:
            lines.append(capitalised(visit.remark))
        return lines

    def table(self) -> pd.DataFrame:
        return self.port.narrow(jetty(self.result), "location")


def _initials(name: str) -> str:
    """For a day's bar, which has room for two or three letters."""
    words = name.split()
    return name[:3] if len(words) < 2 else "".join(word if word.isdigit() else word[0] for word in words)


class BerthsPage(ResultPage):
    def build(self) -> QWidget:
        self.gantt, self.card = BerthGantt(), LayoutCard(_TITLE, label(_TITLE, "muted"))
        self.share_time(self.gantt)
        self.gantt.drawn.connect(self._fill)
        return split(Qt.Orientation.Vertical, (ChartFrame(self.gantt), 3), (self.card, 2))

    def _fill(self) -> None:
        result, port = self.gantt.result, self.gantt.port.name
        self.card.title = f"{_TITLE} · {port}" if port else _TITLE
        self.card.view.fill(jetty_layout(result.problem, self.gantt.table()))
        self.card.remark.setText(issue_stamp(result, self.document.published))
