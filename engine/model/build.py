"""Puts the blocks together into the model of a whole case."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.model.blocks.budgets import add_budgets
from engine.model.blocks.common import Block, Checked, Deliveries, Draft
from engine.model.blocks.demand import DemandBlock
from engine.model.blocks.design import DesignBlock
from engine.model.blocks.disposal import DisposalBlock
from engine.model.blocks.lanes import LanesBlock
from engine.model.blocks.production import ProductionBlock
from engine.model.blocks.purchases import PurchasesBlock
from engine.model.blocks.shelf_life import add_shelf_life
from engine.model.blocks.stock import StockBlock
from engine.model.blocks.tank_farm import TankFarmBlock
from engine.model.blocks.vessels import VesselsBlock
from engine.model.extent import PLACEHOLDER
from engine.model.ledgers import Balances, MoneyLedger
from engine.model.matrix import ONE, Limit
from engine.model.program import Program
from engine.model.tags import Decision, Tag, Tags
from engine.model.tightening import SCOPE as TIGHTENINGS
from engine.model.tightening import tighten
from engine.problem.limits import LIMITS
from engine.problem.objective import Objective
from engine.problem.plan import Plan
from engine.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Model:
    problem: Problem
    program: Program  # minimises the cost of the first objective
    tags: Tags
    limits: list[Limit]  # in an elastic model only, as are the two below
    breaches: np.ndarray  # for each column, its weight as a broken limit; 0 for the others
    switched_rows: int  # the last rows hold big-M values, which may hide that a case is unbounded
    balances: Balances
    runs: dict[int, np.ndarray]  # these two as in Draft
    deliveries: Deliveries
    _money: MoneyLedger
    _blocks: list[Block]
    _plain: "Model | None" = None

    @property
    def plain(self) -> "Model":
        """Without the tightenings, but with the same big-M values. Any vector of this model begins with one of that."""
        return self._plain or self

    def changed(self, change: Callable[[Program], Program]) -> "Model":
        """With the same change to its program and to the plain one."""
        return replace(self, program=change(self.program), _plain=self._plain and self._plain.changed(change))

    @property
    def choices(self) -> np.ndarray:
        """The integers that stay as they are while a limit is priced. Batches follow any small change of quantity."""
        return self.program.integer & ~self.tags.of(Decision.BATCH)

    def cost_of(self, objective: Objective) -> np.ndarray:
        return self._money.cost(objective, len(self.program))

    def account(self, name: str) -> np.ndarray:
        return self._money.total(name, len(self.program))

    def plan(self, x: np.ndarray) -> Plan:
        plan = Plan()
        for block in self._blocks:
            block.write(x, plan)
        return plan

    def integers_of(self, checked: Checked) -> np.ndarray:
        """A vector whose integer columns are those of a checked plan. An LP can fill in the others."""
        x = np.zeros(len(self.program))
        x[ONE] = 1.0
        for block in self._blocks:
            block.read(checked, x)
        return x


def build_model(
    problem: Problem, strong: bool = True, elastic: bool = False, vessels: Callable[[Draft], Block] = VesselsBlock
) -> Model:
    """A `strong` model has the tightenings and narrowed big-M values; with neither it is the textbook model.

    In an `elastic` model limits can be broken, and each stays a row with a dual.
    """
    draft = Draft(problem, elastic)
    design = DesignBlock(draft)
    blocks: list[Block] = [design, ProductionBlock(draft, design.is_open)]
    blocks += [PurchasesBlock(draft), LanesBlock(draft), vessels(draft), DemandBlock(draft)]
    blocks += [TankFarmBlock(draft), DisposalBlock(draft), StockBlock(draft)]
    add_shelf_life(draft)
    add_budgets(draft)
    draft.extent.fill_limits(draft.matrix)
    plain_width, plain_height = draft.matrix.width, draft.matrix.height
    if strong and not elastic and TIGHTENINGS.can_bound(problem.features):
        tighten(draft)
    slacks = _add_slacks(draft) if elastic else []
    rules = draft.matrix.height
    draft.indicators.close(strong and not elastic, draft.slack)
    width = draft.matrix.width
    cost = draft.money.cost(problem.objective, width)
    if problem.published is not None:
        cost += problem.published.change_cost * draft.money.total("changes", width)
    program = replace(draft.matrix.program(), cost=cost)
    breaches = np.zeros(width)
    for columns, weight in slacks:
        breaches[columns] = weight
    switched = int((np.diff(program.matrix.indptr)[rules:] != 1).sum())
    model = Model(
        problem, program, draft.matrix.tags(), draft.matrix.limits, breaches, switched, draft.stock.balances,
        draft.runs, draft.deliveries, draft.money, blocks,
    )  # fmt: skip
    return model if elastic else _presolved(model, range(plain_height, rules), plain_width)


def _presolved(model: Model, tightenings: range, plain_width: int) -> Model:
    """With rows of one column as bounds, but for the balances, whose duals are wanted. It gets its plain twin here."""
    program, number = model.program, np.arange(len(model.program.row_lower))
    is_tightening = (number >= tightenings.start) & (number < tightenings.stop)
    # An order of 999,999,999 stands for an open market, and tightens nothing.
    is_huge = is_tightening & (abs(program.matrix) @ np.ones(len(program)) > PLACEHOLDER)
    if is_huge.any():
        program, is_tightening = program.only_rows(~is_huge), is_tightening[~is_huge]
    is_balance = np.isin(number[~is_huge], model.balances.row)
    stays = (np.diff(program.matrix.indptr) != 1) | is_balance
    balances = model.balances._replace(row=np.cumsum(stays)[model.balances.row] - 1)
    model = replace(model, program=program.with_single_rows_as_bounds(is_balance), limits=[], balances=balances)
    if not tightenings:
        return model
    plain = model.program.cut_to(~is_tightening[stays], plain_width)
    return replace(model, _plain=replace(model, program=plain, tags=model.tags.take(slice(plain_width))))


def _add_slacks(draft: Draft) -> list[tuple[np.ndarray, float]]:
    slacks = []
    for limit in draft.matrix.limits:
        if reluctance := LIMITS[limit.kind].reluctance:
            for sign in (1.0, -1.0):
                columns = draft.matrix.columns(Tag(limit.day))
                draft.matrix.put(limit.rows, columns, sign)
                slacks.append((columns, reluctance))
    return slacks
