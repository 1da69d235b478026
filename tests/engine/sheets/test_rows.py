"""Edits under a scenario that is based on another never reach the other."""

import pytest

from engine.data.case import Case
from engine.data.scenarios import apply_scenario
from engine.sheets.draft import Draft, RefusedEdit
from engine.sheets.rows import SheetRows

OIL, WAX = ({"location": "Lyon", "product": name} for name in ("Oil", "Wax"))
TANKS = [OIL | {"capacity": 10}, OIL | {"capacity": 20, "scenario": "A"}, WAX | {"capacity": 5, "scenario": "A"}]
CASE = Case.from_rows({"Tanks": TANKS, "Scenarios": [{"scenario": "B", "based on": "A"}]})


def capacities(case, scenario):
    return apply_scenario(case, scenario)["Tanks"].column("capacity")


@pytest.mark.parametrize(
    ("edits", "shown"),
    [([(0, 30)], [30, 5]), ([(0, 30), (0, 10)], [10, 5]), ([(0, 30), (0, None)], [20, 5]), ([(2, 7)], [20, 7])],
)
def test_an_edit_goes_into_the_scenarios_own_row(edits, shown):
    case = CASE
    for row, value in [(0, None), *edits]:
        draft = Draft(case)
        SheetRows(case, "Tanks", "B").write(draft, row, "capacity", value)
        case = Case(case.tables | draft.finish())
    assert [capacities(case, name) for name in (None, "A", "B")] == [[10], [20, 5], shown]


@pytest.mark.parametrize("row", [0, 2])
def test_an_inherited_row_is_not_deleted(row):
    with pytest.raises(RefusedEdit, match="inherits"):
        SheetRows(CASE, "Tanks", "B").deletable([row])
