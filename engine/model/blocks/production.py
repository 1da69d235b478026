"""What running reactors make, use and cost, through pipes and within resources."""

from collections import defaultdict

import numpy as np

from engine.data.names import fold
from engine.model.blocks.blends import add_blend
from engine.model.blocks.common import NOTHING, Block, Checked, Draft
from engine.model.blocks.lots import Lots
from engine.model.blocks.operation import Operation
from engine.model.blocks.sequenced import Sequenced
from engine.model.ledgers import ReactorFlow
from engine.model.matrix import ABSENT
from engine.model.tags import Tag
from engine.problem.plan import PipeFlow, Plan
from engine.problem.problem import NONE, Pipe, Resource


class ProductionBlock(Block):
    def __init__(self, draft: Draft, is_open: list[np.ndarray]) -> None:
        self._draft, problem = draft, draft.problem
        self._demanded = set(problem.orders.product.tolist())
        self._pipe_rows: dict[tuple[int, int, bool], np.ndarray] = {}  # by reactor, product and whether it is made
        self._pipes = [self._add_pipe(pipe) for pipe in problem.pipes]
        self._resource_rows = [self._add_resource(index, resource) for index, resource in enumerate(problem.resources)]
        self._operations = [
            (Lots if reactor.operation == "lots" else Sequenced)(draft, index, is_open[index])
            for index, reactor in enumerate(problem.reactors)
            if reactor.modes
        ]
        for operation in self._operations:
            for recipe in range(len(operation.recipes)):
                self._add_recipe(operation, recipe)
            for number, mode in enumerate(operation.reactor.modes):
                if mode.blend is not None:
                    add_blend(operation, number, mode.blend)
            if operation.reactor.follows:
                self._add_following(operation)
            self._post_extent(operation)

    def _add_following(self, follower: Operation) -> None:
        matrix, names = self._draft.matrix, [fold(mode.name) for mode in follower.reactor.modes]
        rows = matrix.limit("follows", follower.index, follower.grid.start[:, None], follower.longest > 0, upper=0.0)
        matrix.put(rows[:, follower.mode_of], follower.run)
        for leader in (operation for operation in self._operations if operation.index == follower.reactor.needs):
            for number, mode in enumerate(leader.reactor.modes):
                if fold(mode.name) in names:
                    matrix.put(rows[:, [names.index(fold(mode.name))]], leader.run[:, leader.mode_of == number], -1.0)

    def _add_pipe(self, pipe: Pipe) -> np.ndarray:
        matrix, grid = self._draft.matrix, self._draft.problem.locations[pipe.location].grid
        flow = matrix.columns(Tag(grid.start, pipe.location, pipe.product))
        for reactor, is_made in ((pipe.source, True), (pipe.target, False)):
            key = (reactor, pipe.product, is_made)
            if reactor == NONE:
                gain = -1.0 if is_made else 1.0
                self._draft.stock.post(self._draft.slots.of(pipe.location), pipe.product, flow, gain, made=not is_made)
                continue
            if key not in self._pipe_rows:
                self._pipe_rows[key] = matrix.equalities(flow != ABSENT)
            matrix.put(self._pipe_rows[key], flow, -1.0)
        return flow

    def _add_resource(self, index: int, resource: Resource) -> np.ndarray:
        matrix, grid = self._draft.matrix, self._draft.problem.locations[resource.location].grid
        cost = resource.excess_cost[grid.period]
        limit = resource.limit_per_day[grid.period] * grid.days
        rows = matrix.limit("resource limit", index, grid.start, upper=limit)
        excess = matrix.columns(Tag(grid.start, resource.location), where=~np.isnan(cost) & (rows != ABSENT))
        matrix.put(rows, excess, -1.0)
        self._draft.money.pay("penalty", grid.period, excess, cost)
        return rows

    def _add_recipe(self, operation: Operation, number: int) -> None:
        draft, period = self._draft, operation.grid.period
        recipe, run, mode_index = operation.recipes[number], operation.run[:, number], operation.mode_of[number]
        mode, slots = operation.reactor.modes[mode_index], draft.slots.of(operation.reactor.location)
        cost = mode.cost_per_day + ((recipe.makes + recipe.uses) * recipe.cost).sum(axis=0)
        draft.money.pay("production", period, run, cost[period])
        for resource, per_day in mode.resource_use.items():
            draft.matrix.put(self._resource_rows[resource], run, per_day)
        gates = operation.gates[:, mode_index]
        for product, makes, uses in zip(
            recipe.products.tolist(), recipe.makes[:, period], recipe.uses[:, period], strict=True
        ):
            draft.money.count("made", run, makes)
            draft.money.count("demanded made", run, makes * (product in self._demanded))
            draft.stock.new_goods.add(draft.stock.node(slots, product), run, makes)
            for is_made, rate in ((True, makes), (False, uses)):
                place = operation.reactor.location, product, operation.index
                draft.budgets.post("made" if is_made else "used", period, run, rate, *place)
                if (pipe_rows := self._pipe_rows.get((operation.index, product, is_made))) is not None:
                    draft.matrix.put(pipe_rows, run, rate)
                elif rate.any():
                    draft.stock.post(slots, product, run, rate if is_made else -rate, made=is_made)
                    draft.stock.reactor_flows.append(
                        ReactorFlow(product, operation.index, slots, run, is_made, rate, gates, operation.is_open)
                    )

    def _post_extent(self, operation: Operation) -> None:
        problem = self._draft.problem
        makes, uses = np.zeros((2, len(problem.products), len(problem.calendar)))
        for recipe in operation.recipes:
            makes[recipe.products] = np.maximum(makes[recipe.products], recipe.makes)
            uses[recipe.products] = np.maximum(uses[recipe.products], recipe.uses)
        self._draft.extent.force(np.arange(len(makes)), makes @ problem.calendar.days)
        self._draft.extent.use(np.arange(len(uses)), uses @ problem.calendar.days)

    def write(self, x: np.ndarray, plan: Plan) -> None:
        for operation in self._operations:
            operation.write(x, plan)
        for pipe, flow in enumerate(self._pipes):
            plan.pipes += [PipeFlow(pipe, at, float(x[flow[at]])) for at in np.flatnonzero(x[flow] > NOTHING).tolist()]

    def read(self, checked: Checked, x: np.ndarray) -> None:
        runs = defaultdict(list)
        for run in checked.plan.runs:
            runs[run.reactor].append(run)
        for operation in self._operations:
            operation.read(checked, runs[operation.index], x)
