"""A solve for the best plan that passes no soft limit."""

from collections.abc import Callable
from dataclasses import replace

from engine.analysis.soft_limits import passed_limits
from engine.data.case import Case
from engine.methods.options import Options
from engine.methods.outcome import Outcome
from engine.runner.cases import with_plan_of
from engine.runner.process import Stop
from engine.runner.solution import Solution
from engine.runner.solving import solve

_PENALTIES = {"Tanks": ("shortfall cost", "overflow cost"), "Resources": ("excess cost",)}


def solve_within_limits(
    case: Case,
    options: Options | None = None,
    *,
    scenario: str | None = None,
    on_progress: Callable[[Solution], None] | None = None,
    stop: Stop | None = None,
) -> Solution:
    """As `solve`, but the plan passes soft limits only if none is found that keeps them.

    Half of the time goes to the case as it is, which gives the bound, and the rest to the case with hard limits.
    """
    options, hard = options or Options(), _with_hard_limits(case)
    if all(hard[sheet].columns == case[sheet].columns for sheet in _PENALTIES):
        return solve(case, options, scenario=scenario, on_progress=on_progress, stop=stop)
    half = replace(options, time_limit_s=options.time_limit_s / 2)
    first = solve(case, half, scenario=scenario, on_progress=on_progress, stop=stop)
    best = first.preferring_limits()
    is_clean = best.result is not None and not passed_limits(best.result)
    if first.stopped or first.status == "infeasible" or (is_clean and best.status == "optimal"):
        return best

    def joined(second: Solution) -> Solution:
        """A plan that keeps hard limits pays no penalty, so its figures hold for the case as it is."""
        found = second.outcome
        outcome = Outcome("feasible", found.plan, found.objective, found.second_objective, first.bound)
        return replace(
            best,
            outcome=best.outcome if found.plan is None else outcome,
            seconds=first.seconds + second.seconds,
            stopped=second.stopped,
            failure=second.failure or first.failure,
        )

    start = with_plan_of(hard, best.case) if best.result is not None and not options.change_cost else hard
    rest = replace(options, time_limit_s=max(options.time_limit_s - first.seconds, 0.0))
    report = on_progress and (lambda second: on_progress(joined(second)))
    return joined(solve(start, rest, scenario=scenario, on_progress=report, stop=stop))


def _with_hard_limits(case: Case) -> Case:
    tables = dict(case.tables)
    for sheet, names in _PENALTIES.items():
        columns = case[sheet].columns.items()
        tables[sheet] = replace(case[sheet], columns={n: [None] * len(c) if n in names else c for n, c in columns})
    return replace(case, tables=tables)
