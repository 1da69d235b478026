"""How fast a Gantt chart pans, and how soon stock and cost follow an edit.

    python -m benchmarks.charts [CASE ...]

Each CASE is edited; one without a plan is solved briefly first. The default is refinery-61, pulp-27 and lubes-42 of
../shared/cases. Set QT_QPA_PLATFORM=offscreen where there is no screen. Exits with 1 if a target is missed.
"""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine import api
from gui.app import create_application
from gui.document import Document
from gui.schedule.pages import ReactorPage, SchedulePage, VesselPage
from gui.window.collector import Collector

LEAST_FRAMES_PER_S, MOST_EDIT_MS = 30, 100
SHARED = Path(__file__).resolve().parents[2] / "shared" / "cases"
CASES = ("paper/refinery-61", "paper/pulp-27", "plants/lubes-42")
REACTORS, DAYS, MODES = 10, 500, 12  # a run and a changeover a day: 10,000 bars
FRAMES, EDITS, SOLVE_S = 60, 10, 15


def busy_case() -> api.Case:
    reactors, modes = [f"Line {n + 1}" for n in range(REACTORS)], [f"Grade {n + 1}" for n in range(MODES)]
    pairs = [{"reactor": reactor, "mode": mode} for reactor in reactors for mode in modes]
    return api.Case.from_rows(
        {
            "Settings": [{"setting": "start", "value": "2027-01-01"}],
            "Periods": [{"period": f"D{day}"} for day in range(DAYS)],
            "Products": [{"product": mode} for mode in modes],
            "Locations": [{"location": "Plant"}],
            "Tanks": [{"location": "Plant", "product": mode} for mode in modes],
            "Reactors": [{"reactor": reactor, "location": "Plant"} for reactor in reactors],
            "Modes": [pair | {"setup days": 0.25} for pair in pairs],
            "Recipes": [pair | {"product": pair["mode"], "makes": 10} for pair in pairs],
            "Plan runs": [
                {"reactor": reactor, "period": f"D{day}", "slice": 1, "mode": modes[(day + n) % MODES], "days": 0.75}
                for n, reactor in enumerate(reactors)
                for day in range(DAYS)
            ],
        }
    )


def settle(document: Document) -> None:
    while document.is_reviewing:
        QTest.qWait(10)
        time.sleep(0.01)  # lets the review's thread work
    QTest.qWait(20)


def shown(case: api.Case) -> SchedulePage:
    document = Document(case)
    settle(document)
    page = (ReactorPage if len(case["Reactors"]) else VesselPage)(document)
    page.resize(1160, 620)
    page.show()
    QTest.qWaitForWindowExposed(page)
    settle(document)
    return page


def milliseconds(gesture: Callable[[], object]) -> float:
    """Until all that it changes has been painted."""
    started = time.perf_counter()
    gesture()
    for _ in range(3):  # a change in a scene reaches the screen through two posted events
        QApplication.processEvents()
    return 1000 * (time.perf_counter() - started)


def pan() -> bool:
    page, rates = shown(busy_case()), []
    gantt, left = page.gantt, Qt.MouseButton.LeftButton
    surface = gantt.view.viewport()
    for days in (DAYS - 20, 90, 14):
        gantt.show_days(10, 10 + days)
        start, ranges = surface.rect().center(), set()
        QTest.mousePress(surface, left, pos=start)
        times = []
        for frame in range(FRAMES):
            times.append(milliseconds(partial(QTest.mouseMove, surface, start + QPoint((-8, 8)[frame % 2], 0))))
            ranges.add(gantt.scale.x_zero)
        QTest.mouseRelease(surface, left, pos=start)
        assert len(ranges) > 1, "the chart did not move"
        rates.append(1000 * FRAMES / sum(times))
        seen = f"{days} days and {len(gantt.rows_in_sight())} rows in sight"
        print(f"Pan {len(gantt.bars.bars):,} bars with the stock below, {seen}: {rates[-1]:.0f} frames a second")
    page.close()
    return min(rates) >= LEAST_FRAMES_PER_S


def edit(path: Path) -> bool:
    case = api.load(path)
    if not case.has_plan:
        case = api.solve(case, api.Options(time_limit_s=SOLVE_S)).case
    if not case.has_plan:
        print(f"Edit {path.stem}: no plan was found in {SOLVE_S} s")
        return False
    with suppress(api.CaseError):  # with a published plan there is more to draw
        case = api.publish(case)
    page, times = shown(case), []
    for _ in range(10 * EDITS):
        page.gantt.select_next(1)
        settle(page.document)
        before = page.result
        spent = milliseconds(partial(page.editor.shift, 1))
        if page.result is not before:
            times.append(spent)
        if len(times) == EDITS:
            break
    settle(page.document)
    page.close()
    print(f"Edit {path.stem}: stock and cost follow in {median(times):.0f} ms, at worst {max(times):.0f} ms")
    return max(times) <= MOST_EDIT_MS


def main() -> int:
    Collector(create_application(), is_idle=lambda: False)  # as in the window
    paths = [Path(name) for name in sys.argv[1:]] or [SHARED / name for name in CASES]
    met = [pan()]
    for path in paths:
        if path.exists():
            met.append(edit(path))
        else:
            print(f"Edit {path.stem}: skipped, as {path} is not there")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
