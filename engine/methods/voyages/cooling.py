"""One cooling of a chain, from a schedule to the best that it meets."""

import time
from dataclasses import dataclass
from math import inf

from engine.methods.search import Budget
from engine.methods.voyages.chains import Chain, Found
from engine.methods.voyages.schedule import Schedule

# Temperatures are shares of a typical voyage's cost.
HOT, WARM, MILD, COLD = 0.3, 0.14, 0.05, 0.012


@dataclass
class Allowance:
    """What a thread has left: the budget's time, and its iterations if it counts them."""

    budget: Budget
    iterations: float

    @classmethod
    def of(cls, budget: Budget) -> "Allowance":
        return cls(budget, inf if budget.iterations is None else budget.iterations)

    @property
    def spent(self) -> bool:
        return self.budget.spent or self.iterations <= 0


def cool(
    chain: Chain,
    schedule: Schedule,
    temperatures: tuple[float, float],
    iterations: float,
    left: Allowance,
    share: float = 1.0,
) -> Found:
    """Cools geometrically over so many iterations, or over that share of what is left if that ends sooner."""
    budget, (first, last) = left.budget.part(share), temperatures
    started, seconds = time.monotonic(), budget.seconds_left
    iterations, before = min(iterations, share * left.iterations), chain.iterations
    chain.restart(schedule, left.budget)
    while (done := chain.iterations - before) < iterations and not budget.spent:
        progress = done / iterations
        if budget.iterations is None:  # otherwise the clock must have no say, for a run to repeat exactly
            progress = max(progress, (time.monotonic() - started) / seconds)
        chain.advance(chain.voyage_cost * first * (last / first) ** progress, left.budget)
    left.iterations -= max(done, 1.0)
    return chain.best
