"""Where a tank's level lies outside the limits that hold in each slice."""

from typing import NamedTuple

import numpy as np

from engine.check.result import Result


class TankLimits(NamedTuple):
    """Each array is [S]."""

    opening: float
    minimum: np.ndarray
    capacity: np.ndarray
    most: np.ndarray  # with the rented room
    end_limits: tuple[float, float]
    is_under: np.ndarray
    is_over: np.ndarray
    is_broken: np.ndarray  # outside a hard limit; otherwise under or over means a penalty


def tank_limits(result: Result) -> list[TankLimits]:
    tanks, found = result.owned.tanks, []
    for tank, levels in enumerate(result.levels):
        cells = tank, result.problem.locations[tanks.location[tank]].grid.period
        minimum, capacity = result.minimums[tank], result.capacities[tank]
        most, slack = capacity + tanks.rent_limit[cells], 1e-4 + 1e-5 * np.abs(levels).max(initial=0)
        is_under, is_over = levels < minimum - slack, levels > most + slack
        may_fall = ~np.isnan(tanks.shortfall_cost[cells]) & (
            (levels >= -slack) | tanks.may_go_negative[cells].astype(bool)
        )
        is_broken = (is_under & ~may_fall) | (is_over & np.isnan(tanks.overflow_cost[cells]))
        ends = (float(tanks.end_minimum[tank]), float(tanks.end_maximum[tank]))
        is_broken[-1] |= not ends[0] - slack <= levels[-1] <= ends[1] + slack
        found.append(
            TankLimits(float(tanks.opening[tank]), minimum, capacity, most, ends, is_under, is_over, is_broken)
        )
    return found
