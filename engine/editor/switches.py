"""Edits and pins of the tanks' switches."""

from engine.analysis.subjects import find
from engine.data.calendar import Grid
from engine.editor.base import Editing, When
from engine.problem.editing import pins, switch_edits
from engine.problem.tanks import Switch


class SwitchEdits(Editing):
    def add_switch(self, tank: str, product: str, when: When) -> None:
        index = self._tank(tank)
        products = self._problem.farm[index].products
        chosen = find(product, f"product of {tank}", (self._problem.products[each] for each in products))
        self._set(switch_edits.add_switch(*self._now, Switch(index, self._slice(index, when), products[chosen])))

    def move_switch(self, tank: str, when: When, new_when: When) -> None:
        switch = self._switch(tank, when)
        self._set(switch_edits.move_switch(*self._now, switch, self._slice(switch.tank, new_when)))

    def delete_switch(self, tank: str, when: When) -> None:
        self._set(switch_edits.delete_switch(*self._now, self._switch(tank, when)))

    def pin_switch(self, tank: str, when: When) -> None:
        self._pin(pins.pin_switch(self.case, self._problem, self._switch(tank, when)))

    def unpin_switch(self, tank: str, when: When) -> None:
        self._pin(pins.unpin_switch(self.case, self._problem, self._switch(tank, when)), frees=True)

    def _tank(self, name: str) -> int:
        return find(name, "tank of the farm", (tank.name for tank in self._problem.farm))

    def _grid(self, tank: int) -> Grid:
        return self._problem.locations[self._problem.farm[tank].location].grid

    def _slice(self, tank: int, when: When) -> int:
        return self._grid(tank).slice_at(self._span(when)[0])

    def _switch(self, tank: str, when: When) -> Switch:
        index = self._tank(tank)
        own, grid = sorted(each for each in self.result.plan.switches if each.tank == index), self._grid(index)
        spans = [(float(grid.start[each.slice]), float(grid.end[each.slice])) for each in own]
        return own[self._pick(spans, when, f"switch of {tank}")]
