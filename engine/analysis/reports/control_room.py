"""What each reactor does when, and the run list, which adds how fast and by which recipe."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd

from engine.analysis import clock
from engine.analysis.comparing.changes import list_changes
from engine.analysis.comparing.horizons import shared_periods
from engine.analysis.comparing.outline import Outline
from engine.analysis.comparing.published import published_plan
from engine.analysis.reports.labels import with_moments
from engine.analysis.run_flows import Flows
from engine.analysis.timelines.reactors import ReactorBar, reactor_bars, slice_bars
from engine.check.result import Result
from engine.data.calendar import INSTANT, Calendar
from engine.data.names import fold
from engine.data.numbers import number
from engine.problem.problem import NONE, Mode, Problem
from engine.problem.rates import Rate, Recipes, flows_of, rate_of

NEXT_DAYS = 7
_COLUMNS = [
    "reactor", "start day", "end day", "activity", "mode", "recipe", "rate", "quantity", "product", "notes",
    "also makes", "also uses",
]  # fmt: skip
_SAME = 5e-4  # shares and rates that differ by less are one instruction


@dataclass
class _Step:
    bar: ReactorBar
    shares: Recipes = field(default_factory=dict)
    flows: Flows = field(default_factory=dict)

    def goes_on_in(self, other: "_Step") -> bool:
        one, two = self.bar, other.bar
        if (one.reactor, one.kind, one.mode) != (two.reactor, two.kind, two.mode) or two.start > one.end + 1e-6:
            return False
        if one.kind != "run":
            return one.kind == "outage" or two.goes_on
        recipes = self.shares.keys() | other.shares.keys()
        return (
            all(abs(self.shares.get(index, 0) - other.shares.get(index, 0)) < _SAME for index in recipes)
            and self.flows.keys() == other.flows.keys()
            and all(np.allclose(self.flows[p] / one.days, other.flows[p] / two.days, rtol=_SAME) for p in self.flows)
        )


def runs(result: Result) -> pd.DataFrame:
    """Each reactor's runs, changeovers, idle time, outages and closures. Day 1.5 is noon of the first day."""
    rows = []
    for bar in reactor_bars(result):
        reactor = result.problem.reactors[bar.reactor]
        mode = None if bar.mode == NONE else reactor.modes[bar.mode].name
        rows.append((reactor.name, bar.kind, mode, bar.start + 1, bar.end + 1, bar.days))
    table = pd.DataFrame(rows, columns=["reactor", "activity", "mode", "start day", "end day", "days"])
    return with_moments(result.problem, table, {"start day": "start", "end day": "end"})


def run_list(result: Result) -> pd.DataFrame:
    """A row for each run, and another wherever its rate or recipe changes; also timed changeovers and outages.

    `rate` (a day of running) and `quantity` are of `product`: the main product, or the feed of a mode that splits it.
    """
    problem, rows, rate_for = result.problem, [], cache(rate_of)
    standing = _mode_notes(problem)
    for step in _steps(result):
        bar, reactor = step.bar, problem.reactors[step.bar.reactor]
        row = {"reactor": reactor.name, "start day": bar.start + 1, "end day": bar.end + 1, "activity": bar.kind}
        if bar.kind == "outage":
            row["notes"] = _outage_notes(problem, bar)
        elif bar.kind == "changeover":
            row["mode"] = reactor.modes[bar.mode].name
            row["notes"] = None if bar.old_mode in (NONE, bar.mode) else f"From {reactor.modes[bar.old_mode].name}"
        else:
            mode, period = reactor.modes[bar.mode], reactor.grid.period[bar.slices.start]
            notes = standing.get((fold(reactor.name), fold(mode.name))), _batches(mode, period)
            row["notes"] = "; ".join(filter(None, notes)) or None
            row |= {"mode": mode.name, "recipe": _recipe(mode, step.shares)}
            if rate := rate_for(mode):
                quantity = float(step.flows.get(rate.product, np.zeros(2))[0 if rate.is_made else 1])
                row |= {"rate": quantity / bar.days, "quantity": quantity, "product": problem.products[rate.product]}
            row |= {"also makes": _others(problem, step, 0, rate), "also uses": _others(problem, step, 1, rate)}
        rows.append(row)
    table = pd.DataFrame(rows, columns=_COLUMNS).astype(
        dict.fromkeys(("start day", "end day", "rate", "quantity"), float)
    )
    table["issued"] = issue_stamp(result, published_plan(problem.case)).removeprefix("Issued ")
    return with_moments(problem, table, {"start day": "start", "end day": "end"})


