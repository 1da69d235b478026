"""Move voyages to another day or vessel, delete them, and pin them."""

from functools import partial

from engine.data.case import Table
from engine.problem import pins, voyage_edits
from engine.problem.problem import Voyage
from gui.charts.frame import action
from gui.charts.text import day_name, span
from gui.document import Document
from gui.results.editing import Editor, drop_down, open_form
from gui.results.vessel_gantt import FOOT, TOP, VesselGantt


class VoyageEditor(Editor):
    gantt: VesselGantt

    def __init__(self, document: Document, chart: VesselGantt) -> None:
        super().__init__(document, chart, "voyage")
        self.move_action = action(chart, "Move…", self._ask_where, "Move the selected voyage, or drag it")
        self.commands.insert(0, self.move_action)

    @property
    def _voyage(self) -> Voyage:
        assert self.gantt.selected is not None
        return self.gantt.selected

    @property
    def _days(self) -> int:
        return self.gantt.sailings[self._voyage].call_days[-1] + 1 - self._voyage.day

    def _within(self, day: int) -> int:
        return max(min(day, self.gantt.result.problem.calendar.whole_days - self._days), 0)

    def _move(self, vessel: int, day: int) -> None:
        voyage = self._voyage
        if (vessel, day) == (voyage.vessel, voyage.day):
            return
        if any((other.vessel, other.day) == (vessel, day) for other in self.gantt.sailings):
            self.document.message.emit("That vessel already begins a voyage on that day.")
        else:
            self.apply("Move voyage", Voyage(vessel, voyage.route, day), voyage_edits.move_voyage, voyage, day, vessel)

    def delete(self) -> None:
        self.apply("Delete voyage", None, voyage_edits.delete_voyage, self._voyage)

    def shift(self, steps: int) -> None:
        if self.is_movable:
            self._move(self._voyage.vessel, self._within(self._voyage.day + steps))

    def pin_tables(self, pins_it: bool) -> dict[str, Table]:
        change = pins.pin_voyage if pins_it else pins.unpin_voyage
        return change(self.document.case, self.gantt.result.problem, self._voyage)

    def drag(self, x: float, y: float) -> None:
        if self.is_movable:
            vessel, day = self.gantt.unit_at(y), self._within(self._voyage.day + round(x - self._held_at))
            row, end = self.gantt.units.index(vessel), day + self._days
            self.gantt.ghost = ((day, end, row + TOP, row + FOOT), span(self.gantt.start_date, day, end))
            self._dropped = partial(self._move, vessel, day)

    def _ask_where(self) -> None:
        problem, voyage = self.gantt.result.problem, self._voyage
        vessel = drop_down([each.name for each in problem.vessels], voyage.vessel)
        days = [day_name(self.gantt.start_date, day) for day in range(problem.calendar.whole_days)]
        day = drop_down(days, min(voyage.day, len(days) - 1))
        fields = {"Vessel": vessel, "First call": day}
        open_form(self.gantt, "Move the voyage", fields, lambda: self._move(vessel.currentIndex(), day.currentIndex()))
