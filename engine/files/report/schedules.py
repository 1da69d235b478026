"""The sheets that are drawn rather than listed: schedules as bars, the run list, the stock grid and the blend sheet."""

from collections.abc import Iterator

import numpy as np

from engine.analysis import layouts
from engine.analysis.colours import mode_colours, product_colours
from engine.analysis.comparing.published import published_plan
from engine.analysis.layouts import jetty_layout
from engine.analysis.reports.blends import blend_sheet
from engine.analysis.reports.control_room import NEXT_DAYS, issue_stamp, next_days, run_list
from engine.analysis.reports.daily_stock import StockGrid
from engine.analysis.reports.shipping import jetty
from engine.analysis.timelines.berths import lanes, visits
from engine.analysis.timelines.farm import spread_pools, tank_bars
from engine.analysis.timelines.reactors import reactor_bars
from engine.analysis.timelines.vessels import vessel_bars
from engine.check.result import Result
from engine.data.case import Case
from engine.files.names import Names
from engine.files.report.bar_sheet import STATES, Bar, Schedule, column_edges, write_schedule
from engine.files.report.layout_sheet import write_layout
from engine.files.report.looks import REPORT_TAB
from engine.files.xlsx.draft import Draft

_VOYAGE = {
    "load": "#009E73", "laden": "#56B4E9", "discharge": "#E69F00", "ballast": "#DCE9F5", "outage": STATES["outage"],
    "not free": STATES["closed"], "waiting": "#CC79A7",
}  # fmt: skip
_BERTH = _VOYAGE | {"closed": STATES["outage"], "cargo": "#F5D999", "lifting": "#99D8C7"}


def add_drawn_sheets(draft: Draft, case: Case, result: Result, names: Names) -> None:
    for schedule in _schedules(result):
        sheet = draft.sheet(names.claim(schedule.title), REPORT_TAB, is_report=True)
        write_schedule(draft, sheet, schedule, result.problem.calendar)
    for name, layout, title, remark in _layouts(case, result):
        write_layout(draft, draft.sheet(names.claim(name), REPORT_TAB, is_report=True), layout, title, remark)


def _schedules(result: Result) -> Iterator[Schedule]:
    if result.problem.reactors:
        yield reactor_schedule(result)
    if result.problem.farm:
        yield tank_schedule(result)
    if result.problem.vessels:
        yield vessel_schedule(result)
    if (berths := berth_schedule(result)).lines:
        yield berths


def _layouts(case: Case, result: Result) -> Iterator[tuple[str, layouts.Layout, str, str]]:
    problem, unit = result.problem, case.setting("unit") or ""
    if problem.reactors:
        runs = layouts.run_layout(problem, next_days(run_list(result), problem.calendar))
        yield "Run list", runs, f"Run list for the next {NEXT_DAYS} days", issue_stamp(result, published_plan(case))
    if len(calls := jetty(result)):
        yield "Jetty list", jetty_layout(problem, calls), "Jetty list", issue_stamp(result, published_plan(case))
    if len(problem.tanks):
        title = f"Stock grid ({unit})" if unit else "Stock grid"
        yield "Stock grid", layouts.stock_layout(StockGrid.of(result)), title, layouts.STOCK_KEY
    if len(blends := blend_sheet(result)):
        yield "Blend sheet", layouts.blend_layout(blends, unit), "Blend sheet", layouts.BLEND_KEY


def reactor_schedule(result: Result) -> Schedule:
    reactors, colours, bars = result.problem.reactors, mode_colours(result.problem), []
    for bar in reactor_bars(result):
        if bar.kind == "run":
            name = reactors[bar.reactor].modes[bar.mode].name
            bars.append(Bar(bar.reactor, bar.start, bar.end, name, colours[name]))
        elif bar.kind != "idle":
            label = "" if bar.kind == "changeover" else bar.kind
            bars.append(Bar(bar.reactor, bar.start, bar.end, label, STATES[bar.kind]))
    run = {bar.label for bar in bars}
    legend = [*((name, colour) for name, colour in colours.items() if name in run), *STATES.items()]
    edges = column_edges(result.problem.calendar, max(reactor.grid.slices for reactor in reactors))
    return Schedule("Reactor schedule", [reactor.name for reactor in reactors], bars, legend, edges)


def tank_schedule(result: Result) -> Schedule:
    problem, colours, bars = result.problem, product_colours(result.problem), []
    states = {"cleaning": STATES["changeover"], "outage": STATES["outage"]}
    for bar in tank_bars(result):
        product = problem.products[bar.product]
        name = {"serving": product, "cleaning": f"cleaning for {product}"}.get(bar.kind, bar.kind)
        colour = colours[name] if bar.kind == "serving" else states[bar.kind]
        bars.append(Bar(bar.tank, bar.start, bar.end, name, colour))
    grids = [problem.locations[tank.location].grid for tank in problem.farm]
    edges = column_edges(problem.calendar, max(grid.slices for grid in grids))
    full = [
        np.interp(edges[1:], np.append(0.0, grid.end), np.append(tank.opening, levels)) * 100 / (tank.capacity or 1.0)
        for tank, grid, levels in zip(problem.farm, grids, spread_pools(result).levels, strict=True)
    ]
    lines = [tank.name for tank in problem.farm]
    return Schedule("Tank schedule", lines, bars, list(states.items()), edges, ("% full", full))


def vessel_schedule(result: Result) -> Schedule:
    problem, found = result.problem, vessel_bars(result)
    bars = [
        Bar(bar.vessel, bar.start, bar.end, port, _VOYAGE[bar.kind])
        for bar in found
        for port in [problem.locations[bar.location].name if bar.kind in ("load", "discharge") else ""]
    ]
    legend = [(kind, colour) for kind, colour in _VOYAGE.items() if any(bar.kind == kind for bar in found)]
    lines = [vessel.name for vessel in problem.vessels]
    return Schedule("Vessel schedule", lines, bars, legend, column_edges(problem.calendar, 0))


def berth_schedule(result: Result) -> Schedule:
    problem = result.problem
    rows = lanes(problem, visits(result))
    bars = [
        Bar(line, visit.start, visit.end, visit.name, _BERTH[visit.kind])
        for line, lane in enumerate(rows)
        for visit in reversed(lane.visits)  # so that a call shows on a day when the port is closed
    ]
    kinds: set[str] = {visit.kind for lane in rows for visit in lane.visits}
    lines = [f"{problem.locations[lane.port].name}: {lane.name.lower()}" for lane in rows]
    legend = [(kind, colour) for kind, colour in _BERTH.items() if kind in kinds]
    return Schedule("Berth schedule", lines, bars, legend, column_edges(problem.calendar, 0))
