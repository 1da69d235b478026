"""Actual stock and production beside what was planned."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from engine.analysis.rows import Row, key_of, tidy
from engine.analysis.run_flows import made_and_used
from engine.check.replay import ABSOLUTE, RELATIVE
from engine.check.result import Result
from engine.data.calendar import INSTANT, Calendar
from engine.data.case import Case, Table
from engine.data.names import fold

STOCK, PRODUCTION = "Actual stock", "Actual production"


class Actual(NamedTuple):
    period: str  # its first day, or else its name
    what: str  # stock or production
    place: str  # the location or reactor
    product: str
    planned: float
    actual: float

    @property
    def difference(self) -> float:
        difference = self.actual - self.planned
        return difference if abs(difference) > ABSOLUTE + RELATIVE * abs(self.planned) else 0.0


def list_actuals(case: Case) -> list[Actual]:
    """Wherever an actual figure is known: the latest first, and within a period the largest difference."""
    found, turn = [], dict[str, int]()
    for what, table, place in (
        ("stock", _with_openings(case), "location"),
        ("production", case[PRODUCTION], "reactor"),
    ):
        for row in table.rows():
            planned, actual = row.get("planned", 0.0), row.get("actual")
            if isinstance(planned, float) and isinstance(actual, float):
                period, where, product = (str(row.get(column, "")) for column in ("period", place, "product"))
                found.append(Actual(period, what, where, product, planned, actual))
    for name in (*case[PRODUCTION].column("period")[:1], *case[STOCK].column("period")):
        turn.setdefault(name, len(turn))
    has_dates = bool(case.setting("start"))
    found.sort(key=lambda one: (one.period if has_dates else turn.get(one.period, -1), abs(one.difference)))
    return found[::-1]


def records_until(result: Result, period: int, case: Case) -> dict[str, Table]:
    """The records with what the plan makes before that period, and the stock that it starts that period with."""
    problem, calendar = result.problem, result.problem.calendar
    stock = []
    for (location, product), tank in problem.tanks.index.items():
        place = problem.locations[location]
        at = period * place.grid.slices
        names = {"period": _label(calendar, period), "location": place.name, "product": problem.products[product]}
        stock.append(names | {"planned": tidy(result.levels[tank][at - 1] + result.recovered[tank][at])})
    return {STOCK: _merged(_with_openings(case), stock), PRODUCTION: _merged(case[PRODUCTION], _made(result, period))}


def stock_beside_plan(before: Case, after: Case) -> dict[str, Table]:
    """For opening stocks that were corrected in a case with a plan: the record that keeps the old ones beside them."""
    if not before.has_plan or (today := _today(after)) is None:
        return {}
    old, known = _openings(before), {key_of(row, after[STOCK].sheet.keys) for row in after[STOCK].rows()}
    rows = []
    for place, (names, opening) in _openings(after).items():
        if place in old and opening != old[place][1]:
            planned = {} if (fold(today), *place) in known else {"planned": old[place][1]}
            rows.append({"period": today, **names, **planned, "actual": opening})
    return {STOCK: _merged(after[STOCK], rows)} if rows else {}


def _made(result: Result, end: int) -> Iterator[Row]:
    problem, in_time = result.problem, sorted(made_and_used(result).items(), key=lambda item: item[0][2])
    for (index, product, period), (quantity, _) in in_time:
        if period < end and quantity > ABSOLUTE:
            names = {"reactor": problem.reactors[index].name, "product": problem.products[product]}
            yield {"period": _label(problem.calendar, period), **names, "planned": tidy(quantity)}


def _label(calendar: Calendar, period: int) -> str:
    """A date still means something once the period is gone, and is what other systems' files have."""
    start, day = calendar.start[period], calendar.date_of(calendar.start[period])
    is_in_days = abs(start - round(start)) <= INSTANT and calendar.days.min() >= 1
    return day.isoformat() if day and is_in_days else calendar.names[period]


def _today(case: Case) -> str | None:
    try:
        return _label(Calendar.of(case), 0)
    except (TypeError, ValueError, IndexError):  # validation names the faulty cells
        return None


def _openings(case: Case) -> dict[tuple[str, ...], tuple[Row, float]]:
    """Of the base case, by location and product."""
    openings: dict[tuple[str, ...], tuple[Row, float]] = {}
    for sheet in ("Tanks", "Tank farm"):
        for row in case[sheet].rows():
            opening = row.get("opening", 0.0)
            if isinstance(opening, float) and not row.keys() & {"period", "scenario"}:
                names = {column: row.get(column) for column in ("location", "product")}
                place = key_of(row, tuple(names))
                openings[place] = names, openings.get(place, (names, 0.0))[1] + opening
    return openings


def _with_openings(case: Case) -> Table:
    """An opening that is no longer the planned one has been measured, however it got into its sheet."""
    table, today, openings = case[STOCK].copy(), _today(case), _openings(case)
    for index, row in enumerate(case[STOCK].rows()):
        place = key_of(row, ("location", "product"))
        if row.get("period") == today and place in openings and isinstance(planned := row.get("planned"), float):
            opening = openings[place][1]
            if "actual" in row or abs(opening - planned) > ABSOLUTE:
                table.set(index, "actual", opening)
    return table


def _merged(table: Table, rows: Iterable[Row]) -> Table:
    """A row with a key that the table has gives that row its cells."""
    merged, keys, new = table.copy(), table.sheet.keys, []
    places = {key_of(row, keys): index for index, row in enumerate(table.rows())}
    for row in rows:
        if (index := places.get(key_of(row, keys))) is None:
            new.append(row)
        else:
            for column in row.keys() - set(keys):
                merged.set(index, column, row[column])
    merged.insert(len(merged), new)
    return merged
