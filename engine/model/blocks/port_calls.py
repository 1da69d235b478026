"""One vessel's voyages from call to call, with the days that it waits and stays.

A voyage pays all but its demurrage when it starts, so from then on only the calls still to make matter: its *tail*.
Voyages with one tail share their columns there. Each wait or stay adds two columns a day, however long it may last.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from engine.model.blocks.common import Draft
from engine.model.matrix import ABSENT, values_of
from engine.model.tags import Decision, Tag
from engine.problem.fleet import Route, Stop, Voyage
from engine.problem.voyages import calls_of, leg_days, most_call_days, outage_days, timed

Tail = tuple[Stop, ...]
Flow = np.ndarray  # [any number, day]: the columns that add up to 1 on the days when something happens


class _Days(NamedTuple):
    """For each day, whether the rest of a voyage can be made if the first call of its tail does this then."""

    arrives: np.ndarray
    starts: np.ndarray
    ends: np.ndarray


class PortCalls:
    def __init__(
        self, draft: Draft, index: int, routes: list[Route], may_start: np.ndarray, is_closed: dict[int, np.ndarray]
    ) -> None:
        self._draft, self._index, self._routes = draft, index, routes
        self._vessel, self._days = draft.problem.vessels[index], np.arange(may_start.shape[1])
        self._tag = Tag(self._days, vessel=index)
        self._in_service = ~outage_days(draft.problem, self._vessel.outages)
        self._may_berth = {port: self._in_service & ~closed for port, closed in is_closed.items()}
        self._possible: dict[Tail, _Days] = {}
        tails = list(dict.fromkeys(route.stops[at:] for route in routes for at in range(len(route.ports))))
        for tail in sorted(tails, key=len):
            self._possible[tail] = self._find_days(tail)
        possible = np.array([self._possible[route.stops].starts for route in routes]).reshape(may_start.shape)
        self.sails = draft.matrix.binaries(self._tag, Decision.VOYAGE, may_start & (possible > 0))  # [route, day]
        self.at_berth: dict[Stop, list[Flow]] = defaultdict(list)
        self.ends: dict[Tail, Flow] = {}  # the last day of the tail's first call
        self.added_days: list[np.ndarray] = []  # each [day]: a day of waiting, or one at a berth before the last
        self._waits: dict[Tail, np.ndarray] = {}  # [day]: the call starts, as the one below ends
        self._stays: dict[Tail, np.ndarray] = {}
        self._follow(sorted(tails, key=len, reverse=True))

    def _leg(self, tail: Tail) -> int:
        return leg_days(self._draft.problem, self._vessel, tail[0][0], tail[1][0]) or 1

    def _longer_by(self, tail: Tail) -> int:
        return most_call_days(self._draft.problem, self._vessel, tail[0][0]) - 1

    def _find_days(self, tail: Tail) -> _Days:
        ends = may_berth = self._may_berth[tail[0][0]]
        if len(tail) > 1:
            leg = self._leg(tail)
            sails_through = _next(~self._in_service) > self._days + leg
            ends = may_berth & sails_through & _shifted(self._possible[tail[1:]].arrives, -leg, False)
        starts = _reaches(ends, may_berth, self._longer_by(tail))
        return _Days(_reaches(starts, self._in_service, self._vessel.wait_days), starts, ends)

    def _follow(self, tails: list[Tail]) -> None:
        arriving, starting = defaultdict[Tail, list[Flow]](list), defaultdict[Tail, list[Flow]](list)
        for route, sails in zip(self._routes, self.sails, strict=True):
            starting[route.stops].append(sails)
        for tail in tails:
            possible, comes = self._possible[tail], arriving[tail]
            if comes and self._vessel.wait_days:
                waits = self._add_pause(np.vstack(comes), possible.starts, self._in_service, self._vessel.wait_days)
                self._waits[tail], comes = waits, [waits]
            ends = np.vstack([*comes, *starting[tail]])
            if longer_by := self._longer_by(tail):
                self._stays[tail] = self._add_pause(ends, possible.ends, self._may_berth[tail[0][0]], longer_by)
                ends = self._stays[tail][None]
                self.at_berth[tail[0]].append(self.added_days[-1])
            self.at_berth[tail[0]].append(ends)
            self.ends[tail] = ends
            if len(tail) > 1:
                arriving[tail[1:]].append(_shifted(ends, self._leg(tail), ABSENT))

    def _add_pause(self, comes: Flow, may_go: np.ndarray, may_pause: np.ndarray, most_days: int) -> np.ndarray:
        """The binaries of the day on which the vessel goes on, at most so many days after it comes."""
        matrix, days = self._draft.matrix, self._days
        can_be_here = _reaches((comes != ABSENT).any(axis=0)[::-1], days >= 0, most_days)[::-1]
        goes = matrix.binaries(self._tag, Decision.VOYAGE, can_be_here & may_go)
        can_go_later = _shifted(_reaches(goes != ABSENT, may_pause, most_days - 1), -1, False)
        pauses = matrix.columns(self._tag, upper=1.0, where=can_be_here & may_pause & can_go_later)
        rows = matrix.equalities(can_be_here | _shifted(pauses != ABSENT, 1, False))
        matrix.relate(rows, (comes, 1.0), (_shifted(pauses, 1, ABSENT), 1.0), (pauses, -1.0), (goes, -1.0))
        # First come, first served: this is as strong as a column for each length of pause.
        rows = matrix.rows((pauses != ABSENT) & (days + most_days < len(days) - 1), upper=0.0)
        matrix.put(rows, pauses)
        for later in range(1, most_days + 1) if (rows != ABSENT).any() else ():
            matrix.put(rows, _shifted(goes, -later, ABSENT), -1.0)
        self.added_days.append(pauses)
        return goes

    def voyages(self, x: np.ndarray) -> list[Voyage]:
        chosen = np.argwhere(values_of(x, self.sails).T > 0.5).tolist()
        return [self._trace(x, Voyage(self._index, self._routes[number], day)) for day, number in chosen]

    def _trace(self, x: np.ndarray, voyage: Voyage) -> Voyage:
        def pause(goes: np.ndarray | None, day: int) -> int:
            return 0 if goes is None or day >= len(goes) else int((values_of(x, goes[day:]) > 0.5).argmax())

        stops, day, waits, stays = voyage.route.stops, voyage.day, [], []
        for at in range(len(stops)):
            waits.append(pause(self._waits.get(stops[at:]), day) if at else 0)
            stays.append(1 + pause(self._stays.get(stops[at:]), day + waits[-1]))
            day += waits[-1] + stays[-1] - 1 + (self._leg(stops[at:]) if stops[at + 1 :] else 0)
        return timed(self._draft.problem, voyage, waits, stays)

    def pauses_of(self, voyage: Voyage) -> list[int]:
        """The binaries that are 1 for a voyage, beside its own."""
        columns = []
        for at, call in enumerate(calls_of(self._draft.problem, voyage)):
            tail = voyage.route.stops[at:]
            waits = self._waits.get(tail) if at else None
            for goes, day in ((waits, call.day), (self._stays.get(tail), call.last_day)):
                if goes is not None and 0 <= day < len(goes):
                    columns.append(int(goes[day]))
        return columns


def _shifted(values: np.ndarray, later_by: int, fill: int) -> np.ndarray:
    days = np.arange(values.shape[-1]) - later_by
    return np.where((days >= 0) & (days < len(days)), values[..., days % len(days)], fill)


def _next(holds: np.ndarray) -> np.ndarray:
    """For each day, the first from then on on which it holds; inf if there is none."""
    return np.minimum.accumulate(np.where(holds, np.arange(len(holds)), np.inf)[::-1])[::-1]


def _reaches(is_goal: np.ndarray, may_pass: np.ndarray, most_days: int) -> np.ndarray:
    """For each day, whether a goal lies at most so many days later, with only passable days before it."""
    goal = _next(is_goal)
    return np.asarray((goal <= np.arange(len(goal)) + most_days) & (goal <= _next(~may_pass)))
