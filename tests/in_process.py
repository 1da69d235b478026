"""Does a child's job in the test's own process, which spares the second that a child takes to start."""

import pickle
import pkgutil

from engine.runner import process, solving
from engine.studies.hedging import joint


def _sent(content):
    return pickle.loads(pickle.dumps(content))


class _Here(process.Child):
    def __init__(self, job):
        self._job = pkgutil.resolve_name(job)

    def run(self, arguments, receive, stop, deadline):
        self._job(lambda message: receive(_sent(message)), *_sent(arguments))
        return "finished"

    def close(self):
        pass


def run_jobs_in_process(monkeypatch):
    for module in (solving, joint):
        monkeypatch.setattr(module, "Child", _Here)
