"""Puts an enquiry to the schedule as it stands, or to one that may change."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.analysis.changes import list_changes
from engine.analysis.promise import Offer, Promise
from engine.analysis.promise.enquiry import Enquiry
from engine.analysis.promise.room import Room
from engine.analysis.service import owed_by
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.findings import CaseError
from engine.methods.options import Options
from engine.methods.search import Budget

_NO_PLAN = "No quantities keep every rule with this schedule, so nothing can be promised. Repair the plan first."


def answer(now: Result, enquiry: Enquiry, time_limit_s: float) -> Promise:
    budget, problem = Budget(time.monotonic() + time_limit_s), now.problem
    # The order is not to be credited with what better flows would gain without it.
    plain = Room(problem, now.plan, budget)
    without = plain.best() or now
    if not without.keeps_rules:
        raise CaseError(_NO_PLAN)
    now = now if now.keeps_rules else without
    room = Room(enquiry.added_to(problem), now.plan, budget)
    cheapest = (best := room.with_all(harms=True)) and Offer.of(best, now, without)
    harmless = cheapest if cheapest and not cheapest.suffering else None
    free = enquiry.quantity if harmless else _rounded(room.most(), enquiry)
    if harmless is None and free == enquiry.quantity:
        harmless = (best := room.with_all(harms=False)) and Offer.of(best, now, without)
    has_soft_limits = "soft limits" in problem.features or bool(problem.resources)
    within = min(_rounded(room.most(within_limits=True), enquiry), free) if free and has_soft_limits else free
    periods = _FreePeriods(now, enquiry, harmless is not None, budget)
    first, following = periods.first_and_next()
    is_exact = plain.is_exact and room.is_exact and periods.is_exact
    return Promise(enquiry, free, within, first, following, cheapest, harmless, is_exact)


def answer_by_replanning(now: Result, enquiry: Enquiry, time_limit_s: float) -> Offer | None:
    """The closest plan with any schedule that delivers all of it then."""
    from engine.methods.least_change import least_change

    problem = enquiry.added_to(now.problem)
    minimum = np.append(problem.orders.minimum[:-1], enquiry.quantity)
    old = check_plan(replace(problem, orders=replace(problem.orders, minimum=minimum)), now.plan)
    wanted = np.minimum(owed_by(old), old.on_time + old.late)
    plan = least_change(old, wanted, Options(time_limit_s=time_limit_s), time.monotonic(), lambda _: None).plan
    if plan is None:
        return None
    result = check_plan(problem, plan)
    changes = [change for change in list_changes(now, result) if change.kind != "order"]
    return replace(Offer.of(result, now, now), changes=changes)


def _rounded(quantity: float, enquiry: Enquiry) -> float:
    """Without what the solver's tolerances add or take."""
    return enquiry.quantity if quantity >= enquiry.quantity * (1 - 1e-9) - 1e-6 else round(quantity, 5)


class _FreePeriods:
    def __init__(self, now: Result, enquiry: Enquiry, is_free_then: bool, budget: Budget) -> None:
        self._now, self._enquiry, self._is_free_then, self._budget = now, enquiry, is_free_then, budget
        self._names, self.is_exact = now.problem.calendar.names, True
        any_time = replace(enquiry, period=self._names[0]).added_to(now.problem, now.problem.calendar.horizon_days)
        self._any_time = Room(any_time, now.plan, budget)

    def first_and_next(self) -> tuple[str | None, str | None]:
        asked = self._names.index(self._enquiry.period)
        earlier = next(self._between(0, asked), None)
        following = self._names[asked] if self._is_free_then else next(self._between(asked + 1, len(self._names)), None)
        return earlier or following, following

    def _between(self, first: int, end: int) -> Iterator[str]:
        for period in self._any_time.may_have_room(first, end):
            if self._budget.spent:
                self.is_exact = False
                return
            then = replace(self._enquiry, period=self._names[period])
            room = Room(then.added_to(self._now.problem), self._now.plan, self._budget)
            is_free = _rounded(room.most(), then) == then.quantity
            self.is_exact &= room.is_exact
            if is_free:
                yield then.period
