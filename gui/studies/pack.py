"""File > Pack for management."""

from collections.abc import Callable
from pathlib import Path
from threading import Event

from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from engine import api
from engine.front.plans import with_proof
from engine.front.studies import has_investments, require_pack_target, runs_done
from gui.common.saving import ask_file, kept_in
from gui.common.waiting import Waiting
from gui.common.widgets import STRETCH, column, confirm_buttons, label, refusal, row, spin_box
from gui.document import Document

TITLE = "Pack for management"
_WORKING = "Working out the pack…"


class StudiesDialog(QDialog):
    def __init__(self, parent: QWidget, what: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(TITLE)
        self.studies = QCheckBox(what)
        self.studies.setChecked(True)
        self.time_limit = spin_box("Time limit of each run", 1, 86_400, 30, suffix=" s")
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
    if (pdf := ask_file(window, TITLE, name, "PDF file, with a workbook beside it", ".pdf")) is None:
        return
    paths = [pdf, pdf.with_suffix(".xlsx")]

    def work(say: Callable[[str], None], stop: Event) -> list[Path | None]:
        """Cancelling writes nothing."""
        for path in paths:
            require_pack_target(path)
        pack = api.pack(
            case, options, studies=studies, on_progress=lambda study: say(f"{_WORKING} {runs_done(study)}"), stop=stop
        )
        return [] if stop.is_set() else [api.save_pack(pack, path, case) for path in paths]

    def written(backups: list[Path | None]) -> None:
        document.message.emit(f"Wrote {' and '.join(path.name for path in paths)}{''.join(map(kept_in, backups))}")

    Waiting(window, TITLE, _WORKING).wait_for(work, written, refusal(window, "The pack could not be written."))
