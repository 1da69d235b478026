"""Garbage collection at the window's convenience.

Left to itself, Python collects in whichever thread is at work. That can destroy a widget outside the window's thread,
which crashes Qt, and a full collection over a large case stalls the window for a tenth of a second.
"""

import gc
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

_TICK_MS = 50
_FULL_AFTER_S = 60.0


class Collector(QTimer):
    def __init__(self, parent: QObject, is_idle: Callable[[], bool]) -> None:
        super().__init__(parent, interval=_TICK_MS)
        self._is_idle = is_idle
        self._last_full = time.monotonic()
        self.timeout.connect(self._collect)
        gc.disable()
        self.start()

    def _collect(self) -> None:
        new_objects, young_collections, older_collections = gc.get_count()
        if new_objects > gc.get_threshold()[0]:
            gc.collect(1 if young_collections > 2 else 0)
        elif older_collections and time.monotonic() - self._last_full > _FULL_AFTER_S and self._is_idle():
            gc.collect()
            self._last_full = time.monotonic()
