"""A plan's changes as sentences that lead to their places."""

from functools import partial

from engine import api
from gui.document import Document
from gui.results.notices import Entry, Link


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
