"""Kernels that fit voyages into time, keep the port rules, and add up what sailing costs."""

import numpy as np

from engine.methods.compiled import inner_kernel, kernel
from engine.methods.voyages.fleet import MOST_GENERATED_CALLS, NEVER, Fleet
from engine.methods.voyages.schedule import (
    BLOCKS,
    CALLS,
    DAY,
    LOADS,
    MOVED,
    PINNED,
    PORTS,
    ROUTE,
    UNLISTED,
    VESSEL,
    Schedule,
)


@inner_kernel
def wait_column(voyage: np.ndarray, column: int) -> int:
    """Of the call whose port is in that column."""
    return column + (len(voyage) - PORTS) // BLOCKS


@inner_kernel
def stay_column(voyage: np.ndarray, column: int) -> int:
    return wait_column(voyage, wait_column(voyage, column))


@inner_kernel
def call_days(fleet: Fleet, voyage: np.ndarray, column: int, day: int) -> tuple[int, int]:
    """The first and last day of a call, given the last day of the call before, or else the voyage's day."""
    if column > PORTS:
        day += fleet.leg_days[voyage[VESSEL], voyage[column - 1], voyage[column]] + voyage[wait_column(voyage, column)]
    return day, day + voyage[stay_column(voyage, column)]


@inner_kernel
def copy_row(source: np.ndarray, target: np.ndarray) -> None:
    for column in range(len(source)):
        target[column] = source[column]


@inner_kernel
def copy_schedule(source: Schedule, target: Schedule) -> None:
    target.size[0] = source.size[0]
    for row in range(source.size[0]):
        copy_row(source.voyages[row], target.voyages[row])
    for reactor in range(len(source.modes)):
        copy_row(source.modes[reactor], target.modes[reactor])


@inner_kernel
def remove(schedule: Schedule, row: int) -> None:
    schedule.size[0] -= 1
    for later in range(row, schedule.size[0]):
        copy_row(schedule.voyages[later + 1], schedule.voyages[later])


@inner_kernel
def _compare_ports(one: np.ndarray, other: np.ndarray) -> int:
    if one[LOADS] != other[LOADS]:
        return one[LOADS] - other[LOADS]
    if one[CALLS] != other[CALLS]:
        return one[CALLS] - other[CALLS]
    for column in range(PORTS, PORTS + one[CALLS]):
        if one[column] != other[column]:
            return one[column] - other[column]
    return 0


@inner_kernel
def find_route(fleet: Fleet, voyage: np.ndarray) -> bool:
    """Give the voyage the cheapest route with its ports that its vessel may sail, if there is one."""
    routes = fleet.routes
    low, high = 0, len(routes)
    while low < high:
        middle = (low + high) // 2
        if _compare_ports(routes[middle], voyage) < 0:
            low = middle + 1
        else:
            high = middle
    for route in range(low, len(routes)):
        if _compare_ports(routes[route], voyage) != 0:
            break
        if fleet.route_vessel[route] < 0 or fleet.route_vessel[route] == voyage[VESSEL]:
            voyage[ROUTE] = route
            return True
    voyage[ROUTE] = UNLISTED
    discharges = voyage[CALLS] - voyage[LOADS]
    return fleet.generates and discharges > 0 and max(voyage[LOADS], discharges) <= MOST_GENERATED_CALLS


@inner_kernel
def _duration(fleet: Fleet, voyage: np.ndarray) -> int:
    days = 0
    for column in range(PORTS, PORTS + voyage[CALLS]):
        days = call_days(fleet, voyage, column, days)[1]
    return days


@inner_kernel
def _turn_days(fleet: Fleet, voyage: np.ndarray, following: np.ndarray) -> int:
    """From the first call of a voyage to that of the vessel's next."""
    last_port = voyage[PORTS + voyage[CALLS] - 1]
    return _duration(fleet, voyage) + fleet.leg_days[voyage[VESSEL], last_port, following[PORTS]]


