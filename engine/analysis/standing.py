"""A plan's objective, and how near it is to the best possible, in plain words."""

from math import ceil, floor, log10

from engine.data.case import Case
from engine.data.numbers import number
from engine.problem.objective import OBJECTIVE_BY_NAME


def objective_unit(case: Case, objective: str) -> str:
    return str(case.setting("currency" if OBJECTIVE_BY_NAME[objective].counts_money else "unit") or "")


def amount_text(case: Case, objective: str, value: float) -> str:
    return f"{number(value)} {objective_unit(case, objective)}".rstrip()


def nearness(case: Case, objective: str, value: float, bound: float | None) -> str:
    """How far from the best possible a plan can be. Rounded up, so that "at most" stays true."""
    if bound is None:
        return "not known how near the best possible"
    distance, side = abs(value - bound), "below" if OBJECTIVE_BY_NAME[objective].maximise else "above"
    if distance <= 1e-6 + 1e-9 * abs(value):
        return "the best possible"
    if value * bound <= 0 or distance > min(abs(value), abs(bound)):
        return f"at most {amount_text(case, objective, distance)} {side} the best possible"
    percent = max(100 * distance / min(abs(value), abs(bound)), 0.01)
    step = 10.0 ** (floor(log10(percent)) - (percent >= 1))
    return f"at most {ceil(percent / step - 1e-9) * step:.3g}% {side} the best possible"


def standing(case: Case, objective: str, value: float, bound: float | None) -> str:
    text = f"{objective.capitalize()} {amount_text(case, objective, value)}"
    return text if bound is None else f"{text}, {nearness(case, objective, value, bound)}"
