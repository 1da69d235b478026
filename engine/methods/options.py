"""What a planner can set for a solve."""

import os
from dataclasses import dataclass

METHODS = ("auto", "mip", "rolling", "tabu")


@dataclass(frozen=True, kw_only=True)
class Options:
    """None leaves the choice to the method."""

    method: str = "auto"
    time_limit_s: float = 60.0
    gap: float = 1e-4
    seed: int = 0
    iterations: int | None = None  # ends a search by its steps rather than the clock, so that it repeats exactly
    threads: int | None = None
    window_days: float | None = None  # rolling horizon: the part with whole decisions,
    frozen_days: float | None = None  # how much of it is kept before moving on,
    forecast_days: float | None = None  # how far the relaxed part looks ahead,
    window_gap: float | None = None  # and how exactly a window is solved
    change_cost: float = 0.0  # for each difference from the start plan's schedule


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
