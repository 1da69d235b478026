"""Puts the blocks together into the model of a whole case."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.model.blocks.common import Block, Draft, Replay
from engine.model.blocks.demand import DemandBlock
from engine.model.blocks.design import DesignBlock
from engine.model.blocks.lanes import LanesBlock
from engine.model.blocks.production import ProductionBlock
from engine.model.blocks.purchases import PurchasesBlock
from engine.model.blocks.stock import StockBlock
from engine.model.blocks.vessels import VesselsBlock
from engine.model.ledgers import MoneyLedger
from engine.model.matrix import ONE, Limit
from engine.model.program import Program
from engine.model.switches import Links
from engine.model.tags import Tag, Tags
from engine.model.tightening import tighten
from engine.problem.objective import Objective
from engine.problem.plan import Plan
from engine.problem.problem import Problem

# What breaking a limit by one unit weighs. Physical laws and pins give way only where no limit can.
_LAST_RESORT = {
    "no tank": 100.0,
    "empty tank": 100.0,
    "rest days": 10.0,
    "needs": 1e3,
    "pinned run": 1e4,
    "pinned voyage": 1e6,
}


@dataclass(frozen=True, eq=False)
class Model:
    problem: Problem
    program: Program  # minimises the cost of the first objective
    tags: Tags
    limits: list[Limit]  # in an elastic model only, as are the two below
    breaches: np.ndarray  # for each column, its weight as a broken limit; 0 for the others
    switched_rows: int  # the last rows hold big-M values, which may hide that a case is unbounded
    links: Links
    _money: MoneyLedger
    _blocks: list[Block]

    def cost_of(self, objective: Objective) -> np.ndarray:
        return self._money.cost(objective, len(self.program))

    def account(self, name: str) -> np.ndarray:
        return self._money.total(name, len(self.program))

    def plan(self, x: np.ndarray) -> Plan:
        plan = Plan()
        for block in self._blocks:
            block.write(x, plan)
        return plan

    def integers_of(self, replay: Replay) -> np.ndarray:
        """A vector whose integer columns are those of a checked plan. An LP can fill in the others."""
        x = np.zeros(len(self.program))
        x[ONE] = 1.0
        for block in self._blocks:
            block.read(replay, x)
        return x


def build_model(
    problem: Problem, strong: bool = True, elastic: bool = False, vessels: Callable[[Draft], Block] = VesselsBlock
) -> Model:
    """`strong` adds the tightenings. In an `elastic` model limits can be broken, and each stays a row with a dual."""
    draft = Draft(problem, elastic)
    design = DesignBlock(draft)
    blocks: list[Block] = [design, ProductionBlock(draft, design.is_open)]
    blocks += [PurchasesBlock(draft), LanesBlock(draft), vessels(draft), DemandBlock(draft), StockBlock(draft)]
    if strong and not elastic:
        tighten(draft)
    slacks = _add_slacks(draft) if elastic else []
    rules = draft.matrix.height
    links = draft.switches.close(strong and not elastic, draft.slack)
    width = draft.matrix.width
    cost = draft.money.cost(problem.objective, width)
    if problem.published is not None:
        cost += problem.published.change_cost * draft.money.total("changes", width)
    program = replace(draft.matrix.program(), cost=cost)
    breaches = np.zeros(width)
    for columns, weight in slacks:
        breaches[columns] = weight
    switched = int((np.diff(program.matrix.indptr)[rules:] != 1).sum())
    if not elastic:
        program = program.with_single_rows_as_bounds()
    limits = draft.matrix.limits if elastic else []
    return Model(problem, program, draft.matrix.tags(), limits, breaches, switched, links, draft.money, blocks)


def _add_slacks(draft: Draft) -> list[tuple[np.ndarray, float]]:
    slacks = []
    for limit in draft.matrix.limits:
        for sign in (1.0, -1.0) if limit.may_break else ():
            columns = draft.matrix.columns(Tag(limit.day))
            draft.matrix.put(limit.rows, columns, sign)
            slacks.append((columns, _LAST_RESORT.get(limit.kind, 1.0)))
    return slacks
