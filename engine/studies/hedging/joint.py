"""A job that solves all scenarios in one model."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from engine.data.case import Case
from engine.data.findings import CaseError
from engine.data.fingerprint import fingerprint
from engine.problem.build import build_problem
from engine.problem.plan_sheets import plan_tables, read_plan
from engine.problem.problem import Problem
from engine.runner.child import ChildFailed
from engine.runner.process import Child, Stop
from engine.runner.solving import OVERRUN_S, TICK_S
from engine.studies.designs import design_of, for_objective_alone
from engine.studies.run import Job, Run, Sheets, State, plan_rows


@dataclass(frozen=True)
class JointJob(Job):
    probabilities: dict[str | None, float] = field(default_factory=dict)  # by scenario
    level: str = "finest"  # as in engine.methods.joint
    starts: list[Sheets] = field(default_factory=list)  # a plan for each scenario, all of one design

    def inputs(self) -> object:
        cases = (for_objective_alone(self.case, scenario) for scenario in self.probabilities)
        return self.level, list(map(fingerprint, cases)), list(self.probabilities.values())

    def do(self, on_progress: Callable[[Run], None], stop: Stop) -> Run:
        started, found, told = time.monotonic(), dict[str, Any](), 0.0
        deadline = started + self.options.time_limit_s

        def receive(news: dict[str, Any] | None) -> None:
            nonlocal told
            found.update(news or {})
            if (seconds := time.monotonic() - started) >= told + TICK_S:
                told = seconds
                on_progress(Run(self.name, "running", seconds=seconds))

        with Child("engine.methods.joint:solve_jointly") as child:
            problems = [build_problem(for_objective_alone(self.case, scenario)) for scenario in self.probabilities]
            starts = [read_plan(p, Case.from_rows(sheets)) for p, sheets in zip(problems, self.starts, strict=False)]
            arguments = (problems, list(self.probabilities.values()), self.level, self.options, starts, deadline)
            try:
                ending = child.run(arguments, receive, stop, deadline + OVERRUN_S)
            except (ChildFailed, CaseError) as failure:
                return Run(self.name, "failed", problems=[f"The solver failed: {failure}."])
        state: State = "stopped" if ending == "stopped" else "finished"
        return replace(_run_of(found, problems), name=self.name, state=state, seconds=time.monotonic() - started)


def _run_of(found: dict[str, Any], problems: list[Problem]) -> Run:
    first, bound = problems[0], found.get("bound")
    if bound == inf:
        return Run("", status="infeasible")
    plans = zip(problems, found.get("plans", ()), strict=False)
    return Run(
        "",
        status="feasible" if found.keys() & {"design", "plans"} else "no plan",
        objective_name=first.objective.name,
        bound=None if bound is None else first.objective.sign * bound,
        design=[list(step) for step in design_of(first, found["design"])] if "design" in found else None,
        plans=[plan_rows(Case(problem.case.tables | plan_tables(problem, plan))) for problem, plan in plans],
    )
