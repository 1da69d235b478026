"""Reports as they are laid out to be read: the same cells and colours in the window, on paper and in the workbook."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from engine.analysis.colours import mode_colours
from engine.analysis.reports.blends import BINDING, BROKEN
from engine.analysis.reports.daily_stock import FIRST_BROKEN, FLOWS, STATES, StockGrid
from engine.analysis.timelines.berths import NOT_DELIVERED
from engine.problem.problem import Problem

STOCK_KEY = "Red: the closing stock breaks a limit. Yellow: it is outside one, at a penalty."
BLEND_KEY = "Shares are in %. Blue: the limit binds. Red: it is broken."


@dataclass
class Layout:
    headings: list[str]  # none where each block has its own
    cells: np.ndarray  # [row, column]: text, numbers, moments, or None
    names: int = 1  # the columns that say what a row is about
    fills: dict[tuple[int, int], str] = field(default_factory=dict)  # a colour, or error, warning, note or heading
    tips: dict[tuple[int, int], str] = field(default_factory=dict)
    bold: set[int] = field(default_factory=set)  # rows
    firsts: set[int] = field(default_factory=set)  # the rows that begin a block
    is_precise: bool = False  # small numbers matter


def _cells(rows: Sequence[Sequence[Any]], width: int) -> np.ndarray:
    cells = np.full((len(rows), width), None, dtype=object)
    for index, row in enumerate(rows):
        cells[index, : len(row)] = [None if pd.isna(value) else value for value in row]
    return cells


def _listed(table: pd.DataFrame, headings: dict[str, str], block: str) -> Layout:
    """The table with some columns renamed, and a block for each name in one of them."""
    cells = _cells(table.to_numpy(dtype=object).tolist(), len(table.columns))
    firsts = set(np.flatnonzero(table[block] != table[block].shift()).tolist())
    return Layout([headings.get(name, name) for name in table.columns], cells, firsts=firsts)


def stock_layout(grid: StockGrid, only: str | None = None) -> Layout:
    """A block for each stock, of all its figures or of one. Stocks outside their limits come first."""
    order = np.argsort(-np.digitize(grid.state.max(axis=1, initial=0), (1, FIRST_BROKEN)), kind="stable")
    figures = {name: values for name, values in grid.figures().items() if only in (None, name)}
    has_places = len({location for location, _ in grid.places}) > 1
    names, width = 2 + has_places, len(grid.edges) - 1
    cells = np.full((len(order), len(figures), names + width), None, dtype=object)
    for row, (name, values) in enumerate(figures.items()):
        values = values[order].round(1 if name == "days of cover" else 6)
        cells[:, row, names:] = np.where(np.isnan(values) | ((values == 0) & (name in FLOWS)), None, values)  # type: ignore[call-overload]
        cells[:, row, names - 1] = name
    for block, stock in enumerate(order.tolist()):
        cells[block, :, : names - 1] = grid.places[stock][::-1][: names - 1]
    headings = [*("product", "location")[: names - 1], "figure", *grid.headings]
    layout = Layout(headings, cells.reshape(-1, names + width), names)
    marked = 0 if only else list(figures).index("closing")
    if not only:
        layout.firsts = set(range(0, len(layout.cells), len(figures)))
        layout.bold = {first + marked for first in layout.firsts}
    for block, column in np.argwhere(grid.state[order]).tolist():
        state, place = grid.state[order[block], column], (block * len(figures) + marked, names + column)
        layout.fills[place], layout.tips[place] = "error" if state >= FIRST_BROKEN else "warning", str(STATES[state])
    return layout


def run_layout(problem: Problem, runs: pd.DataFrame) -> Layout:
    """Of a run list. Each mode has its colour."""
    unit, colours = problem.case.setting("unit"), mode_colours(problem)
    units = {"rate": f"rate ({unit}/day)", "quantity": f"quantity ({unit})"} if unit else {}
    layout = _listed(runs, units, "reactor")
    activity_at, mode_at = (list(runs).index(name) for name in ("activity", "mode"))
    for row, (activity, mode) in enumerate(zip(runs["activity"], runs["mode"], strict=True)):
        if activity == "run":
            layout.fills[row, mode_at] = colours[mode]
        elif activity == "outage":
            layout.fills[row, activity_at] = "error"
    return layout


def blend_layout(sheet: pd.DataFrame, unit: str) -> Layout:
    """A block for each blend: its limits, again wherever they change, and a row for each time that it is made."""
    rows: list[list[Any]] = []
    layout = Layout([], np.empty(0), is_precise=True)
    has_slices = bool((sheet["slice"] > 1).any())
    for (reactor, mode), blend in sheet.groupby(["reactor", "mode"], sort=False):
        items = blend.drop_duplicates(["kind", "name"]).sort_values("kind", kind="stable")
        column_of = {key: column for column, key in enumerate(zip(items["kind"], items["name"], strict=True), 2)}
        names = (
            name if pd.isna(own) else f"{name} ({own})" for name, own in zip(items["name"], items["unit"], strict=True)
        )
        rows += [[]] * bool(rows)
        layout.bold.add(len(rows))
        layout.fills |= {(len(rows), column): "heading" for column in range(len(column_of) + 2)}
        rows.append([f"{mode} on {reactor}", f"Made ({unit})" if unit else "Made", *names])
        limits: dict[str, list[Any]] = {}
        for _, made in blend.groupby("day", sort=False):
            records = made.to_dict("records")
            lines = {name: _line(records, name, column_of) for name in ("minimum", "maximum")}
            if lines != limits:
                rows += [[name.capitalize(), None, *line] for name, line in lines.items() if set(line) != {None}]
            limits, first = lines, records[0]
            for item in (item for item in records if item["limit"] in (*BINDING, *BROKEN)):
                place = (len(rows), column_of[item["kind"], item["name"]])
                layout.fills[place], layout.tips[place] = "error" if item["limit"] in BROKEN else "note", item["limit"]
            when = first.get("date") or first["period"] + f", slice {first['slice']}" * has_slices
            rows.append([when, float(made["quantity"].sum()), *_line(records, "value", column_of)])
    layout.cells = _cells(rows, max(map(len, rows), default=0))
    return layout


def _line(records: list[dict], figure: str, items: Iterable[tuple[str, str]]) -> list[Any]:
    """That figure of each component and quality, or None."""
    cells = {(item["kind"], item["name"]): item[figure] for item in records if not pd.isna(item[figure])}
    return [cells.get(item) for item in items]


def jetty_layout(problem: Problem, jetty: pd.DataFrame) -> Layout:
    """A block for each port. Where there are dates, the days' numbers are left out."""
    table, unit = jetty.drop(columns=["first day", "last day"] * ("from" in jetty)), problem.case.setting("unit")
    names = {"location": "port", "quantity": f"quantity ({unit})" if unit else "quantity"}
    layout = _listed(table, names, "location")
    for column, value, fill in (("activity", "closed", "error"), ("remark", NOT_DELIVERED, "warning")):
        for row in np.flatnonzero(table[column] == value).tolist():
            layout.fills[row, list(table).index(column)] = fill
    return layout
