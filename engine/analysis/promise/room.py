"""What a schedule has room for: the programs that answer an enquiry.

Modes, lots, voyages and design stay as they are. Running times, quantities and all flows may change.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np

from engine.check.checker import check_plan
from engine.check.result import Result
from engine.methods.completion import model_around
from engine.methods.search import Budget
from engine.methods.workbench import best_flows
from engine.model import solver
from engine.model.additions import with_columns, with_rows
from engine.model.matrix import spread
from engine.model.program import Part, Program
from engine.model.tags import SCHEDULE
from engine.problem.plan import Plan
from engine.problem.problem import Problem

_GAP = 1e-8
_SHARE = 0.2  # of the time left, for one program


class Room:
    """`plan` sets the schedule, and how well each order is served now. The enquiry, if any, is the last order."""

    def __init__(self, problem: Problem, plan: Plan, budget: Budget) -> None:
        self.is_exact = True  # no program has run out of time
        self._budget, self._now = budget, check_plan(problem, plan)
        self._model = model = model_around(self._now)
        self._x = model.integers_of(self._now)
        self._is_kept = model.program.integer & model.tags.of(*SCHEDULE)
        is_asked = model.deliveries.order == len(problem.orders) - 1
        self._asked, self._periods = model.deliveries.column[is_asked], model.deliveries.period[is_asked]

    def best(self) -> Result | None:
        """Without an enquiry: the best plan with this schedule."""
        return self._checked(self._solve(self._model.program))

    def most(self, within_limits: bool = False) -> float:
        """Of the enquiry, with no order worse served and, if asked, with no more penalty."""
        program = self._unharmed(self._model.program)
        if within_limits:
            program = program.with_row(self._model.account("penalty"), self._now.accounts["penalty"] + 1e-7)
        cost = np.zeros(len(program))
        cost[self._asked] = -1.0
        x = self._solve(replace(program, cost=cost, offset=0.0))
        return 0.0 if x is None else max(float(x[self._asked].sum()), 0.0)

    def with_all(self, harms: bool) -> Result | None:
        """The best plan that delivers all of the enquiry. If it `harms` other orders, it does so no more than pays."""
        quantity = self._now.problem.orders.quantity[-1]
        program = with_rows(self._model.program, quantity, inf, (0, self._asked, 1.0))
        x = self._solve(program if harms else self._unharmed(program))
        if x is None or not harms:
            return self._checked(x)
        # Of plans that are as good, many hurt orders for nothing.
        most = float(program.cost @ x)
        as_good = program.with_row(program.cost, most + 1e-11 * abs(most) + 1e-7)
        gentlest = self._solve(self._unharmed(replace(as_good, cost=0 * program.cost, offset=0.0), price=1.0), x)
        return self._checked(gentlest) or self._checked(x)

    def may_have_room(self, first: int, end: int) -> Iterator[int]:
        """For an enquiry that any period may serve: in order, those that the LP doesn't rule out for all of it.

        A span in which not even parts add up to all of it is passed over at once.
        """
        program = with_rows(self._model.program, self._now.problem.orders.quantity[-1], inf, (0, self._asked, 1.0))
        part = self._part(self._unharmed(replace(program, cost=0 * program.cost)), self._x)
        lp, is_asked = solver.WarmLp(part.program), np.isin(part.columns, self._asked)
        periods = self._periods[np.searchsorted(self._asked, part.columns[is_asked])]
        spans = [(first, end)] * (first < end)
        while spans:
            low, high = spans.pop()
            lp.upper[is_asked] = np.where((low <= periods) & (periods < high), part.program.upper[is_asked], 0.0)
            if lp.solve(self._budget.seconds_left).bound == inf:
                continue
            if high - low == 1:
                yield low
            else:
                spans += [((low + high) // 2, high), (low, (low + high) // 2)]

    def _unharmed(self, program: Program, price: float | None = None) -> Program:
        """By the end of each period, each order has what it has now. Nor does it get more before it is due.

        With a `price`, it may fall behind at that price.
        """
        problem, (order, period, column) = self._now.problem, self._model.deliveries
        due, totals, ahead = problem.orders.period, dict[tuple[int, int], float](), np.zeros(len(problem.orders))
        for one, at, quantity in sorted(self._now.plan.deliveries):
            when = int(problem.locations[problem.orders.location[one]].grid.period[at])
            ahead[one] += quantity * max(due[one] - when, 0)
            key = one, max(when, int(due[one]))
            totals[key] = totals.get(key, 0.0) + quantity
        owner, until = np.array(list(totals), dtype=int).reshape(-1, 2).T
        so_far = np.cumsum(amounts := np.array(list(totals.values())))
        so_far -= (so_far - amounts)[np.searchsorted(owner, owner)]
        first = np.asarray(np.searchsorted(order, owner))
        row, step = spread(np.searchsorted(order, owner, "right") - first)
        at = first[row] + step
        terms = [(row, column[at], period[at] <= until[row])]
        early = [(order, column, np.maximum(due[order] - period, 0))]
        if price is not None:
            program, behind = with_columns(program, price, len(owner))
            program, sooner = with_columns(program, price, len(ahead))
            terms.append((np.arange(len(owner)), behind, np.ones(1)))
            early.append((np.arange(len(ahead)), sooner, -np.ones(1)))
        # A plan's figures have been rounded on their way through a file.
        floor = np.minimum(so_far, problem.orders.quantity[owner]) * (1 - 1e-12) - 1e-9
        return with_rows(with_rows(program, floor, inf, *terms), -inf, ahead, *early)

    def _part(self, program: Program, x: np.ndarray) -> Part:
        more = np.zeros(len(program) - len(self._x))
        return program.part(np.append(~self._is_kept, more == 0), np.append(x[: len(self._x)], more))

    def _solve(self, program: Program, start: np.ndarray | None = None) -> np.ndarray | None:
        part, seconds = self._part(program, self._x if start is None else start), _SHARE * self._budget.seconds_left
        if not part.program.integer.any():
            solved = solver.solve(
                part.program, self._budget.seconds_left, settings=solver.simplex_if_small(part.program)
            )
            self.is_exact &= solved.is_finished
            return None if solved.x is None else part.whole(solved.x)
        # Contracts and minimums as they are give a first answer, which the search may not even reach.
        hint = best_flows(part.program, part.around[part.columns], self._budget.seconds_left)
        hint = hint if hint is not None and part.program.holds(hint) else None
        solved = solver.solve(part.program, seconds, _GAP, hint)
        self.is_exact &= solved.is_finished
        found = hint if solved.x is None else best_flows(part.program, solved.x, max(seconds, 0.5))
        return None if found is None else part.whole(found)

    def _checked(self, x: np.ndarray | None) -> Result | None:
        if x is None:
            return None
        result = check_plan(self._now.problem, self._model.plan(x[: len(self._x)]))
        return result if result.keeps_rules else None
