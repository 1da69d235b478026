"""One day, in which a tonne earns 10 and there is no plant yet.

| design | tonnes | costs | Low (10 t) | High (30 t) |
| Small  | 10     | 40    | 60         | 60          |
| Medium | 22     | 80    | 20         | 140         |
| Large  | 30     | 150   | -50        | 150         |

Low builds Small and High builds Large, but at 0.3 to 0.7 Medium is best: 104, against 60 and 90.
Small and Medium together, 32 t for 120, would beat Large, but a budget allows one project only.
"""

import json
import threading

import openpyxl
import pytest

from engine import api
from engine.cli.commands import run
from engine.methods import joint
from engine.studies.hedging import hedge
from engine.studies.hedging.probabilities import likely_scenarios, stored_probabilities, with_probabilities

pytestmark = pytest.mark.usefixtures("in_process")
OPTIONS = api.Options(method="mip", gap=0, threads=1)
PLANTS = {"Small": (10, 40), "Medium": (22, 80), "Large": (30, 150)}
ODDS = {"Low": 0.3, "High": 0.7}
ORDER = {"location": "Lyon", "product": "Resin", "period": "Mon"}


def site(**more):
    rows = {
        "Settings": [{"setting": "objective", "value": "profit"}],
        "Periods": [{"period": "Mon"}],
        "Products": [{"product": "Resin"}],
        "Locations": [{"location": "Lyon"}],
        "Reactors": [
            {"reactor": name, "location": "Lyon", "status": "closed", "opening cost": cost}
            for name, (_, cost) in PLANTS.items()
        ],
        "Modes": [{"reactor": name, "mode": "Run"} for name in PLANTS],
        "Recipes": [
            {"reactor": name, "mode": "Run", "product": "Resin", "makes": t} for name, (t, _) in PLANTS.items()
        ],
        "Budgets": [{"budget": "One project", "maximum": 1}],
        "Budget use": [{"budget": "One project", "counts": "opened"}],
        "Demand": [ORDER | {"quantity": 20, "price": 10}]
        + [
            ORDER | {"quantity": tonnes, "scenario": name} for name, tonnes in (("Low", 10), ("High", 30), ("Huge", 99))
        ],
    }
    more = {name.replace("_", " "): added for name, added in more.items()}
    return api.Case.from_rows({sheet: rows.get(sheet, []) + more.get(sheet, []) for sheet in rows | more})


def test_the_best_design_may_be_that_of_no_single_scenario():
    case = site()
    study = hedge(case, ODDS, OPTIONS)
    assert (study.status, study.objective, study.bound) == ("optimal", pytest.approx(104), pytest.approx(104))
    designs = study.tables()["Designs"]
    assert designs["decisions"].tolist() == [f"open {name} in Mon" for name in ("Medium", "Large", "Small")]
    assert designs["best for"].tolist() == ["", "High", "Low"]
    figures = ["Low", "High", "expected value", "worst case", "expected regret", "largest regret"]
    assert designs[figures].round(6).to_numpy().tolist() == [
        [20, 140, 104, 20, 19, 40],
        [-50, 150, 90, -50, 33, 110],
        [60, 60, 60, 60, 63, 90],
    ]
    assert study.accounts["revenue"] == pytest.approx(0.3 * 100 + 0.7 * 220)
    assert api.check(case, study.best.plans["High"].plan).objective == pytest.approx(140)


def test_a_large_case_takes_its_design_and_a_valid_bound_from_the_relaxed_and_the_coarse_model(monkeypatch):
    monkeypatch.setattr(joint, "_FOR_THE_WHOLE", 0)
    case = site()
    case["Locations"].set(0, "slices", 13)
    study = hedge(case, ODDS, OPTIONS)
    assert study.objective == pytest.approx(104) and 104 - 1e-6 <= study.bound < 0.3 * 60 + 0.7 * 150
    assert [each.design for each in study.runs if each.design] == [[[0, "open", "Medium"]]] * 2


def test_a_design_that_fails_in_one_scenario_is_out():
    study = hedge(
        site(Demand=[ORDER | {"minimum": 25, "scenario": "Firm", "quantity": 30}]), {"Low": 0.9, "Firm": 0.1}, OPTIONS
    )
    assert (study.best.decisions, study.objective) == ("open Large in Mon", pytest.approx(-30))
    assert study.tables()["Designs"]["infeasible in"].tolist() == ["", "Firm"]


