"""Buying: limits, burning, contracts and price breaks."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from engine.model.blocks.common import NOTHING, Block, Checked, Draft
from engine.model.matrix import ABSENT, ONE, assign, is_off, values_of
from engine.model.tags import Decision, Tag
from engine.problem.plan import Bought, Plan
from engine.problem.problem import Purchase


@dataclass(frozen=True, eq=False)
class _Columns:
    bought: np.ndarray  # [slice]
    burned: np.ndarray
    contract: np.ndarray  # [period]
    passed: np.ndarray  # [period, tier]: the total reaches this tier, which is cheaper than the one before
    above: np.ndarray


class PurchasesBlock(Block):
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._columns = [self._add(index, purchase) for index, purchase in enumerate(draft.problem.purchases)]

    def _add(self, index: int, purchase: Purchase) -> _Columns:
        draft, matrix, grid = self._draft, self._draft.matrix, self._draft.problem.locations[purchase.location].grid
        tag = Tag(grid.start, purchase.location, purchase.product)
        exists, limit = purchase.exists[grid.period], purchase.limit_per_day[grid.period] * grid.days
        bought = matrix.columns(tag, where=exists)
        matrix.put(matrix.limit("purchase limit", index, grid.start, exists, upper=limit), bought)
        rows = matrix.limit("take all", index, grid.start, exists & purchase.take_all[grid.period], lower=limit)
        matrix.put(rows, bought)
        draft.waive_unless_owned(purchase.location, rows, limit)
        draft.only_if_owned(purchase.location, bought, limit)
        burned = matrix.columns(tag, where=exists & ~np.isnan(purchase.burn_value[grid.period]))
        matrix.relate(matrix.rows(burned != ABSENT, upper=0.0), (burned, 1.0), (bought, -1.0))
        slots = draft.slots.of(purchase.location)
        for columns, gain in ((bought, 1.0), (burned, -1.0)):
            draft.stock.bring(slots, purchase.product, columns, gain)
            draft.stock.new_goods.add(draft.stock.node(slots, purchase.product), columns, gain)
        draft.budgets.post(
            "bought", grid.period, bought, 1.0, purchase.location, purchase.product, supplier=purchase.supplier
        )
        draft.money.pay("purchase", grid.period, burned, -purchase.burn_value[grid.period])
        self._post_extent(purchase)
        return _Columns(bought, burned, *self._add_terms(purchase, bought))

    def _add_terms(self, purchase: Purchase, bought: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The total of each term of the contract, with its minimum, fees and price breaks."""
        draft, matrix, calendar = self._draft, self._draft.matrix, self._draft.problem.calendar
        grid, periods = draft.problem.locations[purchase.location].grid, np.arange(len(calendar))
        last, owned = purchase.settled_in, draft.owned[purchase.location]
        before = purchase.bought_before * (periods == last[0])
        most = np.bincount(last, purchase.limit_per_day * calendar.days, len(periods)) + before
        is_long = np.bincount(last, minlength=len(periods)) > 1
        tag = Tag(np.where(is_long, np.nan, calendar.start), purchase.location, purchase.product)
        total = matrix.columns(tag, where=purchase.exists & (last == periods))
        draft.indicators.assume(np.append(bought, total))
        rows = matrix.equalities(total != ABSENT)
        matrix.put(rows[last[grid.period]], bought)
        matrix.relate(rows, (total, -1.0), (owned, before))
        # The tiers pay for a term's total at its last price, so each unit makes up the difference to its own.
        price = purchase.price * draft.problem.discount
        draft.money.count("purchase", bought, (price - price[last])[grid.period])
        draft.money.count("purchase", owned, -before * price)
        has_terms = purchase.exists & (purchase.minimum + purchase.contract_fee > 0)
        contract = matrix.binaries(replace(tag, day=self._term_start(purchase)), Decision.PURCHASE, has_terms)
        draft.indicators.add(contract, total, most)
        matrix.relate(matrix.rows(contract != ABSENT, lower=0.0), (total, 1.0), (contract, -purchase.minimum))
        draft.money.pay("purchase", periods, contract, purchase.contract_fee - purchase.idle_fee)
        draft.money.pay("purchase", periods, owned, purchase.idle_fee * purchase.exists)
        return contract, *self._add_tiers(purchase, tag, total, contract, most)

    def _term_start(self, purchase: Purchase) -> np.ndarray:
        return self._draft.problem.calendar.start[np.searchsorted(purchase.settled_in, purchase.settled_in)]

    def _post_extent(self, purchase: Purchase) -> None:
        extent = self._draft.extent
        limit = np.where(purchase.exists, purchase.limit_per_day * self._draft.problem.calendar.days, 0.0)
        is_forced = (purchase.take_all | purchase.pays_by_itself) & (limit < inf)
        extent.force(purchase.product, limit[is_forced])
        extent.pays_without_use |= bool((purchase.pays_by_itself & (limit == inf)).any())
        extent.force(purchase.product, purchase.bought_before)
        extent.offer(purchase.product, limit[~is_forced])
        extent.use(purchase.product, purchase.minimum.sum() + sum(steps[-1][0] for steps in purchase.breaks if steps))

    def _add_tiers(
        self, purchase: Purchase, tag: Tag, total: np.ndarray, contract: np.ndarray, most: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Rising prices fill in order by themselves, so only a fall needs a binary."""
        draft, matrix, start = self._draft, self._draft.matrix, self._draft.problem.calendar.start
        count = 1 + max(map(len, purchase.breaks))
        above, price = np.full((len(start), count), inf), np.full((len(start), count), inf)
        for period, steps in enumerate(purchase.breaks):
            above[period, : len(steps) + 1], price[period, : len(steps) + 1] = zip(
                (0.0, purchase.price[period]), *steps, strict=True
            )
        exists = (total != ABSENT)[:, None] & np.isfinite(above)
        width = np.column_stack([above[:, 1:], np.full(len(start), inf)]) - np.where(exists, above, 0.0)
        tag = replace(tag, day=np.asarray(tag.day)[:, None])
        tiers = matrix.columns(tag, upper=width, where=exists)
        draft.money.pay("purchase", np.arange(len(start))[:, None], tiers, np.where(exists, price, 0.0))
        rows = matrix.equalities(total != ABSENT)
        matrix.put(rows[:, None], tiers)
        matrix.put(rows, total, -1.0)
        falls = exists & (price < np.column_stack([price[:, 0], price[:, :-1]]))
        passed = matrix.binaries(replace(tag, day=self._term_start(purchase)[:, None]), Decision.PURCHASE, falls)
        # A tier is empty until the fall before it is passed, and full once the fall after it is.
        before, after = np.column_stack([contract, passed[:, 1:]]), np.full(passed.shape, ABSENT)
        for tier in range(1, count):
            before[:, tier] = np.where(falls[:, tier], passed[:, tier], before[:, tier - 1])
            after[:, -tier - 1] = np.where(falls[:, -tier], passed[:, -tier], after[:, -tier])
        if count > 1:
            room = np.clip(most[:, None] - np.where(exists, above, 0.0), 0.0, width)
            for tier in range(count):
                draft.indicators.add(before[:, tier], tiers[:, tier], room[:, tier], total, above[:, tier])
        matrix.relate(
            matrix.rows(after != ABSENT, lower=0.0), (tiers, 1.0), (after, -np.where(after != ABSENT, width, 0))
        )
        earlier = np.column_stack([before[:, 0], before[:, :-1]])
        matrix.relate(matrix.rows(falls, upper=0.0), (passed, 1.0), (np.where(earlier == ABSENT, ONE, earlier), -1.0))
        return passed, above

    def write(self, x: np.ndarray, plan: Plan) -> None:
        for index, columns in enumerate(self._columns):
            bought, burned = values_of(x, columns.bought), values_of(x, columns.burned)
            is_idle = is_off(x, columns.contract)[self._draft.problem.purchases[index].settled_in]
            bought[np.repeat(is_idle, len(bought) // len(is_idle))] = 0.0
            for at in np.flatnonzero(bought > NOTHING).tolist():
                plan.purchases.append(Bought(index, at, float(bought[at]), float(np.clip(burned[at], 0, bought[at]))))

    def read(self, checked: Checked, x: np.ndarray) -> None:
        problem = self._draft.problem
        totals = np.zeros((len(self._columns), len(problem.calendar)))
        for row in checked.plan.purchases:
            purchase = problem.purchases[row.purchase]
            period = problem.locations[purchase.location].grid.period[row.slice]
            totals[row.purchase, purchase.settled_in[period]] += row.quantity
        for purchase, columns, total in zip(problem.purchases, self._columns, totals, strict=True):
            total[purchase.settled_in[0]] += purchase.bought_before * values_of(x, self._draft.owned[purchase.location])
            assign(x, columns.contract, total > NOTHING)
            assign(x, columns.passed, total[:, None] > columns.above + NOTHING)
