"""Add, move, delete and pin the switches of the farm's tanks."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QMenu

from engine.front.schedule import Switch, add_switch, delete_switch, move_switch, pin_switch, slices_for, unpin_switch
from engine.front.sheets import Table
from gui.common.text import weekday_moment
from gui.common.widgets import action, drop_down, menu_text
from gui.document import Document
from gui.schedule.editing import Editor, open_form
from gui.schedule.tank_gantt import TankGantt


class SwitchEditor(Editor[Switch]):
    gantt: TankGantt

    def __init__(self, document: Document, chart: TankGantt) -> None:
        super().__init__(document, chart, "switch")
        tip = "Switch a tank to another product, or right-click where that is to be"
        self.add_action = action(chart, "Add switch…", self._ask_new_switch, tip)

    def add(self, switch: Switch) -> None:
        self.apply("Add switch", switch, add_switch, switch)

    def delete(self) -> None:
        self.apply("Delete switch", None, delete_switch, self.selected)

    def _within(self, at: int) -> int:
        free = slices_for(self.gantt.result.problem, self.gantt.result.plan, self.selected)
        return min(max(at, free.start), free.stop - 1)

    def _move(self, at: int) -> None:
        self.apply("Move switch", self.selected._replace(slice=at), move_switch, self.selected, at)

    def shift(self, steps: int) -> None:
        if self.is_movable:
            self._move(self._within(self.selected.slice + steps))

    def pin_tables(self, pins_it: bool) -> dict[str, Table]:
        change = pin_switch if pins_it else unpin_switch
        return change(self.document.case, self.gantt.result.problem, self.selected)

    def drag(self, x: float, y: float) -> None:
        if self.is_movable:
            tank, (was, end, _, _) = self.selected.tank, self.gantt.pieces[self.selected]
            starts = self.gantt.grid_of(tank).start
            at = self._within(int(np.abs(starts - (was + x - self._held_at)).argmin()))
            self.gantt.show_ghost(tank, starts[at], end, weekday_moment(self.gantt.start_date, starts[at]))
            self._dropped = partial(self._move, at)

    def enable(self) -> None:
        super().enable()
        self.add_action.setEnabled(any(tank.products[1:] for tank in self.gantt.result.problem.farm))

    def fill_menu(self, menu: QMenu, x: float, y: float) -> None:
        super().fill_menu(menu, x, y)
        problem = self.gantt.result.problem
        if self.gantt.row_at(y) is not None and 0 <= x < problem.calendar.horizon_days:
            index = self.gantt.unit_at(y)
            if (products := problem.farm[index].products)[1:]:
                offered, at = menu.addMenu("Switch here to"), self.gantt.grid_of(index).slice_at(x)
                for product in products:
                    offered.addAction(
                        menu_text(problem.products[product]), partial(self.add, Switch(index, at, product))
                    )

    def _ask_new_switch(self) -> None:
        problem, selected = self.gantt.result.problem, self.gantt.selected
        swinging = [index for index, each in enumerate(problem.farm) if each.products[1:]]
        tank = drop_down([problem.farm[index].name for index in swinging], -1)
        product, start = drop_down(), drop_down()

        def offer(place: int) -> None:
            product.clear()
            product.addItems([problem.products[each] for each in problem.farm[swinging[place]].products])
            product.setCurrentIndex(1)
            start.clear()
            grid = self.gantt.grid_of(swinging[place])
            start.addItems([weekday_moment(self.gantt.start_date, day) for day in grid.start.tolist()])
            start.setCurrentIndex(max(grid.slice_at(self.gantt.today or self.gantt.scale.x_zero), 0))

        def add() -> None:
            index = swinging[tank.currentIndex()]
            self.add(Switch(index, start.currentIndex(), problem.farm[index].products[product.currentIndex()]))

        tank.currentIndexChanged.connect(offer)
        tank.setCurrentIndex(swinging.index(selected.tank) if selected and selected.tank in swinging else 0)
        open_form(self.gantt, "Add a switch", {"Tank": tank, "To": product, "On": start}, add)
