"""Saving from the command line, where nobody can be asked: nothing is lost, and what can't be kept is said."""

from pathlib import Path
from uuid import uuid4

from engine import api
from engine.api import Case, Result, Solution
from engine.cli.terminal import tell
from engine.data.findings import CaseError
from engine.files import writing
from engine.files.backups import beside


def save(subject: Case | Solution, path: Path, result: Result | None = None) -> None:
    case = subject.case if isinstance(subject, Solution) else subject
    try:
        require_case_target(path)
        for loss in writing.losses(case, path):
            tell(f"warning: {loss}")
        tell_backup(api.save(subject, path, result))
    except CaseError as error:
        if not (isinstance(subject, Solution) and subject.result is not None):
            raise
        api.save(subject, rescue := beside(path, "rescued"))
        raise CaseError(f"{error} The plan is saved in {rescue} instead.") from error


def tell_backup(backup: Path | None) -> None:
    if backup is not None:
        tell(f"note: What was there before is kept in {backup}.")


def require_case_target(path: Path) -> None:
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
                (probe := nearest / f".tankline-{uuid4().hex[:8]}.tmp").touch()
                probe.unlink()
        except OSError as error:
            raise CaseError(f"{path} can't be written ({error.strerror}). Close it, or choose another.") from error
