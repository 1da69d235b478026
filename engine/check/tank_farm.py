"""What each tank of the farm serves, and the limits that follow for its pools."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from engine.check.replay import PINNED_UNTIL, Limit, Replay
from engine.check.words import days
from engine.data.calendar import INSTANT
from engine.problem.problem import NONE, shares_of
from engine.problem.tanks import FarmTank, Switch


class PoolLimits(NamedTuple):
    """For each of the problem's tanks, [S]."""

    minimums: list[np.ndarray]
    capacities: list[np.ndarray]


def replay_farm(replay: Replay) -> list[np.ndarray]:
    """For each tank of the farm, [S]: the product that it serves at the slice's end, or NONE."""
    switches = defaultdict(list)
    for switch in sorted(replay.plan.switches):
        switches[switch.tank].append(switch)
    _check_pins(replay)
    return [_serve(replay, tank, switches[index]) for index, tank in enumerate(replay.problem.farm)]


def _event(replay: Replay, switch: Switch) -> tuple[str, int]:
    """In words, and its period."""
    problem, tank = replay.problem, replay.problem.farm[switch.tank]
    grid = problem.locations[tank.location].grid
    when = replay.words.slice(grid, switch.slice)
    return f"{tank.name} switches to {problem.products[switch.product]} in {when}", int(grid.period[switch.slice])


def _serve(replay: Replay, tank: FarmTank, switches: list[Switch]) -> np.ndarray:
    grid, key = replay.problem.locations[tank.location].grid, {"tank": tank.name}
    serving = np.where(grid.end > tank.clean_day + INSTANT, tank.products[0], NONE)
    current, clean_day, last = tank.products[0], tank.clean_day, NONE
    for switch in switches:
        event, period = _event(replay, switch)
        if switch.product not in tank.products:
            replay.breach(
                "swings to", f"{event}, which it may not take", 1, period, Limit("Tank farm", "swings to", key)
            )
            continue
        if tank.location in replay.unbought:
            replay.breach("not bought", f"{event}, but its location is not bought", 1, period)
        elif switch.slice == last or switch.product == current:
            why = "it has just switched" if switch.slice == last else "it has that product already"
            replay.breach("tank switch", f"{event}, but {why}", 1, period)
        elif (early := clean_day - grid.start[switch.slice]) > INSTANT:
            message = f"{event}, {days(early)} before its cleaning is over"
            replay.breach("cleaning days", message, early, period, Limit("Tank farm", "cleaning days", key))
        replay.pay("changeover", period, tank.switch_cost)
        current, clean_day, last = switch.product, grid.start[switch.slice] + tank.cleaning_days, switch.slice
        serving[last:] = np.where(grid.end[last:] > clean_day + INSTANT, current, NONE)
    for outage in tank.outages:
        serving[shares_of(grid, outage) > 0] = NONE
    return serving


def _check_pins(replay: Replay) -> None:
    problem, planned = replay.problem, set(replay.plan.switches)
    for pin in problem.fixed_switches:
        if pin not in planned:
            (event, period), table = _event(replay, pin), problem.case["Fixed tanks"]
            key = {"tank": problem.farm[pin.tank].name, "product": problem.products[pin.product]}
            rows = replay.cells.rows("Fixed tanks", key)
            row = next((row for row in rows if problem.calendar.period(str(table.get(row, "period"))) == period), None)
            message = f"That {event} is pinned, but not in the plan"
            replay.breach("fixed switch", message, 1, period, Limit("Fixed tanks", "product", key, row))
    for switch in sorted(planned - set(problem.fixed_switches)):
        end = problem.locations[problem.farm[switch.tank].location].grid.end[switch.slice]
        if end <= problem.pinned_until_day + INSTANT:
            event, period = _event(replay, switch)
            replay.breach("pinned until", f"{event}, while only pinned switches may", 1, period, PINNED_UNTIL)


def pool_limits(replay: Replay, serving: list[np.ndarray]) -> PoolLimits:
    problem, tanks = replay.problem, replay.problem.tanks
    periods = [problem.locations[location].grid.period for location in tanks.location.tolist()]
    minimums = [tanks.minimum[tank, period] for tank, period in enumerate(periods)]
    capacities = [tanks.capacity[tank, period] for tank, period in enumerate(periods)]
    for place, more in problem.cover.items():
        minimums[tanks.index[place]] += more
    for tank, served in zip(problem.farm, serving, strict=True):
        for product in tank.products:
            pool = tanks.index[tank.location, product]
            change = 1.0 * (served == product) - (product == tank.products[0])  # from the start
            minimums[pool] += tank.heel * change
            capacities[pool] += tank.capacity * change
    for pool in np.flatnonzero(np.isin(tanks.location, replay.unbought)).tolist():
        minimums[pool][:] = 0.0
    return PoolLimits(minimums, capacities)
