"""From the plan that breaks least to the few limits that make an infeasible case feasible."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from engine.analysis.remedies import Edit, apply_edits, remedy
from engine.analysis.wording import counted
from engine.check.checker import check_plan
from engine.check.result import Breach, Result
from engine.data.case import Case
from engine.data.findings import CaseError
from engine.problem.build import build_problem

_ROUNDS = 30  # a remedy can uncover another breach, as added supply may fill a tank
# Rules whose amounts are no quantities.
_DECISIONS = ("fixed run", "fixed voyage", "fixed switch", "fixed design", "pinned until", "needs")


@dataclass(frozen=True)
class Relaxation:
    """One limit to relax, in one or several periods."""

    rule: str
    fault: str  # what is broken, where it is worst
    advice: str
    amount: float
    period: int | None
    sheet: str
    row: int | None  # in Problem.case's table
    column: str
    edits: tuple[Edit, ...]  # none where only the planner can tell what to change
    diagnosed: Case = field(repr=False, compare=False)  # the case that the edits are for

    @property
    def message(self) -> str:
        return f"{self.fault}. {self.advice}".rstrip()


def diagnose(least_breaking: Result) -> list[Relaxation]:
    """Limits under which that plan keeps every rule, each moved no further than it needs. The gravest first."""
    result, case = least_breaking, least_breaking.problem.case
    found: dict[tuple, Relaxation] = {}
    for _ in range(_ROUNDS):
        made = {key: _relaxation(case, result, breaches) for key, breaches in _by_limit(result).items()}
        for key, new in made.items():
            found[key] = replace(found[key], edits=found[key].edits + new.edits) if key in found else new
        if not any(relaxation.edits for relaxation in made.values()):
            break
        result = check_plan(build_problem(relax(case, list(found.values()))), result.plan)
    return sorted(found.values(), key=lambda relaxation: (relaxation.rule not in _DECISIONS, -relaxation.amount))


def relax(case: Case, relaxations: list[Relaxation]) -> Case:
    """A copy of the diagnosed case with the limits relaxed."""
    edits = [edit for relaxation in relaxations for edit in relaxation.edits]
    for sheet in {edit.sheet for edit in edits}:
        if any(case[sheet].column("scenario")):
            raise CaseError(f"{sheet} has scenario rows, so change its limits by hand, in the scenario that you mean.")
        # Settings are edited by name, and hold the plan's fingerprint.
        if sheet != "Settings" and list(case[sheet].rows()) != list(relaxations[0].diagnosed[sheet].rows()):
            raise CaseError(
                f"These limits were found for other figures in {sheet}: a scenario's, or earlier ones. "
                "Change them by hand, or solve again."
            )
    return apply_edits(case, edits)


def _by_limit(result: Result) -> dict[tuple, list[Breach]]:
    groups, orders = defaultdict(list), result.problem.orders
    order_of = {rows[0]: order for order, rows in enumerate(orders.rows)}
    for breach in result.breaches:
        subject: object = breach.key
        if breach.rule == "order minimum":
            order = order_of[breach.row or 0]
            subject = orders.location[order], orders.product[order], orders.category[order], orders.number[order]
        elif not breach.key or breach.sheet.startswith(("Fixed", "Budgets")):
            subject = breach.key, breach.row
        groups[breach.rule, breach.column, subject].append(breach)
    return groups


def _relaxation(case: Case, result: Result, breaches: list[Breach]) -> Relaxation:
    worst = max(breaches, key=lambda breach: breach.amount)
    advice, edits = remedy(result, breaches)
    others = len({breach.period for breach in breaches}) - 1
    fault = worst.message + f", and also in {counted(others, 'other period')}" * bool(others)
    # Rows that earlier remedies added are none that the planner could be shown.
    row = worst.row if worst.row is not None and worst.row < len(case[worst.sheet]) else None
    return Relaxation(
        worst.rule, fault, advice, worst.amount, worst.period, worst.sheet, row, worst.column, tuple(edits), case
    )
