"""The Gantt pages: the schedule to edit above, and its stock, cost and broken rules following at once."""

from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QTabWidget, QToolBar, QToolButton, QWidget

from engine import api
from engine.api import Case, Result
from engine.front.reports import same_periods
from engine.front.schedule import Completed, Hold, cargo_pins, complete_holding, hold_of_runs, with_blank_plan
from engine.front.sheets import plan_part
from gui.common.icons import severity_icon
from gui.common.notices import NoticeList
from gui.common.tasks import Task
from gui.common.text import counted, signed
from gui.common.widgets import Banner, action, button, card, column, label, panel, row, tool_button
from gui.document import Document
from gui.pages import plan_lists
from gui.pages.frame import ChartFrame
from gui.pages.page import ResultPage, objective_amount, split
from gui.results.stock import StockChart
from gui.schedule.editing import Editor
from gui.schedule.reactor_gantt import ReactorGantt
from gui.schedule.run_editing import RunEditor
from gui.schedule.switch_editing import SwitchEditor
from gui.schedule.tank_gantt import TankGantt
from gui.schedule.vessel_gantt import VesselGantt
from gui.schedule.voyage_editing import VoyageEditor

COMPLETE = "Complete the plan"
_LISTING_PAUSE_MS = 150  # stock and cost are painted before the changes are listed


