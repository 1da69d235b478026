"""The `tankline` command: the window, or the command line. Qt is loaded only for what needs it."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from engine.cli.commands import run
from engine.data.findings import CaseError


class QtDisplay:
    """Gives the command line what only Qt can draw."""

    def window(self, path: Path | None, example: str | None) -> int:
        if not has_screen():
            raise CaseError("There is no screen for the window. `tankline --help` lists what works without one.")
        return _load("gui.app").run(path, example)

    def pictures(self, result: Any, folder: Path) -> list[Path]:
        return _load("gui.pictures").write_pictures(result, folder)

    def tornado(self, study: Any, path: Path) -> None:
        _load("gui.pictures").write_tornado(study, path)


def has_screen() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def _load(module: str) -> Any:
    try:
        import_module("PySide6.QtWidgets")
    except ImportError as error:
        from resources.system_libraries import missing_packages

        packages = " ".join(missing_packages()) if sys.platform == "linux" else ""
        remedy = f" On Debian or Ubuntu, run: sudo apt-get install {packages}" if packages else ""
        raise CaseError(f"Qt can't start: {error}.{remedy}") from error
    return import_module(module)


def main(arguments: Sequence[str] | None = None) -> int:
    return run(sys.argv[1:] if arguments is None else arguments, QtDisplay())


if __name__ == "__main__":
    sys.exit(main())
