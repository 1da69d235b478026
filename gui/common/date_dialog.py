"""Asking for a point in the horizon."""

from datetime import date

from PySide6.QtWidgets import QDialog, QWidget

from engine.front.sheets import Calendar
from gui.common.text import date_name
from gui.common.widgets import column, confirm_buttons, drop_down, form, label, tell


class DateDialog(QDialog):
    def __init__(self, parent: QWidget, verb: str, prompt: str, text: str, choices: dict[str, str]) -> None:
        super().__init__(parent)
        self.setWindowTitle(verb)
        self._choices, self.choice = choices, drop_down(list(choices))
        fields = form({prompt: self.choice})
        self.setLayout(column(label(text, wrap=True), fields, confirm_buttons(self, verb), margin=16, spacing=14))
        self.setMinimumWidth(440)

    def answer(self) -> str:
        """A period's name or an ISO date; empty if cancelled."""
        return self._choices.get(self.choice.currentText(), "") if self.exec() else ""


def ask_new_start(parent: QWidget, verb: str, text: str, calendar: Calendar, offers_today: bool = False) -> str:
    """The period to roll forward to; empty if there is none."""
    starts = dict(list(periods_named(calendar).items())[1:])
    if not starts:
        tell(parent, "A case of one period can't be rolled forward.")
        return ""
    dialog = DateDialog(parent, verb, "Start on", text, starts)
    if offers_today:
        dialog.choice.setCurrentIndex(max(calendar.period(date.today().isoformat()) or 0, 1) - 1)
    return dialog.answer()


def periods_named(calendar: Calendar) -> dict[str, str]:
    """Each period's name, by its first day in words."""
    return {_named(calendar, day, name): name for name, day in zip(calendar.names, calendar.start, strict=True)}


def pin_ends(calendar: Calendar) -> dict[str, str]:
    """Each day where the horizon has dates and isn't too long to list, or else each period."""
    if calendar.start_date is None or calendar.whole_days > 400:
        ends = calendar.start + calendar.days - 0.5
        return {_named(calendar, day, name): name for name, day in zip(calendar.names, ends, strict=True)}
    grid, days = calendar.grid(1), range(calendar.whole_days)
    return {_named(calendar, day, calendar.names[grid.slice_at(day)]): str(calendar.date_of(day)) for day in days}


def _named(calendar: Calendar, day: float, period: str) -> str:
    first = calendar.date_of(day)
    if first is None:
        return period
    return date_name(first, weekday=True) + ("" if period == first.isoformat() else f"  ({period})")
