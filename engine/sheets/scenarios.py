"""A scenario exists through its cells, so renaming or deleting it goes through every sheet."""

from engine.data.case import Case, Table
from engine.data.names import fold, folded
from engine.data.schema import INPUT_SHEETS
from engine.sheets.draft import Draft


def scenario_rows(case: Case, name: str) -> dict[str, list[int]]:
    return {sheet: rows for sheet in INPUT_SHEETS if (rows := _naming(case[sheet], "scenario", name))}


def built_on(case: Case, name: str) -> list[str]:
    table = case["Scenarios"]
    return list(dict.fromkeys(str(table.get(row, "scenario")) for row in _naming(table, "based on", name)))


def renamed_scenario(case: Case, old: str, new: str) -> dict[str, Table]:
    draft = Draft(case)
    for sheet, rows in scenario_rows(case, old).items():
        for row in rows:
            draft.set(sheet, row, "scenario", new)
    for row in _naming(case["Scenarios"], "based on", old):
        draft.set("Scenarios", row, "based on", new)
    if folded(case.setting("plan scenario")) == fold(old):
        draft.set_setting("plan scenario", new)
    return draft.finish()


def without_scenario(case: Case, name: str) -> dict[str, Table]:
    draft = Draft(case)
    for sheet, rows in scenario_rows(case, name).items():
        draft.drop(sheet, rows)
    return draft.finish()


def _naming(table: Table, column: str, name: str) -> list[int]:
    wanted = fold(name)
    return [row for row, cell in enumerate(table.columns.get(column, ())) if folded(cell) == wanted]
