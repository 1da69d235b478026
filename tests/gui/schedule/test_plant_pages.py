"""The scheduler's gestures and pages. On the Gantt of `works`, row 0 is Still and row 1 Kettle."""

from datetime import datetime

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPdfWriter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QDoubleSpinBox, QToolTip

from engine import api
from engine.analysis import clock
from gui.charts import captions
from gui.charts.axes import RowAxis
from gui.common.theme import theme
from gui.pages.frame import ChartFrame
from gui.printing.pages import print_page
from gui.printing.paper import Paper
from tests.engine.test_editor_events import BLEND, FARM, RATES
from tests.gui.charts.mouse import LEFT, choose_from_menu, click, drag, hover, pixel
from tests.gui.results.works import works
from tests.gui.schedule.test_schedule import schedule
from tests.rules.small_print import case_of


def texts(view):
    model = view.model()
    return {
        model.headerData(row, Qt.Orientation.Vertical): [model.index(row, c).data() for c in range(model.columnCount())]
        for row in range(model.rowCount())
    }


def test_a_trip_pushes_the_runs_in_one_step_and_shows_against_the_published_plan(open_page, document, settle):
    page = open_page("Reactor Gantt", api.publish(works()))
    choose_from_menu(page.gantt, 2.01, 1.5, "Unit down…")
    form = page.findChild(QDialog)
    form.findChild(QDoubleSpinBox).setValue(48)
    form.findChild(QCheckBox).setChecked(True)
    form.accept()
    settle()
    assert (schedule(document, "Kettle"), document.undo_stack.count()) == (".R..R.....", 1)
    assert hover(page.gantt, 2.5, 1.93).startswith("Published: Resin run on Kettle\n2 Mar 2027 – 3 Mar 2027")
    assert "Published: 120 t (now −10)" in hover(page.stock, 2.5, 0.5)


def test_everything_after_a_run_is_delayed(open_page, document):
    page = open_page("Reactor Gantt")
    choose_from_menu(page.gantt, 5.5, 0.5, "Delay everything after this…")
    page.findChild(QDialog).accept()
    assert schedule(document, "Still") == "RRRRRWWWSS"


def test_a_runs_dialog_sets_its_rate(open_page, document):
    page = open_page("Reactor Gantt", case_of(RATES))
    QTest.mouseDClick(page.gantt.view.viewport(), LEFT, pos=pixel(page.gantt, 1, 0.5))
    form = page.findChild(QDialog)
    assert (form.recipe.currentText(), form.rate.value()) == ("slow", 10)
    form.rate.setValue(15)
    assert (form.recipe.currentText(), form.outcome.text()) == ("Mixed", "Makes about 30 of A.")
    form.accept()
    assert document.result.levels[0][-1] == 30


def test_a_schedule_is_drawn_without_a_solve(open_page, document, settle):
    page = open_page("Reactor Gantt", works(with_plan=False))
    QTest.mouseClick(page.by_hand, LEFT)
    settle()
    drag(page.gantt, (3, 1.5), (6, 1.5))
    menu = QApplication.activePopupWidget()
    menu.actions()[1].trigger()
    menu.close()
    assert (schedule(document, "Still"), schedule(document, "Kettle")) == ("R" * 10, "...WWW....")


def test_today_weekdays_and_the_names_of_short_runs_are_shown(open_page, monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: datetime(2027, 3, 3, 12))
    runs = [{"reactor": "Kettle", "period": "D2", "mode": "Resin run", "days": 0.01}]
    gantt, named = open_page("Reactor Gantt", works(**{"Plan runs": runs})).gantt, []
    monkeypatch.setattr(
        "gui.charts.bars.write_captions", lambda *given: named.extend(given[3]) or captions.write_captions(*given)
    )
    QApplication.processEvents()
    picture = gantt.view.grab().toImage()
    around_noon = (pixel(gantt, 2.5, 0.1) + QPoint(step, 0) for step in (-1, 0, 1))
    assert theme.colours.accent in {picture.pixelColor(point).name() for point in around_noon}
    assert picture.pixelColor(pixel(gantt, 5.5, 0.1)) != picture.pixelColor(pixel(gantt, 4.5, 0.1))  # a Saturday
    assert named[0][0] == "Resin run"


def test_a_tooltip_stays_while_the_pointer_rests(open_page, qtbot):
    gantt = open_page("Reactor Gantt").gantt
    at, surface = pixel(gantt, 5.5, 0.5), gantt.view.viewport()
    no_button, no_keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    move = QMouseEvent(QEvent.Type.MouseMove, at, surface.mapToGlobal(at), no_button, no_button, no_keys)
    QApplication.sendEvent(surface, move)
    QApplication.sendEvent(surface, QHelpEvent(QEvent.Type.ToolTip, at, surface.mapToGlobal(at)))
    qtbot.wait(450)  # Qt takes 300 ms to hide one
    assert QToolTip.isVisible()


