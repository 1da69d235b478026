"""A rough copy of a problem, small enough to decide its design quickly: merged periods of one slice each,
with only the rules that bear on capacity and money. Its plans and bounds mean nothing for the original.
"""

from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from engine.data.calendar import Calendar, Grid
from engine.problem.budgets import Budget
from engine.problem.problem import NONE, Lanes, Orders, Problem, Purchase, Reactor
from engine.problem.reactors import Blend, DesignPin

Record = TypeVar("Record")


def coarse_problem(problem: Problem, first_periods: np.ndarray) -> Problem:
    """Each block runs from one of `first_periods` to the next."""
    blocks = _Blocks(problem, first_periods)
    coarse = replace(
        problem,
        calendar=blocks.calendar,
        rest_days=0 * problem.rest_days,
        locations=[replace(location, grid=blocks.grid, has_single_source=False) for location in problem.locations],
        tanks=blocks.averaged(problem.tanks, dimensions=2),
        supply={place: blocks.summed_slices(amounts) for place, amounts in problem.supply.items()},
        resting={},
        reactors=[blocks.reactor(reactor) for reactor in problem.reactors],
        resources=[blocks.averaged(resource) for resource in problem.resources],
        purchases=[blocks.purchase(purchase) for purchase in problem.purchases],
        orders=blocks.orders(problem.orders),
        lanes=blocks.lanes(problem.lanes),
        fixed_runs=[],
        pinned_until_day=0.0,
        published=None,
        farm=(),
        fixed_switches=(),
        cover={},
        shelf_life=None,
        disposal_cost={place: blocks.mean(cost) for place, cost in problem.disposal_cost.items()},
        budgets=tuple(map(blocks.budget, problem.budgets)),
        fixed_design=tuple(blocks.pin(pin, problem.locations[pin.location].grid) for pin in problem.fixed_design),
    )
    # Money that flows throughout a block counts at its average discount, not at that of its first day.
    vars(coarse)["discount"] = blocks.mean(problem.discount)
    return coarse


class _Blocks:
    def __init__(self, problem: Problem, first: np.ndarray) -> None:
        self._first, self._days = first, problem.calendar.days
        self._periods = np.diff(first, append=len(self._days))
        self._of_period = np.repeat(np.arange(len(first)), self._periods)
        names = [problem.calendar.names[period] for period in first]
        self.calendar = Calendar(names, np.add.reduceat(self._days, first).tolist(), problem.calendar.start_date)
        self.grid = self.calendar.grid(1)

    def mean(self, values: np.ndarray) -> np.ndarray:
        mean = np.add.reduceat(values * self._days, self._first, axis=-1) / self.calendar.days
        return mean >= 0.5 if values.dtype == bool else mean

    def summed_slices(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, self._first * (len(values) // len(self._days)))

    def averaged(self, record: Record, dimensions: int = 1) -> Record:
        """With the mean of each field that runs over the periods."""
        whole: Any = record
        values = {field.name: getattr(whole, field.name) for field in fields(whole)}
        dated = {name: self.mean(v) for name, v in values.items() if isinstance(v, np.ndarray) and v.ndim == dimensions}
        averaged: Record = replace(whole, **dated)
        return averaged

    def reactor(self, reactor: Reactor) -> Reactor:
        free, size = np.zeros(len(self._first)), len(reactor.modes)
        modes = tuple(
            replace(
                self.averaged(mode),
                recipes=tuple(self.averaged(recipe, dimensions=2) for recipe in mode.recipes),
                start_cost=free,
                setup_days=free,
                min_use=self.mean(mode.min_use) * (size == 1),
                batch_size=free * np.nan,
                blend=mode.blend and self.blend(mode.blend),
            )
            for mode in reactor.modes
        )
        available_days = self.summed_slices(reactor.available_days)
        fills = reactor.operation == "run-mode" and not reactor.may_idle
        return replace(
            reactor, grid=self.grid, operation="lots", modes=modes, available_days=available_days,
            min_use=1.0 if fills else reactor.min_use, availability=self.mean(reactor.availability),
            fixed_cost_per_day=self.mean(reactor.fixed_cost_per_day),
        )  # fmt: skip

    def blend(self, blend: Blend) -> Blend:
        """As in each block's first period, since a mean of shares and limits may allow no mix."""
        specifications = tuple(self._sampled(specification) for specification in blend.specifications)
        return replace(self._sampled(blend), components=blend.components, specifications=specifications)

    def _sampled(self, record: Any) -> Any:
        values = {name: value for name, value in vars(record).items() if name != "components"}
        return replace(record, **{name: v[..., self._first] for name, v in values.items() if isinstance(v, np.ndarray)})

    def budget(self, budget: Budget) -> Budget:
        periods = range(self._of_period[budget.periods[0]], self._of_period[budget.periods[-1]] + 1)
        if any(use.counts in ("opened", "invested") for use in budget.uses):
            return replace(budget, periods=periods)
        longer = self.calendar.days[periods].sum() / self._days[budget.periods].sum()
        minimum, maximum = (longer * (limit - budget.used_before) for limit in (budget.minimum, budget.maximum))
        return replace(budget, periods=periods, minimum=minimum, maximum=maximum, used_before=0.0)

    def pin(self, pin: DesignPin, grid: Grid) -> DesignPin:
        return pin if pin.slice == NONE else replace(pin, slice=int(self._of_period[grid.period[pin.slice]]))

    def purchase(self, purchase: Purchase) -> Purchase:
        mean, count = self.averaged(purchase), self._periods
        mean = replace(mean, settled_in=np.arange(len(count)), bought_before=0.0)
        if (purchase.settled_in != np.arange(len(self._days))).any():
            return replace(
                mean, minimum=0.0 * count, contract_fee=0.0 * count, idle_fee=0.0 * count, breaks=((),) * len(count)
            )
        breaks = tuple(
            tuple((above * periods, price) for above, price in purchase.breaks[first])
            for first, periods in zip(self._first.tolist(), count.tolist(), strict=True)
        )
        return replace(
            mean, minimum=mean.minimum * count, contract_fee=mean.contract_fee * count,
            idle_fee=mean.idle_fee * count, breaks=breaks,
        )  # fmt: skip

    def lanes(self, lanes: Lanes) -> Lanes:
        mean = self.averaged(lanes, dimensions=2)
        return replace(mean, days=0 * mean.days, minimum=0 * mean.minimum)

    def orders(self, orders: Orders) -> Orders:
        block_of = self._of_period[orders.period]
        keys = zip(orders.location.tolist(), orders.product.tolist(), block_of.tolist(), orders.category, strict=True)
        groups: dict[tuple[int, int, int, str], int] = {}
        group = np.array([groups.setdefault(key, len(groups)) for key in keys], dtype=int)
        first = np.unique(group, return_index=True)[1]
        quantity, period = np.bincount(group, orders.quantity), block_of[first]

        def weighted(values: np.ndarray) -> np.ndarray:
            return np.bincount(group, values * orders.quantity) / np.maximum(quantity, 1e-9)

        return Orders(
            orders.location[first], orders.product[first], period, [key[3] for key in groups], orders.number[first],
            quantity, weighted(orders.price), np.bincount(group, orders.minimum), weighted(orders.shortage_cost),
            0 * quantity, self.calendar.start[period], period, [[] for _ in first],
            period, 0 * quantity, np.zeros(len(first), dtype=bool), [""] * len(first),
        )  # fmt: skip
