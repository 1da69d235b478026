"""Takes the past out of a case's sheets."""

from engine.analysis.roll.cut import Cut, key_of
from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.data.schema import INPUT_SHEETS

_PURCHASE = ("supplier", "location", "product")
_LANE = ("from", "to", "product")


def drop_past(cut: Cut, case: Case) -> None:
    before = dict(case.tables)
    if not cut.is_midnight:
        _name_dates(cut, case)
    for name in ("Periods", "Supply", "Demand", "Fixed runs"):
        cells = case[name].column("period")
        past = {cell for cell in set(cells) if cut.starts_before(cell)}
        case.tables[name] = case[name].take(row for row, cell in enumerate(cells) if cell not in past)
    for name, sheet in INPUT_SHEETS.items():
        if sheet.dated or name == "Outages":
            case.tables[name] = _clipped(cut, case[name])
    _keep_keys(before, case)
    _shift_fixed_voyages(cut, case)
    _clear_first_days(cut, case)
    _move_settings(cut, case)


def _name_dates(cut: Cut, case: Case) -> None:
    """The new days don't begin when the old ones did, so a date could fall into another period."""
    for name, sheet in INPUT_SHEETS.items():
        for column in (column.name for column in sheet.columns if column.refers == "Periods" and name != "Periods"):
            for row, cell in enumerate(list(case[name].column(column))):
                if cell is None or cell in cut.calendar.names or cut.ends_by(cell):
                    continue
                if name == "Outages" or column == "earliest opening":
                    cause = f"{cut.name} starts in the middle of a day, so the date {cell} can't be kept"
                    advice = "Name a period here, or roll forward to one that starts with a day"
                    raise CaseError([case[name].finding("error", row, column, f"{cause}. {advice}.")])
                if (period := cut.calendar.period(cell)) is not None:
                    case[name].set(row, column, cut.calendar.names[period])


def _clipped(cut: Cut, table: Table) -> Table:
    is_over = cut.ends_by if table.sheet.name == "Outages" else cut.starts_before
    spans = enumerate(zip(table.column("period"), table.column("until"), strict=True))
    table = table.take(row for row, (first, last) in spans if first is None or not is_over(last or first))
    clipped = [row for row, first in enumerate(table.column("period")) if first and cut.starts_before(first)]
    for row in clipped:
        table.set(row, "period", _first_day(cut, table))
    return table


def _first_day(cut: Cut, table: Table) -> str:
    # An outage may end on a date within the period.
    date = cut.calendar.date_of(cut.day)
    return date.isoformat() if date and cut.is_midnight and table.sheet.name == "Outages" else cut.name


def _keep_keys(before: dict[str, Table], case: Case) -> None:
    """Where the past held all rows of a thing, what followed from their being there must stay."""
    for name in ("Tanks", "Modes", "Recipes"):
        table = case[name]
        left = {key_of(row, table.sheet.keys) for row in table.rows()}
        gone = {key_of(row, table.sheet.keys): row for row in before[name].rows()}
        kept = (*table.sheet.keys, "scenario")
        rows = [{c: row[c] for c in kept if c in row} for key, row in gone.items() if key not in left]
        table.insert(len(table), rows)
    lanes = {key_of(row, _LANE) for row in case["Lanes"].rows()}
    ended = {key_of(row, _LANE): row for row in before["Lanes"].rows() if key_of(row, _LANE) not in lanes}
    # Without a row of its own, the product would take the lane for all products.
    shut = [row for key, row in ended.items() if (*key[:2], "") in lanes]
    rows = [{c: row[c] for c in (*_LANE, "scenario") if c in row} | {"limit per day": 0.0} for row in shut]
    case["Lanes"].insert(len(case["Lanes"]), rows)
    offers, breaks = {key_of(row, _PURCHASE) for row in case["Purchases"].rows()}, case["Price breaks"]
    case.tables["Price breaks"] = breaks.take(
        i for i, row in enumerate(breaks.rows()) if key_of(row, _PURCHASE) in offers
    )


def _shift_fixed_voyages(cut: Cut, case: Case) -> None:
    table, shift = case["Fixed voyages"], round(cut.day)
    table = case.tables["Fixed voyages"] = table.take(i for i, day in enumerate(table.column("day")) if day > shift)
    for row, day in enumerate(list(table.column("day"))):
        table.set(row, "day", day - shift)


def _clear_first_days(cut: Cut, case: Case) -> None:
    for name, column in (("Reactors", "earliest opening"), ("Vessels", "free from")):
        for row, cell in enumerate(list(case[name].column(column))):
            if cell is not None and cut.starts_before(cell):
                case[name].set(row, column, None)


def _move_settings(cut: Cut, case: Case) -> None:
    if date := cut.calendar.date_of(cut.day):
        case.set_setting("start", date.isoformat())
    table = case["Settings"]
    for index, row in enumerate(list(table.rows())):
        if row.get("setting") == "pinned until" and cut.ends_by(row.get("value")):
            table.set(index, "value", None)
