import os
from pathlib import Path

import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"

ROOT = Path(__file__).resolve().parents[1]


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
