"""Which reactors are open, and what opening, closing and buying cost."""

from collections import defaultdict
from math import isnan

import numpy as np

from engine.check.replay import Limit, Replay
from engine.check.words import days
from engine.data.calendar import INSTANT
from engine.problem.plan import DesignStep
from engine.problem.problem import NONE, Reactor


def replay_design(replay: Replay) -> list[np.ndarray]:
    """For each reactor, the slices in which it is open."""
    problem = replay.problem
    bought = _buy_locations(replay)
    steps = defaultdict(list)
    for step in sorted(replay.plan.design, key=lambda step: step.slice):
        if step.action != "buy":
            steps[step.subject].append(step)
    is_open = []
    for index, reactor in enumerate(problem.reactors):
        owned = isnan(problem.locations[reactor.location].purchase_cost) or reactor.location in bought
        is_open.append(_switch(replay, reactor, steps[index], owned))
        replay.pay("fixed", reactor.grid.period, is_open[-1] * reactor.grid.days * reactor.fixed_cost_per_day)
        if reactor.is_open and is_open[-1][0]:
            replay.pay("design", 0, reactor.continuation_cost)
    _check_needs(replay, is_open)
    return is_open


def book_value(replay: Replay, is_open: list[np.ndarray]) -> float:
    """What the reactors opened by the plan, or by one that it follows, are worth at its end, discounted."""
    problem = replay.problem
    if isnan(problem.depreciation_years):
        return 0.0
    end, value = problem.calendar.horizon_days, 0.0
    openings = sorted((step.slice, step.subject) for step in replay.plan.design if step.action == "open")
    opened = {index: -r.days_since_opening for index, r in enumerate(problem.reactors) if r.is_open}
    opened |= {index: problem.reactors[index].grid.start[at] for at, index in openings}
    for index, day in opened.items():
        reactor = problem.reactors[index]
        if is_open[index][-1] and not isnan(reactor.opening_cost + day):
            years = (end - day) / 365
            value += reactor.opening_cost * max(0.0, 1 - years / problem.depreciation_years)
    return float(value * problem.discount_at(end))


def _buy_locations(replay: Replay) -> set[int]:
    bought: set[int] = set()
    for step in replay.plan.design:
        if step.action != "buy":
            continue
        location = replay.problem.locations[step.subject]
        period = location.grid.period[step.slice]
        if isnan(location.purchase_cost):
            limit = Limit("Locations", "purchase cost", {"location": location.name})
            replay.breach("not for sale", f"{location.name} is bought, but is not for sale", 0, period, limit)
            continue
        _check_design_is_free(replay, f"{location.name} is bought", period)
        if step.slice > 0 or step.subject in bought:
            message = f"{location.name} is bought in {replay.words.slice(location.grid, step.slice)}"
            replay.breach("buying", f"{message}, but can be bought only once, at the very start", 0, period)
        replay.pay("design", 0, location.purchase_cost)
        bought.add(step.subject)
    return bought


def _check_design_is_free(replay: Replay, event: str, period: int) -> None:
    if not replay.problem.design_is_free:
        message = f"{event}, but design is decided only under the objective cost or profit with design free"
        replay.breach("design is fixed", message, 0, period, Limit("Settings", "value", {"setting": "design"}))


def _switch(replay: Replay, reactor: Reactor, steps: list[DesignStep], owned: bool) -> np.ndarray:
    is_open = np.full(len(reactor.grid), reactor.is_open and owned)
    last: int | None = None
    for step in steps:
        opens, period = step.action == "open", reactor.grid.period[step.slice]
        event = f"{reactor.name} {step.action}s in {replay.words.slice(reactor.grid, step.slice)}"
        if not owned:
            replay.breach("not bought", f"{event}, but its location is not bought", 0, period)
        elif is_open[step.slice] == opens:
            replay.breach("design", f"{event}, but is {'open' if opens else 'closed'} already", 0, period)
        elif step.slice == last:
            replay.breach("design", f"{event}, the very slice in which it {'closes' if opens else 'opens'}", 0, period)
        else:
            _check_design_is_free(replay, event, period)
            _pay_switch(replay, reactor, step, event)
            _check_timing(replay, reactor, step, last, event)
            is_open[step.slice :], last = opens, step.slice
    return is_open


def _pay_switch(replay: Replay, reactor: Reactor, step: DesignStep, event: str) -> None:
    period = reactor.grid.period[step.slice]
    opens = step.action == "open"
    column, cost = ("opening cost", reactor.opening_cost) if opens else ("closing cost", reactor.closing_cost)
    if isnan(cost):
        limit = Limit("Reactors", column, {"reactor": reactor.name})
        replay.breach(f"can't {step.action}", f"{event}, but has no {column}, so it can't", 0, period, limit)
    else:
        replay.pay("design", period, cost)


def _check_timing(replay: Replay, reactor: Reactor, step: DesignStep, last: int | None, event: str) -> None:
    opens, key = step.action == "open", {"reactor": reactor.name}
    day, period = reactor.grid.start[step.slice], reactor.grid.period[step.slice]
    if opens and (early := reactor.earliest_opening_day - day) > INSTANT:
        message = f"{event}, {days(early)} before its earliest opening"
        replay.breach("earliest opening", message, early, period, Limit("Reactors", "earliest opening", key))
    column, least = ("min closed days", reactor.min_closed_days) if opens else ("min open days", reactor.min_open_days)
    early = (reactor.first_switch_day if last is None else reactor.grid.start[last] + least) - day
    if early > INSTANT:
        message = f"{event}, {days(early)} before its {column} are over"
        replay.breach(column, message, early, period, key, least - early)


def _check_needs(replay: Replay, is_open: list[np.ndarray]) -> None:
    for reactor, own in zip(replay.problem.reactors, is_open, strict=True):
        if reactor.needs != NONE and len(alone := np.flatnonzero(own & ~is_open[reactor.needs])):
            message = (
                f"{reactor.name} is open for {days(reactor.grid.days[alone].sum())} from "
                f"{replay.words.slice(reactor.grid, alone[0])} while {replay.problem.reactors[reactor.needs].name}, "
                "which it needs, is closed"
            )
            limit = Limit("Reactors", "needs", {"reactor": reactor.name})
            replay.breach("needs", message, len(alone), reactor.grid.period[alone[0]], limit)
