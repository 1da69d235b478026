"""Cuts the rows that hold from one period until another, so that each scenario still means what it meant."""

from collections import defaultdict

from engine.analysis.roll.cut import Cut, laid_rows, scenarios_in
from engine.analysis.rows import Row, key_of
from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.data.scenarios import lineage

Key = tuple[str, ...]
Cells = dict[int, Row]  # by period: what the dated rows lay over the base row
_OUTAGE_SUBJECT = ("reactor", "vessel", "port", "tank")


def clip_outages(cut: Cut, case: Case) -> None:
    # An outage may end on a date within the period.
    date = cut.calendar.date_of(cut.day)
    first_day = date.isoformat() if date and cut.is_midnight else cut.name
    table, overlays = clipped(cut, case, "Outages", first_day)
    rows = list(table.rows())
    ends: dict[Key, float] = defaultdict(float)
    for row in rows:
        if row["period"] == first_day and "scenario" not in row:
            ends[key_of(row, _OUTAGE_SUBJECT)] = max(ends[key_of(row, _OUTAGE_SUBJECT)], _end(cut, row))

    def would_shorten(index: int, row: Row) -> bool:
        """A scenario's own outage that now starts with the base case's would be read as its new end."""
        is_own = "scenario" in row and index not in overlays and row["period"] == first_day
        return is_own and _end(cut, row) <= ends[key_of(row, _OUTAGE_SUBJECT)]

    case.tables["Outages"] = table.take(index for index, row in enumerate(rows) if not would_shorten(index, row))


def clip_dated(cut: Cut, case: Case, sheet: str) -> None:
    """A scenario's row is matched to a base row by its first period, which cutting changes."""
    scenarios = scenarios_in(case, sheet)
    before = Case(dict(case.tables))
    case.tables[sheet] = clipped(cut, case, sheet, cut.name)[0]
    keys = {key_of(row, before[sheet].sheet.keys) for row in before[sheet].rows() if {"scenario", "period"} <= set(row)}
    if not keys:
        return
    meant = {name: _cells(cut, before, sheet, name, keys) for name in (None, *scenarios)}
    now = {name: _cells(cut, case, sheet, name, keys) for name in scenarios}
    for key in sorted(keys):
        if any(now[name][key] != meant[name][key] for name in scenarios):
            _spell_out(cut, case, sheet, key, {name: cells[key] for name, cells in meant.items()})


def _end(cut: Cut, row: Row) -> float:
    return cut.days_of(row.get("until", row["period"]))[1]


def clipped(cut: Cut, case: Case, sheet: str, first: str) -> tuple[Table, set[int]]:
    """The table, and its scenario rows that lie over a base row."""
    table = case[sheet].copy()
    periods, untils = table.column("period"), list(table.column("until"))
    is_over = cut.ends_by if sheet == "Outages" else cut.starts_before
    under = base_rows_under(case, sheet)
    for row, base in under.items():
        untils[row] = untils[row] or untils[base]
    kept = [row for row, period in enumerate(periods) if period is None or not is_over(untils[row] or period)]
    alive = set(kept)
    for row, base in under.items():
        if row in alive and base not in alive:
            for column, cell in (table.row(base) | table.row(row)).items():
                table.set(row, column, cell)
        elif base in alive and row not in alive and cut.is_plans(table.row(row)):
            message = (
                f"In the plan's scenario this is over before {cut.name}, but in the base case it goes on. "
                "What has happened is the same in both: give the base row this end too, or take it out here."
            )
            raise CaseError([table.finding("error", row, "until", message)])
    overlays = {index for index, row in enumerate(kept) if under.get(row) in alive}
    table = table.take(kept)
    for row, period in enumerate(list(table.column("period"))):
        if period and cut.starts_before(period):
            table.set(row, "period", first)
    return table, overlays


def base_rows_under(case: Case, sheet: str) -> dict[int, int]:
    under: dict[int, int] = {}
    for name in scenarios_in(case, sheet):
        trace = laid_rows(case, sheet, name)[1]
        under |= {row: trace.rows[place] for (place, _), row in trace.laid.items()}
    return under


def _cells(cut: Cut, case: Case, sheet: str, scenario: str | None, keys: set[Key]) -> dict[Key, Cells]:
    cells: dict[Key, Cells] = {key: {} for key in keys}
    for row in laid_rows(case, sheet, scenario)[0]:
        if "period" in row and (key := key_of(row, case[sheet].sheet.keys)) in keys:
            values = {column: cell for column, cell in row.items() if column not in ("period", "until")}
            for period in cut.calendar.covered(row["period"], row.get("until")):
                if period >= cut.period:
                    cells[key][period] = cells[key].get(period, {}) | values
    return cells


def _spell_out(cut: Cut, case: Case, sheet: str, key: Key, meant: dict[str | None, Cells]) -> None:
    """Gives one thing a row for each period, where a scenario's row can't mean another's periods."""
    table, names = case[sheet], cut.calendar.names
    own = [index for index, row in enumerate(table.rows()) if "period" in row and key_of(row, table.sheet.keys) == key]
    rows, ids, ends = [], [], {}
    for index in own:
        row = table.row(index)
        if "until" in row and _end(cut, row) > cut.calendar.horizon_days:
            ends[key_of(row, ("scenario",))] = row["until"]  # it still holds in periods that are added later
        for period in cut.calendar.covered(row["period"], row.get("until")) if "scenario" not in row else ():
            goes_on = period == len(names) - 1 and _end(cut, row) > cut.calendar.horizon_days
            rows.append(row | {"period": names[period], "until": row["until"] if goes_on else None})
            ids.append(table.row_ids[index])
    added = []
    for scenario, cells in meant.items():
        for period in sorted(cells.keys() | meant[None].keys()):
            if not meant[None].get(period, {}).keys() <= cells.get(period, {}).keys():
                message = (
                    f'The scenario "{scenario}" ends this row earlier than the base case does, which the new case '
                    "can't keep. Give the scenario's values for each period instead."
                )
                raise CaseError([table.finding("error", own[0], "until", message)])
            if cells[period] != meant[None].get(period) or len(lineage(case, scenario)) > 1:
                until = ends.get(key_of({"scenario": scenario}, ("scenario",))) if period == len(names) - 1 else None
                added.append(cells[period] | {"period": names[period], "until": until, "scenario": scenario})
    table = case.tables[sheet] = table.take(index for index in range(len(table)) if index not in own)
    table.insert(own[0] if own else len(table), added)
    table.insert(own[0] if own else len(table), rows, ids)
