"""What planning mills and ships together saves, against scheduling the mills first and the ships afterwards.

The mills' planner sees the same orders, tanks and costs, but takes the sea for lanes that are open every day, at
what a tonne costs in a full load there and back. The ships are then planned around that schedule.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from benchmarks.targets import CASES
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.case import Case
from engine.files.reading import read_case
from engine.methods.compiled import warm_up
from engine.methods.options import Options
from engine.methods.solve import solve
from engine.problem.build import build_problem
from engine.problem.problem import Problem
from engine.problem.voyages import ballast_cost, call_offsets, route_cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", type=Path, default=CASES / "paper" / "pulp-integrated")
    parser.add_argument("--time-limit", type=float, default=18.0, help="seconds for each of the three solves")
    arguments = parser.parse_args()
    if not arguments.case.exists():
        sys.exit(f"There is no case at {arguments.case}.")
    warm_up()
    problem, options = build_problem(read_case(arguments.case)), Options(time_limit_s=arguments.time_limit)
    mills = _solved(build_problem(_with_sea_lanes(problem)), options, "the mills alone")
    in_turn = _solved(replace(problem, fixed_runs=mills.plan.runs), options, "the ships around the mills' schedule")
    together = _solved(problem, options, "both together")
    print("| account | mills first | together | saved |\n|" + " --- |" * 4)
    rows = {name: (cost, together.accounts[name]) for name, cost in in_turn.accounts.items()}
    for name, (first, joint) in (rows | {"all": (in_turn.cost, together.cost)}).items():
        if first or joint:
            print(f"| {name} | {first:,.0f} | {joint:,.0f} | {first - joint:,.0f} |")
    print(f"\nPlanning together saves {(in_turn.cost - together.cost) / abs(in_turn.cost):.1%}.")


def _solved(problem: Problem, options: Options, what: str) -> Result:
    plan = solve(problem, options).plan
    if plan is None:
        sys.exit(f"No plan was found for {what}.")
    return check_plan(problem, plan)


def _with_sea_lanes(problem: Problem) -> Case:
    case, places = problem.case.copy(), problem.locations
    number, vessel = max(enumerate(problem.vessels), key=lambda pair: pair[1].capacity)
    lanes = []
    for route in problem.routes:
        if len(route.ports) == 2 and (offsets := call_offsets(problem, number, route)) is not None:
            mill, terminal = route.ports
            sailing = route_cost(problem, vessel, route) + ballast_cost(problem, vessel, terminal, mill)
            cost = sailing / vessel.capacity + places[mill].handling_cost + places[terminal].handling_cost
            lanes.append({"from": places[mill].name, "to": places[terminal].name, "cost": cost, "days": offsets[1]})
    case["Lanes"].insert(len(case["Lanes"]), lanes)
    for sheet in ("Vessels", "Routes", "Fixed voyages"):
        case.tables.pop(sheet, None)
    return case


if __name__ == "__main__":
    main()
