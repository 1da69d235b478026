"""Changes of cells, and the usual remedy: a limit moves as far as the plan needs."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import Any

from engine.check.result import Breach, Result
from engine.data.case import Case, Table
from engine.data.names import fold
from engine.data.numbers import number
from engine.problem.limits import LIMITS


@dataclass(frozen=True)
class Edit:
    """Cells for a row, or for a new one if there is no `row`. A row with no cells is removed."""

    sheet: str
    row: int | None
    cells: Mapping[str, Any]


Remedy = tuple[str, list[Edit]]  # the advice as a sentence, and the same as edits


def apply_edits(case: Case, edits: list[Edit]) -> Case:
    edited = case.copy()
    removed = {(edit.sheet, edit.row) for edit in edits if not edit.cells}
    for edit in edits:
        table = edited[edit.sheet]
        if edit.row is not None:
            for column, value in edit.cells.items():
                table.set(edit.row, column, value)
        elif edit.sheet == "Settings":
            edited.set_setting(edit.cells["setting"], edit.cells["value"])
        elif (twin := _same_period(table, edit.cells)) is not None:
            # Later rows win, so the row moves to the end.
            table.insert(len(table), [table.row(twin) | dict(edit.cells)])
            removed.add((edit.sheet, twin))
        else:
            table.insert(len(table), [edit.cells])
    for sheet in {sheet for sheet, _ in removed}:
        edited.tables[sheet] = edited[sheet].take(
            row for row in range(len(edited[sheet])) if (sheet, row) not in removed
        )
    return edited


def _same_period(table: Table, cells: Mapping[str, Any]) -> int | None:
    if not table.sheet.dated:
        return None
    columns = (*table.sheet.keys, "period", "until")
    wanted = [fold(cells.get(column) or "") for column in columns]
    rows = reversed(list(enumerate(zip(*map(table.column, columns), strict=True))))
    return next((row for row, names in rows if [fold(name or "") for name in names] == wanted), None)


def outward(value: float, up: bool) -> float:
    """Rounded to the digits that the advice shows, to the side on which the limit holds."""
    size = abs(value)
    if size < 1e-7:
        return 0.0
    scale = 1 if size >= 1000 else 100 if size >= 0.01 else 10 ** (1 - floor(log10(size)))
    slack = min(1e-5 * scale, 1e-3)  # a solver's rounding, well within the checker's tolerance
    return (ceil(value * scale - slack) if up else floor(value * scale + slack)) / scale


def key_cells(breach: Breach) -> dict[str, Any]:
    return {column: name for column, name in breach.key if name}


def dated_edit(result: Result, breach: Breach, cells: dict[str, Any]) -> Edit:
    period = result.problem.calendar.names[breach.period or 0]
    return Edit(breach.sheet, None, key_cells(breach) | cells | {"period": period})


def move_limit(result: Result, breaches: list[Breach]) -> Remedy:
    first = breaches[0]
    sheet, column = result.problem.case[first.sheet].sheet, first.column
    up = LIMITS[first.rule].is_upper
    by_need = sorted(breaches, key=lambda breach: breach.relaxed or 0.0, reverse=not up)
    furthest = outward(by_need[-1].relaxed or 0.0, up)
    advice = f"{'Raise' if up else 'Lower'} {column} in {sheet.name} to {number(furthest)}"
    if not sheet.dated or sheet.by_name[column].base_only:
        return f"{advice}.", [Edit(sheet.name, first.row, {column: furthest})]
    by_period = {breach.period: breach for breach in by_need}
    edits = [dated_edit(result, b, {column: outward(b.relaxed or 0.0, up)}) for b in by_period.values()]
    return f"{advice} in {'that period' if len(edits) == 1 else 'those periods'}.", edits
