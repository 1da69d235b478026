"""Generating periods, importing, and the offers that come with a fault."""

import shutil

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QLineEdit

from engine import api
from gui.common.widgets import form, panel
from tests.engine.files.books import save_book
from tests.gui.planner import DELIVERIES, RUNS, plant


def test_periods_are_added_at_the_end_and_those_that_stay_keep_their_names(planner):
    def add(dialog):
        dialog.pattern.setEditText("2 days")

    def replace(dialog):
        dialog.replace.click()
        assert dialog.start.text() == "1 Mar 2027"
        dialog.pattern.setEditText("4 weeks")

    planner.open(plant(Settings=[{"setting": "start", "value": "2027-03-01"}]))
    for answer, added in ((add, ["2027-03-22", "2027-03-23"]), (replace, ["2027 W12"])):
        with planner.answering(answer):
            planner.do("Generate periods")
        assert (planner.column("Periods", "period"), planner.document.findings) == (["W1", "W2", "W3", *added], [])


def test_a_date_typed_over_the_first_day_is_taken_whole(planner):
    def type_over(dialog):
        QTest.mouseClick(dialog.start, Qt.MouseButton.LeftButton)
        QTest.keyClicks(dialog.start, "1 Jan 2027")
        dialog.pattern.setEditText("2 months")

    planner.open(plant())
    with planner.answering(type_over):
        planner.do("Generate periods")
    assert (planner.document.case.setting("start"), planner.column("Periods", "days")) == ("2027-01-01", [31, 28])


def test_an_import_goes_to_the_selected_scenario_and_leaves_the_base_case(planner, tmp_path):
    (tmp_path / "orders.csv").write_text("Plant,Material,Week,Qty kg\nPlant,Resin,W1,45000\n")
    planner.open(plant(Scenarios=[{"scenario": "High", "sheet": "Recipes", "column": "cost", "factor": 2}]))
    planner.document.select_scenario("High")
    planner.go("Demand")
    with planner.answering(tmp_path / "orders.csv", lambda dialog: None):
        planner.window.tools.imports.choose_file()
    assert planner.column("Demand", "quantity") == [30, 20, 45]
    assert planner.document.problem.case["Demand"].column("quantity") == [45, 20]


def test_typing_the_factor_converts_the_figures_at_once_and_undo_takes_it_back(planner, tmp_path):
    sheets = {
        "Settings": [["setting", "value"], ["unit", "t"]],
        "Tanks": [["location", "product", "capacity (m3)"], ["Mill", "Resin", 100]],
    }
    planner.open_file(save_book(tmp_path / "case.xlsx", sheets))
    assert "1 m3 = … t" in planner.document.findings[0].message
    planner.go("Settings", 6)
    planner.type("1 m3 = 0.8 t\n")
    planner.wait()
    assert planner.column("Tanks", "capacity") == [80] and planner.document.problem is not None
    planner.document.undo_stack.undo()
    planner.wait()
    assert planner.column("Tanks", "capacity") == [100] and planner.document.problem is None


def test_missing_distances_come_with_a_button_that_fills_them(planner, own_cases):
    planner.open_file(own_cases / "reading" / "no-distances")
    button = planner.workspace.problems.fill_distances
    assert button.isVisible()
    button.click()
    planner.until(lambda: len(planner.document.case["Distances"]) == 21)
    planner.wait()
    assert button.isHidden() and planner.document.problem is not None


def test_the_window_offers_to_add_its_sheets_to_a_workbook_of_the_planners(planner, own_cases, tmp_path):
    path = tmp_path / "own.xlsx"
    shutil.copy(own_cases / "reading" / "own-workbook.xlsx", path)
    with planner.answering("Add Tankline's sheets"):
        planner.window.files.open(path)
    planner.go("Products")
    planner.type("Resin\n")
    planner.do("Save")
    planner.wait()
    saved = api.load(path)
    assert (saved["Products"].column("product"), saved.source.original.own_sheets) == (["Resin"], ["Budget"])


def test_a_block_with_a_heading_in_another_unit_is_not_pasted(planner):
    planner.open(plant())
    planner.go("Tanks", 2)
    planner.paste("location\tproduct\tcapacity (kt)\nPlant\tResin\t2")
    assert planner.column("Tanks", "capacity") == [100, 100]


def test_pinning_sees_the_edit_that_is_still_being_typed(planner):
    case = plant(Plan_runs=RUNS, Plan_deliveries=DELIVERIES)
    planner.open(api.with_plan(case, api.check(case)))
    planner.go("Tanks", 0, "capacity")
    planner.type("90")
    with planner.answering("Cancel") as asked:
        planner.do("Pin up to a date")
    assert asked[0].startswith("The plan is out of date.")


def test_notes_make_room_for_the_plan_and_faults_do_not(planner):
    planner.open(plant())
    problems = planner.workspace.problems
    problems.report([api.Finding("note", "The sheet Stock is kept but not used.")])
    planner.go("Tanks")
    assert problems.isVisible()
    planner.document.show_page("Overview")
    assert not problems.isVisible()
    planner.do("Faults")
    planner.document.show_page("Solve")
    assert problems.isVisible()


def test_removing_all_pins_frees_tanks_too_and_names_the_rows_that_still_hold(planner):
    pins = {"Fixed_tanks": [{"tank": "T1", "period": "W2"}], "Fixed_design": [{"reactor": "R1", "action": "none"}]}
    planner.open(plant(**pins))
    planner.do("Remove all pins")
    assert [len(planner.document.case[sheet]) for sheet in ("Fixed tanks", "Fixed design")] == [0, 1]
    assert planner.window.statusBar().currentMessage().endswith("The rows of Fixed design still hold.")


def test_names_stay_text_in_a_forms_labels_and_in_the_tooltip_of_undo(planner):
    name = "<b>A&B</b>"
    dialog = panel(form({name: QLineEdit()}))
    prompt = dialog.findChild(QLabel)
    assert (prompt.text(), prompt.textFormat(), prompt.buddy()) == (name, Qt.TextFormat.PlainText, None)
    planner.open(plant())
    planner.document.replace_tables({"Products": plant()["Products"]}, f"Pin up to {name}")
    shown = QTextDocumentFragment.fromHtml(planner.window.menus.actions["Undo"].toolTip())
    assert shown.toPlainText() == f"Undo pin up to {name}"
    planner.wait()
