"""How soon stock and cost follow an edit, and how soon a re-plan catches up with a fresh solve.

    python -m benchmarks.replan [--outage] [--seed N] [CASE ...]

The default cases are refinery-61 and pulp-27 of ../shared/cases/paper. Without --outage only the edits are timed, on
a plan solved briefly. With it, each case takes 195 s: a plan is made in 60 s, a three-day outage is added where it
upsets that plan, and the median of five re-plans of 15 s is set against a fresh solve of 60 s. Exits with 1 if a
target is missed.
"""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

from engine import api
from engine.analysis import reports
from engine.analysis.timeline import ReactorBar, reactor_bars, vessel_bars
from engine.check.checker import check_plan
from engine.problem import edits
from engine.problem.plan import Plan

PAPER_CASES = Path(__file__).resolve().parents[2] / "shared" / "cases" / "paper"
MOST_EDIT_MS, BRIEF_S, FRESH_S, REPLAN_S, OUTAGE_DAYS, SEEDS = 100, 15, 60, 15, 3, 5


def runs_of(result: api.Result) -> list[ReactorBar]:
    reactors = result.problem.reactors
    bars = (bar for bar in reactor_bars(result) if bar.kind == "run")
    return [bar for bar in bars if len(reactors[bar.reactor].modes[bar.mode].recipes[0].products)]


def moves(result: api.Result) -> Iterator[Callable[[], Plan]]:
    for bar in runs_of(result):
        yield partial(edits.move_run, result.problem, result.plan, bar.stretch, bar.start + 2)
    for voyage in result.plan.voyages:
        yield partial(edits.move_voyage, result.problem, result.plan, voyage, voyage.day + 2)


def time_edits(name: str, result: api.Result) -> bool:
    checked_ms, shown_ms = [], []
    for move in moves(result):
        started = time.perf_counter()
        edited = check_plan(result.problem, move())
        checked_ms.append(1000 * (time.perf_counter() - started))
        for view in (reports.stock, reports.costs, reactor_bars, vessel_bars):
            view(edited)
        shown_ms.append(1000 * (time.perf_counter() - started))
    print(
        f"{name}: {len(shown_ms)} edits, checked in {median(checked_ms):.0f} ms and with tables and bars in "
        f"{median(shown_ms):.0f} ms (medians), at worst {max(shown_ms):.0f} ms; target {MOST_EDIT_MS} ms"
    )
    return max(shown_ms) <= MOST_EDIT_MS


def outage(result: api.Result) -> dict[str, str]:
    """From the start of the voyage, or else the run, that is nearest to a third of the horizon."""
    problem, calendar = result.problem, result.problem.calendar
    starts = [(float(v.day), "vessel", problem.vessels[v.vessel].name) for v in result.plan.voyages]
    starts = starts or [(bar.start, "reactor", problem.reactors[bar.reactor].name) for bar in runs_of(result)]
    day, column, name = min(starts, key=lambda start: abs(start[0] - calendar.horizon_days / 3))
    first, last = (calendar.date_of(day + later) for later in (0, OUTAGE_DAYS - 1))
    if first is None or last is None:
        raise api.CaseError("The case needs a start date, so that an outage can name its days.")
    return {column: name, "period": first.isoformat(), "until": last.isoformat()}


def compare_replan(name: str, old: api.Result, planned: api.Case, seed: int) -> bool:
    row, upset = outage(old), planned.copy()
    upset["Outages"].insert(len(upset["Outages"]), [row])
    fresh = api.solve(api.without_plan(upset), api.Options(time_limit_s=FRESH_S, seed=seed))
    again = [api.solve(upset, api.Options(time_limit_s=REPLAN_S, seed=seed + more)) for more in range(SEEDS)]
    print(f"{name}: the old plan has {old.objective:,.0f}; outage of {', '.join(row.values())}")
    values = [solution.objective for solution in again if solution.objective is not None]
    if fresh.objective is None or len(values) < SEEDS:
        print(f"{name}: the fresh solve gives {fresh.status}, and {len(values)} of {SEEDS} re-plans give a plan")
        return len(values) == SEEDS
    behind = [old.problem.objective.sign * (value - fresh.objective) / abs(fresh.objective) for value in values]
    print(
        f"{name}: fresh {fresh.objective:,.0f} in {FRESH_S} s; re-plans of {REPLAN_S} s are behind it by "
        f"{', '.join(f'{share:.2%}' for share in behind)}, median {median(behind):.2%}; "
        f"{sum(share <= 1e-9 for share in behind)} of {SEEDS} are no worse, as the median is to be"
    )
    return median(behind) <= 1e-9


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", type=Path, default=[PAPER_CASES / "refinery-61", PAPER_CASES / "pulp-27"])
    parser.add_argument("--outage", action="store_true", help="also compare a re-plan with a fresh solve")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    met = True
    for path in arguments.cases:
        options = api.Options(time_limit_s=FRESH_S if arguments.outage else BRIEF_S, seed=arguments.seed)
        solution = api.solve(api.load(path), options)
        if solution.result is None:
            print(f"{path.name}: {solution.status}")
            met = False
            continue
        met &= time_edits(path.name, solution.result)
        if arguments.outage:
            met &= compare_replan(path.name, solution.result, solution.case, arguments.seed)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
