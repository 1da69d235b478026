"""Which reactors are open when, and which locations are bought."""

from math import inf, isnan

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import Block, Checked, Draft, put_held
from engine.model.matrix import ABSENT, ONE, assign, previous, values_of
from engine.model.tags import Decision, Tag
from engine.problem.plan import DesignStep, Plan
from engine.problem.problem import NONE, Reactor
from engine.problem.reactors import DesignPin


class DesignBlock(Block):
    def __init__(self, draft: Draft) -> None:
        self._draft, problem = draft, draft.problem
        price = np.array([location.purchase_cost for location in problem.locations])
        for_sale = ~np.isnan(price)
        tag = Tag(location=np.arange(len(price)))
        pinned = [pin.location for pin in problem.fixed_design if pin.action == "buy"]
        may_buy = for_sale & (problem.design_is_free | np.isin(np.arange(len(price)), pinned))
        self._bought = draft.matrix.binaries(tag, Decision.DESIGN, may_buy)
        for pin in problem.fixed_design:
            if pin.reactor == NONE:
                self._add_pin(pin, self._bought[pin.location])
        draft.money.count("design", self._bought, price)
        self._owned = draft.owned = np.where(for_sale, self._bought, ONE)
        daily = np.array([location.fixed_cost_per_day for location in problem.locations])[:, None]
        draft.money.pay("fixed", np.arange(len(problem.calendar)), self._owned[:, None], daily * problem.calendar.days)
        self.is_open = [self._add_reactor(index, reactor) for index, reactor in enumerate(problem.reactors)]
        for index, (reactor, is_open) in enumerate(zip(problem.reactors, self.is_open, strict=True)):
            if reactor.needs != NONE:
                rows = draft.matrix.limit("needs", index, reactor.grid.start, is_open != ABSENT, upper=0.0)
                draft.matrix.relate(rows, (is_open, 1.0), (self.is_open[reactor.needs], -1.0))

    def _add_pin(self, pin: DesignPin, steps: np.ndarray) -> None:
        """`steps` are the columns of what the pin asks for, or forbids."""
        matrix, subject = self._draft.matrix, max(pin.reactor, 0)
        lower, upper = (-inf, 0.0) if pin.action == "none" else (1.0, inf)
        matrix.put(matrix.limit("fixed design", subject, 0.0, lower=lower, upper=upper), steps)

    def _at_first(self, reactor: Reactor) -> int:
        return int(self._owned[reactor.location]) if reactor.is_open else ABSENT

    def _add_reactor(self, index: int, reactor: Reactor) -> np.ndarray:
        grid, money = reactor.grid, self._draft.money
        switch_cost = reactor.closing_cost if reactor.is_open else reactor.opening_cost
        pins = [pin for pin in self._draft.problem.fixed_design if pin.reactor == index]
        if pins or (self._draft.problem.design_is_free and not isnan(switch_cost)):
            is_open = self._add_switching(index, reactor, pins)
        else:
            is_open = np.full(len(grid), self._at_first(reactor))
        money.pay("fixed", grid.period, is_open, reactor.fixed_cost_per_day[grid.period] * grid.days)
        money.count("design", is_open[0], reactor.continuation_cost * reactor.is_open)
        self._add_earlier_book_value(index, reactor, is_open)
        return is_open

    def _add_earlier_book_value(self, index: int, reactor: Reactor, is_open: np.ndarray) -> None:
        """An opening before the start is the last one only if the reactor is open throughout."""
        problem, matrix = self._draft.problem, self._draft.matrix
        horizon = problem.calendar.horizon_days
        value = reactor.opening_cost * (1 - (reactor.days_since_opening + horizon) / 365 / problem.depreciation_years)
        if reactor.is_open and value > 0:
            stays = matrix.columns(Tag(0.0, reactor.location, reactor=index), upper=1.0)
            matrix.relate(matrix.rows(np.full(len(is_open), True), upper=0.0), (stays, 1.0), (is_open, -1.0))
            self._draft.money.count("design", stays, -value * problem.discount_at(horizon))

    def _add_switching(self, index: int, reactor: Reactor, pins: list[DesignPin]) -> np.ndarray:
        problem, matrix, grid = self._draft.problem, self._draft.matrix, reactor.grid
        tag = Tag(grid.start, reactor.location, reactor=index)
        is_open = matrix.binaries(tag, Decision.DESIGN)
        in_time = grid.start >= reactor.first_switch_day - INSTANT
        may_open = in_time & (grid.start >= reactor.earliest_opening_day - INSTANT) & (not isnan(reactor.opening_cost))
        may_open &= grid.start < reactor.latest_opening_day - INSTANT
        may_close = in_time & (not isnan(reactor.closing_cost))
        if not problem.design_is_free:
            for may, action in ((may_open, "open"), (may_close, "close")):
                may &= np.isin(np.arange(len(grid)), [pin.slice for pin in pins if pin.action == action])
        opens = self._draft.openings[index] = matrix.columns(tag, upper=1.0, where=may_open)
        closes = matrix.columns(tag, upper=1.0, where=may_close)
        for pin in pins:
            steps = {"open": opens, "close": closes, "none": np.append(opens, closes)}[pin.action]
            self._add_pin(pin, steps if pin.slice == NONE else steps[pin.slice])
        for counts, amount in (("opened", 1.0), ("invested", reactor.opening_cost)):
            self._draft.budgets.post(counts, grid.period, opens, amount, reactor.location, reactor=index)
        before, every = previous(is_open, self._at_first(reactor)), is_open != ABSENT
        matrix.relate(matrix.equalities(every), (is_open, 1), (before, -1), (opens, -1), (closes, 1))
        stays_open, stays_closed = matrix.rows(every, upper=0.0), matrix.rows(every, upper=0.0)
        matrix.put(stays_open, is_open, -1.0)
        matrix.relate(stays_closed, (is_open, 1.0), (self._owned[reactor.location], -1.0))
        discount = problem.discount_at(problem.calendar.start[grid.period])
        for rows, steps, least_days, cost in (
            (stays_open, opens, reactor.min_open_days, reactor.opening_cost),
            (stays_closed, closes, reactor.min_closed_days, reactor.closing_cost),
        ):
            put_held(matrix, rows, tag, steps[:, None], grid, least_days)
            self._draft.money.count("design", steps, cost * discount)
        if not isnan(problem.depreciation_years):
            self._add_book_value(reactor, tag, is_open, opens)
        return is_open

    def _add_book_value(self, reactor: Reactor, tag: Tag, is_open: np.ndarray, opens: np.ndarray) -> None:
        problem, matrix = self._draft.problem, self._draft.matrix
        horizon = problem.calendar.horizon_days
        share = 1 - (horizon - reactor.grid.start) / 365 / problem.depreciation_years
        lasts = matrix.columns(tag, upper=1.0, where=(opens != ABSENT) & (share > 0))
        matrix.relate(matrix.rows(lasts != ABSENT, upper=0.0), (lasts, 1.0), (opens, -1.0))
        # An opening is the last one only if the reactor stays open from then on.
        so_far = matrix.columns(tag, upper=1.0, where=np.cumsum(lasts != ABSENT) > 0)
        rows = matrix.equalities(so_far != ABSENT)
        matrix.relate(rows, (so_far, 1.0), (previous(so_far), -1.0), (lasts, -1.0))
        matrix.relate(matrix.rows(so_far != ABSENT, upper=0.0), (so_far, 1.0), (is_open, -1.0))
        self._draft.money.count("design", lasts, -reactor.opening_cost * share * problem.discount_at(horizon))

    def write(self, x: np.ndarray, plan: Plan) -> None:
        plan.design += [
            DesignStep("buy", site, 0) for site in np.flatnonzero(values_of(x, self._bought) > 0.5).tolist()
        ]
        for index, (reactor, is_open) in enumerate(zip(self._draft.problem.reactors, self.is_open, strict=True)):
            steps = np.diff(np.round(values_of(x, np.append(self._at_first(reactor), is_open))))
            plan.design += [
                DesignStep("open" if steps[at] > 0 else "close", index, at) for at in np.flatnonzero(steps).tolist()
            ]

    def read(self, checked: Checked, x: np.ndarray) -> None:
        bought = [step.subject for step in checked.plan.design if step.action == "buy"]
        assign(x, self._bought[bought], 1.0)
        for columns, is_open in zip(self.is_open, checked.is_open, strict=True):
            assign(x, columns, is_open)
        if not self._draft.problem.design_is_free:
            self._read_pins(x)

    def _read_pins(self, x: np.ndarray) -> None:
        """A design that is no choice holds for any schedule, also for one that a search has made without it."""
        assign(x, self._bought, 1.0)
        for index, (reactor, columns) in enumerate(zip(self._draft.problem.reactors, self.is_open, strict=True)):
            assign(x, columns, self._at_first(reactor) != ABSENT)
            for pin in sorted(self._draft.problem.fixed_design, key=lambda pin: pin.slice):
                if pin.reactor == index:
                    assign(x, columns[pin.slice :], pin.action == "open")
