"""Tries easings, and notes for each order those that lessen its shortage."""

from collections import defaultdict
from dataclasses import replace
from itertools import groupby

import numpy as np

from engine.analysis.remedies import Edit
from engine.analysis.shortages import Cause
from engine.analysis.shortages.easings import Easing
from engine.analysis.shortages.trials import Trial, Trials
from engine.check.replay import ABSOLUTE
from engine.data.calendar import INSTANT

_TELLING = 0.01  # a smaller share of a shortage is no gain to speak of
CURE = 0.9  # of a shortage
_MOST_CURES, _MOST_CAUSES = 2, 5  # that one kind of limit is searched for, for each order
_MOST_TOGETHER = 4  # a longer list of limits explains nothing


class Inquiry:
    def __init__(self, trials: Trials, missed: np.ndarray) -> None:
        self.trials, self.missed = trials, missed
        self.causes: dict[int, list[Cause]] = defaultdict(list)
        self._best, self._cures, self._found = np.zeros((3, len(missed)))

    def open_orders(self, share: float) -> np.ndarray:
        """Those for which no cause so far serves this share of the shortage."""
        return (self.missed > 0) & (self._best < share * self.missed)

    def helped(self, gains: np.ndarray) -> np.ndarray:
        return (self.missed > 0) & (gains > np.maximum(_TELLING * self.missed, 10 * ABSOLUTE))

    def note(self, cause: Cause, gains: np.ndarray, trial: Trial | None = None) -> None:
        for order in np.flatnonzero(self.helped(gains)).tolist():
            maker = self.trials.maker(trial, order) if trial else ""
            self.causes[order].append(replace(cause, serves=float(gains[order]), maker=maker))
            self._best[order] = max(self._best[order], gains[order])
        self._cures += gains >= CURE * self.missed
        self._found += self.helped(gains)

    def sift(self, easings: list[Easing], wanted: np.ndarray, anew: bool = False) -> None:
        """Tries each easing for these orders. Where many together don't help, none of them is tried alone."""
        self._cures[:] = self._found[:] = 0
        for _, group in groupby(easings, lambda easing: easing if easing.forces else None):
            self._sift(list(group), wanted, anew)

    def _sift(self, easings: list[Easing], wanted: np.ndarray, anew: bool) -> None:
        wanted = wanted & (self._cures < _MOST_CURES) & (self._found < _MOST_CAUSES)
        if not wanted.any() or not self.trials.has_time:
            return
        if len(easings) == 1:
            self._try(easings[0], wanted, anew)
            return
        if len(easings) > 3 and (trial := self._eased(_together(easings), anew)):
            wanted = wanted & self.helped(self.trials.gains(trial))
        for half in (easings[: len(easings) // 2], easings[len(easings) // 2 :]):
            self._sift(half, wanted, anew)

    def _try(self, easing: Easing, wanted: np.ndarray, anew: bool) -> None:
        problem = self.trials.result.problem
        wanted = wanted & (problem.calendar.grid(1).end[problem.orders.last_period] > easing.first_day + INSTANT)
        for edits in easing.steps if wanted.any() else ():
            if self._confirm(replace(easing.cause, edits=edits), wanted, anew):
                return

    def _confirm(self, cause: Cause, wanted: np.ndarray, anew: bool) -> bool:
        """A solve with nothing held may put the room to another use, so a small case is tried that way too."""
        trials = self.trials
        gains = trials.gains(trial := self._eased(cause.edits, anew)) * wanted
        if anew and self.helped(gains).any():
            gains = gains - trials.gains_anew
        can_be_solved = self.helped(gains).any() and trials.is_small and not trials.is_firm.any()
        if can_be_solved and (fresh := trials.afresh(cause.edits)):
            gains = np.minimum(gains, (fresh.served - trials.served).sum(axis=0))
        self.note(cause, gains, trial)
        return bool(self.helped(gains).any())

    def combine(self, easings: list[Easing], wanted: np.ndarray, anew: bool) -> bool:
        """Looks for a few limits that help only when all are eased, by Junker's QuickXplain."""
        gentle = [easing for easing in easings if not easing.forces]

        def helps(some: list[Easing]) -> bool:
            return bool(some) and self._helps(self._eased(_together(some), anew), wanted)

        def needed(given: list[Easing], others: list[Easing], is_tried: bool) -> list[Easing]:
            if not is_tried and helps(given):
                return []
            if len(others) == 1:
                return others
            first, second = others[: len(others) // 2], others[len(others) // 2 :]
            of_second = needed(given + first, second, False)
            return needed(given + of_second, first, not of_second) + of_second

        if not wanted.any() or not helps(gentle):
            return False
        few = needed([], gentle, True)
        message = ", and also ".join(easing.cause.message for easing in few)
        cause = replace(few[0].cause, message=message, edits=_together(few))
        return len(few) <= _MOST_TOGETHER and self._confirm(cause, wanted, anew)

    def _eased(self, edits: tuple[Edit, ...], anew: bool) -> Trial | None:
        return self.trials.best(self.trials.model(anew, edits), anew) if self.trials.has_time else None

    def _helps(self, trial: Trial | None, wanted: np.ndarray) -> bool:
        return bool((self.helped(self.trials.gains(trial)) & wanted).any())


def _together(easings: list[Easing]) -> tuple[Edit, ...]:
    return tuple(edit for easing in easings for edit in easing.steps[0])
