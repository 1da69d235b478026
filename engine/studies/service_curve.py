"""What each level of service costs.

Each run puts one price on every unit that is not on time, in place of the case's shortage and late costs. Its best
plan is then the cheapest for the service that it gives. The next price is the slope between two points (dichotomic
search), which finds the point that lies farthest below the line between them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from math import isnan, sqrt
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.data.case import Case
from engine.data.findings import CaseError
from engine.methods.options import Options
from engine.problem.build import build_problem
from engine.problem.problem import Problem
from engine.runner.cases import require_inputs
from engine.runner.process import Stop
from engine.runner.solving import check_options
from engine.studies.batch import Batch
from engine.studies.designs import for_objective_alone
from engine.studies.run import Job, Run, starting_from
from engine.studies.tables import frame, money, percent, problems_table, runs_table, verdicts_table

if TYPE_CHECKING:
    import pandas as pd

AS_IT_STANDS = "As it stands"
_NEXT_TO_NOTHING, _PROHIBITIVE = 1e-6, 1e3  # times what a unit is worth
_AT_ONCE = 2  # runs in each round of the search
_SAME = 1e-6


@dataclass(frozen=True)
class Point:
    run: Run
    on_time: float
    service: float  # a share
    value: float  # the objective without the account shortage
    cost: float  # the same, with the sign that is minimised


@dataclass(frozen=True)
class ServiceCurve:
    runs: list[Run]  # the case as it stands first
    objective_name: str
    counts_all: bool  # no order is owed, so service is the share of all demand
    sign: float = field(repr=False)

    @property
    def current(self) -> Point | None:
        return self._point(self.runs[0]) if self.runs and self.runs[0].is_result else None

    @property
    def points(self) -> list[Point]:
        """Those that no other beats in both service and money, from the lowest service up."""
        found = [self._point(run) for run in self.runs if run.is_result]
        kept: list[Point] = []
        for point in sorted(found, key=lambda point: (-round(point.service / _SAME), round(point.cost, 2))):
            if not kept or point.cost < kept[-1].cost - 0.005:
                kept.append(point)
        return kept[::-1]

    @property
    def verdicts(self) -> list[str]:
        if not (points := self.points):
            return []
        what, now, best = "all demand" if self.counts_all else "what is owed", self.current, points[-1]
        if now is None:
            return [f"The case as it stands has no plan. At best, {best.service:.1%} of {what} is on time."]
        if best.service <= now.service + _SAME:
            more = "No run found better service."
        elif best.cost <= now.cost:
            more = f"Another run found {best.service:.1%} at no more cost: a longer time limit may give a truer curve."
        else:
            more = f"The best service found, {best.service:.1%}, costs {money(best.cost - now.cost)} more."
        return [f"As it stands, {now.service:.1%} of {what} is on time.", more]

    def tables(self) -> dict[str, "pd.DataFrame"]:
        points = self.points
        slopes = [None, *(_slope(low, high) for low, high in pairwise(points))]
        rows: list[list[Any]] = []
        for point, slope in zip(points, slopes, strict=False):
            extra, penalty = point.cost - points[0].cost, point.run.accounts["penalty"]
            rows.append([percent(point.service), point.value, extra, point.on_time, slope, penalty, point.run.name])
        columns = ["service level %", self.objective_name, "extra cost", "on time", "cost of each further unit"]
        curve = frame(rows, [*columns, "of which penalty", "run"])
        return {
            "Service curve": curve if curve["of which penalty"].any() else curve.drop(columns="of which penalty"),
            "Verdicts": verdicts_table(self.verdicts),
            "Runs": runs_table(self.runs),
            "Problems": problems_table(self.runs),
        }

    def _point(self, run: Run) -> Point:
        names = ("on time", "ordered") if self.counts_all else ("owed and on time", "owed")
        on_time, whole = (run.service[name] for name in names)
        cost = self.sign * (run.objective or 0.0) - run.accounts["shortage"]
        return Point(run, on_time, on_time / whole, self.sign * cost + 0.0, cost)


def has_service_curve(problem: Problem) -> bool:
    return problem.objective.counts_costs and bool(problem.orders.quantity.any())


def service_curve(
    case: Case,
    options: Options | None = None,
    *,
    runs: int = 9,
    scenario: str | None = None,
    on_progress: Callable[[ServiceCurve], None] | None = None,
    stop: Stop | None = None,
    folder: str | PathLike[str] | None = None,
    cluster: str | None = None,
) -> ServiceCurve:
    """Trace service against cost, from the cheapest plan to the best service, in at most so many `runs`.

    The other arguments are as for `compare`.
    """
    options = options or Options()
    check_options(options)
    require_inputs(case, scenario)
    made = for_objective_alone(case, scenario)
    problem = build_problem(made)
    if runs < 3:
        raise CaseError("A curve takes at least 3 runs: the case as it stands, the cheapest and the best service.")
    if not has_service_curve(problem):
        raise CaseError("A curve of service against cost needs Demand, and the objective cost, margin or profit.")
    owed = _owed(problem)
    counted, objective = owed if owed.any() else problem.orders.quantity > 0, problem.objective

    def job(name: str, price: float, start: Run) -> Job:
        return Job(name, starting_from(_priced(problem, counted, price), start.sheets, options), None, options)

    curve = partial(ServiceCurve, objective_name=objective.name, counts_all=not owed.any(), sign=objective.sign)
    batch = Batch(curve, on_progress, stop, folder, cluster)
    [first] = batch.do([Job(AS_IT_STANDS, made, None, options)])
    worth, tried = _unit_worth(problem, first), set[str]()
    batch.do([job("Cheapest", _NEXT_TO_NOTHING * worth, first), job("Best service", _PROHIBITIVE * worth, first)])
    while (left := runs - len(batch.runs)) > 0 and not batch.is_stopped():
        # Planners choose near the top, so gaps there count for more.
        gaps = sorted(pairwise(batch.study.points), key=lambda gap: _width(*gap), reverse=True)
        steps = {f"At {_slope(*gap):,.6g} a unit": gap for gap in gaps}
        if not (names := [name for name in steps if name not in tried][: min(left, _AT_ONCE)]):
            break
        tried.update(names)
        batch.do([job(name, _slope(*steps[name]), steps[name][1].run) for name in names])
    return batch.study


def _slope(low: Point, high: Point) -> float:
    return (high.cost - low.cost) / (high.on_time - low.on_time)


def _width(low: Point, high: Point) -> float:
    return sqrt(max(0.0, 1 - low.service)) - sqrt(max(0.0, 1 - high.service))


def _owed(problem: Problem) -> np.ndarray:
    """For each order, whether all of it is owed: by a shortage cost, or as the objective cost has it."""
    orders, rows = problem.orders, problem.case["Demand"]
    is_blank = np.array([rows.get(own[0], "shortage cost") is None for own in orders.rows], dtype=bool)
    is_firm = is_blank & (problem.objective.name == "cost") & (problem.case.setting("shortage cost") is None)
    return np.asarray(((orders.shortage_cost > 0) | is_firm) & (orders.quantity > 0))


def _unit_worth(problem: Problem, run: Run) -> float:
    orders = problem.orders
    prices = [price for purchase in problem.purchases if not isnan(price := purchase.price.max())]
    average = sum(map(abs, run.accounts.values())) / orders.quantity.sum()
    return float(max(1.0, average, orders.price.max(), orders.shortage_cost.max(), *prices))


def _priced(problem: Problem, counted: np.ndarray, price: float) -> Case:
    """A unit that is one period late pays as much as one that is never delivered."""
    orders, case = problem.orders, problem.case
    table = case["Demand"].copy()
    for order in np.flatnonzero(counted).tolist():
        period = orders.period[order]
        undiscounted = float(price / problem.discount[period])
        days_late = problem.calendar.start[period] + problem.calendar.days[period] - orders.due_day[order]
        for row in orders.rows[order]:
            table.set(row, "shortage cost", undiscounted)
            if orders.last_period[order] > period:
                table.set(row, "late cost", undiscounted / float(days_late))
    return replace(case, tables=case.tables | {"Demand": table})
