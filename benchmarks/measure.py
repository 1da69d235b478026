"""One run of Tankline for the solver benchmark, as a job for a fresh process."""

import threading
from collections.abc import Callable
from dataclasses import replace

import psutil

from benchmarks.record import Record
from benchmarks.targets import Target
from engine import api
from engine.problem.objective import OBJECTIVE_BY_NAME


class PeakMemory:
    """The most that this process and its children hold together, sampled five times a second."""

    def __init__(self) -> None:
        self._peak = 0
        self._process = psutil.Process()
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def gb(self) -> float:
        self._sample()
        return round(self._peak / 2**30, 3)

    def _sample(self) -> None:
        try:
            family = [self._process, *self._process.children(recursive=True)]
            self._peak = max(self._peak, sum(process.memory_info().rss for process in family))
        except psutil.NoSuchProcess:
            pass

    def _watch(self) -> None:
        while not threading.Event().wait(0.2):
            self._sample()


def run_tankline(send: Callable[[Record], None], record: Record, target: Target, until_met: bool) -> None:
    memory, case, stop = PeakMemory(), target.load(), threading.Event()
    record.sign = OBJECTIVE_BY_NAME[case.setting("objective")].sign
    wants_no_penalty = any(checkpoint.no_penalty for checkpoint in target.plan)

    def note(solution: api.Solution) -> None:
        record.seconds, record.bound = round(solution.seconds, 2), solution.bound
        if solution.objective is not None and solution.objective != record.value:
            record.trace.append((record.seconds, solution.objective))
        if wants_no_penalty and record.no_penalty_s is None and _has_no_penalty(solution):
            record.no_penalty_s = record.seconds
        if until_met and not stop.is_set() and record.has_met(target):
            record.met_s = record.seconds
            stop.set()

    options = api.Options(method=target.method, time_limit_s=record.limit_s, seed=record.seed, threads=record.threads)
    solution = api.solve(case, options, on_progress=note, stop=stop)
    note(solution)
    failure = solution.failure
    if solution.result is not None and not solution.result.keeps_rules:
        failure = "the plan breaks rules"
    send(replace(record, memory_gb=memory.gb, failure=failure))


def _has_no_penalty(solution: api.Solution) -> bool:
    if solution.outcome.plan_within_limits is not None:
        return True
    return solution.result is not None and solution.result.accounts["penalty"] <= 1e-6
