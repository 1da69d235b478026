import pytest
from PySide6.QtCore import Qt

from engine.files.importing import ForeignFile
from engine.files.reading import read_case
from gui.import_dialog import ImportDialog

ORDERS = """Open orders

Order;Ship-to party;Material;Delivery date;Order qty;Net
4711;KÖLN;Resin A;02/03/2027;1.250;7
4712;Lyon;<b>Tar</b>;03/03/2027;900;8
Total;;;;2.150;
"""


@pytest.fixture
def case(own_cases):
    return read_case(own_cases / "messy" / "clean.xlsx")


@pytest.fixture
def open_dialog(qtbot, case, tmp_path):
    def opened(text, sheet="Demand"):
        (tmp_path / "orders.csv").write_bytes(text.encode("cp1252"))
        dialog = ImportDialog(None, case, ForeignFile(tmp_path / "orders.csv"), sheet)
        qtbot.addWidget(dialog)
        return dialog

    return opened


def test_the_preview_shows_the_guessed_columns_and_what_is_in_doubt(open_dialog):
    dialog = open_dialog(ORDERS)
    assert dialog.mapping().columns == {"location": 1, "product": 2, "period": 3, "quantity": 4}
    assert dialog.preview.rowCount() == 2
    assert "1.25 or 1250" in dialog.preview.item(0, 3).toolTip()
    assert "&lt;b&gt;Tar" in dialog.preview.item(1, 1).toolTip()
    assert "3 cells" in dialog.status.text()


def test_rows_are_appended_as_chosen_and_the_choices_come_back(open_dialog, case, qtbot):
    dialog = open_dialog(ORDERS)
    dialog.decimal.setCurrentText("1.250,5")
    dialog.day_order.setCurrentIndex(1)
    dialog.pickers["price"].setCurrentText("Net")
    dialog.pickers["category"].setCurrentText("(same for all rows)")
    qtbot.keyClicks(dialog.constants["category"], "spot")
    qtbot.mouseClick(dialog.import_button, Qt.MouseButton.LeftButton)
    table = dialog.imported().table
    first = {
        "location": "Köln",
        "product": "Resin A",
        "period": "2027-03-02",
        "category": "spot",
        "quantity": 1250,
        "price": 7,
    }
    assert (len(case["Demand"]), len(table), table.row(10)) == (10, 12, first)

    reordered = "\n".join(";".join(line.split(";")[::-1]) for line in ORDERS.splitlines())
    again = open_dialog(reordered, "Tanks")
    again.replace.click()
    table = again.imported().table
    assert (table.sheet.name, len(table), table.row(0)) == ("Demand", 2, first)


def test_nothing_is_imported_until_the_needed_columns_are_chosen(open_dialog):
    dialog = open_dialog("who,what\nLyon,Resin A\n")
    assert not dialog.import_button.isEnabled()
    assert "location, product, period, quantity" in dialog.status.text()


def test_one_column_a_period_is_imported_too(open_dialog):
    dialog = open_dialog("Customer,Item,2027-03-01,2027-03-08\nLyon,Resin A,5,6\n")
    assert dialog.imported().table.column("quantity")[10:] == [5, 6]
