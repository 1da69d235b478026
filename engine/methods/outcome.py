"""Where a solve stands. It holds plain data, so that it can be sent from the solver's process."""

from dataclasses import dataclass
from typing import Literal

from engine.problem.plan import Plan

Status = Literal["optimal", "feasible", "infeasible", "no plan"]


@dataclass(frozen=True)
class Outcome:
    status: Status = "no plan"
    plan: Plan | None = None  # the same object for as long as it is the best
    objective: float | None = None
    second_objective: float | None = None
    bound: float | None = None  # on the first objective
    plan_within_limits: Plan | None = None  # the best that pays no penalty, where `plan` pays one
    least_breaking_plan: Plan | None = None  # of an infeasible case
    held_back: tuple[tuple[int, str], ...] = ()  # the rows of Demand that this plan can't serve, and by which limits
    notes: tuple[str, ...] = ()  # solver errors and false proofs that the solve got past
