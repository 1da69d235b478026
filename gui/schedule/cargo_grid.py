"""A voyage's cargo to edit: a row for each product, and a column for each call."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QAbstractSpinBox, QDoubleSpinBox, QHeaderView, QTableWidget, QWidget

from engine.front.plans import Problem
from engine.front.schedule import Parcel, Voyage, balanced, products_for
from engine.front.sheets import MAX_NUMBER
from gui.common.text import amount
from gui.common.widgets import column, label

_COLUMN_PIXELS, _ROWS_IN_SIGHT = 130, 10


class _Quantity(QDoubleSpinBox):
    def __init__(self) -> None:
        super().__init__(decimals=3, maximum=MAX_NUMBER)
        self.setKeyboardTracking(False)
        self.setFrame(False)
        self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def textFromValue(self, value: float) -> str:
        return super().textFromValue(value).rstrip("0").rstrip(self.locale().decimalPoint())


class CargoGrid(QWidget):
    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self._problem, self.table, self.total = problem, QTableWidget(), label(wrap=True)
        self.parcels: list[Parcel] = []
        self.boxes: dict[tuple[int, int], QDoubleSpinBox] = {}  # by call and product
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.setTabKeyNavigation(False)
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        hint = label("Change one end, and the other follows. A call lasts as long as its cargo takes.", "muted", True)
        self.setLayout(column(self.table, self.total, hint, spacing=4))

    def fill(self, voyage: Voyage, parcels: Sequence[Parcel]) -> None:
        problem, table, stops = self._problem, self.table, voyage.route.stops
        self._voyage, self.parcels, self.boxes = voyage, list(parcels), {}
        products = products_for(problem, voyage, parcels)
        table.clear()
        table.setRowCount(len(products))
        table.setColumnCount(len(stops))
        table.setVerticalHeaderLabels([problem.products[product] for product in products])
        headings = [f"{'Load' if loads else 'Discharge'} at\n{problem.locations[port].name}" for port, loads in stops]
        table.setHorizontalHeaderLabels(headings)
        for row, product in enumerate(products):
            for call, heading in enumerate(headings):
                box = self.boxes[call, product] = _Quantity()
                box.setAccessibleName(f"{problem.products[product]}: {' '.join(heading.split())}")
                box.valueChanged.connect(partial(self._change, call, product))
                table.setCellWidget(row, call, box)
        rows = min(len(products), _ROWS_IN_SIGHT) * table.verticalHeader().defaultSectionSize()
        table.setMinimumWidth(table.verticalHeader().sizeHint().width() + _COLUMN_PIXELS * len(stops))
        table.setFixedHeight(table.horizontalHeader().sizeHint().height() + rows + 4)
        self._show()

    def entered(self) -> list[Parcel]:
        """With what is still being typed."""
        for box in list(self.boxes.values()):
            if box.hasFocus():
                box.interpretText()
        return self.parcels

    def _change(self, call: int, product: int, quantity: float) -> None:
        self.parcels = balanced(self._problem, self._voyage, self.parcels, call, product, quantity)
        self._show()

    def _show(self) -> None:
        for (call, product), box in self.boxes.items():
            with QSignalBlocker(box):
                box.setValue(self.parcels[call].get(product, 0.0))
        vessel, route = self._problem.vessels[self._voyage.vessel], self._voyage.route
        unit = self._problem.case.setting("unit") or ""
        load = sum(sum(parcel.values()) for parcel in self.parcels[: len(route.load_at)])
        text = f"{amount(load if route.load_at else vessel.total_aboard, unit)} on board"
        least = f", and at least {amount(vessel.min_load, unit)}" if vessel.min_load and route.load_at else ""
        self.total.setText(f"{text}. {vessel.name} takes up to {amount(vessel.capacity, unit)}{least}.")