def _command_bar(commands: list[QAction]) -> QToolBar:
    """Those that find no room in a narrow window move into a menu at its end."""
    bar = QToolBar(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    bar.setObjectName("commands")
    bar.addActions(commands)
    for made in bar.findChildren(QToolButton):
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return bar


class SchedulePage(ResultPage):
    editor: Editor[Any]
    held = ("runs", "lengths")  # what `hold` keeps, in words
    by_hand_text = ""  # of the button that starts a schedule without a solve, if the page has one

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._starts_by_hand = False
        self.by_hand = button(self.by_hand_text, self._start_by_hand)
        self.ways_to_a_plan.addWidget(self.by_hand)

    def catch_up(self) -> None:
        super().catch_up()
        document = self.document
        self.by_hand.setVisible(bool(self.by_hand_text) and document.problem is not None and not document.case.has_plan)
        if self._starts_by_hand and self.result is not None:
            self._starts_by_hand = False
            self.begin_by_hand()

    def _start_by_hand(self) -> None:
        document, problem = self.document, self.document.problem
        if problem is not None and not document.is_reviewing:
            planned = with_blank_plan(document.case, problem, document.scenario or None)
            self._starts_by_hand = True
            document.replace_tables(plan_part(planned), "Start a schedule")

    def begin_by_hand(self) -> None:
        """Says how to go on, once the blank plan is shown."""

    def create_editor(self) -> Editor[Any]:
        raise NotImplementedError

    def build(self) -> QWidget:
        self.editor = self.create_editor()
        self.gantt, self.stock = self.editor.gantt, StockChart()
        self.share_time(self.gantt, self.stock)
        self.gantt.selection_changed.connect(self._show_touch)
        self._completing, self._had_breaches, self._is_laid_out = Task(self), False, False
        self.broken, self.changes = NoticeList("Broken rules"), NoticeList("Changes")
        self._listing = QTimer(self, singleShot=True, interval=_LISTING_PAUSE_MS)
        self._listing.timeout.connect(self._list_changes)
        self.lists = QTabWidget()
        self.lists.addTab(self.broken, "Broken rules")
        self.lists.addTab(self.changes, "Changes")
        self._side = card(self.lists)
        self._side.setMinimumWidth(220)
        self._stock_frame = ChartFrame(self.stock)
        self._charts = split(Qt.Orientation.Vertical, (ChartFrame(self.gantt), 1), (self._stock_frame, 1))
        self.banner = Banner("warning")
        self.document.tables_changed.connect(self._clear_banner)
        halves = split(Qt.Orientation.Horizontal, (self._charts, 3), (self._side, 1))
        self._side.hide()
        return panel(column(self._command_row(), self.banner, halves, spacing=4, grows=halves))

    def _command_row(self) -> QWidget:
        self.objective = label(role="heading")
        self.show_lists = action(self, "Rules and changes", self._toggle_lists, "List the broken rules and the changes")
        self.show_lists.setCheckable(True)
        self.complete_button = button(COMPLETE, lambda: self._complete())
        self.complete_button.setToolTip("Keep this schedule, and find the best quantities and flows around it")
        edits, verdict = _command_bar(self.editor.buttons), tool_button(self.show_lists)
        verdict.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return panel(row(edits, self.objective, verdict, self.complete_button, grows=edits))

    def show_result(self, result: Result) -> None:
        self.gantt.show_result(result)
        self.stock.touch = self.gantt.touch()
        self.stock.show_result(result)
        self._stock_frame.setVisible(len(result.problem.tanks) > 0)
        self._show_figures(result)
        if not self._is_laid_out:
            self._is_laid_out = True
            self._share_room()

    def _share_room(self) -> None:
        """A short schedule leaves its spare room to the stock."""
        whole = self.height() - 40
        schedule = min(130 + len(self.gantt.rows) * (self.gantt.row_pixels[0] + 18), whole * 3 // 5)
        self._charts.setSizes([schedule, whole - schedule])

    def _show_figures(self, result: Result) -> None:
        document, earlier, objective = self.document, self.document.earlier_result, result.problem.objective
        text = f"{objective.name.capitalize()} {objective_amount(result, result.objective)}"
        is_alike = earlier and earlier.problem.objective is objective
        if earlier and is_alike and same_periods(earlier.problem.calendar, result.problem.calendar):
            change = signed(result.objective - earlier.objective)
            text += "" if change == "0" else f" ({change})"
        self.objective.setText(text)
        self._listing.start()
        self.broken.fill(plan_lists.broken_rules(document, result), plan_lists.ALL_KEPT)
        kind, rules = "good", "All rules kept"
        if result.breaches:
            kind, rules = "error", counted(len(result.breaches), "broken rule")
        elif passed := api.passed_limits(result):
            kind, rules = "warning", f"{counted(len(passed), 'soft limit')} not kept"
        self._rules = rules
        self._name_lists()
        self.show_lists.setIcon(severity_icon(kind))
        if result.breaches and not self._had_breaches:
            self.show_lists.setChecked(True)
            self._toggle_lists()
            # Laid out before anything is painted, the charts are drawn once, at their new width.
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        self._had_breaches = bool(result.breaches)

    def _list_changes(self) -> None:
        if self.result is not None:
            self.changes.fill(plan_lists.changes(self.document, self.result), plan_lists.no_changes(self.document))
            self._name_lists()

    def _name_lists(self) -> None:
        changes = len(self.changes.everything)
        self.show_lists.setIconText(self._rules + (f", {counted(changes, 'change')}" if changes else ""))

    def _clear_banner(self) -> None:
        self.banner.say("")

    def _toggle_lists(self) -> None:
        self._side.setVisible(self.show_lists.isChecked())
        self.lists.setCurrentWidget(self.changes if self.broken.entries == [plan_lists.ALL_KEPT] else self.broken)

    def _show_touch(self) -> None:
        self.stock.show_touch(self.gantt.touch())

    def reveal(self, subject: str | tuple[str, float, float]) -> None:
        """The name of a reactor or vessel, alone or with a first and a last day."""
        self.catch_up()
        if self.result is not None:
            self.gantt.reveal(*((subject,) if isinstance(subject, str) else subject))

    @property
    def hold(self) -> Hold | None:
        """If the planner may have set something that completing is free to change."""
        return None

    def _complete(self, frees_all: bool = False) -> None:
        document = self.document
        if self._completing.is_busy:
            self._completing.cancel()
        elif self.editor.may_edit():
            hold = None if frees_all else self.hold
            work = partial(complete_holding, document.case, self.gantt.result, document.scenario or None, hold)
            self._completing.start_stoppable(work, partial(self._take_completed, document.case, bool(hold)), self._fail)
        self._say_if_busy()

    def _say_if_busy(self) -> None:
        self.complete_button.setText("Completing… Cancel" if self._completing.is_busy else COMPLETE)

    def _take_completed(self, case: Case, was_to_hold: bool, completed: Completed) -> None:
        self._say_if_busy()
        document = self.document
        if document.case is not case:
            self.banner.say(
                "The case was edited meanwhile, so the plan was not completed.", ("Try again", lambda: self._complete())
            )
        elif completed.case is None:
            text = "No quantities were found that keep every rule with this schedule. Change it, or pin what must stay"
            self.banner.say(f"{text} and solve.", ("Solve", document.solve_requested.emit))
        else:
            tables = plan_part(completed.case)
            if document.out_of_date or document.is_least_breaking:  # what the last solve proved no longer holds
                document.accept_solved(tables, COMPLETE, api.Proof("feasible", None))
            else:
                document.replace_tables(tables, COMPLETE)
            things, measure = self.held
            if completed.is_held:
                free = (f"Optimise their {measure} too", lambda: self._complete(frees_all=True))
                self.banner.say(f"The {things} are exactly as you left them.", free)
            elif was_to_hold:
                cause = f"The {things} as you left them couldn't keep every rule"
                self.banner.say(f"{cause}, so their {measure} were changed.")

    def _fail(self, error: Exception) -> None:
        self._say_if_busy()
        self.banner.say(f"The plan could not be completed. {error}")


class ReactorPage(SchedulePage):
    editor: RunEditor
    by_hand_text = "Draw a schedule by hand"

    def begin_by_hand(self) -> None:
        self.editor.draw_action.setChecked(True)
        self.banner.say(f"Drag along a row to draw a run. {COMPLETE} then finds purchases, shipments and sales.")

    def create_editor(self) -> RunEditor:
        return RunEditor(self.document, ReactorGantt())

    @property
    def hold(self) -> Hold | None:
        is_by_hand = self.document.is_edited_by_hand and not self.document.out_of_date
        return hold_of_runs(self.gantt.result.problem) if is_by_hand else None


class VesselPage(SchedulePage):
    editor: VoyageEditor
    held = ("cargoes", "quantities")
    by_hand_text = "Book voyages by hand"

    @property
    def hold(self) -> Hold | None:
        voyages = self.editor.loaded_by_hand.intersection(self.gantt.result.plan.voyages)
        return partial(cargo_pins, voyages=voyages) if voyages and self.document.is_edited_by_hand else None

    def begin_by_hand(self) -> None:
        self.banner.say(f"Choose Add voyage, or right-click a row. {COMPLETE} then finds the other quantities.")

    def create_editor(self) -> VoyageEditor:
        return VoyageEditor(self.document, VesselGantt())


class TankPage(SchedulePage):
    def create_editor(self) -> SwitchEditor:
        return SwitchEditor(self.document, TankGantt())
