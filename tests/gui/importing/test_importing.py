"""Importing in the window. What an import does to a case is tested with the engine."""

import shutil

import pytest

from engine.files.importing import ForeignFile
from engine.files.reading import read_case
from gui.importing.dialog import ImportDialog
from tests.gui.planner import click_button, plant

ORDERS = """Open orders

Order;Ship-to party;Material;Delivery date;Order qty;Net
4711;KÖLN;Resin A;02/03/2027;1.250;7
4712;Lyon;<b>Tar</b>;03/03/2027;900;8
Total;;;;2.150;
"""


@pytest.fixture
def open_dialog(qtbot, own_cases, tmp_path):
    def opened(text, case=None):
        (tmp_path / "orders.csv").write_bytes(text.encode("cp1252"))
        case = case or read_case(own_cases / "messy" / "clean.xlsx")
        dialog = ImportDialog(None, case, ForeignFile(tmp_path / "orders.csv"), "Demand")
        qtbot.addWidget(dialog)
        return dialog

    return opened


def shown(dialog):
    model = dialog.preview
    return [[model.index(row, at).data() for at in range(model.columnCount())] for row in range(model.rowCount())]


def test_what_is_in_doubt_is_settled_once_and_the_case_remembers_it(open_dialog):
    dialog = open_dialog(ORDERS)
    assert not dialog.import_button.isEnabled() and "E4: '1.250' could be 1.25 or 1250" in dialog.status.text.text()
    dialog.rows.decimal.setCurrentText("1.250,5")
    dialog.rows.day_order.setCurrentIndex(1)
    dialog.columns.pickers["price"].setCurrentText("Net")
    dialog.columns.pickers["category"].setCurrentText("(same for all rows)")
    dialog.columns.values["category"].setText("spot")
    dialog.refresh()
    assert not dialog.import_button.isEnabled() and "Products lacks <b>Tar</b>" in dialog.status.text.text()
    dialog.rows.unknown["add"].click()
    dialog.accept()
    case = dialog.outlook.case
    first = {"location": "Köln", "product": "Resin A", "period": "2027-03-02", "category": "spot", "quantity": 1250}
    assert case["Demand"].row(10).items() >= (first | {"reference": "4711", "price": 7}).items()
    assert case["Products"].column("product")[-1] == "<b>Tar</b>"

    reordered = "\n".join(";".join(line.split(";")[::-1]) for line in ORDERS.replace("900", "950").splitlines())
    again = open_dialog(reordered, case)
    assert again.import_button.isEnabled()
    assert [(row[0], row[-2]) for row in shown(again)] == [
        ("changed", "900 → 950"),
        ("as before", "1,250"),
    ]


def test_nothing_is_imported_until_the_needed_columns_are_chosen(open_dialog):
    dialog = open_dialog("who,what\nx,y\n")
    assert not dialog.import_button.isEnabled() and "location, product, period, quantity" in dialog.status.text.text()
    assert shown(dialog) == [["x", "y"]]


def test_the_box_for_conversions_comes_with_the_need_for_a_factor(open_dialog):
    dialog = open_dialog("Material,Week,Qty,Price USD/t\nResin,W2,5,100\n", plant())
    assert not dialog.import_button.isEnabled() and dialog.rows.conversions.isVisibleTo(dialog)
    dialog.rows.conversions.setText("1 USD = 0.5 EUR")
    dialog.accept()
    case = dialog.outlook.case
    assert (case["Demand"].get(2, "price"), case.setting("conversions")) == (50, "1 USD = 0.5 EUR")
    assert not open_dialog("Material,Week,Qty\nResin,W2,5\n", plant()).rows.conversions.isVisibleTo(dialog)


def test_tomorrows_file_takes_one_command_and_one_undo(planner, tmp_path):
    (tmp_path / "stock.csv").write_text("Material,On hand\nResin,5\n")
    planner.open(plant())
    with planner.answering(tmp_path / "stock.csv", lambda dialog: None):
        planner.do("Import a table")
    (tmp_path / "stock.csv").write_text("Material,On hand\nResin,7\nGlue,2\n")
    planner.wait()
    planner.do("Import again")
    planner.until(lambda: planner.column("Tanks", "opening") == [7, 2])
    planner.document.undo_stack.undo()
    assert planner.column("Tanks", "opening") == [5, None]


def test_ones_own_workbook_becomes_a_case_with_one_click_a_sheet(planner, own_cases, tmp_path):
    path = shutil.copyfile(own_cases / "reading" / "imports" / "own-layout.xlsx", tmp_path / "own.xlsx")
    with planner.answering("Add Tankline's sheets"):
        planner.open_file(path)
    with planner.answering(*["Import, then next sheet"] * 3, "Import"):
        click_button(planner.workspace.file_banner, "Import its tables…")
    assert planner.document.problem is not None
    assert (planner.column("Modes", "setup days"), planner.column("Lanes", "cost")) == ([0.5, 0.5], [35, 50])


def test_the_start_page_makes_a_case_from_a_workbook_that_it_only_reads(planner, own_cases):
    path = own_cases / "reading" / "imports" / "own-layout.xlsx"

    def without_freight(dialog):
        assert dialog.source.currentText() == "Freight"
        dialog.skip_button.click()

    with planner.answering(path, *["Import, then next sheet"] * 2, without_freight):
        planner.window.start_page.own_button.click()
    assert (planner.column("Tanks", "capacity"), planner.column("Lanes", "cost")) == ([500, 300], [])
    assert planner.document.path is None and planner.document.is_modified
