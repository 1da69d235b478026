import pytest

from gui.document import Proof
from tests.gui.charts.mouse import LEFT, click_entry


def answers(qtbot, page, name):
    page.reveal(name)
    topic = page.topics[name]
    assert topic.isVisible()
    qtbot.waitUntil(lambda: not topic.task.is_busy, timeout=120_000)
    return [entry.message for entry in topic.list.entries]


@pytest.mark.usefixtures("in_process")
def test_shortages_are_listed_by_cause_and_why_narrows_them(open_page, qtbot):
    page = open_page("Explain")
    page.reveal(("Lyon", "Resin"))
    (late,) = answers(qtbot, page, "demand")
    assert "20 t late, because" in late
    page.reveal((None, None))
    assert page.causes.table.model().rowCount() == 2
    page.causes.table.selectRow(0)
    (lost,) = answers(qtbot, page, "demand")
    assert "170 t lost, because" in lost


def test_bottlenecks_can_be_cancelled_and_lead_to_their_cells(open_page, document, qtbot, settle):
    lanes = document.case["Lanes"].copy()
    lanes.set(0, "limit per day", 40)
    document.replace_tables({"Lanes": lanes}, "Type")
    page = open_page("Explain")
    page.reveal("bottlenecks")
    topic = page.topics["bottlenecks"]
    qtbot.mouseClick(topic.cancel_button, LEFT)
    assert not topic.task.is_busy
    click_entry(topic.list, 0)  # works it out after all
    row = next(row for row, text in enumerate(answers(qtbot, page, "bottlenecks")) if "lane" in text)
    with qtbot.waitSignal(document.cell_requested) as asked:
        click_entry(page.topics["bottlenecks"].list, row)
    assert asked.args == ["Lanes", 0, "limit per day"]


@pytest.mark.usefixtures("in_process")
def test_an_infeasible_case_names_its_limits_and_relaxing_them_can_be_undone(open_page, document, qtbot, settle):
    demand = document.case["Demand"].copy()
    demand.set(1, "minimum", 190)
    document.accept_solved({"Demand": demand}, "Solve", Proof("infeasible", None))
    page = open_page("Explain")
    (limit,) = answers(qtbot, page, "limits")
    assert "160 t short" in limit
    with qtbot.waitSignal(document.cell_requested) as asked:
        click_entry(page.topics["limits"].list, 0)
    assert asked.args == ["Demand", 1, "minimum"]
    qtbot.mouseClick(page.relax_button, LEFT)
    settle()
    assert document.result.keeps_rules
    document.undo_stack.undo()
    assert document.case["Demand"].get(1, "minimum") == 190
