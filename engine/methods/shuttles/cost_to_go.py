"""What is still to pay from a state of the dispatch, at the least, tank by tank and vessel by vessel.

An LP of the pooled vessels prices a unit in each tank on each day. At those prices each tank and each vessel is
planned alone, by dynamic programming, and their sum is a Lagrangian bound that guides the beam.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from engine.methods.search import Budget
from engine.methods.shuttles.dispatch import (
    ARRIVALS,
    DAY_BIT,
    DISCHARGE,
    END_BERTH,
    END_VESSEL,
    FIRST_BERTH,
    FIRST_VESSEL,
    LEG,
    LEG_BIT,
    LOADING,
    NO_CALL,
    QUANTITY,
    RETURN,
    SEA_DAYS,
    STAY,
    TANK,
    TANKS,
    Trips,
)
from engine.model import solver
from engine.model.costed_matrix import CostedMatrix

LEVELS = 1024  # of a tank, at the most
MOST_CALLS = 4  # of a day that are looked at
_INTERIOR: solver.Settings = {"solver": "ipm", "run_crossover": "off", "ipm_optimality_tolerance": 1e-6}


class CostToGo(NamedTuple):
    vessel: np.ndarray  # [class, load port, day]: of one that is there by then and sails again
    vessel_class: np.ndarray  # [vessel]
    tank: np.ndarray  # [tank, day, level]: by what has been taken beyond the least, before the day's calls
    levels_a_unit: np.ndarray  # [tank]
    lead_days: np.ndarray  # [tank]: from a loading to the earliest call there that it leads to
    longest_days: int  # of a trip and the way back


class Trip(NamedTuple):
    group: int
    port: int
    loading: int
    discharge: int
    to_landing: int  # days from the first of loading to the first of discharging,
    to_return: np.ndarray  # [load port]: and from there to the next loading
    cost: float  # without any ballast after it
    ballast: np.ndarray  # [load port]


def _ballast(trips: Trips, arrivals: np.ndarray) -> np.ndarray:
    return trips.leg_cost[(arrivals & LEG) >> LEG_BIT]


def _list_trips(trips: Trips) -> list[Trip]:
    """Those that load."""
    listed = []
    for group, trade in np.argwhere(trips.trips[:, :, LOADING] != NO_CALL).tolist():
        trip = trips.trips[group, trade]
        loading, discharge, returns = trips.calls[trip[LOADING]], trip[DISCHARGE], trips.returns[trip[RETURN]]
        stay = 1 if discharge == NO_CALL else trips.calls[discharge, STAY]
        port, legs = (loading[ARRIVALS] - trips.arrivals) // trips.vessels, _ballast(trips, returns)
        days = loading[STAY] - 1 + trip[SEA_DAYS], stay - 1 + (returns >> DAY_BIT)
        cost = trips.trip_cost[group, trade] - legs[0, 1]
        listed.append(Trip(group, port, trip[LOADING], discharge, *days, cost, legs.sum(axis=1)))
    return listed


def cost_to_go(trips: Trips, state: np.ndarray, budget: Budget) -> CostToGo | None:
    """From a state in which no cargo is aboard. None if time runs out."""
    listed, vessel_class = _list_trips(trips), np.zeros(trips.vessels, dtype=np.int64)
    lead_days = np.full(len(trips.most), trips.most.shape[1])
    for group, trade in np.argwhere(trips.trips[:, :, LOADING] != NO_CALL):
        vessel_class[slice(*trips.trips[group, trade, [FIRST_VESSEL, END_VESSEL]])] = group
    for trip in listed:
        lead_days[trips.calls[trip.loading, TANK]] = 0
        if trip.discharge != NO_CALL:
            tank = trips.calls[trip.discharge, TANK]
            lead_days[tank] = min(lead_days[tank], trip.to_landing)
    if (prices := _prices(trips, listed, state, vessel_class, budget)) is None:
        return None
    earned = prices[trips.calls[:, TANK]] * trips.calls[:, [QUANTITY]]
    earned[trips.open_day[:, :-1] != np.arange(earned.shape[1])] = np.nan
    tanks = [_tank_cost_to_go(trips, tank, earned) for tank in range(len(trips.most))]
    longest = max(trip.to_landing + trip.to_return.min() for trip in listed if trip.discharge != NO_CALL)
    by_vessel = _vessel_cost_to_go(trips, listed, np.nan_to_num(earned, nan=-inf))
    by_tank, levels_a_unit = map(np.array, zip(*tanks, strict=True))
    return CostToGo(by_vessel, vessel_class, by_tank, levels_a_unit, lead_days, int(longest))


def _prices(
    trips: Trips, listed: list[Trip], state: np.ndarray, vessel_class: np.ndarray, budget: Budget
) -> np.ndarray | None:
    """[tank, day]: what it saves that a unit is taken."""
    matrix, (tanks, days), ports = CostedMatrix(), trips.most[:, :-1].shape, trips.returns.shape[1]
    unit, day = float(trips.calls[:, QUANTITY].max()), np.arange(days)
    balance, lying = matrix.equations(tanks, days), matrix.equations(vessel_class.max() + 1, ports, days)
    before, every = state[TANKS : TANKS + 2 * tanks : 2, None], np.ones((tanks, days), dtype=bool)
    least, most = (np.maximum(limit - before, 0) / unit for limit in (trips.least[:, 1:], trips.most[:, :-1]))
    for rows, level in (
        (balance, matrix.add(every, 0.0, least, np.maximum(least, most))),
        (lying, matrix.add(lying >= 0)),
    ):
        matrix.put(rows, level, -1.0)
        matrix.put(rows[..., 1:], level[..., :-1])
    matrix.put(balance, matrix.add(every, trips.spill_cost[:, :-1] * unit))

    def add_calls(call: int, cost: float) -> np.ndarray:
        calls = matrix.add(trips.open_day[call, :-1] == day, cost + trips.call_cost[call, :-1])
        matrix.put(balance[trips.calls[call, TANK]], calls, trips.calls[call, QUANTITY] / unit)
        return calls

    for trip in listed:
        loads = add_calls(trip.loading, trip.cost)
        matrix.put(lying[trip.group, trip.port], loads, -1.0)
        if trip.discharge != NO_CALL:
            laden, waits, lands = matrix.equations(days), matrix.add(day < days - 1), add_calls(trip.discharge, 0.0)
            matrix.relate(laden, (waits, -1.0), (lands, -1.0))
            matrix.put(laden[1:], waits[:-1])
            is_late = day + trip.to_landing >= days
            matrix.put(
                np.where(is_late, matrix.equations(1), laden[np.minimum(day + trip.to_landing, days - 1)]), loads
            )
            free = matrix.rows(day >= 0, lower=0.0)
            matrix.put(free, lands)
            for port, (length, cost) in enumerate(zip(trip.to_return, trip.ballast, strict=True)):
                returns = matrix.add(day + length < days, cost)
                matrix.put(free, returns, -1.0)
                matrix.put(lying[trip.group, port, np.minimum(day + length, days - 1)], returns)
    arrivals = state[trips.arrivals :].reshape(ports, -1)
    comes = matrix.add((arrivals >> DAY_BIT) < days, _ballast(trips, arrivals).sum(axis=2))
    matrix.put(matrix.rows(vessel_class >= 0, upper=1.0), comes)
    matrix.put(lying[vessel_class, np.arange(ports)[:, None], np.minimum(arrivals >> DAY_BIT, days - 1)], comes)
    duals = solver.solve(matrix.program(), budget.seconds_left, settings=_INTERIOR, on_log=budget.on_log).duals
    return None if duals is None else duals[balance] / unit


def _vessel_cost_to_go(trips: Trips, listed: list[Trip], earned: np.ndarray) -> np.ndarray:
    """`earned[call, day]` is what the tank pays the vessel for it."""
    group, port, loading, discharge, to_landing, to_return, cost, ballast = map(np.array, zip(*listed, strict=True))
    days, ports, each = earned.shape[1], np.arange(trips.returns.shape[1]), np.arange(len(listed))
    to_go, laden = np.full((group.max() + 1, len(ports), days + 1), inf), np.full((len(listed), days + 1), inf)
    for day in reversed(range(days)):
        onward = (ballast + to_go[group[:, None], ports, np.minimum(day + to_return, days)]).min(axis=1, initial=0.0)
        laden[:, day] = np.minimum(onward - earned[discharge, day], laden[:, day + 1] + trips.demurrage[group])
        after = np.where(discharge == NO_CALL, 0.0, laden[each, np.minimum(day + to_landing, days)])
        to_go[:, :, day] = to_go[:, :, day + 1]
        np.minimum.at(to_go[:, :, day], (group, port), cost - earned[loading, day] + after)
    return to_go


def _tank_cost_to_go(trips: Trips, tank: int, paid: np.ndarray) -> tuple[np.ndarray, float]:
    """By day and level, and the levels to a unit. A level beyond the last is as good as the last."""
    least, most, calls = trips.least[tank], trips.most[tank], np.flatnonzero(trips.calls[:, TANK] == tank)
    days, stay = len(least) - 1, trips.calls[calls, STAY]
    grain = max(1, np.gcd.reduce(np.concatenate([least, most[:-1], trips.calls[calls, QUANTITY]])))
    step = grain * max(1, -(-(most[:-1] - least[:-1]).max() // (grain * (LEVELS - 1))))
    level, rise = np.arange(LEVELS), np.diff(np.round(least / step).astype(int))
    after = level + np.round(trips.calls[calls, QUANTITY, None] / step).astype(int)
    berths = int((trips.calls[calls, END_BERTH] - trips.calls[calls, FIRST_BERTH]).max(initial=0))
    cost = np.nan_to_num(paid[calls] + trips.call_cost[calls, :-1], nan=inf)
    to_go = np.zeros((days + 1, LEVELS), dtype=np.float32)
    for day in reversed(range(days)):
        spilt = np.maximum(rise[day] - level, 0) * step * trips.spill_cost[tank, day]
        best = to_go[day + 1, np.maximum(level - rise[day], 0)] + spilt
        fits = after * step <= (most[np.minimum(day + stay - 1, days - 1)] - least[day])[:, None] + step / 2
        for _ in range(min(berths or MOST_CALLS, MOST_CALLS)):
            called = np.where(fits, best[np.minimum(after, LEVELS - 1)] + cost[:, day, None], inf)
            best = np.minimum(best, called.min(axis=0, initial=inf))
        to_go[day] = best
    return to_go, 1 / step
