"""The open case, its undo history, and what is known about its plan.

`case` is a snapshot that is never changed in place: an edit makes new tables and shares the rest. So threads can read
it while the planner types on, and undo only has to put the older snapshot back.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from engine import api
from engine.api import Case, Finding, Proof, Result
from engine.front.plans import (
    PUBLISHED_SHEETS,
    Pedigree,
    Plan,
    Problem,
    Review,
    check_plan,
    plan_tables,
    review_case,
    saved_proof,
    with_pins,
    with_plan_of,
)
from engine.front.sheets import PLAN_SHEETS, SHEETS, Table, plan_part
from gui.common.tasks import Task

UNDO_STEPS = 500
REVIEW_PAUSE_MS = 30  # lets the edit be painted before a thread competes for the interpreter


class Document(QObject):
    opened = Signal()  # another case altogether
    saved = Signal()
    tables_changed = Signal(list)  # the sheets' names
    findings_changed = Signal()
    result_changed = Signal()  # result, bound, status or out_of_date
    scenario_changed = Signal()
    cell_requested = Signal(str, object, str)  # sheet, row or None, column
    page_requested = Signal(str, object)  # title, and what the page's `reveal` is to show, or None
    solve_requested = Signal()
    repair_requested = Signal()
    day_requested = Signal()
    publish_requested = Signal()
    promise_requested = Signal()
    message = Signal(str)  # for the status bar

    def __init__(self, case: Case | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(UNDO_STEPS)
        self.case = Case()
        self._as_typed: Case | None = None  # the snapshot before its formulas followed, until the next edit
        self.path: Path | None = None
        self.scenario = ""  # empty for the base case
        self.result: Result | None = None  # the last that could be checked
        self._pedigree = Pedigree()
        self._review = Review()
        self._published: tuple[list[Table], api.Outline | None] = ([], None)
        self._reviewing = Task(self)
        self._pause = QTimer(self, singleShot=True, interval=REVIEW_PAUSE_MS)
        self._pause.timeout.connect(self._review_now)
        if case is not None:
            self.open(case)

    @property
    def findings(self) -> list[Finding]:
        return self._review.findings

    @property
    def problem(self) -> Problem | None:
        """The inputs as last reviewed, with the scenario applied. None while they have errors."""
        return self._review.problem

    @property
    def is_reviewing(self) -> bool:
        """Whether findings and result have yet to catch up with an edit."""
        return self._pause.isActive() or self._reviewing.is_busy

    @property
    def out_of_date(self) -> bool:
        return self._review.out_of_date

    @property
    def has_misfits(self) -> bool:
        return self._review.has_misfits

    @property
    def proof(self) -> Proof | None:
        return None if self.out_of_date else self._pedigree.proof

    @property
    def last_proof(self) -> Proof | None:
        """For the inputs that the plan was made for, even if others are shown. It is saved with their fingerprint."""
        return self._pedigree.proof

    @property
    def earlier_result(self) -> Result | None:
        return self._pedigree.earlier

    @property
    def published(self) -> api.Outline | None:
        tables = [self.case[name] for name in PUBLISHED_SHEETS]
        if tables != self._published[0]:
            self._published = tables, api.published_plan(self.case)
        return self._published[1]

    @property
    def is_edited_by_hand(self) -> bool:
        return self._pedigree.by_hand

    @property
    def bound(self) -> float | None:
        return self.proof.about(self.result).bound if self.proof and self.result else None

    @property
    def status(self) -> str:
        """The last solve's, while it holds. Empty otherwise."""
        proof = self.proof
        return (proof.about(self.result) if self.result else proof).status if proof else ""

    @property
    def is_least_breaking(self) -> bool:
        """Whether `result` is the plan that breaks least, of a case that has no valid plan."""
        return self.status == "infeasible" and self.result is not None

    @property
    def holds_least_breaking(self) -> bool:
        return self._pedigree.is_stand_in(self.result)

    @property
    def title(self) -> str:
        return self.path.name if self.path else self.case.setting("name") or "New case"

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    def mark_saved(self, snapshot: Case, path: Path, source: object) -> None:
        """The planner may have typed on while that snapshot was being written."""
        if snapshot is self.case or snapshot is self._as_typed:
            self.undo_stack.setClean()
        else:
            self.undo_stack.resetClean()
        self.case, self.path = replace(self.case, source=source), path
        self.saved.emit()

    def open(self, case: Case, path: Path | None = None) -> None:
        self.undo_stack.clear()
        self.case = replace(case, tables={name: case[name] for name in SHEETS})
        self.path, self.result, self._pedigree, self._review = path, None, Pedigree(saved_proof(case)), Review()
        self.scenario = case.setting("plan scenario") or ""
        self._start_review()
        self.opened.emit()
        self.findings_changed.emit()
        self.result_changed.emit()
        self._pause.start()  # counted from now, since building the first page took time

    def current_result(self) -> Result | None:
        """For a command, which can't wait for the last edit's review. None without a plan, or with errors."""
        if self.is_reviewing:
            self._pause.stop()
            self._reviewing.cancel()
            self._reviewed(*_followed(self.case, self.scenario))
        return self.result if self.problem else None

    def select_scenario(self, name: str) -> None:
        if name != self.scenario:
            self.scenario = name
            self._start_review()
            self.scenario_changed.emit()

    def replace_tables(self, tables: Mapping[str, Table], text: str) -> None:
        """One step of undo, which `text` names. Pass new tables: never change those of `case`."""
        edits_plan = not PLAN_SHEETS.keys().isdisjoint(tables)
        self._push(tables, text, self._pedigree.after_edit(self.result) if edits_plan else self._pedigree)

    def replace_plan(self, plan: Plan, text: str) -> None:
        """Put an edited plan of `result.problem` in place, as one step of undo. `result` follows at once."""
        assert self.result is not None
        result = check_plan(self.result.problem, plan)
        self.replace_tables(plan_tables(result.problem, plan, self.case), text)
        self.result = result
        self.result_changed.emit()

    def change_pins(self, tables: Mapping[str, Table], text: str, frees: bool = False) -> None:
        is_current = self.case.setting("plan fingerprint") and not (self.out_of_date or self.is_reviewing)
        if not is_current or (frees and self.holds_least_breaking):
            self.replace_tables(tables, text)
        else:
            pinned, proof = with_pins(self.case, tables, self._pedigree.proof, frees)
            self._push(pinned.tables, text, replace(self._pedigree, proof=proof))

    def accept_solved(self, tables: Mapping[str, Table], text: str, proof: Proof) -> None:
        """A solve's plan, as one step of undo."""
        self._push(tables, text, Pedigree(proof, self.result))

    def accept_plan_of(self, planned: Case, text: str, proof: Proof) -> None:
        """Only the plan is taken over, so what the planner has typed since that case was solved stays."""
        self.accept_solved(plan_part(with_plan_of(self.case, planned)), text, proof)

    def go_on_with(self, case: Case, text: str) -> None:
        """A case that was made from this one, as by rolling forward, in its place and its file: one step of undo."""
        tables = changed_tables(self.case, {name: case[name] for name in SHEETS})
        reading = case.source.original if case.source else None
        self.select_scenario(case.setting("plan scenario") or "")
        self.undo_stack.push(_Sequel(self, tables, Pedigree(saved_proof(case), self.result), text, reading))

    def show_cell(self, sheet: str, row: int | None = None, column: str = "") -> None:
        """`row` counts in the table of `problem.case`, as a breach's does."""
        trace = self._review.traces.get(sheet)
        if trace is not None and row is not None and row < len(trace.rows) + len(trace.spans):
            row = trace.source(row, column)
        self.cell_requested.emit(sheet, row, column)

    def show_page(self, title: str, subject: object = None) -> None:
        self.page_requested.emit(title, subject)

    def _push(self, tables: Mapping[str, Table], text: str, pedigree: Pedigree) -> None:
        if changed := changed_tables(self.case, tables):
            self.undo_stack.push(_Edit(self, changed, pedigree, text))

    def _swap(self, tables: dict[str, Table], pedigree: Pedigree) -> tuple[dict[str, Table], Pedigree]:
        before = {name: self.case[name] for name in tables}, self._pedigree
        self.case, self._pedigree = replace(self.case, tables=self.case.tables | tables), pedigree
        self._start_review()
        self.tables_changed.emit(list(tables))
        return before

    def _start_review(self) -> None:
        self._as_typed = None
        self._reviewing.cancel()
        self._pause.start()

    def _review_now(self) -> None:
        case, scenario = self.case, self.scenario
        self._reviewing.start(lambda: _followed(case, scenario), lambda answer: self._reviewed(*answer))

    def _reviewed(self, followed: dict[str, Table], review: Review) -> None:
        """Formulas follow from what is typed, so their new values are no step of undo."""
        if followed:
            self._as_typed = self._as_typed or self.case
            self.case = replace(self.case, tables=self.case.tables | followed)
            self.tables_changed.emit(list(followed))
        self._review = review
        if review.result is not None or not self.case.has_plan:
            self.result = review.result
        self.findings_changed.emit()
        self.result_changed.emit()


