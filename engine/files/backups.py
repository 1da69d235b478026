"""Keeps a copy of what a write would otherwise lose."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from engine.files.atomic import ANYONE, explained, locked, replace_file, replace_files
from engine.files.seals import is_sealed, sealed


def beside(path: Path, word: str) -> Path:
    """The first free name such as `plan backup 1.xlsx`."""
    path = Path(os.path.realpath(path))
    stem, suffix = (path.name, "") if os.path.isdir(path) else (path.stem, path.suffix)
    names = (path.with_name(f"{stem} {word} {number}{suffix}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


@contextmanager
def backed_up(path: Path, is_needed: bool, names: Iterable[str] = ()) -> Iterator[Path | None]:
    """A copy of the file, or of these files of the folder. It stays only if the write within succeeds."""
    if not is_needed:
        yield None
        return
    backup, is_folder = beside(path, "backup"), path.is_dir()
    copies = {path / name: backup / name for name in names} if is_folder else {path: backup}
    try:
        with explained(backup):
            if is_folder:
                backup.mkdir(path.stat().st_mode & ANYONE)
            for file, copy in copies.items():
                replace_file(copy, file.read_bytes(), file.stat().st_mode)
        yield backup
    except Exception:
        if is_folder:
            shutil.rmtree(backup, ignore_errors=True)
        else:
            backup.unlink(missing_ok=True)
        raise


def write_output(path: Path, data: bytes, kind: str, readers: int = ANYONE) -> Path | None:
    """A chart or a model. Gives the backup, if anything but an unedited one of Tankline's was in its place."""
    return replace_output(path, sealed(data, kind), lambda present: is_sealed(present, kind), readers)


def replace_output(path: Path, data: bytes, is_ours: Callable[[bytes], bool], readers: int) -> Path | None:
    path = Path(os.path.realpath(path))
    with locked(path, False, readers), backed_up(path, path.is_file() and not is_ours(path.read_bytes())) as backup:
        replace_file(path, data, readers)
    return backup


def write_picture_folder(folder: Path, pictures: Mapping[str, bytes], readers: int = ANYONE) -> Path | None:
    """Tankline's earlier pictures go, as they would pass for this plan's. Gives the backup of others in the way."""
    folder = Path(os.path.realpath(folder))
    with locked(folder, True, readers):
        present = [file for file in folder.glob("*.png") if file.is_file()]
        ours = {file.name for file in present if is_sealed(file.read_bytes(), "png", file.name)}
        return replace_outputs(
            folder, {name: sealed(data, "png", name) for name, data in pictures.items()}, ours, readers
        )


def replace_outputs(folder: Path, files: dict[str, bytes], ours: set[str], readers: int) -> Path | None:
    """In a folder that is `locked`, these files take the place of `ours`. Gives the backup of others in the way."""
    in_the_way = [name for name in files if name not in ours and (folder / name).is_file()]
    with backed_up(folder, bool(in_the_way), in_the_way) as backup:
        replace_files(folder, files, ours - set(files), readers)
    return backup
