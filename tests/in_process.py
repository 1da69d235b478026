"""Has a study's jobs done in the test's own process, which saves a second for each."""

import pkgutil

from engine.runner import solving
from engine.studies import joint


class _Here:
    def __init__(self, job):
        self._job = pkgutil.resolve_name(job)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def run(self, arguments, receive, stop, deadline):
        self._job(receive, *arguments)
        return "finished"


def run_jobs_in_process(monkeypatch):
    for module in (solving, joint):
        monkeypatch.setattr(module, "Child", _Here)
