"""A plan is described honestly: the soft limits that it passes, what its solve proved, and what it is compared with."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from engine import api
from engine.runner.proof import with_proof
from engine.studies.comparison import Comparison
from engine.studies.run import Run
from main import main
from tests.plant import more_demand, planned, plant
from tests.rules.production_rules import IN_M
from tests.rules.small_print import case_of, checked, solved
from tests.rules.transport_rules import SEA

CASES = Path(__file__).parents[1] / "cases" / "described"
MIP = api.Options(method="mip")
pytestmark = pytest.mark.usefixtures("in_process")


def summary_text(path):
    return [" | ".join(str(c) for c in row if c is not None) for row in openpyxl.load_workbook(path)["Summary"].values]


def summary_rows(folder):
    return {row["figure"]: row["value"] for row in csv.DictReader((folder / "Summary.csv").open(encoding="utf-8-sig"))}


def proven(case, status="optimal", bound=100.0):
    return with_proof(case, api.Proof(status, bound), api.check(case))


def standing(case):
    proof = api.proof_of(case, api.check(case))
    return proof and (proof.status, proof.bound, proof.gap)


def test_an_overflow_is_named_in_the_terminal_and_the_summary_with_the_plan_within_limits(tmp_path, capfd):
    out = tmp_path / "plan.xlsx"
    assert main(["solve", str(CASES / "overflow"), "-o", str(out)]) == 0
    told = capfd.readouterr().out
    assert "Status: optimal, but it passes 1 soft limit" in told
    assert "A at P is over its capacity for 1 day, by 900 in D1: it holds 1,000, with room for 100" in told
    assert "11,800.00: see --within-limits" in told
    lines = summary_text(out)
    assert "The plan passes 1 soft limit: A at P is 900 over its capacity." in lines
    assert any("within all limits has cost 11,800" in line for line in lines)
    assert not any("keeps every rule" in line for line in lines)
    assert main(["check", str(out), "--json"]) == 0
    answer = json.loads(capfd.readouterr().out)
    assert (answer["solve status"], answer["bound"], answer["gap"]) == ("optimal", 10_900, 0)
    assert len(answer["soft limits passed"]) == 1


def test_every_soft_limit_is_listed(tmp_path):
    solution = api.solve(api.load(CASES / "overflow-not-listed.xlsx"), MIP)
    api.save(solution, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    rows = [row[1:4:2] for row in book["Problems"].values if row[0] == "soft limit"]
    assert rows == [("tank minimum", 100), ("tank capacity", 60), *[("tank minimum", 100)] * 2]
    for text in (api.report(solution.result, "attention")["message"], summary_text(tmp_path / "plan.xlsx")):
        assert all(any(line.startswith(f"{name} at Site is") for line in text) for name in "ABCD")


def test_a_limit_that_is_passed_for_nothing_and_a_resource_are_named_too():
    result = checked(
        IN_M + "Tanks: capacity=4; overflow cost=0\nPlan runs: days=1",
        "Resources: resource=Steam; limit per day=1; excess cost=2\nResource use: resource=Steam; per day=3",
    )
    briefs = [limit.brief for limit in api.passed_limits(result)]
    assert briefs == ["A at Plant is 6 over its capacity", "Steam at Plant is used 2 over its limit"]


def test_a_location_that_is_not_bought_passes_no_limit():
    result = solved("Locations: purchase cost=99\nTanks: opening=7; minimum=5; shortfall cost=1")
    assert api.passed_limits(result) == []
    assert api.report(result, "stock")["shortfall"].sum() == 0


def test_a_solve_within_limits_finds_the_plan_that_the_method_alone_does_not():
    solution = api.solve_within_limits(api.load(CASES / "overflow"), MIP)
    assert (solution.status, solution.objective, solution.bound) == ("feasible", 11_800, 10_900)
    assert api.passed_limits(api.check(solution.case)) == [] and not api.is_out_of_date(solution.case)


def test_where_no_plan_keeps_the_limits_the_best_plan_stays():
    solution = api.solve_within_limits(case_of("Tanks: opening=9; capacity=4; overflow cost=1"), MIP)
    assert (solution.status, solution.objective) == ("optimal", 15)


@pytest.mark.parametrize("name", ["plan.xlsx", "plan"])
def test_status_bound_and_gap_survive_saving_and_reopening(tmp_path, name):
    api.save(proven(planned(), "feasible", 80.0), tmp_path / name)
    api.save(reopened := api.load(tmp_path / name), tmp_path / "copy")
    assert standing(reopened) == ("feasible", 80, 0.2)
    assert summary_rows(tmp_path / "copy").items() >= {"status": "feasible", "bound": "80", "gap": "0.2"}.items()


def test_they_end_when_an_input_changes(tmp_path):
    case = proven(planned()).copy()
    case["Recipes"].set(0, "cost", 6)
    api.save(case, tmp_path / "copy")
    assert standing(case) is None
    assert summary_rows(tmp_path / "copy")["status"] == "out of date" and "bound" not in summary_rows(tmp_path / "copy")


def test_a_plan_edited_in_its_file_is_no_longer_optimal():
    case = proven(planned()).copy()
    case["Plan runs"].set(0, "days", 0.9)
    assert standing(case) == ("breaks rules", 100, None)
    case["Plan purchases"].insert(0, [{"location": "Lyon", "product": "Resin", "period": "Mon", "quantity": 1}])
    assert standing(case) == ("feasible", 100, pytest.approx(15 / 115))


def test_a_bound_that_the_plan_beats_is_not_shown():
    assert standing(proven(planned(), bound=120.0)) == ("feasible", None, None)


def test_they_hold_only_in_the_plan_s_scenario():
    case = proven(planned(Scenarios=[{"scenario": "Dear", "sheet": "Recipes", "column": "cost", "factor": 2}]))
    assert standing(case) == ("optimal", 100, 0)
    assert api.proof_of(case, api.check(case, scenario="Dear")) is None


def test_a_pin_keeps_them_and_freeing_it_or_rolling_forward_ends_them():
    editor = api.Editor(proven(planned()))
    editor.pin_run("Old", "Run", "Mon")
    assert standing(editor.case) == ("optimal", 100, 0)
    assert standing(api.roll_forward(editor.case, "Tue")) is None
    editor.unpin_all()
    assert standing(editor.case) is None


def test_the_figures_of_a_rolled_plan_are_not_set_against_the_old_one_s(tmp_path, capfd):
    api.save(planned(), tmp_path / "old")
    api.save(api.roll_forward(planned(), "Tue"), tmp_path / "new")
    main(["changes", str(tmp_path / "old"), str(tmp_path / "new")])
    assert capfd.readouterr().out.splitlines() == [
        "The schedule is the same in the periods that both plans have.",
        "The plans cover different periods, so their cost is not compared.",
    ]


def test_changes_lie_in_the_periods_that_both_plans_have():
    old = checked(SEA, "Plan voyages: day=1")
    longer = checked(SEA, "Periods: period=T4; days=4\nPlan voyages: day=1,8")
    later = checked(SEA, "Settings: setting=start; value=2027-06-01\nPlan voyages: day=3")
    assert api.changes(old, longer) == api.changes(longer, old) == api.changes(old, later) == []


def test_a_scenario_over_other_periods_is_not_compared():
    periods = [{"period": "Mon"}, {"period": "Tue"}, {"period": "Wed", "scenario": "Longer"}]
    study = api.compare(plant(Periods=periods, Scenarios=more_demand(Low=0.5)), options=MIP)
    assert "Base case and Longer cover different periods, so they are not compared." in study.verdicts
    assert list(study.tables()["Accounts"].columns) == ["account", "Base case", "Low"]


def test_a_run_whose_solver_failed_is_no_result():
    base = Run("Base case", "finished", "optimal", "cost", 5.0, bound=5.0, sheets={"Plan runs": []})
    failed = replace(base, name="Demand +20%", state="failed", objective=900.0, bound=800.0)
    assert Comparison([base, failed]).verdicts == ["Demand +20% failed, so it is not compared."]
    (bar,) = api.Sensitivity([base, replace(base, name="Demand -20%"), failed], ["Demand"], 0.2).bars
    assert bar.high is None and "+20%: failed" in bar.note


def test_a_run_that_is_shortened_gives_way_to_the_next_and_keeps_its_recipes():
    editor = api.Editor(api.load(CASES / "resize-run.xlsx"))
    before = editor.result
    editor.resize_run("CDU", "Arab Heavy", "2027-01-25", "2027-01-23", "2027-01-26")
    old, new = (
        [run for run in each.plan.runs if (run.reactor, run.mode) == (0, 2)] for each in (before, editor.result)
    )
    assert sorted(new) == sorted(run for run in old if run.slice not in (23, 24))
    assert api.changes(before, editor.result)[0].message.endswith("2027-01-28: Tia Juana in place of Arab Heavy")
