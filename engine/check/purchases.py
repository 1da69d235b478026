"""What is bought and burned, on which terms."""

import numpy as np

from engine.check.cells import purchase_key
from engine.check.replay import ABSOLUTE, Limit, Replay, Tally, columns, exceeds, falls_short
from engine.problem.problem import Purchase


def replay_purchases(replay: Replay) -> None:
    problem = replay.problem
    bought, burned = np.zeros((2, len(problem.purchases), replay.most_slices))
    which, at, quantity, part = columns(replay.plan.purchases, 2, 2)
    np.add.at(bought, (which, at), quantity)
    np.add.at(burned, (which, at), part)
    active = set(which.tolist())
    for index, purchase in enumerate(problem.purchases):
        if index not in active and not purchase.take_all.any() and not purchase.bought_before:
            replay.money["purchase"] += purchase.idle_fee * purchase.exists
            continue
        slices = len(problem.locations[purchase.location].grid)
        own, own_burned = bought[index, :slices], burned[index, :slices]
        replay.move("bought", purchase.location, purchase.product, np.arange(slices), own - own_burned)
        replay.tallies["bought"].append(
            Tally(own, purchase.location, np.arange(slices), purchase.product, supplier=purchase.supplier)
        )
        _check_slices(replay, purchase, own)
        if own_burned.any():
            _burn(replay, purchase, own, own_burned)
        _settle_periods(replay, purchase, own.reshape(len(problem.calendar), -1).sum(axis=1))


def _name(replay: Replay, purchase: Purchase, when: str) -> str:
    return f"The purchase of {replay.words.purchase(purchase)} in {when}"


def _check_slices(replay: Replay, purchase: Purchase, bought: np.ndarray) -> None:
    grid, words = replay.problem.locations[purchase.location].grid, replay.words
    exists = purchase.exists[grid.period]
    most = np.where(exists, purchase.limit_per_day[grid.period] * grid.days, 0.0)
    least = np.where(purchase.take_all[grid.period] & np.isfinite(most), most, 0.0)
    for at in np.flatnonzero(exceeds(bought, most) | falls_short(bought, least)).tolist():
        name, period, amount = _name(replay, purchase, words.slice(grid, at)), grid.period[at], bought[at]
        key, rate = purchase_key(replay.problem, purchase), amount / grid.days[at]
        if amount < -ABSOLUTE:
            replay.negative(name, amount, period)
        elif not exists[at]:
            replay.breach(
                "not on offer", f"{name} is {words.quantity(amount)}, but isn't on offer then", amount, period
            )
        elif amount > most[at]:
            message = f"{name} is {words.quantity(amount - most[at])} over its limit of {words.quantity(most[at])}"
            replay.breach("purchase limit", message, amount - most[at], period, key, rate)
        else:
            short = most[at] - amount
            message = f"{name} is {words.quantity(short)} short of the {words.quantity(most[at])} that must be taken"
            replay.breach("take all", message, short, period, key, rate)


def _burn(replay: Replay, purchase: Purchase, bought: np.ndarray, burned: np.ndarray) -> None:
    grid, words = replay.problem.locations[purchase.location].grid, replay.words
    value = purchase.burn_value[grid.period]
    replay.pay("purchase", grid.period, -burned * np.nan_to_num(value))
    most = np.where(np.isnan(value), 0.0, np.maximum(bought, 0.0))
    for at in np.flatnonzero(exceeds(burned, most) | (burned < -ABSOLUTE)).tolist():
        why = "it has no burn value" if np.isnan(value[at]) else f"0 to {words.quantity(most[at])} can be burned"
        message = f"{_name(replay, purchase, words.slice(grid, at))} burns {words.quantity(burned[at])}, but {why}"
        amount = max(burned[at] - most[at], -burned[at])
        limit = Limit("Purchases", "burn value", purchase_key(replay.problem, purchase))
        replay.breach("burning", message, amount, grid.period[at], limit)


def _settle_periods(replay: Replay, purchase: Purchase, bought: np.ndarray) -> None:
    """Each unit pays its period's price. Fees, and what the breaks change, are settled for a contract's whole term."""
    total = np.bincount(purchase.settled_in, bought, len(bought))
    total[purchase.settled_in[0]] += purchase.bought_before
    buys, words = total > ABSOLUTE, replay.words
    cost = bought * purchase.price + np.where(buys, purchase.contract_fee, purchase.idle_fee) * purchase.exists
    for period in np.flatnonzero(buys).tolist():
        price = purchase.price[period]
        for above, next_price in purchase.breaks[period]:
            cost[period] += max(total[period] - above, 0.0) * (next_price - price)
            price = next_price
    replay.money["purchase"] += cost
    for period in np.flatnonzero(buys & purchase.exists & falls_short(total, purchase.minimum)).tolist():
        short = purchase.minimum[period] - total[period]
        is_long = period and purchase.settled_in[period - 1] == period
        when = f"the term that ends with {words.period(period)}" if is_long else words.period(period)
        message = (
            f"{_name(replay, purchase, when)} is {words.quantity(short)} "
            f"short of its minimum of {words.quantity(purchase.minimum[period])}"
        )
        replay.breach("purchase minimum", message, short, period, purchase_key(replay.problem, purchase), total[period])
