"""Kernels that change a schedule's voyages at random."""

import numpy as np

from engine.methods.compiled import inner_kernel
from engine.methods.primitives import below, chance, nudge
from engine.methods.voyages.annealing.retiming import retime, settle_timing, step_aside
from engine.methods.voyages.fleet import Fleet
from engine.methods.voyages.schedule import (
    BLOCKS,
    CALLS,
    DAY,
    LOADS,
    MOVED,
    NEW,
    ORIGIN,
    PINNED,
    PORTS,
    UNSET,
    VESSEL,
    Schedule,
)
from engine.methods.voyages.timetable import (
    copy_row,
    find_route,
    fit,
    lands_all_aboard,
    remove,
    stay_column,
    wait_column,
)

(
    SHIFT, CHANGE_LOADS, CHANGE_DISCHARGES, CHANGE_ROUTE, INSERT, DELETE, MERGE, SPLIT, CHANGE_VESSEL,
    PASS_PORT, SWAP_PORTS, SWAP_ROUTES, SWAP_VESSELS, SWAP_TAILS, RETIME, KINDS,
) = range(16)  # fmt: skip
LOADING, DISCHARGING = range(2)
NEAR_DAYS = 10  # voyages further apart have little to trade
SIDESTEPS = 3  # tries to get a voyage out of another's berth
NO_PORT = -1


@inner_kernel
def _pick(fleet: Fleet, schedule: Schedule, partner: int) -> int:
    """A voyage that may move, mostly one close in time to `partner` if that isn't -1. -1 if none turns up."""
    voyages = schedule.voyages
    for _ in range(4 * schedule.size[0]):
        row = below(schedule.size[0])
        if voyages[row, PINNED] or row == partner:
            continue
        if partner >= 0:
            is_wanted = abs(voyages[row, DAY] - voyages[partner, DAY]) <= NEAR_DAYS
        else:
            is_wanted = voyages[row, DAY] < fleet.focus_day
        if is_wanted or chance(0.25):
            voyages[row, MOVED] = 1
            return row
    return -1


@inner_kernel
def _side(voyage: np.ndarray, side: int) -> tuple[int, int]:
    """The first column and the number of its load or discharge ports."""
    if side == LOADING:
        return PORTS, voyage[LOADS]
    return PORTS + voyage[LOADS], voyage[CALLS] - voyage[LOADS]


@inner_kernel
def _any_port(voyage: np.ndarray, side: int) -> int:
    first, count = _side(voyage, side)
    return voyage[first + below(count)] if count else NO_PORT


@inner_kernel
def _move_call(voyage: np.ndarray, source: int, target: int) -> None:
    for _ in range(BLOCKS):
        voyage[target] = voyage[source]
        source, target = wait_column(voyage, source), wait_column(voyage, target)


@inner_kernel
def _take_port(voyage: np.ndarray, column: int) -> int:
    port = voyage[column]
    voyage[LOADS] -= column < PORTS + voyage[LOADS]
    voyage[CALLS] -= 1
    for later in range(column, PORTS + voyage[CALLS]):
        _move_call(voyage, later + 1, later)
    return port


@inner_kernel
def _take_any(voyage: np.ndarray, side: int) -> int:
    first, count = _side(voyage, side)
    return _take_port(voyage, first + below(count)) if count else NO_PORT


@inner_kernel
def _add_port(fleet: Fleet, voyage: np.ndarray, side: int, port: int) -> None:
    """Call there too, mostly where the detour is least, unless the voyage does so already or is too long."""
    end = PORTS + voyage[CALLS]
    for column in range(PORTS, end):
        if voyage[column] == port:
            return
    if port == NO_PORT or end - PORTS == (len(voyage) - PORTS) // BLOCKS:
        return
    first, count = _side(voyage, side)
    at, least, cost = first + below(count + 1.0), np.inf, fleet.leg_cost[voyage[VESSEL]]
    if side == DISCHARGING and first > PORTS and chance(0.6):
        for column in range(first, end + 1):
            before, after = voyage[column - 1], voyage[column] if column < end else port
            detour = cost[before, port] + (cost[port, after] - cost[before, after] if column < end else 0.0)
            if detour < least:
                at, least = column, detour
    for column in range(end, at, -1):
        _move_call(voyage, column - 1, column)
    voyage[at], voyage[wait_column(voyage, at)], voyage[stay_column(voyage, at)] = port, 0, UNSET
    voyage[LOADS] += side == LOADING
    voyage[CALLS] += 1


