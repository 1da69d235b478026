"""A long command that the planner waits for."""

from collections.abc import Callable
from functools import partial
from threading import Event
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from gui.common.tasks import Handler, Task
from gui.common.widgets import label

Work = Callable[[Callable[[str], None], Event], Any]  # is handed a way to tell its progress, and the event to stop at


class Waiting(QProgressDialog):
    """Goes when the work ends. Once it is cancelled, neither handler is called."""

    def __init__(self, parent: QWidget, title: str, text: str) -> None:
        super().__init__(parent, maximum=0)
        self._news, self._task = [text], Task(self)
        shown = label(text)
        self.setLabel(shown)
        self.setWindowTitle(title)
        self.setMinimumWidth(320)
        clock = QTimer(self, interval=100)
        clock.timeout.connect(lambda: shown.setText(self._news[-1]))
        clock.start()
        self.canceled.connect(self._end)

    def wait_for(self, work: Work, on_done: Handler, on_error: Handler) -> None:
        self._task.start_stoppable(
            partial(work, self._news.append), partial(self._answer, on_done), partial(self._answer, on_error)
        )
        self.show()

    def _answer(self, handler: Handler, answer: object) -> None:
        self._end()
        handler(answer)

    def _end(self) -> None:
        self._task.cancel()
        self.reset()
        self.deleteLater()
