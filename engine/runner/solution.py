"""What a solve gives, at its end and on the way."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from engine.analysis.remedies.diagnosis import Relaxation, diagnose
from engine.analysis.shortages import with_causes
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.case import Case
from engine.data.findings import Finding
from engine.methods.outcome import Outcome, Status
from engine.problem.plan import Plan
from engine.problem.problem import Problem
from engine.runner.cases import with_plan, without_plan
from engine.runner.proof import Proof, bound_note, relative_gap, with_proof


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
        return bound_note(self._problem, self.bound)

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    @property
    def notes(self) -> list[str]:
        """Crashes, errors and false proofs of the solver that the solve got past."""
        return [note for note in self.outcome.notes if note not in self.failure]

    @property
    def problems(self) -> list[str]:
        """What went wrong in the solver, and the limits that an infeasible case must relax."""
        return [self.failure] * bool(self.failure) + self.notes + [relaxation.message for relaxation in self.diagnosis]

    @cached_property
    def diagnosis(self) -> list[Relaxation]:
        """Of an infeasible case: the limits to relax, and by how much."""
        return with_causes(diagnose(self.least_breaking), self.outcome.held_back) if self.least_breaking else []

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
        """A copy of the case with the best plan in it, and its status and bound, or with no plan at all."""
        if self.result is None:
            return without_plan(self._case)
        planned = with_plan(self._case, self.result, self.scenario)
        return with_proof(planned, Proof(self.status, self.bound), self.result)

    def preferring_limits(self) -> "Solution":
        """This solution with the best plan that pays no penalty as its plan, if one was found."""
        if (clean := self.within_limits) is None:
            return self
        return replace(
            self, outcome=Outcome("feasible", clean.plan, clean.objective, clean.second_objective, self.bound)
        )

    def _checked(self, plan: Plan | None) -> Result | None:
        return None if plan is None else check_plan(self._problem, plan)
