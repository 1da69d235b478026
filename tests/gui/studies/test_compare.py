from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog

from engine import api
from engine.data.schema import ACCOUNTS
from engine.studies.run import Run
from engine.studies.sensitivity import Sensitivity
from gui.pictures import draw_tornado
from gui.studies.charts import ScenarioChart, TornadoChart
from gui.studies.compare import ComparePage
from tests.gui.charts.mouse import LEFT, hover
from tests.gui.results.works import works

DEAR = [{"scenario": "Dear lanes", "sheet": "Lanes", "column": "cost", "factor": 5}]


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda _: str(tmp_path))


def finish(qtbot, panel):
    qtbot.waitUntil(lambda: not panel.is_running, timeout=240_000)


def test_a_case_without_scenarios_says_how_to_make_one(open_page):
    panel = open_page("Compare").scenarios
    assert "no scenarios yet" in panel.introduction.text()
    assert not panel.start_button.isEnabled()


def test_scenarios_are_solved_side_by_side_and_exported(open_page, document, qtbot, monkeypatch, tmp_path):
    panel = open_page("Compare", works(with_plan=False, Scenarios=DEAR)).scenarios
    panel.time_limit.setValue(100)
    qtbot.mouseClick(panel.start_button, LEFT)
    assert panel.stop_button.isVisible()
    finish(qtbot, panel)
    assert panel.progress_text.text() == "2 of 2 runs finished"
    assert panel.chart.table()["transport"].tolist() == pytest.approx([120, 600])
    assert "Base case beats Dear lanes" in panel.tables["Verdicts"].model().index(0, 0).data()
    assert not document.case.has_plan

    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "study"), ""))
    with qtbot.waitSignal(document.message, timeout=60_000):
        qtbot.mouseClick(panel.export_button, LEFT)
    assert "Accounts" in openpyxl.load_workbook(tmp_path / "study.xlsx").sheetnames

    document.replace_tables({"Lanes": document.case["Lanes"].take([])}, "Delete rows")
    assert "has been edited" in panel.warning.text.text()


def test_a_runs_plan_is_taken_with_its_scenario_and_can_be_undone(open_page, document, qtbot, settle):
    panel = open_page("Compare", works(with_plan=False, Scenarios=DEAR)).scenarios
    assert not panel.take_button.isEnabled()
    panel.time_limit.setValue(100)
    panel.start()
    finish(qtbot, panel)
    for action, run, scenario in zip(
        panel.take_button.menu().actions(), panel.study.runs, ("", "Dear lanes"), strict=True
    ):
        action.trigger()
        settle()
        assert (document.scenario, document.status, document.out_of_date) == (scenario, "optimal", False)
        assert (document.result.objective, document.bound) == pytest.approx((run.objective, run.bound))
    document.undo_stack.setIndex(0)
    assert not document.case.has_plan

    document.replace_tables({"Scenarios": document.case["Scenarios"].take([])}, "Delete rows")
    panel.take_button.menu().actions()[1].trigger()
    assert "no longer has" in panel.warning.text.text() and not document.case.has_plan


@pytest.mark.parametrize(("typed", "address"), [("", None), (" tcp://127.0.0.1:8786 ", "tcp://127.0.0.1:8786")])
def test_a_study_goes_to_a_cluster_only_if_an_address_is_typed(open_page, qtbot, monkeypatch, typed, address):
    asked = []

    def sensitivity(*_, cluster, **__):
        asked.append(cluster)
        return Sensitivity([Run("Base case", "stopped")], [], 0.2)

    monkeypatch.setattr(api, "sensitivity", sensitivity)
    panel = open_page("Compare").sensitivity
    qtbot.keyClicks(panel.cluster, typed)
    panel.start()
    finish(qtbot, panel)
    assert asked == [address]


def test_a_fault_in_one_scenario_leaves_the_plan_of_the_base_case_on_show(document, settle):
    document.open(works(Scenarios=[DEAR[0] | {"factor": "five"}]))
    settle()
    assert document.result.keeps_rules and [finding.severity for finding in document.findings].count("error") == 1
    document.select_scenario("Dear lanes")
    settle()
    assert document.problem is None


def test_stop_ends_a_study(open_page, qtbot):
    page = open_page("Compare")
    panel = page.sensitivity
    page.tabs.setCurrentWidget(panel)
    qtbot.mouseClick(panel.start_button, LEFT)
    qtbot.mouseClick(panel.stop_button, LEFT)
    finish(qtbot, panel)
    assert "stopped" in {run.state for run in panel.study.runs}
    assert panel.start_button.isVisible()


def test_a_study_is_stopped_when_its_page_goes(document, qtbot, monkeypatch):
    stops = []

    def endless_study(*_, stop, **__):
        stops.append(stop)
        stop.wait(60)

    monkeypatch.setattr(api, "sensitivity", endless_study)
    page = ComparePage(document)
    page.sensitivity.start()
    qtbot.waitUntil(lambda: bool(stops))
    page.deleteLater()
    qtbot.waitUntil(stops[0].is_set)


def test_a_case_with_errors_is_refused_in_words(open_page, qtbot):
    panel = open_page("Compare", works(Lanes=[{"from": "Nowhere", "to": "Lyon"}])).sensitivity
    panel.start()
    finish(qtbot, panel)
    assert "Lanes!A2" in panel.warning.text.text()


def test_the_tornado_puts_the_widest_factor_first_and_can_be_written(qtbot, tmp_path):
    objectives = {"Base case": 100, "Fees -20%": 95, "Fees +20%": 105, "Demand -20%": 70, "Demand +20%": None}
    runs = [Run(name, "finished", objective_name="cost", objective=value) for name, value in objectives.items()]
    study, chart = Sensitivity(runs, ["Fees", "Demand"], 0.2), TornadoChart()
    qtbot.addWidget(chart)
    chart.show_study(study)
    chart.resize(800, 300)
    chart.show()
    assert [(bar.left, bar.right) for bar in chart.bars.bars] == [(-30, 0), (-5, 0), (0, 5)]
    assert "Demand\nBase case: 100\nAt −20%: 70 (−30)\nAt +20%: no plan" in hover(chart, 0, 0.5)
    (tmp_path / "tornado.svg").write_bytes(draw_tornado(study, "svg"))
    assert "change in cost from 100" in (tmp_path / "tornado.svg").read_text("utf-8")


def test_a_run_whose_solver_failed_gets_no_bar(qtbot):
    accounts = dict.fromkeys(ACCOUNTS, 0.0) | {"purchase": 5.0}
    base = Run("Base case", "finished", "optimal", "cost", 5.0, bound=5.0, accounts=accounts, sheets={"Plan runs": []})
    chart = ScenarioChart()
    qtbot.addWidget(chart)
    chart.show_study(api.Comparison([base, replace(base, name="Dear", state="failed")]))
    assert chart.table()["run"].tolist() == ["Base case"]
    assert (chart.stacks.names, chart.stacks.notes) == (["Base case", "Dear"], ["Cost 5", "Failed"])
