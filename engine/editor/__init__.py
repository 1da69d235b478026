"""Edits and pins by the planner's names, as the Gantt charts make them with the mouse."""

from engine.editor.runs import RunEdits
from engine.editor.switches import SwitchEdits
from engine.editor.voyages import VoyageEdits
from engine.problem.editing import pins


class Editor(RunEdits, SwitchEdits, VoyageEdits):
    """Changes a copy of a case's plan. After each call, `case` holds the plan and `result` its check.

    A run is named by its reactor, its mode and any time at which it runs; a voyage by its vessel and any time between
    its first call and its last; a switch by its tank and its time.

    A case with no plan starts from an empty schedule.
    An edit may break rules: `complete` then re-optimises the quantities around it.
    """

    def pin_until(self, last: str) -> None:
        """Pins the whole schedule to the end of a period or an ISO date."""
        self._pin(pins.pin_until(self.case, *self._now, last))

    def unpin_all(self) -> None:
        self._pin(pins.unpin_all(self.case), frees=True)
