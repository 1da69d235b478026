"""Stock levels, their limits and their costs."""

from math import isnan
from typing import NamedTuple

import numpy as np

from engine.check.cells import stock_key
from engine.check.replay import ABSOLUTE, Limit, Replay, exceeds, falls_short
from engine.check.result import Movements
from engine.check.shelf_life import came_in
from engine.check.tank_farm import PoolLimits
from engine.data.calendar import Grid


class _Flows(NamedTuple):
    """Each [stock, S]. The tanks come first, then the places without one that something reaches or leaves."""

    net: np.ndarray
    gross: np.ndarray
    made: np.ndarray
    untanked: np.ndarray  # location × number of products + product


class _Alike(NamedTuple):
    """The tanks that have one grid."""

    grid: Grid
    group: np.ndarray
    minimum: np.ndarray  # [tank of the group, S]
    capacity: np.ndarray


def book_supply(replay: Replay) -> None:
    for (location, product), quantity in replay.problem.supply.items():
        replay.move("supplied", location, product, np.arange(len(quantity)), quantity)


def replay_disposals(replay: Replay) -> None:
    problem, words = replay.problem, replay.words
    for location, product, at, quantity in replay.plan.disposals:
        grid, costs = problem.locations[location].grid, problem.disposal_cost.get((location, product))
        period, name = grid.period[at], f"{words.stock(location, product)} in {words.slice(grid, at)}"
        replay.move("disposed", location, product, at, np.array([-quantity]))
        if quantity < -ABSOLUTE:
            replay.negative(f"The disposal of {name}", quantity, period)
        if costs is not None and not isnan(costs[period]):
            replay.pay("holding", period, quantity * costs[period])
        elif quantity > ABSOLUTE:
            message = f"{words.quantity(quantity)} of {name} is written off, but it has no disposal cost"
            limit = Limit("Tanks", "disposal cost", stock_key(problem, location, product))
            replay.breach("disposal", message, quantity, period, limit)


