"""What the annealing searches share: the cooling schedule, and the count of their iterations."""

import time
from math import inf

from engine.methods.search import Budget


def geometric(first: float, last: float, progress: float) -> float:
    return first * (last / first) ** progress


class Cooling:
    """From now until its work is done, or that share of the budget's time is spent."""

    def __init__(self, budget: Budget, share: float = 1.0) -> None:
        self._started = time.monotonic()
        # Where a run must repeat, the clock has no say.
        self._seconds = max(share * budget.seconds_left, 1e-9) if budget.iterations is None else inf

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._started

    def progress(self, share_of_work: float) -> float:
        return max(share_of_work, self.elapsed_s / self._seconds)


class Allowance:
    """What a thread has left: the budget's time, and its iterations if it counts them."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.iterations: float = inf if budget.iterations is None else budget.iterations

    @property
    def spent(self) -> bool:
        return self.budget.spent or self.iterations <= 0

    def spend(self, iterations: float) -> None:
        self.iterations -= max(iterations, 1.0)
