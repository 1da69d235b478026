"""Puts a file, or a folder's files, in place all at once or not at all, and lets one writer in at a time."""

import ctypes
import errno
import json
import os
import shutil
import stat
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path
from typing import TypeVar
from uuid import uuid4

from engine.data.findings import CaseError

ANYONE = 0o777  # as `readers`: the permissions that a written file may have at most
OWNER = 0o700
_STAGE, _LOCK = ".tankline-saving", ".tankline-lock"
_JOURNALS = {"old": "undo.json", "new": "journal.json"}  # each lists the files to take from that side of the stage
_PAUSES_S = (0.02, 0.05, 0.1, 0.2, 0.4)
_READERS_WAIT_S = 60
Content = TypeVar("Content")


def replace_file(path: Path, data: bytes, readers: int = ANYONE) -> None:
    path = Path(os.path.realpath(path))  # a link stays a link
    draft = path.with_name(f".tankline-{uuid4().hex[:8]}.tmp")
    with explained(path), _folder_made(path.parent, readers):
        _check_writable(path)
        try:
            _write_through(draft, data, path, readers)
            _put(draft, path)
        finally:
            with suppress(OSError):
                draft.unlink()


def replace_files(folder: Path, files: dict[str, bytes], remove: Iterable[str], readers: int = ANYONE) -> None:
    """The folder must be `locked`. Once the new files stand aside, a journal lets a reader finish after a crash."""
    stage = folder / _STAGE
    journal = dict.fromkeys(remove, False) | dict.fromkeys(files, True)
    with explained(folder):
        for name in journal:
            _check_writable(folder / name)
        shutil.rmtree(stage, ignore_errors=True)
        try:
            stage.mkdir(ANYONE & readers)
            for side in _JOURNALS:
                (stage / side).mkdir()
            undo = {name: (folder / name).exists() for name in journal}
            for name in filter(undo.__getitem__, journal):
                shutil.copy2(folder / name, stage / "old" / name)
            for name, data in files.items():
                _write_through(stage / "new" / name, data, folder / name, readers)
            _begin(stage, "new", journal)
            done = []
            try:
                for name in _swap(folder, "new"):
                    done.append(name)
            except OSError:
                _begin(stage, "old", {name: undo[name] for name in done})
                raise
            finally:
                if _pending(folder) == "old" or len(done) == len(journal):
                    _finish(folder)
        finally:
            if not _pending(folder):
                shutil.rmtree(stage, ignore_errors=True)


@contextmanager
def locked(path: Path, is_folder: bool, readers: int = ANYONE, wait_s: float = 0) -> Iterator[None]:
    """Keeps other writers away, from the look at what is there until it has been replaced."""
    from filelock import FileLock, Timeout

    file = path / _LOCK if is_folder else path.with_name(f"{_LOCK}-{path.name[:100]}")
    with explained(path), _folder_made(file.parent, readers):
        try:
            lock = FileLock(file).acquire(wait_s)
        except Timeout:
            raise CaseError(f"{path} is being saved by another command or window. Try again.") from None
        with lock:
            try:
                if is_folder:
                    _finish(path)
                yield
            finally:
                with suppress(OSError):  # on Windows an open file can't be removed, and the release does it
                    file.unlink()


def read_whole(path: Path, read: Callable[[Path], Content]) -> Content:
    """What `read` gives while no save is under way. A reader takes the lock only if it meets one."""
    before = stamp(path)
    if not _pending(path):
        with suppress(CaseError):
            content = read(path)
            if not _pending(path) and stamp(path) == before:
                return content
    if not (_pending(path) or os.path.exists(path / _LOCK)) and stamp(path) == before:
        return read(path)
    with locked(path, os.path.isdir(path), wait_s=_READERS_WAIT_S):
        return read(path)


def stamp(path: Path) -> tuple[tuple[str, int, int], ...]:
    """The size and time of the file or of the folder's files, which opens none. Empty if they are out of reach."""
    try:
        files = sorted(file for file in path.iterdir() if file.name[0] != ".") if path.is_dir() else [path]
        found = [(file.name, file.lstat()) for file in files]
    except OSError:
        return ()
    return tuple((name, info.st_size, info.st_mtime_ns) for name, info in found if not stat.S_ISDIR(info.st_mode))


@contextmanager
def explained(path: Path) -> Iterator[None]:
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
        state = "Opening it again makes it whole" if _pending(path) else "Nothing on disk has changed"
        raise CaseError(f"{path} can't be saved: {advice}. {state}.") from None


@contextmanager
def _folder_made(folder: Path, readers: int) -> Iterator[None]:
    """Folders that are made for a write go again if it fails."""
    missing = list(takewhile(lambda parent: not parent.exists(), (folder, *folder.parents)))
    try:
        folder.mkdir(ANYONE & readers, parents=True, exist_ok=True)
        yield
    except BaseException:
        with suppress(OSError):
            for made in missing:
                made.rmdir()
        raise


def _pending(folder: Path) -> str | None:
    return next((side for side, name in _JOURNALS.items() if os.path.exists(folder / _STAGE / name)), None)


def _begin(stage: Path, side: str, journal: dict[str, bool]) -> None:
    _write_through(stage / "draft", json.dumps(journal).encode(), stage / _JOURNALS[side], ANYONE)
    os.replace(stage / "draft", stage / _JOURNALS[side])


def _finish(folder: Path) -> None:
    if side := _pending(folder):
        list(_swap(folder, side))
        for name in reversed(_JOURNALS.values()):  # without its undo, the journal would be played again
            (folder / _STAGE / name).unlink(missing_ok=True)
        shutil.rmtree(folder / _STAGE, ignore_errors=True)


def _swap(folder: Path, side: str) -> Iterator[str]:
    """Plays the journal, and gives each name as it is done. Playing it twice does no harm."""
    stage = folder / _STAGE
    journal = json.loads((stage / _JOURNALS[side]).read_bytes())
    # Windows takes Demand.csv and demand.csv for one file, so what goes must go first, and only once.
    present = set(os.listdir(folder))
    for listed, is_written in sorted(journal.items(), key=lambda entry: entry[1]):
        name = Path(listed).name
        if not is_written and name in present:
            (folder / name).unlink()
        elif is_written and (stage / side / name).exists():
            _put(stage / side / name, folder / name)
        yield name


def _put(draft: Path, path: Path) -> None:
    # On Windows any reader, such as a virus scanner, blocks a file for a moment.
    for pause_s in _PAUSES_S:
        with suppress(PermissionError):
            return _rename(draft, path)
        time.sleep(pause_s)
    _rename(draft, path)


def _rename(draft: Path, path: Path) -> None:
    if sys.platform == "win32" and path.exists():
        # A renamed file would have its folder's access list, and not that of the file that it replaces.
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if kernel.ReplaceFileW(str(path), str(draft), None, 0, None, None):
            return
        if path.exists():  # otherwise it failed between its two steps, and only the renaming is left
            raise ctypes.WinError(ctypes.get_last_error())
    os.replace(draft, path)


def _write_through(draft: Path, data: bytes, model: Path, readers: int) -> None:
    """The draft has the permissions of the file that it is to replace, as far as `readers` allows."""
    mode = stat.S_IMODE(model.stat().st_mode) if model.exists() else None
    with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, (mode or 0o666) & readers)) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    if mode is not None:
        with suppress(OSError):
            draft.chmod(mode & readers)


def _check_writable(path: Path) -> None:
    # Renaming over a file asks nobody's leave, so its own protection has to be tried first.
    if path.exists():
        open(path, "r+b").close()
