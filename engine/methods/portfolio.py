"""Shares the cores among methods by what each has lately gained.

Each method has a thread of its own, but runs only while it has a core. It offers that back at the head of its loop,
or from the solver's log, and so keeps its state while it waits. Turns follow start-time fair queuing.
"""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from engine.methods.search import Budget, Search, Seat
from engine.methods.side_by_side import side_by_side

_TURN_S = 0.1  # at the least
_STAGGER_S = 0.4  # each method starts as if it had run so long, so the light ones wait for the heavy
_POLL_S = 0.02
_FIRST = 8.0  # the weight of those that come first
_FOR_GAINS = 2.0  # the weight that is shared out by the rate of gains
_BOUND_WORTH = 0.3  # of closing the gap from below, against doing so with a better plan
_MEMORY = 0.3  # a gain counts half once the method has run for this share of its time again


@dataclass(frozen=True)
class Method:
    run: Callable[[Budget], None]
    weight: float  # its claim to time before any gain
    is_parallel: bool = False  # it is run once for each core
    is_first: bool = False  # it comes before the others until there is a plan worth improving


@dataclass(eq=False)
class _Record:
    """Of one method, on all its seats."""

    method: Method
    due: float  # in virtual time, which passes the slower for a method the more it weighs
    seats: int
    total_s: float = 0.0
    gain: float = 0.0  # recent, as is the time that it took
    seconds: float = _TURN_S

    @property
    def rate(self) -> float:
        return self.gain / self.seconds if self.seats else 0.0

    def spend(self, seconds: float) -> None:
        self.total_s += seconds
        kept = 0.5 ** (seconds / max(1.0, _MEMORY * self.total_s))
        self.gain, self.seconds = kept * self.gain, kept * self.seconds + seconds


@dataclass(eq=False)
class _Seat(Seat):
    cores: "_Cores"
    record: _Record
    since: float = field(default_factory=time.monotonic)

    @contextmanager
    def away(self) -> Iterator[None]:
        self.cores.leave(self)
        try:
            yield
        finally:
            self.cores.take(self)

    def give_way(self) -> None:
        if time.monotonic() - self.since >= _TURN_S:
            with self.cores.changed, self.away():
                pass

    def wait_for(self, is_ready: Callable[[], bool], budget: Budget) -> bool:
        self.cores.awaited[self] = is_ready
        with self.away():
            while not ((has_come := is_ready()) or budget.spent or self.cores.is_stranded()):
                budget.over.wait(_POLL_S)
            del self.cores.awaited[self]
        return has_come

    def hold_solver(self, budget: Budget) -> None:
        self.give_way()
        if budget.over.is_set():  # it can't be ended, but needn't take a core from whatever comes next
            time.sleep(max(0.0, budget.deadline - time.monotonic()))


_running: ContextVar[_Seat | None] = ContextVar("seat", default=None)


class _Cores:
    def __init__(self, search: Search, budget: Budget, records: list[_Record], has_start: Callable[[], bool]) -> None:
        self._has_start, self._had_start = has_start, has_start()
        self.changed = threading.Condition()
        self._search, self._budget, self._records = search, budget, records
        self._now = 0.0
        self.waiting: list[_Seat] = []
        self._charged: dict[_Seat, float] = {}  # until when, for each seat that has a core
        self.awaited: dict[_Seat, Callable[[], bool]] = {}

    def is_stranded(self) -> bool:
        awaited = list(self.awaited.copy().values())
        return len(awaited) == sum(record.seats for record in self._records) and not any(ready() for ready in awaited)

    def take(self, seat: _Seat) -> None:
        """Once the budget is spent, every method may hand in what it has."""
        with self.changed:
            if seat not in self.waiting:
                # Time that it had no use for isn't saved up, except on the way to the first plan.
                if not (seat.record.method.is_first and self._search.best is None):
                    seat.record.due = max(seat.record.due, self._now)
                self.waiting.append(seat)
            while not (self._budget.spent or (len(self._charged) < self._budget.threads and seat is self._next())):
                self.changed.wait(min(self._budget.seconds_left, 0.25))
            self.waiting.remove(seat)
            self._now = max(self._now, seat.record.due)
            seat.since = self._charged[seat] = time.monotonic()
            self.changed.notify_all()

    def leave(self, seat: _Seat) -> None:
        """All are charged, or a method amid a long step on one core would seem to have a claim to the next."""
        with self.changed:
            now = time.monotonic()
            for each, charged in self._charged.items():
                each.record.spend(now - charged)
                each.record.due += (now - charged) / self._weight(each.record)
            self._charged = {each: now for each in self._charged if each is not seat}
            self.changed.notify_all()

    def _next(self) -> _Seat:
        return min(self.waiting, key=lambda seat: seat.record.due)

    def _weight(self, record: _Record) -> float:
        self._had_start = self._has_start()
        if self._had_start:
            rates = sum(other.rate for other in self._records)
            return record.method.weight + _FOR_GAINS * record.rate / (rates or 1.0)
        # With no plan at all, whatever was expected of the methods hasn't come true.
        return max(_first_weight(record.method), 1.0 if self._search.best is None else 0.0)

    def credit(self, plan: float, bound: float) -> None:
        """To the method that is running. Any method can gain much on a poor plan, which says nothing about it."""
        if (seat := _running.get()) is not None and self._had_start:
            seat.record.gain += plan + _BOUND_WORTH * bound


def _first_weight(method: Method) -> float:
    return _FIRST if method.is_first else method.weight


def run(search: Search, budget: Budget, methods: Sequence[Method], has_start: Callable[[], bool]) -> None:
    """Until the budget is spent or all methods have ended. Those that weigh most start first."""
    records = [_Record(method, 0.0, budget.threads if method.is_parallel else 1) for method in methods]
    cores, jobs = _Cores(search, budget, records, has_start), []
    for method, record in zip(methods, records, strict=True):
        record.due = _STAGGER_S / _first_weight(method)
        for _ in range(record.seats):
            cores.waiting.append(seat := _Seat(cores, record))
            jobs.append(_seated(method, seat))
    search.on_gain = cores.credit
    side_by_side(budget, jobs)


def _seated(method: Method, seat: _Seat) -> Callable[[Budget], None]:
    def job(budget: Budget) -> None:
        _running.set(seat)
        seat.cores.take(seat)
        try:
            if not budget.spent:
                method.run(replace(budget, seat=seat))
        finally:
            seat.record.seats -= 1
            seat.cores.leave(seat)

    return job
