"""Tries the bundle as an ordinary user, read-only, in a minimal Debian with no Python and no network."""

import json
import os
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from installer import isolation, notices, packages, trial
from installer.linux.build import BUNDLE, archive_file
from installer.tools import InstallerError, cached, need, remove, require, run

_USER = 1000
_PATIENCE_S = 180


def check(folder: Path) -> None:
    need(mmdebstrap="mmdebstrap", Xvfb="xvfb", xdotool="xdotool")
    require(archive_file(folder).exists(), "Build the bundle first.")
    root = cached(folder / "debian", ["essential"], partial(run, "mmdebstrap", "--variant=essential", "bookworm"))
    require(not any((root / "usr" / "bin").glob("python*")), "The minimal root has a Python.")
    isolation.isolate()
    bundle, home = root / "opt" / trial.PROGRAMS / BUNDLE, root / "home" / "planner"
    documents = home / trial.DOCUMENTS
    remove(bundle.parent, home)
    bundle.parent.mkdir()
    run("tar", "-xf", archive_file(folder), "-C", bundle.parent)
    require((bundle / notices.NAME).exists(), "The bundle has no licence notices.")
    for own in (home, documents):
        own.mkdir()
        os.chown(own, _USER, _USER)

    def inside(path: Path) -> str:
        return f"/{path.relative_to(root)}"

    user = ["chroot", f"--userspec={_USER}:{_USER}", str(root), "env", "-i", "PATH=/usr/bin", f"HOME={inside(home)}"]
    user.append("LANG=C.UTF-8")
    tankline = partial(run, *user, inside(bundle / "tankline"))
    with isolation.read_only(bundle), isolation.mounted(root / "proc", "--types", "proc", "proc"):
        library = bundle / "runtime" / "lib" / f"python{packages.PYTHON}"
        python = partial(run, *user, inside(bundle / "runtime" / "bin" / library.name))
        trial.Trial(tankline, python, documents, inside).run(
            library / "site-packages" / "engine" / "methods" / "kernel_cache", home / ".cache" / "Tankline" / "kernels"
        )
        run(*user, inside(bundle / "desktop-entry"))
        entry = (home / ".local" / "share" / "applications" / "tankline.desktop").read_text(encoding="utf-8")
        require(f'Exec="{inside(bundle / "tankline")}"' in entry, "The desktop entry doesn't start the bundle.")
        case = inside(documents / "lots.xlsx")
        with _screen() as display, _running(*user, f"DISPLAY={display}", inside(bundle / "tankline"), case):
            _solve_in_window(display, lambda: json.loads(tankline("check", case, "--json"))["objective"] is not None)
    print(f"The window solved and saved a case. The bundle passes; its pictures are in {documents}")


@contextmanager
def _running(*command: str) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def _screen() -> Iterator[str]:
    # With no socket file, it is reached through this check's own network alone, also from within the root.
    options = ("-displayfd", "1", "-nolisten", "unix", "-screen", "0", "1440x900x24")
    with _running("Xvfb", *options) as server:
        assert server.stdout
        yield f":{server.stdout.readline().strip()}"


def _solve_in_window(display: str, is_saved: Callable[[], bool]) -> None:
    xdotool = partial(run, "xdotool", env=os.environ | {"DISPLAY": display}, timeout=_PATIENCE_S)
    deadline = time.monotonic() + _PATIENCE_S
    window = ""
    while not window:
        require(time.monotonic() < deadline, "The window didn't open its case.")
        with suppress(InstallerError):  # the search fails if it finds nothing, or if a window closes meanwhile
            window = xdotool("sleep", 1, "search", "--onlyvisible", "--name", "lots").split()[0]
    xdotool("windowfocus", "--sync", window, "sleep", 3, "key", "F5")
    while not is_saved():
        require(time.monotonic() < deadline, "The window didn't solve and save its case.")
        xdotool("sleep", 5, "key", "ctrl+s", "sleep", 2)
