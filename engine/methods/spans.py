"""Relaxations in which only the design and the decisions of the first periods are whole."""

from dataclasses import replace

import numpy as np

from engine.methods.search import Budget
from engine.methods.steps import Steps
from engine.model import solver
from engine.model.build import Model
from engine.model.program import Program
from engine.model.tags import Decision

_SHARES = (1 / 3, 1 / 2, 2 / 3, 5 / 6)  # of the horizon
_FEWEST_STEPS = 12  # with fewer, the whole tree is hardly larger
_GAP, _MOST_SHARE = 3e-4, 0.1  # for a window, and of the time


class Spans:
    def __init__(self, model: Model, program: Program) -> None:
        self._program, self._steps, self._is_design = program, Steps(model), model.tags.of(Decision.DESIGN)
        self.lengths = [round(share * len(self._steps)) for share in _SHARES if len(self._steps) >= _FEWEST_STEPS]

    def first(self, length: int) -> Program:
        return replace(self._program, integer=self._whole(length))

    def rolled_on(self, x: np.ndarray, length: int, budget: Budget) -> np.ndarray | None:
        """Relax and fix: from the optimum of the first so many steps, one window after another is made whole."""
        window = self.lengths[0]
        for fixed in range(length - window // 3, len(self._steps) - window // 3, window - window // 3):
            part = self._program.part(
                ~self._whole(fixed), np.where(self._whole(fixed), x.round(), x), self._whole(fixed + window)
            )
            found = solver.solve(
                part.program, budget.part(_MOST_SHARE).seconds_left, _GAP, None, solver.TREE, budget.on_log
            ).x
            if found is None or not budget.goes_on():
                return None
            x = part.whole(found)
        return x

    def _whole(self, length: int) -> np.ndarray:
        return self._program.integer & (self._steps.between(0, length) | self._is_design)
