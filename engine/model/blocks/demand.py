"""Deliveries against orders: on time, late or never."""

import numpy as np

from engine.model.blocks.common import NOTHING, Deliveries, Draft, Replay
from engine.model.matrix import ONE, spread
from engine.model.tags import Tag
from engine.problem.plan import Delivery, Plan


class DemandBlock:
    def __init__(self, draft: Draft) -> None:
        problem, orders, slots, money = draft.problem, draft.problem.orders, draft.slots, draft.money
        slices = slots.slices[orders.location]
        order, step = spread((orders.last_period - orders.period + 1) * slices * (orders.quantity > 0))
        slot = (slots.first[orders.location] + orders.period * slices)[order] + step
        period, product = slots.period[slot], orders.product[order]
        delivered = draft.matrix.columns(Tag(slots.start[slot], orders.location[order], product))
        draft.stock.post(slot, product, delivered, -1.0)
        draft.extent.use(orders.product, orders.quantity)
        draft.only_if_owned(orders.location[order], delivered, orders.quantity[order])
        draft.stock.deliveries.add(draft.stock.node(slot, product), delivered, order + 1)
        draft.matrix.put(draft.matrix.rows(upper=orders.quantity)[order], delivered)
        day = problem.calendar.start[orders.period]
        rows = draft.matrix.limit(
            "order minimum", np.arange(len(orders)), day, orders.minimum > 0, lower=orders.minimum
        )
        draft.matrix.put(rows[order], delivered)
        money.count("delivered", delivered, 1.0)
        money.pay("revenue", period, delivered, orders.price[order])
        late_days = problem.calendar.start[period] - orders.due_day[order]
        money.pay("shortage", period, delivered, orders.late_cost[order] * late_days)
        money.pay("shortage", orders.period, ONE, orders.shortage_cost * orders.quantity)
        money.pay("shortage", orders.period[order], delivered, -orders.shortage_cost[order])
        self._order, self._slice, self._delivered = order, slots.slice[slot], delivered
        draft.deliveries = Deliveries(order, period, delivered)

    def write(self, x: np.ndarray, plan: Plan) -> None:
        quantity = x[self._delivered]
        rows = (self._order, self._slice, quantity)
        plan.deliveries += map(Delivery, *(values[quantity > NOTHING].tolist() for values in rows))

    def read(self, replay: Replay, x: np.ndarray) -> None:
        """Deliveries have no integer columns."""
