"""Whether easing each named cause lessens its shortage, when the whole case is solved afresh.

    python -m benchmarks.explanations [CASE ...]

The cases are those of ../shared/cases/small and new that have a plan and a money objective, about ten minutes in all.
Each explanation is of the case's proven plan. Each cause is then eased in the case's cells, and that case is solved to
optimality with nothing held. Exits with 1 if the orders that a cause was named for are then served no better.
"""

import csv
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from engine import api
from engine.analysis.remedies import Edit, apply_edits
from engine.analysis.service import owed_misses
from engine.analysis.shortages import Cause
from engine.analysis.shortages.explaining import explain_shortages
from engine.check.checker import check_plan
from engine.model.build import build_model
from engine.model.solver import solve_for_proof
from engine.problem.build import build_problem

CASES = Path(__file__).resolve().parents[2] / "shared" / "cases"
SOLVE_S, DEAR = 60.0, 1e5


def planned_cases(names: list[str]) -> Iterator[tuple[str, api.Result]]:
    for folder in (CASES / "small", CASES / "new"):
        for row in csv.DictReader((folder / "values.csv").read_text("utf-8").splitlines()):
            if row["status"] == "optimal" and (row["case"] in names or not names):
                result = api.check(api.load(folder / row["case"]), api.load(folder / "plans" / row["case"]))
                if result.problem.objective.counts_costs:
                    yield row["case"], result


def shortage(result: api.Result, orders: list[int]) -> float:
    """What is lost counts twice, so that late is better than never."""
    _, late, lost = owed_misses(result)
    return float((late + 2 * lost)[orders].sum())


def eased(result: api.Result, cause: Cause, orders: list[int]) -> api.Result | None:
    """What doesn't pay is eased by making its shortage dear."""
    problem, edits = result.problem, list(cause.edits)
    if cause.kind == "doesn't pay":
        rows = [row for order in orders for row in problem.orders.rows[order]]
        edits += [Edit("Demand", row, {"shortage cost": 100 * DEAR, "late cost": DEAR}) for row in rows]
    problem = build_problem(apply_edits(problem.case, edits))
    model = build_model(problem)
    solved = solve_for_proof(model.program, SOLVE_S, 1e-9)
    return None if solved.x is None else check_plan(problem, model.plan(solved.x))


def main(names: list[str]) -> int:
    verdicts: Counter[str] = Counter()
    for name, result in planned_cases(names):
        named = defaultdict(list)
        for each in explain_shortages(result):
            for cause in each.causes:
                named[cause].append(each.order)
        for cause, orders in named.items():
            before, verdict = shortage(result, orders), "names no limit"
            if cause.edits or cause.kind == "doesn't pay":
                after = eased(result, cause, orders)
                verdict = "helps" if after and shortage(after, orders) < before - 1e-3 else "DOES NOT HELP"
            verdicts[verdict] += 1
            print(f"{name}  {verdict:<15} {cause.message}", flush=True)
    print(", ".join(f"{verdict.lower()}: {count}" for verdict, count in verdicts.items()))
    return int(bool(verdicts["DOES NOT HELP"]))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
