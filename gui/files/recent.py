"""The files last opened or saved."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

_MOST = 10


def recent_files() -> list[Path]:
    return [Path(line) for line in str(QSettings().value("recent files", "")).splitlines()]


def set_recent(path: Path, is_recent: bool = True) -> None:
    paths = [path] * is_recent + [other for other in recent_files() if other != path]
    QSettings().setValue("recent files", "\n".join(map(str, paths[:_MOST])))


def usual_folder() -> Path:
    documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    folders = [*(path.parent for path in recent_files()[:1]), documents]
    return next((folder for folder in folders if os.path.isdir(folder)), Path.home())  # a share may have dropped


def data_folder(name: str) -> Path:
    """A folder of the application's own, among the user's data."""
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation), name)
