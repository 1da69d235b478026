"""Deliveries against orders: early, on time, late or never."""

import numpy as np

from engine.model.blocks.common import NOTHING, Block, Checked, Deliveries, Draft
from engine.model.matrix import ABSENT, ONE, assign, is_off, spread
from engine.model.tags import Decision, Tag
from engine.problem.plan import Delivery, Plan


class DemandBlock(Block):
    def __init__(self, draft: Draft) -> None:
        problem, orders, slots, money = draft.problem, draft.problem.orders, draft.slots, draft.money
        slices = slots.slices[orders.location]
        order, step = spread((orders.last_period - orders.first_period + 1) * slices * (orders.quantity > 0))
        slot = (slots.first[orders.location] + orders.first_period * slices)[order] + step
        period, product = slots.period[slot], orders.product[order]
        tag = Tag(slots.start[slot], orders.location[order], product)
        delivered = draft.matrix.columns(tag)
        self._is_served = draft.matrix.binaries(tag, Decision.ORDER, orders.is_whole[order])
        rows = draft.matrix.equalities(orders.is_whole[order])
        draft.matrix.relate(rows, (delivered, 1.0), (self._is_served, -orders.quantity[order]))
        draft.budgets.post("delivered", period, delivered, 1.0, orders.location[order], product)
        draft.stock.post(slot, product, delivered, -1.0)
        draft.extent.use(orders.product, orders.quantity)
        draft.only_if_owned(orders.location[order], delivered, orders.quantity[order])
        draft.matrix.put(draft.matrix.rows(upper=orders.quantity)[order], delivered)
        day = problem.calendar.start[orders.period]
        rows = draft.matrix.limit(
            "order minimum", np.arange(len(orders)), day, orders.minimum > 0, lower=orders.minimum
        )
        draft.matrix.put(rows[order], delivered)
        money.count("delivered", delivered, 1.0)
        money.pay("revenue", period, delivered, orders.price[order])
        late_days = np.maximum(problem.calendar.start[period] - orders.due_day[order], 0.0)
        early_days = np.maximum(day[order] - problem.calendar.start[period], 0.0)
        money.pay(
            "shortage", period, delivered, orders.late_cost[order] * late_days + orders.early_cost[order] * early_days
        )
        money.pay("shortage", orders.period, ONE, orders.shortage_cost * orders.quantity)
        money.pay("shortage", orders.period[order], delivered, -orders.shortage_cost[order])
        self._order, self._slice, self._delivered = order, slots.slice[slot], delivered
        draft.deliveries = Deliveries(order, period, delivered)

    def write(self, x: np.ndarray, plan: Plan) -> None:
        quantity = x[self._delivered] * ~is_off(x, self._is_served)
        rows = (self._order, self._slice, quantity)
        plan.deliveries += map(Delivery, *(values[quantity > NOTHING].tolist() for values in rows))

    def read(self, checked: Checked, x: np.ndarray) -> None:
        is_whole, width = self._is_served != ABSENT, self._slice.max(initial=0) + 1
        if is_whole.any():
            served = [
                order * width + at for order, at, amount in checked.plan.deliveries if amount > NOTHING and at < width
            ]
            assign(x, self._is_served, np.isin(self._order * width + self._slice, served))
