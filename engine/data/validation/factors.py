"""The rows of Scenarios: each names a column of numbers, and narrows it to names that exist."""

from engine.data.case import Table
from engine.data.findings import Severity
from engine.data.names import choose_from, fold
from engine.data.scenarios import NARROWERS, narrowing_columns, scalable_columns, scaled_cells
from engine.data.schema import INPUT_SHEETS
from engine.data.validation.references import Known
from engine.data.validation.review import Review


def check_factors(review: Review, factors: Table, scenario: str) -> None:
    for row, factor in enumerate(factors.rows()):
        name = factor.get("scenario")
        if isinstance(name, str) and fold(name) == fold(scenario) and factor.get("sheet") in INPUT_SHEETS:
            faults: list[tuple[Severity, str, str]] = [("error", *fault) for fault in _faults(review, factor)]
            if not faults and isinstance(factor.get("column"), str) and not scaled_cells(review.case, factor)[0]:
                faults = [("warning", "column", f"No filled cell of {factor['sheet']} matches, so nothing changes.")]
            for severity, column, message in faults:
                review.add(severity, "Scenarios", row, column, message)


def _faults(review: Review, factor: dict) -> list[tuple[str, str]]:
    sheet, column = factor["sheet"], factor.get("column")
    faults = []
    columns = {name: name for name in scalable_columns(sheet)}
    if isinstance(column, str) and fold(column) not in columns:
        advice = choose_from(column, columns.values()) if columns else "Name another sheet."
        what = "setting" if sheet == "Settings" else "column"
        faults.append(("column", f'{sheet} has no {what} "{column}" with numbers to multiply. {advice}'))
    for narrower in NARROWERS:
        if not isinstance(name := factor.get(narrower), str):
            continue
        if not narrowing_columns(sheet, narrower):
            faults.append((narrower, f"The rows of {sheet} have no {narrower}. Leave this cell blank."))
        elif fault := Known(review, INPUT_SHEETS["Scenarios"].by_name[narrower].refers).fault(name):
            faults.append((narrower, fault))
    return faults
