"""Draw, drag, resize, change, delete and pin runs."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from engine.front.schedule import (
    DrawnRun,
    Mix,
    Reactor,
    Span,
    Stretch,
    add_run,
    change_mode,
    change_run,
    delete_run,
    move_run,
    pin_run,
    resize_run,
    unpin_run,
)
from engine.front.sheets import Grid, Table
from gui.common.widgets import action, menu_text
from gui.document import Document
from gui.schedule.editing import Editor
from gui.schedule.events import ask_delay, ask_unit_down
from gui.schedule.reactor_gantt import TOP, ReactorGantt
from gui.schedule.run_dialog import Asked, RunDialog

_GRIP, _MAGNET = 6, 8  # pixels: of a run's end that resize it; within which an end snaps to a slice


def _nearest_slice(grid: Grid, day: float) -> int:
    return int(np.abs(grid.start - day).argmin())


def _whole(grid: Grid, slices: Sequence[int]) -> Span:
    return float(grid.start[slices[0]]), float(grid.end[slices[-1]])


class RunEditor(Editor[DrawnRun]):
    gantt: ReactorGantt

    def __init__(self, document: Document, chart: ReactorGantt) -> None:
        super().__init__(document, chart, "run")
        self._held_end: int | None = None  # 0 for the start, 1 for the end
        self.add_action = action(chart, "Add run…", self._ask_new_run, "Add a run, or right-click where it is to go")
        self.mode_menu = QMenu("Change mode", chart)
        self.mode_menu.aboutToShow.connect(self._offer_modes)
        tip = "The selected run's times, rate and recipe"
        self.commands.insert(0, self._keyed("Change…", self._open_run, "Return", tip))
        chart.run_opened.connect(self._open_run)
        self._drawn_on: int | None = None
        self.draw_action = self._keyed("Draw", lambda: None, "D", "Draw runs by dragging along a reactor's row")
        self.draw_action.setCheckable(True)
        self._events = [
            action(
                chart, "Unit down…", lambda: ask_unit_down(self, *self._where()), "Add an outage, and see its effect"
            ),
            action(chart, "Delay…", lambda: ask_delay(self, *self._where()), "Delay everything from a moment on"),
        ]

    @property
    def buttons(self) -> list[QAction]:
        return [self.add_action, self.draw_action, *self.commands, *self._events]

    def _reactor(self, index: int) -> Reactor:
        return self.gantt.result.problem.reactors[index]

    def _about(self, reactor: int, mode: int, start: float, end: float) -> DrawnRun:
        grid = self._reactor(reactor).grid
        return DrawnRun(Stretch(reactor, mode, range(grid.slice_at(start), grid.slice_at(end - 1e-6) + 1)), start, end)

    def delete(self) -> None:
        self.apply("Delete run", None, delete_run, self.selected.stretch)

    def add(self, reactor: int, mode: int, start: float, end: float, mix: Mix | None = None) -> None:
        self.apply("Add run", self._about(reactor, mode, start, end), add_run, reactor, mode, start, end, mix)

    def _change_mode(self, mode: int) -> None:
        run = self.selected
        self.apply("Change mode", run._replace(stretch=run.stretch._replace(mode=mode)), change_mode, run[0], mode)

    def _move(self, reactor: int, first: int) -> None:
        run, target = self.selected.stretch, self._reactor(reactor)
        name = self.gantt.mode_name(run.reactor, run.mode)
        mode = next((index for index, each in enumerate(target.modes) if each.name == name), run.mode)
        moved = self.selected._replace(stretch=Stretch(reactor, mode, range(first, first + len(run.slices))))
        if moved.stretch != run:
            self.apply("Move run", moved, move_run, run, float(target.grid.start[first]), reactor)

    def _resize(self, start: float, end: float) -> None:
        run = self.selected.stretch
        self.apply("Resize run", self._about(run.reactor, run.mode, start, end), resize_run, run, start, end)

    def shift(self, steps: int) -> None:
        if self.is_movable:
            run = self.selected.stretch
            self._move(run.reactor, self._within(run.reactor, run.slices.start + steps))

    def _within(self, reactor: int, first: int) -> int:
        return max(min(first, len(self._reactor(reactor).grid) - len(self.selected.stretch.slices)), 0)

    def pin_tables(self, pins_it: bool) -> dict[str, Table]:
        case, result, run = self.document.case, self.gantt.result, self.selected.stretch
        return pin_run(case, result.problem, result.plan, run) if pins_it else unpin_run(case, result.problem, run)

    def _end_at(self, x: float) -> int | None:
        pixels = self.gantt.scale.x_pixels
        inside = [(x - self.selected.start) * pixels, (self.selected.end - x) * pixels]
        return int(np.argmin(inside)) if min(inside) <= min(_GRIP, sum(inside) / 4) else None

    def cursor_at(self, x: float, y: float) -> Qt.CursorShape:
        if self.draw_action.isChecked():
            return Qt.CursorShape.CrossCursor
        cursor = super().cursor_at(x, y)
        resizes = cursor == Qt.CursorShape.SizeAllCursor and self._end_at(x) is not None
        return Qt.CursorShape.SizeHorCursor if resizes else cursor

    def take_hold(self, x: float, y: float) -> bool:
        is_drawing = self.draw_action.isChecked() and self.gantt.row_at(y) is not None
        self._drawn_on = self.gantt.unit_at(y) if is_drawing else None
        if is_drawing:
            self._held_at, self._dropped = x, None
            return True
        holds = super().take_hold(x, y)
        self._held_end = self._end_at(x) if holds else None
        return holds

    def drag(self, x: float, y: float) -> None:
        if self._drawn_on is not None:
            self._draw(self._drawn_on, x)
        elif self.is_movable:
            self._drag_selection(x, y)

    def _drag_selection(self, x: float, y: float) -> None:
        run, reactor = self.selected, self.selected.stretch.reactor
        if self._held_end is None:
            was, reactor = self._reactor(reactor).grid.start[run.stretch.slices.start], self.gantt.unit_at(y)
            first = self._within(reactor, _nearest_slice(self._reactor(reactor).grid, was + x - self._held_at))
            start, end = (day + self._reactor(reactor).grid.start[first] - was for day in run[1:])
            self._dropped = partial(self._move, reactor, first)
        else:
            start, end = self._resized(self._held_end, x)
            self._dropped = partial(self._resize, start, end)
        self.gantt.show_ghost(reactor, start, end)

    def _snapped(self, index: int, x: float) -> float:
        """A run-mode reactor runs whole slices. Any other runs whole hours, or days if hours are too fine."""
        reactor, pixels = self._reactor(index), self.gantt.scale.x_pixels
        stops = np.append(reactor.grid.start, reactor.grid.end[-1])
        nearest, reach = float(stops[np.abs(stops - x).argmin()]), min(_MAGNET, reactor.grid.days.min() * pixels / 5)
        is_near = reactor.operation == "run-mode" or abs(nearest - x) * pixels <= reach
        return nearest if is_near else round(x / self._step) * self._step

    @property
    def _step(self) -> float:
        return 1 / 24 if self.gantt.scale.x_pixels >= 12 else 1.0

    def _resized(self, held: int, x: float) -> tuple[float, float]:
        run, reactor = self.selected, self._reactor(self.selected.stretch.reactor)
        grid, slices, ends, step = reactor.grid, run.stretch.slices, [run.start, run.end], self._step
        if reactor.operation == "run-mode":
            ends, step = list(_whole(grid, slices)), float(grid.days[slices[held - 1]])
        day = self._snapped(run.stretch.reactor, x)
        ends[held] = min(max(day, ends[0] + step), grid.end[-1]) if held else max(min(day, ends[1] - step), 0.0)
        return ends[0], ends[1]

    def _offer_modes(self) -> None:
        self.mode_menu.clear()
        run = self.selected.stretch
        for index, mode in enumerate(self._reactor(run.reactor).modes):
            entry = self.mode_menu.addAction(menu_text(mode.name), partial(self._change_mode, index))
            entry.setCheckable(True)
            entry.setChecked(index == run.mode)

    def fill_menu(self, menu: QMenu, x: float, y: float) -> None:
        super().fill_menu(menu, x, y)
        if self.is_movable:
            menu.insertMenu(self.delete_action, self.mode_menu)
        if self.gantt.row_at(y) is not None and 0 <= x < self.gantt.result.problem.calendar.horizon_days:
            index = self.gantt.unit_at(y)
            self._offer_new_runs(menu.addMenu("Add a run here"), index, *self._room_at(index, x))
            hour, selected = int(x * 24) / 24, self.gantt.selected
            menu.addAction("Unit down…", partial(ask_unit_down, self, index, hour))
            menu.addAction(
                "Delay everything after this…", partial(ask_delay, self, index, selected.start if selected else hour)
            )

    def _slice_around(self, reactor: int, day: float) -> Span:
        grid = self._reactor(reactor).grid
        return _whole(grid, [max(grid.slice_at(day), 0)])

    def _room_at(self, reactor: int, day: float) -> Span:
        """The idle time around that day, or else its whole slice."""
        start, end = self._slice_around(reactor, day)
        runs = [run for run in self.gantt.pieces if run.stretch.reactor == reactor]
        if any(run.start <= day <= run.end for run in runs):
            return start, end
        ends, starts = [run.end for run in runs if run.end < day], [run.start for run in runs if run.start > day]
        return max([start, *ends]), min([end, *starts])

    def _where(self) -> tuple[int, float]:
        """What a command from the buttons is about: the selected run, or else the first row, now."""
        if (selected := self.gantt.selected) is not None:
            return selected.stretch.reactor, selected.start
        day = max(self.gantt.scale.x_zero, 0.0) if self.gantt.today is None else self.gantt.today
        return next(iter(self.gantt.units), 0), int(day * 24) / 24

    def _ask_new_run(self) -> None:
        (reactor, day), selected = self._where(), self.gantt.selected
        grid = self._reactor(reactor).grid
        span = _whole(grid, [_nearest_slice(grid, selected.end if selected else day)])
        RunDialog(self.gantt, self.gantt.result, Stretch(reactor, 0, range(0)), span, True, self._add_asked).open()

    def _add_asked(self, asked: Asked) -> None:
        self.add(asked.reactor, asked.mode, *asked.span, asked.mix)

    def _open_run(self) -> None:
        if self.is_pinned:
            self.document.message.emit("This run is pinned. Unpin it to change it.")
        elif self.is_movable:
            run, reactor = self.selected, self._reactor(self.selected.stretch.reactor)
            span = _whole(reactor.grid, run.stretch.slices) if reactor.operation == "run-mode" else run[1:]
            RunDialog(self.gantt, self.gantt.result, run.stretch, span, False, partial(self._change, run, span)).open()

    def _change(self, run: DrawnRun, shown: Span, asked: Asked) -> None:
        span, selects = None if asked.span == shown else asked.span, self._about(asked.reactor, asked.mode, *asked.span)
        self.apply("Change run", selects, change_run, run.stretch, asked.mode, span, asked.mix)

    def _draw(self, reactor: int, x: float) -> None:
        horizon = self.gantt.result.problem.calendar.horizon_days
        start, end = (self._snapped(reactor, day) for day in sorted(np.clip([self._held_at, x], 0, horizon).tolist()))
        if end <= start:
            start, end = self._slice_around(reactor, min(self._held_at, x))
        self.gantt.show_ghost(reactor, start, end)
        self._dropped = partial(self._ask_mode, reactor, start, end)

    def _ask_mode(self, reactor: int, start: float, end: float) -> None:
        menu = QMenu(self.gantt)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._offer_new_runs(menu, reactor, start, end)
        if len(menu.actions()) == 1:
            menu.actions()[0].trigger()
            menu.deleteLater()
        else:
            at = self.gantt.view.pixel_of(end, self.gantt.units.index(reactor) + TOP)
            menu.popup(self.gantt.view.mapToGlobal(at.toPoint()))

    def _offer_new_runs(self, menu: QMenu, reactor: int, start: float, end: float) -> None:
        for place, mode in enumerate(self._reactor(reactor).modes):
            menu.addAction(menu_text(mode.name), partial(self.add, reactor, place, start, end, None))