@inner_kernel
def _is_clear(fleet: Fleet, voyage: np.ndarray) -> bool:
    """Whether all its calls lie in the horizon, at ports that take the vessel, with no outage in the way."""
    vessel, day = voyage[VESSEL], voyage[DAY]
    for column in range(PORTS, PORTS + voyage[CALLS]):
        port, (first, day) = voyage[column], call_days(fleet, voyage, column, day)
        if first < 0 or day >= len(fleet.discount) or not fleet.fits[vessel, port]:
            return False
        for berth_day in range(first, day + 1):
            if fleet.berths[port, berth_day] == 0:
                return False
    return fleet.days_out[vessel, day + 1] == fleet.days_out[vessel, voyage[DAY]]


@inner_kernel
def _earliest_day(fleet: Fleet, voyages: np.ndarray, row: int) -> int:
    voyage = voyages[row]
    day = fleet.first_day[voyage[VESSEL], voyage[PORTS]]
    if row > 0 and voyages[row - 1, VESSEL] == voyage[VESSEL]:
        day = voyages[row - 1, DAY] + _turn_days(fleet, voyages[row - 1], voyage)
    return day if voyage[PINNED] else max(day, fleet.open_day)


@inner_kernel
def _is_in_turn(fleet: Fleet, voyages: np.ndarray, row: int) -> bool:
    """Only a vessel's first voyage discharges the cargo aboard, and none follows one that only loads."""
    voyage = voyages[row]
    if row > 0 and voyages[row - 1, VESSEL] == voyage[VESSEL]:
        return voyage[LOADS] > 0 and voyages[row - 1, LOADS] < voyages[row - 1, CALLS]
    return voyage[LOADS] > 0 or fleet.aboard[voyage[VESSEL]] > 0


@kernel
def lands_all_aboard(fleet: Fleet, schedule: Schedule) -> bool:
    """Of a schedule that fits: whether each vessel with cargo aboard has the voyage to discharge it."""
    missing = 0
    for aboard in fleet.aboard:
        missing += aboard > 0
    for row in range(schedule.size[0]):
        missing -= schedule.voyages[row, LOADS] == 0
    return missing == 0


@inner_kernel
def _sort_voyages(schedule: Schedule) -> None:
    voyages = schedule.voyages
    for row in range(1, schedule.size[0]):
        for at in range(row, 0, -1):
            before, after = voyages[at - 1], voyages[at]
            if before[VESSEL] * NEVER + before[DAY] <= after[VESSEL] * NEVER + after[DAY]:
                break
            for column in range(len(before)):
                before[column], after[column] = after[column], before[column]


@inner_kernel
def _push_later(fleet: Fleet, schedule: Schedule) -> None:
    for row in range(schedule.size[0]):
        voyage = schedule.voyages[row]
        if not voyage[PINNED]:
            voyage[DAY] = min(max(voyage[DAY], _earliest_day(fleet, schedule.voyages, row)), fleet.close_day)
            while voyage[DAY] < fleet.close_day and not _is_clear(fleet, voyage):
                voyage[DAY] += 1


@inner_kernel
def _push_earlier(fleet: Fleet, schedule: Schedule, spare_moved: bool) -> None:
    """With `spare_moved`, only the voyages before one that was just moved give way."""
    voyages, gives_way = schedule.voyages, False
    for row in range(schedule.size[0] - 1, -1, -1):
        voyage, latest = voyages[row], fleet.close_day - 1
        if row + 1 < schedule.size[0] and voyages[row + 1, VESSEL] == voyage[VESSEL]:
            latest = min(latest, voyages[row + 1, DAY] - _turn_days(fleet, voyage, voyages[row + 1]))
        else:
            gives_way = not spare_moved
        if gives_way and not voyage[PINNED]:
            voyage[DAY] = max(min(voyage[DAY], latest), -1)
            while voyage[DAY] >= 0 and not _is_clear(fleet, voyage):
                voyage[DAY] -= 1
        gives_way |= voyage[MOVED] != 0


