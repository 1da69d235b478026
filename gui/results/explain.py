"""Explain: the limits to relax, why demand is late or lost, the bottlenecks, and what has changed."""

from collections.abc import Callable
from functools import partial
from threading import Event
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTabWidget, QWidget

from engine.api import CaseError, Result, passed_limits, relax
from engine.front.explaining import Relaxation, bottlenecks_in_time, limits_to_relax, owed_demand, shortages
from gui.common.notices import Entry, Link, NoticeList
from gui.common.tasks import Task
from gui.common.widgets import button, card, column, label, row, tell
from gui.pages import plan_lists
from gui.pages.page import ResultPage
from gui.results.causes import Causes

_TOPICS = {
    "limits": (
        "Limits to relax",
        "No plan keeps every limit. With these changes, the plan that breaks least would keep them all.",
    ),
    "rules": ("Rules and limits", "Every place where the plan breaks a rule or passes a soft limit, with its cell."),
    "demand": (
        "Late or lost demand",
        "What holds back the demand that is owed, the costliest first. Each limit was eased on trial, and that helped.",
    ),
    "bottlenecks": (
        "Bottlenecks",
        "What one more unit of each limit is worth while modes, voyages and investments stay as they are.",
    ),
    "changes": ("Changes", "How the schedule differs from the one before the last solve, or before your edits."),
}


class Topic(QWidget):
    def __init__(self, notices: NoticeList, introduction: str, body: QWidget | None = None) -> None:
        """A `body` holds the list among other things."""
        super().__init__()
        self.list, self.task = notices, Task(self)
        self.answered: Result | None = None
        words, body = label(introduction, "muted", wrap=True), body or card(self.list)
        self.cancel_button = button("Cancel", self._cancel)
        self.heading = row(words, self.cancel_button, margin=8, grows=words)
        self.cancel_button.hide()
        self.setLayout(column(self.heading, body, spacing=0, grows=body))

    def work_out(self, work: Callable[[Event], Any], show: Callable[[Any], None]) -> None:
        """In a thread, as it may take a solver's time."""
        self._again = partial(self.work_out, work, show)
        self.list.fill([], Entry("note", "Working it out… A large case can take half a minute."))
        self.cancel_button.show()
        self.task.start_stoppable(
            work,
            partial(self._end, show),
            lambda error: self._end(self._say, Entry("error", f"This could not be worked out. {error}")),
        )

    def _cancel(self) -> None:
        self.task.cancel()
        self._end(self._say, Entry("note", "Cancelled.", Link("Work it out", self._again)))

    def _say(self, entry: Entry) -> None:
        self.list.fill([], entry)

    def _end(self, show: Callable[[Any], None], answer: Any) -> None:
        self.cancel_button.hide()
        show(answer)


class ExplainPage(ResultPage):
    def build(self) -> QWidget:
        self.tabs = QTabWidget()
        lists = {name: NoticeList(title) for name, (title, _) in _TOPICS.items()}
        self.causes = Causes(self.document, lists["demand"])
        self.topics = {
            name: Topic(lists[name], introduction, self.causes if name == "demand" else None)
            for name, (_, introduction) in _TOPICS.items()
        }
        for name, topic in self.topics.items():
            self.tabs.addTab(topic, _TOPICS[name][0])
        self._relaxations: list[Relaxation] = []
        self.relax_button = button("Relax these limits", self._relax)
        self.relax_button.setToolTip("Make these changes to the case, as one step that can be undone")
        self.topics["limits"].heading.addWidget(self.relax_button)
        self.tabs.currentChanged.connect(self._answer)
        return self.tabs

    def show_result(self, result: Result) -> None:
        wanted = {
            "limits": self.document.is_least_breaking and not result.keeps_rules,
            "rules": not result.keeps_rules or bool(passed_limits(result)),
            "demand": any(owed_demand(result)[1:]),
            "bottlenecks": result.keeps_rules,
            "changes": True,
        }
        shown = [topic for name, topic in self.topics.items() if wanted[name]]
        is_new = not any(topic.answered for topic in self.topics.values())
        stays = (
            not is_new and self.tabs.currentWidget() in shown and self.tabs.isTabVisible(self.tabs.indexOf(shown[0]))
        )
        with QSignalBlocker(self.tabs):
            for index, topic in enumerate(self.topics.values()):
                self.tabs.setTabVisible(index, topic in shown)
            if not stays:
                self.tabs.setCurrentWidget(shown[0])
        self._answer()

    def reveal(self, subject: str | tuple[str | None, str | None]) -> None:
        """A topic, or the late and lost demand of a location and a product."""
        self.catch_up()
        topic = subject if isinstance(subject, str) else "demand"
        if self.result is not None and self.tabs.isTabVisible(self.tabs.indexOf(self.topics[topic])):
            self.tabs.setCurrentWidget(self.topics[topic])
            if not isinstance(subject, str):
                self.causes.narrow_to(*subject)

    def _answer(self) -> None:
        """Only the topic in sight is worked out."""
        name, topic = list(self.topics.items())[self.tabs.currentIndex()]
        document, result = self.document, self.result
        if result is None or topic.answered is result:
            return
        topic.answered = result
        if name == "rules":
            topic.list.fill(plan_lists.broken_rules(document, result), plan_lists.ALL_KEPT)
        elif name == "changes":
            topic.list.fill(plan_lists.changes(document, result), plan_lists.no_changes(document))
        elif name == "limits":
            self.relax_button.setEnabled(False)
            topic.work_out(partial(limits_to_relax, result), self._show_limits)
        elif name == "demand":
            self.causes.clear()
            topic.work_out(partial(shortages, result), partial(self.causes.show_shortages, result))
        else:
            topic.work_out(partial(bottlenecks_in_time, result), self._show_bottlenecks)

    def _show_bottlenecks(self, found: list[Any] | None) -> None:
        none = Entry("good", "No limit was found whose easing would improve this plan.")
        if found is None:
            none = Entry("warning", "The time ran out before the bottlenecks of this plan were found.")
        self.topics["bottlenecks"].list.fill(plan_lists.linked(self.document, "note", found or []), none)

    def _show_limits(self, relaxations: list[Relaxation]) -> None:
        self._relaxations = relaxations
        self.relax_button.setEnabled(any(each.edits for each in relaxations))
        self.relax_button.setVisible(not self.document.scenario)
        self.topics["limits"].list.fill(plan_lists.linked(self.document, "error", relaxations), plan_lists.ALL_KEPT)

    def _relax(self) -> None:
        try:
            relaxed = relax(self.document.case, self._relaxations)
        except CaseError as error:
            tell(self, "The limits were left as they are.", str(error))
            return
        sheets = {edit.sheet for each in self._relaxations for edit in each.edits}
        self.relax_button.setEnabled(False)
        self.document.replace_tables({sheet: relaxed[sheet] for sheet in sheets}, "Relax limits")
