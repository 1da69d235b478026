"""Which reactors are open, and what opening, closing and buying cost."""

from collections import defaultdict
from math import isnan

import numpy as np

from engine.check.replay import ABSOLUTE, Limit, Replay, Tally
from engine.check.result import Movements, Sailing
from engine.check.vessels import period_of
from engine.check.words import days
from engine.data.calendar import INSTANT
from engine.problem.plan import DesignStep
from engine.problem.problem import NONE, Reactor
from engine.problem.reactors import DesignPin

_DONE = {"open": "opened", "close": "closed", "buy": "bought"}


def replay_design(replay: Replay) -> list[np.ndarray]:
    """For each reactor, the slices in which it is open."""
    problem = replay.problem
    _buy_locations(replay)
    steps = defaultdict(list)
    for step in sorted(replay.plan.design, key=lambda step: step.slice):
        if step.action != "buy":
            steps[step.subject].append(step)
    is_open = []
    for index, reactor in enumerate(problem.reactors):
        grid = reactor.grid
        is_open.append(_open_and_close(replay, reactor, steps[index]))
        replay.pay("fixed", grid.period, is_open[-1] * grid.days * reactor.fixed_cost_per_day[grid.period])
        if reactor.is_open and is_open[-1][0]:
            replay.pay("design", 0, reactor.continuation_cost)
    for index, location in enumerate(problem.locations):
        if index not in replay.unbought:
            replay.money["fixed"] += location.fixed_cost_per_day * problem.calendar.days
    _check_needs(replay, is_open)
    _check_fixed_design(replay)
    return is_open


def book_values_of(replay: Replay, is_open: list[np.ndarray]) -> np.ndarray:
    """What each reactor that the plan has opened, or one that it follows, is worth at its end."""
    problem = replay.problem
    values = np.zeros(len(problem.reactors))
    openings = sorted((step.slice, step.subject) for step in replay.plan.design if step.action == "open")
    opened = {index: -r.days_since_opening for index, r in enumerate(problem.reactors) if r.is_open}
    opened |= {index: problem.reactors[index].grid.start[at] for at, index in openings}
    for index, day in opened.items():
        reactor = problem.reactors[index]
        if is_open[index][-1] and not isnan(reactor.opening_cost + day + problem.depreciation_years):
            years = (problem.calendar.horizon_days - day) / 365
            values[index] = reactor.opening_cost * max(0.0, 1 - years / problem.depreciation_years)
    return values


def _buy_locations(replay: Replay) -> None:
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
        _check_design_is_free(replay, step, f"{location.name} is bought", period)
        if step.slice > 0 or step.subject in bought:
            message = f"{location.name} is bought in {replay.words.slice(location.grid, step.slice)}"
            replay.breach("buying", f"{message}, but can be bought only once, at the very start", 0, period)
        replay.pay("design", 0, location.purchase_cost)
        bought.add(step.subject)


def _check_design_is_free(replay: Replay, step: DesignStep, event: str, period: int) -> None:
    is_pinned = any(_is_about(step, pin) and _is_as(step, pin) for pin in replay.problem.fixed_design)
    if not (replay.problem.design_is_free or is_pinned):
        message = f"{event}, but design is decided only under the objective cost or profit with design free"
        replay.breach("design is fixed", message, 0, period, Limit("Settings", "value", {"setting": "design"}))


def _is_about(step: DesignStep, pin: DesignPin) -> bool:
    if step.action == "buy":
        return pin.reactor == NONE and step.subject == pin.location
    return step.subject == pin.reactor


def _is_as(step: DesignStep, pin: DesignPin) -> bool:
    return step.action == pin.action and pin.slice in (NONE, step.slice)


