"""A study's jobs on a Dask cluster. This side only connects to the scheduler: it listens on no port."""

import json
import threading
import time
import uuid
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from engine import __version__
from engine.data.findings import CaseError
from engine.studies.run import Job, Run
from engine.studies.workers import Report, in_time

try:
    import distributed
except ImportError as error:
    raise CaseError('A cluster needs Dask. In Tankline\'s folder, install it with: pip install ".[cluster]"') from error

CONNECT_S = 10.0
ASK_S = 0.25  # between questions to the scheduler
STOP_S = 2.0  # how long stopped runs get to hand in their best plans, and the scheduler to take its leave


class Cluster:
    """Any call to a scheduler that has frozen waits for ever, so a thread that can be left behind makes them all."""

    def __init__(self, address: str) -> None:
        try:
            self._client = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise CaseError(f"No Dask scheduler answers at {address}: {error}") from error
        except TypeError as error:  # Dask's way of saying that a tls:// address has no certificates
            raise CaseError(
                f"{address} needs certificates. Set distributed.comm.tls.ca-file, client.cert and client.key "
                "in Dask's configuration."
            ) from error
        self._stopped_at: float | None = None
        self._stopping, self._closing = threading.Event(), threading.Event()

    def start(self, jobs: list[Job], report: Report, deadline: float) -> None:
        self._names, self._report = [job.name for job in jobs], report
        self._thread = threading.Thread(target=self._attend, args=(jobs, deadline), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        if self._stopped_at is None:
            self._stopped_at = time.monotonic()
            self._stopping.set()
        elif time.monotonic() > self._stopped_at + STOP_S:
            for name in self._names:
                self._report(Run(name, "stopped"))

    def close(self) -> None:
        self._stopping.set()
        self._closing.set()
        self._thread.join(STOP_S)

    def _attend(self, jobs: list[Job], deadline: float) -> None:
        study = f"tankline-{uuid.uuid4().hex}"
        going = distributed.Event(study, self._client)
        # Progress goes through variables, which can be deleted. What is sent as an event stays in the scheduler's log.
        slots = [distributed.Variable(f"{study}-{index}", self._client) for index in range(len(jobs))]
        try:
            going.set()
            at_once = sum(self._client.nthreads().values()) or 1
            jobs = [in_time(job, deadline, len(jobs), at_once) for job in jobs]
            left = {job.name: (self._submit(job, study, slot), slot) for job, slot in zip(jobs, slots, strict=True)}
            while left and not self._closing.wait(ASK_S):
                if self._stopping.is_set():
                    going.clear()
                for name, (future, slot) in list(left.items()):
                    if future.done():
                        self._hand_in(name, left.pop(name)[0])
                    elif not self._stopping.is_set() and (news := slot.get()):
                        self._report(Run(**json.loads(news)))
            going.clear()
            for slot in slots:
                slot.delete()
        except Exception as error:  # the scheduler may be gone, which Dask tells in many ways
            for job in jobs:
                self._report(self._lost(job.name, error))
        finally:
            self._client.close()

    def _submit(self, job: Job, study: str, slot: Any) -> Any:
        # A task takes one of a worker's threads. If the worker dies, the scheduler gives the task to another.
        job = replace(job, options=replace(job.options, threads=job.options.threads or 1))
        slot.set("")
        return self._client.submit(partial(_on_worker, job, study, slot.name, __version__), pure=False)

    def _hand_in(self, name: str, future: Any) -> None:
        try:
            self._report(future.result())
        except BaseException as error:  # a cancelled future raises no Exception
            self._report(self._lost(name, error))

    def _lost(self, name: str, error: BaseException) -> Run:
        failed = Run(name, "failed", problems=[f"The cluster failed: {type(error).__name__}: {error}"])
        return Run(name, "stopped") if self._stopping.is_set() else failed


def _on_worker(job: Job, study: str, slot_name: str, version: str) -> Run:
    if version != __version__:
        return Run(job.name, "failed", problems=[f"The worker has Tankline {__version__}, and needs {version}."])
    slot, stop = distributed.Variable(slot_name, distributed.get_client()), _RemoteStop(study)
    if stop.is_set():
        return Run(job.name, "stopped")
    try:
        return job.do(lambda run: slot.set(json.dumps(asdict(run))), stop)
    finally:  # the study's own process may have ended, or died, before it could clear up
        slot.set("")
        if _RemoteStop(study).is_set():
            slot.delete()


class _RemoteStop:
    def __init__(self, study: str) -> None:
        self._going = distributed.Event(study, distributed.get_client())
        self._next_question = 0.0
        self._is_set = False

    def is_set(self) -> bool:
        if not self._is_set and time.monotonic() >= self._next_question:
            self._is_set = not self._going.is_set()
            self._next_question = time.monotonic() + ASK_S
        return self._is_set
