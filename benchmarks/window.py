"""How quickly the window starts and answers: python -m benchmarks.window [--case FOLDER] [--seconds 15]

It needs no screen. Set QT_QPA_PLATFORM=xcb to measure on one.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication

from engine import api
from gui.app import create_application, open_window
from gui.window.main_window import MainWindow

ROOT = Path(__file__).resolve().parents[1]
ROWS, PASTED_ROWS, TICK_MS = 100_000, 10_000, 2
_START = """
import os
from gui.app import create_application, open_window
application, window = create_application(), open_window()
window.repaint()
os._exit(0)
"""


def report(what: str, seconds: float, target_s: float | None = None) -> None:
    verdict = (
        "" if target_s is None else f"  target {1000 * target_s:,.0f} ms: {'met' if seconds <= target_s else 'MISSED'}"
    )
    print(f"{what:<52}{1000 * seconds:>8,.0f} ms{verdict}", flush=True)


def start_up_seconds() -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", _START], cwd=ROOT, check=True, capture_output=True)
    return time.perf_counter() - started


def longest_stall(window: MainWindow, act: Callable[[], object], at_least_s: float = 0.3) -> float:
    """The longest that the event loop goes without a turn, from `act` until all that it began has ended."""
    loop, timer = QEventLoop(), QTimer(interval=TICK_MS, timerType=Qt.TimerType.PreciseTimer)
    turns = [time.perf_counter()]
    quiet_from = turns[0]

    def tick() -> None:
        nonlocal quiet_from
        turns.append(time.perf_counter())
        if window.is_busy:
            quiet_from = turns[-1]
        if turns[-1] - quiet_from > at_least_s:
            loop.quit()

    timer.timeout.connect(tick)
    QTimer.singleShot(0, act)
    timer.start()
    loop.exec()
    timer.stop()
    return max(later - earlier for earlier, later in pairwise(turns))


def large_case(window: MainWindow, case: Path, seconds: float, folder: Path) -> None:
    window.solver.options = api.Options(time_limit_s=seconds)
    book = folder / "plan.xlsx"
    report(f"longest stall while {case.name} loads", longest_stall(window, lambda: window.files.open(case)), 0.1)
    report("  while it solves and shows the plan", longest_stall(window, window.solver.start), 0.1)
    print(f"  ({window.plan_summary.text().strip()})")
    report("  while it saves", longest_stall(window, lambda: window.files.save_to(book)), 0.1)
    report("  while it loads again, with its plan", longest_stall(window, window.files.reload), 0.1)


def long_table(window: MainWindow) -> None:
    names = {"Locations": ("location", 50), "Products": ("product", 40), "Periods": ("period", 55)}
    sheets = {sheet: [{key: f"{key} {n}"} for n in range(count)] for sheet, (key, count) in names.items()}
    orders = [
        {"location": f"location {n % 50}", "product": f"product {n // 50 % 40}", "period": f"period {n // 2000}"}
        | {"quantity": n % 977 + 0.5, "price": n % 89, "shortage cost": 500}
        for n in range(ROWS + PASTED_ROWS)
    ]
    QApplication.clipboard().setText("\n".join("\t".join(map(str, order.values())) for order in orders[ROWS:]))
    case = api.Case.from_rows({**sheets, "Demand": orders[:ROWS]})
    del orders
    longest_stall(window, lambda: window.document.open(case))
    editor = window.workspace.editor
    assert editor is not None
    frames = []
    for row in range(0, ROWS, ROWS // 200):
        started = time.perf_counter()
        editor.view.verticalScrollBar().setValue(row)
        QApplication.processEvents()
        frames.append(time.perf_counter() - started)
    report(f"a frame while scrolling {ROWS:,} rows (median)", statistics.median(frames), 1 / 30)
    report(
        "longest stall after typing in it",
        longest_stall(window, lambda: editor.list.enter([(5, 3, "7")], "Typing"), 1.0),
    )
    editor.view.go_to(ROWS, 0)
    started = time.perf_counter()
    editor.view.paste()
    window.repaint()
    report(f"pasting {PASTED_ROWS:,} rows into it", time.perf_counter() - started, 1.0)
    assert len(window.document.case["Demand"]) == ROWS + PASTED_ROWS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", type=Path, default=ROOT.parent / "shared" / "cases" / "paper" / "pulp-1253")
    parser.add_argument("--seconds", type=float, default=15.0, help="the time limit of its solve")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        os.environ["XDG_DATA_HOME"] = folder
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        report(
            "from the command to the painted window (median of 3)",
            statistics.median(start_up_seconds() for _ in range(3)),
            2.0,
        )
        create_application()
        window = open_window()
        window.resize(1366, 728)
        report("longest stall in its first seconds", longest_stall(window, lambda: None, 3.0))
        if arguments.case.exists():
            large_case(window, arguments.case, arguments.seconds, Path(folder))
        else:
            print(f"{arguments.case} is not there, so the large case is left out.")
        long_table(window)
        longest_stall(window, window.files.close)


if __name__ == "__main__":
    main()
