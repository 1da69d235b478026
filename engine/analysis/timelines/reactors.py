"""What the reactors do, as bars in time. Days count from 0, and things keep the indices of their Problem."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from engine.check.result import Changeover, Result
from engine.data.calendar import INSTANT
from engine.problem.editing.edits import Stretch
from engine.problem.problem import NONE, Reactor, Run, Span

ReactorKind = Literal["run", "changeover", "idle", "outage", "closed"]
_SLIVER = 1e-4  # days; less is a solver's rounding


@dataclass(slots=True)
class ReactorBar:
    reactor: int
    kind: ReactorKind
    start: float
    end: float  # a changeover that takes no time ends where it starts
    mode: int  # run, or changed to; otherwise NONE
    slices: range
    days: float  # of running or changing; less than its length where availability is below 1
    old_mode: int = NONE  # of a changeover
    cost: float = 0.0  # of a changeover
    goes_on: bool = False  # a changeover that began in an earlier slice

    @property
    def stretch(self) -> Stretch:
        return Stretch(self.reactor, self.mode, self.slices)


class DrawnRun(NamedTuple):
    """What the edits and pins take, and when it runs. Its slices include those of the change to it."""

    stretch: Stretch
    start: float
    end: float


def reactor_bars(result: Result) -> list[ReactorBar]:
    """By reactor and time, with no gaps."""
    bars: list[ReactorBar] = []
    for bar in slice_bars(result):
        last, joins = bars[-1] if bars else None, bar.kind != "changeover" or bar.goes_on
        if last and joins and (last.reactor, last.kind, last.mode) == (bar.reactor, bar.kind, bar.mode):
            last.end, last.days, last.slices = bar.end, last.days + bar.days, range(last.slices.start, bar.slices.stop)
        else:
            bars.append(bar)
    return bars


def slice_bars(result: Result) -> Iterator[ReactorBar]:
    """As `reactor_bars`, but none reaches past its slice."""
    work = work_by_slice(result, result.runs)
    for index, reactor in enumerate(result.problem.reactors):
        spans = zip(reactor.grid.start.tolist(), reactor.grid.end.tolist(), strict=True)
        for at, span in enumerate(spans):
            yield from _lay_out(index, reactor, at, span, bool(result.is_open[index][at]), work[index][at])


def drawn_runs(bars: list[ReactorBar]) -> dict[int, DrawnRun]:
    """By the place in the list of each of its bars. An outage within a slice doesn't part a run."""
    groups: list[list[int]] = []
    for index, bar in enumerate(bars):
        if bar.kind == "run" or (bar.kind == "changeover" and bar.old_mode != bar.mode):
            if groups and _is_one(bars[groups[-1][-1] : index + 1]):
                groups[-1].append(index)
            else:
                groups.append([index])
    runs: dict[int, DrawnRun] = {}
    for group in groups:
        first, last = bars[group[0]], bars[group[-1]]
        start = next((bars[index].start for index in group if bars[index].kind == "run"), first.start)
        stretch = Stretch(first.reactor, first.mode, range(first.slices.start, last.slices.stop))
        runs |= dict.fromkeys(group, DrawnRun(stretch, start, last.end))
    return runs


def _is_one(bars: list[ReactorBar]) -> bool:
    first, *between, last = bars
    if (first.reactor, first.mode) != (last.reactor, last.mode):
        return False
    if first.slices.stop > last.slices.start:
        return True
    return first.kind == "changeover" and all(bar.kind == "outage" for bar in between)


