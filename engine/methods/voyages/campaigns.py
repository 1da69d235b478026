"""Kernels that move the reactors' campaigns, and turn them into costs and running times."""

import numpy as np

from engine.methods.compiled import inner_kernel, kernel
from engine.methods.primitives import below, chance, nudge
from engine.methods.voyages.production import Production

BROKEN_RULE = 1e13  # dearer than any plan, and finite so that a schedule with fewer broken rules still wins
SLACK_DAYS = 1e-7


@kernel
def campaign_cost(production: Production, modes: np.ndarray, least: np.ndarray, most: np.ndarray) -> float:
    """The cost of the changes of mode. Sets the bounds of the feeds that are runs."""
    total, broken = 0.0, 0
    for reactor in range(len(modes)):
        old, may_change = production.initial[reactor], production.first_change[reactor]
        count = production.modes[reactor]
        for at in range(modes.shape[1]):
            mode, days = modes[reactor, at], production.available_days[reactor, at]
            cost = production.mode_cost[reactor, at, mode]
            feed = production.first_feed[reactor] + at * count
            for other in range(feed, feed + count):
                least[other] = most[other] = 0.0
            if mode >= 0:
                if mode != old:
                    cost += production.change_cost[reactor, at, old, mode]
                    days -= production.change_days[reactor, at, old, mode]
                    broken += at < may_change
                    may_change = production.next_change[reactor, at, mode]
                low = max(production.least_days[reactor, at, mode], days if production.fills_slice[reactor] else 0.0)
                high = min(production.most_days[reactor, at, mode], days)
                broken += low > high + SLACK_DAYS
                most[feed + mode] = max(high, 0.0)
                least[feed + mode] = min(low, most[feed + mode])
            else:
                must_run = production.fills_slice[reactor] or production.least_days[reactor, at, 0] > 0
                broken += old >= 0 or (days > 0 and must_run)
            if cost < np.inf:
                total += cost
            else:
                broken += 1
            old = mode
    return total + broken * BROKEN_RULE


@inner_kernel
def _campaign_at(modes: np.ndarray, at: int) -> tuple[int, int]:
    start, end = at, at + 1
    while start > 0 and modes[start - 1] == modes[at]:
        start -= 1
    while end < len(modes) and modes[end] == modes[at]:
        end += 1
    return start, end


@inner_kernel
def _fill(modes: np.ndarray, start: int, end: int, mode: int) -> None:
    for at in range(max(start, 0), min(end, len(modes))):
        modes[at] = mode


@inner_kernel
def _reverse(modes: np.ndarray, start: int, end: int) -> None:
    for step in range((end - start) // 2):
        modes[start + step], modes[end - 1 - step] = modes[end - 1 - step], modes[start + step]


@inner_kernel
def _rotate(modes: np.ndarray, start: int, middle: int, end: int) -> None:
    """The stretches before and after `middle` change places."""
    _reverse(modes, start, middle)
    _reverse(modes, middle, end)
    _reverse(modes, start, end)


@inner_kernel
def move_campaign(production: Production, schedule_modes: np.ndarray) -> None:
    """Shift, resize, replace, insert, drop, relocate or exchange a campaign of one reactor."""
    reactor = below(len(schedule_modes))
    modes, count = schedule_modes[reactor, production.open_slice :], production.modes[reactor]
    if len(modes) == 0:
        return
    reach = max(1, production.focus_slice - production.open_slice) if chance(0.75) else len(modes)
    at, elsewhere = below(reach), below(len(modes))
    start, end = _campaign_at(modes, at)
    other_start, other_end = _campaign_at(modes, elsewhere)
    mode, draw, step = modes[at], np.random.random(), nudge(4.0)
    if draw < 0.25:  # move one boundary
        if chance(0.5) and end < len(modes):
            _fill(modes, min(end, end + step), max(end, end + step), mode if step > 0 else modes[end])
        elif start > 0:
            _fill(modes, min(start, start + step), max(start, start + step), modes[start - 1] if step > 0 else mode)
    elif draw < 0.5:  # lengthen it at the cost of another, those in between sliding along
        size = min(abs(step), other_end - other_start) if chance(0.85) else other_end - other_start
        if other_start >= end:
            _rotate(modes, end, other_start, other_start + size)
            _fill(modes, end, end + size, mode)
        elif other_end <= start:
            _rotate(modes, other_end - size, other_end, start)
            _fill(modes, start - size, start, mode)
    elif draw < 0.6:
        _fill(modes, start, end, below(count))
    elif draw < 0.75:
        size, new = 1 + below(max(8.0, len(modes) / 5)), below(count)
        first = at if chance(0.3) else (start if chance(0.5) else end - size + below(2.0) * below(size))
        _fill(modes, first, first + size, new)
    elif draw < 0.8:  # drop it, and let its neighbours meet
        middle = start + below(end - start + 1.0)
        _fill(modes, start, middle, modes[max(start - 1, 0)])
        _fill(modes, middle, end, modes[min(end, len(modes) - 1)])
    elif draw < 0.93:
        if other_start >= end:
            _rotate(modes, start, end, other_end)
        elif other_end <= start:
            _rotate(modes, other_start, start, end)
    elif other_start >= end:
        _rotate(modes, start, end, other_end)
        _rotate(modes, start, start + other_start - end, other_end - (end - start))
