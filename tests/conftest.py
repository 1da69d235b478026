import gc
import os
from pathlib import Path

import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle ones would spin, on the core that the other worker needs
# Collecting the tests makes millions of objects that stay, and the collector would search them again and again.
gc.set_threshold(50_000)

ROOT = Path(__file__).resolve().parents[1]
_SLOW_FILES = ("test_published.py", "test_small_cases.py")


def pytest_collection_modifyitems(items):
    """The long proofs go first, so that the workers end together, on short tests."""
    items.sort(key=lambda item: item.path.name not in _SLOW_FILES)


def pytest_collection_finish():
    gc.freeze()  # all that has been imported by now stays, and needn't be searched for garbage


@pytest.fixture
def in_process(monkeypatch):
    """For a test that solves, and isn't about the solver's process, its deadline or stopping it."""
    from tests.in_process import run_jobs_in_process

    run_jobs_in_process(monkeypatch)


@pytest.fixture(scope="session")
def own_cases():
    """The folder with small/ and messy/."""
    return ROOT / "tests" / "cases"


@pytest.fixture(scope="session")
def shared_cases():
    """The folder with paper/ and public/, which are too large or not ours to keep in the repository."""
    folder = ROOT.parent / "shared" / "cases"
    if not folder.is_dir():
        pytest.skip("the large and published cases are not in ../shared/cases")
    return folder
