"""How one schedule differs from another. Things are matched by name, so the two may be of different cases."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple

from engine.analysis.horizons import shared_periods
from engine.check.replay import ABSOLUTE
from engine.check.result import Result
from engine.check.words import Words, days
from engine.data.calendar import INSTANT

Kind = Literal["mode", "running time", "recipe", "voyage", "design"]


@dataclass(frozen=True)
class Change:
    kind: Kind
    subject: str  # a reactor, vessel or location
    message: str
    start: float  # days from 0, in the new plan's horizon
    end: float


def list_changes(old: Result, new: Result) -> list[Change]:
    """In order of time, over the periods that both have."""
    before, after = old.problem.calendar, new.problem.calendar
    if not (shared := shared_periods(before, after)):
        return []
    first, last = min(shared), max(shared)
    common = _Common(before.start[shared[first]] - after.start[first], after.start[first], after.grid(1).end[last])
    changes = [*_design_changes(old, new, common), *_run_changes(old, new, shared), *_voyage_changes(old, new, common)]
    return sorted(changes, key=lambda change: change.start)


class _Common(NamedTuple):
    """The time that both plans cover, in the new plan's days."""

    shift: float  # how much earlier the old horizon starts
    start: float
    end: float

    def holds(self, day: float) -> bool:
        return self.start - INSTANT <= day < self.end - INSTANT


_Slice = tuple[str, int, int, int]  # reactor, period, slice within it, and number of slices
_Days = dict[str, float]  # by mode, or by recipe
_NOTICED_DAYS = 0.005


def _running(result: Result) -> dict[_Slice, dict[str, _Days]]:
    """Days by mode and recipe."""
    problem = result.problem
    running: dict[_Slice, dict[str, _Days]] = defaultdict(lambda: defaultdict(lambda: defaultdict(float)))
    changed_to = {(change.reactor, change.slice, change.new_mode) for change in result.changeovers}
    for run in result.plan.runs:
        if run.days > ABSOLUTE or (run.reactor, run.slice, run.mode) in changed_to:
            reactor = problem.reactors[run.reactor]
            key, mode = (
                (reactor.name, *divmod(run.slice, reactor.grid.slices), reactor.grid.slices),
                reactor.modes[run.mode],
            )
            running[key][mode.name][mode.recipes[run.recipe].name] += run.days
    return running


def _run_changes(old: Result, new: Result, shared: dict[int, int]) -> Iterator[Change]:
    before, after, words = _running(old), _running(new), Words(new.problem)
    for reactor in new.problem.reactors:
        grid, pairs = reactor.grid, {}
        for at in range(len(grid)):
            period, within = divmod(at, grid.slices)
            if period in shared:
                sides = ((before, shared[period]), (after, period))
                pairs[at] = [side[reactor.name, place, within, grid.slices] for side, place in sides]
        differences = [_difference(*pairs[at]) if at in pairs else None for at in range(len(grid))]
        for difference, group in groupby(range(len(grid)), differences.__getitem__):
            if difference is None:
                continue
            slices, (kind, was, now) = list(group), difference
            when = words.slice(grid, slices[0]) + (f" to {words.slice(grid, slices[-1])}" if slices[1:] else "")
            if kind == "mode":
                what = f"{' and '.join(now) or 'idle'} in place of {' and '.join(was) or 'idle'}"
            else:
                what = _other_days(now, [pairs[at] for at in slices], by_recipe=kind == "recipe")
            start, end = float(grid.start[slices[0]]), float(grid.end[slices[-1]])
            yield Change(kind, reactor.name, f"{reactor.name} in {when}: {what}", start, end)


def _difference(was: dict[str, _Days], now: dict[str, _Days]) -> tuple[Kind, tuple[str, ...], tuple[str, ...]] | None:
    modes = tuple(sorted(was)), tuple(sorted(now))
    if was.keys() != now.keys():
        return "mode", *modes
    if any(abs(sum(was[mode].values()) - sum(now[mode].values())) >= _NOTICED_DAYS for mode in now):
        return "running time", *modes
    recipes = [(mode, recipe) for mode in now for recipe in {*was[mode], *now[mode]}]
    if any(abs(was[mode][recipe] - now[mode][recipe]) >= _NOTICED_DAYS for mode, recipe in recipes):
        return "recipe", *modes
    return None


def _other_days(modes: tuple[str, ...], pairs: list[list[dict[str, _Days]]], by_recipe: bool) -> str:
    totals: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for pair in pairs:
        for side, running in enumerate(pair):
            for mode in modes:
                for recipe, length in running[mode].items():
                    totals[f"{mode} ({recipe})" if by_recipe and recipe else mode][side] += length
    parts = [f"{name} runs {days(b)} in place of {days(a)}" for name, (a, b) in totals.items() if days(a) != days(b)]
    same = "with its recipes in other slices" if by_recipe else "as long as before, but in other slices"
    return ", ".join(parts) or f"{' and '.join(modes)} {same}"


class _Trip(NamedTuple):
    day: int
    vessel: str
    ports: str
    days: int


def _trips(result: Result, shift: int, common: _Common) -> list[_Trip]:
    problem = result.problem
    return sorted(
        _Trip(
            sailing.voyage.day - shift,
            problem.vessels[sailing.voyage.vessel].name,
            " > ".join(problem.locations[port].name for port in sailing.voyage.route.ports),
            sailing.call_days[-1] + 1 - sailing.voyage.day,
        )
        for sailing in result.sailings
        if common.holds(sailing.voyage.day - shift)
    )


def _voyage_changes(old: Result, new: Result, common: _Common) -> Iterator[Change]:
    words, before, after = Words(new.problem), _trips(old, round(common.shift), common), _trips(new, 0, common)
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


def _steps(result: Result, shift: float, common: _Common) -> set[tuple[float, str, str]]:
    steps = set()
    for action, index, at in result.plan.design:
        subject = result.problem.locations[index] if action == "buy" else result.problem.reactors[index]
        if common.holds(day := float(subject.grid.start[at] - shift)):
            steps.add(
                (round(day, 6) + 0.0, subject.name, {"buy": "bought", "open": "opened", "close": "closed"}[action])
            )
    return steps


def _design_changes(old: Result, new: Result, common: _Common) -> Iterator[Change]:
    before, after = _steps(old, common.shift, common), _steps(new, 0.0, common)
    words, periods = Words(new.problem), new.problem.calendar.grid(1)
    for step in sorted(before ^ after):
        day, name, done = step
        message = f"{name} is {'now' if step in after else 'no longer'} {done} in {words.period(periods.slice_at(day))}"
        yield Change("design", name, message, day, day)
