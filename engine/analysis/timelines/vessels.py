"""What the vessels do, as bars in time. Days count from 0, and things keep the indices of their Problem."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

from engine.check.result import Result, Sailing
from engine.problem.fleet import Call, Cargo
from engine.problem.problem import NONE, Problem
from engine.problem.voyages import first_call_day

Kind = Literal["ballast", "laden", "waiting", "load", "discharge", "outage", "not free"]


@dataclass(frozen=True)
class VesselBar:
    vessel: int
    kind: Kind
    start: float
    end: float
    sailing: Sailing | None = None
    location: int = NONE  # of the call, or sailed to or waited for
    cargo: tuple[Cargo, ...] = ()  # of a call, on all its days
    on_board: float = 0.0  # at its end

    @property
    def parcel(self) -> dict[int, float]:
        """What a call loads or discharges in all, by product."""
        totals: dict[int, float] = defaultdict(float)
        for row in self.cargo:
            totals[row.product] += row.loaded + row.discharged
        return dict(sorted(totals.items()))


def vessel_bars(result: Result) -> list[VesselBar]:
    """By vessel and time. A call fills its days, and a vessel is idle where there is no bar."""
    problem, bars = result.problem, []
    cargo = defaultdict(list)
    for row in result.plan.cargo:
        cargo[row.vessel, row.day, row.location].append(row)
    end, emptied = problem.calendar.horizon_days, {s.voyage.vessel for s in result.sailings if s.aboard}
    for index, vessel in enumerate(problem.vessels):
        for first, last in vessel.outages:
            bars.append(VesselBar(index, "outage", max(first, 0.0), min(last, end)))
        if index not in emptied:
            bars.append(VesselBar(index, "not free", 0.0, min(vessel.free_day, end)))
    left: dict[int, float] = {}
    for sailing in result.sailings:
        index, on_board = sailing.voyage.vessel, sailing.aboard
        now = 0.0 if on_board else max(sailing.voyage.day - sailing.ballast_days, left.get(index, 0.0))
        for position, call in enumerate(sailing.calls):
            arrival = _arrival(problem, sailing, call)
            way: Kind = "laden" if position or sailing.aboard else "ballast"
            bars.append(VesselBar(index, way, now, arrival, sailing, call.port, (), on_board))
            bars.append(VesselBar(index, "waiting", arrival, call.day, sailing, call.port, (), on_board))
            rows = tuple(row for day in call.berth_days for row in cargo[index, day, call.port])
            on_board, now = on_board + sum(row.loaded - row.discharged for row in rows), call.last_day + 1.0
            work: Kind = "load" if call.loads else "discharge"
            bars.append(VesselBar(index, work, call.day, now, sailing, call.port, rows, on_board))
        left[index] = now
    return sorted((bar for bar in bars if bar.end > bar.start), key=lambda bar: (bar.vessel, bar.start))


def _arrival(problem: Problem, sailing: Sailing, call: Call) -> int:
    """A ship at sea at the start lies at anchor from when it can be at its first port."""
    if sailing.aboard and call is sailing.calls[0]:
        earliest = first_call_day(problem, problem.vessels[sailing.voyage.vessel], call.port)
        return call.day if earliest is None else min(earliest, call.day)
    return call.day - max(call.waited, 0)
