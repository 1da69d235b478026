"""The Solve page: options, the live chart, and the result in plain words."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from engine.api import Finding
from gui.common.findings_list import FindingsList
from gui.common.widgets import STRETCH, button, card, column, label, row
from gui.pages.frame import ChartFrame
from gui.solving.controller import SolveController
from gui.solving.options_form import OptionsForm
from gui.solving.progress_chart import ProgressChart
from gui.solving.wording import progress_text, verdict


class SolvePage(QWidget):
    def __init__(self, solver: SolveController) -> None:
        super().__init__()
        self._solver, self._document = solver, solver.document
        self.options = OptionsForm(solver)
        self.headline, self.notes = label(role="title", wrap=True), label(role="muted", wrap=True)
        self.obstacles = FindingsList()
        self.obstacles.chosen.connect(self._document.show_cell)
        self.chart = ProgressChart(solver)
        self._frame = ChartFrame(self.chart)
        self._overview = button("See the plan", lambda: self._document.show_page("Overview"), "primary")
        text = column(self.headline, self.notes, spacing=4)
        words = row(text, self._overview, margin=14, grows=text)
        settings = QScrollArea(widgetResizable=True)
        settings.setFrameShape(QFrame.Shape.NoFrame)
        settings.setWidget(card(column(label("Options", "heading"), self.options, STRETCH, margin=14)))
        settings.setFixedWidth(max(300, self.options.minimumSizeHint().width() + 44))
        right = column(card(words), spacing=10)
        right.addWidget(self.obstacles, 1)
        right.addWidget(self._frame, 1)
        self.setLayout(row(settings, right, spacing=10))
        for signal in (solver.started, solver.progressed, solver.ended):
            signal.connect(self._update)

    def showEvent(self, event: QShowEvent) -> None:
        self._update()

    def _update(self) -> None:
        if not self.isVisible():
            return
        headline, notes = self._words()
        self.headline.setText(headline)
        self.notes.setText(notes)
        obstacles = self._obstacles()
        self.obstacles.show_findings(obstacles)
        self.obstacles.setVisible(bool(obstacles))
        self._frame.setVisible(not obstacles)
        self.options.setEnabled(not self._solver.is_running)
        self._overview.setVisible(self._document.case.has_plan and not self._solver.is_running)
        self.chart.redraw()

    def _words(self) -> tuple[str, str]:
        solver = self._solver
        if solver.is_running:
            return progress_text(self._document, solver.solution), "Stop keeps the best plan. You can go on editing."
        if solver.refusal:
            return "The case can't be solved as it stands", "Click a fault to go to its cell."
        if solver.solution is None:
            return "Ready to solve", "Press Solve, or F5. The options can stay as they are."
        return verdict(self._document, solver.solution)

    def _obstacles(self) -> list[Finding]:
        solution = self._solver.solution
        if self._solver.is_running or solution is None or solution.status != "infeasible":
            return self._solver.refusal
        return [Finding("error", each.message, each.sheet, each.row, each.column) for each in solution.diagnosis]
