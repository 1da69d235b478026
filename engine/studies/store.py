"""Keeps finished runs in a folder, one file each, so that an interrupted study goes on where it was."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from engine import __version__
from engine.data.findings import CaseError
from engine.files.atomic import replace_file
from engine.files.source import readers_of
from engine.studies.run import Job, Run

SUFFIX = ".run.json"


class Store:
    def __init__(self, folder: Path | None) -> None:
        self._folder = folder

    def find(self, job: Job) -> Run | None:
        """The finished run of the same inputs and options. A damaged file only costs a solve."""
        if self._folder is not None:
            with suppress(OSError, ValueError, TypeError):
                return replace(Run(**json.loads(_file(self._folder, job).read_bytes())), name=job.name)
        return None

    def keep(self, job: Job, run: Run) -> None:
        if self._folder is not None and run.state == "finished":
            with suppress(CaseError):  # a full disk must not end the study, whose runs are still in memory
                replace_file(_file(self._folder, job), json.dumps(asdict(run)).encode(), readers_of(job.case))


def clear(folder: Path) -> None:
    """Removes the stored runs, and the folder if it holds nothing else."""
    with suppress(OSError):
        for file in folder.glob(f"*{SUFFIX}"):
            file.unlink()
        folder.rmdir()


def _file(folder: Path, job: Job) -> Path:
    key = repr((__version__, list(asdict(Run(""))), job.inputs(), replace(job.options, threads=None)))
    return folder / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}{SUFFIX}"
