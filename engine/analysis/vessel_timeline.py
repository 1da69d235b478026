"""What the vessels do, as bars in time. Days count from 0, and things keep the indices of their Problem."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

from engine.check.result import Result, Sailing
from engine.problem.plan import Cargo
from engine.problem.problem import NONE


@dataclass(frozen=True)
class VesselBar:
    vessel: int
    kind: Literal["ballast", "laden", "load", "discharge", "outage", "not free"]
    start: float
    end: float
    sailing: Sailing | None = None
    location: int = NONE  # of the call, or sailed to
    cargo: tuple[Cargo, ...] = ()  # of a call
    on_board: float = 0.0  # at its end


def vessel_bars(result: Result) -> list[VesselBar]:
    """By vessel and time. A call fills its day, and a vessel waits where there is no bar."""
    problem, bars = result.problem, []
    cargo = defaultdict(list)
    for row in result.plan.cargo:
        cargo[row.vessel, row.day, row.location].append(row)
    for index, vessel in enumerate(problem.vessels):
        for start, end in vessel.outages:
            bars.append(VesselBar(index, "outage", max(start, 0.0), min(end, problem.calendar.horizon_days)))
        bars.append(VesselBar(index, "not free", 0.0, min(vessel.free_day, problem.calendar.horizon_days)))
    left: dict[int, float] = {}
    for sailing in result.sailings:
        vessel_index, route = sailing.voyage.vessel, sailing.voyage.route
        now, on_board = max(sailing.voyage.day - sailing.ballast_days, left.get(vessel_index, 0.0)), 0.0
        for position, (port, day) in enumerate(zip(route.ports, sailing.call_days, strict=True)):
            bars.append(
                VesselBar(vessel_index, "laden" if position else "ballast", now, day, sailing, port, (), on_board)
            )
            rows = tuple(cargo[vessel_index, day, port])
            on_board, now = on_board + sum(row.loaded - row.discharged for row in rows), day + 1.0
            loads = position < len(route.load_at)
            bars.append(
                VesselBar(vessel_index, "load" if loads else "discharge", day, now, sailing, port, rows, on_board)
            )
        left[vessel_index] = now
    return sorted((bar for bar in bars if bar.end > bar.start), key=lambda bar: (bar.vessel, bar.start))
