"""Does a study's jobs side by side, on this machine's cores or on a cluster."""

import queue
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from math import inf
from os import PathLike
from pathlib import Path
from typing import Generic, TypeVar

from engine.runner.process import POLL_S, Stop
from engine.studies.run import Job, Run, with_best_plan
from engine.studies.store import Store
from engine.studies.workers import Cores, Workers

_Study = TypeVar("_Study")


class Batch(Generic[_Study]):
    """The runs of one study, which `study_of` makes from them. `on_progress` is called in the caller's thread."""

    def __init__(
        self,
        study_of: Callable[[list[Run]], _Study],
        on_progress: Callable[[_Study], None] | None,
        stop: Stop | None,
        folder: str | PathLike[str] | None,
        cluster: str | None,
    ) -> None:
        self.runs: dict[str, Run] = {}
        self._study_of, self._on_progress = study_of, on_progress
        self._stop = stop
        self._stopped = False
        self._store = Store(None if folder is None else Path(folder))
        self._cluster = cluster

    @property
    def study(self) -> _Study:
        return self._study_of(list(self.runs.values()))

    def do(self, jobs: list[Job], seconds: float = inf) -> list[Run]:
        """The jobs share so many seconds, beside each one's own limit."""
        self.runs |= {job.name: self._store.find(job) or Run(job.name) for job in jobs}
        left = {job.name: job for job in jobs if self.runs[job.name].state == "waiting"}
        self._report()
        if left and not self.is_stopped():
            news: queue.SimpleQueue[Run] = queue.SimpleQueue()
            with closing(self._workers()) as workers:
                portable = [replace(job, case=replace(job.case, source=None)) for job in left.values()]
                workers.start(portable, news.put, time.monotonic() + seconds)
                while left:
                    try:
                        self._follow(workers, news, left)
                    except KeyboardInterrupt:
                        self._stopped = True
        self.runs |= {name: Run(name, "stopped") for name in left}
        return [self.runs[job.name] for job in jobs]

    def share_plans(self, jobs: list[Job]) -> None:
        """The first job's run takes the best plan of any, and the others take its plan where that is better.

        Otherwise a run that found a good plan by luck would show that luck as an effect of its own inputs.
        """
        for job in jobs:
            if self.is_stopped():
                return
            others = list(self.runs.values()) if job is jobs[0] else [self.runs[jobs[0].name]]
            if (run := self.runs[job.name]).state == "finished" and run.status != "optimal":
                self.runs[job.name] = with_best_plan(job, run, others)

    def _follow(self, workers: Workers, news: queue.SimpleQueue[Run], left: dict[str, Job]) -> None:
        if self.is_stopped():
            workers.stop()
        try:
            run = news.get(timeout=POLL_S)
        except queue.Empty:
            return
        if run.name in left:
            self.runs[run.name] = run
            if run.state != "running":
                self._store.keep(left.pop(run.name), run)
            self._report()

    def _report(self) -> None:
        if self._on_progress:
            self._on_progress(self.study)

    def is_stopped(self) -> bool:
        return self._stopped or (self._stop is not None and self._stop.is_set())

    def _workers(self) -> Workers:
        if self._cluster is None:
            return Cores()
        from engine.studies.cluster import Cluster

        return Cluster(self._cluster)
