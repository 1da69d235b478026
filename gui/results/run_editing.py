"""Drag, resize, add and delete runs, change their mode, and pin them."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDoubleSpinBox, QMenu

from engine.data.calendar import Grid
from engine.data.case import Table
from engine.problem import edits, pins
from engine.problem.edits import Stretch
from engine.problem.problem import Reactor
from gui.charts.frame import action
from gui.charts.text import moment, span
from gui.document import Document
from gui.results.editing import Editor, drop_down, open_form
from gui.results.reactor_gantt import FOOT, TOP, DrawnRun, ReactorGantt
from gui.widgets import menu_text

_GRIP, _MAGNET = 6, 8  # pixels: of a run's end that resize it; within which an end snaps to a slice


def _nearest_slice(grid: Grid, day: float) -> int:
    return int(np.abs(grid.start - day).argmin())


class RunEditor(Editor):
    gantt: ReactorGantt

    def __init__(self, document: Document, chart: ReactorGantt) -> None:
        super().__init__(document, chart, "run")
        self._held_end: int | None = None  # 0 for the start, 1 for the end
        self.add_action = action(chart, "Add run…", self._ask_new_run, "Add a run, or right-click where it is to go")
        self.mode_menu = QMenu("Change mode", chart)
        self.mode_menu.aboutToShow.connect(self._offer_modes)
        self.commands.insert(0, self.mode_menu.menuAction())

    @property
    def _run(self) -> DrawnRun:
        assert self.gantt.selected is not None
        return self.gantt.selected

    def _reactor(self, index: int) -> Reactor:
        return self.gantt.result.problem.reactors[index]

    def _about(self, reactor: int, mode: int, start: float, end: float) -> DrawnRun:
        grid = self._reactor(reactor).grid
        return DrawnRun(Stretch(reactor, mode, range(grid.slice_at(start), grid.slice_at(end - 1e-6) + 1)), start, end)

    def delete(self) -> None:
        self.apply("Delete run", None, edits.delete_run, self._run.stretch)

    def add(self, reactor: int, mode: int, start: float, end: float) -> None:
        self.apply("Add run", self._about(reactor, mode, start, end), edits.add_run, reactor, mode, start, end)

    def _change_mode(self, mode: int) -> None:
        run = self._run
        self.apply(
            "Change mode", run._replace(stretch=run.stretch._replace(mode=mode)), edits.change_mode, run[0], mode
        )

    def _move(self, reactor: int, first: int) -> None:
        run, target = self._run.stretch, self._reactor(reactor)
        name = self.gantt.mode_name(run.reactor, run.mode)
        mode = next((index for index, each in enumerate(target.modes) if each.name == name), run.mode)
        moved = self._run._replace(stretch=Stretch(reactor, mode, range(first, first + len(run.slices))))
        if moved.stretch != run:
            self.apply("Move run", moved, edits.move_run, run, float(target.grid.start[first]), reactor)

    def _resize(self, start: float, end: float) -> None:
        run = self._run.stretch
        self.apply("Resize run", self._about(run.reactor, run.mode, start, end), edits.resize_run, run, start, end)

    def shift(self, steps: int) -> None:
        if self.is_movable:
            run = self._run.stretch
            self._move(run.reactor, self._within(run.reactor, run.slices.start + steps))

    def _within(self, reactor: int, first: int) -> int:
        return max(min(first, len(self._reactor(reactor).grid) - len(self._run.stretch.slices)), 0)

    def pin_tables(self, pins_it: bool) -> dict[str, Table]:
        case, result, run = self.document.case, self.gantt.result, self._run.stretch
        return (
            pins.pin_run(case, result.problem, result.plan, run)
            if pins_it
            else pins.unpin_run(case, result.problem, run)
        )

    def _end_at(self, x: float) -> int | None:
        pixels = self.gantt.scale.x_pixels
        inside = [(x - self._run.start) * pixels, (self._run.end - x) * pixels]
        return int(np.argmin(inside)) if min(inside) <= min(_GRIP, sum(inside) / 4) else None

    def cursor_at(self, x: float, y: float) -> Qt.CursorShape:
        cursor = super().cursor_at(x, y)
        resizes = cursor == Qt.CursorShape.SizeAllCursor and self._end_at(x) is not None
        return Qt.CursorShape.SizeHorCursor if resizes else cursor

    def take_hold(self, x: float, y: float) -> bool:
        holds = super().take_hold(x, y)
        self._held_end = self._end_at(x) if holds else None
        return holds

    def drag(self, x: float, y: float) -> None:
        if not self.is_movable:
            return
        run, reactor = self._run, self._run.stretch.reactor
        if self._held_end is None:
            was, reactor = self._reactor(reactor).grid.start[run.stretch.slices.start], self.gantt.unit_at(y)
            first = self._within(reactor, _nearest_slice(self._reactor(reactor).grid, was + x - self._held_at))
            start, end = (day + self._reactor(reactor).grid.start[first] - was for day in run[1:])
            self._dropped = partial(self._move, reactor, first)
        else:
            start, end = self._resized(self._held_end, x)
            self._dropped = partial(self._resize, start, end)
        row = self.gantt.units.index(reactor)
        self.gantt.ghost = ((start, end, row + TOP, row + FOOT), span(self.gantt.start_date, start, end))

    def _resized(self, held: int, x: float) -> tuple[float, float]:
        """A run-mode reactor runs whole slices. Any other runs whole hours, or days if hours are too fine."""
        run, reactor, pixels = self._run, self._reactor(self._run.stretch.reactor), self.gantt.scale.x_pixels
        stops, ends = np.append(reactor.grid.start, reactor.grid.end[-1]), [run.start, run.end]
        nearest, step = float(stops[np.abs(stops - x).argmin()]), 1 / 24 if pixels >= 12 else 1.0
        if reactor.operation == "run-mode":
            ends = [float(stops[run.stretch.slices.start]), float(stops[run.stretch.slices.stop])]
            step = float(reactor.grid.days[run.stretch.slices[held - 1]])
        snaps = reactor.operation == "run-mode" or abs(nearest - x) * pixels <= min(
            _MAGNET, reactor.grid.days.min() * pixels / 5
        )
        day = nearest if snaps else round(x / step) * step
        ends[held] = min(max(day, ends[0] + step), stops[-1]) if held else max(min(day, ends[1] - step), 0.0)
        return ends[0], ends[1]

    def _offer_modes(self) -> None:
        self.mode_menu.clear()
        run = self._run.stretch
        for index, mode in enumerate(self._reactor(run.reactor).modes):
            entry = self.mode_menu.addAction(menu_text(mode.name), partial(self._change_mode, index))
            entry.setCheckable(True)
            entry.setChecked(index == run.mode)

    def fill_menu(self, menu: QMenu, x: float, y: float) -> None:
        super().fill_menu(menu, x, y)
        if self.gantt.row_at(y) is not None and 0 <= x < self.gantt.result.problem.calendar.horizon_days:
            index = self.gantt.unit_at(y)
            reactor, modes = self._reactor(index), menu.addMenu("Add a run here")
            at = reactor.grid.slice_at(x)
            start, end = self._room_at(index, x, float(reactor.grid.start[at]), float(reactor.grid.end[at]))
            for place, mode in enumerate(reactor.modes):
                modes.addAction(menu_text(mode.name), partial(self.add, index, place, start, end))

    def _room_at(self, reactor: int, day: float, start: float, end: float) -> tuple[float, float]:
        """The idle time around that day, or else its whole slice."""
        runs = [run for run in self.gantt.pieces if run.stretch.reactor == reactor]
        if any(run.start <= day <= run.end for run in runs):
            return start, end
        return max([start, *(r.end for r in runs if r.end < day)]), min(
            [end, *(r.start for r in runs if r.start > day)]
        )

    def _ask_new_run(self) -> None:
        problem, selected = self.gantt.result.problem, self.gantt.selected
        reactor = drop_down([each.name for each in problem.reactors], -1)
        mode, start = drop_down([], 0), drop_down([], 0)
        days = QDoubleSpinBox(minimum=0.01, maximum=problem.calendar.horizon_days, suffix=" days")

        def offer(index: int) -> None:
            grid = self._reactor(index).grid
            mode.clear()
            mode.addItems([each.name for each in self._reactor(index).modes])
            start.clear()
            start.addItems([moment(self.gantt.start_date, day) for day in grid.start.tolist()])
            start.setCurrentIndex(_nearest_slice(grid, selected.end if selected else self.gantt.scale.x_zero))
            days.setValue(float(grid.days[start.currentIndex()]))

        def add() -> None:
            if mode.count():
                first = float(self._reactor(reactor.currentIndex()).grid.start[start.currentIndex()])
                self.add(reactor.currentIndex(), mode.currentIndex(), first, first + days.value())

        reactor.currentIndexChanged.connect(offer)
        reactor.setCurrentIndex(selected.stretch.reactor if selected else next(iter(self.gantt.units), 0))
        open_form(self.gantt, "Add a run", {"Reactor": reactor, "Mode": mode, "From": start, "For": days}, add)
