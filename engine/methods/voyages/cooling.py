"""One cooling of a chain, from a schedule to the best that it meets."""

import time
from math import inf

from engine.methods.search import Budget
from engine.methods.voyages.chains import Chain, Found
from engine.methods.voyages.schedule import Schedule

# Temperatures are shares of a typical voyage's cost.
HOT, WARM, MILD, COLD = 0.26, 0.12, 0.05, 0.017


STAGES = 20  # of temperature, at the least
LINGER = 1.4  # above 1, the warm half takes longer than the cold: it settles which ports are served at all


class Allowance:
    """What a thread has left: the budget's time, and its iterations if it counts them."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.iterations: float = inf if budget.iterations is None else budget.iterations

    @property
    def spent(self) -> bool:
        return self.budget.spent or self.iterations <= 0

    def spend(self, iterations: float) -> None:
        self.iterations -= iterations


def cool(
    chain: Chain,
    schedule: Schedule,
    temperatures: tuple[float, float],
    iterations: float,
    left: Allowance,
    share: float = 1.0,
) -> Found:
    """Cools over so many iterations, or over that share of what is left if that ends sooner."""
    budget, (first, last) = left.budget.part(share), temperatures
    started, seconds = time.monotonic(), budget.seconds_left
    iterations, before = min(iterations, share * left.iterations), chain.iterations
    chain.restart(schedule, left.budget)
    while (done := chain.iterations - before) < iterations and budget.goes_on():
        progress = done / iterations
        if budget.iterations is None:  # otherwise the clock must have no say, for a run to repeat exactly
            progress = max(progress, (time.monotonic() - started) / seconds)
        chain.advance(
            chain.voyage_cost * first * (last / first) ** (progress**LINGER), iterations / STAGES, left.budget
        )
    chain.conclude(left.budget)
    left.spend(max(done, 1.0))
    return chain.best
