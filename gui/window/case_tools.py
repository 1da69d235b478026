"""Commands that change many rows at once: periods, imports, sea distances, pins and rolling forward."""

from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from engine import api
from engine.front.plans import pin_until, unpin_all
from engine.front.sheets import Draft, missing_sea_distances
from gui.common.date_dialog import DateDialog, ask_new_start, pin_ends
from gui.common.tasks import Task
from gui.common.text import counted
from gui.common.widgets import ask, refusal
from gui.daily.tools import needed_result
from gui.document import Document
from gui.files.controller import FileController
from gui.tables.periods_dialog import PeriodsDialog
from gui.tables.section_page import SECTION_OF
from gui.window.import_tools import ImportTools
from gui.window.workspace import Workspace


class CaseTools(QObject):
    def __init__(self, document: Document, workspace: Workspace, files: FileController, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._workspace, self._files, self._window = document, workspace, files, window
        self._task, self.imports = Task(self), ImportTools(document, workspace, files, window)
        document.opened.connect(self._task.cancel)
        workspace.problems.fill_distances.clicked.connect(self.fill_sea_distances)

    def generate_periods(self) -> None:
        if PeriodsDialog(self._document, self._window).exec():
            self._workspace.show_cell("Periods")

    def fill_sea_distances(self) -> None:
        case = self._document.case
        refuse = refusal(self._window, "The sea distances can't be filled in.")
        self._document.message.emit("Working out sea distances…")
        self._task.start(lambda: missing_sea_distances(case), self._add_distances, refuse)

    def pin_up_to(self) -> None:
        if (result := self._current_result()) is None:
            return
        text = "Every later solve keeps the runs and voyages up to the end of this day or period exactly as they are."
        until = DateDialog(self._window, "Pin", "Pin up to", text, pin_ends(result.problem.calendar)).answer()
        if until:
            tables = pin_until(self._document.case, result.problem, result.plan, until)
            self._document.change_pins(tables, f"Pin up to {until}")
            self._document.message.emit(f"The schedule is pinned up to {until}. The pins are listed under Pins.")

    def remove_pins(self) -> None:
        case = self._document.case
        tables, typed = unpin_all(case), [sheet for sheet in SECTION_OF["Fixed runs"].sheets if len(case[sheet])]
        if case.setting("pinned until") or tables.keys() & typed:
            self._document.change_pins(tables, "Remove all pins", frees=True)
        left = " and ".join(sheet for sheet in typed if sheet not in tables)
        self._document.message.emit(
            f"The schedule is free. The rows of {left} still hold." if left else "Nothing is pinned now."
        )

    def roll_forward(self) -> None:
        if (result := self._current_result()) is None:
            return
        text = (
            "A new case starts then, with the stock, reactor modes, vessels and late orders that this plan leads to. "
            "Correct them with the actual figures, add periods at the end, and solve."
        )
        case = self._document.case
        if to := ask_new_start(self._window, "Roll forward", text, result.problem.calendar):
            refuse = refusal(self._window, "The case can't be rolled forward.")
            self._task.start(lambda: api.roll_forward(case, to), self._files.open_unsaved, refuse)

    def _current_result(self) -> api.Result | None:
        document = self._document
        if (result := needed_result(self._window, document)) is None:
            return None
        is_sound = result.keeps_rules and not document.out_of_date
        fault = "is out of date" if document.out_of_date else "breaks rules"
        more = "What comes from it may not be workable."
        return result if is_sound or ask(self._window, f"The plan {fault}.", more, "Use it anyway") else None

    def _add_distances(self, found: tuple[list[dict[str, Any]], list[api.Finding]]) -> None:
        (rows, notes), draft = found, Draft(self._document.case)
        if rows:
            first = draft.append("Distances", *rows)
            self._document.replace_tables(draft.finish(), "Fill sea distances")
            self._workspace.show_cell("Distances", first, "miles")
        self._workspace.problems.report(notes)
        added = f"Added {counted(len(rows), 'distance')}. They are estimates: correct those that you know better."
        self._document.message.emit(added if rows else "No distance was added.")
