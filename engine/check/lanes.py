"""Shipments on lanes, and when they arrive."""

from typing import NamedTuple

import numpy as np

from engine.check.cells import lane_key
from engine.check.replay import ABSOLUTE, Limit, Replay, Tally, columns, exceeds, falls_short, totals
from engine.data.calendar import INSTANT, Grid
from engine.problem.plan import Plan
from engine.problem.problem import NONE, Problem


class Shipments(NamedTuple):
    """A plan's shipments by column."""

    lane: np.ndarray
    product: np.ndarray
    slice: np.ndarray
    quantity: np.ndarray
    period: np.ndarray
    days: np.ndarray  # of the slice of leaving, and so of arriving
    first_arrival: np.ndarray  # the day on which the first of it arrives


def shipments_of(problem: Problem, plan: Plan) -> Shipments:
    lane, product, at, quantity = columns(plan.shipments, 3, 1)
    slices = np.array([location.grid.slices for location in problem.locations])[problem.lanes.source[lane]]
    period, within = np.divmod(at, slices)
    days = problem.calendar.days[period] / slices
    first = problem.calendar.start[period] + within * days + problem.lanes.days[lane, period]
    return Shipments(lane, product, at, quantity, period, days, first)


def split_over(grid: Grid, start: np.ndarray, days: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each overlap of a span with a slice: the span, the slice, and the share of the span that lies in it."""
    first = np.searchsorted(grid.end, start + INSTANT)
    counts = np.maximum(np.searchsorted(grid.start, start + days - INSTANT) - first, 0)
    span = np.repeat(np.arange(len(start)), counts)
    at = first[span] + np.arange(len(span)) - (np.cumsum(counts) - counts)[span]
    overlap = np.minimum(grid.end[at], (start + days)[span]) - np.maximum(grid.start[at], start[span])
    return span, at, overlap / days[span]


def replay_shipments(replay: Replay) -> None:
    if not replay.plan.shipments:
        return
    problem, lanes = replay.problem, replay.problem.lanes
    sent = shipments_of(problem, replay.plan)
    replay.move("shipped", lanes.source[sent.lane], sent.product, sent.slice, -sent.quantity)
    replay.pay("transport", sent.period, sent.quantity * lanes.cost[sent.lane, sent.period])
    replay.measures["moved"] += float(sent.quantity.sum())
    replay.tallies["shipped"].append(Tally(sent.quantity, lanes.source[sent.lane], sent.slice, sent.product))
    _check_rows(replay, sent)
    _check_sizes(replay, sent)
    _check_sources(replay, sent)
    target = lanes.target[sent.lane]
    for slices in np.unique(replay.slices[target]).tolist():
        grid, rows = problem.calendar.grid(slices), np.flatnonzero(replay.slices[target] == slices)
        span, at, share = split_over(grid, sent.first_arrival[rows], sent.days[rows])
        row = rows[span]
        replay.move("received", target[row], sent.product[row], at, sent.quantity[row] * share)
        _check_receiving(replay, grid, target[row], at, sent.quantity[row] * share)


def _name(replay: Replay, lane: int, at: int) -> str:
    problem = replay.problem
    source, target = problem.locations[problem.lanes.source[lane]], problem.locations[problem.lanes.target[lane]]
    product = "" if problem.lanes.product[lane] == NONE else f" of {problem.products[problem.lanes.product[lane]]}"
    means = f" by {problem.lanes.means[lane]}" if problem.lanes.means_of(lane) else ""
    return f"The shipment{product} from {source.name} to {target.name}{means} in {replay.words.slice(source.grid, at)}"


def _check_rows(replay: Replay, sent: Shipments) -> None:
    problem, lanes = replay.problem, replay.problem.lanes
    carries = lanes.product[sent.lane] == sent.product
    pair = lanes.way * len(problem.products)
    has_own = np.isin(pair[sent.lane] + sent.product, (pair + lanes.product)[lanes.product != NONE])
    carries |= (lanes.product[sent.lane] == NONE) & ~has_own
    missing = ~(carries & lanes.exists[sent.lane, sent.period])
    too_late = sent.first_arrival > problem.calendar.horizon_days - INSTANT
    is_wrong = (sent.quantity < -ABSOLUTE) | ((missing | too_late) & (sent.quantity > ABSOLUTE))
    for row in np.flatnonzero(is_wrong).tolist():
        lane, amount, period = sent.lane[row], sent.quantity[row], sent.period[row]
        name = _name(replay, lane, sent.slice[row])
        size = f"{replay.words.quantity(amount)} of {problem.products[sent.product[row]]}"
        if amount < 0:
            replay.negative(name, amount, period)
        elif missing[row]:
            replay.breach("no lane", f"{name} is {size}, but no lane carries it then", amount, period)
        else:
            message = f"{name} is {size}, none of which arrives within the horizon"
            replay.breach("arrives too late", message, amount, period, Limit("Lanes", "days", lane_key(problem, lane)))


def _check_sizes(replay: Replay, sent: Shipments) -> None:
    lanes, words = replay.problem.lanes, replay.words
    keys, total = totals(sent.lane * replay.most_slices + sent.slice, sent.quantity)
    lane, at = np.divmod(keys, replay.most_slices)
    slices = replay.slices[lanes.source[lane]]
    period = at // slices
    days = replay.problem.calendar.days[period] / slices
    most, least = lanes.limit_per_day[lane, period] * days, lanes.minimum[lane, period]
    for row in np.flatnonzero(exceeds(total, most)).tolist():
        over, name = total[row] - most[row], _name(replay, lane[row], at[row])
        message = f"{name} is {words.quantity(over)} over the lane's limit of {words.quantity(most[row])}"
        key = lane_key(replay.problem, lane[row])
        replay.breach("lane limit", message, over, period[row], key, total[row] / days[row])
    for row in np.flatnonzero((total > ABSOLUTE) & falls_short(total, least)).tolist():
        short, name = least[row] - total[row], _name(replay, lane[row], at[row])
        message = f"{name} is {words.quantity(short)} short of the lane's minimum of {words.quantity(least[row])}"
        replay.breach("lane minimum", message, short, period[row], lane_key(replay.problem, lane[row]), total[row])


def _check_sources(replay: Replay, sent: Shipments) -> None:
    problem, lanes = replay.problem, replay.problem.lanes
    is_single = np.array([location.has_single_source for location in problem.locations])
    rows = np.flatnonzero(is_single[lanes.target[sent.lane]] & (sent.quantity > ABSOLUTE))
    first = dict(problem.fixed_sources)
    named: set[tuple[int, int, int]] = set()
    for row in rows[np.argsort(sent.period[rows], kind="stable")].tolist():
        source, place = int(lanes.source[sent.lane[row]]), (int(lanes.target[sent.lane[row]]), int(sent.product[row]))
        if first.setdefault(place, source) != source and (source, *place) not in named:
            named.add((source, *place))
            other, single = (problem.locations[location].name for location in (source, first[place]))
            message = (
                f"{replay.words.stock(*place)} comes from {other} in {replay.words.period(sent.period[row])}, "
                f"but its single source is {single}"
            )
            key = {"location": problem.locations[place[0]].name}
            replay.breach("single source", message, sent.quantity[row], sent.period[row], key)


def _check_receiving(replay: Replay, grid: Grid, target: np.ndarray, at: np.ndarray, quantity: np.ndarray) -> None:
    locations, words = replay.problem.locations, replay.words
    under_way = _under_way(replay.problem, grid)
    received = np.bincount(target * len(grid) + at, quantity, under_way.size).reshape(under_way.shape) + under_way
    most = np.outer([location.receiving_limit for location in locations], grid.days)
    # No plan can hold back what is under way, so that alone breaks no rule.
    for location, full in np.argwhere(exceeds(received, np.maximum(most, under_way))).tolist():
        name, over = locations[location].name, received[location, full] - most[location, full]
        message = f"{name} in {words.slice(grid, full)} receives {words.quantity(over)} over its receiving limit"
        rate = received[location, full] / grid.days[full]
        replay.breach("receiving limit", message, over, grid.period[full], {"location": name}, rate)


def _under_way(problem: Problem, grid: Grid) -> np.ndarray:
    """[location, S]: what comes in of the shipments that left before the start."""
    rows = [(shipment.location, *shipment.span, shipment.quantity) for shipment in problem.inbound]
    location, first, last, quantity = columns(rows, 1, 3)
    span, at, share = split_over(grid, first, last - first)
    arrivals = np.zeros((len(problem.locations), len(grid)))
    np.add.at(arrivals, (location[span], at), quantity[span] * share)
    return arrivals
