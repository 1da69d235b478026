"""New, Open and Save. Files are read and written in a thread, and no edit or outside change is lost unasked."""

import glob
import logging
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from engine import api
from engine.front.files import ChangedOnDisk, NotACase, changed_on_disk, losses, save_snapshot
from gui.common.saving import offer_exports_in
from gui.common.tasks import Task
from gui.common.widgets import ask, tell
from gui.document import Document
from gui.files.recent import set_recent, usual_folder
from gui.files.recovery import Recovery, abandoned_files, read_edits
from gui.solving.controller import SolveController

Then = Callable[[], object]
SAVE, DISCARD, COPY = "Save", "Don't save", "Save a copy…"
ANYWAY, OVERWRITE, RETRY = "Save anyway", "Overwrite", "Try again"
WATCH_MS = 1500
_WRITTEN = (".xlsx", ".xlsm")
_OPENED = "Workbooks and CSV files (*.xlsx *.xlsm *.xls *.ods *.csv);;All files (*)"


class FileController(QObject):
    activity_changed = Signal()
    disk_changed = Signal(bool)  # whether the file now differs from the one that was read

    def __init__(self, document: Document, solver: SolveController, window: QWidget, commit: Then) -> None:
        """`commit` takes in a cell that is still being typed."""
        super().__init__(window)
        self._document, self._solver, self._window, self._commit = document, solver, window, commit
        self.activity = ""  # what is being read or written
        self.has_case = self.is_loading = False
        self.recovery = Recovery(document, self)
        self._task, self._watching = Task(self), Task(self)
        self._waiting: Then | None = None
        self._differs = False
        self._watch = QTimer(self, interval=WATCH_MS)
        self._watch.timeout.connect(self.look_at_disk)
        self._watch.start()
        document.opened.connect(self._note_case)

    @property
    def _has_unsaved_work(self) -> bool:
        return self._document.is_modified or self._solver.is_running

    def new(self) -> None:
        self.open_example("blank")

    def show_empty(self) -> None:
        """Only once the edits are safe."""
        self._show(api.Case(), None)

    def close_case(self) -> None:
        def close() -> None:
            self.show_empty()
            self.has_case = False
            self.activity_changed.emit()

        self.after_edits_are_safe(close)

    def open_example(self, name: str) -> None:
        self.after_edits_are_safe(lambda: self._load("Opening the example…", lambda: api.example(name), None))

    def open_unsaved(self, case: api.Case) -> None:
        self.after_edits_are_safe(lambda: self._show(case, None, is_modified=True))

    def open(self, path: Path) -> None:
        """A CSV file stands for its folder."""
        path = (path.parent if path.suffix.lower() == ".csv" and os.path.isfile(path) else path).absolute()
        self.after_edits_are_safe(lambda: self._load_file(path))

    def ask_open(self) -> None:
        if name := QFileDialog.getOpenFileName(self._window, "Open a case", str(usual_folder()), _OPENED)[0]:
            self.open(Path(name))

    def ask_open_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self._window, "Open a folder of CSV files", str(usual_folder())):
            self.open(Path(name))

    def reload(self) -> None:
        self._commit()
        path, more = self._document.path, "Your unsaved edits here are lost. Save a copy first to keep both."
        if path is None or self.activity:
            return
        if not self._has_unsaved_work or ask(self._window, f"Reload {path.name}?", more, "Reload"):
            self._load_file(path)

    def save(self, then: Then | None = None) -> None:
        if self._document.path is None:
            self.save_as(then)
        else:
            self.save_to(self._document.path, then)

    def save_as(self, then: Then | None = None, as_copy: bool = False) -> None:
        path = self._document.path
        stem = path.stem if path else re.sub(r'[\\/:*?"<>|]', " ", self._document.title)
        ending = ".xlsm" if path and path.suffix.lower() == ".xlsm" else ".xlsx"
        offered = (path.parent if path else usual_folder()) / f"{stem}{' copy' * as_copy}{ending}"
        name = QFileDialog.getSaveFileName(self._window, "Save as", str(offered), f"Excel workbook (*{ending})")[0]
        if name and not name.lower().endswith(_WRITTEN):
            name += ending  # the dialog has asked about another name
            if os.path.exists(name) and not ask(self._window, f"{Path(name).name} exists.", "", OVERWRITE):
                return
        if name:
            self.save_to(Path(name), then)

    def save_as_folder(self) -> None:
        name = QFileDialog.getExistingDirectory(self._window, "Save as CSV files in a folder", str(usual_folder()))
        is_taken = name and Path(name) != self._document.path and glob.glob("*.csv", root_dir=name)
        more = "Those with the name of a sheet or a report are replaced, and kept in a backup beside the folder."
        if name and (not is_taken or ask(self._window, f"{Path(name).name} holds CSV files.", more, OVERWRITE)):
            self.save_to(Path(name))

    def save_to(self, path: Path, then: Then | None = None) -> None:
        """`then` closes the case, so a solve under way ends first and its best plan is saved too."""
        self._commit()
        if then is not None:
            self._solver.stop_and_wait(keep_plan=True)
        if self.activity:
            self._waiting = lambda: self.save_to(path, then)
            return
        case = self._document.case

        def weigh(lost: list[str]) -> None:
            text, listed = f"Saving as {path.name} can't keep everything.", "\n".join(f"•  {loss}" for loss in lost)
            answers = (COPY, ANYWAY) if path == self._document.path else (ANYWAY,)
            if not (os.path.isdir(path) or path.suffix.lower() in _WRITTEN):
                text, answers = f"Tankline reads {path.suffix} files, but can't write them.", (COPY,)
            answer = ask(self._window, text, listed, *answers) if lost else ANYWAY
            if answer == ANYWAY:
                self._write(path, then)
            elif answer == COPY:
                self.save_as(then, as_copy=True)

        self._run(f"Saving {path.name}…", lambda: losses(case, path), weigh, partial(self._not_saved, path, then))

    def after_edits_are_safe(self, then: Then) -> None:
        """Go on once there is nothing unsaved, or the planner has said that it may go."""
        self._commit()
        if self.activity:
            self._waiting = lambda: self.after_edits_are_safe(then)
            return
        answer = DISCARD
        if self._has_unsaved_work:
            text, more = f"Save the changes to {self._document.title}?", "They are lost if you don't."
            if self._solver.is_running:
                more = "A solve is under way. Save stops it and keeps its best plan so far; Cancel lets it go on."
            answer = ask(self._window, text, more, SAVE, DISCARD)
        if answer == DISCARD:
            then()
        elif answer == SAVE:
            self.save(lambda: self.after_edits_are_safe(then))

    def offer_recovery(self) -> bool:
        """Whether edits were recovered."""
        for file in abandoned_files():
            try:
                edits = read_edits(file)
            except Exception:  # damaged, or of another version: unpickling can raise anything
                logging.getLogger(__name__).exception("Can't read %s", file)
                with suppress(OSError):
                    file.rename(file.with_suffix(".unreadable"))
                tell(self._window, "Unsaved edits were found, but they can't be read.", f"They are in {file.parent}.")
                continue
            more = f"Its unsaved edits, as of {edits.made:%d %B %H:%M}, can be recovered."
            text = f"Tankline didn't close properly while {edits.title} was open."
            answer = ask(self._window, text, more, "Recover", "Discard", cancel="Not now")
            if answer == "Recover":
                self.recovery.adopt(file)
                self._show(edits.case, edits.path, is_modified=True)
                return True
            if answer == "Discard":
                file.unlink(missing_ok=True)
        return False

    def close(self) -> None:
        self._watch.stop()
        self._watching.cancel()
        self.recovery.close()

    def look_at_disk(self) -> None:
        case = self._document.case
        if self._document.path and not self.activity and not self._watching.is_busy:
            self._watching.start(lambda: changed_on_disk(case), self._note_disk)

    def _note_case(self) -> None:
        self.has_case = True

    def _note_disk(self, differs: bool) -> None:
        if differs != self._differs:
            self._differs = differs
            self.disk_changed.emit(differs)

    def _run(self, activity: str, work: Callable[[], Any], on_done: Callable, on_error: Callable) -> None:
        """`on_error` is for bad input or a file in the way. Any other error is unexpected."""

        def end(handler: Callable, answer: object) -> None:
            self.activity, self.is_loading = "", False
            self.activity_changed.emit()
            if isinstance(answer, Exception) and not isinstance(answer, api.CaseError | OSError):
                raise answer
            handler(answer)
            if self._waiting is not None and not self.activity:
                waiting, self._waiting = self._waiting, None
                waiting()

        self.activity = activity
        self._watching.cancel()
        self.activity_changed.emit()
        self._task.start(work, partial(end, on_done), partial(end, on_error))

    def _load_file(self, path: Path, add_sheets: bool = False) -> None:
        self._load(f"Opening {path.name}…", lambda: api.load(path, add_sheets=add_sheets), path)

    def _load(self, activity: str, read: Callable[[], api.Case], path: Path | None) -> None:
        def refuse(error: Exception) -> None:
            if isinstance(error, NotACase) and path is not None and path.suffix.lower() in _WRITTEN:
                more = (
                    "They can be added after your own sheets, which stay as they are. Each is added once it has rows."
                )
                if ask(self._window, f"{path.name} has none of Tankline's sheets.", more, "Add Tankline's sheets"):
                    self._load_file(path, add_sheets=True)
                return
            if path is not None and not os.path.exists(path):
                set_recent(path, False)
            tell(self._window, f"{path.name if path else 'The example'} can't be opened.", str(error))

        self.is_loading = True
        self._run(activity, read, lambda case: self._show(case, path), refuse)

    def _show(self, case: api.Case, path: Path | None, is_modified: bool = False) -> None:
        self._watching.cancel()
        self._note_disk(False)
        if path is not None:
            set_recent(path)
            offer_exports_in(path.parent)
        self._document.open(case, path)
        if is_modified:
            self._document.undo_stack.resetClean()

    def _write(self, path: Path, then: Then | None, overwrite: bool = False) -> None:
        document = self._document
        case, proof, is_stand_in = document.case, document.last_proof, document.holds_least_breaking

        def saved(answer: tuple[object, Path | None]) -> None:
            source, backup = answer
            if path != document.path:
                offer_exports_in(path.parent)
            document.mark_saved(case, path, source)
            set_recent(path)
            self._note_disk(False)
            kept = f", and kept what was there in {backup.name}" if backup else ""
            apart = ". The plan that breaks least is in the Least-breaking sheets, for reference only."
            document.message.emit(f"Saved {path}{kept}{apart if is_stand_in else ''}")
            if then is not None:
                then()

        self._run(
            f"Saving {path.name}…",
            lambda: save_snapshot(case, path, proof, is_stand_in=is_stand_in, overwrite=overwrite),
            saved,
            partial(self._not_saved, path, then),
        )

    def _not_saved(self, path: Path, then: Then | None, error: Exception) -> None:
        if isinstance(error, ChangedOnDisk):
            more = "Overwriting it moves that change to a backup. A copy leaves the file as it is."
            answer = ask(self._window, f"{path.name} was changed outside Tankline.", more, COPY, OVERWRITE)
        else:
            answer = ask(
                self._window, f"{path.name} was not saved. Your edits are still here.", str(error), RETRY, COPY
            )
        if answer == COPY:
            self.save_as(then, as_copy=True)
        elif answer:
            self._write(path, then, overwrite=answer == OVERWRITE)
