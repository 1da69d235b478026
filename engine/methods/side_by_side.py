"""Runs jobs in threads that share a search."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace

from engine.methods.search import Budget

Job = Callable[[Budget], None]
_GRACE_S = 0.7  # after the deadline, for a job to hand in what it has


def side_by_side(budget: Budget, jobs: Sequence[Job]) -> None:
    """Each job gets one thread and a seed of its own. A solver call that outlasts the budget is left behind."""
    failures: list[BaseException] = []

    def work(job: Job, own: Budget) -> None:
        try:
            job(own)
        except BaseException as failure:
            failures.append(failure)

    threads = [
        threading.Thread(
            target=work, args=(job, replace(budget, threads=1, seed=budget.seed + 1009 * number)), daemon=True
        )
        for number, job in enumerate(jobs)
    ]
    for thread in threads:
        thread.start()
    grace = replace(budget, deadline=budget.deadline + _GRACE_S)
    for thread in threads:
        while thread.is_alive() and not grace.spent and not failures:
            thread.join(0.02)
    if failures:
        raise failures[0]
