"""Orders and arrivals beyond the horizon. They stay in their sheet, so any period that is added lets them in."""

from engine.data.calendar import INSTANT, Calendar, calendar_of
from engine.data.case import Case, Cell, Table


def waiting_rows(table: Table, case: Case) -> set[int]:
    """The rows that may wait, and whose dates the periods of this case don't reach yet."""
    marked = [row for row, cell in enumerate(table.columns.get("may wait", ())) if cell is True]
    if not marked or (calendar := calendar_of(case)) is None:
        return set()
    periods = table.column("period")
    beyond = {cell for cell in {periods[row] for row in marked} if is_beyond(calendar, cell)}
    return {row for row in marked if periods[row] in beyond}


def is_beyond(calendar: Calendar, cell: Cell) -> bool:
    span = calendar.span(cell)
    return span is not None and span[0] >= calendar.horizon_days - INSTANT
