"""Real solves, in a real child process."""

import random
from types import SimpleNamespace

import psutil
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine import api
from gui.files.recovery import read_edits
from gui.window.navigation import SOLVE
from tests.conftest import ROOT
from tests.gui.planner import DELIVERIES, RUNS, click_button, plant


def choose_exact(planner):
    """The exact method needs no compiling."""
    options = planner.workspace.show_page(SOLVE).options
    options.method.setCurrentText("Exact")
    options.boxes["gap"].setValue(0)
    options.boxes["time_limit_s"].setValue(600)
    options.boxes["threads"].setValue(1)


def hard_case():
    """Tight lot sizing with setup times: a plan comes at once, and a proof at gap 0 takes far longer than a test."""
    chance, products, periods = random.Random(1), [f"P{n}" for n in range(20)], [f"W{n}" for n in range(20)]
    return plant(
        Settings=[{"setting": "shortage cost", "value": 500}],
        Periods=[{"period": period, "days": 7} for period in periods],
        Products=[{"product": name} for name in products],
        Tanks=[{"location": "Plant", "product": name, "holding cost": 0.3} for name in products],
        Reactors=[{"reactor": "R1", "location": "Plant", "operation": "lots"}],
        Modes=[
            {
                "reactor": "R1",
                "mode": name,
                "start cost": chance.randint(50, 400),
                "setup days": chance.uniform(0.1, 0.4),
            }
            for name in products
        ],
        Recipes=[{"reactor": "R1", "mode": name, "product": name, "makes": 200} for name in products],
        Demand=[
            {"location": "Plant", "product": name, "period": period, "quantity": chance.randint(20, 90)}
            for name in products
            for period in periods
        ],
    )


def start_long_solve(planner):
    """Gives the solver's process, once it has sent a plan."""
    planner.open(hard_case())
    choose_exact(planner)
    before, solver = set(psutil.Process().children()), planner.window.solver
    planner.do("Solve")
    planner.until(lambda: solver.solution and solver.solution.objective is not None)
    (child,) = set(psutil.Process().children()) - before
    return child


def test_stop_keeps_the_best_plan_and_what_was_typed_meanwhile(planner):
    start_long_solve(planner)
    planner.go("Demand", 0, "quantity")
    planner.type("1234\n")
    planner.window.solve_bar.stop.click()
    planner.wait()
    assert planner.window.solver.solution.stopped
    assert planner.editor.sheet == "Demand"
    assert planner.column("Demand", "quantity")[0] == 1234
    assert planner.document.result is not None
    assert planner.document.out_of_date


def test_a_solve_goes_on_after_its_solver_is_killed_and_says_so(planner):
    start_long_solve(planner).kill()
    planner.until(lambda: planner.window.solver.solution.notes)
    planner.window.solve_bar.stop.click()
    planner.wait()
    assert planner.window.solver.solution.stopped
    assert "ended unexpectedly" in planner.workspace.page.notes.text()
    assert planner.document.result.keeps_rules


def test_closing_the_window_during_a_solve_ends_the_solver_and_asks_about_its_plan(planner):
    child = start_long_solve(planner)
    with planner.answering("Don't save"):
        planner.window.close()
    assert not planner.window.isVisible()
    assert not child.is_running()


def test_cancel_lets_the_solve_go_on_and_save_keeps_its_plan(planner, tmp_path):
    child = start_long_solve(planner)
    for command in ("New", "Close case", "Exit"):
        QTimer.singleShot(0, lambda: click_button(QApplication.activeModalWidget(), "Cancel"))
        planner.do(command)
        assert planner.window.solver.is_running
        assert child.is_running()
    with planner.answering("Save", tmp_path / "lots.xlsx"):
        planner.do("Close case")
    assert api.load(tmp_path / "lots.xlsx").has_plan


def test_the_plan_that_breaks_least_is_never_saved_as_a_plan(planner, tmp_path):
    planner.open(plant(Demand=[{"location": "Plant", "product": "Resin", "period": "W1", "quantity": 90}]))
    choose_exact(planner)
    planner.solve()
    recovery = planner.window.files.recovery
    recovery.keep()
    planner.until(recovery.file.exists)
    assert not read_edits(recovery.file).case.has_plan
    for quantity, is_valid in ((90, False), (80, False), (70, True)):
        planner.go("Demand", 0, "quantity")
        planner.type(f"{quantity}\n")
        planner.wait()
        planner.window.files.save_to(tmp_path / "case")
        planner.wait()
        assert api.load(tmp_path / "case").has_plan == is_valid
        assert (tmp_path / "case" / "Least-breaking runs.csv").exists() != is_valid


def test_a_cost_per_change_keeps_a_schedule_that_a_free_solve_would_change(planner):
    """Making the glue a week later saves 14 in stock."""
    tanks = [{"location": "Plant", "product": "Resin"}, {"location": "Plant", "product": "Glue", "holding cost": 0.1}]
    reactors = [{"reactor": "R1", "location": "Plant", "operation": "lots"}]
    for change_cost, week in ((1000, "W2"), (0, "W3")):
        planner.open(plant(Tanks=tanks, Reactors=reactors, Plan_runs=RUNS, Plan_deliveries=DELIVERIES))
        choose_exact(planner)
        planner.workspace.page.options.boxes["change_cost"].setValue(change_cost)
        planner.solve()
        runs = planner.document.case["Plan runs"].rows()
        assert [run["period"] for run in runs if run["mode"] == "B" and run.get("days")] == [week]
        assert ("cost per change" in planner.workspace.page.notes.text()) == bool(change_cost)


