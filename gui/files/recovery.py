"""A copy of unsaved edits, kept so that a crash loses none. Each window holds a lock on its own."""

import logging
import os
import pickle
import threading
import uuid
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from engine.api import Case, without_plan
from engine.front.files import OWNER, replace_file
from engine.front.sheets import SHEETS
from gui.common.tasks import Task
from gui.document import Document
from gui.files.recent import data_folder

PAUSE_MS = 500


@dataclass(frozen=True)
class Edits:
    case: Case
    path: Path | None
    title: str
    made: datetime


def _lock_on(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone
    return lock


def abandoned_files() -> list[Path]:
    """Those of windows that didn't close properly, the latest first."""
    found = []
    for file in data_folder("recovery").glob("*.edits"):
        lock = _lock_on(file)
        if lock.tryLock(0):
            found.append(file)
            lock.unlock()
    return sorted(found, key=lambda file: file.stat().st_mtime, reverse=True)


def read_edits(file: Path) -> Edits:
    edits: Edits = pickle.loads(file.read_bytes())
    tables = {name: replace(table, sheet=SHEETS[name]) for name, table in edits.case.tables.items()}
    return replace(edits, case=replace(edits.case, tables=tables))


class Recovery(QObject):
    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.file = data_folder("recovery") / f"{uuid.uuid4().hex}.edits"
        self._lock, self._writing, self._is_closed = _lock_on(self.file), threading.Lock(), False
        self._task = Task(self)
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self.keep)
        for signal in (document.tables_changed, document.opened, document.undo_stack.cleanChanged):
            signal.connect(self._keep_soon)

    def keep(self) -> None:
        document = self._document
        # Recovered, a plan that breaks least would pass for an ordinary one.
        case = without_plan(document.case) if document.holds_least_breaking else document.case
        edits = Edits(case, document.path, document.title, datetime.now()) if document.is_modified else None
        self._task.start(lambda: self._write(edits), lambda _: None, self._warn)

    def adopt(self, file: Path) -> None:
        """Take over the file that edits were recovered from, so that there is no moment without a copy."""
        with self._writing, suppress(OSError):
            self._claim()
            os.replace(file, self.file)

    def close(self) -> None:
        self._pause.stop()
        self._task.cancel()
        with self._writing, suppress(OSError):
            self._is_closed = True
            self.file.unlink(missing_ok=True)
            self._lock.unlock()

    def _keep_soon(self) -> None:
        if not self._pause.isActive():
            self._pause.start()

    def _claim(self) -> None:
        self.file.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

    def _write(self, edits: Edits | None) -> None:
        with self._writing:
            if edits is None or self._is_closed:
                self.file.unlink(missing_ok=True)
                return
            self._claim()
            replace_file(self.file, pickle.dumps(edits, pickle.HIGHEST_PROTOCOL), OWNER)

    def _warn(self, error: Exception) -> None:
        logging.getLogger(__name__).warning("No recovery copy was written", exc_info=error)
        self._document.message.emit(f"Edits can't be kept for recovery, so save often: {error}")
