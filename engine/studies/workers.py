"""What does a study's jobs: this machine's cores, or else a cluster."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from math import ceil
from typing import Protocol

from engine.methods.options import core_count
from engine.studies.run import Job, Run

Report = Callable[[Run], None]
LEAST_S = 5.0  # for a run that shares a time limit with others


class Workers(Protocol):
    """Every job that is started is reported, from any thread, until its state is no longer `running`."""

    def start(self, jobs: list[Job], report: Report, deadline: float) -> None: ...
    def stop(self) -> None: ...
    def close(self) -> None: ...


def in_time(job: Job, deadline: float, jobs_left: int, at_once: int) -> Job:
    """With its share of the time that is left."""
    seconds = max(LEAST_S, (deadline - time.monotonic()) / ceil(jobs_left / at_once))
    return replace(job, options=replace(job.options, time_limit_s=min(job.options.time_limit_s, seconds)))


class Cores:
    """A thread for each solve that is under way; the work is done in its child process."""

    def __init__(self) -> None:
        self._stop = threading.Event()
        self._pool: ThreadPoolExecutor | None = None

    def start(self, jobs: list[Job], report: Report, deadline: float) -> None:
        cores = jobs[0].options.threads or core_count()
        at_once = min(cores, len(jobs))
        self._pool = ThreadPoolExecutor(at_once)
        for place, job in enumerate(jobs):
            own = replace(job, options=replace(job.options, threads=cores // at_once))
            self._pool.submit(self._do, own, report, deadline, len(jobs) - place, at_once)

    def stop(self) -> None:
        self._stop.set()

    def close(self) -> None:
        self.stop()
        if self._pool is not None:
            self._pool.shutdown()

    def _do(self, job: Job, report: Report, deadline: float, jobs_left: int, at_once: int) -> None:
        try:
            job = in_time(job, deadline, jobs_left, at_once)
            report(Run(job.name, "stopped") if self._stop.is_set() else job.do(report, self._stop))
        except Exception as error:  # one run's fault must not cost the others
            report(Run(job.name, "failed", problems=[f"{type(error).__name__}: {error}"]))