def work_by_slice(result: Result, runs: list[Run]) -> list[list[list[ReactorBar]]]:
    """For each reactor and slice: its runs, changeovers and idling in their order, as yet without their times.

    A plan says how long, not when within a slice: the old mode comes first, then the change, the new mode and idling.
    """
    running: dict[tuple[int, int], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for run in runs:
        running[run.reactor, run.slice][run.mode] += run.days
    changes = defaultdict(list)
    for change in result.changeovers:
        for at in range(change.slice, change.last_slice + 1):
            changes[change.reactor, at].append(change)
    work = []
    for index, reactor in enumerate(result.problem.reactors):
        slices = range(len(reactor.grid))
        work.append([_work(index, at, running.get((index, at), {}), changes.get((index, at), [])) for at in slices])
        _add_idling(index, reactor, work[-1], result.is_open[index])
    return work


def _work(reactor: int, at: int, running: dict[int, float], changes: list[Changeover]) -> list[ReactorBar]:
    slices, changed_to = range(at, at + 1), {change.new_mode for change in changes}
    work = [
        ReactorBar(reactor, "run", 0, 0, mode, slices, days) for mode, days in running.items() if mode not in changed_to
    ]
    for change in changes:
        mode, goes_on, days = change.new_mode, at > change.slice, change.days_in(at)
        cost = 0.0 if goes_on else change.cost
        if days > _SLIVER or not goes_on:
            work.append(ReactorBar(reactor, "changeover", 0, 0, mode, slices, days, change.old_mode, cost, goes_on))
        work.append(ReactorBar(reactor, "run", 0, 0, mode, slices, running.get(mode, 0.0)))
    return [bar for bar in work if bar.kind == "changeover" or bar.days > _SLIVER]


def _add_idling(index: int, reactor: Reactor, work: list[list[ReactorBar]], is_open: np.ndarray) -> None:
    """A campaign that starts in one slice and goes on in the next is drawn in one piece: the idling comes before it."""
    spare = [
        days - sum(bar.days for bar in bars) for days, bars in zip(reactor.available_days.tolist(), work, strict=True)
    ]
    modes = [[(bar.kind, bar.mode) for bar in bars] for bars in [*work, [], []]]
    for at, bars in enumerate(work):
        if spare[at] <= _SLIVER or not (is_open[at] or bars):
            continue
        place, last = len(bars), modes[at][-1:]
        if reactor.operation == "campaign" and last and last[0][0] == "run" and modes[at + 1][:1] == last:
            own = [bar for bar in bars if bar.mode == bars[-1].mode]
            starts_here = not own[0].goes_on and (own[0].kind == "changeover" or not at or modes[at - 1][-1:] != last)
            if starts_here and (spare[at + 1] <= _SLIVER or modes[at + 2][:1] != last):
                place -= len(own)
        bars.insert(place, ReactorBar(index, "idle", 0, 0, NONE, range(at, at + 1), spare[at]))


def _lay_out(
    index: int, reactor: Reactor, at: int, span: Span, is_open: bool, work: list[ReactorBar]
) -> Iterator[ReactorBar]:
    slices, (start, end) = range(at, at + 1), span
    if not is_open and not work:
        yield ReactorBar(index, "closed", start, end, NONE, slices, end - start)
        return
    down = [(max(first, start), min(last, end)) for first, last in reactor.outages if first < end and last > start]
    in_service = end - start - sum(last - first for first, last in down)
    if in_service > INSTANT and not any(bar.days for bar in work):  # an availability of 0
        work = [*work, ReactorBar(index, "idle", 0, 0, NONE, slices, in_service)]
    elif in_service <= INSTANT:  # a change in an outage is against the rules, but it must show
        yield from (replace(bar, start=start, end=start) for bar in work if bar.kind == "changeover")
        work = []
    total = sum(bar.days for bar in work)
    scale, now = in_service / total if total else 0.0, start
    for bar in work:
        length = bar.days * scale
        while down and down[0][0] < now + max(length - INSTANT, INSTANT):
            first, last = down.pop(0)
            if (part := first - now) > INSTANT:
                yield replace(bar, start=now, end=first, days=part / scale)
                length, bar.days, bar.cost, bar.goes_on = length - part, bar.days - part / scale, 0.0, True
            yield ReactorBar(index, "outage", first, last, NONE, slices, last - first)
            now = last
        bar.start, bar.end = now, now + length
        now = bar.end
        yield bar
    for first, last in down:
        yield ReactorBar(index, "outage", first, last, NONE, slices, last - first)


def reactor_days(result: Result) -> list[np.ndarray]:
    """For each reactor, the days available, working and changing over: [3, S]."""
    problem = result.problem
    days = [np.zeros((3, len(reactor.grid))) for reactor in problem.reactors]
    for own, reactor, is_open in zip(days, problem.reactors, result.is_open, strict=True):
        own[0] = reactor.available_days * is_open
    for run in result.runs:
        if len(problem.reactors[run.reactor].modes[run.mode].recipes[run.recipe].products):  # a stop is not work
            days[run.reactor][1, run.slice] += run.days
    for change in result.changeovers:
        for at in range(change.slice, change.last_slice + 1):
            days[change.reactor][2, at] += change.days_in(at)
    return days


class Spell(NamedTuple):
    reactor: int
    state: str
    start: float
    end: float
    cost: float  # of the opening or closing that begins it


def spells_of(result: Result, index: int) -> list[Spell]:
    reactor, spells = result.problem.reactors[index], []
    steps = {step.slice: step.action for step in result.plan.design if step.action != "buy" and step.subject == index}
    for is_open, group in groupby(range(len(reactor.grid)), key=result.is_open[index].__getitem__):
        slices = list(group)
        state, cost = {"open": ("Opened", reactor.opening_cost), "close": ("Closed down", reactor.closing_cost)}.get(
            steps.get(slices[0], ""), ("Open" if is_open else "Not open", np.nan)
        )
        spells.append(Spell(index, state, reactor.grid.start[slices[0]], reactor.grid.end[slices[-1]], cost))
    return spells
