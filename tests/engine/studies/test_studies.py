import threading

import openpyxl
import pytest

from engine import api
from engine.studies.comparison import verdict
from engine.studies.run import Job, Run, with_best_plan
from engine.studies.sensitivity import FACTORS, varied
from tests.plant import demand, more_demand, plant

OPTIONS = api.Options(method="mip", gap=0, threads=2)
FORMULA = "=1+1"


@pytest.fixture(scope="module")
def case():
    return plant(Scenarios=more_demand(**{"High": 1.5, FORMULA: 3}))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("runs")


@pytest.fixture(scope="module")
def comparison(case, folder):
    return api.compare(case, options=OPTIONS, folder=folder)


def stopped():
    stop = threading.Event()
    stop.set()
    return stop


def test_scenarios_stand_side_by_side(case, comparison):
    base, high, impossible = comparison.runs
    assert (base.objective, high.objective) == pytest.approx((100, 250))
    assert impossible.status == "infeasible" and impossible.problems
    assert comparison.verdicts == ["Base case beats High: cost is 150.00 lower.", f"{FORMULA} is infeasible."]
    tables = {name: table.to_numpy().tolist() for name, table in comparison.tables().items()}
    assert tables["Design"] == [["open New", "no", "Mon"]]
    assert ["New", "Mon", "-", "Run"] in tables["Schedule differences"]
    assert ["on time", pytest.approx(20), pytest.approx(30)] in tables["Service"]
    assert api.check(case, high.plan).objective == pytest.approx(250)


def test_finished_runs_survive_until_their_inputs_change(case, comparison, folder):
    assert api.compare(case, options=OPTIONS, folder=folder, stop=stopped()).runs == comparison.runs
    changed = case.copy()
    changed["Scenarios"].set(0, "factor", 1.6)
    again = api.compare(changed, options=OPTIONS, folder=folder, stop=stopped())
    assert [run.state for run in again.runs] == ["finished", "stopped", "finished"]


def test_the_export_keeps_names_as_text_and_never_replaces_a_case(case, comparison, tmp_path):
    for _ in range(2):
        api.save_study(comparison, tmp_path / "study.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "study.xlsx")["Runs"]["A4"]
    assert (cell.value, cell.data_type) == (FORMULA, "s")
    for name in ("case.xlsx", "case"):
        api.save(case, tmp_path / name)
        with pytest.raises(api.CaseError, match="would be lost"):
            api.save_study(comparison, tmp_path / name)


@pytest.mark.parametrize("name", ["Hihg", ""])
def test_an_unknown_scenario_is_refused(case, name):
    with pytest.raises(api.CaseError, match="no scenario"):
        api.compare(case, [name])


@pytest.mark.parametrize(
    ("objective", "first", "second", "words"),
    [
        ("cost", (100, 95), (104, 99), "too close to call"),
        ("cost", (100, 90), (104, 101), "A beats B"),
        ("cost", (100, 100), (150, None), "too close to call"),
        ("cost", (100, 100), (100, 100), "too close to call"),
        ("profit", (100, 105), (104, 104), "too close to call"),
        ("profit", (100, 103), (104, 120), "B beats A"),
    ],
)
def test_a_winner_must_beat_the_others_bound(objective, first, second, words):
    pairs = (("A", first), ("B", second))
    runs = [Run(name, objective_name=objective, objective=value, bound=bound) for name, (value, bound) in pairs]
    assert words in verdict(*runs)


def test_sensitivity_gives_the_tornado_and_the_investments_that_hold(tmp_path, in_process):
    """At 15 t a day New pays, but not at 12 t: then 4 t of spot goods cost 80, against 100 + 20."""
    study = api.sensitivity(plant(Demand=demand(15)), OPTIONS)
    assert study.base == pytest.approx(250)
    assert {bar.name: (bar.low, bar.high) for bar in study.bars} == {
        "Demand": pytest.approx((180, 280)),
        "Production costs": pytest.approx((220, 280)),
        "Investment costs": pytest.approx((230, 270)),
        "Purchase prices": pytest.approx((250, 250)),
    }
    assert [bar.name for bar in study.bars][:2] == ["Demand", "Production costs"]
    assert study.investments.to_numpy().tolist() == [["open New", "no", "8 of 9", "Mon", "Demand -20%"]]
    api.save_study(study, tmp_path / "study.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "study.xlsx")["Tornado"]
    assert (sheet["D1"].value, sheet["D2"].value, len(sheet._charts)) == ("change at -20%", pytest.approx(-70), 1)


def test_a_run_takes_anothers_plan_only_if_it_is_valid_and_better(case, comparison):
    base, high, _ = comparison.runs
    job = Job("Base case", case, None, OPTIONS)
    unlucky = Run("Unlucky", "finished", "feasible", "cost", objective=130, bound=90)
    better = with_best_plan(job, unlucky, [high, base])
    assert (better.objective, better.bound, better.accounts) == (pytest.approx(100), 90, base.accounts)
    assert with_best_plan(job, unlucky, [high]) is unlucky
    lucky = Run("Lucky", "finished", "feasible", "cost", objective=99)
    assert with_best_plan(job, lucky, [base]) is lucky


def test_less_demand_lowers_its_minimums_too():
    case = plant(Demand=[row | {"minimum": 10} for row in demand(10)])
    assert varied(case, FACTORS[0], -0.2)["Demand"].column("minimum") == [8, 8]
    assert case["Demand"].column("minimum") == [10, 10]


def test_an_unused_outlet_does_not_lower_a_runs_service_level(tmp_path, in_process):
    outlet = {"location": "Lyon", "product": "Resin", "period": "Mon", "category": "Spot", "quantity": 50, "price": 1}
    owed = [order | {"price": 50, "shortage cost": 10} for order in demand(10)]
    profit = [{"setting": "objective", "value": "profit"}]
    case = plant(Settings=profit, Demand=[*owed, outlet], Scenarios=more_demand(High=1.5))
    service = api.compare(case, options=OPTIONS, folder=tmp_path).tables()["Service"].to_numpy().tolist()
    assert ["on time", pytest.approx(20), pytest.approx(30)] in service
    assert ["service level %", pytest.approx(100), pytest.approx(100)] in service
