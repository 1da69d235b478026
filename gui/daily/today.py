"""Today: what has changed since the plan was published, and where the plant differed from the plan."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from engine import api
from engine.api import Result
from engine.front.reports import shared_periods
from gui.charts.table import FigureTable
from gui.common.notices import Entry, NoticeList
from gui.common.widgets import STRETCH, button, card, column, label, panel, row
from gui.pages.page import ResultPage, split
from gui.pages.plan_lists import change_entries


class TodayPage(ResultPage):
    def build(self) -> QWidget:
        document = self.document
        self._morning: api.Morning | None = None
        self.start_button = button("Start the day…", document.day_requested.emit)
        self.publish_button = button("Publish", document.publish_requested.emit)
        self.promise_button = button("Can we take this order?…", document.promise_requested.emit)
        self.stamp, self.summary, self.no_actuals = label(role="muted"), label(wrap=True), label("", "muted", True)
        self.changes, self.actuals = NoticeList("Changes"), FigureTable()
        self.actuals.setAccessibleName("Actual beside planned")
        self.only_differences = QCheckBox("Only differences")
        self.only_differences.setChecked(True)
        self.only_differences.toggled.connect(self._show_actuals)
        self.enter_button = button("Enter production…", self._enter_production)
        left = column(
            row(label("Changes since it was published", "heading"), margin=8), self.changes, spacing=0, margin=2
        )
        heading = row(
            label("Actual beside planned", "heading"), STRETCH, self.only_differences, self.enter_button, margin=4
        )
        right = column(heading, self.no_actuals, self.actuals, spacing=4, margin=4)
        buttons = row(self.start_button, self.publish_button, self.promise_button, STRETCH, self.stamp)
        halves = split(Qt.Orientation.Horizontal, (card(left), 2), (card(right), 3))
        return panel(column(buttons, self.summary, halves, grows=halves))

    def reveal(self, morning: api.Morning) -> None:
        self.build_once()
        self._morning = morning
        self._show_summary()

    def show_result(self, result: Result) -> None:
        published = self.document.published
        self.stamp.setText(f"Published {published.issued}" if published else "Not published yet")
        if published is None:
            none = Entry("note", "Publish the plan, and what changes after that is listed here.")
        elif shared_periods(published.calendar, result.problem.calendar):
            none = Entry("good", "Orders and schedule are as they were published.")
        else:
            none = Entry("note", "The published plan has none of these periods, so nothing is compared.")
        self.changes.fill(change_entries(self.document, published, result) if published else [], none)
        self._show_summary()
        self._show_actuals()

    def _enter_production(self) -> None:
        periods = self.document.case["Actual production"].column("period")
        self.document.cell_requested.emit("Actual production", periods.index(periods[-1]), "actual")

    def _show_summary(self) -> None:
        """Of this morning, until it is undone."""
        morning = self._morning
        is_today = morning is not None and morning.case["Periods"] is self.document.case["Periods"]
        self.summary.setText(" ".join(morning.done) if morning and is_today else "")
        self.summary.setVisible(is_today)

    def _show_actuals(self) -> None:
        known = api.actuals(self.document.case)
        shown = known[known["difference"] != 0] if self.only_differences.isChecked() else known
        self.actuals.fill(shown)
        self.enter_button.setVisible(bool(len(self.document.case["Actual production"])))
        how = (
            "No actual figures yet. Import the dips into Tanks or type them over the opening, and enter what was made."
        )
        self.no_actuals.setText("All is as it was planned." if len(known) else how)
        self.no_actuals.setVisible(shown.empty)
