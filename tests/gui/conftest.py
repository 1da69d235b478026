import gc
import sys

import pytest
from PySide6.QtCore import QEvent, QSettings, QStandardPaths, Qt
from PySide6.QtWidgets import QApplication

from gui.document import Document
from gui.window.catalogue import RESULT_PAGES
from gui.window.main_window import MainWindow
from tests.gui.planner import Planner
from tests.gui.results.works import works


@pytest.fixture(autouse=True)
def own_user_data(tmp_path, monkeypatch):
    """No test reads or changes the user's own settings, logs or recovery files."""
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    QStandardPaths.setTestModeEnabled(sys.platform != "linux")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    QApplication.setOrganizationName("Tankline")
    QApplication.setApplicationName("Tankline")
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


@pytest.fixture(autouse=True)
def no_collection_in_threads():
    """As in the application: see gui.window.collector."""
    gc.disable()
    yield
    gc.enable()


@pytest.fixture
def planner(qtbot):
    window = MainWindow()
    window.resize(1366, 728)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    yield Planner(window, qtbot)
    window.solver.stop_and_wait(keep_plan=False)
    window.files.close()
    window.hide()
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def document(qtbot):
    made = Document(works())
    yield made
    qtbot.waitUntil(lambda: not made.is_reviewing, timeout=60_000)


@pytest.fixture
def settle(qtbot, document):
    """Waits until the document has caught up with its edits."""
    return lambda: qtbot.waitUntil(lambda: not document.is_reviewing, timeout=60_000)


@pytest.fixture
def open_page(qtbot, document, settle):
    pages = []  # qtbot doesn't keep them alive

    def show(title, case=None):
        if case is not None:
            document.open(case)
        settle()
        page = next(entry for entry in RESULT_PAGES if entry.title == title).create(document)
        qtbot.addWidget(page)
        pages.append(page)
        page.resize(1130, 580)
        with qtbot.waitActive(page, timeout=60_000):
            page.show()
            page.activateWindow()
        return page

    yield show