def next_days(table: pd.DataFrame, calendar: Calendar, days: float | None = NEXT_DAYS) -> pd.DataFrame:
    """The rows of the run list in so many days from today, or from the plan's start if it doesn't hold today.

    Columns that say nothing there are left out. With no number of days, all the rows stay.
    """
    if days is not None:
        first = int(clock.today_in(calendar) or 0) + 1
        table = table[(table["end day"] > first + 1e-6) & (table["start day"] < first + days - 1e-6)]
    unused = [name for name in ("recipe", "also makes", "also uses") if table[name].isna().all()]
    day_numbers = ["start day", "end day"] if "start" in table else []
    return table.drop(columns=["issued", *unused, *day_numbers]).reset_index(drop=True)


def issue_stamp(result: Result, published: Outline | None) -> str:
    """Which plan a printed list is of, so that the control room can tell it from an older one, or from a draft."""
    stamp = f"Issued {clock.now():%Y-%m-%d %H:%M}"
    if not result.keeps_rules:
        return f"{stamp}. Not to be run: the plan breaks rules"
    if published is None:
        return f"{stamp}. Draft: no plan has been published"
    has_changed = any(change.kind != "order" for change in list_changes(published, result))
    if has_changed or not shared_periods(published.calendar, result.problem.calendar):
        return f"{stamp}. Draft: it differs from the plan published {published.issued}"
    return f"{stamp}, from the plan published {published.issued}"


def _steps(result: Result) -> list[_Step]:
    running: dict[tuple[int, int, int], Recipes] = defaultdict(lambda: defaultdict(float))
    for run in result.runs:
        if run.days > INSTANT:
            running[run.reactor, run.slice, run.mode][run.recipe] += run.days
    steps: list[_Step] = []
    for bar in slice_bars(result):
        if bar.kind in ("idle", "closed") or bar.end - bar.start <= INSTANT:
            continue
        step, reactor = _Step(bar), result.problem.reactors[bar.reactor]
        if bar.kind == "run":
            recipes = running[bar.reactor, bar.slices.start, bar.mode]
            step.shares = {index: days / sum(recipes.values()) for index, days in recipes.items()}
            days = {index: share * bar.days for index, share in step.shares.items()}
            step.flows = flows_of(reactor.modes[bar.mode], reactor.grid.period[bar.slices.start], days)
        if steps and (last := steps[-1]).goes_on_in(step):
            last.bar.end, last.bar.days = bar.end, last.bar.days + bar.days
            last.flows = {product: both + step.flows[product] for product, both in last.flows.items()}
        else:
            steps.append(step)
    return steps


def _recipe(mode: Mode, shares: Recipes) -> str | None:
    parts = {mode.recipes[index].name: share for index, share in sorted(shares.items()) if share >= _SAME}
    if len(parts) == 1 and mode.blend is None:
        return next(iter(parts)) or None
    return ", ".join(f"{name} {number(100 * share, 1)}%".strip() for name, share in parts.items())


def _batches(mode: Mode, period: int) -> str:
    size = mode.batch_size[period]
    return f"Batches of {number(size)}" if size > 0 else ""


def _others(problem: Problem, step: _Step, side: int, rate: Rate | None) -> str | None:
    """What is made (side 0) or used beside the quantity that the row gives, the largest first."""
    main = (rate.product, 0 if rate.is_made else 1) if rate else None
    amounts = [(both[side], p) for p, both in step.flows.items() if both[side] > 1e-6 and (p, side) != main]
    parts = (
        f"{problem.products[p]}: {number(amount, 0 if amount >= 100 else 2)}"
        for amount, p in sorted(amounts, reverse=True)
    )
    return "; ".join(parts) or None


def _mode_notes(problem: Problem) -> dict[tuple[str, str], str]:
    rows = (row for row in problem.case["Modes"].rows() if "note" in row and "period" not in row)
    return {(fold(row["reactor"]), fold(row["mode"])): row["note"] for row in rows}


def _outage_notes(problem: Problem, bar: ReactorBar) -> str | None:
    name, notes = fold(problem.reactors[bar.reactor].name), []
    for row in problem.case["Outages"].rows():
        if "note" in row and fold(row.get("reactor", "")) == name:
            span = problem.calendar.between(row["period"], row.get("until"))
            if span and span[0] < bar.end - INSTANT and span[1] > bar.start + INSTANT:
                notes.append(row["note"])
    return "; ".join(dict.fromkeys(notes)) or None
