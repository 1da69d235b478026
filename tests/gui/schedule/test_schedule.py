"""Editing in the Gantt charts. Row 0 is Still or Tern, row 1 Kettle or Petrel, and day 1 lies from 0 to 1."""

import psutil
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog

from engine import api
from gui.document import Proof
from tests.gui.charts.mouse import LEFT, choose_from_menu, click, click_entry, days_in_sight, drag, hover, wheel
from tests.gui.planner import RUNS, click_button, plant
from tests.gui.results.works import WAX, works


def schedule(document, reactor):
    """The first letter of each day's mode, as the plan sheet has it."""
    rows = [row for row in document.case["Plan runs"].rows() if row["reactor"] == reactor and row.get("days")]
    return "".join(next((row["mode"][0] for row in rows if row["period"] == f"D{day}"), ".") for day in range(1, 11))


def voyages(document):
    return [(row["vessel"], row["day"]) for row in document.case["Plan voyages"].rows()]


def press(qtbot, page, key, keys=Qt.KeyboardModifier.NoModifier):
    page.activateWindow()
    page.gantt.view.setFocus()
    qtbot.waitUntil(page.gantt.view.hasFocus)
    qtbot.keyClick(page.gantt.view, key, keys)


@pytest.fixture
def page(open_page):
    return open_page("Reactor Gantt")


@pytest.fixture
def fleet(open_page):
    return open_page("Vessel Gantt")


def test_hover_explains_runs_changeovers_and_outages(page):
    assert hover(page.gantt, 5.5, 0.5).splitlines() == [
        "Wax run on Still",
        "5 Mar 2027 – 7 Mar 2027",
        "Runs 3 days",
        f"Makes 30 t of {WAX}",
    ]
    assert "From Resin run to Wax run\nTakes 0 days and costs 7 EUR" in hover(page.gantt, 4, 0.24)
    assert hover(page.gantt, 8.5, 1.5).startswith("Kettle: outage\n9 Mar 2027")


def test_selecting_a_run_shows_the_tanks_that_it_touches(page):
    click(page.gantt, 5.5, 0.5)
    assert list(page.stock.rows) == [(WAX, "Plant")]
    click(page.gantt, 5.5, 1.2)
    assert len(page.stock.rows) == 3


def test_selecting_a_voyage_shows_the_tanks_of_its_cargo(fleet):
    click(fleet.gantt, 3.5, 0.6)
    assert list(fleet.stock.rows) == [("Resin", "Plant"), ("Resin", "Harbour")]
    assert "Tern: loading at Plant\n3 Mar 2027\nResin: 60 t\nOn board: 60 t (60% full)" in hover(fleet.gantt, 2.5, 0.6)


def test_charts_share_one_time_axis_also_across_pages(page, open_page):
    wheel(page.gantt, 8, 0.5, 2)
    zoomed = days_in_sight(page.gantt)
    assert zoomed[1] - zoomed[0] == pytest.approx(10 / 1.4**2)
    assert days_in_sight(page.stock) == pytest.approx(zoomed)
    assert page.stock.view.pixel_of(8, 0).x() == pytest.approx(page.gantt.view.pixel_of(8, 0).x())
    stock = open_page("Stock").chart
    assert days_in_sight(stock) == pytest.approx(zoomed)
    stock.fit()
    assert days_in_sight(page.gantt) == (0, 10)


def test_dragging_an_unselected_run_pans_and_changes_nothing(page, document):
    page.gantt.show_days(2, 7)
    drag(page.gantt, (5.5, 0.5), (4.5, 0.5))
    assert days_in_sight(page.gantt) == pytest.approx((3, 8), abs=0.02)
    assert not document.undo_stack.canUndo()


def test_a_dragged_run_moves_and_stock_and_cost_follow_at_once(page, document, settle, qtbot):
    """20 t of resin made three days later are held for three days less."""
    before = document.result.objective
    click(page.gantt, 1.5, 1.5)
    drag(page.gantt, (2, 1.5), (5.1, 1.5))
    assert schedule(document, "Kettle") == "....RR...."
    assert page.stock.curves[0].levels[2] == 100 + 60 - 60
    assert page.objective.text() == f"Cost {before - 60:,.0f} EUR (−60)"
    assert page.gantt.selected[1:] == (4, 6)
    qtbot.waitUntil(lambda: any("Kettle" in entry.message for entry in page.changes.entries))
    document.undo_stack.undo()
    settle()
    assert schedule(document, "Kettle") == ".RR......."
    assert page.objective.text() == f"Cost {before:,.0f} EUR"


def test_a_run_moves_to_another_reactor_only_if_that_has_its_mode(page, document, qtbot):
    click(page.gantt, 8.5, 0.5)
    with qtbot.waitSignal(document.message) as said:
        drag(page.gantt, (8.5, 0.5), (5.5, 1.5))
    assert "Kettle has no mode Stop" in said.args[0]
    click(page.gantt, 5.5, 0.5)
    drag(page.gantt, (5.5, 0.5), (5.5, 1.5))
    assert schedule(document, "Kettle") == ".RR.WWW..."