def test_a_page_prints_every_unit_and_row_however_little_is_in_sight(open_page, monkeypatch, tmp_path):
    names = [f"Unit {number}" for number in range(30)]
    page = open_page(
        "Reactor Gantt",
        case_of(
            f"Reactors: reactor={','.join(names)}; location=Plant",
            "Plan runs: reactor=Unit 0; days=0\nModes: reactor=Unit 0",
        ),
    )
    next(frame for frame in page.findChildren(ChartFrame) if frame.chart is page.gantt).show_table.trigger()
    QApplication.processEvents()
    page.gantt.scroll_to(5)
    in_sight, on_axis, in_table = page.gantt.rows_in_sight(), [], []
    monkeypatch.setattr(RowAxis, "_write", staticmethod(lambda _, box, text, *rest: on_axis.append(text)))
    monkeypatch.setattr(Paper, "put", lambda _, box, text, *rest, **more: in_table.append(text))
    print_page(page, QPdfWriter(str(tmp_path / "page.pdf")), "Gantt")
    assert len(in_sight) < 10
    assert [name for name in on_axis if name in names] == names
    assert set(names) <= set(in_table)
    assert page.gantt.rows_in_sight() == in_sight


def test_the_stock_grid_colours_a_breach_and_families_are_totalled(open_page):
    case = works()
    case["Tanks"].set(0, "capacity", 130)
    for row in range(2):
        case["Products"].set(row, "family", "Solids")
    page = open_page("Stock", case)
    page.chart.by_product.choose("By family")
    assert page.chart.curves[0].levels[4] == 140 + 10
    page.tabs.setCurrentWidget(page.grid)
    page.grid.figure.choose("Closing")
    model = page.grid.view.model()
    assert texts(page.grid.view)["Resin · Plant · closing"][:4] == ["120", "150", "120", "140"]
    fills = [model.index(0, column).data(Qt.ItemDataRole.BackgroundRole) for column in range(3)]
    assert [fill and fill.name() for fill in fills] == [None, theme.colours.error_fill, None]


def test_the_run_list_has_the_gantts_colours(open_page):
    gantt, page = open_page("Reactor Gantt").gantt, open_page("Run list")
    page.reactor.choose("Kettle")
    model = page.card.view.model()
    assert texts(page.card.view)["Kettle"][:6] == ["Tue 2 Mar 2027", "Thu 4 Mar 2027", "run", "Resin run", "10", "20"]
    assert model.index(0, 3).data(Qt.ItemDataRole.BackgroundRole).name() == gantt.legend.entries["Resin run"].colour
    assert page.card.remark.text().startswith("Issued ")


def test_the_blend_sheet_marks_what_binds(open_page):
    view = open_page("Blend sheet", case_of(BLEND, "Plan runs: recipe=Light,Heavy; days=0.75,0.25")).card.view
    assert texts(view) == {
        "M on R": ["Made", "Light (%)", "Heavy (%)", "Sulphur"],
        "Maximum": ["", "", "", "2"],
        "Mon 1 Mar 2027": ["100", "75", "25", "2"],
    }
    assert "At maximum" in view.model().index(2, 3).data(Qt.ItemDataRole.ToolTipRole)


def test_a_switch_is_added_dragged_and_pinned_and_its_pool_follows(open_page, document, settle):
    """Row 0 is K2, which swings."""
    page = open_page("Tank Gantt", api.with_plan(case_of(FARM), api.check(case_of(FARM))))
    choose_from_menu(page.gantt, 1.5, 0.5, "Switch here to", "B")
    assert hover(page.gantt, 1.5, 0.5).startswith("K2: cleaning for B")
    click(page.gantt, 3.5, 0.5)
    drag(page.gantt, (3.5, 0.5), (5.4, 0.5))
    assert document.case["Plan tanks"].column("period") == ["T4"]
    assert next(c for c in page.stock.curves if c.product == "A").capacity.tolist() == [150] * 3 + [100] * 3
    settle()
    choose_from_menu(page.gantt, 4.5, 0.5, "Pin")
    settle()
    assert document.case["Fixed tanks"].column("period") == ["T4"]
    assert not page.editor.delete_action.isEnabled()


def test_budgets_show_what_is_used_and_what_one_more_is_worth(open_page, monkeypatch, qtbot):
    monkeypatch.setattr("gui.results.budgets.budget_worths", lambda result, stop: {0: 3.0})
    case = case_of(
        "Purchases: price=4\nTanks:\nBudgets: budget=Cap; maximum=30; excess cost=3",
        "Budget use: budget=Cap; counts=bought; factor=2\nPlan purchases: quantity=20",
    )
    chart = open_page("Budget status", case).chart
    qtbot.waitUntil(lambda: chart.worths is not None)
    assert chart.bars.bars[0].right == pytest.approx(100 * 40 / 30)
    assert hover(chart, 50, 0.6).splitlines()[1:] == [
        "Used 40 of at most 30",
        "10 over maximum costs 30",
        "A limit of one more is worth 3",
    ]
