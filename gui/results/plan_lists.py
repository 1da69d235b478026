"""A plan's broken rules and its changes, as sentences."""

from functools import partial

from engine.analysis.changes import list_changes
from engine.check.result import Result
from gui.document import Document
from gui.results.notices import Entry, Link, cell_link

ALL_KEPT = Entry("good", "The plan keeps every rule.")


def broken_rules(document: Document, result: Result) -> list[Entry]:
    return [Entry("error", b.message, cell_link(document, b.sheet, b.row, b.column)) for b in result.breaches]


def changes(document: Document, result: Result) -> list[Entry]:
    if document.earlier_result is None:
        return []
    pages = {reactor.name: "Reactor Gantt" for reactor in result.problem.reactors}
    pages |= {vessel.name: "Vessel Gantt" for vessel in result.problem.vessels}
    entries = []
    for change in list_changes(document.earlier_result, result):
        show = partial(document.show_page, pages.get(change.subject, ""), (change.subject, change.start, change.end))
        entries.append(Entry("note", change.message, Link("Show it", show) if change.subject in pages else None))
    return entries


def no_changes(document: Document) -> Entry:
    if document.earlier_result is None:
        return Entry("note", "Edit the plan or solve again, and what has changed in the schedule is listed here.")
    return Entry("good", "The schedule is the same as before.")
