"""A business case for each investment: the best plan with it against the best plan without it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import inf
from os import PathLike

from engine.analysis.investments import book_value, refund_warning
from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import CaseError
from engine.methods.options import Options
from engine.problem.build import build_problem
from engine.problem.problem import Problem
from engine.runner.cases import require_inputs, with_plan, without_plan
from engine.runner.process import Stop
from engine.runner.solving import check_options
from engine.studies.batch import Batch
from engine.studies.business_case.answer import BusinessCase, BusinessCases
from engine.studies.business_case.cash_flows import CashFlows
from engine.studies.business_case.investments import Investment, investments_of
from engine.studies.designs import changed, design_of, for_objective_alone, in_words
from engine.studies.run import Job, Run, checked, plan_rows, starting_from, with_result

_BEST, _NO_REFUND = "Best plan", "Best plan without book value"


@dataclass
class _Reversal:
    """The search for the best plan that decides otherwise than the first."""

    investment: Investment
    was_taken: bool
    job: Job
    runs: list[Run] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)  # they keep the rules of the job's case


def has_investments(problem: Problem) -> bool:
    return bool(investments_of(problem))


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

    The case is solved, and then for each of these with the opposite choice.
    """
    from engine.analysis.groups import Groups

    options = options or Options()
    check_options(options)
    require_inputs(case, scenario)
    made = for_objective_alone(case, scenario)
    problem = build_problem(made)
    if not (investments := investments_of(problem)):
        raise CaseError(
            "The case has no investment to value. That takes an opening cost or closing cost in Reactors, or a "
            "purchase cost in Locations, under the objective cost or profit with design free."
        )
    batch = Batch(BusinessCases, on_progress, stop, folder, cluster)
    [first] = batch.do([Job(_BEST, made, None, options)])
    if (best := checked(problem, first.sheets)) is None:
        return batch.study
    reversals = [_reversal(made, each, best, options) for each in investments]
    jobs = [each.job for each in reversals]
    if any(best.book_values[each.subject] for each in investments if each.action == "open"):
        no_refund = changed(starting_from(made, first.sheets, options), {"depreciation years": None})
        jobs.append(Job(_NO_REFUND, no_refund, None, options))
    runs = batch.do(jobs)
    # A search from the first plan keeps the comparison close, but may miss that another design is then better.
    unproven = [each for each, run in zip(reversals, runs, strict=False) if run.status in ("feasible", "no plan")]
    afresh = batch.do([_afresh(each.job) for each in unproven if not options.change_cost])
    for each, run in (*zip(reversals, runs, strict=False), *zip(unproven, afresh, strict=False)):
        each.runs.append(run)
        each.results += filter(None, [checked(problem, run.sheets)])
    # Any run may have found the best plan on either side of any decision.
    others = filter(None, (checked(problem, run.sheets) for run in runs[len(reversals) :]))
    plans = [plan for plan in (best, *others, *(own for each in reversals for own in each.results)) if plan.keeps_rules]
    cases = [_valued(each, plans, first) for each in reversals]
    cases.sort(key=lambda each: (not each.is_taken, -(inf if each.flows is None else each.flows.net_present_value)))
    champion = min(plans, key=lambda plan: plan.cost)
    years = list(Groups(problem).labels("period", "year").values())
    runs = [with_result(first, case, scenario, champion), *runs, *afresh]
    return BusinessCases(runs, cases, years, made.setting("currency") or "")


def _reversal(case: Case, investment: Investment, best: Result, options: Options) -> _Reversal:
    is_taken, neighbours = bool(investment.steps(best)), investment.neighbours(best)
    start = plan_rows(with_plan(case, (neighbours or [best])[0]))
    name = f"{'Without' if is_taken else 'With'}: {investment.decision}"
    job = Job(name, starting_from(investment.reversed_in(case, best), start, options), None, options)
    return _Reversal(investment, is_taken, job, results=[plan for plan in neighbours if plan.keeps_rules])


def _afresh(job: Job) -> Job:
    options = replace(job.options, seed=job.options.seed + 1)
    return Job(f"{job.name}, afresh", without_plan(job.case), None, options)


def _valued(reversal: _Reversal, plans: list[Result], first: Run) -> BusinessCase:
    investment, champion = reversal.investment, min(plans, key=lambda plan: plan.cost)
    plans = [*plans, *reversal.results] if investment.is_pinned else plans
    sides = [[plan for plan in plans if bool(investment.steps(plan)) == takes] for takes in (True, False)]
    case = BusinessCase(investment.decision, bool(investment.steps(champion)))
    if not sides[0]:
        return _one_sided(case, reversal.runs, "with")
    taken, problem = min(sides[0], key=lambda plan: plan.cost), champion.problem
    day, period, costs = investment.costs(taken)
    book = float(taken.book_values[investment.subject]) if investment.action == "open" else 0.0
    case = replace(case, period=problem.calendar.names[period], spending=float(costs.sum()), book_value=book)
    if not sides[1]:
        return _one_sided(case, reversal.runs, "without")
    other, sign = min(sides[1], key=lambda plan: plan.cost), problem.objective.sign
    runs = [[first], [] if investment.is_pinned else [first]]
    runs[reversal.was_taken] += reversal.runs
    bounds = [max((sign * run.bound for run in side if run.bound is not None), default=-inf) for side in runs]
    flows = CashFlows.between(taken, other, day, costs)
    chosen = {step[1:] for step in design_of(problem, taken.plan.design)}
    instead = tuple(step for step in design_of(problem, other.plan.design) if step[1:] not in chosen)
    with_cash, without_cash = (min(plan.cost + book_value(plan) for plan in side) for side in sides)
    is_refunded = book > 0 and case.is_taken and taken.cost <= other.cost and without_cash < with_cash - 1e-6
    is_put_off = not case.is_taken and 0 < period == len(problem.calendar) - 1
    return replace(
        case,
        flows=flows,
        low=flows.net_present_value - max(0.0, other.cost - bounds[1]) if bounds[1] > -inf else None,
        high=flows.net_present_value + max(0.0, taken.cost - bounds[0]) if bounds[0] > -inf else None,
        penalty_saved=other.accounts["penalty"] - taken.accounts["penalty"],
        instead=in_words(problem, instead),
        refund_warning=refund_warning(taken, investment.subject, investment.is_pinned) if is_refunded else "",
        note="it loses least by being put off to the end; to value another date, enter it in Fixed design" * is_put_off,
    )


def _one_sided(case: BusinessCase, runs: list[Run], side: str) -> BusinessCase:
    if any(run.status == "infeasible" for run in runs):
        return replace(case, is_forced=True, note=f"no plan {side} it keeps every rule")
    fate = "found no plan in the time" if runs[0].state == "finished" else runs[0].state
    return replace(case, note=f"the run {side} it {fate}")
