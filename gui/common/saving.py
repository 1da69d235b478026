"""Asking where to save a chart or a table, and saying how it went."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.api import CaseError
from gui.common.widgets import tell

_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF document", ".xlsx": "Excel workbook"}


def offer_exports_in(folder: Path) -> None:
    QSettings().setValue("export folder", str(folder))


def ask_file(parent: QWidget, title: str, name: str, kind: str, ending: str) -> Path | None:
    folder = Path(str(QSettings().value("export folder", str(Path.home()))))
    name = re.sub(r'[\\/:*?"<>|·\s]+', " ", name).strip()
    chosen, _ = QFileDialog.getSaveFileName(parent, title, str(folder / (name + ending)), f"{kind} (*{ending})")
    if not chosen:
        return None
    offer_exports_in(Path(chosen).parent)
    return Path(chosen if chosen.lower().endswith(ending) else chosen + ending)


def ask_and_save(parent: QWidget, name: str, ending: str, write: Callable[[Path], Path | None]) -> None:
    """`write` gives the backup of a file that was in the way."""
    if (path := ask_file(parent, "Save as", name, _KINDS[ending], ending)) is not None:
        try:
            if backup := write(path):
                tell(parent, f"{path.name} is saved.", f"What was there before is kept in {backup.name}.")
        except CaseError as error:
            tell(parent, f"{path.name} could not be saved.", str(error))


def kept_in(backup: Path | None) -> str:
    return f". What was there is kept in {backup.name}" if backup else ""
