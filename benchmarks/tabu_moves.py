"""Moves a second of the tabu search on one thread, and at ten times the horizon: python -m benchmarks.tabu_moves"""

import sys
import time
from math import inf

import numpy as np

from benchmarks.targets import CASES
from engine import api
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.methods.compiled import warm_up
from engine.methods.search import Budget
from engine.methods.tabu.control import Evolution
from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.layout import new_state
from engine.methods.tabu.local_search import EVALUATIONS, new_memory, tabu_search
from engine.methods.tabu.population import BEST
from engine.methods.tabu.surroundings import fixed_surroundings
from engine.methods.tabu.tuning import Tuning
from engine.problem.build import build_problem
from engine.problem.problem import Problem

_ITERATIONS = 10_000


def main() -> None:
    if not CASES.is_dir():
        sys.exit(f"The benchmark cases are not in {CASES}.")
    warm_up("tabu")
    print("| case | days | moves a CPU second | ns a move | cost | penalty |\n|" + " --- |" * 6)
    for name in ("public/psp-200-2", "paper/refinery-31-full", "paper/refinery-61-rules", "paper/refinery-61"):
        result = _report(name.split("/")[1], build_problem(api.load(CASES / name)), _ITERATIONS)
    _report("refinery-61, ten times over", repeated(result, 10), 2 * _ITERATIONS)
    print("\n| the same plan, repeated | ns a move in its first 40 days |\n| --- | --- |")
    for times in (1, 10):
        print(f"| {times} × 61 days | {_one_move_ns(result, times):.0f} |")


def _one_move_ns(result: Result, times: int) -> float:
    """Without what a search costs to set up, which does grow with the horizon."""
    cells = np.tile(Encoding(fixed_surroundings(result.problem)).cells(result.plan), times)
    tables, tuning, window = Encoding(fixed_surroundings(repeated(result, times))).tables, Tuning(), (0, 40)
    state, memory = new_state(tables, 0), new_memory(tables, tuning.as_record(), tuning.kinds(False), np.zeros(1, bool))
    effort = tuning.construction_effort
    memory.window[:], began = tables.position_at[:, window], time.process_time()
    for _ in range(10):
        state.cells[:] = cells
        tabu_search(tables, state, memory, window, effort, tuning.first_sample, tuning.reweigh_interval, False)
    return 1e9 * (time.process_time() - began) / memory.counts[EVALUATIONS]


def _report(name: str, problem: Problem, iterations: int) -> Result:
    """Only moves that change the schedule count, and the time is that of the whole search."""
    encoding = Encoding(fixed_surroundings(problem))
    evolution, began = Evolution(encoding, Budget(inf, iterations=iterations)), time.process_time()
    for _ in evolution.run():
        pass
    speed = evolution.evaluations / (time.process_time() - began)
    result = check_plan(problem, encoding.plan(evolution.elite.cells[BEST]))
    figures = (problem.calendar.horizon_days, speed, 1e9 / speed, result.cost, result.accounts["penalty"])
    print(f"| {name} | {' | '.join(f'{figure:,.0f}' for figure in figures)} |", flush=True)
    return result


def repeated(result: Result, times: int) -> Problem:
    """The case several times in a row. Each time, what this plan leaves in the tanks is reset to the opening stock."""
    problem, tanks = result.problem, result.problem.tanks
    sheets = {name: list(table.rows()) for name, table in problem.case.tables.items()}
    for sheet in ("Periods", "Demand", "Supply"):
        rows = [(row, problem.calendar.period(row["period"])) for row in sheets[sheet]]
        sheets[sheet] = [row | {"period": f"{turn}/{period}"} for turn in range(times) for row, period in rows]
    for tank, levels in enumerate(result.levels):
        key = {
            "location": problem.locations[tanks.location[tank]].name,
            "product": problem.products[tanks.product[tank]],
        }
        gain = float(levels[-1] - tanks.opening[tank])
        for turn in range(1, times):
            sheets["Demand" if gain > 0 else "Supply"].append(key | {"period": f"{turn}/0", "quantity": abs(gain)})
    return build_problem(api.Case.from_rows(sheets))


if __name__ == "__main__":
    main()
