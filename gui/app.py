"""Starting the application."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication

from gui.common.tasks import Task
from gui.common.theme import MODES, theme
from gui.window.collector import Collector
from gui.window.errors import ErrorReporter, start_log
from gui.window.main_window import MainWindow
from gui.window.warm_up import compile_searches, load_modules

# Qt calls into Python for every cell that it paints, and each call waits this long for a thread that is at work.
SWITCH_INTERVAL_S = 0.0005
BUILD_PAUSE_MS = 150


def create_application() -> QApplication:
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        application = QApplication(sys.argv[:1])
    application.setOrganizationName("Tankline")
    application.setApplicationName("Tankline")
    application.setDesktopFileName("tankline")
    application.setStyle("Fusion")  # the one style that follows a palette on every system
    mode = str(QSettings().value("theme", "system"))
    theme.set_mode(mode if mode in MODES else "system")
    application.styleHints().colorSchemeChanged.connect(lambda: theme.set_mode(theme.mode))
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    return application


def open_window(path: Path | None = None, example: str | None = None) -> MainWindow:
    """Shown at once. The case, and what is slow to load, follow."""
    window = MainWindow()
    window.show()
    Collector(window, lambda: not window.is_busy)

    def build_ahead() -> None:
        if window.files.has_case and not window.is_busy:
            window.workspace.build_ahead()

    def modules_loaded(_: None) -> None:
        gc.freeze()  # spares the collector a long walk through them
        builder = QTimer(window, interval=BUILD_PAUSE_MS)
        builder.timeout.connect(build_ahead)
        builder.start()

    def begin() -> None:
        Task(window).start(load_modules, modules_loaded)
        if window.files.offer_recovery():
            return
        if path is not None:
            window.files.open(path)
        elif example is not None:
            window.files.open_example(example)

    QTimer.singleShot(0, window, begin)
    return window


def run(path: Path | None = None, example: str | None = None) -> int:
    application = create_application()
    start_log()
    window = open_window(path, example)
    ErrorReporter(window, window.files.recovery.keep).install()
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    QTimer.singleShot(1000, compile_searches)
    return application.exec()
