"""Takes the past out of a case's sheets."""

from engine.analysis.roll.cells import keep_rows, shift_days
from engine.analysis.roll.cut import Cut
from engine.analysis.roll.dated import clip_dated, clip_outages
from engine.analysis.roll.under_way import move_on
from engine.analysis.rows import key_of
from engine.data.calendar import INSTANT
from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.data.scenarios import lineage
from engine.data.schema import INPUT_SHEETS

_PURCHASE = ("supplier", "location", "product", "scenario")
_LANE = ("from", "to", "means", "product")


def drop_past(cut: Cut, case: Case) -> None:
    """Of all sheets but Demand, whose overdue orders have to move on first."""
    before = dict(case.tables)
    if not cut.is_midnight:
        _name_dates(cut, case)
    clip_outages(cut, case)
    for name, sheet in INPUT_SHEETS.items():
        if sheet.dated:
            clip_dated(cut, case, name)
    move_on(cut, case)
    for name in ("Periods", "Supply", "Fixed runs", "Fixed tanks"):
        drop_rows_before(cut, case, name)
    _keep_keys(before, case)
    shift_days(keep_rows(case, "Fixed voyages", lambda row: row["day"] > cut.whole_day), "day", cut.whole_day)
    shift_days(case["Vessels"], "last call", cut.whole_day)
    _clear_first_days(cut, case)
    _move_settings(cut, case)


def drop_rows_before(cut: Cut, case: Case, sheet: str) -> list[int]:
    """Gives the rows that are kept."""
    cells = case[sheet].column("period")
    past = {cell for cell in set(cells) if cut.starts_before(cell)}
    kept = [row for row, cell in enumerate(cells) if cell not in past]
    case.tables[sheet] = case[sheet].take(kept)
    return kept


def _name_dates(cut: Cut, case: Case) -> None:
    """The new days don't begin when the old ones did, so a date could fall into another period."""
    for name, sheet in INPUT_SHEETS.items():
        for column in (column.name for column in sheet.columns if column.refers == "Periods" and name != "Periods"):
            for row, cell in enumerate(list(case[name].column(column))):
                if cell is None or cell in cut.calendar.names or _is_over(cut, case[name], row, cell):
                    continue
                if name == "Outages" or column in ("earliest opening", "latest opening"):
                    cause = f"{cut.name} starts in the middle of a day, so the date {cell} can't be kept"
                    advice = "Name a period here, or roll forward to one that starts with a day"
                    raise CaseError([case[name].finding("error", row, column, f"{cause}. {advice}.")])
                if (period := cut.calendar.period(cell)) is not None:
                    case[name].set(row, column, cut.calendar.names[period])


def _is_over(cut: Cut, table: Table, row: int, cell: str) -> bool:
    # An outage from a time of day, with no until, lasts to the end of that day.
    span = cut.calendar.between(cell, None if table.get(row, "until") is None else cell)
    return span is not None and span[1] <= cut.day + INSTANT


def _keep_keys(before: dict[str, Table], case: Case) -> None:
    """Where the past held all rows of a thing, what followed from their being there must stay."""
    for name in ("Tanks", "Modes", "Recipes"):
        table, kept = case[name], (*case[name].sheet.keys, "scenario")
        left = {key_of(row, kept) for row in table.rows()}
        old = {key_of(row, kept): row for row in before[name].rows()}
        rows = [{c: row[c] for c in kept if c in row} for key, row in old.items() if not _is_among(case, key, left)]
        table.insert(len(table), rows)
    lanes = {key_of(row, _LANE) for row in case["Lanes"].rows()}
    ended = {key_of(row, _LANE): row for row in before["Lanes"].rows() if key_of(row, _LANE) not in lanes}
    # Without a row of its own, the product would take the lane for all products.
    shut = [row for key, row in ended.items() if (*key[:3], "") in lanes]
    rows = [{c: row[c] for c in (*_LANE, "scenario") if c in row} | {"limit per day": 0.0} for row in shut]
    case["Lanes"].insert(len(case["Lanes"]), rows)
    offers = {key_of(row, _PURCHASE) for row in case["Purchases"].rows()}
    keep_rows(case, "Price breaks", lambda row: _is_among(case, key_of(row, _PURCHASE), offers))


def _is_among(case: Case, key: tuple[str, ...], keys: set[tuple[str, ...]]) -> bool:
    """Each key ends with its scenario, and the base case's rows are every scenario's."""
    return any((*key[:-1], name) in keys for name in ("", *lineage(case, key[-1])))


def _clear_first_days(cut: Cut, case: Case) -> None:
    for name, column in (("Reactors", "earliest opening"), ("Vessels", "free from")):
        for row, cell in enumerate(list(case[name].column(column))):
            if cell is not None and cut.starts_before(cell):
                # A blank in a scenario's row would bring the base case's day back.
                case[name].set(row, column, cut.name if case[name].get(row, "scenario") else None)


def _move_settings(cut: Cut, case: Case) -> None:
    table, date = case["Settings"], cut.calendar.date_of(cut.day)
    for index, row in enumerate(list(table.rows())):
        if row.get("setting") == "start" and "value" in row and date:
            table.set(index, "value", date.isoformat())
        elif row.get("setting") == "pinned until" and cut.ends_by(row.get("value")):
            table.set(index, "value", None)
