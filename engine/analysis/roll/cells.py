"""Writes what has happened into the new case's cells, for the base case and its scenarios."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from engine.analysis.roll.cut import Cut
from engine.analysis.rows import Row, key_of
from engine.data.case import Case, Table
from engine.data.findings import Finding
from engine.data.names import fold

States = Mapping[Any, Row]  # by the names in a row's key


def keep_rows(case: Case, sheet: str, is_kept: Callable[[Row], bool]) -> Table:
    case.tables[sheet] = case[sheet].take(index for index, row in enumerate(case[sheet].rows()) if is_kept(row))
    return case[sheet]


def shift_days(table: Table, column: str, shift: int) -> None:
    for row, day in enumerate(table.column(column)):
        if day is not None:
            table.set(row, column, day - shift)


def set_state(cut: Cut, case: Case, sheet: str, states: States) -> None:
    """What has happened is the same in every scenario, so it goes into the base row wherever that can hold it."""
    table, rows_of = case[sheet], defaultdict(list)
    for index, row in enumerate(table.rows()):
        if "period" not in row:
            rows_of[key_of(row, table.sheet.keys)].append(index)
    for names, state in states.items():
        rows = rows_of[tuple(map(fold, names))]
        homes = [row for row in rows if table.get(row, "scenario") is None]
        if not homes or not _suits_base(cut, names, state):
            rows = homes = [row for row in rows if cut.is_plans(table.row(row))] or [len(table)]
            if homes == [len(table)]:
                table.insert(len(table), [dict(zip(table.sheet.keys, names, strict=True), scenario=cut.scenario)])
        for index in rows:
            for column, value in state.items():
                if (cell := value if index in homes else None) != table.get(index, column):
                    table.set(index, column, cell)
    stop_scaling(case, sheet, {column for state in states.values() for column in state if state[column] is not None})


def _suits_base(cut: Cut, names: tuple[str, ...], state: Row) -> bool:
    if "initial mode" in state:
        return cut.base_has(*names, state["initial mode"], of="mode")
    return "start" not in state or cut.base_has(state["start"], of="location")


def stop_scaling(case: Case, sheet: str, columns: set[str]) -> None:
    table = case["Scenarios"]
    for index, row in enumerate(list(table.rows())):
        if row.get("sheet") == sheet and fold(row["column"]) in columns and row.get("factor", 1) != 1:
            table.set(index, "factor", 1.0)
            message = (
                f'The factor of "{row["scenario"]}" on {row["column"]} was {row["factor"]:g}, and is now 1: '
                "that column holds what the plan has led to, which is the same in every scenario."
            )
            case.findings.append(Finding("note", message, "Scenarios", index, "factor"))