def replay_stock(
    replay: Replay, movements: dict[str, Movements], limits: PoolLimits
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """Each tank's levels, and what recovery added to them."""
    problem, tanks = replay.problem, replay.problem.tanks
    flows = _sum_flows(replay, movements)
    levels, recovered = [np.empty(0)] * len(tanks), [np.empty(0)] * len(tanks)
    # An error that the tolerance forgives in a busy slice stays in the level afterwards.
    involved = np.maximum.accumulate(flows.gross[: len(tanks)], axis=1)
    for slices in np.unique(replay.slices[tanks.location]).tolist():
        grid, group = problem.calendar.grid(slices), np.flatnonzero(replay.slices[tanks.location] == slices)
        alike = _Alike(grid, group, *(np.array([values[tank] for tank in group]) for values in limits))
        level, added = _follow_levels(replay, alike, flows.net[group, : len(grid)])
        _charge(replay, alike, level)
        _check_limits(replay, alike, level, involved[group, : len(grid)])
        for row, tank in enumerate(group.tolist()):
            levels[tank], recovered[tank] = level[row], added[row]
    _check_ends(replay, np.array([level[-1] for level in levels]), involved[:, -1])
    _check_untanked(replay, flows)
    _check_rest(replay, flows, levels)
    return levels, recovered


def _sum_flows(replay: Replay, movements: dict[str, Movements]) -> _Flows:
    problem, width = replay.problem, replay.most_slices
    tanks, products = problem.tanks, len(problem.products)
    stock = np.full(len(problem.locations) * products, -1)
    keys = {cause: moved.location * products + moved.product for cause, moved in movements.items()}
    touched = np.zeros(len(stock), dtype=bool)
    for key in keys.values():
        touched[key] = True
    stock[tanks.location * products + tanks.product] = np.arange(len(tanks))
    untanked = np.flatnonzero(touched & (stock < 0))
    stock[untanked] = len(tanks) + np.arange(len(untanked))
    net, gross, made = np.zeros((3, (len(tanks) + len(untanked)) * width))
    for cause, moved in movements.items():
        cell = stock[keys[cause]] * width + moved.slice
        np.add.at(net, cell, moved.quantity)
        np.add.at(gross, cell, np.abs(moved.quantity))
        if cause == "made":
            np.add.at(made, cell, moved.quantity)
    return _Flows(net.reshape(-1, width), gross.reshape(-1, width), made.reshape(-1, width), untanked)


def _follow_levels(replay: Replay, alike: _Alike, net: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    grid, group, minimum, capacity = alike
    tanks, recovery = replay.problem.tanks, replay.problem.recoveries[group]
    level, added = tanks.opening[group, None] + np.cumsum(net, axis=1), np.zeros_like(net)
    if not recovery.any():
        return level, added
    cells = np.ix_(group, grid.period)
    low = np.where(np.isnan(tanks.shortfall_cost[cells]), -np.inf, minimum)
    high = np.where(np.isnan(tanks.overflow_cost[cells]), np.inf, capacity + tanks.rent_limit[cells])
    for at in range(1, len(grid)):
        last = level[:, at - 1]
        added[:, at] = recovery * (np.maximum(low[:, at - 1] - last, 0.0) - np.maximum(last - high[:, at - 1], 0.0))
        level[:, at] = last + added[:, at] + net[:, at]
    return level, added


def _charge(replay: Replay, alike: _Alike, level: np.ndarray) -> None:
    grid, group, minimum, capacity = alike
    tanks, cells = replay.problem.tanks, np.ix_(group, grid.period)
    above = np.maximum(level - capacity, 0.0)
    rented = np.minimum(above, tanks.rent_limit[cells])
    holding = np.maximum(level, 0.0) * tanks.holding_cost[cells] + rented * tanks.rent_cost[cells]
    penalty = np.maximum(minimum - level, 0.0) * np.nan_to_num(tanks.shortfall_cost[cells])
    penalty += (above - rented) * np.nan_to_num(tanks.overflow_cost[cells])
    replay.pay("holding", grid.period, holding.sum(axis=0) * grid.days)
    replay.pay("penalty", grid.period, penalty.sum(axis=0) * grid.days)


def _check_limits(replay: Replay, alike: _Alike, level: np.ndarray, involved: np.ndarray) -> None:
    grid, group, minimum, capacity = alike
    tanks, words, cells = replay.problem.tanks, replay.words, np.ix_(group, grid.period)
    soft_floor = np.where(tanks.may_go_negative[cells], -np.inf, 0.0)
    low = np.where(np.isnan(tanks.shortfall_cost[cells]), minimum, soft_floor)
    high = np.where(np.isnan(tanks.overflow_cost[cells]), capacity + tanks.rent_limit[cells], np.inf)
    for row, at in np.argwhere(falls_short(level, low, involved) | exceeds(level, high, involved)).tolist():
        tank, period, value = group[row], grid.period[at], float(level[row, at])
        place = tanks.location[tank], tanks.product[tank]
        name = f"{words.stock(*place)} in {words.slice(grid, at)}"
        if value < low[row, at]:
            short = low[row, at] - value
            floor = f"its minimum of {words.quantity(low[row, at])}" if low[row, at] else "empty"
            message = f"{name} is {words.quantity(short)} below {floor}"
            replay.breach("tank minimum", message, short, period, stock_key(replay.problem, *place), value)
        else:
            over, rent = value - high[row, at], tanks.rent_limit[tank, period]
            room = f"its capacity{' and rent limit' if rent else ''} of {words.quantity(high[row, at])}"
            message = f"{name} is {words.quantity(over)} over {room}"
            replay.breach("tank capacity", message, over, period, stock_key(replay.problem, *place), value - rent)


def _check_ends(replay: Replay, end: np.ndarray, involved: np.ndarray) -> None:
    problem, tanks, words = replay.problem, replay.problem.tanks, replay.words
    last = len(problem.calendar) - 1
    for column, bound, wrong, side in (
        ("end minimum", tanks.end_minimum, falls_short(end, tanks.end_minimum, involved), "short of"),
        ("end maximum", tanks.end_maximum, exceeds(end, tanks.end_maximum, involved), "over"),
    ):
        for tank in np.flatnonzero(wrong).tolist():
            place, amount = (tanks.location[tank], tanks.product[tank]), abs(end[tank] - bound[tank])
            message = (
                f"{words.stock(*place)} ends {words.period(last)} {words.quantity(amount)} {side} "
                f"its {column} of {words.quantity(bound[tank])}"
            )
            replay.breach(column, message, amount, last, stock_key(problem, *place), end[tank])
    total, target = float(end.sum()), problem.total_end_stock
    if not isnan(target) and exceeds(abs(total - target), 0.0, max(abs(target), involved.max(initial=0.0))):
        message = (
            f"All tanks together end {words.period(last)} {words.quantity(abs(total - target))} "
            f"{'over' if total > target else 'short of'} the total stock of {words.quantity(target)} that is to be kept"
        )
        limit = Limit("Settings", "value", {"setting": "keep total stock"})
        replay.breach("total stock", message, abs(total - target), last, limit, total)


def _check_untanked(replay: Replay, flows: _Flows) -> None:
    problem, words = replay.problem, replay.words
    net, gross = flows.net[len(problem.tanks) :], flows.gross[len(problem.tanks) :]
    for row, at in np.argwhere(exceeds(np.abs(net), 0.0, gross)).tolist():
        location, product = divmod(int(flows.untanked[row]), len(problem.products))
        grid, left = problem.locations[location].grid, net[row, at]
        what = "more comes in than leaves" if left > 0 else "more leaves than comes in"
        message = (
            f"{words.stock(location, product)} in {words.slice(grid, at)}: {words.quantity(abs(left))} {what}, "
            "and there is no tank for it"
        )
        limit = Limit("Tanks", "capacity" if left > 0 else "opening", stock_key(problem, location, product))
        replay.breach("no tank", message, abs(left), grid.period[at], limit, left)


def _check_rest(replay: Replay, flows: _Flows, levels: list[np.ndarray]) -> None:
    problem, tanks, words = replay.problem, replay.problem.tanks, replay.words
    locations, products = np.divmod(flows.untanked, len(problem.products))
    locations, products = np.concatenate((tanks.location, locations)), np.concatenate((tanks.product, products))
    for stock in np.flatnonzero(problem.rest_days[products] > 0).tolist():
        location, product = int(locations[stock]), int(products[stock])
        grid = problem.locations[location].grid
        resting = came_in(grid, flows.made[stock, : len(grid)], grid.end, problem.rest_days[product])
        resting += problem.resting.get((location, product), 0.0)
        level = levels[stock] if stock < len(tanks) else np.zeros(len(grid))
        involved = np.maximum.accumulate(flows.gross[stock, : len(grid)])
        for at in np.flatnonzero((resting > ABSOLUTE) & falls_short(level, resting, involved)).tolist():
            short = resting[at] - level[at]
            message = (
                f"{words.stock(location, product)} in {words.slice(grid, at)} is {words.quantity(short)} short of "
                f"the {words.quantity(resting[at])} that must still rest"
            )
            replay.breach("rest days", message, short, grid.period[at], {"product": problem.products[product]})
