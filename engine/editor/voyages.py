"""Edits and pins of voyages."""

from engine.data.calendar import INSTANT
from engine.editor.base import Editing, When, find
from engine.problem import pins, voyage_edits
from engine.problem.problem import Voyage


class VoyageEdits(Editing):
    def move_voyage(self, vessel: str, when: When, first: When, new_vessel: str | None = None) -> None:
        target = None if new_vessel is None else self._vessel(new_vessel)
        day = int(self._span(first)[0] + INSTANT)
        self._set(voyage_edits.move_voyage(*self._now, self._voyage(vessel, when), day, target))

    def delete_voyage(self, vessel: str, when: When) -> None:
        self._set(voyage_edits.delete_voyage(*self._now, self._voyage(vessel, when)))

    def pin_voyage(self, vessel: str, when: When) -> None:
        self._pin(pins.pin_voyage(self.case, self._problem, self._voyage(vessel, when)))

    def unpin_voyage(self, vessel: str, when: When) -> None:
        self._pin(pins.unpin_voyage(self.case, self._problem, self._voyage(vessel, when)), frees=True)

    def _vessel(self, name: str) -> int:
        return find(name, "vessel", (vessel.name for vessel in self._problem.vessels))

    def _voyage(self, vessel: str, when: When) -> Voyage:
        index = self._vessel(vessel)
        own = [sailing for sailing in self.result.sailings if sailing.voyage.vessel == index]
        spans = [(float(sailing.call_days[0]), sailing.call_days[-1] + 1.0) for sailing in own]
        return own[self._pick(spans, when, f"voyage of {vessel}")].voyage
