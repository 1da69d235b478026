"""The window's calls to the file writers. They load slowly, so each waits for the thread that calls it."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from engine import api
from gui.document import Proof


def losses(case: api.Case, path: Path) -> list[str]:
    from engine.files import writing

    return writing.losses(case, path)


def changed_on_disk(case: api.Case) -> bool:
    from engine.files import writing

    return writing.changed_on_disk(case)


def is_conflict(error: Exception) -> bool:
    from engine.files import writing

    return isinstance(error, writing.ChangedOnDisk)


def write(snapshot: api.Case, path: Path, proof: Proof | None, overwrite: bool) -> object:
    """The case, with reports if its plan can be checked. Returns the case's source from now on."""
    from engine.files import writing

    case, result = replace(snapshot), None
    if case.has_plan:
        with suppress(api.CaseError):
            result = api.check(case)
    known = {"status": proof.status, "bound": proof.bound, "note": proof.bound_note or None} if proof else {}
    summary = {name: value for name, value in known.items() if value is not None}
    writing.write_case(case, path, result, overwrite=overwrite, summary=summary)
    return case.source
