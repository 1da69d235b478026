"""The `tankline` command: the window, or the command line. Qt is loaded only for what needs it."""

import ctypes
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from engine.cli.commands import run
from engine.data.findings import CaseError

_ERROR_ICON = 0x10


class QtDisplay:
    """Gives the command line what only Qt can draw."""

    def window(self, path: Path | None, example: str | None) -> int:
        if not has_screen():
            raise CaseError("There is no screen for the window. `tankline --help` lists what works without one.")
        try:
            application = _load("gui.app")
        except CaseError as error:
            if sys.platform == "win32" and sys.__stderr__ is None:  # from its shortcut, Tankline has no console
                ctypes.windll.user32.MessageBoxW(None, str(error), "Tankline", _ERROR_ICON)
            raise
        return application.run(path, example)

    def pictures(self, result: Any) -> dict[str, bytes]:
        return _load("gui.pictures").draw_pictures(result)

    def tornado(self, study: Any, kind: str) -> bytes:
        return _load("gui.pictures").draw_tornado(study, kind)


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
