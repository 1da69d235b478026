"""What is proposed to a planner who can correct it. A fault is left for the preview to show."""

from contextlib import suppress
from dataclasses import replace

from engine.data.case import Case
from engine.data.findings import CaseError
from engine.files.importing.foreign import ForeignFile, header_of
from engine.files.importing.guessing import completed, likely_sheets, tables_in
from engine.files.importing.mapping import ADD, TARGETS, Mapping
from engine.files.importing.memory import recalled


def sources_in_order(case: Case, file: ForeignFile) -> list[str]:
    with suppress(CaseError):
        return list(tables_in(file, case, Mapping())) if len(file.sheets) > 1 else file.sheets
    return file.sheets


def proposed_place(case: Case, file: ForeignFile, source: str, in_view: str) -> tuple[int, str]:
    """The row of headings, and the sheet to fill: the one in view, unless the table looks like another."""
    header, sheets = 0, []
    with suppress(CaseError):
        known = next(iter(recalled(case, file, source)), Mapping())
        header = header_of(file.grid(source), known)
        sheets = [known.sheet] if known.sheet else likely_sheets(file, case, Mapping(source=source, header=header))
    sheets = sheets or [in_view if in_view in TARGETS else "Demand"]
    return header, in_view if in_view in sheets else sheets[0]


def proposed_mapping(case: Case, file: ForeignFile, source: str, header: int, sheet: str) -> tuple[Mapping, str]:
    """With the name of the remembered import that it comes from, if any."""
    mapping, name = Mapping(sheet, source, header, unknown="" if _is_built(case) else ADD), ""
    with suppress(CaseError):
        if known := next((each for each in recalled(case, file, source) if each.sheet == sheet), None):
            mapping, name = replace(known, source=source, header=header, name=""), known.name
        mapping = completed(file, case, mapping)
    return mapping, name


def _is_built(case: Case) -> bool:
    """Until a case has both orders and a way to meet them, new names are what is expected."""
    return bool(len(case["Demand"])) and any(len(case[name]) for name in ("Recipes", "Purchases", "Supply"))
