import re
import subprocess
import sys

import pytest

from engine import api
from tests.conftest import ROOT
from tests.plant import demand, planned, plant


def test_the_manual_names_everything_that_is_public():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in api.__all__ if not re.search(rf"\b{name}\b", manual)] == []


def test_importing_it_loads_nothing_heavy():
    script = (
        "import sys, main, engine.api, engine.front.files, engine.front.plans, engine.front.sheets; print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    heavy = {"PySide6", "pandas", "numba", "ortools", "scipy", "distributed", "xlsxwriter"}
    assert heavy.isdisjoint(loaded.stdout.split())


def test_reports_are_asked_for_by_name():
    result = api.check(planned())
    assert api.report(result, "costs")["production"].tolist() == [50, 50]
    with pytest.raises(api.CaseError, match="demand by period"):
        api.report(result, "gossip")


def test_relaxing_what_the_diagnosis_names_makes_the_case_feasible():
    case = plant(Demand=demand(30))
    solution = api.solve(case, api.Options(method="mip"))
    assert (solution.status, solution.case.has_plan) == ("infeasible", False)
    relaxed = api.relax(case, solution.diagnosis)
    assert api.check(api.with_plan(relaxed, solution.least_breaking)).keeps_rules


def test_a_plan_brings_its_generated_routes_and_takes_them_away():
    ports = [{"location": "Lyon", "port": "load"}, {"location": "Sète", "port": "discharge"}]
    case = plant(
        Locations=ports,
        Distances=[{"from": "Lyon", "to": "Sète", "miles": 100}],
        Vessels=[{"vessel": "Barge", "capacity": 50, "speed": 10}],
        Demand=[{"location": "Sète", "product": "Resin", "period": "Tue", "quantity": 10}],
    )
    solved = api.solve(case, api.Options(method="mip")).case
    assert [(row["load at"], row["generated"]) for row in solved["Routes"].rows()] == [("Lyon", True)]
    assert api.check(case, solved).objective == pytest.approx(50)
    assert not api.is_out_of_date(solved)
    assert len(api.without_plan(solved)["Routes"]) == 0
