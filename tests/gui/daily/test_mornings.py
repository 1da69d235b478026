"""Three mornings in one workbook. R makes up to 10 t a day, and a forecast takes 6 t on each of the first four."""

import re

import openpyxl
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine import api
from gui.daily.promise_dialog import PromiseDialog
from gui.window.navigation import PLAN
from tests.engine.files.books import parts, save_parts
from tests.gui.planner import click_button
from tests.rules.small_print import case_of

pytestmark = pytest.mark.usefixtures("in_process")
SITE = """
Periods: period=T4
Reactors: initial mode=M
Modes:
Recipes: makes=10; cost=2
Tanks: opening=2; capacity=50; holding cost=0.01
Demand: period=T1,T2,T3,T4; quantity=6; category=forecast; shortage cost=50
Demand: period=T3; quantity=2; category=firm; reference=SO-1; shortage cost=90
Plan runs: period=T1,T2,T3,T4; days=0.6
Plan deliveries: period=T1,T2,T3,T4; quantity=6; category=forecast
Plan deliveries: period=T3; quantity=2; category=firm; reference=SO-1
"""


@pytest.fixture
def book(tmp_path):
    """With a sheet of the planner's own, whose formulas read the case, and a capacity that is worked out there."""
    case, path = case_of(SITE), tmp_path / "site.xlsx"
    api.save(api.with_plan(case, api.check(case)), path)
    book = openpyxl.load_workbook(path)
    tanks, own = book["Tanks"], book.create_sheet("My notes")
    column = {cell.value: cell.column_letter for cell in tanks[1]}
    own.append(["Shell", 25, "Ullage", f"=Tanks!{column['capacity']}2-Tanks!{column['opening']}2"])
    tanks[f"{column['capacity']}2"] = "='My notes'!B1*2"
    book.save(path)
    content = parts(path)
    for formula, value in ((b"B1*2", b"50"), (b"2-Tanks![A-Z]2", b"48")):  # as Excel would have stored them
        stored = rb"\1<v>" + value + b"</v>"
        content = {
            name: re.sub(b"(%b</f>)<v[^<]*(</v>)?" % formula.replace(b"*", rb"\*"), stored, data)
            for name, data in content.items()
        }
    return save_parts(path, content)


def export(book, dip, *orders):
    """What the site's other systems write overnight."""
    lines = (f"{number},Plant,A,2027-03-0{day},{quantity}" for number, day, quantity in orders)
    (book.parent / "orders.csv").write_text("\n".join(["reference,location,product,period,quantity", *lines]))
    (book.parent / "dips.csv").write_text(f"location,product,opening\nPlant,A,{dip}")


def click(planner, widget):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton)
    planner.wait()


def start_day(planner):
    button = today(planner).start_button
    QTimer.singleShot(0, lambda: click_button(QApplication.activeModalWidget(), "Start the day"))
    click(planner, button)


def today(planner):
    planner.click_item(planner.workspace.navigation.items_by_key[PLAN, "Today"])
    return planner.workspace.page


def changes(planner):
    return [entry.message for entry in today(planner).changes.entries]


def actuals(planner):
    model = today(planner).actuals.model()
    return [[model.index(row, column).data() for column in (0, 4, 5, 6)] for row in range(model.rowCount())]


def publish_and_save(planner):
    click(planner, today(planner).publish_button)
    assert changes(planner) == ["Orders and schedule are as they were published."]
    planner.do("Save")
    planner.wait()
    assert not planner.document.is_modified


