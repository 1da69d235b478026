"""The cases in tests/cases/small with their proven values and plans, each read once."""

import csv
from functools import cache
from pathlib import Path

from engine.check.checker import check_plan
from engine.files.reading import read_case
from engine.problem.build import build_problem
from engine.problem.plan_sheets import read_plan

FOLDER = Path(__file__).parent / "cases" / "small"
VALUES = {row["case"]: row for row in csv.DictReader((FOLDER / "values.csv").read_text("utf-8").splitlines())}
FEASIBLE = [name for name, row in VALUES.items() if row["status"] == "optimal"]
INFEASIBLE = [name for name, row in VALUES.items() if row["status"] == "infeasible"]


@cache
def small_problem(name):
    return build_problem(read_case(FOLDER / name))


@cache
def small_result(name):
    """The checker's result for the case's optimal plan. It is shared, so leave it unchanged."""
    problem = small_problem(name)
    return check_plan(problem, read_plan(problem, read_case(FOLDER / "plans" / name)))
