"""Saving from the command line, where nobody can be asked: nothing is lost, and what can't be kept is said."""

import os
import shutil
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from engine.cli.terminal import tell
from engine.data.findings import CaseError

if TYPE_CHECKING:
    from engine.api import Case, Result, Solution


def save(
    subject: "Case | Solution",
    path: Path,
    result: "Result | None" = None,
    losses: Sequence[str] = (),
    is_new: bool = False,
) -> None:
    """`losses` are what the command itself takes out of the case. A case that `is_new` has no earlier output."""
    from engine import api
    from engine.files import writing

    case = subject.case if isinstance(subject, api.Solution) else subject
    try:
        require_case_target(path)
        lost = writing.losses(case, path)
        for loss in lost:
            tell(f"warning: {loss}")
        if case.source is not None and is_same_file(case.source.path, path):
            if lost or losses:
                back_up(path, losses)
        elif path.is_file() and (is_new or _holds_other_work(path, case)):
            back_up(path)
        api.save(subject, path, result)
    except CaseError as error:
        if not (isinstance(subject, api.Solution) and subject.result is not None):
            raise
        api.save(subject, rescue := _beside(path, "rescued"))
        raise CaseError(f"{error} The plan is saved in {rescue} instead.") from error


def _holds_other_work(path: Path, case: "Case") -> bool:
    """Whether a workbook is anything but an earlier output of much the same case."""
    from engine.files.reading import read_case

    try:
        found = read_case(path)
    except CaseError:
        return path.stat().st_size > 0

    def own_sheets(of: "Case") -> set[str]:
        return set(of.source.original.own_sheets) if of.source and of.source.original else set()

    return not own_sheets(found) <= own_sheets(case) or found.setting("name") != case.setting("name")


def back_up(path: Path, reasons: Sequence[str] = ()) -> None:
    backup = _beside(path, "backup")
    (shutil.copytree if path.is_dir() else shutil.copy2)(path, backup)
    tell(" ".join(["note:", *reasons, f"{path.name} as it was is kept in {backup}."]))


def require_case_target(path: Path) -> None:
    from engine.data.case import Case
    from engine.files import writing

    require_writable(path)
    # An empty case has nothing to lose, unless no case can be saved under that name.
    if refusal := writing.losses(Case(), path):
        raise CaseError(refusal[0])


def require_writable(*paths: Path | None) -> None:
    """Refuses before a long solve what would fail after it."""
    for path in filter(None, paths):
        nearest = next(parent for parent in (path.absolute(), *path.absolute().parents) if parent.exists())
        try:
            if path.is_file():
                path.open("r+b").close()
            else:
                # Not tempfile: on Windows it keeps trying new names in a folder that it may not write to.
                (probe := nearest / f".tankline-{os.getpid()}.tmp").touch()
                probe.unlink()
        except OSError as error:
            raise CaseError(f"{path} can't be written ({error.strerror}). Close it, or choose another.") from error


def is_same_file(first: Path, second: Path) -> bool:
    return first.exists() and second.exists() and os.path.samefile(first, second)


def _beside(path: Path, word: str) -> Path:
    path = path.resolve()
    stem, suffix = (path.name, "") if path.is_dir() else (path.stem, path.suffix)
    names = (path.with_name(f"{stem} {word} {number}{suffix}") for number in count(1))
    return next(name for name in names if not name.exists())
