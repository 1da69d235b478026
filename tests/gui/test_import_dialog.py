from datetime import date

import pytest
from PySide6.QtCore import Qt

from engine.data.case import Case
from engine.files.importing import ForeignFile
from engine.files.reading import read_case
from gui.import_dialog import ImportDialog
from gui.tables.period_pattern import generate_periods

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


@pytest.fixture
def open_sample(qtbot, own_cases):
    def opened(name, case=None, sheet="Demand", scenario=""):
        folder = own_cases / "reading" / "imports"
        dialog = ImportDialog(None, case or read_case(folder / "case"), ForeignFile(folder / name), sheet, scenario)
        qtbot.addWidget(dialog)
        return dialog

    return opened


@pytest.mark.parametrize(
    ("name", "quantities"),
    [("titles-and-semicolons.csv", [12.5, 7.5]), ("ruled-list.txt", [12.5] * 4), ("text-named.xls", [5])],
)
def test_a_business_systems_list_is_imported_as_it_comes(open_sample, name, quantities):
    dialog = open_sample(name)
    table = dialog.imported().table
    assert dialog.import_button.isEnabled()
    assert (table.column("quantity"), table.get(0, "period")) == (quantities, "2027-03-15")


def test_the_import_stops_until_each_unit_is_certain(open_sample, case):
    case.set_setting("unit", "t")
    case.set_setting("currency", "EUR")
    dialog = open_sample("erp-orders.csv", case)
    dialog.pickers["location"].setCurrentText("Region")
    dialog.refresh()
    assert not dialog.import_button.isEnabled() and "1 USD = … EUR" in dialog.status.text()
    assert dialog.conversions.isVisibleTo(dialog)
    dialog.conversions.setText("1 USD = 0.5 EUR")
    dialog.refresh()
    assert not dialog.import_button.isEnabled() and "per KG or per t" in dialog.status.text()
    dialog.units["price"].setText("per t")
    dialog.replace.click()
    dialog.refresh()
    imported = dialog.imported()
    assert dialog.import_button.isEnabled()
    assert [imported.table.get(9, name) for name in ("quantity", "price")] == [77.947, 2583.31]
    assert imported.table.get(6, "price") == 1148.405
    assert Case(imported.others).setting("conversions") == "1 USD = 0.5 EUR"


def test_month_names_find_generated_months_and_hours_stay_hours(open_sample):
    months = generate_periods(date(2027, 1, 1), "3 months")
    case = Case.from_rows({"Periods": [{"period": month.name, "days": month.days} for month in months]})
    for name in ("month-names.csv", "own-layout.xlsx"):
        table = open_sample(name, case).imported().table
        assert (table.column("period")[:3], len(table)) == ([month.name for month in months], 9)
    dialog = open_sample("own-layout.xlsx", case, "Modes")
    dialog.source.setCurrentText("Line rates")
    dialog.pickers["mode"].setCurrentText("Product")
    dialog.pickers["cost per day"].setCurrentText("(leave blank)")
    dialog.refresh()
    assert dialog.imported().table.column("setup days") == [0.5, 0.5]


@pytest.mark.parametrize(("scenario", "owners"), [("High", [None, "Low", "High"]), ("", ["High", "Low", None])])
def test_replacing_touches_only_the_rows_of_the_selected_scenario(open_sample, scenario, owners):
    case = Case.from_rows({"Demand": [{"quantity": 1, "scenario": owner} for owner in (None, "High", "Low")]})
    dialog = open_sample("text-named.xls", case, scenario=scenario)
    dialog.replace.click()
    table = dialog.imported().table
    assert (table.column("scenario"), table.column("quantity")) == (owners, [1, 1, 5])
