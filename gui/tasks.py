"""Work that would stall the window, done in a thread."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

Handler = Callable[[Any], object]


class Task(QObject):
    """Runs one piece of work at a time. Newer work replaces older, whose answer never reaches the window."""

    _ended = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._running = False
        self._next: Callable[[], Any] | None = None
        self._handlers: tuple[Handler, Handler | None] | None = None
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._handlers is not None

    def start(self, work: Callable[[], Any], on_done: Handler, on_error: Handler | None = None) -> None:
        """The handlers are called in the window's thread. An error with no handler is raised there."""
        self._next, self._handlers = work, (on_done, on_error)
        if not self._running:
            self._start_next()

    def cancel(self) -> None:
        self._next = self._handlers = None

    def _start_next(self) -> None:
        work, self._next, self._running = self._next, None, True
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: Callable[[], Any]) -> None:
        answer = error = None
        try:
            answer = work()
        except Exception as raised:
            error = raised
        try:
            self._ended.emit(answer, error)
        except RuntimeError:
            return  # the window was closed meanwhile

    def _deliver(self, answer: Any, error: Exception | None) -> None:
        self._running = False
        if self._next is not None:
            self._start_next()
        elif self._handlers is not None:
            (on_done, on_error), self._handlers = self._handlers, None
            if error is None:
                on_done(answer)
            elif on_error is not None:
                on_error(error)
            else:
                raise error
