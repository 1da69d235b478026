import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from engine.data.case import Unreadable
from gui.common.theme import theme
from gui.tables.filter_menu import FilterMenu
from tests.gui.planner import CONTROL, SHIFT, plant


@pytest.fixture
def demand(planner):
    planner.open(plant())
    planner.go("Demand")
    return planner


def test_tab_and_enter_fill_a_row_and_return_to_the_start_of_the_next(demand):
    demand.select(2, "location")
    demand.type("plant\tgl\tW2\t1,250.5\nPlant\n")
    rows = list(demand.document.case["Demand"].rows())
    assert rows[2:] == [
        {"location": "Plant", "product": "Glue", "period": "W2", "quantity": 1250.5},
        {"location": "Plant"},
    ]


def test_escape_leaves_the_cell_as_it_was(demand):
    demand.select(0, "quantity")
    demand.type("99")
    demand.press(Qt.Key.Key_Escape)
    assert demand.column("Demand", "quantity") == [30, 20]
    assert not demand.document.is_modified


def test_the_drop_down_leaves_the_keyboard_alone_and_closes_with_its_cell(demand):
    """On X11, keys typed ahead while a popup holds the keyboard are lost when it closes."""
    demand.select(0, "product")
    demand.type("gl")
    drop_down = demand.view.editor().completer().popup()
    assert drop_down.isVisible()
    assert QApplication.activePopupWidget() is None
    demand.view.commit()
    assert drop_down not in [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]


def test_a_name_is_picked_from_the_drop_down(demand):
    demand.select(0, "product")
    demand.press(Qt.Key.Key_Down, Qt.KeyboardModifier.AltModifier)
    assert demand.view.editor().choices == ["Resin", "Glue"]
    demand.press(Qt.Key.Key_Down)
    demand.press(Qt.Key.Key_Down)
    demand.press(Qt.Key.Key_Return)
    assert demand.column("Demand", "product") == ["Glue", "Glue"]


def test_the_drop_down_of_modes_has_only_the_rows_own_reactor(planner):
    planner.open(plant(Modes=[{"reactor": "R1", "mode": "A"}, {"reactor": "R2", "mode": "Other"}]))
    planner.go("Recipes")
    assert planner.view.grid.choices(0, planner.headings().index("mode")) == ["A"]


def test_opening_a_cell_and_leaving_it_keeps_every_digit(planner):
    planner.open(plant(Periods=[{"period": "W1", "days": 1 / 3}]))
    planner.go("Periods", 0, "days")
    assert planner.shown() == [["W1", "0.3333"]]
    planner.press(Qt.Key.Key_F2)
    planner.type("\n")
    assert planner.column("Periods", "days") == [1 / 3]


def test_a_paste_that_adds_rows_is_one_step_of_undo(demand):
    before = demand.document.case
    demand.select(1, "location")
    demand.paste("Plant\tResin\tW2\t1.250,5\r\nPlant\tGlue\tW3\t2.000\r\n")
    assert demand.column("Demand", "quantity") == [30, 1250.5, 2000]
    assert before["Demand"].column("quantity") == [30, 20]
    demand.do("Undo")
    assert demand.column("Demand", "quantity") == [30, 20]
    assert not demand.document.is_modified
    demand.do("Redo")
    assert len(demand.shown()) == 3


def test_one_copied_cell_fills_the_selection(demand):
    demand.select(0, "quantity")
    demand.select(1, "quantity", SHIFT)
    demand.paste("7")
    assert demand.column("Demand", "quantity") == [7, 7]


def test_headings_copied_along_are_not_taken_for_a_row(demand):
    demand.select(2, "location")
    demand.paste("Location\tProduct\tPeriod\tQuantity\nPlant\tGlue\tW2\t5\n")
    assert demand.column("Demand", "quantity") == [30, 20, 5]


def test_a_block_with_headings_goes_to_the_columns_that_they_name(demand):
    demand.select(2, "period")
    demand.paste("Product\tLate cost\tQuantity\tLocation\nGlue\t3\t5\tPlant\n")
    assert demand.document.case["Demand"].row(2) == {
        "location": "Plant",
        "product": "Glue",
        "quantity": 5,
        "late cost": 3,
    }
    assert "late cost" in demand.headings()


def test_a_block_that_does_not_fit_is_refused_whole(demand):
    demand.select(0, "quantity")
    demand.paste("1\t2\t3")
    assert demand.column("Demand", "quantity") == [30, 20]
    assert "nothing was pasted" in demand.editor.refusal.text.text()


def test_a_name_like_a_formula_is_copied_safely_and_pasted_back_as_it_was(planner):
    planner.open(plant(Products=[{"product": "=1+1"}]))
    planner.go("Products")
    planner.press(Qt.Key.Key_C, CONTROL)
    assert QApplication.clipboard().text() == "'=1+1\r\n"
    planner.select(1, "product")
    planner.press(Qt.Key.Key_V, CONTROL)
    assert planner.column("Products", "product") == ["=1+1", "=1+1"]


