"""Work that would stall the window, done in a thread."""

import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

from PySide6.QtCore import QObject, QTimer

Handler = Callable[[Any], object]
_POLL_MS = 8


class Task(QObject):
    """Runs one piece of work at a time. Newer work replaces older, whose answer never reaches the window."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._next: Callable[[], Any] | None = None
        self._handlers: tuple[Handler, Handler | None] | None = None
        # The thread touches nothing of Qt's: a signal from it would crash if this object were being deleted.
        self._answers: SimpleQueue[tuple[Any, Exception | None]] = SimpleQueue()
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._look)
        self._stop = threading.Event()

    @property
    def is_busy(self) -> bool:
        return self._handlers is not None

    def start(self, work: Callable[[], Any], on_done: Handler, on_error: Handler | None = None) -> None:
        """The handlers are called in the window's thread. An error with no handler is raised there."""
        self._stop.set()
        self._next, self._handlers = work, (on_done, on_error)
        if not self._poll.isActive():
            self._start_next()

    def start_stoppable(self, work: Callable[[threading.Event], Any], on_done: Handler, on_error: Handler) -> None:
        """The work is handed an event, which is set once nobody waits for its answer."""
        stop = threading.Event()
        self.start(lambda: work(stop), on_done, on_error)
        self._stop = stop
        self.destroyed.connect(lambda: stop.set())

    def cancel(self) -> None:
        self._stop.set()
        self._next = self._handlers = None

    def wait(self) -> None:
        """Holds up the window until the work has ended, also if it was cancelled, and then calls its handler."""
        while self._poll.isActive():
            self._deliver(*self._answers.get())

    def _start_next(self) -> None:
        work, self._next = self._next, None
        threading.Thread(target=_run, args=(work, self._answers), daemon=True).start()
        self._poll.start()

    def _look(self) -> None:
        if not self._answers.empty():
            self._deliver(*self._answers.get())

    def _deliver(self, answer: object, error: Exception | None) -> None:
        self._poll.stop()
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


def _run(work: Callable[[], Any], answers: SimpleQueue) -> None:
    try:
        answers.put((work(), None))
    except Exception as error:
        answers.put((None, error))
