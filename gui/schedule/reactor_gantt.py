"""Reactor Gantt: runs by mode, changeovers, idle time and outages."""

from collections import Counter
from collections.abc import Iterator
from itertools import takewhile

import pandas as pd
from PySide6.QtCore import Signal

from engine.front import reports
from engine.front.plans import natural_order
from engine.front.reports import Groups
from engine.front.schedule import NONE, DrawnRun, Stretch, drawn_runs, is_pinned, mode_colours, reactor_bars, run_flows
from engine.front.sheets import fold
from gui.charts.axes import Row
from gui.charts.bars import Bar, Bars
from gui.charts.looks import Look
from gui.common.text import amount, counted, span
from gui.results.stock import Touch
from gui.schedule.gantt import Gantt

TOP, FOOT = 0.28, 0.82  # of a run in its row: short runs are named above, and the published ones stand below


def _telling_words(names: list[str]) -> list[str]:
    """For each name, its first word that no other has: Heavy of Heavy crude, 2 of CDU 2. Of a code, its end."""
    uses = Counter(word for name in names for word in set(name.split()))
    words = [next((word for word in name.split() if uses[word] == 1), "") for name in names]
    shared = len(list(takewhile(lambda letters: len(set(letters)) == 1, zip(*words, strict=False)))) if words[1:] else 0
    return [f"…{word[min(shared, len(word) - 3) :]}" if shared >= 4 and len(word) > 5 else word for word in words]


class ReactorGantt(Gantt):
    run_opened = Signal()
    row_pixels = (28, 60)
    band = (TOP, FOOT)
    selected: DrawnRun | None

    def __init__(self) -> None:
        super().__init__("Reactor schedule", "All reactors")
        self.location, self.mode = self.add_choice("All locations"), self.add_choice("All modes")

    def prepare(self) -> None:
        problem = self.result.problem
        self._timeline = reactor_bars(self.result)
        self._runs = drawn_runs(self._timeline)
        self._colours, self._products = mode_colours(problem), Groups(problem).labels("product", "description")
        self._short_names = [_telling_words([mode.name for mode in reactor.modes]) for reactor in problem.reactors]
        self.unit_choice.offer(reactor.name for reactor in problem.reactors)
        self.location.offer(problem.locations[reactor.location].name for reactor in problem.reactors)
        self.mode.offer(sorted(self._colours, key=natural_order))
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
        modes = {name: Look(colour) for name, colour in self._colours.items()}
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
        self.pieces = {run: self.edges(run.stretch.reactor, run.start, run.end) for run in runs}
        self.pinned = [run for run in self.pieces if is_pinned(problem, run.stretch)] if problem.fixed_runs else []
        self.set_timeline(problem.calendar, [Row(*dict.fromkeys(places[unit])) for unit in self.units])
        self.empty_text = "" if self.units else "No reactor passes the filters."
        looks, labels = {bar.look for bar in bars}, {bar.label for bar in bars}
        legend = {kind.capitalize(): look for kind, look in others.items() if look in looks}
        legend |= self.show_published(self._published_runs(), colours.muted)
        return legend | {name: look for name, look in modes.items() if name in labels and self.mode.allows(name)}

    def _published_runs(self) -> Iterator[tuple[str, str, object]]:
        colours = {fold(name): colour for name, colour in self._colours.items()}
        for run in self.published.run_bars(self.result.problem.calendar) if self.published else ():
            if self.mode.allows(run.mode):
                yield run.reactor, colours.get(fold(run.mode), self.colours.muted), run

    def _bar(self, index: int, row: int, modes: dict[str, Look], others: dict[str, Look]) -> Bar:
        bar = self._timeline[index]
        if bar.kind == "run":
            name = self.mode_name(bar.reactor, bar.mode)
            look = modes[name] if self.mode.allows(name) else Look(self.colours.grid)
            short = self._short_names[bar.reactor][bar.mode]
            return Bar(bar.start, bar.end, row + TOP, row + FOOT, look, name, index, short, self.mode.allows(name))
        inset = {"idle": (FOOT - TOP) / 2 - 0.015, "changeover": -0.04}.get(bar.kind, 0.0)
        label = bar.kind.capitalize() if bar.kind in ("outage", "closed") else ""
        return Bar(bar.start, bar.end, row + TOP + inset, row + FOOT - inset, others[bar.kind], label, index)

    def piece_at(self, x: float, y: float) -> DrawnRun | None:
        bar = self.bars.at(x, y, self.scale)
        run = self._runs.get(bar.subject) if bar else None
        return run if run in self.pieces else None

    def double_click(self, x: float, y: float) -> None:
        self.click(x, y)
        if self.selected is None:
            self.fit()
        else:
            self.run_opened.emit()

    def touch(self) -> Touch | None:
        if self.selected is None:
            return None
        problem, run = self.result.problem, self.selected.stretch
        places = ((problem.reactors[run.reactor].location, product) for product in run_flows(self.result, run))
        tanks = frozenset(problem.tanks.index[place] for place in places if place in problem.tanks.index)
        return Touch(self.run_name(run), tanks, self.selected.start, self.selected.end)

    def explain(self, x: float, y: float) -> list[str]:
        if old := self.published_at(x, y):
            return [f"Published: {old.mode} on {old.reactor}", span(self.start_date, old.start, old.end)]
        drawn = self.bars.at(x, y, self.scale) or self.bars.at(x, int(y) + (TOP + FOOT) / 2, self.scale)
        if drawn is None:
            return []
        problem, bar = self.result.problem, self._timeline[drawn.subject]
        lines = [f"{problem.reactors[bar.reactor].name}: {bar.kind}", span(self.start_date, bar.start, bar.end)]
        if bar.kind == "changeover":
            before = "" if bar.old_mode == NONE else f"From {self.mode_name(bar.reactor, bar.old_mode)} to "
            before = "Begun before the start, to " if bar.old_mode == bar.mode else before
            lines.append((before or "Setting up ") + self.mode_name(bar.reactor, bar.mode))
            return [*lines, f"Takes {counted(bar.days, 'day')} and costs {amount(bar.cost, self.currency)}"]
        if bar.kind != "run":
            return [*lines, counted(bar.days, "day")]
        run = self._runs[drawn.subject]
        lines = [self.run_name(run.stretch), lines[1], f"Runs {counted(bar.days, 'day')}"]
        reactor = problem.reactors[bar.reactor]
        size = reactor.modes[bar.mode].batch_size[reactor.grid.period[bar.slices.start]]
        lines[-1] += f", in batches of {amount(size, self.unit)}" if size > 0 else ""
        flows = run_flows(self.result, run.stretch)
        lines += [
            f"{verb} {amount(both[side], self.unit)} of {self._products[problem.products[product]]}"
            for side, verb in enumerate(("Makes", "Uses"))
            for product, both in flows.items()
            if both[side]
        ]
        return [*lines, "Pinned"] if run in self.pinned else lines

    def table(self) -> pd.DataFrame:
        rows = reports.runs(self.result)
        rows = rows[rows["reactor"].isin([row.name for row in self.rows])]
        return self.mode.narrow(rows, "mode")
