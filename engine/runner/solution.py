"""What a solve gives, at its end and on the way."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from engine.analysis.diagnosis import Relaxation, diagnose
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import Finding
from engine.methods.outcome import Outcome, Status
from engine.problem.plan import Plan
from engine.problem.problem import Problem
from engine.runner.cases import with_plan, without_plan


@dataclass(frozen=True, eq=False)
class Solution:
    """The figures are at hand; results and `case` are worked out when first asked for."""

    _case: Case = field(repr=False)
    _problem: Problem = field(repr=False)
    outcome: Outcome = field(repr=False)  # outcome.plan is the same object for as long as it is the best
    scenario: str | None
    seconds: float
    findings: list[Finding]  # the import report and warnings
    stopped: bool = False
    failure: str = ""  # why the solver ended early; the plan is then the last that it sent

    @property
    def status(self) -> Status:
        return self.outcome.status

    @property
    def objective(self) -> float | None:
        return self.outcome.objective

    @property
    def second_objective(self) -> float | None:
        return self.outcome.second_objective

    @property
    def bound(self) -> float | None:
        return self.outcome.bound

    @property
    def bound_note(self) -> str:
        """What the bound holds for, if not for every possible plan."""
        is_partial = self.bound is not None and self._problem.generates_routes and bool(self._problem.vessels)
        return "The bound holds for the generated routes." if is_partial else ""

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    @property
    def problems(self) -> list[str]:
        """Why the solver failed, and the limits that an infeasible case must relax."""
        return [self.failure] * bool(self.failure) + [relaxation.message for relaxation in self.diagnosis]

    @cached_property
    def diagnosis(self) -> list[Relaxation]:
        """Of an infeasible case: the limits to relax, and by how much."""
        return diagnose(self.least_breaking) if self.least_breaking else []

    @cached_property
    def result(self) -> Result | None:
        """The best plan, checked."""
        return self._checked(self.outcome.plan)

    @cached_property
    def within_limits(self) -> Result | None:
        """The best plan that pays no penalty, where the best of all pays one."""
        return self._checked(self.outcome.plan_within_limits)

    @cached_property
    def least_breaking(self) -> Result | None:
        """Of an infeasible case: the plan that breaks least. It is never put into `case`."""
        return self._checked(self.outcome.least_breaking_plan)

    @cached_property
    def case(self) -> Case:
        """A copy of the case with the best plan in it, or with no plan at all."""
        return without_plan(self._case) if self.result is None else with_plan(self._case, self.result, self.scenario)

    def preferring_limits(self) -> "Solution":
        """This solution with the best plan that pays no penalty as its plan, if one was found."""
        if (clean := self.within_limits) is None:
            return self
        return replace(
            self, outcome=Outcome("feasible", clean.plan, clean.objective, clean.second_objective, self.bound)
        )

    def _checked(self, plan: Plan | None) -> Result | None:
        return None if plan is None else check_plan(self._problem, plan)


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """From objective to bound, as a share of the objective."""
    if objective is None or bound is None:
        return None
    distance = abs(objective - bound)
    return 0.0 if distance <= 1e-6 else distance / abs(objective) if objective else None
