"""Book voyages, edit their cargo, delay them, move them to another day or vessel, delete them, and pin them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QComboBox, QMenu, QSpinBox

from engine.front.plans import Plan
from engine.front.schedule import (
    Voyage,
    add_voyage,
    delay_voyage,
    delete_voyage,
    end_to_end,
    move_voyage,
    next_free_day,
    parcels_of,
    pin_voyage,
    routes_for,
    set_cargo,
    unpin_voyage,
)
from engine.front.sheets import Table
from gui.common.text import day_name
from gui.common.widgets import action, drop_down
from gui.document import Document
from gui.schedule.cargo_grid import CargoGrid
from gui.schedule.editing import Editor, open_form
from gui.schedule.vessel_gantt import VesselGantt


class VoyageEditor(Editor[Voyage]):
    gantt: VesselGantt

    def __init__(self, document: Document, chart: VesselGantt) -> None:
        super().__init__(document, chart, "voyage")
        self.move_action = action(chart, "Move…", self._ask_where, "Move the selected voyage, or drag it")
        self.add_action = action(chart, "Add voyage…", self._ask_new, "Book a voyage, or right-click where it starts")
        self.cargo_action = action(chart, "Cargo…", self._ask_cargo, "Change what the selected voyage carries")
        self.delay_action = action(chart, "Delay…", self._ask_delay, "Delay the selected voyage. Later ones follow")
        self.commands[:0] = [self.cargo_action, self.delay_action, self.move_action]
        self.loaded_by_hand: set[Voyage] = set()  # completing the plan keeps their cargo if it can

    def apply(self, text: str, selects: Voyage | None, edit: Callable[..., Plan], *arguments: Any) -> None:
        """The first argument is the voyage that is edited."""
        if not self.document.is_edited_by_hand:
            self.loaded_by_hand.clear()
        parcels = arguments[1] if edit in (add_voyage, set_cargo) else []
        is_loaded = any(quantity for parcel in parcels for quantity in parcel.values())
        if selects and (is_loaded or arguments[0] in self.loaded_by_hand):
            self.loaded_by_hand.add(selects)
        super().apply(text, selects, edit, *arguments)

    def enable(self) -> None:
        super().enable()
        self.cargo_action.setEnabled(self.gantt.selected in self.gantt.pieces)  # a pin leaves the cargo free

    def fill_menu(self, menu: QMenu, x: float, y: float) -> None:
        super().fill_menu(menu, x, y)
        if self.gantt.selected is None and self.gantt.row_at(y) is not None:
            menu.addAction(action(menu, "Add voyage here…", partial(self._ask_new, self.gantt.unit_at(y), int(x))))

    @property
    def _days(self) -> int:
        return self.gantt.sailings[self.selected].last_day + 1 - self.selected.day

    def _within(self, day: int) -> int:
        return max(min(day, self.gantt.result.problem.calendar.whole_days - self._days), 0)

    def _move(self, vessel: int, day: int) -> None:
        voyage = self.selected
        if (vessel, day) != (voyage.vessel, voyage.day):
            self.apply("Move voyage", Voyage(vessel, voyage.route, day), move_voyage, voyage, day, vessel)

    def delete(self) -> None:
        self.apply("Delete voyage", None, delete_voyage, self.selected)

    def shift(self, steps: int) -> None:
        if self.is_movable:
            self._move(self.selected.vessel, self._within(self.selected.day + steps))

    def pin_tables(self, pins_it: bool) -> dict[str, Table]:
        change = pin_voyage if pins_it else unpin_voyage
        return change(self.document.case, self.gantt.result.problem, self.selected)

    def drag(self, x: float, y: float) -> None:
        if self.is_movable:
            vessel, day = self.gantt.unit_at(y), self._within(self.selected.day + round(x - self._held_at))
            self.gantt.show_ghost(vessel, day, day + self._days)
            self._dropped = partial(self._move, vessel, day)

    def _day_box(self, day: int) -> QComboBox:
        days = range(self.gantt.result.problem.calendar.whole_days)
        return drop_down([day_name(self.gantt.start_date, each) for each in days], min(day, days[-1]))

    def _ask_where(self) -> None:
        problem, voyage = self.gantt.result.problem, self.selected
        vessel, day = drop_down([each.name for each in problem.vessels], voyage.vessel), self._day_box(voyage.day)
        fields = {"Vessel": vessel, "First call": day}
        open_form(self.gantt, "Move the voyage", fields, lambda: self._move(vessel.currentIndex(), day.currentIndex()))

    def _ask_new(self, index: int | None = None, first: int | None = None) -> None:
        """Unless a day is given, it offers the first after the vessel's other voyages."""
        problem, plan, selected = self.gantt.result.problem, self.gantt.result.plan, self.gantt.selected
        offered = [routes_for(problem, plan, each) for each in range(len(problem.vessels))]
        able = [each for each, routes in enumerate(offered) if routes]
        if not able or (index is not None and index not in able):
            self.document.message.emit("There is no route to sail. List one in Routes, or mark ports in Locations.")
            return
        chosen = index if index is not None else selected.vessel if selected and selected.vessel in able else able[0]
        vessel = drop_down([problem.vessels[each].name for each in able], able.index(chosen))
        route, day, cargo = drop_down(), self._day_box(first or 0), CargoGrid(problem)

        def voyage() -> Voyage:
            own = able[vessel.currentIndex()]
            return Voyage(own, offered[own][route.currentIndex()], day.currentIndex())

        def offer_routes() -> None:
            kept, routes = route.currentText(), offered[able[vessel.currentIndex()]]
            route.clear()
            route.addItems([each.name for each in routes])
            route.setCurrentText(kept)

        def offer_cargo() -> None:
            if route.currentIndex() >= 0:
                new = voyage()
                cargo.fill(new, end_to_end(problem, new.vessel, new.route, {}))
                if first is None:
                    free = next_free_day(problem, plan, new.vessel, new.route.ports[0])
                    day.setCurrentIndex(min(free, day.count() - 1))

        def add() -> None:
            self.apply("Add voyage", voyage(), add_voyage, voyage(), cargo.entered())

        vessel.currentIndexChanged.connect(offer_routes)
        route.currentIndexChanged.connect(offer_cargo)
        offer_routes()
        fields = {"Vessel": vessel, "Route": route, "First call": day, "Cargo": cargo}
        open_form(self.gantt, "Add a voyage", fields, add)

    def _ask_cargo(self) -> None:
        result, voyage = self.gantt.result, self.selected
        cargo = CargoGrid(result.problem)
        cargo.fill(voyage, parcels_of(result.problem, result.plan, voyage))

        def change() -> None:
            self.apply("Change cargo", voyage, set_cargo, voyage, cargo.entered())

        open_form(self.gantt, f"Change the cargo of {self.gantt.voyage_name(voyage)}", {"Cargo": cargo}, change)

    def _ask_delay(self) -> None:
        problem, voyage = self.gantt.result.problem, self.selected
        days = QSpinBox(minimum=1, maximum=problem.calendar.whole_days)
        later = [f"From {problem.locations[port].name} on, as waiting" for port in voyage.route.ports[1:]]
        call = drop_down(["The whole voyage", *later], 0)

        def delay() -> None:
            moved = voyage if call.currentIndex() else replace(voyage, day=voyage.day + days.value())
            self.apply("Delay voyage", moved, delay_voyage, voyage, days.value(), call.currentIndex())

        open_form(self.gantt, "Delay the voyage", {"Days": days, "Calls": call}, delay)
