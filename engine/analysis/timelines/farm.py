"""What each tank of the farm serves and holds over time. Days count from 0, and things keep their indices."""

from collections import defaultdict
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from engine.check.ownership import unbought_locations
from engine.check.result import Result
from engine.data.calendar import INSTANT
from engine.problem.indices import Place
from engine.problem.tanks import FarmTank, Switch

TankKind = Literal["serving", "cleaning", "outage"]


class TankBar(NamedTuple):
    tank: int
    kind: TankKind
    start: float
    end: float
    product: int  # that it serves, or will when it is back
    switch: Switch | None  # that brought the product, unless the tank started with it


class Contents(NamedTuple):
    """Each array is [S], at the slice's end."""

    levels: list[np.ndarray]  # for each tank of the farm
    elsewhere: dict[Place, np.ndarray]  # the rest of each pool: in the room of its Tanks row, rented, or over the top


def tank_bars(result: Result) -> list[TankBar]:
    """By tank and time, with no gaps."""
    problem, bars = result.problem, list[TankBar]()
    for index, tank in enumerate(problem.farm):
        grid = problem.locations[tank.location].grid
        switches = sorted(switch for switch in result.plan.switches if switch.tank == index)
        starts = [0.0, *(float(grid.start[switch.slice]) for switch in switches)]
        for switch, start, end in zip([None, *switches], starts, [*starts[1:], float(grid.end[-1])], strict=True):
            clean = start + tank.cleaning_days if switch else tank.clean_day
            product = switch.product if switch else tank.products[0]
            bars += (TankBar(index, *part, product, switch) for part in _parts(tank, start, clean, end))
    return bars


def _parts(tank: FarmTank, start: float, clean: float, end: float) -> list[tuple[TankKind, float, float]]:
    cuts = np.unique(np.clip([start, clean, end, *(day for span in tank.outages for day in span)], start, end)).tolist()
    parts: list[tuple[TankKind, float, float]] = []
    for first, after in pairwise(cuts):
        middle = (first + after) / 2
        is_out = any(span[0] < middle < span[1] for span in tank.outages)
        kind: TankKind = "outage" if is_out else "cleaning" if middle < clean else "serving"
        if parts and (parts[-1][0] == kind or after - first <= INSTANT):
            parts[-1] = (*parts[-1][:2], after)
        else:
            parts.append((kind, first, after))
    return parts


def spread_pools(result: Result) -> Contents:
    """Spreads each pool over its tanks, starting from their openings. The plan itself knows only the pool.

    Goods stay where they are for as long as they can. They go into the tank that stays longest in that service, and
    come out of the one that leaves it first, so a tank runs down before it is switched.
    """
    problem, pools = result.problem, defaultdict(list)
    for index, tank in enumerate(problem.farm):
        for product in tank.products:
            pools[tank.location, product].append(index)
    openings, unbought = result.owned.tanks.opening, unbought_locations(problem, result.plan)
    contents = Contents([np.zeros(len(served)) for served in result.serving], {})
    for place, members in pools.items():
        pool, tanks = problem.tanks.index[place], [problem.farm[index] for index in members]
        serves = np.array([result.serving[index] == place[1] for index in members])
        held = [tank.opening * (tank.products[0] == place[1] and place[0] not in unbought) for tank in tanks]
        levels = _spread(
            tanks, serves, [*held, openings[pool] - sum(held)], result.levels[pool], result.capacities[pool]
        )
        for index, own in zip(members, levels, strict=False):
            contents.levels[index] += own
        contents.elsewhere[place] = levels[-1]
    return contents


def _spread(
    tanks: list[FarmTank], serves: np.ndarray, held: list[float], pool: np.ndarray, capacity: np.ndarray
) -> np.ndarray:
    """[tank, S], and a last row for what is in none of them."""
    slices = serves.shape[1]
    leaves = np.minimum.accumulate(np.where(serves, slices, np.arange(slices))[:, ::-1], axis=1)[:, ::-1]
    tops, heels = (serves * np.array([[getattr(tank, name)] for tank in tanks]) for name in ("capacity", "heel"))
    tops, heels = np.vstack([tops, (capacity - tops.sum(axis=0)).clip(min=0)]), np.vstack([heels, np.zeros(slices)])
    leaves = np.vstack([leaves, np.full(slices, slices)])
    levels, now = [], held
    longest_first = np.argsort(-leaves, axis=0, kind="stable").T.tolist()
    for level, low, high, order in zip(pool.tolist(), heels.T.tolist(), tops.T.tolist(), longest_first, strict=True):
        now = [min(max(each, heel), top) for each, heel, top in zip(now, low, high, strict=True)]
        missing = level - sum(now)
        for limits in [high] if missing > 0 else [low, [0.0] * len(now)]:
            for slot in order if missing > 0 else reversed(order):
                step = min(missing, limits[slot] - now[slot], key=abs)
                now[slot], missing = now[slot] + step, missing - step
        now[-1] += missing
        levels.append(now)
    return np.array(levels).T
