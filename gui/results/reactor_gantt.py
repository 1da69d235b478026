"""Reactor Gantt: runs by mode, changeovers, idle time and outages."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.analysis import reports
from engine.analysis.timeline import ReactorBar, reactor_bars
from engine.data.calendar import INSTANT
from engine.problem.edits import Stretch
from engine.problem.pins import is_pinned
from engine.problem.problem import NONE, Problem
from gui.charts.axes import Row
from gui.charts.bars import Bar, Bars
from gui.charts.looks import Look, series_look
from gui.charts.text import amount, count, natural_order, span
from gui.results.gantt import Gantt
from gui.results.stock import Touch

TOP, FOOT = 0.16, 0.84  # of a run in its row


class DrawnRun(NamedTuple):
    stretch: Stretch
    start: float
    end: float


def _runs(bars: list[ReactorBar]) -> dict[int, DrawnRun]:
    """By the bar's place in the list. Bars that an outage parts within a slice are one run: edits take whole slices."""
    groups: list[list[int]] = []
    for index, bar in enumerate(bars):
        if bar.kind == "run":
            last = bars[groups[-1][-1]] if groups else None
            if last and last.stretch[:2] == bar.stretch[:2] and last.slices.stop > bar.slices.start:
                groups[-1].append(index)
            else:
                groups.append([index])
    runs: dict[int, DrawnRun] = {}
    for group in groups:
        first, last = bars[group[0]], bars[group[-1]]
        stretch = Stretch(first.reactor, first.mode, range(first.slices.start, last.slices.stop))
        runs |= dict.fromkeys(group, DrawnRun(stretch, first.start, last.end))
    return runs


def _hidden_outages(problem: Problem, bars: list[ReactorBar]) -> list[ReactorBar]:
    """Outages that the plan works through, against the rules."""
    work = [bar for bar in bars if bar.kind in ("run", "changeover") and problem.reactors[bar.reactor].outages]
    return [
        ReactorBar(index, "outage", start, end, NONE, range(0), end - start)
        for index, reactor in enumerate(problem.reactors)
        for start, end in reactor.outages
        if any(bar.reactor == index and min(bar.end, end) - max(bar.start, start) > INSTANT for bar in work)
    ]


def _telling_words(names: list[str]) -> list[str]:
    """For each name, its first word that no other has: Heavy of Heavy crude, 2 of CDU 2."""
    uses = Counter(word for name in names for word in set(name.split()))
    return [next((word for word in name.split() if uses[word] == 1), "") for name in names]


