"""A study's jobs on a Dask cluster. This side only connects to the scheduler: it listens on no port."""

import json
import time
import uuid
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from engine import __version__
from engine.data.findings import CaseError
from engine.studies.batch import Report
from engine.studies.run import Job, Run, do_job

try:
    import distributed
except ImportError as error:
    raise CaseError('A cluster needs Dask. In Tankline\'s folder, install it with: pip install ".[cluster]"') from error

CONNECT_S = 10.0
ASK_S = 0.25  # between a worker's questions to the scheduler
STOP_S = 2.0  # how long stopped runs get to hand in their best plans


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            self._client = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise CaseError(f"No Dask scheduler answers at {address}: {error}") from error
        self._topic = f"tankline-{uuid.uuid4().hex}"
        # Set for as long as the study goes on, so that nothing is left on the scheduler afterwards.
        self._going = distributed.Event(self._topic, self._client)
        self._futures: list[Any] = []
        self._stopped_at: float | None = None

    def start(self, jobs: list[Job], report: Report) -> None:
        self._going.set()
        self._client.subscribe_topic(self._topic, lambda event: report(Run(**json.loads(event[1]))))
        for job in jobs:
            # A task takes one of a worker's threads. If the worker dies, the scheduler gives the task to another.
            job = replace(job, options=replace(job.options, threads=job.options.threads or 1))
            future = self._client.submit(partial(_on_worker, job, self._topic, __version__), pure=False)
            future.add_done_callback(partial(self._hand_in, job.name, report))
            self._futures.append(future)

    def stop(self) -> None:
        with suppress(OSError, RuntimeError):  # the scheduler may be gone
            if self._stopped_at is None:
                self._stopped_at = time.monotonic()
                self._going.clear()
            elif time.monotonic() > self._stopped_at + STOP_S:
                self._client.cancel([future for future in self._futures if not future.done()])

    def close(self) -> None:
        if self._client.status == "running":
            self.stop()
        self._client.close()

    def _hand_in(self, name: str, report: Report, future: Any) -> None:
        try:
            report(future.result())
        except BaseException as error:  # a cancelled future raises no Exception
            failed = Run(name, "failed", problems=[f"The cluster failed: {type(error).__name__}: {error}"])
            report(failed if self._stopped_at is None else Run(name, "stopped"))


def _on_worker(job: Job, topic: str, version: str) -> Run:
    if version != __version__:
        return Run(job.name, "failed", problems=[f"The worker has Tankline {__version__}, and needs {version}."])
    worker, stop = distributed.get_worker(), _RemoteStop(topic)
    if stop.is_set():
        return Run(job.name, "stopped")
    return do_job(job, lambda run: worker.log_event(topic, json.dumps(asdict(run))), stop)


class _RemoteStop:
    def __init__(self, topic: str) -> None:
        self._going = distributed.Event(topic, distributed.get_client())
        self._next_question = 0.0
        self._is_set = False

    def is_set(self) -> bool:
        if not self._is_set and time.monotonic() >= self._next_question:
            self._is_set = not self._going.is_set()
            self._next_question = time.monotonic() + ASK_S
        return self._is_set
