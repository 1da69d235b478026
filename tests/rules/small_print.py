"""Cases and plans small enough to work out by hand, written as a line for each row.

    Demand: period=T1,T3; quantity=5,8

is two rows. A required name that a line leaves out is the usual one: product A at Plant in T1, on reactor R in mode M,
by vessel V on route S, from Plant to Market. Periods T1 to T3 last a day each and start on 1 March 2027.
"""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from engine.check.checker import check_plan
from engine.data.case import Case
from engine.data.schema import SHEETS
from engine.data.validation import validate
from engine.model.build import build_model
from engine.model.solver import solve
from engine.problem.build import build_problem
from engine.problem.plan_sheets import read_plan
from tests.random_cases import random_case
from tests.random_rules import new_random_case

_USUAL = {
    "product": "A", "location": "Plant", "period": "T1", "due": "T1", "reactor": "R", "mode": "M",
    "vessel": "V", "route": "S", "from": "Plant", "to": "Market",
}  # fmt: skip
_BASE = (
    "Settings: setting=start; value=2027-03-01\nPeriods: period=T1,T2,T3\nProducts: product=A,B\n"
    "Locations: location=Plant,Market"
)
NEW_SEEDS = range(140, 161)  # their cases have the rules of format version 2 too
SOLVED_SEEDS = [*range(24), *NEW_SEEDS]
_MERGED = ("Settings", "Periods", "Products", "Locations", "Reactors", "Vessels")


@dataclass(frozen=True)
class Rule:
    """`keeps` is an optimal plan, worth `optimum`. `breaks` is a plan whose only fault is the rule named `broken`."""

    name: str
    case: str
    keeps: str
    optimum: float
    breaks: str
    broken: str


def _value(text):
    with suppress(ValueError):
        return float(text)
    return {"yes": True, "no": False, "": None}.get(text, text)


def _rows(line):
    sheet, _, cells = line.strip().partition(":")
    pairs = [cell.strip().split("=") for cell in cells.split(";") if cell.strip()]
    columns = {name: [text if name == "law" else _value(text) for text in texts.split(",")] for name, texts in pairs}
    usual = {c.name: _USUAL[c.name] for c in SHEETS[sheet].columns if c.required and c.name in _USUAL}
    for index in range(max(map(len, columns.values()), default=1)):
        row = usual | {name: values[index if len(values) > 1 else 0] for name, values in columns.items()}
        if sheet == "Plan deliveries" and "due" not in columns:
            row["due"] = row["period"]
        yield sheet, {name: value for name, value in row.items() if value is not None}


def case_of(*texts):
    sheets = defaultdict(list)
    for line in filter(str.strip, "\n".join((_BASE, *texts)).splitlines()):
        for sheet, row in _rows(line):
            key = SHEETS[sheet].keys[0]
            same = [old for old in sheets[sheet] if sheet in _MERGED and old[key] == row[key]]
            same = same if sheet == "Periods" else [old for old in same if old.get("period") == row.get("period")]
            if same:
                same[0] |= row
            else:
                sheets[sheet].append(row)
    return Case.from_rows(sheets)


def checked(*texts):
    case = case_of(*texts)
    assert [str(finding) for finding in validate(case) if finding.severity == "error"] == []
    return replayed(case)


def replayed(case):
    problem = build_problem(case)
    return check_plan(problem, read_plan(problem, case))


def optimum_of(problem, strong=True):
    """The model's least cost and the checker's result for its plan, or None if it proves that there is no plan."""
    model = build_model(problem, strong=strong)
    solved = solve(model.program, 300)
    assert solved.is_finished
    return None if solved.x is None else (solved.value, check_plan(problem, model.plan(solved.x)))


def solved(*texts):
    return optimum_of(build_problem(case_of(*texts)))[1]


@cache
def random_optimum(seed):
    """As `optimum_of`, for a random case that is small enough to prove in a moment."""
    without = ["slices"] if seed % 3 else ["vessels", "recovery"]
    problem = build_problem(
        new_random_case(seed) if seed in NEW_SEEDS else random_case(seed, periods=3, without=without)
    )
    return problem, optimum_of(problem)


def solved_random(seed):
    """The optimal plan of that case or, as a few have none, of the next that has."""
    optimum = random_optimum(seed)[1]
    return optimum[1] if optimum else solved_random(seed + 1)
