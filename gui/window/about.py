"""The versions in use, for About and the log."""

import platform
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version

from PySide6.QtCore import qVersion
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from engine.front.files import __version__
from gui.common.widgets import STRETCH, button, column, icon_label, label, row
from resources import ICON

_PACKAGES = ("PySide6-Essentials", "pyqtgraph", "ortools", "numba", "numpy", "pandas", "python-calamine")


def versions() -> str:
    lines = [f"Tankline {__version__}", f"Python {platform.python_version()}", f"Qt {qVersion()}"]
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            lines.append(f"{package} {version(package)}")
    return "\n".join([*lines, platform.platform()])


class About(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About Tankline")
        self.versions = label(versions(), "muted")
        copy = button("Copy", lambda: QApplication.clipboard().setText(self.versions.text()))
        purpose = label("Production, stock and shipping plans. It works offline.")
        words = column(
            label("Tankline", "hero"),
            purpose,
            self.versions,
            row(STRETCH, copy, button("Close", self.accept, "primary")),
        )
        self.setLayout(row(column(icon_label(QIcon(str(ICON)), 72), STRETCH), words, margin=22, spacing=20))
