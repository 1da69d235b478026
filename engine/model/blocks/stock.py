"""Tank levels with their limits and costs, and the balance of everything that the other blocks have posted."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf, isnan

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import Block, Checked, Draft
from engine.model.ledgers import Balances
from engine.model.matrix import ABSENT, ONE, Entries, Matrix, assign, spread
from engine.model.tags import Decision, Tag
from engine.problem.problem import NONE

_ENDLESS = 1e12  # a capacity from here on is a placeholder, and would be too large a coefficient


@dataclass(frozen=True, eq=False)
class _Threshold:
    """For each level, a constant plus the farm's columns."""

    constant: np.ndarray
    at: np.ndarray  # these three have an entry for each of the columns
    columns: np.ndarray
    amounts: np.ndarray
    in_plan: Callable[[Checked], np.ndarray]  # its values in a checked plan

    @property
    def highest(self) -> np.ndarray:
        return self.constant + np.bincount(self.at, self.amounts, len(self.constant))

    def take_from(self, matrix: Matrix, rows: np.ndarray) -> None:
        matrix.put(rows[self.at], self.columns, -self.amounts)


class StockBlock(Block):
    """Every array has one entry for each tank and slice. Levels follow from the decisions, and are in no plan."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._matrix, tanks, slots = draft, draft.matrix, draft.problem.tanks, draft.slots
        self._tank, self._slice = spread(slots.count[tanks.location])
        self._slot = slots.first[tanks.location[self._tank]] + self._slice
        self._period, self._product = slots.period[self._slot], tanks.product[self._tank]
        self._is_last = self._slice == slots.count[tanks.location[self._tank]] - 1
        self._tag = Tag(slots.start[self._slot], slots.location[self._slot], self._product)
        self._location = tanks.location[self._tank]
        self._sides: list[tuple[_Threshold, np.ndarray, np.ndarray]] = []  # with the binaries for below and above it
        self._may_owe = self._of(tanks.may_go_negative) | draft.elastic
        self._level = self._matrix.columns(self._tag, lower=np.where(self._may_owe, -inf, 0.0))
        draft.indicators.assume(self._level)
        minimum = self._of(tanks.minimum)
        for place, more in draft.problem.cover.items():
            minimum[self._tank == tanks.index[place]] += more
        self._minimum = self._threshold(minimum, draft.stock.heels, lambda checked: _joined(checked.minimums))
        self._capacity = self._threshold(
            self._of(tanks.capacity), draft.stock.room, lambda checked: _joined(checked.capacities)
        )
        self._post_extent()
        draft.stock.levels.add(draft.stock.node(self._slot, self._product), self._level, 1.0)
        self._add_floor()
        self._add_ceiling()
        self._add_holding()
        self._add_ends()
        self._add_rest()
        self._add_balances()

    def _threshold(self, at_start: np.ndarray, farm: Entries, in_plan: Callable[[Checked], np.ndarray]) -> _Threshold:
        own, (nodes, columns, amounts) = self._draft.stock.node(self._slot, self._product), farm.arrays()
        order = np.argsort(own)
        at, varies = order[np.searchsorted(own[order], nodes)], columns != ONE
        constant = np.maximum(at_start + np.bincount(at[~varies], amounts[~varies], len(own)).round(9), 0.0)
        return _Threshold(constant, at[varies], columns[varies], amounts[varies], in_plan)

    def _post_extent(self) -> None:
        problem, extent, tanks = self._draft.problem, self._draft.extent, self._draft.problem.tanks
        # A minimum that recovers, goes off or is written off has to be made up again and again.
        perishing = problem.shelf_life.days if problem.shelf_life else ()
        is_lost = np.isin(tanks.product, [*perishing, *(product for _, product in problem.disposal_cost)])
        refills = 1 + np.maximum(problem.recoveries, is_lost) * self._draft.slots.count[tanks.location]
        highest = np.zeros(len(tanks))
        np.maximum.at(highest, self._tank, self._minimum.highest)
        kept = highest * refills + np.maximum(tanks.end_minimum, 0)
        extent.force(tanks.product, np.abs(tanks.opening) + kept)
        extent.use(tanks.product, kept + np.maximum(-tanks.opening, 0.0))
        extent.offer(tanks.product[tanks.may_go_negative.any(axis=1)], inf)
        for (_, product), amounts in problem.supply.items():
            extent.force(product, np.abs(amounts))
            extent.use(product, np.maximum(-amounts, 0.0))
        for (_, product), amounts in problem.resting.items():
            extent.force(product, amounts)
        if not isnan(problem.total_end_stock):
            extent.use(NONE, abs(problem.total_end_stock))
            # What one tank owes or loses, another must then hold.
            extent.may_take_every_offer |= bool(problem.recovery or tanks.may_go_negative.any())

    def _of(self, values: np.ndarray) -> np.ndarray:
        return values[self._tank, self._period]

    def _pay_daily(self, account: str, columns: np.ndarray, cost: np.ndarray) -> None:
        self._draft.money.pay(account, self._period, columns, cost * self._draft.slots.days[self._slot])

    def _limit(
        self, kind: str, where: np.ndarray, lower: np.ndarray | float = -inf, upper: np.ndarray | float = inf
    ) -> np.ndarray:
        rows = self._matrix.limit(kind, self._tank, self._tag.day, where, lower=lower, upper=upper)
        self._matrix.put(rows, self._level)
        # An empty tank keeps any upper limit that isn't below 0.
        self._draft.waive_unless_owned(self._location, rows, np.where(np.isinf(lower), np.minimum(upper, 0.0), lower))
        return rows

    def _either(self, where: np.ndarray, threshold: _Threshold, if_below: np.ndarray, if_above: np.ndarray) -> None:
        """Of two columns, only the one for the level's side of the threshold may be above 0."""
        below, above = (self._matrix.binaries(self._tag, Decision.TANK, where) for _ in range(2))
        self._matrix.relate(self._matrix.rows(where, lower=1.0, upper=1.0), (below, 1.0), (above, 1.0))
        lowest, highest = (np.where(where, values, 0.0) for values in (threshold.constant, threshold.highest))
        self._draft.indicators.add(below, if_below, np.where(self._may_owe, inf, highest), self._level, -highest)
        self._draft.indicators.add(above, if_above, inf, self._level, lowest)
        self._sides.append((threshold, below, above))

    def _make_exact(self, where: np.ndarray, threshold: _Threshold, breach: np.ndarray, side: float) -> None:
        """Where overstating a breach could pay, it must be just what the level passes the threshold by."""
        inside = self._matrix.columns(self._tag, where=where)
        rows = self._matrix.rows(where, lower=threshold.constant, upper=threshold.constant)
        threshold.take_from(self._matrix, rows)
        self._matrix.relate(rows, (self._level, 1.0), (breach, -side), (inside, side))
        if side < 0:
            self._draft.waive_unless_owned(self._location, rows, threshold.constant)
        self._either(where, threshold, *((inside, breach) if side > 0 else (breach, inside)))

    def _recover(self, breach: np.ndarray, side: float) -> np.ndarray:
        """Forgives part of a breach in the next slice, and says where that happens."""
        recovery = self._draft.problem.recoveries[self._tank]
        where = (breach != ABSENT) & ~self._is_last & (recovery > 0)
        self._draft.stock.post(self._slot[where] + 1, self._product[where], breach[where], -side * recovery[where])
        return where

    def _add_floor(self) -> None:
        tanks = self._draft.problem.tanks
        minimum, cost, may_go_negative = self._minimum, self._of(tanks.shortfall_cost), self._of(tanks.may_go_negative)
        has_floor = (minimum.highest > 0) | may_go_negative
        short = self._matrix.columns(self._tag, where=~np.isnan(cost) & has_floor)
        rows = self._limit("tank minimum", has_floor, lower=minimum.constant)
        minimum.take_from(self._matrix, rows)
        self._matrix.put(rows, short)
        self._limit("empty tank", self._may_owe & ~may_go_negative, lower=0.0)
        self._pay_daily("penalty", short, cost)
        self._make_exact(self._recover(short, -1.0), minimum, short, -1.0)

    def _add_ceiling(self) -> None:
        tanks, matrix = self._draft.problem.tanks, self._matrix
        rent_limit, rent_cost, cost = (self._of(v) for v in (tanks.rent_limit, tanks.rent_cost, tanks.overflow_cost))
        capacity = np.where(self._capacity.constant < _ENDLESS, self._capacity.constant, inf)
        over = matrix.columns(self._tag, where=~np.isnan(cost) & (capacity < inf))
        rented = matrix.columns(self._tag, upper=rent_limit, where=(rent_limit > 0) & (capacity < inf))
        rows = self._limit("tank capacity", capacity < inf, upper=capacity)
        self._capacity.take_from(matrix, rows)
        matrix.relate(rows, (over, -1.0), (rented, -1.0))
        self._pay_daily("penalty", over, cost)
        self._pay_daily("holding", rented, rent_cost)
        undercuts_rent = (over != ABSENT) & (rented != ABSENT) & (cost < rent_cost)
        top = replace(
            self._capacity,
            constant=capacity + rent_limit,
            in_plan=lambda checked: _joined(checked.capacities) + rent_limit,
        )
        self._make_exact(self._recover(over, 1.0) | undercuts_rent, top, over, 1.0)

    def _add_holding(self) -> None:
        cost = self._of(self._draft.problem.tanks.holding_cost)
        held = self._matrix.columns(self._tag, where=self._may_owe & (cost > 0))
        self._matrix.relate(self._matrix.rows(held != ABSENT, lower=0.0), (held, 1.0), (self._level, -1.0))
        self._pay_daily("holding", np.where(self._may_owe, held, self._level), cost)

    def _add_ends(self) -> None:
        tanks, total = self._draft.problem.tanks, self._draft.problem.total_end_stock
        self._limit("end minimum", self._is_last, lower=tanks.end_minimum[self._tank])
        self._limit("end maximum", self._is_last, upper=tanks.end_maximum[self._tank])
        if not isnan(total):
            row = self._matrix.limit("total stock", 0, 0.0, lower=total, upper=total)
            self._matrix.put(row, self._level[self._is_last])
            self._draft.waive_unless_owned(tanks.location, row, tanks.opening * self._draft.problem.ends_as_it_opens)

    def _add_rest(self) -> None:
        problem, matrix, stock, slots = self._draft.problem, self._matrix, self._draft.stock, self._draft.slots
        nodes, columns, rates = stock.fresh.arrays()
        rests = problem.rest_days[nodes % stock.product_count] > 0
        (slot, product), columns, rates = np.divmod(nodes[rests], stock.product_count), columns[rests], rates[rests]
        rest_days, counts = problem.rest_days[product], np.ones(len(slot), dtype=int)
        for slices in np.unique(slots.slices).tolist():
            end, same = problem.calendar.grid(slices).end, slots.slices[slots.location[slot]] == slices
            own = slots.slice[slot[same]]
            counts[same] = np.maximum(1, np.searchsorted(end, end[own] + rest_days[same] - INSTANT) - own)
        made, step = spread(counts)
        end = slots.start + slots.days
        later = slot[made] + step
        share = np.minimum(1.0, (end[slot[made]] + rest_days[made] - end[later]) / slots.days[slot[made]])
        entries = [(stock.node(later, product[made]), columns[made], rates[made] * share)]
        for (location, resting_product), amounts in problem.resting.items():
            at = np.flatnonzero(amounts)
            owned = np.full(len(at), self._draft.owned[location])
            entries.append((stock.node(slots.first[location] + at, resting_product), owned, amounts[at]))
        nodes, columns, amounts = (np.concatenate(part) for part in zip(*entries, strict=True))
        resting_nodes, number = np.unique(nodes, return_inverse=True)
        rows = matrix.limit("rest days", *self._product_and_day(resting_nodes), upper=0.0)
        matrix.put(rows[number], columns, amounts)
        own_rows = _rows_at(resting_nodes, rows, stock.node(self._slot, self._product))
        # A level that may go negative is bound by this only while something rests.
        may_owe = (own_rows != ABSENT) & self._of(problem.tanks.may_go_negative)
        held, owed = (matrix.columns(self._tag, where=may_owe) for _ in range(2))
        matrix.relate(matrix.equalities(may_owe), (self._level, 1.0), (held, -1.0), (owed, 1.0))
        empty = np.zeros(len(owed))
        self._either(may_owe, self._threshold(empty, Entries(), lambda _: empty), owed, held)
        matrix.put(own_rows, np.where(may_owe, held, self._level), -1.0)

    def _product_and_day(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        slot, product = np.divmod(nodes, self._draft.stock.product_count)
        return product, self._draft.slots.start[slot]

    def _add_balances(self) -> None:
        problem, matrix, stock, slots = self._draft.problem, self._matrix, self._draft.stock, self._draft.slots
        owned = self._draft.owned
        for (location, product), amounts in problem.supply.items():
            stock.post(slots.of(location), product, owned[location], amounts)
        first, goes_on = self._slice == 0, ~self._is_last
        stock.post(self._slot[first], self._product[first], owned[problem.tanks.location], problem.tanks.opening)
        stock.post(self._slot[goes_on] + 1, self._product[goes_on], self._level[goes_on], 1.0)
        stock.post(self._slot, self._product, self._level, -1.0)
        nodes, columns, gains = stock.flows.arrays()
        balanced, number = np.unique(nodes, return_inverse=True)
        has_tank = np.isin(balanced, stock.node(self._slot, self._product))
        untanked = matrix.limit("no tank", *self._product_and_day(balanced), ~has_tank, lower=0.0, upper=0.0)
        rows = np.maximum(untanked, matrix.equalities(has_tank))
        matrix.put(rows[number], columns, gains)
        slot, products = np.divmod(balanced, stock.product_count)
        stock.balances = Balances(rows, slots.location[slot], products, slots.slice[slot], slots.start[slot])

    def read(self, checked: Checked, x: np.ndarray) -> None:
        level = _joined(checked.levels)
        for threshold, below, above in self._sides:
            is_below = level < threshold.in_plan(checked) - 1e-7
            assign(x, below, is_below)
            assign(x, above, ~is_below)


def _joined(by_tank: list[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.zeros(0), *by_tank])


def _rows_at(nodes: np.ndarray, rows: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    at = np.searchsorted(nodes, wanted)
    return np.where(np.append(nodes, ABSENT)[at] == wanted, np.append(rows, ABSENT)[at], ABSENT)
