"""The command solve."""

from argparse import Namespace
from contextlib import ExitStack
from typing import Any

from engine import api
from engine.api import Solution
from engine.cli.arguments import options_of
from engine.cli.plans import LOOK_WITHIN_LIMITS, bound_data, bound_line, result_answer
from engine.cli.saving import require_case_target, require_writable, save, tell_backup
from engine.cli.terminal import (
    NO_VALID_PLAN,
    Answer,
    listed,
    number,
    progress_bar,
    share,
    stop_on_interrupt,
    tell,
    tell_findings,
)
from engine.data.findings import CaseError
from engine.methods.compiled import is_warm, warm_up


def compile_searches(arguments: Namespace) -> Answer:
    warm_up()
    return Answer(lines=["The searches are compiled."])


def solve_case(arguments: Namespace) -> Answer:
    case, options = api.load(arguments.case), options_of(arguments)
    require_case_target(arguments.output)
    require_writable(arguments.write_model)
    if arguments.write_model is not None:
        tell_backup(api.write_model(case, arguments.write_model, scenario=arguments.scenario))
    if options.method != "mip" and not is_warm():
        tell(
            "note: The searches are not compiled yet, which can cost a solve its time. `tankline compile` does it once."
        )
    start = api.without_plan(case) if arguments.fresh else case
    solve = api.solve_within_limits if arguments.within_limits else api.solve
    with stop_on_interrupt() as stop, ExitStack() as display:
        progress = _Progress(options.time_limit_s, display)
        try:
            solution = solve(start, options, scenario=arguments.scenario, on_progress=progress.show, stop=stop)
        except CaseError:
            if not progress.told:
                tell_findings(api.validate(case))
            raise
        progress.show(solution)
        display.close()
        save(solution, arguments.output)
    answer = _answer(solution, arguments.within_limits)
    answer.data |= progress.told
    answer.lines.append(f"Wrote {arguments.output}{'' if solution.result else ', with no plan'}.")
    return answer


class _Progress:
    """The import report and warnings, as soon as they are known, and then the bar."""

    def __init__(self, time_limit_s: float, display: ExitStack) -> None:
        self.told: dict[str, list[str]] = {}
        self._time_limit_s = time_limit_s
        self._display = display
        self._bar: Any = None

    def show(self, solution: Solution) -> None:
        if self._bar is None:
            self.told = tell_findings(solution.findings)
            self._bar = self._display.enter_context(progress_bar("{percentage:3.0f}%|{bar:12}| {desc}"))
        figures = f"best {number(solution.objective)}  bound {number(solution.bound)}  gap {share(solution.gap)}"
        self._bar.set_description_str(f"{solution.seconds:.0f} s  {figures}", refresh=False)
        self._bar.update(min(1.0, solution.seconds / (self._time_limit_s or 1.0)) - self._bar.n)


def _answer(solution: Solution, within_limits: bool) -> Answer:
    if solution.failure:
        tell(f"error: {solution.failure}")
    for note in solution.notes:
        tell(f"warning: {note}")
    answer = _without_plan(solution) if solution.result is None else result_answer(solution.status, solution.result)
    answer.lines += bound_line(solution.bound, solution.gap, solution.bound_note)
    answer.lines.append(f"{'Stopped after' if solution.stopped else 'Took'} {solution.seconds:.1f} s.")
    if (clean := solution.within_limits) is not None:
        answer.lines.append(f"The best plan found with no penalty has {clean.objective:,.2f}: see --within-limits.")
        answer.data["objective within limits"] = clean.objective
    elif answer.data.get("soft limits passed"):
        answer.lines.append("No plan within these limits was found." if within_limits else LOOK_WITHIN_LIMITS)
    answer.data |= bound_data(solution.bound, solution.gap, solution.bound_note)
    answer.data |= {"seconds": solution.seconds, "stopped": solution.stopped, "scenario": solution.scenario}
    answer.data["problems"] += solution.problems
    return answer


def _without_plan(solution: Solution) -> Answer:
    lines = [f"Status: {solution.status}"]
    if solution.least_breaking is not None:
        lines += listed("No plan keeps every rule. These are the limits to relax:", solution.problems)
        lines.append("The plan that breaks least is written for reference only, in the Least-breaking sheets.")
    elif solution.status == "infeasible":
        lines.append("No plan keeps every rule. A longer --time-limit may find which limits to relax.")
    elif not (solution.stopped or solution.failure):
        lines.append("No plan was found in the time. Give it a longer --time-limit.")
    return Answer(NO_VALID_PLAN, lines, {"status": solution.status, "problems": []})
