"""Published instances, solved to their published optima."""

import csv

import pytest

from engine.files.reading import read_case
from engine.methods.options import Options
from engine.methods.solve import solve
from engine.problem.build import build_problem

_LONG_PROOFS = ("trigeiro-g30b", "trigeiro-g53", "pigment-15a", "multiplant-nbb-12x2x10")
NAMES = [
    "wagner-whitin", "williams-factory", "williams-distribution", "williams-food", "williams-refinery",
    "miplib-pp08a", "orlib-cap41", "orlib-cap74", "orlib-cap124",
    *(pytest.param(name, marks=pytest.mark.sweep) for name in _LONG_PROOFS),
]  # fmt: skip


@pytest.mark.parametrize("name", NAMES)
def test_mip_proves_the_published_optimum(name, shared_cases):
    rows = csv.DictReader((shared_cases / "public" / "values.csv").read_text("utf-8").splitlines())
    published = next(float(row["value"]) for row in rows if row["case"] == name)
    problem = build_problem(read_case(shared_cases / "public" / name))
    outcome = solve(problem, Options(method="mip", gap=0, time_limit_s=600))
    assert outcome.status == "optimal"
    assert outcome.objective == pytest.approx(published, rel=1e-6)
