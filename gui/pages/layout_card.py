"""A laid-out report in a card, with its filters, a remark, and the ways to take it along."""

from PySide6.QtWidgets import QFrame, QWidget

from gui.charts.choice import Choice
from gui.charts.layout_view import LayoutView
from gui.common.widgets import STRETCH, action, column, label, row, tool_button
from gui.printing.pages import ask_to_print


class LayoutCard(QFrame):
    def __init__(self, title: str, *tools: QWidget) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.title, self.view, self.remark = title, LayoutView(title), label(role="muted", wrap=True)
        exports = (
            action(self, "Copy", self.view.copy, "Copy the selected rows, or else the whole table"),
            action(
                self, "Print…", lambda: ask_to_print(self, self.heading), "Print the whole table, or save it as PDF"
            ),
        )
        bar = row(*tools, STRETCH, row(*map(tool_button, exports), spacing=0))
        top = column(bar, self.remark, margin=6, spacing=4)
        self.setLayout(column(top, self.view, margin=2, spacing=0))

    @property
    def heading(self) -> str:
        return " · ".join([self.title, *(choice.name for choice in self.findChildren(Choice) if choice.name)])
