"""Run by the installed Python: solves a case in the window, and leaves a picture of it beside the case."""

import subprocess
import sys
from pathlib import Path


def start_without_console(case: str) -> int:
    """As the Start menu does: pythonw, with no standard streams."""
    pythonw = Path(sys.executable).with_name("pythonw.exe")
    detached = 0x00000008
    return subprocess.run([pythonw, __file__, case], creationflags=detached, timeout=600).returncode


def solve_in_window(case: Path) -> int:
    from PySide6.QtTest import QTest

    from gui.app import create_application, open_window

    create_application()
    window = open_window(case)
    solve = window.menus.actions["Solve"]
    while not solve.isEnabled():
        QTest.qWait(100)
    solve.trigger()
    while window.solver.is_running or window.document.is_reviewing:
        QTest.qWait(100)
    if window.document.result is None:
        return 1
    window.document.show_page("Reactor Gantt")
    QTest.qWait(2000)
    return 0 if window.grab().save(str(case.with_suffix(".png"))) else 1


if __name__ == "__main__":
    has_console = Path(sys.executable).stem == "python"
    sys.exit(start_without_console(sys.argv[1]) if has_console else solve_in_window(Path(sys.argv[1])))
