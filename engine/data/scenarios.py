"""The case that a scenario makes: its rows laid over the base rows, then its factors.

A scenario that is based on others has their rows and factors too. Their factors leave its own cells as typed.
"""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import groupby
from math import isnan

from engine.data import factors
from engine.data.calendar import Calendar, calendar_of
from engine.data.case import Case, Table
from engine.data.columns import Kind
from engine.data.factors import Factor
from engine.data.findings import CaseError
from engine.data.names import fold, folded
from engine.data.overlays import Trace, lay_rows, rows_of
from engine.data.schema import INPUT_SHEETS

BASE = "Base case"


def scenario_names(case: Case) -> list[str]:
    """Every scenario of the case, as it is first spelt."""
    names: dict[str, str] = {}
    own = [row.get("scenario") for row in case["Scenarios"].rows() if not _weighs_base_case(row)]
    others = (case[sheet].columns.get("scenario", ()) for sheet in INPUT_SHEETS if sheet != "Scenarios")
    for cells in (own, *others):
        for name in dict.fromkeys(cells):
            if isinstance(name, str):
                names.setdefault(fold(name), name)
    return list(names.values())


def _weighs_base_case(row: Factor) -> bool:
    return row.keys() <= {"scenario", "probability"} and folded(row.get("scenario")) in ("base", fold(BASE))


def find_scenario(case: Case, name: str) -> str | None:
    """The scenario of that name as the case spells it, if there is one."""
    return next((known for known in scenario_names(case) if fold(known) == fold(name)), None)


def means_base_case(case: Case, name: str) -> bool:
    return fold(name) in ("base", fold(BASE)) and find_scenario(case, name) is None


def require_scenario(case: Case, name: str) -> str:
    """As find_scenario, but an unknown name raises CaseError."""
    known = find_scenario(case, name)
    if known is None:
        names = scenario_names(case)
        accepted = f"Choose one of: {', '.join(names)}." if names else "It has no scenarios."
        raise CaseError(f'The case has no scenario "{name}". {accepted}')
    return known


def lineage(case: Case, name: str | None) -> list[str]:
    """The folded names of all that a scenario is based on, each before those based on it, and then its own."""
    table, seen, order = case["Scenarios"], set[str](), list[str]()
    links = [pair for pair in zip(table.column("scenario"), table.column("based on"), strict=True) if pair[1]]

    def visit(scenario: str) -> None:
        if scenario not in seen:
            seen.add(scenario)
            for child, parent in links:
                if folded(child) == scenario and isinstance(parent, str):
                    visit(fold(parent))
            order.append(scenario)

    if name:
        visit(fold(name))
    return order


def factors_that_count(case: Case, name: str | None) -> Table:
    """All in Scenarios that bears on that scenario's plan, with the members of each family and region spelt out."""
    names, table = lineage(case, name), case["Scenarios"]
    rows = [row for row in table.rows() if folded(row.get("scenario")) in names]
    rows = [row for row in rows if row.keys() - {"scenario", "probability"}]
    for row in rows:
        row.pop("probability", None)
        for group in row.keys() & factors.GROUPS:
            made, column = lay_scenario(case, name, "Products", "Locations")[0], factors.GROUPS[group]
            row[column] = repr([row.get(column), *sorted(map(str, factors.members(made, group, row.pop(group))))])
        if "based on" in row:  # of several, the later wins
            row["based on"] = repr(names)
    return Table.from_rows("Scenarios", rows)


def apply_scenario(case: Case, name: str | None) -> Case:
    """A new case without scenarios: the named one written out in full, or the base case if there is no name."""
    if name:
        require_scenario(case, name)
    return trace_scenario(case, name)[0]


def with_scenarios_only(case: Case, names: Iterable[str | None]) -> Case:
    """The case without the rows of other scenarios. A row whose scenario can't be read might be anyone's, and stays."""
    kept, tables = {each for name in names for each in lineage(case, name)}, dict(case.tables)
    for sheet, table in case.tables.items():
        cells = table.columns.get("scenario", ())
        others = {cell for cell in set(cells) if isinstance(cell, str) and fold(cell) not in kept}
        if others:
            tables[sheet] = table.take(row for row, cell in enumerate(cells) if cell not in others)
    return replace(case, tables=tables)


