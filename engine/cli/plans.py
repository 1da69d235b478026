"""What any command says of a plan: its figures, its faults and its proof."""

from typing import Any

from engine.analysis.soft_limits import passed_limits, soft_limits
from engine.check.result import Result
from engine.cli.terminal import NO_VALID_PLAN, SUCCESS, Answer, listed, share
from engine.data.case import Case
from engine.runner.proof import bound_note, proof_of

LOOK_WITHIN_LIMITS = "`tankline solve --within-limits` looks for the best plan that passes none."
CHANGE_FIELDS = ("message", "kind", "subject")


def result_answer(status: str, result: Result) -> Answer:
    """A checked plan: its figures and the rules that it breaks."""
    problem, problems = result.problem, [breach.message for breach in result.breaches]
    figures = {f"{problem.objective.name} (objective)": result.objective}
    if problem.second_objective is not None and result.second_objective is not None:
        figures[f"{problem.second_objective.name} (second objective)"] = result.second_objective
    for account, amount in result.accounts.items():
        if abs(amount) >= 0.005:
            figures["  penalty (not real money)" if account == "penalty" else f"  {account}"] = amount
    passed = passed_limits(result)
    headline = f"Status: {status}" + (f", but it passes {soft_limits(passed)}" if passed else "")
    lines = [headline, *(f"{label:<34}{amount:>20,.2f}" for label, amount in figures.items())]
    data = {"status": status, "objective": result.objective, "second objective": result.second_objective}
    data |= {"accounts": result.accounts, "problems": problems, "soft limits passed": [one.message for one in passed]}
    answer = Answer(NO_VALID_PLAN if problems else SUCCESS, lines, data)
    answer.lines += _faults(answer)
    return answer


def _faults(answer: Answer) -> list[str]:
    passed = listed("Soft limits passed, at a penalty:", answer.data["soft limits passed"])
    return listed("Broken rules:", answer.data["problems"]) + passed


def checked_answer(result: Result, case: Case | None = None) -> Answer:
    """Given the case that holds the plan, also what still holds of its solve."""
    answer = result_answer("feasible" if result.keeps_rules else "breaks rules", result)
    if case is not None and result.keeps_rules and (proof := proof_of(case, result)) is not None:
        note = bound_note(result.problem, proof.bound)
        answer.data |= {"solve status": proof.status} | bound_data(proof.bound, proof.gap, note)
        proven = ["Its solve proved it optimal."] if proof.status == "optimal" else []
        if words := proven + bound_line(proof.bound, proof.gap, note):
            answer.lines.append(" ".join(words))
    if answer.data["soft limits passed"] and result.keeps_rules:
        answer.lines.append(LOOK_WITHIN_LIMITS)
    return answer


def about_plan(result: Result, lines: list[str], data: dict[str, Any]) -> Answer:
    """These lines in place of the plan's figures, which only JSON then has. Its faults are never left unsaid."""
    answer = checked_answer(result)
    return Answer(answer.code, lines + _faults(answer), answer.data | data)


def bound_data(bound: float | None, gap: float | None, note: str) -> dict[str, Any]:
    return {"bound": bound, "gap": gap, "bound note": note or None}


def bound_line(bound: float | None, gap: float | None, note: str) -> list[str]:
    return [] if bound is None else [f"Bound {bound:,.2f}, gap {share(gap)}. {note}".strip()]
