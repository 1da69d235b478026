"""How full each reactor, resource and vessel is in each period."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.analysis.reports.labels import ratio
from engine.analysis.service import owed_misses
from engine.analysis.timelines.reactors import reactor_days
from engine.analysis.timelines.vessels import vessel_bars
from engine.check.result import Result
from engine.problem.problem import shares_of

_LABELS = ["kind", "name", "location", "unit"]
_FIGURES = ["available", "working", "changing", "for lost demand"]
Line = tuple[tuple[str, str, str | None, str], np.ndarray]  # the labels, and [figure, P]


def load(result: Result) -> pd.DataFrame:
    """Reactors and vessels in days, and resources in their own unit. Needed is working and changing (or ballast)."""
    names = result.problem.calendar.names
    lines = [*_reactors(result), *_resources(result), *_vessels(result)]
    rows = [(*labels, period) for labels, _ in lines for period in names]
    table = pd.DataFrame(rows, columns=[*_LABELS, "period"])
    figures = np.hstack([np.zeros((len(_FIGURES), 0)), *(figures for _, figures in lines)])
    available, working, changing, for_lost = figures.round(9) + 0.0
    table = table.assign(available=available, working=working, changing=changing, needed=working + changing)
    return table.assign(load=ratio(working + changing, available), **{"for lost demand": for_lost})


def utilisation(result: Result) -> pd.DataFrame:
    """The load over the whole horizon. Columns: kind, name, available, working, changing, utilisation."""
    lines = [*_reactors(result), *_vessels(result), *_resources(result)]
    rows = [(*labels[:2], *figures[:3].sum(axis=1)) for labels, figures in lines]
    table = pd.DataFrame(rows, columns=[*_LABELS[:2], *_FIGURES[:3]])
    return table.assign(utilisation=ratio(table["working"] + table["changing"], table["available"]))


def _reactors(result: Result) -> Iterator[Line]:
    problem, periods = result.problem, len(result.problem.calendar)
    by_period = [own.reshape(3, periods, -1).sum(axis=2) for own in reactor_days(result)]
    more = _for_lost_demand(result, np.array([own[0] > 0 for own in by_period]).reshape(-1, periods))
    for reactor, own, extra in zip(problem.reactors, by_period, more, strict=True):
        yield ("reactor", reactor.name, problem.locations[reactor.location].name, "days"), np.vstack([own, extra])


def _for_lost_demand(result: Result, is_available: np.ndarray) -> np.ndarray:
    """[reactor, P]: the further days that would make the owed demand that is lost, at the best rates.

    The available reactors that have the product as a recipe's main one each run equally long.
    """
    problem, orders = result.problem, result.problem.orders
    lost = np.zeros((len(problem.products), len(problem.calendar)))
    np.add.at(lost, (orders.product, orders.period), owed_misses(result).lost)
    rates = np.zeros((len(problem.reactors), *lost.shape))
    for own, reactor in zip(rates, problem.reactors, strict=True):
        for recipe in (recipe for mode in reactor.modes for recipe in mode.recipes if recipe.makes.any()):
            main = recipe.makes * (recipe.makes == recipe.makes.max(axis=0))
            np.maximum.at(own, recipe.products, main)
    rates *= is_available[:, None, :]
    return (np.nan_to_num(ratio(lost, rates.sum(axis=0))) * (rates > 0)).sum(axis=1)


def _resources(result: Result) -> Iterator[Line]:
    problem, days = result.problem, result.problem.calendar.days
    for resource, use in zip(problem.resources, result.resource_use, strict=True):
        most = np.where(np.isfinite(resource.limit_per_day), resource.limit_per_day * days, np.nan)
        figures = np.vstack([most, use.reshape(len(days), -1).sum(axis=1), np.zeros((2, len(days)))])
        yield ("resource", resource.name, problem.locations[resource.location].name, resource.name), figures


def _vessels(result: Result) -> Iterator[Line]:
    problem, grid = result.problem, result.problem.calendar.grid(1)
    figures = np.zeros((len(problem.vessels), len(_FIGURES), len(grid)))
    away = np.zeros((len(problem.vessels), problem.calendar.whole_days), dtype=bool)
    for bar in vessel_bars(result):
        if bar.sailing:
            days = (bar.end - bar.start) * shares_of(grid, (bar.start, bar.end))
            figures[bar.vessel, 2 if bar.kind == "ballast" else 1] += days
        else:
            away[bar.vessel, int(bar.start) : int(np.ceil(bar.end))] = True
    for vessel, own, is_away in zip(problem.vessels, figures, away, strict=True):
        free = np.interp(np.append(0.0, grid.end), np.arange(len(is_away) + 1), np.append(0, np.cumsum(~is_away)))
        own[0] = np.maximum(np.diff(free), own[1] + own[2])  # a ballast leg may lie in an outage
        yield ("vessel", vessel.name, None, "days"), own
