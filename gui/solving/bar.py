"""Solve, Stop and the progress of a solve, in the tool bar, where they can be seen from every page."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from gui.common.icons import icon
from gui.common.theme import theme
from gui.common.widgets import button, label, row
from gui.solving.controller import SolveController

_SPACING = 8


class SolveBar(QWidget):
    def __init__(self, solver: SolveController) -> None:
        super().__init__()
        self._solver = solver
        self.solve = button("Solve", solver.document.solve_requested.emit, "primary")
        self.solve.setToolTip("Find the best plan (F5)")
        self.stop = button("Stop", solver.stop)
        self.stop.setToolTip("End the solve and keep the best plan so far (Shift+F5)")
        self.stop.setIcon(icon("stop"))
        self._clock = QProgressBar(textVisible=False, maximum=1000)
        self._clock.setFixedWidth(140)
        self._text = label(role="muted")
        self._text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setLayout(row(self.solve, self.stop, self._clock, self._text, spacing=_SPACING, grows=self._text))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        for signal in (solver.started, solver.progressed, solver.ended, theme.changed):
            signal.connect(self._update)
        self._update()

    def sizeHint(self) -> QSize:
        """With room for a solve's progress, also while there is none."""
        progress = self._clock.width() + self.fontMetrics().horizontalAdvance(_time_text(1000, 1000))
        width = self.solve.sizeHint().width() + self.stop.sizeHint().width() + progress + 3 * _SPACING
        return QSize(width, super().sizeHint().height())

    def _update(self) -> None:
        solver, solution = self._solver, self._solver.solution
        self.solve.setEnabled(not solver.is_running)
        self.solve.setIcon(icon("solve") if solver.is_running else icon("solve", theme.colours.on_accent))
        self.stop.setEnabled(solver.is_running)
        self._clock.setVisible(solver.is_running)
        seconds, limit_s = solution.seconds if solution else 0.0, solver.options.time_limit_s
        self._clock.setValue(min(1000, int(1000 * seconds / limit_s)))
        self._text.setText(_time_text(seconds, limit_s) if solver.is_running else "")


def _time_text(seconds: float, limit_s: float) -> str:
    return f"{seconds:,.0f} s of at most {limit_s:,.0f}"
