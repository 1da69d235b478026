import pytest

from tests.in_process import run_jobs_in_process


@pytest.fixture
def in_process(monkeypatch):
    run_jobs_in_process(monkeypatch)
