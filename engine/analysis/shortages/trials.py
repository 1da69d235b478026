"""Solves the case again around a plan, with a limit eased or with service put first, to see which orders gain.

No order may lose what it gets of what it is owed, so a gain is never another order's loss.
"""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from engine.analysis.remedies import Edit, apply_edits
from engine.analysis.service import owed_misses
from engine.check.checker import check_plan
from engine.check.replay import ABSOLUTE, RELATIVE
from engine.check.result import Result
from engine.data.calendar import INSTANT
from engine.model import solver
from engine.model.additions import with_rows
from engine.model.build import Model, build_model
from engine.model.matrix import values_of
from engine.model.program import Program
from engine.model.tags import Decision
from engine.problem.build import build_problem
from engine.problem.routes import candidate_routes

_TIE = 1e-4  # a unit delivered or on time is worth this much more, so that ties go to service
_FIRM = 100.0  # a unit of a minimum outweighs the dearest decision by this much
_FEW_CHOICES = 250  # whole decisions that a trial can afford to make anew
_MIP_SHARE, _GAP = 0.2, 1e-7  # of the time left; small enough to see one order


@dataclass(frozen=True, eq=False)
class Trial:
    model: Model
    x: np.ndarray
    served: np.ndarray  # [2, order]: of what is owed, what is delivered at all, and on time

    @property
    def cost(self) -> float:
        return self.model.program.value(self.x)

    @cached_property
    def made(self) -> np.ndarray:
        """[reactor, product]"""
        problem = self.model.problem
        made = np.zeros((len(problem.reactors), len(problem.products)))
        for index, columns in self.model.runs.items():
            reactor = problem.reactors[index]
            recipes = [recipe for mode in reactor.modes for recipe in mode.recipes]
            for recipe, days in zip(recipes, values_of(self.x, columns).T, strict=True):
                made[index, recipe.products] += recipe.makes[:, reactor.grid.period] @ days
        return made


