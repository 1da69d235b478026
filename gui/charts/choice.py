"""A drop-down that narrows a chart."""

from collections.abc import Iterable

import pandas as pd
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox


class Choice(QComboBox):
    """Its first entry stands for no filter. A choice outlives a new plan for as long as it is still offered."""

    chosen = Signal()

    def __init__(self, everything: str) -> None:
        super().__init__()
        self._names: list[str] = []
        self.addItem(everything)
        self.setAccessibleName(everything)
        self.setMaxVisibleItems(20)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(min(len(everything) - 4, 14))
        self.currentIndexChanged.connect(self.chosen)

    @property
    def name(self) -> str | None:
        return self.currentText() if self.currentIndex() > 0 else None

    def allows(self, name: str) -> bool:
        return self.name in (None, name)

    def narrow(self, rows: pd.DataFrame, column: str) -> pd.DataFrame:
        return rows[rows[column].isin(list(filter(self.allows, rows[column].unique())))] if self.name else rows

    def offer(self, names: Iterable[str], least: int = 2) -> None:
        """With fewer names than `least` there is nothing to choose, and it hides."""
        names = list(dict.fromkeys(names))
        if self.parent() is not None:
            self.setHidden(len(names) < least)
        if names != self._names:
            kept, self._names = self.name, names
            with QSignalBlocker(self):
                self.model().removeRows(1, self.count() - 1)
                self.addItems(names)
                self.choose(kept if len(names) >= least else None)

    def choose(self, name: str | None) -> None:
        self.setCurrentIndex(self._names.index(name) + 1 if name in self._names else 0)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
        super().showPopup()
