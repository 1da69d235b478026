"""What the reactors do, as bars in time. Days count from 0, and things keep the indices of their Problem."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from engine.analysis.vessel_timeline import vessel_bars as vessel_bars
from engine.check.result import Changeover, Result
from engine.data.calendar import INSTANT
from engine.problem.edits import Stretch
from engine.problem.problem import NONE, Reactor, Span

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

    @property
    def stretch(self) -> Stretch:
        """What the edits and pins take."""
        return Stretch(self.reactor, self.mode, self.slices)


def reactor_bars(result: Result) -> list[ReactorBar]:
    """By reactor and time, with no gaps.

    A plan says how long, not when within a slice: the old mode comes first, then the change, the new mode and idling.
    """
    running: dict[tuple[int, int], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for run in result.plan.runs:
        running[run.reactor, run.slice][run.mode] += run.days
    changes = defaultdict(list)
    for change in result.changeovers:
        changes[change.reactor, change.slice].append(change)
    bars: list[ReactorBar] = []
    for index, reactor in enumerate(result.problem.reactors):
        spans = zip(reactor.grid.start.tolist(), reactor.grid.end.tolist(), strict=True)
        for at, span in enumerate(spans):
            work = _work(index, at, running.get((index, at), {}), changes.get((index, at), []))
            for bar in _lay_out(index, reactor, at, span, bool(result.is_open[index][at]), work):
                _append(bars, bar)
    return bars


def _work(reactor: int, at: int, running: dict[int, float], changes: list[Changeover]) -> list[ReactorBar]:
    """A slice's runs and changeovers in their order, as yet without their times."""
    slices, changed_to = range(at, at + 1), {change.new_mode for change in changes}
    work = [
        ReactorBar(reactor, "run", 0, 0, mode, slices, days) for mode, days in running.items() if mode not in changed_to
    ]
    for change in changes:
        mode = change.new_mode
        work.append(ReactorBar(reactor, "changeover", 0, 0, mode, slices, change.days, change.old_mode, change.cost))
        work.append(ReactorBar(reactor, "run", 0, 0, mode, slices, running.get(mode, 0.0)))
    return [bar for bar in work if bar.kind == "changeover" or bar.days > _SLIVER]


def _lay_out(
    index: int, reactor: Reactor, at: int, span: Span, is_open: bool, work: list[ReactorBar]
) -> Iterator[ReactorBar]:
    slices, (start, end) = range(at, at + 1), span
    if not is_open and not work:
        yield ReactorBar(index, "closed", start, end, NONE, slices, end - start)
        return
    down = [(max(first, start), min(last, end)) for first, last in reactor.outages if first < end and last > start]
    in_service = end - start - sum(last - first for first, last in down)
    if work and in_service <= INSTANT:  # against the rules, but it must show
        down, in_service = [], end - start
    available, busy = float(reactor.available_days[at]) or in_service, sum(bar.days for bar in work)
    if available - busy > _SLIVER:
        work = [*work, ReactorBar(index, "idle", 0, 0, NONE, slices, available - busy)]
    total = sum(bar.days for bar in work)
    scale, now = in_service / total if total else 0.0, start
    for bar in work:
        length = bar.days * scale
        while down and down[0][0] < now + max(length - INSTANT, INSTANT):
            first, last = down.pop(0)
            if (part := first - now) > INSTANT:
                yield ReactorBar(index, bar.kind, now, first, bar.mode, slices, part / scale, bar.old_mode)
                length, bar.days = length - part, bar.days - part / scale
            yield ReactorBar(index, "outage", first, last, NONE, slices, last - first)
            now = last
        bar.start, bar.end = now, now + length
        now = bar.end
        yield bar
    for first, last in down:
        yield ReactorBar(index, "outage", first, last, NONE, slices, last - first)


def _append(bars: list[ReactorBar], bar: ReactorBar) -> None:
    last = bars[-1] if bars else None
    if last and bar.kind != "changeover" and (last.reactor, last.kind, last.mode) == (bar.reactor, bar.kind, bar.mode):
        last.end, last.days, last.slices = bar.end, last.days + bar.days, range(last.slices.start, bar.slices.stop)
    else:
        bars.append(bar)
