"""Start the day, Publish, and the question whether an order can be taken."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QWidget

from engine import api
from engine.front.plans import PUBLISHED_SHEETS
from engine.front.sheets import SHEETS
from gui.common.date_dialog import ask_new_start
from gui.common.waiting import Waiting
from gui.common.widgets import ask, refusal, tell
from gui.document import Document
from gui.solving.controller import SolveController

TODAY = "Today"
_WHAT_IT_DOES = (
    "The plan rolls forward to that day, and the horizon grows by as much. Then the remembered imports are read, and "
    "the plan is repaired with as few changes as it takes. Undo takes all of it back."
)


class DailyTools(QObject):
    def __init__(
        self, document: Document, solver: SolveController, report: Callable[[list[api.Finding]], None], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._document, self._solver, self._report, self._parent = document, solver, report, parent
        document.day_requested.connect(self.start_day)
        document.publish_requested.connect(self.publish)
        document.promise_requested.connect(self.promise)

    @property
    def is_busy(self) -> bool:
        return self._parent.findChild(Waiting, options=Qt.FindChildOption.FindDirectChildrenOnly) is not None

    def start_day(self) -> None:
        if (result := self._sound_result()) is None:
            return
        case, options = self._document.case, self._solver.options
        text = f"{_WHAT_IT_DOES}\n\n{_imports(case)}"
        if not (to := ask_new_start(self._parent, "Start the day", text, result.problem.calendar, offers_today=True)):
            return

        def go_on(morning: api.Morning) -> None:
            self._document.go_on_with(morning.case, "Start the day")
            self._document.show_page(TODAY, morning)
            self._report(_worth_reading(morning))

        waiting = Waiting(self._parent, "Start the day", "Checking the plan…")
        waiting.setWindowModality(Qt.WindowModality.WindowModal)  # the new day is made from the case as it stands
        self._document.opened.connect(waiting.canceled)
        waiting.wait_for(
            lambda say, stop: api.start_day(case, to, options, on_step=say, stop=stop),
            go_on,
            refusal(self._parent, "The day can't be started. Nothing has changed."),
        )

    def publish(self) -> None:
        document = self._document
        if (result := self._sound_result()) is None:
            return
        if not result.keeps_rules or document.has_misfits:
            more = f"{result.breaches[0].message}." if result.breaches else "Some of its rows no longer fit the case."
            if ask(self._parent, "This plan can't be carried out, so it isn't published.", more, "Repair"):
                document.repair_requested.emit()
            return
        published = api.publish(document.case, result=result)
        document.replace_tables({name: published[name] for name in PUBLISHED_SHEETS}, "Publish")
        document.message.emit("The plan is published. Later plans are shown against it. Save to keep it.")

    def promise(self) -> None:
        from gui.daily.promise_dialog import PromiseDialog  # loads the reports

        if self._sound_result() is not None:
            dialog = PromiseDialog(self._document, self._parent)
            dialog.exec()
            dialog.deleteLater()

    def _sound_result(self) -> api.Result | None:
        """The check of the plan, in the scenario that it was made for, with every edit so far."""
        document = self._document
        if self._solver.is_running or self.is_busy:
            document.message.emit("Wait for the solve to end, or stop it.")
            return None
        document.select_scenario(document.case.setting("plan scenario") or "")
        return needed_result(self._parent, document)


def needed_result(parent: QWidget, document: Document) -> api.Result | None:
    if (result := document.current_result()) is None:
        tell(parent, "This needs a plan, and a case without errors.", "Mend the faults and solve first.")
    return result


def _worth_reading(morning: api.Morning) -> list[api.Finding]:
    """How a file's dates and units were read is the same every day, and errors are among the faults."""
    return [
        finding
        for finding in morning.findings
        if finding.message not in morning.done
        and (finding.severity == "warning" or (finding.severity == "note" and finding.sheet in SHEETS))
    ]


def _imports(case: api.Case) -> str:
    from engine.front.importing import remembered  # loads the file readers

    lines = [f"•  {each.file} into {each.sheet}" for each in remembered(case)]
    none = "No import is remembered yet. Import the day's files once, and they are read every morning."
    return "\n".join(["It reads these files, if they have changed:", *lines]) if lines else none