class Trials:
    def __init__(self, result: Result, deadline: float) -> None:
        """The deadline is in processor time, so that a busy computer gives the same answer."""
        self.result, self.deadline = result, deadline
        self.owed, late, lost = owed_misses(result)
        self._missed_whole = np.flatnonzero(result.problem.orders.is_whole & (late + lost > 0))
        self._splits_batches = False
        self.is_firm = result.problem.orders.minimum > (result.on_time + result.late) * (1 + RELATIVE) + ABSOLUTE
        self.served = np.minimum([result.on_time + result.late, result.on_time], self.owed)
        self._slack = 1e-9 * (1 + self.served)
        self._models: dict[bool, Model] = {}
        self.base: Trial | None = None

    @property
    def has_time(self) -> bool:
        return time.process_time() < self.deadline

    @contextmanager
    def within(self, share: float) -> Iterator[None]:
        """Of the time that is left, so that later trials get some too."""
        end, now = self.deadline, time.process_time()
        self.deadline = now + share * (end - now)
        try:
            yield
        finally:
            self.deadline = end

    @cached_property
    def is_small(self) -> bool:
        problem = self.result.problem
        # A fleet's whole model takes long to build, and is never small over many days.
        if len(problem.vessels) * problem.calendar.whole_days > _FEW_CHOICES / 2:
            return False
        return bool(self.model(anew=True).program.integer.sum() <= _FEW_CHOICES)

    def start(self) -> np.ndarray | None:
        """What each order gains by better quantities alone; later trials count from there. None if there are none."""
        base = self.best(self.model())
        if base is None:  # a plan may keep its limits only within the format's tolerance
            self._slack = ABSOLUTE + RELATIVE * self.served
            base = self.best(self.model())
        if base is None:
            return None
        gains = self.gains(base)
        self.base, self.served = base, base.served
        return gains

    def split_batches(self) -> np.ndarray | None:
        """As `start`, with batches of any size from here on: where their numbers are fixed, no easing makes more."""
        self._splits_batches = bool(self.model().tags.of(Decision.BATCH).any())
        return self.start() if self._splits_batches else None

    def gains(self, trial: Trial | None) -> np.ndarray:
        return np.zeros(len(self.owed)) if trial is None else np.maximum(trial.served - self.served, 0.0).max(axis=0)

    @cached_property
    def gains_anew(self) -> np.ndarray:
        """What other choices give with nothing eased, which no easing may take the credit for."""
        return self.gains(self.best(self.model(anew=True), anew=True))

    def maker(self, trial: Trial, order: int) -> str:
        """The reactor that most of the order's gain comes from, if there is one."""
        assert self.base is not None
        product, reactors = self.result.problem.orders.product[order], self.result.problem.reactors
        more = trial.made[: len(reactors), product] - self.base.made[:, product]
        return reactors[int(more.argmax())].name if more.max(initial=0.0) > self.gains(trial)[order] / 2 else ""

    def model(self, anew: bool = False, edits: Sequence[Edit] = (), elastic: bool = False) -> Model:
        """Unless choices are to be made `anew`, only with the routes that the plan sails."""
        if not edits and not elastic and anew in self._models:
            return self._models[anew]
        given = self.result.problem
        problem = build_problem(apply_edits(given.case, list(edits))) if edits else given
        routes = [voyage.route for voyage in (*self.result.plan.voyages, *problem.fixed_voyages)]
        if anew:
            routes += [*given.routes, *(candidate_routes(given) if given.generates_routes and given.vessels else ())]
        # A minimum that the plan misses is what has to be explained.
        minimum = np.where(self.is_firm, 0.0, given.orders.minimum)
        orders = replace(problem.orders, minimum=minimum) if len(problem.orders) == len(minimum) else given.orders
        problem = replace(problem, published=None, routes=list(dict.fromkeys(routes)), orders=orders)
        model = build_model(problem, strong=False, elastic=elastic)
        return model if edits or elastic else self._models.setdefault(anew, model)

    def best(self, model: Model, anew: bool = False) -> Trial | None:
        """By the case's own objective."""
        return self._solve(model, self._program(model, self.served), anew)

    def afresh(self, edits: Sequence[Edit]) -> Trial | None:
        """The best plan of the eased case with nothing held, as a planner would get it. None unless it is proven."""
        model = self.model(anew=True, edits=edits)
        program = self._program(model, np.zeros_like(self.served))
        solved = solver.solve(program, _MIP_SHARE * (self.deadline - time.process_time()), _GAP, settings=solver.QUICK)
        return self._trial(model, solved.x) if solved.is_finished and solved.x is not None else None

    def most_for(self, model: Model, wanted: np.ndarray, anew: bool) -> Trial | None:
        """The most for these orders at any cost, and then the cheapest way to that."""
        most = self._solve(model, self._for_service(model, wanted), anew)
        if most is None or not self.gains(most)[wanted].max() > ABSOLUTE:
            return most
        floors = np.where(wanted, most.served, self.served)
        return self._solve(model, self._program(model, floors), anew, most.x) or most

    def duals(self, model: Model, wanted: np.ndarray | None = None) -> np.ndarray | None:
        """Of an elastic model's rows: by the case's objective, or by what these orders get."""
        program = self._program(model, self.served) if wanted is None else self._for_service(model, wanted)
        is_held = (model.choices & ~self._of_missed_whole(model)) | (model.breaches > 0)
        return self._solve_lp(program.held(is_held, model.integers_of(self.result)).relaxed()).duals

    def _of_missed_whole(self, model: Model) -> np.ndarray:
        """The choices of when to deliver the whole orders that are short, which every trial makes anew."""
        orders, tags, products = model.problem.orders, model.tags, len(model.problem.products)
        places = (orders.location * products + orders.product)[self._missed_whole]
        return tags.of(Decision.ORDER) & np.isin(tags.location * products + tags.product, places)

    def _solve_lp(self, program: Program) -> solver.Solved:
        seconds = self.deadline - time.process_time()
        if small := solver.simplex_if_small(program):
            # HiGHS's presolve takes the tight floors for infeasible, and has little left to remove.
            return solver.solve(program, seconds, settings={**small, "presolve": "off"})
        return solver.solve_for_proof(program, seconds)

    def _served_by(self, model: Model) -> sparse.csr_array:
        """Rows as in `served`, one after the other."""
        problem, (order, period, column) = model.problem, model.deliveries
        on_time = problem.calendar.start[period] <= problem.orders.due_day[order] + INSTANT
        rows, columns = np.append(order, order[on_time] + len(self.owed)), np.append(column, column[on_time])
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)), (2 * len(self.owed), len(model.program)))

    def _program(self, model: Model, floors: np.ndarray) -> Program:
        program, served = model.program, self._served_by(model)
        worth = _TIE * (self.owed > 0) + _FIRM * max(np.abs(program.cost).max(), 1.0) * self.is_firm
        least = (floors - self._slack).ravel()
        held = served[least > 0].tocoo()
        program = replace(program, cost=program.cost - np.tile(worth, 2) @ served)
        return with_rows(program, least[least > 0], np.inf, (held.row, held.col, held.data))

    def _for_service(self, model: Model, wanted: np.ndarray) -> Program:
        cost = -np.tile(wanted * 1.0, 2) @ self._served_by(model)
        return replace(self._program(model, self.served), cost=cost, offset=0.0)

    def _solve(self, model: Model, program: Program, anew: bool, hint: np.ndarray | None = None) -> Trial | None:
        if anew and hint is None and (as_planned := self._solve(model, program, False)):
            hint = as_planned.x
        planned = model.integers_of(check_plan(model.problem, self.result.plan))
        if self._splits_batches:
            program = replace(program, integer=model.choices)
        free = ~program.integer | anew | self._of_missed_whole(model) | _unscheduled(self.result, model)
        part = program.part(free, planned)
        if part.program.integer.any():
            seconds = _MIP_SHARE * (self.deadline - time.process_time())
            start = None if hint is None else hint[part.columns]
            solved = solver.solve(part.program, seconds, _GAP, start, solver.QUICK)
        else:
            solved = self._solve_lp(part.program)
        # Fixing drops the rows that it leaves empty, and an easing may break those.
        if solved.x is None or not program.holds(x := part.whole(solved.x)):
            return None
        return self._trial(model, x)

    def _trial(self, model: Model, x: np.ndarray) -> Trial:
        return Trial(model, x, np.minimum((self._served_by(model) @ x).reshape(2, -1), self.owed))


def _unscheduled(result: Result, model: Model) -> np.ndarray:
    """The choices of reactors at times when they couldn't run before, and for which the plan therefore has no mode.

    With them come those of the reactors that stand idle throughout, as these may lack only what the others would make.
    """
    free, tags, reactors = np.zeros(len(model.program), dtype=bool), model.tags, result.problem.reactors
    for index, (old, new) in enumerate(zip(reactors, model.problem.reactors, strict=False)):
        is_new = ((new.available_days > 0) & (old.available_days <= 0)) | (new.is_open and not old.is_open)
        if is_new.any():
            own = np.flatnonzero((tags.reactor == index) & model.program.integer)
            free[own] = is_new[np.searchsorted(new.grid.start, tags.day[own] + INSTANT) - 1]
    if free.any():
        working = {run.reactor for run in result.runs if run.days > INSTANT}
        idle = [index for index in range(len(reactors)) if index not in working and result.is_open[index].all()]
        free |= np.isin(tags.reactor, idle)
    return free
