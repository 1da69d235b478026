"""The window's commands for importing."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSettings
from PySide6.QtWidgets import QFileDialog, QWidget

from engine import api
from gui.common.tasks import Task
from gui.common.widgets import tell
from gui.document import Document, changed_tables
from gui.files.controller import FileController
from gui.files.recent import usual_folder
from gui.window.workspace import Workspace

if TYPE_CHECKING:
    from engine.front.importing import Imported

_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods)"


class ImportTools(QObject):
    """The file readers load slowly, so each command imports them itself."""

    def __init__(self, document: Document, workspace: Workspace, files: FileController, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._workspace, self._files, self._window = document, workspace, files, window
        self._task = Task(self)
        document.opened.connect(self._task.cancel)
        document.opened.connect(self._offer_own_tables)

    def choose_file(self) -> None:
        if path := self._ask_for_file("Import a table"):
            self.import_file(path)

    def new_from_file(self) -> None:
        """The planner's own file is only read. The case is saved apart from it, and remembers it."""

        def start() -> None:
            if path := self._ask_for_file("Your spreadsheet"):
                self._files.show_empty()
                self.import_file(path)

        self._files.after_edits_are_safe(start)

    def import_file(self, path: Path) -> None:
        from engine.front.importing import ForeignFile
        from gui.importing.dialog import ImportDialog

        document, source, sources = self._document, "", None
        try:
            file = ForeignFile(path)
            while True:
                editor, case = self._workspace.editor, document.case
                in_view = editor.sheet if editor else ""
                dialog = ImportDialog(self._window, case, file, in_view, document.scenario, source, sources)
                if dialog.exec():
                    self._apply(case, [dialog.outlook])
                source, sources = dialog.next_source, dialog.sources
                dialog.deleteLater()
                if not source:
                    break
        except api.CaseError as error:
            tell(self._window, str(error))

    def import_again(self) -> None:
        from engine.front.importing import read_remembered

        def refuse(error: Exception) -> None:
            if not isinstance(error, api.CaseError):
                raise error
            tell(self._window, "Nothing was imported.", f"{error}\n\nImport a table shows that file, and its choices.")

        def done(answer: tuple[api.Case, list["Imported"]]) -> None:
            if self._document.undo_stack.index() != step:  # the planner has typed on meanwhile
                self.import_again()
            else:
                self._apply(case, answer[1])

        case, step = self._document.case, self._document.undo_stack.index()
        self._task.start(lambda: read_remembered(case), done, refuse)

    def _ask_for_file(self, title: str) -> Path | None:
        folder = str(QSettings().value("import/folder", str(usual_folder())))
        name, _ = QFileDialog.getOpenFileName(self._window, title, folder, _FILES)
        if name:
            QSettings().setValue("import/folder", str(Path(name).parent))
        return Path(name) if name else None

    def _apply(self, before: api.Case, done: list["Imported"]) -> None:
        read = [imported for imported in done if imported.changes]
        if read:
            tables = changed_tables(before, read[-1].case.tables)
            sheets = dict.fromkeys(imported.mapping.sheet for imported in read)
            self._document.replace_tables(tables, f"Import into {', '.join(sheets)}")
            self._workspace.show_cell(read[-1].changes[-1].sheet)
        notes = [api.Finding("note", imported.summary, imported.mapping.name) for imported in read]
        self._workspace.problems.report(notes + [finding for imported in done for finding in imported.findings])
        self._document.message.emit(" ".join(note.message for note in notes) or "There was nothing new to import.")

    def _offer_own_tables(self) -> None:
        """For an ordinary workbook that has just been given Tankline's sheets."""
        case, path, banner = self._document.case, self._document.path, self._workspace.file_banner
        if path is None or not path.is_file() or any(len(t) for name, t in case.tables.items() if name != "Settings"):
            return

        def take_up() -> None:
            banner.say("")
            self.import_file(path)

        text = "The case is empty. If this workbook has your orders, rates, freight or stock, they can fill it."
        banner.say(text, ("Import its tables…", take_up), ("Not now", banner.hide))
