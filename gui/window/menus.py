"""The menu bar, and when each command applies."""

from collections.abc import Callable
from functools import cached_property, partial

from PySide6.QtCore import QObject, QSettings
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from gui.common.icons import icon
from gui.common.theme import MODES, theme
from gui.common.widgets import menu_text, tooltip
from gui.files.controller import FileController
from gui.files.recent import recent_files
from gui.tables.scenario_selector import ScenarioSelector
from gui.tables.sheet_editor import SheetEditor
from gui.window.about import About
from gui.window.case_tools import CaseTools
from gui.window.errors import show_log_folder
from gui.window.manual import Manual
from gui.window.problems_panel import REPORT
from gui.window.workspace import Workspace
from resources.examples import WORKED_EXAMPLES

_KEY = QKeySequence.StandardKey
Keys = str | QKeySequence.StandardKey
Condition = Callable[[], object]
OfTable = Callable[[SheetEditor], object]


class Menus(QObject):
    def __init__(
        self,
        window: QMainWindow,
        workspace: Workspace,
        files: FileController,
        tools: CaseTools,
        scenarios: ScenarioSelector,
    ) -> None:
        super().__init__(window)
        self._window, self._workspace, self._document = window, workspace, workspace.document
        self._files, self._tools, self._scenarios = files, tools, scenarios
        self.actions: dict[str, QAction] = {}  # by their text, without marks
        self._conditions: dict[QAction, tuple[bool, Condition]] = {}
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self._case(bar.addMenu("&Case"))
        self._plan(bar.addMenu("&Plan"))
        self._view(bar.addMenu("&View"))
        self._help(bar.addMenu("&Help"))

    @cached_property
    def manual(self) -> Manual:
        return Manual(self._window)

    def update(self) -> None:
        has_case = self._files.has_case and not self._files.is_loading
        for action, (needs_case, applies) in self._conditions.items():
            action.setEnabled(bool((has_case or not needs_case) and applies()))
        stack = self._document.undo_stack
        for verb, step in (("Undo", stack.undoText()), ("Redo", stack.redoText())):
            text = f"{verb} {step[:1].lower()}{step[1:]}".strip()
            self.actions[verb].setText(f"&{menu_text(text)}")
            self.actions[verb].setToolTip(tooltip(text))

    def _add(
        self,
        menu: QMenu,
        text: str,
        run: Callable[[], object],
        *keys: Keys,
        when: Condition = lambda: True,
        needs_case: bool = True,
        picture: str = "",
    ) -> QAction:
        action = menu.addAction(text)
        name = text.replace("&", "").rstrip("…")
        bindings = [
            each
            for key in keys
            for each in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
        ]
        action.setShortcuts(list({binding.toString(): binding for binding in bindings}.values()))
        action.setIconText(name)
        if picture:
            action.setIcon(icon(picture))
        action.triggered.connect(self._workspace.commit)
        action.triggered.connect(lambda: run())
        self.actions[name] = action
        self._conditions[action] = needs_case, when
        return action

    def _has_plan(self) -> bool:
        return self._document.result is not None

    def _remembers_imports(self) -> bool:
        return len(self._document.case["Import mappings"]) > 0

    def _show_help(self) -> None:
        self.manual.open_at(*self._workspace.help_topic if self._files.has_case else ("window",))

    def _pack(self) -> None:
        from gui.studies.pack import ask_for_pack  # loads the reports

        ask_for_pack(self._window, self._document)

    def _print(self) -> None:
        from gui.printing.pages import ask_to_print  # loads pyqtgraph

        document, workspace = self._document, self._workspace
        if workspace.page is not None:
            ask_to_print(
                workspace.page, " · ".join(filter(None, (workspace.key[1], document.title, document.scenario)))
            )

    def _file(self, menu: QMenu) -> None:
        files, imports = self._files, self._tools.imports
        self._add(menu, "&New", files.new, _KEY.New, picture="new", needs_case=False)
        self._add(menu, "New from your spreads&heet…", imports.new_from_file, needs_case=False)
        self._add(menu, "&Open…", files.ask_open, _KEY.Open, picture="open", needs_case=False)
        self._add(menu, "Open CSV &folder…", files.ask_open_folder, needs_case=False)
        recent, examples = menu.addMenu("Open &recent"), menu.addMenu("Open &example")
        recent.aboutToShow.connect(lambda: self._list_recent(recent))
        for name, example in WORKED_EXAMPLES.items():
            self._add(examples, example.title, partial(files.open_example, name), needs_case=False)
        self._add(menu, "Re&load", files.reload, when=lambda: self._document.path)
        menu.addSeparator()
        self._add(menu, "&Save", files.save, _KEY.Save, picture="save")
        self._add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S", "F12")
        self._add(menu, "Save as CS&V folder…", files.save_as_folder)
        menu.addSeparator()
        self._add(menu, "&Import a table…", imports.choose_file, "Ctrl+I")
        self._add(menu, "Import a&gain", imports.import_again, "Ctrl+Shift+I", when=self._remembers_imports)
        self._add(menu, "&Print…", self._print, _KEY.Print)
        self._add(menu, "Pack for &management…", self._pack, when=self._has_plan)
        menu.addSeparator()
        self._add(menu, "&Close case", files.close_case, "Ctrl+W")
        self._add(menu, "E&xit", self._window.close, "Ctrl+Q", needs_case=False)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_files():
            menu.addAction(menu_text(str(path)), partial(self._files.open, path))
        if menu.isEmpty():
            menu.addAction("No recent files").setEnabled(False)

    def _edit(self, menu: QMenu) -> None:
        stack = self._document.undo_stack
        self._add(menu, "&Undo", stack.undo, _KEY.Undo, when=stack.canUndo, picture="undo")
        self._add(menu, "&Redo", stack.redo, "Ctrl+Y", "Ctrl+Shift+Z", when=stack.canRedo, picture="redo")
        menu.addSeparator()
        before = len(menu.actions())
        self._on_table(menu, "Cu&t", lambda editor: editor.view.cut(), "Ctrl+X")
        self._on_table(menu, "&Copy", lambda editor: editor.view.copy(), _KEY.Copy)
        self._on_table(menu, "&Paste", lambda editor: editor.view.paste(), _KEY.Paste)
        self._on_table(menu, "C&lear", lambda editor: editor.view.clear_cells())
        self._on_table(menu, "Fill &down", lambda editor: editor.view.fill_down(), "Ctrl+D")
        self._on_table(menu, "&Scale…", SheetEditor.scale)
        menu.addSeparator()
        self._on_table(
            menu,
            "&Insert rows",
            SheetEditor.insert_rows,
            "Ctrl++",
            "Ctrl+=",
            when=lambda editor: editor.view.grid is editor.list,
        )
        self._on_table(
            menu, "D&elete rows", SheetEditor.delete_rows, "Ctrl+-", when=lambda editor: editor.view.grid.grows
        )
        on_right_click = QMenu(self._window)
        on_right_click.setObjectName("table menu")
        on_right_click.addActions(menu.actions()[before:])
        menu.addSeparator()
        self._on_table(menu, "&Find", SheetEditor.start_find, _KEY.Find)
        self._on_table(menu, "Find &next", SheetEditor.find_next, "F3")
        self._on_table(menu, "Find pre&vious", lambda editor: editor.find_next(backwards=True), "Shift+F3")

    def _on_table(self, menu: QMenu, text: str, run: OfTable, *keys: Keys, when: OfTable = lambda _: True) -> None:
        def in_view(function: OfTable) -> Condition:
            return lambda: (editor := self._workspace.editor) and function(editor)

        self._add(menu, text, in_view(run), *keys, when=in_view(when))

    def _case(self, menu: QMenu) -> None:
        self._add(menu, "Generate &periods…", self._tools.generate_periods, picture="calendar")
        self._add(menu, "Fill sea &distances", self._tools.fill_sea_distances, picture="vessel")
        menu.addSeparator()
        self._add(menu, "&New scenario…", self._scenarios.create_scenario, picture="scenario")
        self._add(menu, "&Rename scenario…", self._scenarios.rename_scenario, when=lambda: self._document.scenario)
        self._add(menu, "De&lete scenario…", self._scenarios.delete_scenario, when=lambda: self._document.scenario)

    def _plan(self, menu: QMenu) -> None:
        solver, document = self._workspace.solver, self._document
        self._add(menu, "&Solve", solver.start, "F5", when=lambda: not solver.is_running, picture="solve")
        self._add(
            menu, "S&top", solver.stop, "Shift+F5", when=lambda: solver.is_running, picture="stop", needs_case=False
        )
        self._add(menu, "Solve &options", lambda: document.show_page("Solve"), picture="settings")
        menu.addSeparator()
        for text, request, key in (
            ("Start the &day…", document.day_requested, "F6"),
            ("R&epair", document.repair_requested, "Ctrl+F5"),
            ("P&ublish", document.publish_requested, "F7"),
            ("&Can we take this order?…", document.promise_requested, "F9"),
        ):
            self._add(menu, text, request.emit, key, when=lambda: self._has_plan() and not solver.is_running)
        menu.addSeparator()
        self._add(menu, "&Pin up to a date…", self._tools.pin_up_to, when=self._has_plan, picture="pin")
        self._add(menu, "Remove &all pins", self._tools.remove_pins)
        self._add(menu, "&Roll forward…", self._tools.roll_forward, when=self._has_plan)

    def _view(self, menu: QMenu) -> None:
        workspace = self._workspace
        self._add(menu, "&Next page", lambda: workspace.navigation.step(1), "Ctrl+PgDown")
        self._add(menu, "&Previous page", lambda: workspace.navigation.step(-1), "Ctrl+PgUp")
        self._add(menu, "Show or hide &unused sheets", workspace.navigation.toggle_unused)
        menu.addSeparator()
        self._add(menu, "&Faults", workspace.problems.toggle, "Ctrl+E")
        self._add(menu, "Ne&xt fault", workspace.problems.next_fault, "F8")
        self._add(menu, "&Import report", partial(workspace.problems.open, REPORT))
        menu.addSeparator()
        group = QActionGroup(self)
        for mode, text in zip(MODES, ("Colours as the &system's", "&Light", "&Dark"), strict=True):
            action = group.addAction(self._add(menu, text, partial(_set_theme, mode), needs_case=False))
            action.setCheckable(True)
            action.setChecked(mode == theme.mode)

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "&Help on this page", self._show_help, "F1", picture="help", needs_case=False)
        self._add(menu, "&A first plan", lambda: self.manual.open_at("first-plan"), needs_case=False)
        self._add(menu, "Show the &log folder", show_log_folder, needs_case=False)
        menu.addSeparator()
        self._add(menu, "A&bout Tankline", lambda: About(self._window).exec(), needs_case=False)


def _set_theme(mode: str) -> None:
    QSettings().setValue("theme", mode)
    theme.set_mode(mode)
