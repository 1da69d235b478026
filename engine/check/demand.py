"""Deliveries against orders."""

import numpy as np

from engine.check.replay import ABSOLUTE, Limit, Replay, Tally, columns, exceeds, falls_short, totals
from engine.data.calendar import INSTANT


def replay_deliveries(replay: Replay) -> tuple[np.ndarray, np.ndarray]:
    """What each order gets on time or early, and late."""
    orders, words = replay.problem.orders, replay.words
    order, at, quantity = columns(replay.plan.deliveries, 2, 1)
    period = at // replay.slices[orders.location[order]]
    start = replay.problem.calendar.start
    days_late = np.maximum(start[period] - orders.due_day[order], 0.0)
    days_early = np.maximum(start[orders.period[order]] - start[period], 0.0)
    replay.move("delivered", orders.location[order], orders.product[order], at, -quantity)
    replay.pay("revenue", period, quantity * orders.price[order])
    replay.pay("shortage", period, quantity * days_late * orders.late_cost[order])
    replay.pay("shortage", period, quantity * days_early * orders.early_cost[order])
    replay.tallies["delivered"].append(Tally(quantity, orders.location[order], at, orders.product[order]))
    replay.measures["delivered"] += float(quantity.sum())
    for row in np.flatnonzero(quantity < -ABSOLUTE).tolist():
        replay.negative(f"A delivery of {words.order(order[row])}", quantity[row], period[row])
    early, too_late = period < orders.first_period[order], period > orders.last_period[order]
    for row in np.flatnonzero((early | too_late) & (quantity > ABSOLUTE)).tolist():
        why = "before it is due" if early[row] else "later than its late days allow"
        message = f"{words.order(order[row])} gets {words.quantity(quantity[row])} in {words.period(period[row])}"
        limit = _limit(replay, order[row], "early days" if early[row] else "late days")
        replay.breach("delivery time", f"{message}, {why}", quantity[row], period[row], limit)
    late = np.bincount(order, quantity * (days_late > INSTANT), len(orders)).astype(float)
    delivered = np.bincount(order, quantity, len(orders)).astype(float)
    replay.pay("shortage", orders.period, np.maximum(orders.quantity - delivered, 0.0) * orders.shortage_cost)
    _check_totals(replay, delivered)
    _check_whole(replay, order, at, quantity)
    return delivered - late, late


def _limit(replay: Replay, order: int, column: str) -> Limit:
    return Limit("Demand", column, {}, replay.problem.orders.rows[order][0])


def _check_totals(replay: Replay, delivered: np.ndarray) -> None:
    orders, words = replay.problem.orders, replay.words
    for order in np.flatnonzero(exceeds(delivered, orders.quantity)).tolist():
        over = delivered[order] - orders.quantity[order]
        message = f"{words.order(order)} gets {words.quantity(over)} more than was ordered"
        limit = _limit(replay, order, "quantity")
        replay.breach("order quantity", message, over, orders.period[order], limit, delivered[order])
    for order in np.flatnonzero(falls_short(delivered, orders.minimum)).tolist():
        short, table = orders.minimum[order] - delivered[order], replay.problem.case["Demand"]
        typed = sum(table.column("minimum")[row] or 0.0 for row in orders.rows[order])
        in_full = typed < orders.minimum[order] - ABSOLUTE or not replay.problem.case.setting("keep minimums")
        what = "its quantity, which must be met in full as it has no shortage cost" if in_full else "its minimum"
        message = f"{words.order(order)} is {words.quantity(short)} short of {what}"
        limit = _limit(replay, order, "quantity" if in_full else "minimum")
        replay.breach("order minimum", message, short, orders.period[order], limit, max(delivered[order], 0.0))


def _check_whole(replay: Replay, order: np.ndarray, at: np.ndarray, quantity: np.ndarray) -> None:
    orders, words = replay.problem.orders, replay.words
    is_whole = orders.is_whole[order]
    keys, amounts = totals((order * replay.most_slices + at)[is_whole], quantity[is_whole])
    order, at = np.divmod(keys, replay.most_slices)
    for row in np.flatnonzero((amounts > ABSOLUTE) & falls_short(amounts, orders.quantity[order])).tolist():
        grid, ordered = replay.problem.locations[orders.location[order[row]]].grid, orders.quantity[order[row]]
        message = (
            f"{words.order(order[row])} gets {words.quantity(amounts[row])} in {words.slice(grid, at[row])}, "
            f"but takes all its {words.quantity(ordered)} at once or nothing"
        )
        limit = _limit(replay, order[row], "whole")
        replay.breach("whole order", message, ordered - amounts[row], grid.period[at[row]], limit)
