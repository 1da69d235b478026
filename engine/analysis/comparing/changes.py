"""How one plan differs from another. Things are matched by name, so the two may be of different cases."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from engine.analysis.comparing.outline import Outline, Overlap, Running, Step, Trip, outline_of
from engine.analysis.service import setbacks
from engine.check.result import Result
from engine.check.words import Words, days
from engine.data.numbers import number
from engine.problem.problem import Problem

Kind = Literal["order", "mode", "running time", "recipe", "rate", "voyage", "design"]

_Slice = list[Running]
_NOTICED_DAYS = 0.005
_NOTICED_RATE = 0.005  # as a share


@dataclass(frozen=True)
class Change:
    kind: Kind
    subject: str  # a reactor, vessel, tank or location
    message: str
    start: float  # days from 0, in the new plan's horizon
    end: float
    product: str = ""  # of an order


def list_changes(old: Result | Outline, new: Result) -> list[Change]:
    """The orders that are now served worse, and then the schedule in order of time, over the periods that both have."""
    before, after, problem = old if isinstance(old, Outline) else outline_of(old), outline_of(new), new.problem
    if not (overlap := Overlap.of(before.calendar, after.calendar)).periods:
        return []
    grid, orders = problem.calendar.grid(1), []
    for setback in setbacks(before.orders, after.orders, new):
        due = problem.orders.period[setback.order]
        span = float(grid.start[due]), float(grid.end[due])
        orders.append(Change("order", setback.location, setback.message, *span, setback.product))
    schedule = [
        change
        for changes in (_step_changes, _run_changes, _voyage_changes)
        for change in changes(before, after, overlap, problem)
    ]
    return orders + sorted(schedule, key=lambda change: change.start)


def _by_slice(outline: Outline) -> dict[tuple[str, int, int], _Slice]:
    slices = defaultdict(list)
    for run in outline.runs:
        slices[run.reactor, run.period, run.slice].append(run)
    return slices


def _run_changes(old: Outline, new: Outline, overlap: Overlap, problem: Problem) -> Iterator[Change]:
    before, after, words = _by_slice(old), _by_slice(new), Words(problem)
    for reactor in problem.reactors:
        grid, pairs = reactor.grid, {}
        for at in range(len(grid)):
            period, within = divmod(at, grid.slices)
            if (place := overlap.periods.get(period)) is not None:
                pairs[at] = before[reactor.name, place, within], after[reactor.name, period, within]
        differences = [_difference(*pairs[at]) if at in pairs else None for at in range(len(grid))]
        for difference, group in groupby(range(len(grid)), differences.__getitem__):
            if difference is None:
                continue
            slices, (kind, old_modes, new_modes) = list(group), difference
            was, now = ([run for at in slices for run in pairs[at][side]] for side in (0, 1))
            until = words.slice(grid, slices[-1]).removeprefix("period ")
            when = words.slice(grid, slices[0]) + f" to {until}" * (len(slices) > 1)
            if kind == "mode":
                what = f"{' and '.join(new_modes) or 'idle'} in place of {' and '.join(old_modes) or 'idle'}"
            else:
                parts = _other_days(was, now, by_recipe=False) + _other_rates(was, now, words)
                parts = parts or _other_days(was, now, by_recipe=True)
                same = "as long as before, but in other slices" if kind == "running time" else "shifts between slices"
                what = ", ".join(parts) or f"{' and '.join(new_modes)} {same}"
            start, end = float(grid.start[slices[0]]), float(grid.end[slices[-1]])
            yield Change(kind, reactor.name, f"{reactor.name} in {when}: {what}", start, end)


def _days(runs: _Slice, by_recipe: bool = False) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for run in runs:
        totals[f"{run.mode} ({run.recipe})" if by_recipe and run.recipe else run.mode] += run.days
    return totals


def _rates(was: _Slice, now: _Slice) -> Iterator[tuple[str, float, float]]:
    """The modes that make more or less in a day of running, with the old rate and the new."""
    lengths = _days(was), _days(now)
    for mode in lengths[1]:
        if min(length[mode] for length in lengths) >= _NOTICED_DAYS:
            old, new = (
                sum(run.makes for run in runs if run.mode == mode) / length[mode]
                for runs, length in zip((was, now), lengths, strict=True)
            )
            if abs(new - old) > _NOTICED_RATE * max(old, new):
                yield mode, old, new


def _difference(was: _Slice, now: _Slice) -> tuple[Kind, tuple[str, ...], tuple[str, ...]] | None:
    modes = tuple(sorted({run.mode for run in was})), tuple(sorted({run.mode for run in now}))
    if modes[0] != modes[1]:
        return "mode", *modes
    if _lengths(was, now, by_recipe=False):
        return "running time", *modes
    if _lengths(was, now, by_recipe=True):
        return "recipe", *modes
    return ("rate", *modes) if any(_rates(was, now)) else None


def _lengths(was: _Slice, now: _Slice, by_recipe: bool) -> list[tuple[str, float, float]]:
    """The modes or recipes that run longer or shorter, with the old days and the new."""
    old, new = _days(was, by_recipe), _days(now, by_recipe)
    return [(name, old[name], new[name]) for name in old | new if abs(old[name] - new[name]) >= _NOTICED_DAYS]


def _other_days(was: _Slice, now: _Slice, by_recipe: bool) -> list[str]:
    lengths = _lengths(was, now, by_recipe)
    return [f"{name} runs {days(new)} in place of {days(old)}" for name, old, new in lengths if days(old) != days(new)]


def _other_rates(was: _Slice, now: _Slice, words: Words) -> list[str]:
    return [
        f"{mode} makes {words.quantity(new)} a day in place of {number(old)}" for mode, old, new in _rates(was, now)
    ]


def _voyage_changes(old: Outline, new: Outline, overlap: Overlap, problem: Problem) -> Iterator[Change]:
    words, shifted = Words(problem), [trip._replace(day=trip.day - round(overlap.shift)) for trip in old.trips]
    before, after = ([trip for trip in trips if overlap.holds(trip.day)] for trips in (shifted, new.trips))
    begun = [trip for trip in shifted if not overlap.holds(trip.day)]
    after = [trip for trip in after if not any(_goes_on(earlier, trip) for earlier in begun)]
    kept = {trip[:3] for trip in before} & {trip[:3] for trip in after}
    dropped, added = ([trip for trip in trips if trip[:3] not in kept] for trips in (before, after))

    def change(trip: Trip, what: str) -> Change:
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


def _goes_on(begun: Trip, trip: Trip) -> bool:
    """After a roll, a ship at sea has a voyage of its own, with the last calls of the one that it was on."""
    is_same_end = (begun.vessel, begun.day + begun.days) == (trip.vessel, trip.day + trip.days)
    return is_same_end and f" > {begun.ports}".endswith(f" > {trip.ports}")


def _step_changes(old: Outline, new: Outline, overlap: Overlap, problem: Problem) -> Iterator[Change]:
    def within(steps: list[Step], shift: float) -> set[Step]:
        moved = (step._replace(day=round(step.day - shift, 6) + 0.0) for step in steps)
        return {step for step in moved if overlap.holds(step.day)}

    before, after = within(old.steps, overlap.shift), within(new.steps, 0.0)
    words, periods = Words(problem), problem.calendar.grid(1)
    for step in sorted(before ^ after):
        day, name, done = step
        when = words.period(periods.slice_at(day + 1e-6))
        yield Change("design", name, f"{name} is {'now' if step in after else 'no longer'} {done} in {when}", day, day)
