"""A plan's broken rules and its changes, as sentences."""

from engine.api import Result, passed_limits
from engine.front.reports import shared_periods
from gui.document import Document
from gui.results.change_entries import change_entries
from gui.results.notices import Entry, cell_link

ALL_KEPT = Entry("good", "The plan keeps every rule.")


def broken_rules(document: Document, result: Result) -> list[Entry]:
    """And then the soft limits that are passed."""
    return [
        Entry(kind, each.message, cell_link(document, each.sheet, each.row, each.column))
        for kind, found in (("error", result.breaches), ("warning", passed_limits(result)))
        for each in found
    ]


def changes(document: Document, result: Result) -> list[Entry]:
    return change_entries(document, document.earlier_result, result) if document.earlier_result else []


def no_changes(document: Document) -> Entry:
    if document.earlier_result is None:
        return Entry("note", "Edit the plan or solve again, and what has changed in the schedule is listed here.")
    if document.result and not shared_periods(
        document.earlier_result.problem.calendar, document.result.problem.calendar
    ):
        return Entry("note", "The plan before covered other periods, so nothing is compared.")
    return Entry("good", "The schedule is the same as before.")
