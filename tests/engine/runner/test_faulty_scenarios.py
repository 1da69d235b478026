"""A fault in one scenario stops that scenario, and whatever takes in all of them, but nothing else."""

from random import Random

import pytest

from engine import api
from engine.data.case import Unreadable
from engine.data.limits import MAX_NUMBER
from engine.data.schema import INPUT_SHEETS
from engine.data.validation.review import MAX_ALIKE
from main import main
from tests.plant import demand, more_demand, planned, plant
from tests.small_cases import FEASIBLE, small_result

OPTIONS = api.Options(method="mip", gap=0)
SLIP = {"scenario": "Draft", "location": "Lyon", "product": "Rosin", "period": "Mon", "quantity": 5}


@pytest.fixture
def case():
    return planned(Demand=[*demand(10), SLIP], Scenarios=more_demand(High=1.5))


@pytest.mark.parametrize(("scenario", "cost"), [(None, 100), ("high", 250)])
def test_the_others_are_solved_with_a_warning(case, scenario, cost):
    solution = api.solve(case, OPTIONS, scenario=scenario)
    assert solution.objective == pytest.approx(cost)
    (warning,) = (finding for finding in solution.findings if "Rosin" in finding.message)
    assert (warning.severity, warning.sheet, warning.row) == ("warning", "Demand", 2)


@pytest.mark.parametrize(
    "call",
    [
        lambda case: api.solve(case, scenario="draft"),
        lambda case: api.check(case, scenario="Draft"),
        lambda case: api.compare(case),
        lambda case: api.sensitivity(case, scenario="Draft"),
        lambda case: api.roll_forward(case, "Tue"),
    ],
)
def test_what_needs_that_scenario_is_refused(case, call):
    with pytest.raises(api.CaseError, match="Rosin"):
        call(case)


def test_sound_scenarios_are_compared(case, tmp_path):
    study = api.compare(case, ["High"], OPTIONS, folder=tmp_path)
    assert [run.objective for run in study.runs] == pytest.approx([100, 250])


def test_the_check_command_vouches_for_every_scenario(case, tmp_path, capfd):
    api.save(case, tmp_path / "case.xlsx")
    assert main(["check", str(tmp_path / "case.xlsx")]) == 2
    assert "Rosin" in capfd.readouterr().err


def test_a_fault_of_the_base_case_counts_though_many_like_it_hide_it():
    drafts = [SLIP | {"product": "Resin", "quantity": -1}] * (MAX_ALIKE + 2)
    with pytest.raises(api.CaseError):
        api.check(plant(Demand=[*drafts, *demand(-1)]))


def test_a_row_whose_scenario_is_unreadable_stops_all():
    case = plant(Demand=[*demand(10), SLIP | {"product": "Resin"}])
    case["Demand"].set(2, "scenario", Unreadable("#REF!", "The cell holds the error #REF!."))
    with pytest.raises(api.CaseError, match="#REF!"):
        api.check(case)


@pytest.mark.parametrize("name", FEASIBLE[::8])
def test_rubbish_in_another_scenario_changes_no_figure_and_is_saved(name, tmp_path):
    result, random = small_result(name), Random(name)
    case = api.with_plan(result.problem.case, result)
    rubbish = ["?", -1.0, 10 * MAX_NUMBER, True, Unreadable("#N/A", "The cell holds the error #N/A.")]
    for sheet in (sheet for sheet, form in INPUT_SHEETS.items() if "scenario" in form.by_name):
        table = case[sheet]
        table.insert(len(table), [{"scenario": "Draft"}])
        for column in sorted(set(table.sheet.by_name) - {"scenario"}):
            table.set(len(table) - 1, column, random.choice(rubbish))
    assert any(finding.severity == "error" for finding in api.validate(case))
    assert api.check(case).objective == result.objective and not api.is_out_of_date(case)
    editor = api.Editor(case)
    editor.pin_until(result.problem.calendar.names[0])
    assert editor.result.objective == result.objective
    api.save(case, tmp_path / "case.xlsx")
    assert len(api.load(tmp_path / "case.xlsx")["Scenarios"]) == 1