@inner_kernel
def _first_conflict(fleet: Fleet, schedule: Schedule, calls: np.ndarray) -> int:
    """The first voyage that breaks a rule, or -1. `calls` is scratch space by port and day, all zero."""
    voyages, conflict = schedule.voyages, -1
    for row in range(schedule.size[0]):
        voyage = voyages[row]
        is_late = voyage[DAY] >= fleet.close_day and not voyage[PINNED]
        if is_late or voyage[DAY] < _earliest_day(fleet, voyages, row) or not _is_clear(fleet, voyage):
            return row
        if not _is_in_turn(fleet, voyages, row):
            return row
    for step in (1, -1):  # count the calls, then take them off again
        for row in range(schedule.size[0]):
            voyage, day = voyages[row], voyages[row, DAY]
            for column in range(PORTS, PORTS + voyage[CALLS]):
                port, (first, day) = voyage[column], call_days(fleet, voyage, column, day)
                for berth_day in range(first, day + 1):
                    calls[port, berth_day] += step
                    if conflict < 0 and calls[port, berth_day] > fleet.berths[port, berth_day]:
                        conflict = row
    return conflict


@kernel
def fit(fleet: Fleet, schedule: Schedule, calls: np.ndarray, earlier_first: bool) -> int:
    """Push neighbouring voyages earlier or later to make room. Returns a voyage that still doesn't fit, or -1."""
    _sort_voyages(schedule)
    if earlier_first:
        _push_earlier(fleet, schedule, True)
    _push_later(fleet, schedule)
    conflict = _first_conflict(fleet, schedule, calls)
    if conflict >= 0:
        _push_earlier(fleet, schedule, False)
        conflict = _first_conflict(fleet, schedule, calls)
    return conflict


@kernel
def sailing_cost(fleet: Fleet, schedule: Schedule) -> float:
    """All that voyages cost but handling, with the cost of their differences from the published ones."""
    voyages, total, changes = schedule.voyages, 0.0, len(fleet.published)
    for row in range(schedule.size[0]):
        voyage, vessel = voyages[row], voyages[row, VESSEL]
        cost = fleet.first_cost[vessel, voyage[PORTS]]
        if row > 0 and voyages[row - 1, VESSEL] == vessel:
            cost = fleet.ballast_cost[vessel, voyages[row - 1, PORTS + voyages[row - 1, CALLS] - 1], voyage[PORTS]]
        cost += fleet.voyage_cost[vessel]
        for column in range(PORTS, PORTS + voyage[CALLS]):
            added_days = voyage[wait_column(voyage, column)] + voyage[stay_column(voyage, column)]
            cost += fleet.port_fee[voyage[column]] + fleet.demurrage[vessel] * added_days
            if column > PORTS:
                cost += fleet.leg_cost[vessel, voyage[column - 1], voyage[column]]
        if voyage[ROUTE] != UNLISTED:
            cost += fleet.route_cost[voyage[ROUTE]]
        total += cost * fleet.discount[voyage[DAY]]
        changes += 1
        for kept in range(len(fleet.published)):
            old = fleet.published[kept]
            if old[VESSEL] == vessel and old[DAY] == voyage[DAY] and old[ROUTE] == voyage[ROUTE]:
                changes -= 2
    return total + fleet.change_cost * changes


@kernel
def fingerprint(schedule: Schedule) -> int:
    """A hash of the decisions (FNV-1a on whole numbers, with the high bits folded down)."""
    prime, key = 1099511628211, 1469598103934665603
    for row in range(schedule.size[0]):
        voyage = schedule.voyages[row]
        for column in range(PORTS + voyage[CALLS]):
            value = voyage[column] if column <= CALLS or column >= PORTS else 0
            if column >= PORTS:
                value += (voyage[wait_column(voyage, column)] << 16) + (voyage[stay_column(voyage, column)] << 32)
            key = (key ^ value) * prime
            key ^= key >> 29
    for reactor in range(schedule.modes.shape[0]):
        for at in range(schedule.modes.shape[1]):
            key = (key ^ schedule.modes[reactor, at]) * prime
            key ^= key >> 29
    return key
