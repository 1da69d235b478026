"""An unexpected error: a readable dialog, a log that the user can find, and the edits kept."""

import faulthandler
import logging
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from gui.common.widgets import ask
from gui.files.recent import data_folder
from gui.window.about import versions


def log_file() -> Path:
    return data_folder("logs") / "tankline.log"


def show_log_folder() -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(log_file().parent)))


def start_log() -> None:
    with suppress(OSError):  # the window can do without
        log_file().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_file(), maxBytes=1_000_000, backupCount=2, encoding="utf-8", delay=True)
        logging.basicConfig(handlers=[handler], format="%(asctime)s %(levelname)s %(message)s", force=True)
        faulthandler.enable(log_file().with_name("crashes.log").open("a", encoding="utf-8"))


class ErrorReporter(QObject):
    _raised = Signal(object)

    def __init__(self, window: QWidget, keep_edits: Callable[[], None]) -> None:
        super().__init__(window)
        self._window, self._keep_edits = window, keep_edits
        self._seen: set[str] = set()
        self._is_showing = False
        # Queued, since the error may come from another thread or from the middle of painting.
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.report
        threading.excepthook = lambda raised: self.report(raised.exc_type, raised.exc_value, raised.exc_traceback)

    def report(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if details not in self._seen:  # an error in painting would come back for ever
            self._seen.add(details)
            logging.getLogger(__name__).error("Unexpected error\n%s\n%s", details, versions())
            self._raised.emit(details)

    def _show(self, details: str) -> None:
        self._keep_edits()
        if self._is_showing:
            return
        self._is_showing = True
        more = (
            "Your edits are still here, and a copy of them is kept in case the window has to be closed. "
            f"Save your work before you go on.\n\n{details.strip().splitlines()[-1][:300]}\n\nThe log is {log_file()}"
        )
        text = "Tankline met an unexpected error, and the last action may not have finished."
        if ask(self._window, text, more, "Show the log", cancel="Close", details=details):
            show_log_folder()
        self._is_showing = False
