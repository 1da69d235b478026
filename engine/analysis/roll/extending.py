"""Rolls a case forward and keeps its horizon as long, with a record of what the plan had for the time gone by."""

from dataclasses import replace

from engine.analysis.comparing.actuals import records_until
from engine.analysis.roll import roll_forward
from engine.analysis.roll.refusals import first_period
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.data.calendar import INSTANT, Calendar
from engine.data.case import Case, Table
from engine.data.columns import Sheet
from engine.data.findings import CaseError, Finding, refuse_errors
from engine.data.names import fold
from engine.data.period_names import next_periods
from engine.data.scenarios import apply_scenario
from engine.data.schema import INPUT_SHEETS
from engine.data.validation import validate
from engine.problem.build import build_problem
from engine.problem.plan_sheets import plan_tables, read_plan


def roll_and_extend(result: Result, to: str, case: Case) -> Case:
    """As `roll_forward`, with as many periods added as are dropped. The plan has nothing in those yet."""
    dropped, calendar = first_period(result, to), result.problem.calendar
    # Extending comes first, so that what is cut up or put under way is so for the new periods too.
    longer, notes = extended(case, calendar, dropped)
    refuse_errors(finding for finding in validate(longer) if finding.sheet == "Periods")
    longer.tables |= plan_tables(result.problem, result.plan, longer)
    problem = build_problem(apply_scenario(longer, case.setting("plan scenario")))
    # The past is judged as it was planned: limits that look ahead would see the new periods, which have no demand yet.
    same_plan = replace(check_plan(problem, read_plan(problem, longer)), breaches=result.breaches)
    longer.tables |= records_until(result, dropped, case)
    rolled = roll_forward(same_plan, calendar.names[dropped], longer)
    rolled.findings += notes
    return rolled


def extended(case: Case, calendar: Calendar, number: int) -> tuple[Case, list[Finding]]:
    """A copy with more periods, in which dated rows that held to the end still do. And notes on spans that don't."""
    longer, notes = case.copy(), []
    added = next_periods(calendar, number, _past_names(case))
    periods = longer["Periods"]
    if len(set(map(fold, periods.column("period")))) > periods.column("scenario").count(None):
        raise CaseError("A scenario has periods of its own, so it is unclear where the horizon would go on.")
    has_days = "days" in periods.columns
    periods.insert(len(periods), [{"period": name} | ({"days": days} if has_days else {}) for name, days in added])
    end = Calendar([*calendar.names, *(name for name, _ in added)], [*calendar.days, *(d for _, d in added)], None)
    last_day = calendar.date_of(end.whole_days - 1)
    for name, sheet in INPUT_SHEETS.items():
        table = longer[name]
        rows = _rows_to_the_end(table, calendar) if "until" in sheet.by_name else []
        for row in rows if _goes_on(sheet) else ():
            is_named = table.get(row, "until") in calendar.names
            table.set(row, "until", added[-1][0] if is_named or last_day is None else last_day.isoformat())
        if rows and not _goes_on(sheet):
            ends = f"{len(rows):,} rows end" if rows[1:] else "A row ends"
            message = f"{ends} with {calendar.names[-1]}, and not with the added periods. Change until if it goes on."
            notes.append(Finding("note", message, name))
    return longer, notes


def _goes_on(sheet: Sheet) -> bool:
    """A value holds on, as does a scenario's factor. An outage ends when it ends, and a budget is for its span."""
    return sheet.dated or sheet.name == "Scenarios"


def _rows_to_the_end(table: Table, calendar: Calendar) -> list[int]:
    def is_last(cell: object) -> bool:
        span = calendar.span(cell) if isinstance(cell, str) else None
        if span is None or _goes_on(table.sheet):
            return span is not None and calendar.period(str(cell)) == len(calendar) - 1
        return abs(span[1] - calendar.horizon_days) <= INSTANT

    cells = table.column("until")
    last = set(filter(is_last, set(cells)))
    return [row for row, cell in enumerate(cells) if cell in last]


def _past_names(case: Case) -> list[str]:
    """A new period with one of these names would be taken for the old one."""
    columns = (("Published periods", "period"), ("Actual stock", "period"), ("Demand", "rolled from"))
    return [cell for sheet, column in columns for cell in set(case[sheet].column(column)) if isinstance(cell, str)]
