"""One design for all scenarios: their probabilities, and each candidate design under each of them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QScrollArea, QWidget

from engine import api
from engine.front.studies import adds_up, holding, offered_probabilities, with_probabilities
from gui.charts.axes import NumberAxis, Row
from gui.charts.layer import Scale
from gui.charts.looks import Look, pen, series_look
from gui.charts.rows import RowChart
from gui.charts.view import around
from gui.common.text import counted, number, percent
from gui.common.widgets import allow_confirming, button, column, confirm_buttons, form, label, panel
from gui.document import Document
from gui.studies.panel import ShowsStudy, StudyPanel


class DesignsChart(ShowsStudy, RowChart):
    """A row for each design, with a mark for each scenario and a bar across at its expected value."""

    study: api.Hedge
    table_name = "Designs"
    row_pixels = (28, 52)

    def __init__(self) -> None:
        super().__init__("Each design in each scenario", NumberAxis("bottom"))

    def prepare(self) -> None:
        self._designs = [each for each in self.study.candidates if each.plans]

    def draw(self) -> dict[str, Look]:
        self.empty_text = "" if self._designs else "No design has a plan yet."
        values = [run.objective or 0.0 for each in self._designs for run in each.plans.values()] or [0.0]
        rows = [Row(each.name, self._standing(place)) for place, each in enumerate(self._designs)]
        self.set_rows(rows, around(values))
        self.row_axis.fit_names()
        shares = self.study.probabilities
        self._looks = {
            name: Look(series_look(self.colours, place).colour, ("diamond", "square", "cross")[place % 3])
            for place, name in enumerate(shares)
        }
        legend = {f"{name} ({percent(shares[name])})": look for name, look in self._looks.items()}
        return legend | {"Expected value": Look(self.colours.text, "line")}

    def _standing(self, place: int) -> str:
        design = self._designs[place]
        if design.fails_in:
            return f"infeasible in {counted(len(design.fails_in), 'scenario')}"
        is_best = not place and design.expected is not None
        return "best for all" if is_best else f"best for {', '.join(design.best_for)}" if design.best_for else ""

    def paint(self, painter: QPainter, scale: Scale) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for row in self.rows_in_sight():
            design, y = self._designs[row], scale.y(row + 0.5)
            marks = {name: scale.x(run.objective) for name, run in design.plans.items()}
            painter.setPen(pen(self.colours.muted))
            painter.drawLine(QLineF(min(marks.values()), y, max(marks.values()), y))
            for name, x in marks.items():
                self._looks[name].paint_mark(painter, QPointF(x, y))
            if design.expected is not None:
                painter.setPen(pen(self.colours.text, 2))
                x = scale.x(design.expected)
                painter.drawLine(QLineF(x, scale.y(row + 0.15), x, scale.y(row + 0.85)))

    def explain(self, x: float, y: float) -> list[str]:
        if (row := self.row_at(y)) is None:
            return []
        design = self._designs[row]
        lines = [f"{design.name}: {design.decisions or 'change nothing'}"]
        lines += [] if design.expected is None else [f"Expected: {number(design.expected)}"]
        for name, run in design.plans.items():
            regret = self.study.regret(design, name) or 0.0
            lines.append(f"{name}: {number(run.objective or 0.0)}, regret {number(regret)}")
        return lines + [f"{name}: infeasible" for name in design.fails_in]


class ProbabilitiesDialog(QDialog):
    def __init__(self, parent: QWidget, shares: dict[str, float]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Probabilities")
        self.boxes = {
            name: QDoubleSpinBox(maximum=100, suffix="%", value=100 * share) for name, share in shares.items()
        }
        for box in self.boxes.values():
            box.valueChanged.connect(self._add_up)
        self.total, scroller = label(), QScrollArea(widgetResizable=True)
        scroller.setWidget(panel(column(form(self.boxes), margin=9)))
        self.buttons = confirm_buttons(self, "Keep in the case")
        self.setLayout(
            column(label("A scenario at 0% doesn't count.", "muted"), scroller, self.total, self.buttons, margin=12)
        )
        self._add_up()

    def shares(self) -> dict[str, float]:
        return {name: round(box.value() / 100, 6) for name, box in self.boxes.items()}

    def _add_up(self) -> None:
        total = sum(self.shares().values())
        self.total.setText(f"Together {100 * total:.4g}%" + ("" if adds_up(total) else ", and must be 100%"))
        allow_confirming(self.buttons, adds_up(total))


class HedgePanel(StudyPanel):
    limit_text = "In all at most"

    def __init__(self, document: Document) -> None:
        self.odds_button = button("", self.edit_probabilities)
        self.fix_button = button("Fix this design", self.fix_design)
        super().__init__(document, "Find it", [DesignsChart()], self.odds_button)
        self.time_limit.setValue(120)
        self.fix_button.setToolTip("Write the best design into Fixed design, so that every solve keeps to it.")
        self.outputs.insertWidget(0, self.fix_button)
        self.introduction.setText(
            "Investments are decided before anyone knows which scenario comes, and operations then adapt to it.\n"
            "This finds the one design with the best expected result, and shows each candidate under each scenario."
        )
        document.findings_changed.connect(self._name_odds)
        self._name_odds()

    def job(self) -> Callable[..., Any]:
        case = self.document.case
        return partial(
            api.hedge, case, None if any(case["Scenarios"].column("probability")) else offered_probabilities(case)
        )

    def plans(self) -> list[Any]:
        return list(self.study.best.plans.values()) if self.study.best else []

    def summary(self) -> str:
        return " ".join(self.study.verdicts[:3])

    def edit_probabilities(self) -> None:
        dialog = ProbabilitiesDialog(self, offered_probabilities(self.document.case))
        if dialog.exec():
            table = with_probabilities(self.document.case, dialog.shares())
            self.document.replace_tables({"Scenarios": table}, "Set probabilities")
        dialog.deleteLater()

    def fix_design(self) -> None:
        held = holding(self.document.case, self.study.best.rows)
        self.document.replace_tables({name: held[name] for name in ("Settings", "Fixed design")}, "Fix the design")
        self.warning.say("The design is now in Fixed design, and design is fixed in Settings. Undo frees it again.")

    def _name_odds(self) -> None:
        shares = [share for share in offered_probabilities(self.document.case).values() if share]
        self.odds_button.setText(f"{len(shares)} equally likely…" if len(set(shares)) == 1 else "Probabilities…")

    def _enable(self) -> None:
        super()._enable()
        self.fix_button.setHidden(self.take_button.isHidden())
