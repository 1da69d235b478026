"""Asks a case's plan about an order, and takes the order."""

from typing import Any

from engine.analysis.promise import Enquiry, Offer, Promise
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import CaseError
from engine.methods.options import Options
from engine.problem.plan_sheets import plan_tables
from engine.problem.plan_sheets.reading import salvage_plan
from engine.runner.cases import check, prepare, require_plan, with_plan
from engine.runner.process import Child, Stop
from engine.runner.solving import analyst, ask, check_options

PROMISE_S = 20.0
_ANSWERS = "engine.analysis.promise.answer"


def standing(case: Case) -> Result:
    """The check of the case's plan, without the rows that no longer fit, such as deliveries to cancelled orders."""
    problem = prepare(case, case.setting("plan scenario"))[0]
    require_plan(case)
    return check_plan(problem, salvage_plan(problem, case)[0])


def promise(
    case: Case, location: str, product: str, quantity: float, period: str, *, time_limit_s: float = PROMISE_S
) -> Promise:
    """What the plan's schedule can do for a new order. `period` is a name or an ISO date.

    It is worked out in this process, as starting another would take longer than the answer.
    """
    from engine.analysis.promise.answer import answer

    check_options(Options(time_limit_s=time_limit_s))
    now = standing(case)
    return answer(now, Enquiry.of(now.problem, location, product, quantity, period), time_limit_s)


def promise_apart(child: Child, now: Result, enquiry: Enquiry, stop: Stop | None = None) -> Promise:
    """The same in an `analyst`, for a caller with unsaved work that a solver's crash would take along."""
    if (answer := ask(child, f"{_ANSWERS}:answer", now, enquiry, PROMISE_S, stop=stop)) is None:
        raise CaseError("The question was stopped.")
    return answer


def replan_with(
    case: Case, enquiry: Enquiry, *, time_limit_s: float = Options.time_limit_s, stop: Stop | None = None
) -> Offer | None:
    """The closest plan that delivers all of the order then, with any schedule. None if none was found."""
    check_options(Options(time_limit_s=time_limit_s))
    return ask(analyst(), f"{_ANSWERS}:answer_by_replanning", standing(case), enquiry, time_limit_s, stop=stop)


def accept(case: Case, enquiry: Enquiry, offer: Offer, *, price: float | None = None, name: str = "") -> Case:
    """A copy of the case with the order in Demand, and with the offer's plan.

    The order gets the terms of the most similar one. `name` is its reference, or its category where orders have none.
    """
    scenario, taken = case.setting("plan scenario"), case.copy()
    problem = prepare(case, scenario)[0]
    order = enquiry.as_order(problem, case, price, name)
    taken["Demand"].insert(len(taken["Demand"]), [order])
    taken.tables |= plan_tables(enquiry.added_to(problem), offer.plan, taken)
    deliveries = taken["Plan deliveries"]
    names: dict[str, Any] = {column: order.get(column) for column in ("category", "reference")}
    for row in [row for row, category in enumerate(deliveries.column("category")) if category == enquiry.label]:
        for column, cell in names.items():
            if cell != deliveries.get(row, column):
                deliveries.set(row, column, cell)
    return with_plan(taken, check(taken), scenario)