def test_three_mornings(planner, book):
    document = planner.document
    export(book, 2, ("SO-1", 3, 2))
    planner.open_file(book)
    for sheet, name in (("Demand", "orders.csv"), ("Tanks", "dips.csv")):
        planner.go(sheet)
        with planner.answering(book.parent / name, lambda dialog: None):
            planner.do("Import a table")
    planner.do("Publish")
    planner.wait()

    # The tank holds 1 t less than planned, and an order waits beyond the horizon.
    export(book, 1, ("SO-1", 3, 2), ("SO-2", 6, 5))
    start_day(planner)
    assert planner.column("Periods", "period") == ["T2", "T3", "T4", "T5"]
    assert changes(planner) == ["R in T3: M runs 0.7 days in place of 0.6 days"]
    assert actuals(planner) == [["2027-03-02", "2", "1", "−1"]]
    planner.do("Undo")
    planner.wait()
    assert (planner.column("Periods", "period")[0], planner.column("Tanks", "opening")) == ("T1", [2])
    assert len(document.case["Demand"]) == 5 and not len(document.case["Actual stock"])
    planner.do("Redo")
    planner.wait()
    publish_and_save(planner)

    # SO-1 moves by a day, and SO-2 comes within the horizon. Then R trips for all of T4.
    export(book, 1.0, ("SO-1", 4, 2), ("SO-2", 6, 5))
    start_day(planner)
    assert list(document.result.on_time) == pytest.approx([6, 6, 2, 5])
    publish_and_save(planner)
    planner.go("Outages")
    planner.select(0, "reactor")
    planner.type("R\n")
    planner.select(0, "period")
    planner.type("T4\n")
    planner.wait()
    assert document.result.levels[0][1] == pytest.approx(-6)
    today(planner)
    click_button(planner.workspace.plan_banner, "Repair")
    planner.wait()
    assert changes(planner) == [
        "A (forecast) for Plant in T4 is now 3 short",
        "R in T3: M runs 1 day in place of 0.7 days",
        "R in T4: idle in place of M",
    ]
    publish_and_save(planner)

    # In a window that has read the workbook anew. The tank holds 3 t more than planned, which mends that order.
    planner.open_file(book)
    export(book, 8, ("SO-1", 4, 2), ("SO-2", 6, 5))
    start_day(planner)
    assert document.result.keeps_rules and list(document.result.on_time) == pytest.approx([6, 2, 5])
    assert actuals(planner) == [["2027-03-04", "5", "8", "3"], ["2027-03-02", "2", "1", "−1"]]
    publish_and_save(planner)

    saved, values = api.load(book), openpyxl.load_workbook(book, data_only=True)["My notes"]
    assert saved["Periods"].column("period") == ["T4", "T5", "T6", "T7"] and not api.is_out_of_date(saved)
    assert api.changes(api.published_plan(saved), api.check(saved)) == []
    formulas = openpyxl.load_workbook(book)
    assert formulas["My notes"]["D1"].value.startswith("=Tanks!") and values["D1"].value == 50 - 8
    assert "='My notes'!B1*2" in [cell.value for cell in formulas["Tanks"][2]]


def test_an_order_is_asked_about_planned_for_and_accepted(planner):
    """Beside its orders, R can spare 4 t a day."""
    planner.open(case_of(SITE))
    dialog = PromiseDialog(planner.document, planner.window)

    def answer(button):
        button.click()
        planner.until(dialog.replan_button.isEnabled)
        return dialog.answer.entries[0].message

    dialog.period.setCurrentIndex(1)
    QTest.keyClicks(dialog.quantity, "11")
    assert answer(dialog.ask_button).startswith("Only 10 of the 11 of A at Plant in T2 is free")
    assert dialog.answer.entries[-1].message.endswith("would be 1 short")
    assert "other orders suffer" in answer(dialog.replan_button)
    dialog.quantity.setText("9")
    assert not dialog.accept_button.isEnabled()
    assert answer(dialog.ask_button).startswith("Yes")
    QTest.keyClicks(dialog.name, "SO-9")
    click(planner, dialog.accept_button)
    assert planner.column("Demand", "reference")[-1] == "SO-9"
    assert list(planner.document.result.on_time) == pytest.approx([6, 6, 6, 6, 2, 9])
    planner.do("Undo")
    assert len(planner.document.case["Demand"]) == 5
