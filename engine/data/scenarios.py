"""The case that a scenario makes: its rows laid over the base rows, then its factors."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from engine.data.calendar import Calendar
from engine.data.case import Case, Table
from engine.data.columns import Kind
from engine.data.findings import CaseError
from engine.data.names import fold
from engine.data.schema import INPUT_SHEETS, SETTINGS

NARROWERS = ("location", "product", "reactor")
_ADDED_UP = {"Demand": ("quantity", "minimum"), "Supply": ("quantity", "leaves", "resting")}
# In a row that rolling forward wrote, these follow from the past, which is the same in every scenario.
_HAS_HAPPENED = ("quantity", "minimum", "leaves", "resting", "arrives after", "arrives over", "overdue days")


@dataclass
class Trace:
    """Where the cells of a scenario's table came from, as rows of the planner's table."""

    rows: list[int]
    laid: dict[tuple[int, str], int] = field(default_factory=dict)
    unclear: list[int] = field(default_factory=list)  # scenario rows that could mean several base rows
    has_own_rows: bool = False
    scaled: set[str] = field(default_factory=set)  # the columns that factors changed

    def source(self, row: int, column: str) -> int:
        return self.laid.get((row, column), self.rows[row])


def scenario_names(case: Case) -> list[str]:
    """Every scenario of the case, as it is first spelt."""
    names: dict[str, str] = {}
    for sheet in ("Scenarios", *INPUT_SHEETS):
        for name in dict.fromkeys(case[sheet].columns.get("scenario", ())):
            if isinstance(name, str):
                names.setdefault(fold(name), name)
    return list(names.values())


def find_scenario(case: Case, name: str) -> str | None:
    """The scenario of that name as the case spells it, if there is one."""
    return next((known for known in scenario_names(case) if fold(known) == fold(name)), None)


def require_scenario(case: Case, name: str) -> str:
    """As find_scenario, but an unknown name raises CaseError."""
    known = find_scenario(case, name)
    if known is None:
        names = scenario_names(case)
        accepted = f"Choose one of: {', '.join(names)}." if names else "It has no scenarios."
        raise CaseError(f'The case has no scenario "{name}". {accepted}')
    return known


def apply_scenario(case: Case, name: str | None) -> Case:
    """A new case without scenarios: the named one written out in full, or the base case if there is no name."""
    if name:
        require_scenario(case, name)
    return trace_scenario(case, name)[0]


def with_scenarios_only(case: Case, names: Iterable[str | None]) -> Case:
    """The case without the rows of other scenarios. A row whose scenario can't be read might be anyone's, and stays."""
    kept, tables = {fold(name) for name in names if name}, dict(case.tables)
    for sheet in INPUT_SHEETS:
        cells = case[sheet].columns.get("scenario", ())
        others = {cell for cell in set(cells) if isinstance(cell, str) and fold(cell) not in kept}
        if others:
            tables[sheet] = case[sheet].take(row for row, cell in enumerate(cells) if cell not in others)
    return replace(case, tables=tables)


def trace_scenario(case: Case, name: str | None) -> tuple[Case, dict[str, Trace]]:
    """As `apply_scenario`, with the source of each cell. Faulty cells are carried along."""
    made = Case({}, case.findings.copy(), case.source)
    traces: dict[str, Trace] = {}
    for (
        sheet
    ) in INPUT_SHEETS:  # Settings and Periods come first, so later sheets are matched on the scenario's calendar
        if sheet != "Scenarios":
            made.tables[sheet], traces[sheet] = _lay_rows(case[sheet], name, made)
    for row in _rows_of(case["Scenarios"], name) if name else ():
        _multiply(made, traces, case["Scenarios"].row(row))
    made.tables |= {sheet: table.copy() for sheet, table in case.tables.items() if sheet not in INPUT_SHEETS}
    return made, traces


def scalable_columns(sheet: str) -> list[str]:
    """What a factor can multiply. In Settings, a setting stands for a column."""
    if sheet == "Settings":
        return [name for name, setting in SETTINGS.items() if setting.kind is Kind.NUMBER]
    return [column.name for column in INPUT_SHEETS[sheet].columns if column.kind in (Kind.NUMBER, Kind.WHOLE)]


def narrowing_columns(sheet: str, narrower: str) -> list[str]:
    """The columns that tell whether a row is about a location, product or reactor. A reactor tells its location."""
    columns = INPUT_SHEETS[sheet].by_name
    if narrower in columns:
        return [narrower]
    referring = [name for name, column in columns.items() if column.refers == f"{narrower.capitalize()}s"]
    own = [name for name in referring if columns[name].kind is Kind.NAME]
    return own + (["reactor"] if narrower == "location" and "reactor" in columns else [])


def scaled_cells(case: Case, factor: dict) -> tuple[list[int], str]:
    """The rows and the column that a row of Scenarios multiplies."""
    sheet, column = factor.get("sheet"), str(_folded(factor.get("column")))
    if sheet not in INPUT_SHEETS or column not in scalable_columns(sheet):
        return [], column
    table = case[sheet]
    rows = list(range(len(table)))
    if sheet == "Settings":
        rows, column = [row for row in rows if table.get(row, "setting") == column], "value"
    for narrower in NARROWERS:
        if narrower in factor:
            about = _rows_about(case, table, narrower, _folded(factor[narrower]))
            rows = [row for row in rows if row in about]
    if column in _HAS_HAPPENED:
        rows = [row for row in rows if table.get(row, "rolled from") is None]
    cells = table.column(column)
    return [row for row in rows if isinstance(cells[row], float)], column


def _rows_about(case: Case, table: Table, narrower: str, name: Hashable) -> set[int]:
    rows: set[int] = set()
    for column in narrowing_columns(table.sheet.name, narrower):
        names = {name}
        if narrower == "location" and column == "reactor":
            reactors = case["Reactors"]
            names = {_folded(reactors.get(row, "reactor")) for row in _rows_about(case, reactors, narrower, name)}
        rows.update(row for row, cell in enumerate(table.column(column)) if _folded(cell) in names)
    return rows


def _multiply(case: Case, traces: dict[str, Trace], factor: dict) -> None:
    rows, column = scaled_cells(case, factor)
    if rows and isinstance(by := factor.get("factor"), float):
        table = case[factor["sheet"]]
        cells: list[Any] = table.columns[column]
        is_whole = table.sheet.by_name[column].kind is Kind.WHOLE
        for row in rows:
            cells[row] = round(cells[row] * by, 9) if is_whole else cells[row] * by  # 1.1 × 100 is a hair above 110
        traces[factor["sheet"]].scaled.add(column)


def _folded(cell: Hashable) -> Hashable:
    return fold(cell) if isinstance(cell, str) else cell


def _rows_of(table: Table, name: str | None) -> list[int]:
    wanted = fold(name) if name else None
    spellings = {cell for cell in set(table.column("scenario")) if _folded(cell) == wanted}
    return [row for row, cell in enumerate(table.column("scenario")) if cell in spellings]


def _lay_rows(table: Table, name: str | None, made: Case) -> tuple[Table, Trace]:
    base = _rows_of(table, None)
    own = _rows_of(table, name) if name else []
    matches = _matches(table, base, own, made) if own else []
    added = sorted(row for rows, targets in matches if not targets for row in rows)
    trace = Trace(base + added, has_own_rows=bool(own))
    result = table.copy() if len(base) == len(table) else table.take(trace.rows)
    result.columns.pop("scenario", None)
    for rows, targets in matches:
        if targets:
            _lay_over(table, rows, result, targets, trace)
    return result, trace


def _matches(table: Table, base: list[int], own: list[int], made: Case) -> list[tuple[list[int], list[int]]]:
    """Scenario rows with one key, and the places in `base` of the rows with that key."""
    keys = _keys(table, made)
    written = [_folded(cell) for cell in table.columns.get("period", [None] * len(table))]
    places: dict[Hashable, list[int]] = {keys[row]: [] for row in own}
    for place, row in enumerate(base):
        if keys[row] in places:
            places[keys[row]].append(place)
    groups: dict[tuple[Hashable, tuple[int, ...]], list[int]] = {}
    for row in own:
        # Of several dates in one period, a row means the one that it repeats.
        same_date = [place for place in places[keys[row]] if written[base[place]] == written[row]]
        groups.setdefault((keys[row], tuple(same_date or places[keys[row]])), []).append(row)
    return [(rows, list(targets)) for (_, targets), rows in groups.items()]


def _keys(table: Table, made: Case) -> list[Hashable]:
    sheet = table.sheet
    parts = []
    for name in sheet.keys + (("period",) if sheet.dated else ()):
        column, cells = sheet.by_name[name], table.column(name)
        meaning = {cell: column.default if cell is None else _folded(cell) for cell in set(cells)}
        if column.kind is Kind.PERIOD and sheet.name != "Outages" and (calendar := _calendar(made)):
            periods = {cell: calendar.period(cell) for cell in meaning if isinstance(cell, str)}
            meaning |= {cell: period for cell, period in periods.items() if period is not None}
        parts.append([meaning[cell] for cell in cells])
    return list(zip(*parts, strict=True))


def _calendar(case: Case) -> Calendar | None:
    try:
        return Calendar.of(case)
    except (TypeError, ValueError, OverflowError):  # validation names the faulty cells
        return None


def _lay_over(table: Table, rows: list[int], result: Table, targets: list[int], trace: Trace) -> None:
    added_up = _ADDED_UP.get(table.sheet.name, ())
    if len(rows) == len(targets):
        pairs = list(zip(rows, targets, strict=True))
    else:
        pairs = [(row, target) for row in rows for target in targets]
        amounts = any(table.get(row, column) is not None for row in rows for column in added_up)
        if (len(rows) > 1 and not table.sheet.dated) or (amounts and not _same_terms(result, targets, added_up)):
            trace.unclear += rows
    for row, target in pairs:
        for column, cell in table.row(row).items():
            if column != "scenario" and column not in table.sheet.keys:
                # Base rows that add up are one order, so the scenario's amount replaces their sum.
                emptied = column in added_up and len(rows) < len(targets) and target != targets[0]
                result.set(target, column, 0.0 if emptied else cell)
                trace.laid[target, column] = row


def _same_terms(table: Table, rows: list[int], amounts: tuple[str, ...]) -> bool:
    terms = [name for name in table.columns if name not in amounts and name not in table.sheet.keys]
    return len({tuple(table.get(row, name) for name in terms) for row in rows}) == 1
