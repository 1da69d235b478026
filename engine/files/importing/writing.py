"""A sheet as an import sees it, and the sheet with the import's changes."""

from dataclasses import replace

from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.data.scenarios import Trace, trace_scenario
from engine.files.importing.entries import grouped
from engine.files.importing.mapping import ORDERS
from engine.files.importing.outcome import SAME, Change, Row


def present_rows(case: Case, sheet: str, scenario: str) -> dict[int, Row]:
    """By their place in the sheet: the base case's rows, with the scenario's laid over them but not its factors."""
    table = case[sheet]
    if not _has_scenarios(table):
        return dict(enumerate(table.rows()))
    if not scenario:
        return {row: cells for row, cells in enumerate(table.rows()) if "scenario" not in cells}
    laid, trace = _laid(case, sheet, scenario)
    marks = table.column("may wait")
    return {
        row: cells | ({"may wait": True} if marks[row] else {})
        for row, cells in zip(trace.rows, laid.rows(), strict=True)
    }


def total_of(case: Case, sheet: str, column: str, scenario: str) -> float:
    table = _laid(case, sheet, scenario)[0] if _has_scenarios(case[sheet]) else case[sheet]
    return sum(cell for cell in table.column(column) if type(cell) is float)


def changed_tables(case: Case, changes: list[Change], scenario: str) -> dict[str, Table]:
    by_sheet = grouped((change for change in changes if change.what != SAME), lambda change: change.sheet)
    return {sheet: _changed(case, sheet, found, scenario) for sheet, found in by_sheet.items()}


def _has_scenarios(table: Table) -> bool:
    return "scenario" in table.sheet.by_name and table.sheet.name != "Scenarios"


def _laid(case: Case, sheet: str, scenario: str) -> tuple[Table, Trace]:
    table = case[sheet]
    unmarked = replace(table, columns={name: cells for name, cells in table.columns.items() if name != "may wait"})
    tables = {"Settings": case["Settings"], "Periods": case["Periods"], sheet: unmarked}
    made, traces = trace_scenario(Case(tables), scenario)
    return made[sheet], traces[sheet]


def _changed(case: Case, sheet: str, changes: list[Change], scenario: str) -> Table:
    table = case[sheet].copy()
    scenario = scenario if _has_scenarios(table) else ""
    overlays = _overlays(case, sheet, scenario) if scenario else {}
    keys = (*table.sheet.keys, *(["period"] if table.sheet.dated else []))
    added, gone = [], set()
    for change in changes:
        row, old, new = change.row, change.old, change.new
        cells = change.differing
        if row is None:
            added.append(new)
            continue
        if scenario and table.get(row, "scenario") is None:
            # A scenario can't remove or move a base row, so it asks for none of that order.
            cells = {name: cell for name, cell in cells.items() if name != "reference" or not new}
            if not new or not cells.keys().isdisjoint(keys):
                if sheet not in ORDERS:
                    raise CaseError(f"A scenario can't remove a row of {sheet}, or change its key. Use the base case.")
                added += [new] if new else []
                cells = {"quantity": 0.0} | ({"minimum": 0.0} if old.get("minimum") else {})
            if row not in overlays:
                added += [{name: old[name] for name in (*keys, "may wait") if name in old} | cells] if cells else []
                continue
            row = overlays[row]
        elif not new:
            gone.add(row)
            continue
        for name, cell in cells.items():
            table.set(row, name, cell)
    table.insert(len(table), [{"scenario": scenario} | row for row in added] if scenario else added)
    return table.take(row for row in range(len(table)) if row not in gone) if gone else table


def _overlays(case: Case, sheet: str, scenario: str) -> dict[int, int]:
    """The scenario's row for each base row that has one."""
    trace = _laid(case, sheet, scenario)[1]
    return {trace.rows[place]: row for (place, _), row in trace.laid.items()}