class ReactorGantt(Gantt):
    selected: DrawnRun | None

    def __init__(self) -> None:
        super().__init__("Reactor schedule", "All reactors")
        self.location, self.mode = self.add_choice("All locations"), self.add_choice("All modes")

    def prepare(self) -> None:
        problem = self.result.problem
        self._timeline = reactor_bars(self.result)
        self._runs = _runs(self._timeline)
        self._first_clash = len(self._timeline)
        self._timeline += _hidden_outages(problem, self._timeline)
        # A mode keeps its colour from plan to plan, and on every reactor that has it.
        uses = Counter(mode.name for reactor in problem.reactors for mode in reactor.modes)
        names = sorted(uses, key=natural_order)
        self._stops = set(names) - {
            mode.name for each in problem.reactors for mode in each.modes if any(len(r.products) for r in mode.recipes)
        }
        commonest = sorted((name for name in names if name not in self._stops), key=lambda name: -uses[name])
        self._series = {name: commonest.index(name) for name in names if name in commonest}
        self._short_names = [_telling_words([mode.name for mode in reactor.modes]) for reactor in problem.reactors]
        self.unit_choice.offer(reactor.name for reactor in problem.reactors)
        self.location.offer(problem.locations[reactor.location].name for reactor in problem.reactors)
        self.mode.offer(names)
        self.selected = self.selected and self._most_like(self.selected)

    def _most_like(self, old: DrawnRun) -> DrawnRun | None:
        alike = [run for run in self._runs.values() if run.stretch[:2] == old.stretch[:2]]
        overlaps = {run: len(set(run.stretch.slices) & set(old.stretch.slices)) for run in alike}
        return max((run for run in alike if overlaps[run]), key=overlaps.__getitem__, default=None)

    def mode_name(self, reactor: int, mode: int) -> str:
        return self.result.problem.reactors[reactor].modes[mode].name

    def run_name(self, run: Stretch) -> str:
        return f"{self.mode_name(run.reactor, run.mode)} on {self.result.problem.reactors[run.reactor].name}"

    def draw(self) -> dict[str, Look]:
        problem, colours = self.result.problem, self.colours
        places = {index: Row(r.name, problem.locations[r.location].name) for index, r in enumerate(problem.reactors)}
        self.units = [
            i for i, row in places.items() if self.unit_choice.allows(row[0]) and self.location.allows(row[1])
        ]
        row_of = {unit: row for row, unit in enumerate(self.units)}
        modes = {name: series_look(colours, index) for name, index in self._series.items()}
        modes |= dict.fromkeys(sorted(self._stops), Look(colours.border))
        others = {
            "changeover": Look(colours.muted, "hatched"),
            "idle": Look(colours.muted, "line"),
            "outage": Look(colours.error, "crossed"),
            "closed": Look(colours.border, "hatched"),
        }
        bars = [
            self._bar(i, row_of[b.reactor], modes, others) for i, b in enumerate(self._timeline) if b.reactor in row_of
        ]
        self.bars = Bars(sorted(bars, key=lambda bar: bar.look.is_hatched))
        runs = (run for run in self._runs.values() if run.stretch.reactor in row_of)
        self.pieces = {run: (*run[1:], row_of[run[0].reactor] + TOP, row_of[run[0].reactor] + FOOT) for run in runs}
        self.pinned = [run for run in self.pieces if is_pinned(problem, run.stretch)] if problem.fixed_runs else []
        self.set_timeline(problem.calendar, [Row(*dict.fromkeys(places[unit])) for unit in self.units])
        self.empty_text = "" if self.units else "No reactor passes the filters."
        looks, labels = {bar.look for bar in bars}, {bar.label for bar in bars}
        legend = {kind.capitalize(): look for kind, look in others.items() if look in looks}
        return legend | {name: look for name, look in modes.items() if name in labels and self.mode.allows(name)}

    def _bar(self, index: int, row: int, modes: dict[str, Look], others: dict[str, Look]) -> Bar:
        bar = self._timeline[index]
        if bar.kind == "run":
            name = self.mode_name(bar.reactor, bar.mode)
            look = modes[name] if self.mode.allows(name) else Look(self.colours.grid)
            return Bar(
                bar.start, bar.end, row + TOP, row + FOOT, look, name, index, self._short_names[bar.reactor][bar.mode]
            )
        if index >= self._first_clash:  # at the run's foot, so that both show
            return Bar(bar.start, bar.end, row + FOOT - 0.14, row + 1, others["outage"], "", index)
        inset = {"idle": 0.48, "changeover": TOP - 0.07}.get(bar.kind, TOP)
        label = bar.kind.capitalize() if bar.kind in ("outage", "closed") else ""
        return Bar(bar.start, bar.end, row + inset, row + 1 - inset, others[bar.kind], label, index)

    def piece_at(self, x: float, y: float) -> DrawnRun | None:
        bar = self.bars.at(x, y, self.scale)
        if bar is None:
            return None
        is_change = self._timeline[bar.subject].kind == "changeover"
        run = self._runs.get(bar.subject + is_change)
        return run if run in self.pieces else None

    def _amounts(self, run: Stretch) -> dict[int, np.ndarray]:
        """Made and used, by product."""
        reactor = self.result.problem.reactors[run.reactor]
        amounts: dict[int, np.ndarray] = defaultdict(lambda: np.zeros(2))
        for part in self.result.plan.runs:
            if part.mode == run.mode and part.reactor == run.reactor and part.slice in run.slices:
                recipe, period = reactor.modes[run.mode].recipes[part.recipe], reactor.grid.period[part.slice]
                for place, product in enumerate(recipe.products.tolist()):
                    amounts[product] += part.days * np.array([recipe.makes[place, period], recipe.uses[place, period]])
        return amounts

    def touch(self) -> Touch | None:
        if self.selected is None:
            return None
        problem, run = self.result.problem, self.selected.stretch
        places = ((problem.reactors[run.reactor].location, product) for product in self._amounts(run))
        tanks = frozenset(problem.tanks.index[place] for place in places if place in problem.tanks.index)
        return Touch(self.run_name(run), tanks, self.selected.start, self.selected.end)

    def explain(self, x: float, y: float) -> list[str]:
        drawn = self.bars.at(x, y, self.scale) or self.bars.at(x, int(y) + 0.5, self.scale)
        if drawn is None:
            return []
        problem, bar = self.result.problem, self._timeline[drawn.subject]
        lines = [f"{problem.reactors[bar.reactor].name}: {bar.kind}", span(self.start_date, bar.start, bar.end)]
        if bar.kind == "changeover":
            old = "" if bar.old_mode == NONE else f"From {self.mode_name(bar.reactor, bar.old_mode)} to "
            lines.append((old or "Setting up ") + self.mode_name(bar.reactor, bar.mode))
            return [*lines, f"Takes {count(bar.days, 'day')} and costs {amount(bar.cost, self.currency)}"]
        if bar.kind != "run":
            return [*lines, count(bar.days, "day")]
        run = self._runs[drawn.subject]
        lines = [self.run_name(run.stretch), lines[1], f"Runs {count(bar.days, 'day')}"]
        for side, verb in enumerate(("Makes", "Uses")):
            amounts = [(product, both[side]) for product, both in self._amounts(run.stretch).items() if both[side]]
            lines += [f"{verb} {amount(total, self.unit)} of {problem.products[product]}" for product, total in amounts]
        return [*lines, "Pinned"] if run in self.pinned else lines

    def table(self) -> pd.DataFrame:
        rows = reports.runs(self.result)
        rows = rows[rows["reactor"].isin([row.name for row in self.rows])]
        return rows[rows["mode"] == self.mode.name] if self.mode.name else rows
