"""Booking in the vessel Gantt, and the berths. Row 0 is Tern, which loads 60 t on day 3, and row 1 Petrel."""

import pytest
from PySide6.QtWidgets import QDialog, QSpinBox

from gui.daily.berths import BerthsPage
from gui.schedule.cargo_grid import CargoGrid
from tests.gui.charts.mouse import choose_from_menu, hover
from tests.gui.results.works import works
from tests.gui.schedule.test_schedule import complete


def cargo(document):
    rows = document.case["Plan cargo"].rows()
    return [(row["vessel"], row["day"], row.get("loaded", 0) - row.get("discharged", 0)) for row in rows]


def form_of(page, x, y, entry):
    choose_from_menu(page.gantt, x, y, entry)
    return next(form for form in page.findChildren(QDialog) if form.isVisible())


def test_a_voyage_is_added_given_other_cargo_and_delayed_with_the_next(open_page, document):
    fleet = open_page("Vessel Gantt")
    form = form_of(fleet, 6.5, 0.6, "Add voyage here…")
    form.findChild(CargoGrid).boxes[0, 0].setValue(15)
    form.accept()
    assert cargo(document)[2:] == [("Tern", 7, 15), ("Tern", 9, -15)]
    form = form_of(fleet, 3.5, 0.6, "Cargo…")
    form.findChild(CargoGrid).boxes[1, 0].setValue(70)
    form.accept()
    form = form_of(fleet, 3.5, 0.6, "Delay…")
    form.findChild(QSpinBox).setValue(1)
    form.accept()
    assert cargo(document) == [("Tern", 4, 70), ("Tern", 6, -70), ("Tern", 8, 15), ("Tern", 10, -15)]
    assert document.undo_stack.undoText() == "Delay voyage"


def test_the_berths_show_each_port_s_calls_and_other_ships_and_list_them(qtbot, document, settle):
    supply = {"location": "Harbour", "product": "Resin", "period": "D2", "quantity": 9, "reference": "<b>Alba"}
    document.open(works(Supply=[supply]))
    settle()
    qtbot.addWidget(page := BerthsPage(document))
    page.resize(1130, 580)
    with qtbot.waitExposed(page, timeout=60_000):
        page.show()
    assert list(page.gantt.rows) == [("Plant", "Berth"), ("Harbour", "Berth"), ("Harbour", "Other ships")]
    assert hover(page.gantt, 1.5, 2.5).splitlines()[::2] == ["<b>Alba at Harbour: cargo in Supply", "Resin: 9 t"]
    page.gantt.port.choose("Harbour")
    assert page.card.heading == "Jetty list · Harbour"
    assert page.card.view.cells.laid_out.cells[:, 3:5].tolist() == [["cargo", "<b>Alba"], ["discharge", "Tern"]]


@pytest.mark.usefixtures("in_process")
def test_completing_keeps_a_cargo_that_was_typed(open_page, document, qtbot):
    case = works()
    case.set_setting("format version", 1.0)
    fleet = open_page("Vessel Gantt", case)
    form = form_of(fleet, 3.5, 0.6, "Cargo…")
    form.findChild(CargoGrid).boxes[0, 0].setValue(75)
    form.accept()
    complete(qtbot, fleet)
    assert (cargo(document), len(document.case["Fixed cargo"])) == ([("Tern", 3, 75), ("Tern", 5, -75)], 0)
    assert document.undo_stack.undoText() == "Complete the plan"
