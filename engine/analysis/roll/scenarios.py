"""Keeps what each scenario means for the periods that are left, and for the orders that are still owed."""

from collections import defaultdict
from math import isclose

from engine.analysis.roll.cut import Cut
from engine.analysis.rows import Row, key_of, tidy
from engine.data.case import Case, Cell
from engine.data.factors import days_grown, is_timed, periods_of
from engine.data.names import fold
from engine.data.scenarios import lineage, scenario_names, trace_scenario

_NO_TERMS = ("quantity", "minimum", "overdue days")
_ABOUT_THE_SCENARIO = ("based on", "probability")


def clip_factors(cut: Cut, case: Case) -> None:
    """A span that has begun now starts with the first period, and a growth goes on from where it has got to."""
    table, gone = case["Scenarios"], set()
    for index, row in enumerate(list(table.rows())):
        if not is_timed(row) or ("period" in row and not cut.starts_before(row["period"])):
            continue
        if cut.period in periods_of(row, cut.calendar):
            if "growth" in row:
                table.set(index, "days grown", tidy(days_grown(row, cut.calendar)[cut.period]))
            if "period" in row:
                table.set(index, "period", cut.name)
        elif row.keys() & _ABOUT_THE_SCENARIO:
            for column in row.keys() - {"scenario", *_ABOUT_THE_SCENARIO}:
                table.set(index, column, None)
        else:
            gone.add(index)
    case.tables["Scenarios"] = table.take(index for index in range(len(table)) if index not in gone)


def keep_terms(cut: Cut, case: Case, moved: list[int]) -> None:
    """What is owed in these rows of Demand is the same in every scenario, but each keeps its prices and costs."""
    table = case["Demand"]
    for name in sorted(scenario_names(cut.typed), key=lambda name: len(lineage(cut.typed, name))) if moved else ():
        meant, now, groups = _terms(cut.typed, name), _terms(case, name), defaultdict(list)
        for index in sorted(meant.keys() & moved):
            groups[key_of(table.row(index), table.sheet.keys)].append(index)
        written = []
        # Rows with one key are matched in their order, so either all get a scenario's row or none does.
        for group in (group for group in groups.values() if any(_lost(meant[at], now[at]) for at in group)):
            for index in group:
                row, home = table.row(index), index
                if fold(row.get("scenario", "")) != fold(name):
                    own = {column: cell for column, cell in row.items() if column in (*table.sheet.keys, "quantity")}
                    table.insert(home := len(table), [own | {"scenario": name}])
                for column in _lost(meant[index], now[index]):
                    table.set(home, column, meant[index][column])
                    written.append((index, home, column))
        now = _terms(case, name) if written else now
        for index, home, column in written:
            if column in _lost(meant[index], now[index]):  # the scenario's own factors have acted on it again
                table.set(home, column, tidy(meant[index][column] ** 2 / now[index][column]))


def _terms(case: Case, scenario: str) -> dict[int, Row]:
    """By the row as typed."""
    made, traces = trace_scenario(case, scenario)
    table = made["Demand"]
    left_out = (*_NO_TERMS, *table.sheet.keys)
    rows = ({column: cell for column, cell in row.items() if column not in left_out} for row in table.rows())
    return dict(zip(traces["Demand"].rows, rows, strict=True))


def _lost(meant: Row, now: Row) -> list[str]:
    return [name for name, cell in meant.items() if not _is_same(cell, now.get(name))]


def _is_same(cell: Cell, other: Cell) -> bool:
    return isclose(cell, other, abs_tol=1e-8) if isinstance(cell, float) and isinstance(other, float) else cell == other
