"""How one schedule differs from another. Things are matched by name, so the two may be of different cases."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple

from engine.check.replay import ABSOLUTE
from engine.check.result import Result
from engine.check.words import Words, days


@dataclass(frozen=True)
class Change:
    kind: Literal["mode", "running time", "voyage", "design"]
    subject: str  # a reactor, vessel or location
    message: str
    start: float  # days from 0, in the new plan's horizon
    end: float


def list_changes(old: Result, new: Result) -> list[Change]:
    """In order of time, over the periods that both have."""
    changes = [*_design_changes(old, new), *_run_changes(old, new), *_voyage_changes(old, new)]
    return sorted(changes, key=lambda change: change.start)


def _running(result: Result) -> dict[tuple[str, str, int, int], dict[str, float]]:
    """Days by mode, for each reactor, period, slice within it, and number of slices."""
    problem = result.problem
    running: dict[tuple[str, str, int, int], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    changed_to = {(change.reactor, change.slice, change.new_mode) for change in result.changeovers}
    for run in result.plan.runs:
        if run.days > ABSOLUTE or (run.reactor, run.slice, run.mode) in changed_to:
            reactor = problem.reactors[run.reactor]
            period, within = divmod(run.slice, reactor.grid.slices)
            key = (reactor.name, problem.calendar.names[period], within, reactor.grid.slices)
            running[key][reactor.modes[run.mode].name] += run.days
    return running


def _run_changes(old: Result, new: Result) -> Iterator[Change]:
    before, after = _running(old), _running(new)
    words, shared = Words(new.problem), set(old.problem.calendar.names)
    for reactor in new.problem.reactors:
        grid, names = reactor.grid, new.problem.calendar.names
        keys = [(reactor.name, names[at // grid.slices], at % grid.slices, grid.slices) for at in range(len(grid))]
        differences = [_difference(before[key], after[key]) if key[1] in shared else None for key in keys]
        for difference, group in groupby(range(len(grid)), differences.__getitem__):
            if difference is None:
                continue
            slices, (was, now) = list(group), difference
            when = words.slice(grid, slices[0]) + (f" to {words.slice(grid, slices[-1])}" if slices[1:] else "")
            start, end = float(grid.start[slices[0]]), float(grid.end[slices[-1]])
            if was != now:
                what = f"{' and '.join(now) or 'idle'} in place of {' and '.join(was) or 'idle'}"
                yield Change("mode", reactor.name, f"{reactor.name} in {when}: {what}", start, end)
                continue
            totals = {mode: [sum(side[keys[at]][mode] for at in slices) for side in (after, before)] for mode in now}
            parts = [
                f"{mode} runs {days(a)} in place of {days(b)}" for mode, (a, b) in totals.items() if days(a) != days(b)
            ]
            what = ", ".join(parts) or f"{' and '.join(now)} as long as before, but in other slices"
            yield Change("running time", reactor.name, f"{reactor.name} in {when}: {what}", start, end)


def _difference(was: dict[str, float], now: dict[str, float]) -> tuple[tuple[str, ...], tuple[str, ...]] | None:
    if was.keys() == now.keys() and all(abs(was[mode] - now[mode]) < 0.005 for mode in now):
        return None
    return tuple(sorted(was)), tuple(sorted(now))


class _Trip(NamedTuple):
    day: int
    vessel: str
    ports: str
    days: int


def _days_earlier(old: Result, new: Result) -> float:
    """How much earlier the old horizon starts."""
    before, after = old.problem.calendar, new.problem.calendar
    for name, start in zip(after.names, after.start.tolist(), strict=True):
        if (span := before.span(name)) is not None:
            return span[0] - start
    return 0.0


def _trips(result: Result, shift: int) -> list[_Trip]:
    problem = result.problem
    return sorted(
        _Trip(
            sailing.voyage.day - shift,
            problem.vessels[sailing.voyage.vessel].name,
            " > ".join(problem.locations[port].name for port in sailing.voyage.route.ports),
            sailing.call_days[-1] + 1 - sailing.voyage.day,
        )
        for sailing in result.sailings
        if sailing.voyage.day >= shift
    )


def _voyage_changes(old: Result, new: Result) -> Iterator[Change]:
    words, before, after = Words(new.problem), _trips(old, round(_days_earlier(old, new))), _trips(new, 0)
    kept = {trip[:3] for trip in before} & {trip[:3] for trip in after}
    dropped, added = ([trip for trip in trips if trip[:3] not in kept] for trips in (before, after))

    def change(trip: _Trip, what: str) -> Change:
        message = f"{trip.vessel}'s voyage {trip.ports} from {words.day(trip.day)} {what}"
        return Change("voyage", trip.vessel, message, trip.day, trip.day + trip.days)

    pairs = [(was, now) for was in dropped for now in added if was.ports == now.ports]
    for was, now in sorted(pairs, key=lambda pair: (abs(pair[0].day - pair[1].day), pair[0].vessel != pair[1].vessel)):
        if was in dropped and now in added:
            dropped.remove(was)
            added.remove(now)
            origin = [was.vessel] * (was.vessel != now.vessel) + [words.day(was.day)] * (was.day != now.day)
            yield change(now, f"is moved from {', '.join(origin)}")
    yield from (change(trip, "is dropped") for trip in dropped)
    yield from (change(trip, "is new") for trip in added)


def _steps(result: Result, shift: float) -> set[tuple[float, str, str]]:
    steps = set()
    for action, index, at in result.plan.design:
        subject = result.problem.locations[index] if action == "buy" else result.problem.reactors[index]
        if (day := round(float(subject.grid.start[at]) - shift, 6)) >= 0:
            steps.add((day, subject.name, {"buy": "bought", "open": "opened", "close": "closed"}[action]))
    return steps


def _design_changes(old: Result, new: Result) -> Iterator[Change]:
    before, after = _steps(old, _days_earlier(old, new)), _steps(new, 0.0)
    words, periods = Words(new.problem), new.problem.calendar.grid(1)
    for step in sorted(before ^ after):
        day, name, done = step
        message = f"{name} is {'now' if step in after else 'no longer'} {done} in {words.period(periods.slice_at(day))}"
        yield Change("design", name, message, day, day)
