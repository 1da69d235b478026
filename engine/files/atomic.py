"""Puts a workbook or a folder's files in place all at once, or not at all."""

import errno
import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from uuid import uuid4

from engine.data.findings import CaseError

_STAGE = ".tankline-saving"
_JOURNAL = "journal.json"


def replace_file(path: Path, write: Callable[[IO[bytes]], object]) -> None:
    draft = path.with_name(f".tankline-{uuid4().hex[:8]}.tmp")
    with _explained(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        _check_writable(path)
        try:
            _write_through(draft, write, path)
            os.replace(draft, path)
        finally:
            with suppress(OSError):
                draft.unlink()


def replace_files(folder: Path, files: dict[str, bytes], remove: Iterable[str]) -> None:
    """The new files are written aside first. From then on a journal lets the next reader finish after a crash."""
    stage, names = folder / _STAGE, [*(name for name in remove if name not in files), *files]
    is_new = not folder.exists()
    with _explained(folder):
        finish_interrupted_save(folder)
        for name in names:
            _check_writable(folder / name)
        shutil.rmtree(stage, ignore_errors=True)
        try:
            for side in ("new", "old"):
                (stage / side).mkdir(parents=True)
            for name, data in files.items():
                _write_through(stage / "new" / name, lambda file, data=data: file.write(data), folder / name)  # type: ignore[misc]
            journal = json.dumps({name: name in files for name in names}).encode()
            _write_through(stage / "draft", lambda file: file.write(journal), stage / _JOURNAL)
            os.replace(stage / "draft", stage / _JOURNAL)
            _swap(folder)
        except OSError:
            if not (stage / _JOURNAL).exists():
                shutil.rmtree(folder if is_new else stage, ignore_errors=True)
            raise


def finish_interrupted_save(folder: Path) -> None:
    if os.path.exists(folder / _STAGE / _JOURNAL):
        with _explained(folder):
            _swap(folder)


def _swap(folder: Path) -> None:
    stage, moves = folder / _STAGE, []
    for listed, is_written in json.loads((stage / _JOURNAL).read_bytes()).items():
        name = Path(listed).name
        new, old = stage / "new" / name, stage / "old" / name
        if (folder / name).exists() and (new.exists() or not (is_written or old.exists())):
            moves.append((folder / name, old))
        if new.exists():
            moves.append((new, folder / name))
    for done, (source, target) in enumerate(moves):
        try:
            os.replace(source, target)
        except OSError:
            for back, moved in reversed(moves[:done]):
                os.replace(moved, back)
            if not any((stage / "old").iterdir()):  # otherwise an earlier crash left it half done
                (stage / _JOURNAL).unlink()
            raise
    (stage / _JOURNAL).unlink()
    shutil.rmtree(stage, ignore_errors=True)


def _write_through(draft: Path, write: Callable[[IO[bytes]], object], model: Path) -> None:
    with open(draft, "wb") as file:
        write(file)
        file.flush()
        os.fsync(file.fileno())
    with suppress(OSError):
        shutil.copymode(model, draft)


def _check_writable(path: Path) -> None:
    # Renaming over a file asks nobody's leave, so its own protection has to be tried first.
    if path.exists():
        open(path, "r+b").close()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            advice = "the disk is full. Free some space or save somewhere else"
        elif isinstance(error, PermissionError):
            advice = (
                "it is open in Excel or another program, or is read-only. Close it there, or save under another name"
            )
        else:
            advice = f"{(error.strerror or str(error)).lower()}. Save somewhere else"
        raise CaseError(f"{path} can't be saved: {advice}. Nothing on disk has changed.") from None
