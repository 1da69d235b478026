"""A reactor that sets up any number of modes in a slice, and carries none over."""

import numpy as np

from engine.model.blocks.common import Checked, Draft
from engine.model.blocks.operation import Operation
from engine.model.matrix import ABSENT, ONE, assign, values_of
from engine.model.tags import Decision
from engine.problem.problem import Run


class Lots(Operation):
    def __init__(self, draft: Draft, index: int, is_open: np.ndarray) -> None:
        super().__init__(draft, index, is_open)
        matrix, published = self.matrix, draft.problem.published
        cost, days = self.by_slice("start_cost"), self.by_slice("setup_days")
        matters = (cost != 0) | (days > 0) | (published is not None)
        self.set_up = matrix.binaries(self.tag, Decision.LOT, self.may_set_up & matters)
        longest = np.clip(self.available[:, None] - days, 0.0, self.longest)
        draft.indicators.add(self.set_up[:, self.mode_of], self.run, longest[:, self.mode_of], is_shared=True)
        matrix.put(self.time[:, None], self.set_up, days)
        draft.money.pay("changeover", self.grid.period[:, None], self.set_up, cost)
        rows = matrix.rows((self.set_up != ABSENT) & (is_open != ONE)[:, None], upper=0.0)
        matrix.relate(rows, (self.set_up, 1.0), (is_open[:, None], -1.0))
        self.gates = np.where(self.set_up != ABSENT, self.set_up, is_open[:, None])[:, :, None]
        self.add_use_limits(None if published else np.where(self.pinned, ABSENT, self.set_up))
        self.add_pins(np.where(self.may_set_up[:, :, None], self.gates, ABSENT))
        if published:
            draft.money.count("changes", self.set_up, np.where(published.modes[index], -1.0, 1.0))
            draft.money.count("changes", ONE, published.modes[index].sum())

    def is_set_up(self, x: np.ndarray) -> np.ndarray:
        # An empty lot only costs, unless dropping it counts as a change.
        published = self.draft.problem.published
        return (values_of(x, self.set_up) > 0.5) & (published.modes[self.index] if published else False)

    def read(self, checked: Checked, runs: list[Run], x: np.ndarray) -> None:
        super().read(checked, runs, x)
        assign(x, self.set_up, checked.modes[self.index])