def _check_fixed_design(replay: Replay) -> None:
    problem = replay.problem
    for pin in problem.fixed_design:
        grid, steps = problem.locations[pin.location].grid, [s for s in replay.plan.design if _is_about(s, pin)]
        name = problem.locations[pin.location].name if pin.reactor == NONE else problem.reactors[pin.reactor].name
        limit = Limit("Fixed design", "action", {"location" if pin.reactor == NONE else "reactor": name}, pin.row)
        if pin.action == "none":
            for step in steps:
                message = f"{name} is {_DONE[step.action]} in {replay.words.slice(grid, step.slice)}"
                replay.breach(
                    "fixed design", f"{message}, which Fixed design forbids", 1, grid.period[step.slice], limit
                )
        elif not any(_is_as(step, pin) for step in steps):
            when = "at some time" if pin.slice == NONE else f"in {replay.words.slice(grid, pin.slice)}"
            message = f"{name} must be {_DONE[pin.action]} {when}, as Fixed design says, but is not"
            replay.breach("fixed design", message, 1, grid.period[pin.slice], limit)


def _open_and_close(replay: Replay, reactor: Reactor, steps: list[DesignStep]) -> np.ndarray:
    owned = reactor.location not in replay.unbought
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
            _check_design_is_free(replay, step, event, period)
            _pay_step(replay, reactor, step, event)
            _check_timing(replay, reactor, step, last, event)
            is_open[step.slice :], last = opens, step.slice
    return is_open


def _pay_step(replay: Replay, reactor: Reactor, step: DesignStep, event: str) -> None:
    period = reactor.grid.period[step.slice]
    opens = step.action == "open"
    column, cost = ("opening cost", reactor.opening_cost) if opens else ("closing cost", reactor.closing_cost)
    if isnan(cost):
        limit = Limit("Reactors", column, {"reactor": reactor.name})
        replay.breach(f"can't {step.action}", f"{event}, but has no {column}, so it can't", 0, period, limit)
    else:
        replay.pay("design", period, cost)
        for counts, amount in (("opened", 1.0), ("invested", cost)) if opens else ():
            replay.tallies[counts].append(Tally(np.array([amount]), reactor.location, step.slice, reactor=step.subject))


def _check_timing(replay: Replay, reactor: Reactor, step: DesignStep, last: int | None, event: str) -> None:
    opens, key = step.action == "open", {"reactor": reactor.name}
    day, period = reactor.grid.start[step.slice], reactor.grid.period[step.slice]
    if opens and (early := reactor.earliest_opening_day - day) > INSTANT:
        message = f"{event}, {days(early)} before its earliest opening"
        replay.breach("earliest opening", message, early, period, Limit("Reactors", "earliest opening", key))
    if opens and day > reactor.latest_opening_day - INSTANT:
        limit = Limit("Reactors", "latest opening", key)
        replay.breach("latest opening", f"{event}, after its latest opening", 1, period, limit)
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
            replay.breach("needs", message, len(alone), reactor.grid.period[alone[0]], {"reactor": reactor.name})


def check_unbought(replay: Replay, movements: dict[str, Movements], sailings: list[Sailing]) -> None:
    problem, words = replay.problem, replay.words
    for index in replay.unbought:
        place = problem.locations[index]
        limit = Limit("Locations", "purchase cost", {"location": place.name})
        for cause, moved in movements.items():
            there = (moved.location == index) & (np.abs(moved.quantity) > ABSOLUTE)
            if there.any():
                amount, first = np.abs(moved.quantity[there]).sum(), int(moved.slice[there].min())
                message = (
                    f"{place.name} is not bought, but {words.quantity(amount)} is {cause} there, "
                    f"from {words.slice(place.grid, first)}"
                )
                replay.breach("not bought", message, amount, place.grid.period[first], limit)
        # What is bought and burned never reaches a stock.
        for row in replay.plan.purchases:
            if problem.purchases[row.purchase].location == index and row.burned > ABSOLUTE:
                message = f"{place.name} is not bought, but burns {words.quantity(row.burned)}"
                replay.breach("not bought", message, row.burned, place.grid.period[row.slice], limit)
        for voyage in (sailing.voyage for sailing in sailings if index in sailing.voyage.route.ports):
            message = f"{place.name} is not bought, but {problem.vessels[voyage.vessel].name} calls there"
            replay.breach("not bought", message, 1, period_of(problem, voyage.day), limit)
