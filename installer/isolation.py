"""Keeps a check off the network, and its program read-only."""

import ctypes
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from installer.tools import require, run


def isolate() -> None:
    """From here on, this process and its children have no network, and their mounts are their own."""
    new_mounts, new_network = 0x00020000, 0x40000000
    require(
        not ctypes.CDLL(None).unshare(new_mounts | new_network), "Run the check as root: it cuts itself off the net."
    )
    run("mount", "--make-rprivate", "/")


@contextmanager
def mounted(target: Path, *how: object) -> Iterator[None]:
    run("mount", *how, target)
    try:
        yield
    finally:
        run("umount", "--lazy", target)


def read_only(folder: Path) -> AbstractContextManager[None]:
    """Through a mount, because permissions don't bind root."""
    return mounted(folder, "--bind", "--read-only", folder)
