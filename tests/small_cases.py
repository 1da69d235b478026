"""The cases in tests/cases/small and tests/cases/new with their proven values and plans, each read once."""

import csv
from functools import cache
from pathlib import Path

from engine.check.checker import check_plan
from engine.files.reading import read_case
from engine.problem.build import build_problem
from engine.problem.plan_sheets import read_plan

FOLDER = Path(__file__).parent / "cases" / "small"
_NEW_FOLDER = FOLDER.with_name("new")  # with the rules of format version 2


def _values(folder):
    return {row["case"]: row for row in csv.DictReader((folder / "values.csv").read_text("utf-8").splitlines())}


_OLD, _NEW = _values(FOLDER), _values(_NEW_FOLDER)
VALUES = _OLD | _NEW
FEASIBLE, INFEASIBLE, NEW_FEASIBLE, NEW_INFEASIBLE = (
    [name for name, row in values.items() if row["status"] == status]
    for values in (_OLD, _NEW)
    for status in ("optimal", "infeasible")
)


def _folder(name):
    return _NEW_FOLDER if name in _NEW else FOLDER


@cache
def small_problem(name):
    return build_problem(read_case(_folder(name) / name))


@cache
def small_result(name):
    """The checker's result for the case's optimal plan. It is shared, so leave it unchanged."""
    problem = small_problem(name)
    return check_plan(problem, read_plan(problem, read_case(_folder(name) / "plans" / name)))
