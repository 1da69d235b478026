"""Sums typed into cells, and scaling a selection."""

import pytest

from engine.data.arithmetic import calculated
from engine.data.case import Unreadable
from engine.data.cells import Convention
from engine.sheets.entering import factor_of
from tests.gui.planner import SHIFT, plant


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [("=556*1.1", ".", 611.6), ("= 556 x 1,1", ",", 611.6), ("=1,250/2", ".", 625), ("=1,250/2", ",", 0.625),
     ("=(10+5)*110%", ".", 16.5), ("=-3+007", ".", 4), ("=1 200-2e2", ",", 1000)],
)  # fmt: skip
def test_a_sum_is_worked_out_as_on_paper(text, decimal, value):
    assert calculated(text, Convention(decimal)) == value


@pytest.mark.parametrize("text", ["=", "=1/0", "=9**9", "=A1*2", "=2(3)", "=1e300*1e300", "=1.2.3", "=True", "=2//1"])
def test_anything_else_keeps_its_text_and_is_marked(text):
    cell = calculated(text, Convention("."))
    assert isinstance(cell, Unreadable) and cell.text == text


def test_a_signed_percentage_is_a_change():
    texts = ("1.1", "+10%", "-5%", "110%", "/4", "*2", "more")
    assert [factor_of(text, Convention(".")) for text in texts] == [1.1, 1.1, 0.95, 1.1, 0.25, 2, None]


def test_a_typed_sum_is_calculated_and_a_selection_is_scaled_in_one_step(planner):
    planner.open(plant())
    planner.go("Demand", 0, "quantity")
    planner.type("=556*1.1\n")
    planner.select(0, "location")
    planner.select(1, "quantity", SHIFT)
    with planner.answering(lambda dialog: dialog.factor.setText("+10%")):
        planner.editor.scale()
    assert planner.column("Demand", "quantity") == [672.76, 22]
    planner.document.undo_stack.undo()
    assert planner.column("Demand", "quantity") == [611.6, 20]