def test_no_one_design_may_suit_all():
    pins = [{"reactor": name, "action": "open", "scenario": own} for name, own in (("Small", "Low"), ("Large", "High"))]
    study = hedge(site(Fixed_design=pins), ODDS, OPTIONS)
    assert (study.status, study.objective, study.bound) == ("infeasible", None, None)


def test_what_only_one_scenario_can_build_is_no_decision_for_all():
    own = {"reactor": "Gift", "scenario": "High"}
    case = site(
        Reactors=[own | {"location": "Lyon", "status": "closed", "opening cost": 1}],
        Modes=[own | {"mode": "Run"}],
        Recipes=[own | {"mode": "Run", "product": "Resin", "makes": 30}],
    )
    study = hedge(case, ODDS, OPTIONS)
    assert (study.status, study.objective) == ("optimal", pytest.approx(104))
    assert study.regret(study.best, "High") == pytest.approx(299 - 140)


def test_the_command_takes_its_probabilities_from_the_workbook_unless_it_is_given_some(tmp_path, capsys):
    """In the base case, of 20 t, Medium earns 120."""
    stored = [{"scenario": name, "probability": 0.5} for name in ("Base case", "High")]
    api.save(site(Scenarios=stored), tmp_path / "case")
    command = ["hedge", str(tmp_path / "case"), "-o", str(tmp_path / "out.xlsx"), "--json", "--method", "mip"]
    for given, objective in (([], 130), (["--probability", "Low=30%", "--probability", "high = 0.7"], 104)):
        assert run([*command, "--threads", "1", *given], None) == 0
        answer = json.loads(capsys.readouterr().out)
        assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(objective))
    assert answer["probabilities"] == pytest.approx(ODDS) and answer["decisions"][0]["reactor"] == "Medium"
    assert {"Designs", "Regret"} <= set(openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames)
    for word in ("Low", "Low=much", "=1", "Low=1/0"):
        assert run([*command, "--probability", word], None) == 2


def test_finished_runs_are_kept_and_a_stop_leaves_no_false_answer(tmp_path):
    stop = threading.Event()
    stop.set()
    assert hedge(site(), ODDS, OPTIONS, stop=stop).status == "no plan"
    first = hedge(site(), ODDS, OPTIONS, folder=tmp_path)
    assert [each.seconds for each in hedge(site(), ODDS, OPTIONS, folder=tmp_path).runs] == [
        each.seconds for each in first.runs
    ]


@pytest.mark.parametrize(
    ("probabilities", "words"),
    [
        (None, "No scenario has a probability"),
        ({"Low": 0.3, "High": 0.3}, "add up to 0.6"),
        ({"Low": -0.5, "High": 1.5}, "from 0 to 1"),
        ({"Low": float("nan")}, "from 0 to 1"),
        ({"Lwo": 1}, 'no scenario "Lwo"'),
        ({"Low": 0.5, "low": 0.5}, "two probabilities"),
        ({"Low": 0.5, "Cost": 0.5}, "different objectives"),
        ({"Low": 0.5, "Long": 0.5}, "different periods"),
    ],
)
def test_what_has_no_expectation_is_refused(probabilities, words):
    case = site(
        Settings=[{"setting": "objective", "value": "cost", "scenario": "Cost"}],
        Periods=[{"period": "Tue", "scenario": "Long"}],
    )
    with pytest.raises(api.CaseError, match=words):
        hedge(case, probabilities, OPTIONS)


def test_probabilities_are_written_beside_their_scenarios_and_rounded_ones_will_do():
    case = site(Scenarios=[{"scenario": "Base case", "probability": 1}, {"scenario": "Next", "based on": "Low"}])
    case.tables["Scenarios"] = with_probabilities(case, dict.fromkeys(("Low", "High", "Next"), 0.33) | {"Huge": 0})
    assert len(case["Scenarios"]) == 3 and stored_probabilities(case) == dict.fromkeys(("Next", "Low", "High"), 0.33)
    assert likely_scenarios(case, None) == pytest.approx(dict.fromkeys(("Low", "High", "Next"), 1 / 3))
