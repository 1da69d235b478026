"""A business case for each investment: the best plan with it against the best plan without it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf, isnan
from os import PathLike

import numpy as np

from engine.analysis.investments import book_value, refund_warning
from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import CaseError
from engine.data.names import fold
from engine.methods.options import Options
from engine.problem.build import build_problem
from engine.problem.plan import DesignStep
from engine.problem.problem import NONE, Problem
from engine.runner.cases import require_inputs
from engine.runner.process import Stop
from engine.runner.solving import check_options
from engine.studies.batch import Batch
from engine.studies.cash_flows import CashFlows
from engine.studies.designs import changed, design_of, for_objective_alone, in_words, subject_column
from engine.studies.run import Job, Run, checked, starting_from, with_result
from engine.studies.valued import BusinessCase, BusinessCases

_BEST, _NO_REFUND = "Best plan", "Best plan without book value"


@dataclass(frozen=True)
class _Investment:
    action: str
    subject: int
    name: str
    is_pinned: bool  # Fixed design asks for it, so the plan without it is no plan of the case

    @property
    def decision(self) -> str:
        return f"{self.action} {self.name}"

    def steps(self, result: Result) -> list[DesignStep]:
        own = (step for step in result.plan.design if (step.action == "buy") == (self.action == "buy"))
        return sorted((step for step in own if step.subject == self.subject), key=lambda step: step.slice)


def has_investments(problem: Problem) -> bool:
    return bool(_investments(problem))


def business_cases(
    case: Case,
    options: Options | None = None,
    *,
    scenario: str | None = None,
    on_progress: Callable[[BusinessCases], None] | None = None,
    stop: Stop | None = None,
    folder: str | PathLike[str] | None = None,
    cluster: str | None = None,
) -> BusinessCases:
    """Value each reactor that can be opened or closed, and each location for sale. The arguments are as for `compare`.

    The case is solved, and then once for each of these with the opposite choice.
    """
    from engine.analysis.groups import Groups

    options = options or Options()
    check_options(options)
    require_inputs(case, scenario)
    made = for_objective_alone(case, scenario)
    problem = build_problem(made)
    if not (investments := _investments(problem)):
        raise CaseError(
            "The case has no investment to value. That takes an opening cost or closing cost in Reactors, or a "
            "purchase cost in Locations, under the objective cost or profit with design free."
        )
    report = on_progress or (lambda study: None)
    batch = Batch([], lambda runs: report(BusinessCases(runs)), stop, folder, cluster)
    [first] = batch.do([Job(_BEST, made, None, options)])
    if (best := checked(problem, first.sheets)) is None:
        return BusinessCases([first])
    start = starting_from(made, first.sheets, options)
    jobs = [_opposite(start, each, bool(each.steps(best)), options) for each in investments]
    if any(best.book_values[each.subject] for each in investments if each.action == "open"):
        jobs.append(Job(_NO_REFUND, changed(start, {"depreciation years": None}), None, options))
    runs = [first, *batch.do(jobs)]
    results = [checked(problem, run.sheets) if run.is_result or run is first else None for run in runs]
    # Any run may have found the best plan on either side of any decision.
    plans = [result for result in results if result and result.keeps_rules]
    champion = min(plans, key=lambda result: result.cost)
    cases = [
        _valued(each, plans, champion, first, runs[place], results[place], bool(each.steps(best)))
        for place, each in enumerate(investments, 1)
    ]
    cases.sort(key=lambda each: (not each.is_taken, -(inf if each.flows is None else each.flows.net_present_value)))
    years = list(Groups(problem).labels("period", "year").values())
    runs[0] = with_result(first, case, scenario, champion)
    return BusinessCases(runs, cases, years, made.setting("currency") or "")


def _investments(problem: Problem) -> list[_Investment]:
    if "design" not in problem.objective.weights:
        return []
    choices = [
        ("close" if reactor.is_open else "open", index, reactor.name, (index, reactor.location))
        for index, reactor in enumerate(problem.reactors)
        if not isnan(reactor.closing_cost if reactor.is_open else reactor.opening_cost)
    ]
    for_sale = ((index, place) for index, place in enumerate(problem.locations) if not isnan(place.purchase_cost))
    choices += [("buy", index, place.name, (NONE, index)) for index, place in for_sale]
    pins = {(pin.reactor, pin.location): pin.action for pin in problem.fixed_design}
    return [
        _Investment(action, index, name, key in pins)
        for action, index, name, key in choices
        if pins.get(key) != "none" and (problem.design_is_free or key in pins)
    ]


def _opposite(case: Case, investment: _Investment, is_taken: bool, options: Options) -> Job:
    column, name = subject_column(investment.action), investment.name
    others = [
        row
        for row in case["Fixed design"].rows()
        if fold(row.get(column, "")) != fold(name) or (column == "location" and "reactor" in row)
    ]
    pin = {column: name, "action": "none" if is_taken else investment.action}
    title = f"{'Without' if is_taken else 'With'}: {investment.decision}"
    return Job(title, changed(case, {}, [*others, pin]), None, options)


def _valued(
    investment: _Investment,
    plans: list[Result],
    champion: Result,
    first: Run,
    opposite: Run,
    own: Result | None,
    was_taken: bool,
) -> BusinessCase:
    """`opposite` is the run, and `own` its plan, that chose otherwise than the `first` run, as `was_taken` says."""
    plans = [*plans, own] if own and investment.is_pinned else plans
    sides = [[plan for plan in plans if bool(investment.steps(plan)) == takes] for takes in (True, False)]
    case = BusinessCase(investment.decision, bool(investment.steps(champion)))
    if not sides[0]:
        return replace(case, note=_why_not(opposite, "with"))
    taken, problem = min(sides[0], key=lambda plan: plan.cost), champion.problem
    day, period, costs = _own_costs(investment, taken)
    case = replace(case, period=problem.calendar.names[period], spending=float(costs.sum()))
    if not sides[1]:
        return replace(case, note=_why_not(opposite, "without"))
    other, sign = min(sides[1], key=lambda plan: plan.cost), problem.objective.sign
    runs = [[first], [] if investment.is_pinned else [first]]
    runs[was_taken].append(opposite)
    bounds = [max((sign * run.bound for run in side if run.bound is not None), default=-inf) for side in runs]
    flows = CashFlows.between(taken, other, day, costs)
    chosen = {step[1:] for step in design_of(problem, taken.plan.design)}
    instead = tuple(step for step in design_of(problem, other.plan.design) if step[1:] not in chosen)
    with_cash, without_cash = (min(plan.cost + book_value(plan) for plan in side) for side in sides)
    is_refunded = investment.action == "open" and taken.book_values[investment.subject] > 0
    is_refunded &= case.is_taken and taken.cost <= other.cost and without_cash < with_cash - 1e-6
    return replace(
        case,
        flows=flows,
        low=flows.net_present_value - max(0.0, other.cost - bounds[1]) if bounds[1] > -inf else None,
        high=flows.net_present_value + max(0.0, taken.cost - bounds[0]) if bounds[0] > -inf else None,
        penalty_saved=other.accounts["penalty"] - taken.accounts["penalty"],
        instead=in_words(problem, instead),
        refund_warning=refund_warning(taken, investment.subject, investment.is_pinned) if is_refunded else "",
    )


def _own_costs(investment: _Investment, result: Result) -> tuple[float, int, np.ndarray]:
    """The day and period of the decision, and what is paid for it in each period."""
    problem, steps = result.problem, investment.steps(result)
    costs = np.zeros(len(problem.calendar))
    if investment.action == "buy":
        costs[0] = problem.locations[investment.subject].purchase_cost
        return 0.0, 0, costs
    reactor = problem.reactors[investment.subject]
    for step in steps:
        costs[reactor.grid.period[step.slice]] += (
            reactor.opening_cost if step.action == "open" else reactor.closing_cost
        )
    return float(reactor.grid.start[steps[0].slice]), int(reactor.grid.period[steps[0].slice]), costs


def _why_not(run: Run, side: str) -> str:
    if run.status == "infeasible":
        return f"no plan {side} it keeps every rule"
    return f"the run {side} it {'found no plan in the time' if run.state == 'finished' else run.state}"
