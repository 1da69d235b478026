"""Puts an enquiry to the schedule as it stands, or to one that may change."""

import time
from dataclasses import replace
from itertools import takewhile

import numpy as np

from engine.analysis.comparing.changes import list_changes
from engine.analysis.promise import Offer, Promise
from engine.analysis.promise.enquiry import Enquiry
from engine.analysis.promise.room import Room
from engine.analysis.service import owed_by
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.findings import CaseError
from engine.methods.options import Options
from engine.methods.search import Budget

_PRECISION = 1e-6
_NO_PLAN = "No quantities keep every rule with this schedule, so nothing can be promised. Repair the plan first."


def answer(now: Result, enquiry: Enquiry, time_limit_s: float) -> Promise:
    budget, problem = Budget(time.monotonic() + time_limit_s), now.problem
    # The order is not to be credited with what better flows would gain without it.
    plain = Room(problem, now.plan, budget)
    without = plain.best() or now
    if not without.keeps_rules:
        raise CaseError(_NO_PLAN)
    now = now if now.keeps_rules else without
    questions = _Questions(now, budget)
    room = questions.room(enquiry)

    def offer(harms: bool) -> Offer | None:
        best = room.with_all(harms)
        return Offer.of(best, now, without) if best else None

    cheapest = offer(harms=True)
    harmless = cheapest if cheapest and not cheapest.suffering else None
    free = enquiry.quantity if harmless else questions.free_quantity(enquiry, room)
    if harmless is None and free == enquiry.quantity:
        harmless = offer(harms=False)
    has_soft_limits = "soft limits" in problem.features or bool(problem.resources)
    within = min(_rounded(room.most(within_limits=True), enquiry), free) if free and has_soft_limits else free
    first, following = questions.free_periods(enquiry, harmless is not None)
    is_exact = plain.is_exact and questions.is_exact
    return Promise(enquiry, free, within, first, following, cheapest, harmless, is_exact)


def answer_by_replanning(now: Result, enquiry: Enquiry, time_limit_s: float) -> Offer | None:
    """The closest plan with any schedule that delivers all of it then."""
    from engine.methods.least_change import least_change

    problem = enquiry.added_to(now.problem)
    minimum = np.append(problem.orders.minimum[:-1], enquiry.quantity)
    old = check_plan(replace(problem, orders=replace(problem.orders, minimum=minimum)), now.plan)
    wanted = np.minimum(owed_by(old.problem), old.on_time + old.late)
    plan = least_change(
        old, wanted, Options(time_limit_s=time_limit_s), time.monotonic(), lambda _: None, is_patient=True
    ).plan
    if plan is None:
        return None
    result = check_plan(problem, plan)
    changes = [change for change in list_changes(now, result) if change.kind != "order"]
    return replace(Offer.of(result, now, now), changes=changes)


def _rounded(quantity: float, enquiry: Enquiry) -> float:
    """Without what the solver's tolerances add or take."""
    return enquiry.quantity if quantity >= enquiry.quantity * (1 - 1e-9) - 1e-6 else round(quantity, 5)


class _Questions:
    """Those that take an order of another size, or in another period."""

    def __init__(self, now: Result, budget: Budget) -> None:
        self._now, self._budget, self._rooms = now, budget, list[Room]()

    @property
    def is_exact(self) -> bool:
        return not self._budget.spent and all(room.is_exact for room in self._rooms)

    def room(self, enquiry: Enquiry) -> Room:
        self._rooms.append(Room(enquiry.added_to(self._now.problem), self._now.plan, self._budget))
        return self._rooms[-1]

    def free_quantity(self, enquiry: Enquiry, room: Room) -> float:
        """Days of cover count all of an order, so a smaller one may find more room than a large one leaves."""
        low = _rounded(room.most(), enquiry)
        if low == enquiry.quantity or not self._now.problem.cover:
            return low
        high = _rounded(self._without_its_cover(enquiry).most(), enquiry)
        middle = high
        while high - low > _PRECISION * high + 1e-5 and not self._budget.spent:
            low, high = (middle, high) if self._is_free(replace(enquiry, quantity=middle)) else (low, middle)
            middle = (low + high) / 2
        return _rounded(low, enquiry)

    def free_periods(self, enquiry: Enquiry, is_free_then: bool) -> tuple[str | None, str | None]:
        """The first, and the first from the enquiry's own on."""
        calendar = self._now.problem.calendar
        names, asked = calendar.names, calendar.names.index(enquiry.period)
        any_time = self._without_its_cover(replace(enquiry, period=names[0]), calendar.horizon_days)

        def first_of(first: int, end: int) -> str | None:
            likely = takewhile(lambda _: not self._budget.spent, any_time.may_have_room(first, end))
            return next((names[at] for at in likely if self._is_free(replace(enquiry, period=names[at]))), None)

        following = enquiry.period if is_free_then else first_of(asked + 1, len(names))
        return first_of(0, asked) or following, following

    def _is_free(self, enquiry: Enquiry) -> bool:
        return _rounded(self.room(enquiry).most(), enquiry) == enquiry.quantity

    def _without_its_cover(self, enquiry: Enquiry, late_days: float = 0.0) -> Room:
        problem = self._now.problem
        return Room(replace(enquiry.added_to(problem, late_days), cover=problem.cover), self._now.plan, self._budget)
