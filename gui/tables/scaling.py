"""Multiplying the selected numbers."""

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from engine.front.sheets import NUMERIC, Draft, Kind, factor_of, product
from gui.common.text import counted
from gui.common.widgets import allow_confirming, column, confirm_buttons, form, label
from gui.tables.cell_text import number_text, typing_convention
from gui.tables.grid_model import GridModel


class ScaleDialog(QDialog):
    """Scales the sheet's own cells, so the orders behind one cell of a grid each keep their part."""

    def __init__(self, parent: QWidget, grid: GridModel, cells: list[tuple[int, int]]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Scale")
        self._grid = grid
        self.numbers: dict[tuple[int, str], tuple[float, bool]] = {}  # by row and column; and whether it is whole
        for cell in cells:
            spec, (rows, name) = grid.spec(*cell), grid.places(*cell)
            for row in rows if spec.kind in NUMERIC and grid.is_editable(*cell) else ():
                if type(value := grid.rows.get(row, name)) is float:
                    self.numbers[row, name] = value, spec.kind is Kind.WHOLE
        self.factor, self.outcome = QLineEdit(placeholderText="such as 2, +10% or -5%"), label(wrap=True)
        self._buttons = confirm_buttons(self, "Scale")
        fields = form({f"Multiply {counted(len(self.numbers), 'number')} by": self.factor})
        self.setLayout(column(fields, self.outcome, self._buttons, margin=16, spacing=12))
        self.setMinimumWidth(400)
        self.factor.textChanged.connect(self._update)
        self._update()

    def accept(self) -> None:
        def write(draft: Draft) -> None:
            for (row, name), value in self._scaled().items():
                self._grid.rows.write(draft, row, name, value)

        self._grid.edit(write, "Scale")
        super().accept()

    def _scaled(self) -> dict[tuple[int, str], float]:
        factor = factor_of(self.factor.text(), typing_convention(self._grid.document.case))
        if factor is None:
            return {}
        return {
            place: round(product(value, factor), 0) if is_whole else product(value, factor)
            for place, (value, is_whole) in self.numbers.items()
        }

    def _update(self) -> None:
        scaled, before = self._scaled(), number_text(sum(value for value, _ in self.numbers.values()))
        after = f"goes from {before} to {number_text(sum(scaled.values()))}" if scaled else f"is {before}"
        self.outcome.setText(f"Their sum {after}.")
        allow_confirming(self._buttons, scaled)