def test_a_run_mode_run_is_resized_by_whole_slices(page, document):
    click(page.gantt, 5.5, 0.5)
    drag(page.gantt, (6.98, 0.5), (8.7, 0.5))
    assert schedule(document, "Still") == "RRRRWWWWWS"


def test_a_campaign_is_resized_by_hours(page, document):
    click(page.gantt, 1.5, 1.5)
    drag(page.gantt, (1.02, 1.5), (1.5, 1.5))
    assert sum(run.days for run in document.result.plan.runs if run.reactor == 1) == pytest.approx(1.5)


def test_escape_abandons_a_drag(page, document, qtbot):
    click(page.gantt, 1.5, 1.5)
    drag(page.gantt, (2, 1.5), (5, 1.5), release=False)
    assert page.gantt.ghost[1] == "5 Mar 2027 – 6 Mar 2027"
    press(qtbot, page, Qt.Key.Key_Escape)
    qtbot.mouseRelease(page.gantt.view.viewport(), LEFT)
    assert page.gantt.ghost is None
    assert not document.undo_stack.canUndo()


def test_a_broken_rule_shows_at_once_and_leads_to_its_cell(page, document, qtbot):
    choose_from_menu(page.gantt, 5.5, 0.5, "Change mode", "Resin run")
    assert schedule(document, "Still") == "RRRRRRRSSS"
    assert page.broken.isVisible()
    assert "broken rules" in page.show_lists.iconText()
    assert page.stock.curves[0].is_broken.any()
    row = next(row for row, entry in enumerate(page.broken.entries) if "over its capacity" in entry.message)
    with qtbot.waitSignal(document.cell_requested) as asked:
        click_entry(page.broken, row)
    assert asked.args == ["Tanks", 0, "capacity"]


def test_runs_are_added_from_the_menu_and_the_form(page, document):
    choose_from_menu(page.gantt, 5.5, 1.5, "Add a run here", "Wax run")
    assert schedule(document, "Kettle") == ".RR..W...."
    page.editor.add_action.trigger()
    form = page.findChild(QDialog)
    assert (form.reactor.currentText(), form.start.field.text()) == ("Kettle", "2027-03-07 00:00")
    form.mode.setCurrentText("Wax run")
    form.end.field.setDate(form.end.field.date().addDays(1))
    form.accept()
    assert schedule(document, "Kettle") == ".RR..WWW.."


def test_the_keyboard_selects_moves_and_deletes(page, document, qtbot):
    for _ in range(4):
        press(qtbot, page, Qt.Key.Key_PageDown)
    press(qtbot, page, Qt.Key.Key_Right, Qt.KeyboardModifier.ControlModifier)
    assert schedule(document, "Kettle") == "..RR......"
    press(qtbot, page, Qt.Key.Key_Delete)
    assert schedule(document, "Kettle") == ".........."
    assert document.undo_stack.count() == 2


def test_a_pinned_run_stays_until_it_is_unpinned(page, document, settle, qtbot):
    choose_from_menu(page.gantt, 1.5, 1.5, "Pin")
    settle()
    assert [row["period"] for row in document.case["Fixed runs"].rows()] == ["D2", "D3"]
    drag(page.gantt, (2, 1.5), (5, 1.5))
    press(qtbot, page, Qt.Key.Key_Delete)
    assert schedule(document, "Kettle") == ".RR......."
    press(qtbot, page, Qt.Key.Key_P)
    settle()
    assert not len(document.case["Fixed runs"])
    assert page.editor.delete_action.isEnabled()


def test_a_plan_is_not_edited_while_the_case_has_errors(page, document, settle, qtbot):
    tanks = document.case["Tanks"].copy()
    tanks.set(0, "location", "Nowhere")
    document.replace_tables({"Tanks": tanks}, "Type")
    settle()
    with qtbot.waitSignal(document.message):
        choose_from_menu(page.gantt, 1.5, 1.5, "Delete")
    assert document.undo_stack.count() == 1


def test_a_voyage_is_dragged_to_another_day_and_vessel_with_its_cargo(fleet, document):
    click(fleet.gantt, 3.5, 0.6)
    drag(fleet.gantt, (3.5, 0.6), (2.4, 1.6))
    assert voyages(document) == [("Petrel", 2)]
    assert [(row["vessel"], row["day"]) for row in document.case["Plan cargo"].rows()] == [("Petrel", 2), ("Petrel", 4)]
    assert document.result.keeps_rules
    assert fleet.objective.text().endswith("(−40)")  # 20 EUR dearer, and 60 t leave a day sooner