def test_the_rolling_horizon_takes_its_fields_and_refuses_to_keep_more_than_a_window(planner):
    planner.open(plant())
    options = planner.workspace.show_page(SOLVE).options
    assert [name for name, box in options.boxes.items() if box.isVisible()] == ["time_limit_s"]
    options.more.click()
    assert options.method.isVisible() and not options.boxes["window_days"].isVisible()
    options.method.setCurrentText("Rolling horizon")
    for name, value in {"window_days": 14, "frozen_days": 21, "forecast_days": 7, "window_gap": 2}.items():
        options.boxes[name].setValue(value)
    planner.solve()
    assert "can't be more than the window" in planner.window.solver.refusal[0].message
    options.boxes["frozen_days"].setValue(7)
    planner.solve()
    assert planner.window.solver.options == api.Options(
        method="rolling", window_days=14, frozen_days=7, forecast_days=7, window_gap=0.02
    )
    assert planner.document.result.objective == pytest.approx(170)


def test_a_case_with_errors_is_not_solved_and_the_fault_leads_to_its_cell(planner):
    planner.open(plant(Products=[{"product": "Resin"}]))
    planner.solve()
    faults = planner.workspace.page.obstacles
    QTest.mouseClick(
        faults.viewport(), Qt.MouseButton.LeftButton, pos=faults.visualRect(faults.model().index(0, 1)).center()
    )
    assert planner.view.currentIndex().data() == "Glue"
    assert not planner.document.case.has_plan


def test_an_infeasible_scenario_shows_the_plan_that_breaks_least_and_links_to_the_limit(planner):
    order = {"location": "Plant", "product": "Resin", "period": "W1"}
    planner.open(plant(Demand=[order | {"quantity": 90, "scenario": "Boom"}, order | {"quantity": 30}]))
    planner.document.select_scenario("Boom")
    choose_exact(planner)
    planner.solve()
    assert planner.document.is_least_breaking
    assert "breaks least" in planner.workspace.plan_banner.text.text()
    obstacles = planner.workspace.page.obstacles
    assert "20 t" in obstacles.findings[0].message
    obstacles.step()
    assert planner.view.currentIndex().data() == "90"


def test_the_best_plan_within_all_limits_is_offered(planner):
    """Making 10 more resin for the tank's minimum costs 20; going without costs 2.1 in penalties."""
    tanks = [
        {"location": "Plant", "product": "Resin", "minimum": 10, "shortfall cost": 0.01},
        {"location": "Plant", "product": "Glue"},
    ]
    planner.open(plant(Tanks=tanks, Plan_runs=[RUNS[0] | {"days": 4}, RUNS[1]], Plan_deliveries=DELIVERIES))
    planner.workspace.show_page(SOLVE).options.method.setCurrentText("Exact")
    planner.solve()
    assert planner.document.result.objective == pytest.approx(172.1)
    click_button(planner.workspace.plan_banner, "Take the plan within limits")
    planner.wait()
    assert planner.document.result.objective == pytest.approx(190)
    assert planner.document.status == "feasible"


def test_an_overflow_is_named_after_reopening_and_can_be_solved_away(planner, tmp_path):
    planner.open_file(ROOT / "tests" / "cases" / "described" / "overflow")
    planner.workspace.show_page(SOLVE).options.method.setCurrentText("Exact")
    planner.solve()
    planner.window.files.save_to(tmp_path / "plan.xlsx")
    planner.wait()
    planner.open_file(tmp_path / "plan.xlsx")
    assert planner.document.status == "optimal"
    assert (
        planner.window.plan_summary.text().strip() == "A at P is 900 over its capacity. Cost 10,900, the best possible"
    )
    shown = [card.figure[:2] for card in planner.workspace.page.figures.cards]
    assert ("Soft limits", "1 not kept") in shown and ("Rules", "All kept") not in shown
    click_button(planner.window.statusBar(), "Solve within limits")
    planner.wait()
    assert (planner.document.result.objective, planner.document.bound) == (11_800, 10_900)
    assert planner.window.within_limits.isHidden()


def test_a_repair_whose_plan_is_dropped_is_not_said_to_have_repaired_it(planner, monkeypatch):
    def repair(case, options, *, scenario, on_progress, stop):
        on_progress(found := SimpleNamespace(seconds=1.0, objective=190.0, bound=None, **ended))
        stop.wait()
        return found

    ended = {"status": "feasible", "notes": [], "failure": "", "stopped": True, "bound_note": ""}
    ended |= dict.fromkeys(("result", "least_breaking", "within_limits"))
    monkeypatch.setattr(api, "repair", repair)
    solver, said = planner.window.solver, []
    planner.open(plant())
    planner.document.message.connect(said.append)
    planner.document.repair_requested.emit()
    planner.until(lambda: solver.solution)
    solver.stop_and_wait(keep_plan=False)
    assert (solver.is_running, said) == (False, [])
