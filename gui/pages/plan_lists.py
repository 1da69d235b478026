"""A plan's broken rules and its changes, as sentences that lead to their places."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from engine import api
from engine.api import Result, passed_limits
from engine.front.reports import shared_periods
from gui.common.notices import Entry, Link
from gui.document import Document

ALL_KEPT = Entry("good", "The plan keeps every rule.")


def cell_link(document: Document, sheet: str, row: int | None, column: str) -> Link | None:
    if not sheet:
        return None
    return Link(f"{sheet} › {column}" if column else sheet, partial(document.show_cell, sheet, row, column))


def linked(document: Document, kind: str, found: Iterable[Any]) -> list[Entry]:
    """Of things with a message and a cell."""
    return [Entry(kind, each.message, cell_link(document, each.sheet, each.row, each.column)) for each in found]


def broken_rules(document: Document, result: Result) -> list[Entry]:
    """And then the soft limits that are passed."""
    return linked(document, "error", result.breaches) + linked(document, "warning", passed_limits(result))


def change_entries(document: Document, old: api.Result | api.Outline, result: api.Result) -> list[Entry]:
    pages = {reactor.name: "Reactor Gantt" for reactor in result.problem.reactors}
    pages |= {vessel.name: "Vessel Gantt" for vessel in result.problem.vessels}
    pages |= {tank.name: "Tank Gantt" for tank in result.problem.farm}
    entries = []
    for change in api.changes(old, result):
        if change.kind == "order":
            why = partial(document.show_page, "Explain", (change.subject, change.product))
            entries.append(Entry("warning", change.message, Link("Why?", why)))
        else:
            show = partial(
                document.show_page, pages.get(change.subject, ""), (change.subject, change.start, change.end)
            )
            entries.append(Entry("note", change.message, Link("Show it", show) if change.subject in pages else None))
    return entries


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
