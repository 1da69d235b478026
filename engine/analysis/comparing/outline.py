"""A plan by names, without its case: what it takes to show it beside another plan, and to list the differences."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.analysis.comparing.horizons import shared_periods
from engine.analysis.service import Service, services
from engine.check.replay import ABSOLUTE
from engine.check.result import Result
from engine.data.calendar import INSTANT, Calendar
from engine.data.names import fold

_DONE = {"buy": "bought", "open": "opened", "close": "closed"}
_SEAM_DAYS = 1e-3  # pieces of a run that lie closer are one bar


class Running(NamedTuple):
    reactor: str
    period: int
    slice: int  # within the period, from 0
    mode: str
    recipe: str
    days: float
    makes: float
    start: float
    end: float


class Trip(NamedTuple):
    day: int
    vessel: str
    ports: str
    days: int


class Step(NamedTuple):
    day: float
    subject: str
    action: str


class RunBar(NamedTuple):
    reactor: str
    mode: str
    start: float
    end: float


class VoyageBar(NamedTuple):
    vessel: str
    ports: str
    start: float
    end: float


class Overlap(NamedTuple):
    """The time that two calendars share, in the days of the newer."""

    periods: dict[int, int]  # for each of the newer's, its place in the older
    shift: float  # how much earlier the older starts
    start: float
    end: float

    @classmethod
    def of(cls, old: Calendar, new: Calendar) -> "Overlap":
        if not (shared := shared_periods(old, new)):
            return cls({}, 0.0, 0.0, 0.0)
        first, last = min(shared), max(shared)
        start = float(new.start[first])
        return cls(shared, float(old.start[shared[first]]) - start, start, float(new.grid(1).end[last]))

    def holds(self, day: float) -> bool:
        return self.start - INSTANT <= day < self.end - INSTANT

    def cut(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """What lies within it of a span in the older's days, if anything."""
        start, end = max(start - self.shift, self.start), min(end - self.shift, self.end)
        if end > start + INSTANT:
            yield start, end


@dataclass(frozen=True, eq=False)
class Outline:
    """Its own days count from the start of `calendar`. Its methods answer in the days of the calendar given."""

    calendar: Calendar
    runs: list[Running]
    trips: list[Trip]
    steps: list[Step]
    stock: dict[tuple[str, str], tuple[np.ndarray, np.ndarray]]  # by location and product: slice ends, and levels
    orders: list[Service]
    issued: str = ""  # when it was published

    def run_bars(self, calendar: Calendar) -> list[RunBar]:
        overlap, bars = Overlap.of(self.calendar, calendar), list[RunBar]()
        for reactor, mode, first, last in sorted({(run.reactor, run.mode, run.start, run.end) for run in self.runs}):
            for start, end in overlap.cut(first, last):
                if bars and bars[-1][:2] == (reactor, mode) and start <= bars[-1].end + _SEAM_DAYS:
                    bars[-1] = bars[-1]._replace(end=end)
                else:
                    bars.append(RunBar(reactor, mode, start, end))
        return sorted(bars, key=lambda bar: (bar.reactor, bar.start))

    def voyage_bars(self, calendar: Calendar) -> list[VoyageBar]:
        overlap = Overlap.of(self.calendar, calendar)
        return [
            VoyageBar(trip.vessel, trip.ports, *span)
            for trip in self.trips
            for span in overlap.cut(trip.day, trip.day + trip.days)
        ]

    def stock_line(self, calendar: Calendar, location: str, product: str) -> tuple[np.ndarray, np.ndarray]:
        overlap, wanted = Overlap.of(self.calendar, calendar), (fold(location), fold(product))
        lines = (line for names, line in self.stock.items() if tuple(map(fold, names)) == wanted)
        ends, levels = next(lines if overlap.periods else iter(()), (np.zeros(0), np.zeros(0)))
        days = ends - overlap.shift
        within = (days >= overlap.start - _SEAM_DAYS) & (days <= overlap.end + _SEAM_DAYS)
        return days[within], levels[within]


def outline_of(result: Result) -> Outline:
    """A run's start and end are its slice's."""
    problem = result.problem
    stock = {}
    for (location, product), tank in problem.tanks.index.items():
        place = problem.locations[location]
        stock[place.name, problem.products[product]] = place.grid.end, result.levels[tank]
    return Outline(problem.calendar, list(_runs(result)), _trips(result), list(_steps(result)), stock, services(result))


def _runs(result: Result) -> Iterator[Running]:
    changed_to = {(change.reactor, change.slice, change.new_mode) for change in result.changeovers}
    for run in sorted(result.runs):
        if run.days > ABSOLUTE or (run.reactor, run.slice, run.mode) in changed_to:
            reactor = result.problem.reactors[run.reactor]
            grid, mode = reactor.grid, reactor.modes[run.mode]
            (period, within), recipe = divmod(run.slice, grid.slices), mode.recipes[run.recipe]
            makes = float(recipe.makes[:, period].sum()) * run.days
            span = float(grid.start[run.slice]), float(grid.end[run.slice])
            yield Running(reactor.name, period, within, mode.name, recipe.name, run.days, makes, *span)


def _trips(result: Result) -> list[Trip]:
    problem = result.problem
    return sorted(
        Trip(
            sailing.voyage.day,
            problem.vessels[sailing.voyage.vessel].name,
            " > ".join(problem.locations[port].name for port in sailing.voyage.route.ports),
            sailing.last_day + 1 - sailing.voyage.day,
        )
        for sailing in result.sailings
    )


def _steps(result: Result) -> Iterator[Step]:
    problem = result.problem
    for action, index, at in result.plan.design:
        subject = problem.locations[index] if action == "buy" else problem.reactors[index]
        yield Step(float(subject.grid.start[at]), subject.name, _DONE[action])
    for switch in result.plan.switches:
        tank = problem.farm[switch.tank]
        day = float(problem.locations[tank.location].grid.start[switch.slice])
        yield Step(day, tank.name, f"switched to {problem.products[switch.product]}")