def lay_scenario(case: Case, name: str | None, *sheets: str) -> tuple[Case, dict[str, Trace]]:
    """These sheets with the scenario's rows laid over them, before any factor."""
    made, traces, names = Case({}, case.findings.copy(), case.source), {}, lineage(case, name)
    # Settings and Periods come first, so later sheets are matched on the scenario's calendar.
    for sheet in dict.fromkeys(("Settings", "Periods", *sheets)):
        made.tables[sheet], traces[sheet] = lay_rows(case[sheet], names, made)
    return made, traces


def trace_scenario(case: Case, name: str | None) -> tuple[Case, dict[str, Trace]]:
    """As `apply_scenario`, with the source of each cell. Faulty cells are carried along."""
    made, traces = lay_scenario(case, name, *(sheet for sheet in INPUT_SHEETS if sheet != "Scenarios"))
    names, table = lineage(case, name), case["Scenarios"]
    rows = [(row, place) for place, each in enumerate(names) for row in rows_of(table, each)]
    # Growth follows the periods' lengths, which a factor may change.
    for row, place in sorted(rows, key=lambda pair: table.get(pair[0], "sheet") != "Periods"):
        factor = table.row(row)
        if (sheet := factor.get("sheet")) in traces:
            later = {own for each in names[place + 1 :] for own in rows_of(case[sheet], each)}
            if not _multiply(made, traces[sheet], factor, later):
                traces[sheet].idle.append(row)
    made.tables |= {sheet: table.copy() for sheet, table in case.tables.items() if sheet not in INPUT_SHEETS}
    return made, traces


def _multiply(case: Case, trace: Trace, factor: Factor, exempt: set[int]) -> bool:
    """Whether any cell was in its reach. `exempt` are rows of the planner's table."""
    table, (rows, column) = case[factor["sheet"]], factors.scaled_cells(case, factor)
    free = {row for row in rows if trace.source(row, column) not in exempt}
    if not rows or not factors.is_timed(factor):
        scaled = dict.fromkeys(free, factors.steady_multiplier(factor))
    elif not (calendar := calendar_of(case)) or not factors.changes_over_time(table.sheet.name, column):
        return True  # validation names the fault
    else:
        by = factors.multipliers(factor, calendar).tolist()
        if table.sheet.dated:
            runs = [run for run in factors.rows_in_force(table, rows, calendar) if run[0] in free]
            scaled = _add_spans(table, trace, column, runs, by, calendar)
        else:
            # A row that stands for a span as a whole, as a budget's does, goes by its last period.
            spans = factors.row_periods(table, free, calendar).items()
            scaled = {row: by[span[-1]] for row, span in spans if span and not isnan(by[span[-1]])}
    cells, is_whole = table.column(column), bool(scaled) and table.sheet.by_name[column].kind is Kind.WHOLE
    for row, times in scaled.items():
        cells[row] = round(cells[row] * times, 9) if is_whole else cells[row] * times  # 1.1 × 100 is a hair above 110
        trace.scaled.add(column)
    return bool(scaled) or len(free) < len(rows)


def _add_spans(
    table: Table, trace: Trace, column: str, runs: list[tuple[int, list[int]]], by: list[float], calendar: Calendar
) -> dict[int, float]:
    """Repeats the cells in dated rows of their own, which win as they come last. Gives what to multiply each by."""
    added: list[dict[str, Hashable]] = []
    scaled, ids = {}, []
    for row, periods in runs:
        cells = {name: table.get(row, name) for name in (*table.sheet.keys, column)}
        for times, run in groupby((period for period in periods if not isnan(by[period])), by.__getitem__):
            first, *others = (calendar.names[period] for period in run)
            scaled[len(table) + len(added)] = times
            added.append(cells | {"period": first, "until": others[-1] if others else None})
            ids.append(table.row_ids[row])
            trace.spans.append(trace.source(row, column))
    table.insert(len(table), added, ids)
    return scaled
