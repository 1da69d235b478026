"""A drop-down that narrows a chart."""

from collections.abc import Iterable

from PySide6.QtCore import Signal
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

    def offer(self, names: Iterable[str]) -> None:
        names = list(dict.fromkeys(names))
        if self.parent() is not None:
            self.setHidden(len(names) < 2)  # there would be nothing to choose
        if names == self._names:
            return
        kept, self._names = self.name, names
        self.blockSignals(True)
        self.model().removeRows(1, self.count() - 1)
        self.addItems(names)
        self.choose(kept if names[1:] else None)
        self.blockSignals(False)

    def choose(self, name: str | None) -> None:
        self.setCurrentIndex(self._names.index(name) + 1 if name in self._names else 0)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
        super().showPopup()
