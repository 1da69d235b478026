"""What every step of a build needs: programs, folders and a cache."""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).parent.parent
UV = (sys.executable, "-m", "uv")


class InstallerError(Exception):
    """A build or a check can't go on."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise InstallerError(fault)


def need(**packages: str) -> None:
    """Each program that a step runs, with the package that has it."""
    missing = sorted({package for program, package in packages.items() if not shutil.which(program)})
    require(not missing, f"Install these first: {' '.join(missing)}")


def run(*command: object, **options: Any) -> str:
    """The command's standard output. An error while Qt paints is only printed, and counts as a failure too."""
    done = subprocess.run(
        list(map(str, command)), stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace",
        **options,
    )  # fmt: skip
    has_failed = done.returncode or "Traceback (most recent call last)" in done.stderr
    require(not has_failed, f"{' '.join(done.args)}\nended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def conda_create(prefix: Path, platform: str, packages: Iterable[str]) -> None:
    need(micromamba="micromamba")
    run(
        "micromamba", "create", "--yes", "--quiet", "--always-copy", "--no-pyc", "--prefix", prefix,
        "--platform", platform, "--override-channels", "--channel", "conda-forge", *packages,
    )  # fmt: skip


def remove(*paths: Path) -> None:
    for path in paths:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def link_tree(source: Path, target: Path) -> None:
    """A copy that costs no time. Its files are shared with the source, so replace them and never write into them."""
    shutil.copytree(source, target, symlinks=True, copy_function=os.link)


def cached(folder: Path, recipe: Iterable[Path | str], make: Callable[[Path], object]) -> Path:
    """Makes the folder, unless it was finished before from the same recipe."""
    parts = (part.read_bytes() if isinstance(part, Path) else part.encode() for part in recipe)
    digest, stamp = hashlib.sha256(b"".join(parts)).hexdigest(), folder.with_suffix(".stamp")
    if not (folder.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == digest):
        print(f"Preparing {folder.name}", flush=True)
        remove(stamp, folder)
        make(folder)
        stamp.write_text(digest, encoding="ascii")
    return folder


def megabytes(path: Path) -> float:
    files = path.rglob("*") if path.is_dir() else [path]
    return sum(file.lstat().st_size for file in files) / 1e6