@inner_kernel
def _reverse(voyage: np.ndarray, side: int) -> None:
    first, count = _side(voyage, side)
    for step in range(count // 2):
        one, other = first + step, first + count - 1 - step
        voyage[one], voyage[other] = voyage[other], voyage[one]


@inner_kernel
def _copy_side(fleet: Fleet, source: np.ndarray, target: np.ndarray, side: int) -> None:
    for _ in range(_side(target, side)[1]):
        _take_port(target, _side(target, side)[0])
    first, count = _side(source, side)
    for column in range(first, first + count):
        _add_port(fleet, target, side, source[column])


@inner_kernel
def _change_ports(fleet: Fleet, voyage: np.ndarray, side: int) -> None:
    """Replace, add or drop a port, turn their order round, or take those of any route."""
    first, count = _side(voyage, side)
    if count == 0 or chance(0.3):
        if count or side == DISCHARGING:  # a voyage with the cargo aboard never loads
            _copy_side(fleet, fleet.routes[below(len(fleet.routes))], voyage, side)
        return
    column = first + below(count)
    choices = len(fleet.load_ports if side == LOADING else fleet.discharge_ports)
    rank = below(choices) if chance(0.4) else (1 + below(np.random.random() * 10)) % choices
    port, draw = fleet.nearest[side, voyage[column], rank], np.random.random()
    if count > 1 and draw < 0.1:
        _reverse(voyage, side)
    elif count > 1 and draw < 0.25:
        _take_port(voyage, column)
    elif draw < (0.35 if count > 1 else 0.5):
        _add_port(fleet, voyage, side, port)
    elif count > 1 and draw < 0.45:
        _take_port(voyage, column)
        _take_any(voyage, side)
        _add_port(fleet, voyage, side, port)
        _add_port(fleet, voyage, side, fleet.nearest[side, port, below(min(choices, 6.0))])
    else:
        _take_port(voyage, column)
        _add_port(fleet, voyage, side, port)


@inner_kernel
def _copy_ports(source: np.ndarray, target: np.ndarray) -> None:
    target[LOADS], target[CALLS] = source[LOADS], source[CALLS]
    for column in range(PORTS, len(source)):
        target[column] = source[column]


@inner_kernel
def _swap_side(fleet: Fleet, one: np.ndarray, other: np.ndarray, side: int, spare: np.ndarray) -> None:
    """Exchange one load or discharge port, or all."""
    if chance(0.5):
        mine, theirs = _take_any(one, side), _take_any(other, side)
        _add_port(fleet, one, side, theirs)
        _add_port(fleet, other, side, mine)
    else:
        copy_row(one, spare)
        _copy_side(fleet, other, one, side)
        _copy_side(fleet, spare, other, side)


@inner_kernel
def _shift_later_voyages(schedule: Schedule, row: int, days: int) -> None:
    vessel, day = schedule.voyages[row, VESSEL], schedule.voyages[row, DAY]
    for other in range(schedule.size[0]):
        voyage = schedule.voyages[other]
        if voyage[VESSEL] == vessel and voyage[DAY] > day and not voyage[PINNED]:
            voyage[DAY] += days


@inner_kernel
def _swap_tails(schedule: Schedule, one: int, other: int) -> None:
    """Two vessels exchange these voyages and all their later ones."""
    voyages = schedule.voyages
    vessel, day, rival, rival_day = voyages[one, VESSEL], voyages[one, DAY], voyages[other, VESSEL], voyages[other, DAY]
    for row in range(schedule.size[0]):
        voyage = voyages[row]
        is_mine = voyage[VESSEL] == vessel and voyage[DAY] >= day
        is_rivals = voyage[VESSEL] == rival and voyage[DAY] >= rival_day
        if not voyage[PINNED] and (is_mine or is_rivals):
            voyage[VESSEL], voyage[MOVED] = rival if is_mine else vessel, 1


@inner_kernel
def _insert(fleet: Fleet, schedule: Schedule) -> None:
    voyage = schedule.voyages[schedule.size[0]]
    copy_row(fleet.routes[below(len(fleet.routes))], voyage)
    last_day = fleet.focus_day if chance(0.75) else fleet.close_day
    voyage[VESSEL] = below(len(fleet.capacity))
    voyage[DAY] = fleet.open_day + below(last_day - fleet.open_day)
    voyage[MOVED], voyage[ORIGIN] = 1, NEW
    schedule.size[0] += 1


@inner_kernel
def _change_one(fleet: Fleet, schedule: Schedule, kind: int, row: int) -> None:
    voyage, vessels = schedule.voyages[row], len(fleet.capacity)
    if kind == SHIFT:
        days = nudge(4.0 if chance(0.8) else 20.0)
        if chance(0.3):
            _shift_later_voyages(schedule, row, days)
        voyage[DAY] += days
        return
    if chance(0.4):  # close up behind it: fitting pushes them back as far as needed
        _shift_later_voyages(schedule, row, -1 - below(8.0 if kind in (DELETE, CHANGE_VESSEL) else 3.0))
    if kind == DELETE:
        remove(schedule, row)
    elif kind == CHANGE_VESSEL:
        voyage[VESSEL] = below(vessels)
    elif kind == CHANGE_ROUTE and chance(0.3):
        _copy_ports(fleet.routes[below(len(fleet.routes))], voyage)
    elif kind == SPLIT:
        part = schedule.voyages[schedule.size[0]]
        schedule.size[0] += 1
        copy_row(voyage, part)
        if voyage[CALLS] - voyage[LOADS] > 1:
            part[PORTS + part[LOADS]], part[CALLS] = _take_any(voyage, DISCHARGING), part[LOADS] + 1
        if part[LOADS] > 1 and chance(0.5):
            _take_any(part, LOADING)
        part[VESSEL], part[DAY] = below(vessels), part[DAY] + nudge(8.0)
    else:
        if kind != CHANGE_DISCHARGES:
            _change_ports(fleet, voyage, LOADING)
        if kind != CHANGE_LOADS:
            _change_ports(fleet, voyage, DISCHARGING)
    if kind != DELETE and chance(0.3):
        voyage[DAY] += nudge(3.0)


@inner_kernel
def _change_two(fleet: Fleet, schedule: Schedule, kind: int, row: int, other_row: int) -> None:
    one, other, spare = schedule.voyages[row], schedule.voyages[other_row], schedule.voyages[schedule.size[0]]
    side = DISCHARGING if chance(0.7) else LOADING
    if kind == MERGE:
        _add_port(fleet, other, DISCHARGING, _any_port(one, DISCHARGING))
        if chance(0.3):
            _add_port(fleet, other, LOADING, _any_port(one, LOADING))
        remove(schedule, row)
        return
    if kind == PASS_PORT:
        port = _take_any(one, side)
        if _side(other, side)[1] > 1 and chance(0.5):
            _take_any(other, side)
        _add_port(fleet, other, side, port)
        if _side(one, side)[1] == 0 or chance(0.3):
            choices = len(fleet.load_ports if side == LOADING else fleet.discharge_ports)
            _add_port(fleet, one, side, fleet.nearest[side, port, below(np.random.random() * choices)])
    elif kind == SWAP_PORTS:
        _swap_side(fleet, one, other, side, spare)
    elif kind == SWAP_ROUTES:
        copy_row(one, spare)
        _copy_ports(other, one)
        _copy_ports(spare, other)
    elif kind == SWAP_VESSELS:
        one[VESSEL], other[VESSEL] = other[VESSEL], one[VESSEL]
    else:
        _swap_tails(schedule, row, other_row)
    for changed in (row, other_row):
        if chance(0.3):
            _shift_later_voyages(schedule, changed, -1 - below(3.0))
        if chance(0.2):
            schedule.voyages[changed, DAY] += nudge(3.0)


@inner_kernel
def _similarity(voyage: np.ndarray, route: np.ndarray) -> float:
    """Ports in common, less a little for each other port of the route."""
    shared = 0
    for column in range(PORTS, PORTS + route[CALLS]):
        for own in range(PORTS, PORTS + voyage[CALLS]):
            shared += voyage[own] == route[column]
    return shared - 0.1 * (route[CALLS] - shared)


@inner_kernel
def _most_alike(routes: np.ndarray, voyage: np.ndarray) -> int:
    """Among the routes from its first port, with chance deciding between those about equally alike."""
    best, most = 0, -1.0
    for route in range(len(routes)):
        if routes[route, PORTS] == voyage[PORTS]:
            similarity = _similarity(voyage, routes[route]) + 0.3 * np.random.random()
            if similarity > most:
                best, most = route, similarity
    return best


@inner_kernel
def _settle_route(fleet: Fleet, voyage: np.ndarray) -> bool:
    """Find a route for its ports, in another order if need be, or now and then the listed route most like it."""
    if voyage[CALLS] == 0 or (voyage[LOADS] == 0 and fleet.aboard[voyage[VESSEL]] == 0):
        return False
    for attempt in range(4):
        if find_route(fleet, voyage):
            return True
        _reverse(voyage, LOADING if attempt % 2 else DISCHARGING)
    if fleet.generates or voyage[LOADS] == voyage[CALLS] or chance(0.7):
        return False
    _copy_ports(fleet.routes[_most_alike(fleet.routes, voyage)], voyage)
    return find_route(fleet, voyage)


@inner_kernel
def move_voyages(fleet: Fleet, schedule: Schedule, kind: int, calls: np.ndarray) -> bool:
    """Make a move of this kind. False if it leads to nothing that can be sailed; the schedule is then spoilt."""
    if len(fleet.routes) == 0 or schedule.size[0] + 1 >= len(schedule.voyages):
        return False
    row = _pick(fleet, schedule, -1) if kind not in (INSERT, RETIME) else -1
    if kind == INSERT:
        _insert(fleet, schedule)
    elif kind == RETIME and schedule.size[0] > 0:
        retime(fleet, schedule.voyages[below(schedule.size[0])])
    elif row < 0:
        return False
    elif kind == MERGE or kind >= PASS_PORT:
        other = _pick(fleet, schedule, row)
        if other < 0:
            return False
        _change_two(fleet, schedule, kind, row, other)
    else:
        _change_one(fleet, schedule, kind, row)
    for row in range(schedule.size[0]):
        voyage = schedule.voyages[row]
        needs_route = voyage[MOVED] and kind not in (SHIFT, RETIME) and not voyage[PINNED]
        if needs_route and not _settle_route(fleet, voyage):
            return False
        if voyage[MOVED]:
            settle_timing(fleet, voyage)
    conflict = fit(fleet, schedule, calls, chance(0.5))
    for _ in range(SIDESTEPS if fleet.has_timing else 0):
        if conflict >= 0:
            step_aside(fleet, schedule.voyages[conflict])
            conflict = fit(fleet, schedule, calls, chance(0.5))
    if conflict >= 0 and chance(0.3):
        # No room: another voyage of that vessel makes way.
        vessel, row = schedule.voyages[conflict, VESSEL], conflict + below(schedule.size[0] - conflict)
        may_go = not (schedule.voyages[row, PINNED] or schedule.voyages[row, MOVED])
        if schedule.voyages[row, VESSEL] == vessel and may_go:
            remove(schedule, row)
            conflict = fit(fleet, schedule, calls, chance(0.5))
    return conflict < 0 and lands_all_aboard(fleet, schedule)
