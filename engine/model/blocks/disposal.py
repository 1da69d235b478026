"""Stock that is written off."""

import numpy as np

from engine.model.blocks.common import NOTHING, Block, Draft
from engine.model.matrix import values_of
from engine.model.tags import Tag
from engine.problem.plan import Disposal, Plan


class DisposalBlock(Block):
    def __init__(self, draft: Draft) -> None:
        self._disposed = {}
        for (location, product), costs in draft.problem.disposal_cost.items():
            grid = draft.problem.locations[location].grid
            cost = costs[grid.period]
            disposed = draft.matrix.columns(Tag(grid.start, location, product), where=~np.isnan(cost))
            draft.stock.post(draft.slots.of(location), product, disposed, -1.0)
            draft.money.pay("holding", grid.period, disposed, cost)
            draft.indicators.assume(disposed)
            draft.only_if_owned(location, disposed)
            self._disposed[location, product] = disposed

    def write(self, x: np.ndarray, plan: Plan) -> None:
        for place, columns in self._disposed.items():
            amounts = values_of(x, columns)
            plan.disposals += [
                Disposal(*place, at, float(amounts[at])) for at in np.flatnonzero(amounts > NOTHING).tolist()
            ]