def test_a_voyage_stays_within_the_horizon_and_can_be_pinned_and_deleted(fleet, document, settle):
    choose_from_menu(fleet.gantt, 3.5, 0.6, "Move…")
    form = fleet.findChild(QDialog)
    form.findChildren(QComboBox)[1].setCurrentText("1 Mar 2027")
    form.accept()
    assert voyages(document) == [("Tern", 1)]
    drag(fleet.gantt, (0.5, 0.6), (9.9, 0.6))
    assert voyages(document) == [("Tern", 8)]
    choose_from_menu(fleet.gantt, 8.5, 0.6, "Pin")
    settle()
    assert [row["day"] for row in document.case["Fixed voyages"].rows()] == [8]
    document.undo_stack.undo()
    settle()
    choose_from_menu(fleet.gantt, 8.5, 0.6, "Delete")
    assert voyages(document) == []


def complete(qtbot, page):
    qtbot.mouseClick(page.complete_button, LEFT)
    assert "Cancel" in page.complete_button.text()
    qtbot.waitUntil(lambda: "Cancel" not in page.complete_button.text(), timeout=120_000)
    qtbot.waitUntil(lambda: not page.document.is_reviewing, timeout=60_000)


@pytest.mark.usefixtures("in_process")
def test_completing_keeps_the_edited_voyage_and_mends_the_flows(fleet, document, qtbot):
    click(fleet.gantt, 3.5, 0.6)
    drag(fleet.gantt, (3.5, 0.6), (4.5, 0.6))
    assert not document.result.keeps_rules
    complete(qtbot, fleet)
    assert document.result.keeps_rules
    assert voyages(document) == [("Tern", 4)]
    assert document.undo_stack.undoText() == "Complete the plan"


@pytest.mark.usefixtures("in_process")
def test_a_schedule_that_cannot_be_completed_is_left_and_says_so(fleet, document, qtbot):
    """With no voyage, Still's resin overfills its tank."""
    choose_from_menu(fleet.gantt, 3.5, 0.6, "Delete")
    complete(qtbot, fleet)
    assert "No quantities were found" in fleet.banner.text.text()
    assert document.undo_stack.undoText() == "Delete voyage"


@pytest.mark.usefixtures("in_process")
def test_completing_brings_an_out_of_date_plan_up_to_date(open_page, document, qtbot, settle):
    case = api.with_plan(works(), api.check(works()))
    case["Demand"].set(0, "quantity", 50)
    page = open_page("Reactor Gantt", case)
    assert document.out_of_date
    complete(qtbot, page)
    settle()
    assert document.result.keeps_rules
    assert not document.out_of_date


def test_cancelling_ends_the_process_that_completes_the_plan(fleet, document, qtbot):
    before = set(psutil.Process().children())
    qtbot.mouseClick(fleet.complete_button, LEFT)
    qtbot.waitUntil(lambda: bool(set(psutil.Process().children()) - before), timeout=60_000)
    (child,) = set(psutil.Process().children()) - before
    child.suspend()  # so that only Cancel can end it
    qtbot.mouseClick(fleet.complete_button, LEFT)
    qtbot.waitUntil(lambda: not child.is_running(), timeout=30_000)
    assert document.undo_stack.count() == 0


def test_unpinning_leaves_the_plan_up_to_date_but_drops_its_bound(open_page, document, qtbot, settle):
    page = open_page("Reactor Gantt")
    document.accept_solved(api.with_plan(works(), api.check(works())).tables, "Solve", Proof("feasible", 1.0))
    settle()
    choose_from_menu(page.gantt, 1.5, 1.5, "Pin")
    settle()
    assert (document.out_of_date, document.bound) == (False, 1.0)
    press(qtbot, page, Qt.Key.Key_P)
    settle()
    assert (len(document.case["Fixed runs"]), document.out_of_date, document.bound) == (0, False, None)


@pytest.mark.usefixtures("in_process")
def test_completing_leaves_a_moved_run_where_it_was_put_until_asked_otherwise(open_page, document, qtbot, settle):
    """Resin is due in W2 and costs to keep, so free run lengths take the run back from W1."""
    tanks = [{"location": "Plant", "product": "Resin", "holding cost": 1}]
    order = {"location": "Plant", "product": "Resin", "period": "W2", "quantity": 30}
    page = open_page("Reactor Gantt", plant(Tanks=tanks, Demand=[order], Plan_runs=[RUNS[0] | {"period": "W2"}]))

    def weeks():
        return [run["period"] for run in document.case["Plan runs"].rows() if run.get("days")]

    click(page.gantt, 8, 0.5)
    drag(page.gantt, (8.5, 0.5), (1.5, 0.5))
    settle()
    complete(qtbot, page)
    assert (weeks(), document.result.keeps_rules, len(document.case["Fixed runs"])) == (["W1"], True, 0)
    click_button(page.banner, "Optimise their lengths too")
    qtbot.waitUntil(lambda: weeks() == ["W2"], timeout=120_000)


def test_an_outage_shows_in_place_of_a_run_that_ignores_it(open_page):
    page = open_page("Reactor Gantt", plant(Outages=[{"reactor": "R1", "period": "W1"}], Plan_runs=RUNS))
    assert hover(page.gantt, 1, 0.5).startswith("R1: outage")
