"""How soon the scheduler gets an answer: to an edit, to an event, and to a new order.

    python -m benchmarks.replan [--outage] [--seed N] [CASE ...]

The default case is lubes-42 of ../shared/cases/plants. One without a plan is solved briefly first. It times edits,
promises, and repairs after an outage of 36 hours on each reactor and after each cargo comes four days late.

With --outage, on refinery-61 and pulp-27 of ../shared/cases/paper by default, each case takes 195 s: a plan is made in
60 s, a three-day outage is added where it upsets that plan, and the median of five re-plans of 15 s is set against a
fresh solve of 60 s. Exits with 1 if a target is missed.
"""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial
from importlib import import_module
from pathlib import Path
from statistics import median

from engine import api
from engine.analysis import reports
from engine.analysis.timelines.reactors import ReactorBar, reactor_bars
from engine.analysis.timelines.vessels import vessel_bars
from engine.check.checker import check_plan
from engine.problem.editing import edits, voyage_edits
from engine.problem.plan import Plan

CASES = Path(__file__).resolve().parents[2] / "shared" / "cases"
MOST_PROMISE_S, MOST_REPAIR_S, TRIP_HOURS, LATE_DAYS = 1, 3, 36, 4
MOST_EDIT_MS, BRIEF_S, FRESH_S, REPLAN_S, OUTAGE_DAYS, SEEDS = 100, 15, 60, 15, 3, 5


def runs_of(result: api.Result) -> list[ReactorBar]:
    reactors = result.problem.reactors
    bars = (bar for bar in reactor_bars(result) if bar.kind == "run")
    return [bar for bar in bars if len(reactors[bar.reactor].modes[bar.mode].recipes[0].products)]


def moves(result: api.Result) -> Iterator[Callable[[], Plan]]:
    for bar in runs_of(result):
        yield partial(edits.move_run, result.problem, result.plan, bar.stretch, bar.start + 2)
    for voyage in result.plan.voyages:
        yield partial(voyage_edits.move_voyage, result.problem, result.plan, voyage, voyage.day + 2)


def time_edits(name: str, result: api.Result) -> bool:
    checked_ms, shown_ms = [], []
    reports.stock(result)  # the window has loaded pandas long before the first edit
    for move in moves(result):
        started = time.perf_counter()
        edited = check_plan(result.problem, move())
        checked_ms.append(1000 * (time.perf_counter() - started))
        for view in (reports.stock, reports.costs, reactor_bars, vessel_bars, api.passed_limits):
            view(edited)
        shown_ms.append(1000 * (time.perf_counter() - started))
    print(
        f"{name}: {len(shown_ms)} edits, checked in {median(checked_ms):.0f} ms and with tables and bars in "
        f"{median(shown_ms):.0f} ms (medians), at worst {max(shown_ms):.0f} ms; target {MOST_EDIT_MS} ms"
    )
    return max(shown_ms) <= MOST_EDIT_MS


def time_promises(name: str, case: api.Case, result: api.Result) -> bool:
    """Of each of the first products ordered: a usual quantity and twenty times that, a third into the horizon."""
    problem, orders, seconds = result.problem, result.problem.orders, []
    period = problem.calendar.names[len(problem.calendar) // 3]
    places = list(dict.fromkeys(zip(orders.location.tolist(), orders.product.tolist(), strict=True)))[:4]
    import_module("engine.analysis.promise.answer")  # the window has loaded the solver while the planner types
    for location, product in places:
        usual = float(median(orders.quantity[orders.product == product]))
        for quantity in (usual, 20 * usual):
            started = time.perf_counter()
            api.promise(case, problem.locations[location].name, problem.products[product], quantity, period)
            seconds.append(time.perf_counter() - started)
    print(
        f"{name}: {len(seconds)} promises in {median(seconds):.2f} s (median), at worst {max(seconds):.2f} s; "
        f"target {MOST_PROMISE_S} s"
    )
    return max(seconds) <= MOST_PROMISE_S


def events(case: api.Case, result: api.Result) -> Iterator[tuple[str, api.Case]]:
    """An outage begins in the reactor's first run after the second day."""
    problem, calendar = result.problem, result.problem.calendar
    firsts = {bar.reactor: max(bar.start, 2.25) for bar in reversed(runs_of(result)) if bar.end > 2.5}
    for reactor, day in sorted(firsts.items()) if calendar.start_date else ():
        start = datetime.fromisoformat(str(calendar.start_date)) + timedelta(day)
        first, last = (f"{start + timedelta(hours=hours):%Y-%m-%d %H:%M}" for hours in (0, TRIP_HOURS))
        upset, name = case.copy(), problem.reactors[reactor].name
        upset["Outages"].insert(0, [{"reactor": name, "period": first, "until": last}])
        yield f"{name} down from {first}", upset
    for row, cargo in list(enumerate(case["Supply"].rows()))[:4]:
        period = calendar.period(cargo["period"]) or 0
        upset = case.copy()
        upset["Supply"].set(row, "period", calendar.names[min(period + LATE_DAYS, len(calendar) - 1)])
        yield f"{cargo['product']} of {cargo['period']} late", upset


def time_repairs(name: str, case: api.Case, result: api.Result) -> bool:
    """From the call to the repaired plan, with the start of the solver's process."""
    met = True
    for event, upset in events(api.publish(case), result):
        broken, started = len(api.check(upset).breaches), time.perf_counter()
        repaired = api.repair(upset).result
        seconds = time.perf_counter() - started
        kinds = [change.kind for change in api.changes(result, repaired)] if repaired else []
        outcome = f"{kinds.count('order')} orders suffer, {len(kinds) - kinds.count('order')} other changes"
        print(
            f"{name}: {event} breaks {broken} rules; {outcome if repaired else 'no valid plan'}, in {seconds:.2f} s; "
            f"target {MOST_REPAIR_S} s"
        )
        met &= repaired is not None and repaired.keeps_rules and seconds <= MOST_REPAIR_S
    return met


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
    parser.add_argument("cases", nargs="*", type=Path)
    parser.add_argument("--outage", action="store_true", help="compare a re-plan with a fresh solve")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    met = True
    usual = ["paper/refinery-61", "paper/pulp-27"] if arguments.outage else ["plants/lubes-42"]
    for path in arguments.cases or [CASES / name for name in usual]:
        case = api.load(path)
        if arguments.outage or not case.has_plan:
            options = api.Options(time_limit_s=FRESH_S if arguments.outage else BRIEF_S, seed=arguments.seed)
            case = api.solve(case, options).case
        if not case.has_plan:
            print(f"{path.name}: no plan")
            met = False
            continue
        result = api.check(case)
        met &= time_edits(path.name, result)
        if arguments.outage:
            met &= compare_replan(path.name, result, case, arguments.seed)
        else:
            met &= time_promises(path.name, case, result) & time_repairs(path.name, case, result)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