def changed_tables(case: Case, tables: Mapping[str, Table]) -> dict[str, Table]:
    """Those that the case doesn't share."""
    return {name: table for name, table in tables.items() if table is not case.tables.get(name)}


def _followed(case: Case, scenario: str) -> tuple[dict[str, Table], Review]:
    """The tables in which formulas have new values, and the review of the case with those."""
    followed = api.recalculate(case)
    return changed_tables(case, followed.tables), review_case(followed, scenario)


class _Edit(QUndoCommand):
    """Holds the tables that are not in the document: undo and redo both swap them in."""

    def __init__(self, document: Document, tables: dict[str, Table], pedigree: Pedigree, text: str) -> None:
        super().__init__(text)
        self._document, self._other = document, (tables, pedigree)

    def redo(self) -> None:
        self._other = self._document._swap(*self._other)

    def undo(self) -> None:
        self.redo()


class _Sequel(_Edit):
    """Also swaps how the file is read: a case that has left its past behind keeps the values of formulas about it."""

    def __init__(
        self, document: Document, tables: dict[str, Table], pedigree: Pedigree, text: str, reading: object
    ) -> None:
        super().__init__(document, tables, pedigree, text)
        self._reading = reading

    def redo(self) -> None:
        document, source = self._document, self._document.case.source
        if source is not None and self._reading is not None:
            document.case = replace(document.case, source=replace(source, original=self._reading))
            self._reading = source.original
        super().redo()
