"""Whole jobs, from the start page on."""

import logging
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from engine import api
from gui.common.theme import theme
from gui.files.recovery import read_edits
from gui.solving.bar import SolveBar
from gui.window.errors import ErrorReporter
from gui.window.navigation import SOLVE
from tests.gui.planner import DELIVERIES, RUNS, plant


def three_weeks(dialog):
    dialog.start.setText("1 Mar 2027")
    dialog.pattern.setEditText("3 weeks")


def test_a_case_is_built_from_the_blank_one_solved_edited_saved_and_reopened(planner, tmp_path):
    document, path = planner.document, tmp_path / "my plant.xlsx"
    planner.window.start_page.new_button.click()
    planner.wait()
    with planner.answering(three_weeks):
        planner.do("Generate periods")
    for sheet, keys in {
        "Products": "Resin\n",
        "Locations": "Plant\n",
        "Tanks": "Plant\tResin\t0\t100\n",
        "Reactors": "R1\tPlant\n",
        "Modes": "R1\tOn\t\t50\n",
        "Recipes": "R1\tOn\tResin\t10\t\t2\n",
    }.items():
        planner.go(sheet)
        planner.type(keys)
    planner.go("Demand", layout="By period")
    planner.type("Plant\tResin\t30\t\t40\n")
    planner.wait()
    assert document.findings == []

    planner.workspace.show_page(SOLVE).options.method.setCurrentText("Exact")
    planner.go("Demand")
    planner.solve()
    assert planner.workspace.key == ("Plan", "Overview")
    assert planner.window.plan_summary.text().strip() == "Cost 190 EUR, the best possible"

    planner.go("Recipes", 0, "cost")
    planner.type("3\n")
    planner.wait()
    assert (document.out_of_date, document.bound, document.result.objective) == (True, None, pytest.approx(260))
    planner.do("Undo")
    planner.wait()
    assert (document.out_of_date, document.status) == (False, "optimal")

    with planner.answering(path):
        planner.do("Save")
    planner.do("Close case")
    assert planner.window.start_page.isVisible()
    with planner.answering(path):
        planner.do("Open")
    assert (document.out_of_date, document.is_modified, document.result.objective) == (False, False, pytest.approx(190))


def test_an_example_opens_from_the_start_page_and_every_sheet_of_it_fits_a_small_screen(planner):
    planner.window.start_page.tiles["integrated"].click()
    planner.wait()
    planner.workspace.show_page(SOLVE)
    planner.do("Faults")
    for sheet in planner.document.case.tables:
        planner.workspace.show_cell(sheet)
        size = planner.window.minimumSizeHint()
        assert size.width() <= 1366 and size.height() <= 700, sheet


def test_a_plan_is_pinned_up_to_a_date_and_unpinned(planner):
    case = plant(Plan_runs=RUNS, Plan_deliveries=DELIVERIES)
    planner.open(api.with_plan(case, api.check(case)))
    with planner.answering(lambda dialog: dialog.choice.setCurrentText("W1")):
        planner.do("Pin up to a date")
    assert not planner.document.out_of_date
    assert planner.column("Fixed runs", "mode") == ["A"]
    planner.do("Remove all pins")
    assert planner.column("Fixed runs", "mode") == []


def test_rolling_forward_opens_a_new_unsaved_case_with_the_plans_stock(planner):
    planner.open(plant(Plan_runs=RUNS, Plan_deliveries=DELIVERIES))
    with planner.answering(lambda dialog: dialog.choice.setCurrentText("W3")):
        planner.do("Roll forward")
    planner.until(lambda: planner.column("Periods", "period") == ["W3"])
    assert planner.column("Tanks", "opening")[1] == 20
    assert (planner.document.path, planner.document.is_modified) == (None, True)


def test_sea_distances_are_filled_in_as_one_step_of_undo(planner):
    ports = [
        {"location": "Plant", "port": "load", "latitude": 57.1, "longitude": 12.24},
        {"location": "Hull", "port": "discharge", "latitude": 53.74, "longitude": -0.29},
    ]
    planner.open(plant(Locations=ports))
    planner.do("Fill sea distances")
    planner.until(lambda: planner.column("Distances", "miles"))
    assert planner.editor.sheet == "Distances"
    assert 450 < planner.column("Distances", "miles")[0] < 750
    planner.do("Undo")
    assert planner.column("Distances", "miles") == []


def test_an_imported_order_list_is_one_step_of_undo(planner, tmp_path):
    orders = tmp_path / "orders.csv"
    orders.write_text("location;product;period;quantity\nPlant;Glue;W2;12,5\n", encoding="utf-8")
    planner.open(plant())
    with planner.answering(orders, lambda dialog: dialog.refresh()):
        planner.do("Import a table")
    assert planner.column("Demand", "quantity") == [30, 20, 12.5]
    planner.do("Undo")
    assert planner.column("Demand", "quantity") == [30, 20]