def test_fill_down_insert_clear_and_delete(demand):
    demand.select(0, "quantity")
    demand.press(Qt.Key.Key_Down, CONTROL | SHIFT)
    demand.press(Qt.Key.Key_D, CONTROL)
    assert demand.column("Demand", "quantity") == [30, 30]
    demand.select(1, "quantity")
    demand.do("Insert rows")
    assert demand.column("Demand", "product") == ["Resin", None, "Glue"]
    demand.select(0, "period")
    demand.do("Delete rows")
    demand.select(1, "quantity")
    demand.press(Qt.Key.Key_Delete)
    assert demand.shown() == [["", "", "", ""], ["Plant", "Glue", "W3", ""]]


def test_sorting_leaves_the_sheet_alone_and_edits_go_to_the_row_shown(demand):
    FilterMenu(demand.editor.list, "quantity", demand.editor).actions()[0].trigger()
    assert [row[1] for row in demand.shown()] == ["Glue", "Resin"]
    demand.select(0, "quantity")
    demand.type("99\n")
    assert demand.column("Demand", "quantity") == [30, 99]
    assert [row[1] for row in demand.shown()] == ["Glue", "Resin"]


def test_under_a_filter_only_the_rows_shown_are_deleted(demand):
    menu = FilterMenu(demand.editor.list, "product", demand.editor)
    menu.search.setText("glu")
    menu.apply()
    demand.press(Qt.Key.Key_A, CONTROL)
    demand.do("Delete rows")
    assert demand.column("Demand", "product") == ["Resin"]
    assert demand.shown() == []


def test_filter_and_find(demand):
    demand.editor.finder.setText("w3")
    demand.do("Find next")
    assert (demand.view.currentIndex().row(), demand.view.currentIndex().column()) == (1, 2)
    demand.editor.filter.setText("resin 30")
    demand.until(lambda: demand.shown() == [["Plant", "Resin", "W1", "30"]])


def test_a_fault_shows_in_its_cell_and_the_list_jumps_to_it(demand):
    demand.select(1, "quantity")
    demand.type("lots\n")
    assert isinstance(demand.column("Demand", "quantity")[1], Unreadable)
    cell = demand.view.grid.index(1, 3)
    assert cell.data(Qt.ItemDataRole.BackgroundRole).name() == theme.colours.error_fill
    demand.wait()
    demand.go("Products")
    demand.do("Next fault")
    assert demand.view.currentIndex() == cell


def test_markup_in_a_name_stays_text_in_its_tooltip(demand):
    demand.select(0, "product")
    demand.paste("<b>x</b>")
    demand.wait()
    assert "&lt;b&gt;x" in demand.view.currentIndex().data(Qt.ItemDataRole.ToolTipRole)


def test_markup_in_a_name_stays_text_in_a_question(planner):
    planner.open(plant(Products=[{"product": "<b>x"}], Tanks=[{"location": "Plant", "product": "<b>x"}]))
    planner.go("Products")
    formats = []
    with planner.answering(
        lambda box: formats.extend(each.textFormat() for each in box.findChildren(QLabel) if each.text())
    ):
        planner.do("Delete rows")
    assert formats == [Qt.TextFormat.PlainText] * 2


def test_unused_sheets_and_columns_are_one_click_off(demand):
    assert demand.view.grid.headings[-1] == ("quantity", "t")
    demand.editor.more_columns.click()
    assert ("late cost", "EUR/t/day") in demand.view.grid.headings
    navigation = demand.workspace.navigation
    fleet = navigation.items_by_key["Case", "Fleet and routes"]
    assert fleet.isHidden()
    demand.click_item(navigation.unused)
    assert not fleet.isHidden()


def test_a_click_on_the_open_page_leaves_the_keyboard_with_its_table(demand):
    navigation = demand.workspace.navigation
    QTest.mouseMove(demand.window.windowHandle(), navigation.mapTo(demand.window, navigation.rect().center()))
    demand.click_item(navigation.currentItem())
    assert demand.view.hasFocus()


def test_outages_of_a_case_without_a_fleet_ask_for_no_vessel_or_port(demand):
    demand.go("Outages")
    assert demand.headings() == ["reactor", "period", "until"]


def test_renaming_carries_through_all_sheets_in_one_step(planner):
    planner.open(plant())
    planner.go("Products")
    planner.type("Resin B\n")
    assert [planner.column(sheet, "product")[0] for sheet in ("Tanks", "Recipes", "Demand")] == ["Resin B"] * 3
    planner.do("Undo")
    assert planner.column("Demand", "product")[0] == "Resin"
    planner.select(0, "product")
    planner.paste("Gloss\nPaste\n")
    assert planner.column("Demand", "product") == ["Gloss", "Paste"]


@pytest.mark.parametrize(
    ("answer", "products", "orders"), [("Cancel", 2, 2), ("Keep them", 1, 2), ("Delete these too", 1, 1)]
)
def test_deleting_something_in_use_says_what_depends_on_it(planner, answer, products, orders):
    planner.open(plant())
    planner.go("Products")
    with planner.answering(answer) as asked:
        planner.do("Delete rows")
    assert all(f"{sheet}: 1 row" in asked[0] for sheet in ("Tanks", "Recipes", "Demand"))
    assert (len(planner.document.case["Products"]), len(planner.document.case["Demand"])) == (products, orders)
