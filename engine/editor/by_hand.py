"""A schedule made by hand: starting one, a unit that goes down, and completing it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.editor.blank import blank_plan
from engine.editor.delays import delay_runs
from engine.editor.outages import with_outage
from engine.files.recalculating import recalculate
from engine.problem.editing.pins import pin_until
from engine.problem.plan import Plan
from engine.problem.plan_sheets import plan_tables
from engine.problem.problem import Problem, Span
from engine.runner.cases import prepare, with_plan
from engine.runner.process import Stop
from engine.runner.solving import complete

Hold = Callable[[Case, Problem, Plan], dict[str, Table]]  # the pins that keep what the planner has set by hand


class Completed(NamedTuple):
    case: Case | None  # None if no quantities keep every rule
    is_held: bool


def with_blank_plan(case: Case, problem: Problem, scenario: str | None) -> Case:
    return with_plan(case, check_plan(problem, blank_plan(problem)), scenario)


def take_down(
    case: Case, scenario: str | None, result: Result, reactor: int, span: Span, note: str, pushes: bool
) -> dict[str, Table]:
    """The sheets that change with an outage. If it `pushes`, the runs in its way are delayed and not lost."""
    tables = with_outage(case, scenario, result.problem, reactor, span, note)
    if pushes:
        problem = prepare(replace(case, tables=case.tables | tables), scenario)[0]
        plan = delay_runs(check_plan(problem, result.plan), [reactor], span[0], 0.0)
        tables |= plan_tables(problem, plan, case)
    return tables


def hold_of_runs(problem: Problem) -> Hold | None:
    """A run-mode reactor runs whole slices, so completing has no lengths of its runs to change."""
    if all(reactor.operation == "run-mode" for reactor in problem.reactors):
        return None
    return lambda case, problem, plan: pin_until(case, problem, plan, problem.calendar.names[-1])


def complete_holding(case: Case, result: Result, scenario: str | None, hold: Hold | None, stop: Stop) -> Completed:
    """Free run lengths or cargo could take back the edit that is being completed, so they are the second choice."""
    case = recalculate(case)
    planned = with_plan(case, result, scenario)
    if hold:
        planned.tables |= hold(planned, result.problem, result.plan)
    solution = complete(recalculate(planned), stop=stop)
    if solution.failure:
        raise CaseError(solution.failure)
    if solution.result is not None:
        return Completed(with_plan(case, solution.result, scenario), hold is not None)
    return complete_holding(case, result, scenario, None, stop) if hold else Completed(None, False)
