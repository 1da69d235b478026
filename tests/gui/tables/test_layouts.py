from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from engine.data.scenarios import apply_scenario
from gui.common.theme import theme
from tests.gui.planner import plant

ORDER = {"location": "Plant", "product": "Resin"}


def test_the_demand_grid_adds_changes_and_deletes_orders(planner):
    planner.open(plant(Demand=[ORDER | {"period": "W1", "quantity": 30, "price": 9}]))
    planner.go("Demand", 0, "W2", layout="By period")
    planner.type("5\n")
    planner.select(0, "W1")
    planner.press(Qt.Key.Key_Delete)
    planner.select(1, "location")
    planner.paste("Plant\tGlue\t\t\t8")
    assert list(planner.document.case["Demand"].rows()) == [
        ORDER | {"period": "W2", "quantity": 5, "price": 9},
        {"location": "Plant", "product": "Glue", "period": "W3", "quantity": 8},
    ]


def test_dated_orders_add_up_in_their_period_and_the_grid_does_not_guess_which_to_change(planner):
    orders = [ORDER | {"period": day, "quantity": 4} for day in ("2027-03-09", "2027-03-10")]
    planner.open(plant(Settings=[{"setting": "start", "value": "2027-03-01"}], Demand=orders))
    planner.go("Demand", 0, "W2", layout="By period")
    assert planner.shown() == [["Plant", "Resin", "", "8", ""]]
    planner.type("5\n")
    assert planner.column("Demand", "quantity") == [4, 4]
    assert "2 rows" in planner.editor.refusal.text.text()


def test_the_matrix_writes_changeovers_from_row_to_column(planner):
    planner.open(plant())
    planner.go("Changeovers", layout="Matrix")
    planner.paste("0\t40\n\t0")
    assert list(planner.document.case["Changeovers"].rows()) == [{"reactor": "R1", "from": "A", "to": "B", "cost": 40}]
    planner.select(0, "to B")
    planner.press(Qt.Key.Key_Delete)
    assert len(planner.document.case["Changeovers"]) == 0


def test_the_settings_form_parses_each_value_as_its_kind(planner):
    planner.open(plant())
    planner.go("Settings")
    assert planner.view.grid.filled_rows == 7
    planner.editor.more_columns.click()
    planner.go("Settings", 3)
    planner.type("1 March 2027\nPROFIT\n\n5%\n")
    case = planner.document.case
    assert [case.setting(name) for name in ("start", "objective", "tolerance")] == ["2027-03-01", "profit", 0.05]


def start_scenario(planner, name):
    with planner.answering(lambda dialog: dialog.findChild(QLineEdit).setText(name)):
        planner.do("New scenario")


def test_editing_with_a_scenario_selected_makes_it_and_marks_its_cells(planner):
    planner.open(plant())
    start_scenario(planner, "Boom")
    planner.go("Demand", 0, "quantity")
    planner.type("45\n")
    case = planner.document.case
    assert apply_scenario(case, "Boom")["Demand"].column("quantity") == [45, 20]
    assert apply_scenario(case, None)["Demand"].column("quantity") == [30, 20]
    fills = [planner.view.grid.index(row, 3).data(Qt.ItemDataRole.BackgroundRole) for row in (0, 1)]
    assert (fills[0].name(), fills[1]) == (theme.colours.scenario_fill, None)
    planner.select(0, "quantity")
    planner.press(Qt.Key.Key_Delete)
    assert len(planner.document.case["Demand"]) == 2


def test_a_scenarios_dated_row_can_be_typed_cell_by_cell(planner):
    planner.open(plant())
    start_scenario(planner, "Repair")
    planner.go("Tanks")
    planner.editor.more_columns.click()
    planner.select(2, "location")
    planner.type("Plant\tResin\t\t40\t")
    planner.select(2, "period")
    planner.type("W2\n")
    assert apply_scenario(planner.document.case, "Repair")["Tanks"].column("capacity") == [100, 100, 40]


def test_a_scenario_never_changes_the_base_case(planner):
    planner.open(plant())
    start_scenario(planner, "Boom")
    planner.go("Demand", 0, "product")
    planner.type("Glue\n")
    planner.do("Delete rows")
    assert not planner.document.is_modified
    assert "base case" in planner.editor.refusal.text.text()


def test_a_scenarios_factor_shows_beside_the_typed_value_and_follows_a_new_name(planner):
    planner.open(plant(Scenarios=[{"scenario": "Up", "sheet": "Demand", "column": "quantity", "factor": 1.5}]))
    planner.window.scenarios.activated.emit(planner.window.scenarios.findText("Up"))
    planner.go("Demand")
    assert [row[3] for row in planner.shown()] == ["30 → 45", "20 → 30"]
    with planner.answering(lambda dialog: dialog.findChild(QLineEdit).setText("Higher")):
        planner.do("Rename scenario")
    assert planner.column("Scenarios", "scenario") == ["Higher"]
    with planner.answering("Delete"):
        planner.do("Delete scenario")
    assert [row[3] for row in planner.shown()] == ["30", "20"]
