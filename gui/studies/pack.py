"""File > Pack for management."""

import threading
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QDialog, QProgressDialog, QSpinBox, QWidget

from engine import api
from engine.front.plans import with_proof
from engine.front.studies import has_investments, require_pack_target, runs_done
from gui.common.saving import ask_file, kept_in
from gui.common.tasks import Task
from gui.common.widgets import STRETCH, column, confirm_buttons, label, refusal, row
from gui.document import Document

TITLE = "Pack for management"


class StudiesDialog(QDialog):
    def __init__(self, parent: QWidget, what: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(TITLE)
        self.studies = QCheckBox(what)
        self.studies.setChecked(True)
        self.time_limit = QSpinBox(minimum=1, maximum=86_400, value=30, suffix=" s")
        self.time_limit.setAccessibleName("Time limit of each run")
        self.studies.toggled.connect(self.time_limit.setEnabled)
        about = label(
            "The pack shows the plan as it stands, on about six pages, as a PDF file and a workbook.", wrap=True
        )
        limit = row(label("That takes a solve for each, of at most"), self.time_limit, STRETCH)
        self.setLayout(column(about, self.studies, limit, confirm_buttons(self, "Go on"), margin=14))


def ask_for_pack(window: QWidget, document: Document) -> None:
    if (result := document.result) is None:
        return
    case, options, studies = with_proof(document.case, document.last_proof, result), None, False
    parts = ["value each investment"] * has_investments(result.problem)
    parts += ["solve each scenario"] * bool(api.scenario_names(case))
    if parts:
        dialog = StudiesDialog(window, " and ".join(parts).capitalize())
        if not dialog.exec():
            return
        options, studies = api.Options(time_limit_s=dialog.time_limit.value()), dialog.studies.isChecked()
    name = f"{document.path.stem if document.path else document.title} pack"
    if (path := ask_file(window, TITLE, name, "PDF file, with a workbook beside it", ".pdf")) is not None:
        _Progress(window, document).make(case, options, studies, [path, path.with_suffix(".xlsx")])


class _Progress(QProgressDialog):
    """Cancelling writes nothing."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window, labelText="Working out the pack…", maximum=0)
        self.setWindowTitle(TITLE)
        self._window, self._document, self._task = window, document, Task(self)
        self._news = [""]  # the thread leaves the latest here
        timer = QTimer(self, interval=300)
        timer.timeout.connect(lambda: self.setLabelText(f"Working out the pack… {self._news[0]}"))
        timer.start()
        self.canceled.connect(self._task.cancel)
        self.canceled.connect(self.deleteLater)

    def make(self, case: api.Case, options: api.Options | None, studies: bool, paths: list[Path]) -> None:
        news = self._news

        def follow(study: api.Study) -> None:
            news[0] = runs_done(study)

        def work(stop: threading.Event) -> list[Path | None]:
            for path in paths:
                require_pack_target(path)
            pack = api.pack(case, options, studies=studies, on_progress=follow, stop=stop)
            return [] if stop.is_set() else [api.save_pack(pack, path, case) for path in paths]

        def written(backups: list[Path | None]) -> None:
            self._end()
            kept = "".join(map(kept_in, backups))
            self._document.message.emit(f"Wrote {' and '.join(path.name for path in paths)}{kept}")

        self._task.start_stoppable(work, written, self._refused)
        self.show()

    def _refused(self, error: Exception) -> None:
        self._end()
        refusal(self._window, "The pack could not be written.")(error)

    def _end(self) -> None:
        self.hide()
        self.deleteLater()
