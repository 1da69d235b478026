"""What a solve has established about a plan, and how that is saved with it.

It follows the fingerprint in the same cell, as `x1f… optimal; bound 90.0; objective 90.0`. So whatever gives the plan
another fingerprint also ends the proof, and one that is out of date is never read.
"""

import re
from dataclasses import dataclass, replace
from math import isclose

from engine.check.replay import ABSOLUTE, RELATIVE
from engine.check.result import Result
from engine.data.case import Case
from engine.data.fingerprint import fingerprint, is_out_of_date
from engine.data.scenarios import apply_scenario, find_scenario, scenario_names
from engine.problem.problem import Problem

_NUMBER = r"(-?\d+(?:\.\d+)?(?:e[-+]\d{1,2})?)"
_SAVED = re.compile(rf"\S+ (optimal|feasible)(?:; bound {_NUMBER})?; objective {_NUMBER}(?:; second {_NUMBER})?")
_ROUNDING = 1e-7  # of a plan's figures, by saving


@dataclass(frozen=True)
class Proof:
    """It holds for as long as the plan's inputs stay the same."""

    status: str
    bound: float | None
    objective: float | None = None  # of the plan that the status is about, once that is known
    second_objective: float | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    def after_edit(self) -> "Proof":
        """The bound still holds for a plan that was changed by hand, but the plan may no longer reach it."""
        return Proof("feasible" if self.status == "optimal" else self.status, self.bound)

    def about(self, result: Result) -> "Proof":
        """What is left of it for the plan as it stands, which may have been edited in its file."""
        if not result.keeps_rules:
            return self if self.status == "infeasible" else Proof("breaks rules", self.bound)
        is_same = self.objective is None or (
            _is_same(self.objective, result.objective) and _is_same(self.second_objective, result.second_objective)
        )
        proof = self if is_same else self.after_edit()
        lead = 0.0 if self.bound is None else result.problem.objective.sign * (self.bound - result.objective)
        if lead > ABSOLUTE + RELATIVE * abs(result.objective):  # more than that shows the bound to be wrong
            proof = Proof("feasible", None)
        return replace(proof, objective=result.objective, second_objective=result.second_objective)


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """From objective to bound, as a share of the objective."""
    if objective is None or bound is None:
        return None
    distance = abs(objective - bound)
    return 0.0 if distance <= 1e-6 else distance / abs(objective) if objective else None


def bound_note(problem: Problem, bound: float | None) -> str:
    """What the bound holds for, if not for every possible plan."""
    is_partial = bound is not None and problem.generates_routes and bool(problem.vessels)
    return "The bound holds for the generated routes." if is_partial else ""


def saved_proof(case: Case) -> Proof | None:
    """As the case has it, whether or not its plan is current."""
    found = _SAVED.fullmatch(case.setting("plan fingerprint") or "")
    if found is None:
        return None
    bound, objective, second = (None if text is None else float(text) for text in found.groups()[1:])
    return Proof(found[1], bound, objective, second)


def proof_of(case: Case, result: Result) -> Proof | None:
    """The status, bound and gap that still hold for the case's plan, whose check is `result`."""
    proof = saved_proof(case)
    if proof is None or is_out_of_date(case):
        return None
    if scenario_names(case):
        planned = apply_scenario(case, find_scenario(case, case.setting("plan scenario") or ""))
        if fingerprint(planned) != fingerprint(result.problem.case):
            return None  # it was checked in another scenario
    return proof.about(result)


def with_proof(case: Case, proof: Proof | None, result: Result) -> Case:
    """The case with this in place of any proof that it had. The other tables are shared."""
    recorded = case.setting("plan fingerprint")
    if not recorded:
        return case
    text = recorded.partition(" ")[0]
    if proof is not None and proof.status in ("optimal", "feasible"):
        if proof.objective is None:
            proof = replace(proof, objective=result.objective, second_objective=result.second_objective)
        figures = {"bound": proof.bound, "objective": proof.objective, "second": proof.second_objective}
        parts = (f"{name} {round(float(value), 12)!r}" for name, value in figures.items() if value is not None)
        text += f" {proof.status}; {'; '.join(parts)}"
    proven = replace(case, tables=case.tables | {"Settings": case["Settings"].copy()})
    proven.set_setting("plan fingerprint", text)
    return proven


def _is_same(first: float | None, second: float | None) -> bool:
    return isclose(first or 0.0, second or 0.0, rel_tol=_ROUNDING, abs_tol=1e-6)
