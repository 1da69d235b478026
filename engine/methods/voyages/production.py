"""Reactors and purchases as feeds: quantities between two bounds that add to, or take from, the stock at a source."""

from dataclasses import dataclass
from math import inf, isnan
from typing import NamedTuple

import numpy as np

from engine.data.calendar import INSTANT
from engine.problem.problem import NONE, Problem, Reactor

Key = tuple[int, int]  # a location and a product


class Production(NamedTuple):
    """The reactors. The last `from` mode, which NONE indexes, is that of a reactor that was never set up."""

    modes: np.ndarray  # [reactor]: how many it has
    initial: np.ndarray
    fills_slice: np.ndarray
    first_change: np.ndarray  # a slice
    available_days: np.ndarray  # [reactor, slice]
    change_cost: np.ndarray  # [reactor, slice, from, to]; inf if the change can't be made
    change_days: np.ndarray
    next_change: np.ndarray  # [reactor, slice, to]: the first slice in which that mode may be left again
    least_days: np.ndarray  # [reactor, slice, mode]: of running
    most_days: np.ndarray
    mode_cost: np.ndarray  # of a difference from the published schedule; inf against a pin
    first_feed: np.ndarray  # [reactor]: its feeds follow by slice and mode
    focus_slice: int  # moves favour the slices before this one
    open_slice: int  # and leave those before this one alone


@dataclass(frozen=True)
class Feed:
    slice: int
    cost: float
    rates: dict[Key, float]
    least: float = 0.0  # of a purchase; a run's bounds follow from the modes
    most: float = 0.0
    purchase: int = NONE
    limit: float = inf  # the purchase's own, where `most` is no more than can be of use


def list_feeds(problem: Problem) -> list[Feed]:
    """The runs of each reactor, by slice and mode, and then the purchases."""
    feeds, weight = [], problem.objective.cost_weight
    grid = problem.locations[0].grid
    for reactor in problem.reactors:
        for at, period in enumerate(grid.period.tolist()):
            for mode in reactor.modes:
                recipe = mode.recipes[0]
                makes, uses = recipe.makes[:, period], recipe.uses[:, period]
                cost = mode.cost_per_day[period] + recipe.cost[:, period] @ (makes + uses)
                keys = [(reactor.location, product) for product in recipe.products.tolist()]
                rates = dict(zip(keys, (makes - uses).tolist(), strict=True))
                feeds.append(Feed(at, cost * weight("production") * problem.discount[period], rates))
    # No purchase needs to be larger than all that is ordered, used or kept in reserve.
    reserves = np.maximum(problem.tanks.end_minimum, problem.tanks.minimum.max(axis=1, initial=0)).sum()
    used = sum(-min([0, *feed.rates.values()]) * grid.days[feed.slice] for feed in feeds)
    plenty = problem.orders.quantity.sum() + reserves + used + sum(vessel.min_load for vessel in problem.vessels)
    plenty += sum(pin.loaded + pin.discharged for vessel in problem.vessels for pin in vessel.fixed_cargo)
    for number, purchase in enumerate(problem.purchases):
        for at in np.flatnonzero(purchase.exists[grid.period]).tolist():
            period = grid.period[at]
            limit = purchase.limit_per_day[period] * grid.days[at]
            least = limit if purchase.take_all[period] and limit < inf else 0.0
            cost = purchase.price[period] * weight("purchase") * problem.discount[period]
            rates = {(purchase.location, purchase.product): 1.0}
            feeds.append(Feed(at, cost, rates, least, max(least, min(limit, plenty)), number, limit))
    return feeds


def build_production(problem: Problem, reactors: list[Reactor]) -> Production:
    """Tables for all of the problem's reactors, or for none."""
    slices = len(problem.locations[0].grid)
    counts = np.array([len(reactor.modes) for reactor in reactors], dtype=np.int64)
    shape = (len(reactors), slices, int(counts.max(initial=0)))
    changes = (*shape[:2], shape[2] + 1, shape[2])
    production = Production(
        modes=counts,
        initial=np.array([reactor.initial_mode for reactor in reactors], dtype=np.int64),
        fills_slice=np.array([reactor.operation == "run-mode" for reactor in reactors], dtype=bool),
        first_change=np.array([r.grid.start.searchsorted(r.first_change_day - INSTANT) for r in reactors], np.int64),
        available_days=np.array([r.available_days * r.is_open for r in reactors], dtype=float).reshape(shape[:2]),
        change_cost=np.full(changes, inf),
        change_days=np.zeros(changes),
        next_change=np.zeros(shape, dtype=np.int64),
        least_days=np.zeros(shape),
        most_days=np.zeros(shape),
        mode_cost=np.zeros((*shape[:2], shape[2] + 1)),
        first_feed=(np.cumsum(counts) - counts) * slices,
        focus_slice=slices,
        open_slice=0,
    )
    for number, reactor in enumerate(reactors):
        _fill_modes(problem, production, number, reactor)
        _fill_pins(problem, production, number, reactor)
    return production


def _fill_modes(problem: Problem, production: Production, number: int, reactor: Reactor) -> None:
    period, available, count = reactor.grid.period, production.available_days[number], len(reactor.modes)
    discount = (problem.objective.cost_weight("changeover") * problem.discount[period])[:, None]
    cost, days = production.change_cost[number], production.change_days[number]
    for to, mode in enumerate(reactor.modes):
        paid = (reactor.change_cost[period, :, to] + mode.start_cost[period, None]) * discount
        cost[:, :count, to] = np.where(reactor.forbidden[period, :, to], inf, paid)
        cost[:, NONE, to] = mode.start_cost[period] * discount[:, 0]
        days[:, :count, to] = reactor.change_days[period, :, to]
        days[:, :, to] += mode.setup_days[period, None]
        production.next_change[number, :, to] = reactor.grid.held_until(mode.min_run_days[period])
        production.least_days[number, :, to] = np.maximum(reactor.min_use, mode.min_use[period]) * available
        production.most_days[number, :, to] = np.minimum(1.0, mode.max_use[period]) * available
    cost[available <= INSTANT] = inf
    if problem.published:
        kept = problem.published.modes[number].astype(bool)
        production.mode_cost[number, :, :count] = problem.published.change_cost * ~kept
        production.mode_cost[number, :, NONE] = problem.published.change_cost * kept.any(axis=1)


def _fill_pins(problem: Problem, production: Production, number: int, reactor: Reactor) -> None:
    pins = {run.slice: run for run in problem.fixed_runs if run.reactor == number}
    for at in range(len(reactor.grid)):
        if at in pins:
            run, cost = pins[at], production.mode_cost[number, at]
            cost[np.arange(len(cost)) != run.mode] = inf
            if not isnan(run.days):
                production.least_days[number, at, run.mode] = production.most_days[number, at, run.mode] = run.days
        elif reactor.grid.end[at] <= problem.pinned_until_day + INSTANT:
            production.change_cost[number, at] = inf
            production.most_days[number, at] = 0.0


def first_modes(problem: Problem, production: Production) -> np.ndarray:
    """Each reactor stays in its mode, but for its pins."""
    modes = np.repeat(production.initial[:, None], production.available_days.shape[1], axis=1)
    for number in np.flatnonzero((production.initial == NONE) & production.fills_slice):
        modes[number, np.argmax(production.available_days[number] > INSTANT) :] = 0
    for run in sorted(problem.fixed_runs if len(modes) else []):
        modes[run.reactor, run.slice :] = run.mode
    return modes