def test_f1_opens_the_manual_at_the_current_page(planner):
    planner.open(plant())
    planner.go("Tanks")
    planner.do("Help on this page")
    manual = planner.window.menus.manual
    assert (manual.page.name, manual.text.textCursor().block().text()) == ("sheets.md", "Tanks")
    planner.workspace.show_page(SOLVE)
    planner.do("Help on this page")
    assert (manual.page.name, manual.text.textCursor().block().text()) == ("window.md", "Solving")


def test_about_shows_the_versions(planner):
    shown = []
    with planner.answering(lambda dialog: shown.append(dialog.versions.text())):
        planner.do("About Tankline")
    assert all(name in shown[0] for name in ("Tankline", "Python 3", "Qt 6", "ortools"))


def test_the_dark_theme_reaches_the_whole_window(planner):
    planner.open(api.example("blank"))
    planner.do("Dark")
    picture = planner.window.grab().toImage()
    planner.do("Light")
    assert max(picture.pixelColor(x, y).lightness() for x in (3, 1362) for y in (3, 400, 725)) < 100
    assert not theme.colours.is_dark


def test_an_unexpected_error_is_shown_and_logged_and_the_edits_are_kept(planner, caplog):
    planner.open(plant())
    planner.go("Products")
    planner.type("Lacquer\n")
    recovery = planner.window.files.recovery
    reporter = ErrorReporter(planner.window, recovery.keep)
    with caplog.at_level(logging.ERROR), planner.answering("Close") as asked:
        reporter.report(KeyError, KeyError("lost"), None)
    assert "tankline.log" in asked[0]
    assert "KeyError: 'lost'" in caplog.text
    planner.until(recovery.file.exists)
    assert read_edits(recovery.file).case["Products"].get(0, "product") == "Lacquer"


def test_the_application_logs_an_error_in_a_slot_to_its_file_and_leaves_dialogs_to_the_system(tmp_path):
    script = """
from PySide6.QtCore import Qt, QTimer
from gui import app
from gui.window import errors
application = app.create_application()
assert not application.testAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
assert not application.testAttribute(Qt.ApplicationAttribute.AA_DontUseNativeMenuBar)
app.compile_searches = app.load_modules = lambda: None
errors.ask = lambda *_, **__: application.exit()
QTimer.singleShot(0, lambda: {}["Kärnten"])
app.run()
print(errors.log_file())
"""
    environment = os.environ | {"XDG_CONFIG_HOME": str(tmp_path), "PYTHONIOENCODING": "utf-8"}
    ran = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[2], env=environment, capture_output=True, timeout=90
    )
    assert ran.returncode == 0, ran.stderr
    log = Path(ran.stdout.decode().strip()).read_text(encoding="utf-8")
    assert "KeyError: 'Kärnten'" in log
    assert "Python" in log


def test_pages_built_before_there_is_a_plan_follow_the_colours_and_then_show_it(planner):
    planner.open(plant())
    for _ in range(10):
        planner.workspace.build_ahead()
    assert planner.editor.sheet == "Demand"
    planner.do("Dark")
    planned = plant(Plan_runs=RUNS, Plan_deliveries=DELIVERIES)
    planner.document.replace_tables({name: planned[name] for name in ("Plan runs", "Plan deliveries")}, "Paste")
    planner.wait()
    planner.document.show_page("Reactor Gantt")
    gantt = planner.workspace.page.gantt
    assert (len(gantt.pieces), gantt.colours.is_dark) == (2, True)
    planner.do("Light")


@pytest.mark.parametrize("width", [1440, 1200, 1000, 0])
def test_solve_and_stop_stay_in_sight_in_a_narrow_window(planner, width):
    theme.set_mode("light")
    planner.open(plant())
    planner.window.resize(width, 700)
    bar = planner.window.findChild(SolveBar)
    planner.until(lambda: bar.solve.isVisible() and bar.stop.isVisible())  # the tool bar is laid out a moment later


def test_the_tool_bar_keeps_its_words_for_as_long_as_they_fit(planner):
    planner.window.resize(2000, 700)
    planner.open(plant())
    bar, styles = planner.window.tool_bar, Qt.ToolButtonStyle
    for name in ("New", "New case of one's own"):
        planner.window.menus.actions["New"].setIconText(name)
        needed = bar.sizeHint().width()
        for width, style in ((needed - 1, styles.ToolButtonIconOnly), (needed, styles.ToolButtonTextBesideIcon)):
            planner.window.resize(width, 700)
            planner.until(lambda width=width: bar.width() == width)
            assert bar.toolButtonStyle() == style


def test_the_tool_bar_first_shows_without_words_in_a_narrow_window(planner):
    planner.window.resize(0, 700)
    planner.open(plant())
    assert planner.window.tool_bar.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonIconOnly


def test_filter_and_find_stand_apart_in_the_narrowest_window(planner):
    planner.open(plant())
    planner.window.resize(0, 700)
    planner.go("Demand")
    editor = planner.editor
    editor.filter.setText("Glue")
    planner.until(lambda: len(planner.shown()) == 1)
    planner.wait()
    assert editor.filter.geometry().right() < editor.finder.x()
    assert editor.finder.geometry().right() < editor.width()
    assert editor.filter.width() > 100
