"""The rows of Scenarios: factors on a column of numbers, what each scenario is based on, and its probability."""

from collections.abc import Iterator

from engine.data.case import Case, Table
from engine.data.factors import (
    GROUPS,
    NARROWERS,
    TIMING,
    Factor,
    changes_over_time,
    members,
    narrowing_columns,
    scalable_columns,
)
from engine.data.names import choose_from, fold
from engine.data.overlays import Trace, rows_of
from engine.data.scenarios import find_scenario, lineage, means_base_case, scenario_names
from engine.data.schema import INPUT_SHEETS
from engine.data.validation.horizon import check_horizon, check_period_cells
from engine.data.validation.references import check_references
from engine.data.validation.review import Review, show

Faults = Iterator[tuple[str, str]]  # column and message


def check_factors(review: Review, factors: Table, scenario: str) -> None:
    """Against the case that the scenario makes. Those that it is based on are judged on their own."""
    rows = rows_of(factors, scenario)
    table = review.case.tables["Scenarios"] = factors.take(rows)
    review.traces["Scenarios"] = Trace(rows)
    check_horizon(review)
    check_period_cells(review, "Scenarios")
    check_references(review, "Scenarios")
    _check_probabilities(review, table)
    for row, factor in enumerate(table.rows()):
        faults = [*_missing(factor), *_parent_faults(review.typed, scenario, factor.get("based on"))]
        if (sheet := factor.get("sheet")) in INPUT_SHEETS:
            faults += [*_column_faults(factor), *_name_faults(review.case, factor)]
        for column, message in faults:
            review.error("Scenarios", row, column, message)
        is_sound = all((found.sheet, found.row) != ("Scenarios", rows[row]) for found in review.findings)
        is_idle = sheet in INPUT_SHEETS and rows[row] in review.traces[sheet].idle
        if is_sound and is_idle and isinstance(factor.get("column"), str):
            review.warn("Scenarios", row, "column", f"No filled cell of {sheet} matches, so nothing changes.")


def _check_probabilities(review: Review, table: Table) -> None:
    given = [(row, cell) for row, cell in enumerate(table.column("probability")) if isinstance(cell, float)]
    for row, probability in given:
        if probability != given[0][1]:
            first = f"{show(given[0][1])} at {review.address('Scenarios', given[0][0], 'probability')}"
            review.error("Scenarios", row, "probability", f"It already has the probability {first}. Keep one.")


def _missing(cells: Factor) -> Faults:
    describes = cells.keys() & {"based on", "probability"}
    if describes and not cells.keys() - {"scenario", *describes}:
        return
    if "sheet" not in cells:
        yield "sheet", "Sheet is blank. It needs the sheet to change, such as Demand."
    if "column" not in cells:
        yield "column", "Column is blank. It needs the column to multiply, such as quantity."
    if "factor" not in cells and "growth" not in cells:
        yield "factor", "Factor is blank. It needs a number of 0 or more, unless the row has a growth."


def _parent_faults(case: Case, scenario: str, parent: object) -> Faults:
    if not isinstance(parent, str) or means_base_case(case, parent):
        return
    if find_scenario(case, parent) is None:
        others = [other for other in scenario_names(case) if fold(other) != fold(scenario)]
        yield "based on", f'The case has no scenario "{parent}". {choose_from(parent, others)}'
    elif fold(scenario) in lineage(case, parent):
        yield "based on", "This would base it on itself. Name a scenario that is not built on it."


def _column_faults(factor: Factor) -> Faults:
    sheet, column = factor["sheet"], factor.get("column")
    if not isinstance(column, str):
        return
    if fold(column) not in (columns := scalable_columns(sheet)):
        advice = choose_from(column, columns) if columns else "Name another sheet."
        what = "setting" if sheet == "Settings" else "column"
        yield "column", f'{sheet} has no {what} "{column}" with numbers to multiply. {advice}'
    elif not changes_over_time(sheet, fold(column)):
        for name in (name for name in TIMING if name in factor):
            yield name, f"In {sheet}, {fold(column)} can't change over time. Leave this cell blank."


def _name_faults(case: Case, factor: Factor) -> Faults:
    sheet = factor["sheet"]
    for narrower in NARROWERS:
        if not isinstance(name := factor.get(narrower), str):
            continue
        if not narrowing_columns(sheet, narrower):
            yield narrower, f"The rows of {sheet} have no {narrower}. Leave this cell blank."
        elif narrower in GROUPS and not members(case, narrower, name):
            home = f"{GROUPS[narrower].capitalize()}s"
            known = (cell for cell in dict.fromkeys(case[home].column(narrower)) if isinstance(cell, str))
            yield narrower, f'The {narrower} "{name}" is not in {home}. {choose_from(name, known)}'
