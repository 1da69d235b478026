"""A schedule to start from: the pins, a voyage for each cargo aboard, and as much of a known plan as still fits."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from engine.methods.voyages.fleet import NEVER, FleetEncoding
from engine.methods.voyages.production import Production
from engine.methods.voyages.schedule import DAY, LOADS, PINNED, PORTS, VESSEL, Schedule
from engine.methods.voyages.timetable import fit
from engine.problem.problem import NONE, Voyage


def starting_schedule(encoding: FleetEncoding, production: Production, known: list[Voyage]) -> Schedule:
    """It may not fit, where the pins don't."""
    problem, empty, timed = encoding.problem, encoding.empty_schedule(production), {voyage: voyage for voyage in known}
    pins = problem.fixed_voyages
    schedule = _with(empty, _rows(encoding, [timed.get(pin, pin) for pin in pins], pinned=True))
    if not (timed.keys() >= set(pins) and fits(encoding, schedule.copy())):
        schedule = _with(empty, _timed_pins(encoding))
    loose = [voyage for voyage in known if voyage not in pins]
    for vessel in np.flatnonzero(encoding.fleet.aboard).tolist():
        if not np.any((schedule.rows[:, VESSEL] == vessel) & (schedule.rows[:, LOADS] == 0)):
            trials = (_with(schedule, [row]) for row in _landings(encoding, vessel, loose))
            schedule = next((trial for trial in trials if fits(encoding, trial)), schedule)
    schedule = _with(schedule, _rows(encoding, [voyage for voyage in loose if voyage.route.load_at]))
    while True:
        trial = schedule.copy()
        conflict = fit(encoding.fleet, trial, np.zeros_like(encoding.fleet.berths), False)
        spare = np.flatnonzero((trial.rows[:, PINNED] == 0) & (trial.rows[:, LOADS] > 0))
        if conflict < 0 or not len(spare):
            return trial
        schedule = schedule.only(np.arange(schedule.size[0]) != spare[np.abs(spare - conflict).argmin()])


def fits(encoding: FleetEncoding, schedule: Schedule) -> bool:
    """Once its voyages have been pushed into place."""
    return fit(encoding.fleet, schedule, np.zeros_like(encoding.fleet.berths), False) < 0


def _rows(encoding: FleetEncoding, voyages: Iterable[Voyage], pinned: bool = False) -> Iterator[np.ndarray]:
    for voyage in voyages:
        may_sail = voyage.route.vessel in (NONE, voyage.vessel) and voyage.day >= encoding.fleet.open_day
        if (pinned or may_sail) and (row := encoding.row(voyage)) is not None:
            row[PINNED] = pinned
            yield np.array(row)


def _with(schedule: Schedule, rows: Iterable[np.ndarray]) -> Schedule:
    """A copy with these rows too, in the order of vessel and day."""
    schedule = schedule.copy()
    for row in rows:
        if schedule.size[0] + 2 < len(schedule.voyages):
            schedule.voyages[schedule.size[0]] = row
            schedule.size[0] += 1
    schedule.rows[:] = schedule.rows[np.lexsort(schedule.rows.T[DAY::-1])]
    return schedule


def _landings(encoding: FleetEncoding, vessel: int, known: list[Voyage]) -> Iterator[np.ndarray]:
    """Voyages for its cargo aboard: the known one, and then the earliest, each as long at the berth as it needs."""
    fleet = encoding.fleet
    yield from _rows(encoding, [voyage for voyage in known if voyage.vessel == vessel and not voyage.route.load_at])
    voyages = [Voyage(vessel, route, fleet.open_day) for route in encoding.routes if not route.load_at]
    rows = [row for row in _rows(encoding, voyages) if fleet.first_day[vessel, row[PORTS]] < NEVER]
    for day in range(fleet.open_day, fleet.close_day):
        for row in rows:
            if day >= fleet.first_day[vessel, row[PORTS]]:
                ports, _, stays = encoding.blocks(row)
                needed = np.ceil(fleet.aboard[vessel] / len(ports) / fleet.loading_rate[ports]) - 1
                row[DAY], stays[:] = day, np.clip(needed, 0, fleet.most_stay[vessel, ports])
                yield row


def _timed_pins(encoding: FleetEncoding) -> Iterator[np.ndarray]:
    """Each call waits for a berth and for its fixed cargo, and stays until that is handled."""
    fleet, berths = encoding.fleet, encoding.fleet.berths.copy()
    pins = sorted((replace(pin, timing=()) for pin in encoding.problem.fixed_voyages), key=lambda pin: pin.day)
    for row in _rows(encoding, pins, pinned=True):
        vessel, (ports, waits, stays) = row[VESSEL], encoding.blocks(row)
        end = min((pin.day for pin in pins if pin.vessel == vessel and pin.day > row[DAY]), default=fleet.close_day)
        for call, port in enumerate(ports.tolist()):
            arrival, most_wait = encoding.calls(row)[call][0][1], fleet.most_wait[vessel] if call else 0
            days = np.arange(
                arrival, min(arrival + most_wait + fleet.most_stay[vessel, port] + 1, end, fleet.close_day)
            )
            fixed = [day for day in days if (at := fleet.fixed_call[vessel, day]) >= 0 and fleet.fixed_port[at] == port]
            first = next(iter([*fixed, *days[berths[port, days] > 0]]), arrival)
            waits[call] = min(first - arrival, most_wait)
            stays[call] = min(max(fixed, default=first) - arrival - waits[call], fleet.most_stay[vessel, port])
            stays[call] *= bool(fixed)
            berths[port, arrival + waits[call] : arrival + waits[call] + stays[call] + 1] -= 1
        yield row
