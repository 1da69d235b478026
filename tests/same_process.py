"""Does a child's job in the test's own process, which spares the second that a child takes to start."""

import pkgutil

import pytest

from engine.runner import process, solving


class _Here(process.Child):
    def __init__(self, job):
        self._job = pkgutil.resolve_name(job)

    def run(self, arguments, receive, stop, deadline):
        self._job(receive, *arguments)
        return "finished"

    def close(self):
        pass


@pytest.fixture
def same_process(monkeypatch):
    monkeypatch.setattr(solving, "Child", _Here)
