"""Rules on the mix and size of what a reactor runs: blends, batches, and a debottleneck that follows another."""

import numpy as np

from engine.check.replay import ABSOLUTE, Limit, differs, exceeds, falls_short
from engine.check.schedule import Schedule
from engine.check.words import days
from engine.data.names import fold
from engine.data.numbers import number
from engine.problem.reactors import Blend, Specification


def check_recipes(schedules: list[Schedule]) -> None:
    for schedule in schedules:
        reactor = schedule.reactor
        for index in np.flatnonzero(schedule.listed.any(axis=0)).tolist():
            mode = reactor.modes[index]
            if mode.blend is not None:
                made = schedule.days[:, index, : len(mode.recipes)].T * mode.blend.rate[reactor.grid.period]
                _check_shares(schedule, index, mode.blend, made)
                for specification in mode.blend.specifications:
                    _check_quality(schedule, mode.blend, specification, made)
            if not np.isnan(mode.batch_size).all():
                _check_batches(schedule, index)
            if reactor.follows:
                _check_follows(schedule, index, schedules[reactor.needs])


def _check_shares(schedule: Schedule, index: int, blend: Blend, made: np.ndarray) -> None:
    """`made` is [component, S]."""
    period, total, products = schedule.reactor.grid.period, made.sum(axis=0), schedule.replay.problem.products
    for column, side, shares, is_passed in (
        ("min share", "below", blend.min_share[:, period], falls_short),
        ("max share", "above", blend.max_share[:, period], exceeds),
    ):
        for part, at in np.argwhere(is_passed(made, shares * total, total) & (total > ABSOLUTE)).tolist():
            name, share = products[blend.components[part]], made[part, at] / total[at]
            key = {"reactor": schedule.reactor.name, "mode": schedule.reactor.modes[index].name, "component": name}
            limit = f"{side} its {column} of {number(100 * shares[part, at])}%"
            why = limit if blend.exists[part, period[at]] else "which is no component then"
            what = f"blends {products[blend.product]} with {number(100 * share)}% of {name}, {why}"
            amount = abs(made[part, at] - shares[part, at] * total[at])
            schedule.breach(at, column, what, amount, Limit("Blends", column, key), share)


def _check_quality(schedule: Schedule, blend: Blend, specification: Specification, made: np.ndarray) -> None:
    period, total, law = schedule.reactor.grid.period, made.sum(axis=0), specification.law
    index = np.where(blend.exists, law.index(specification.values), np.nan)[:, period]
    key = {"product": schedule.replay.problem.products[blend.product], "quality": specification.quality}
    for column, side, sign, limit in (
        ("minimum", "below", -1, specification.minimum[period]),
        ("maximum", "above", 1, specification.maximum[period]),
    ):
        beyond = np.nan_to_num(sign * (index - law.index(limit)))
        scale = np.abs(beyond).max(axis=0)
        excess = np.divide((made * beyond).sum(axis=0), scale, out=np.zeros(len(total)), where=scale > 0)
        for at in np.flatnonzero(exceeds(excess, 0.0, total) & (total > ABSOLUTE)).tolist():
            value = float(law.value(np.nansum(made[:, at] * index[:, at]) / total[at]))
            reached, allowed = (f"{number(one)} {specification.unit}".rstrip() for one in (value, limit[at]))
            what = f"blends {key['product']} with {key['quality']} of {reached}, {side} its {column} of {allowed}"
            cell = Limit("Product qualities", column, key)
            schedule.breach(at, f"quality {column}", what, excess[at], cell, value)


def _check_batches(schedule: Schedule, index: int) -> None:
    mode, period, words = schedule.reactor.modes[index], schedule.reactor.grid.period, schedule.replay.words
    rates = np.array([recipe.makes.max(axis=0, initial=0.0) for recipe in mode.recipes])[:, period]
    made, size = schedule.days[:, index, : len(rates)].T * rates, mode.batch_size[period]
    if mode.blend is not None:
        made = made.sum(axis=0, keepdims=True)
    nearest = np.round(made / size) * size
    for recipe, at in np.argwhere(differs(made, nearest)).tolist():
        what = f"makes {words.quantity(made[recipe, at])} in {mode.name}, not in whole batches of {number(size[at])}"
        amount = abs(made - nearest)[recipe, at]
        schedule.breach(at, "batch size", what, amount, schedule.mode_limit(index, "batch size"))


def _check_follows(schedule: Schedule, index: int, leader: Schedule) -> None:
    name, own = schedule.reactor.modes[index].name, schedule.days[:, index].sum(axis=1)
    same = [at for at, mode in enumerate(leader.reactor.modes) if fold(mode.name) == fold(name)]
    led = leader.days[:, same].sum(axis=(1, 2))
    for at in np.flatnonzero(exceeds(own, led)).tolist():
        what = f"runs {name} {days(own[at] - led[at])} longer than {leader.reactor.name}, which it follows"
        schedule.breach(at, "follows", what, own[at] - led[at], schedule.limit("follows"))
