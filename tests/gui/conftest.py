import gc
import sys

import pytest
from PySide6.QtCore import QEvent, QSettings, QStandardPaths, Qt
from PySide6.QtWidgets import QApplication

from gui.main_window import MainWindow
from tests.gui.planner import Planner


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
    """As in the application: see gui.collector."""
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
