"""What goes wrong in a shift: a unit is down, or everything on it is late."""

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QLineEdit

from engine.api import CaseError
from engine.front.schedule import DrawnRun, Span, delay_runs, take_down
from gui.common.widgets import drop_down, tell
from gui.schedule.editing import Editor, open_form
from gui.schedule.time_box import TimeBox

_A_YEAR = 365


def ask_unit_down(editor: Editor[DrawnRun], reactor: int, day: float) -> None:
    problem = editor.gantt.result.problem
    calendar, periods = problem.calendar, problem.calendar.grid(1)
    unit = drop_down([each.name for each in problem.reactors], reactor)
    note, pushes = QLineEdit(placeholderText="For the run list"), QCheckBox("Delay its runs, rather than lose them")
    if calendar.start_date:
        first = TimeBox(calendar, day)
        hours = QDoubleSpinBox(minimum=0.25, maximum=24 * _A_YEAR, value=24, suffix=" hours")
        times = {"From": first, "For": hours}
    else:  # such a case can only name periods
        since, until = (drop_down(calendar.names, periods.slice_at(day)) for _ in range(2))
        times = {"From": since, "To the end of": until}

    def accept() -> None:
        if calendar.start_date:
            span = (first.day, first.day + hours.value() / 24)
        else:
            chosen = sorted((since.currentIndex(), until.currentIndex()))
            span = (float(periods.start[chosen[0]]), float(periods.end[chosen[1]]))
        try:
            _take_down(editor, unit.currentIndex(), span, note.text().strip(), pushes.isChecked())
        except CaseError as error:
            tell(editor.gantt, "The outage was not added.", str(error))

    fields = {"Reactor": unit, **times, "Reason": note, "": pushes}
    open_form(editor.gantt, "Take a unit down", fields, accept, "Take it down")


def _take_down(editor: Editor[DrawnRun], reactor: int, span: Span, note: str, pushes: bool) -> None:
    if not editor.may_edit():
        return
    document, result = editor.document, editor.gantt.result
    tables = take_down(document.case, document.scenario or None, result, reactor, span, note, pushes)
    document.replace_tables(tables, "Unit down")
    if "Fixed runs" in tables:
        document.message.emit("The runs that were pinned in that time are no longer pinned.")


def ask_delay(editor: Editor[DrawnRun], reactor: int, day: float) -> None:
    result = editor.gantt.result
    names = [each.name for each in result.problem.reactors]
    unit, since = drop_down(names + ["All reactors"] * (len(names) > 1), reactor), TimeBox(result.problem.calendar, day)
    hours = QDoubleSpinBox(maximum=24 * _A_YEAR, value=24, suffix=" hours")
    hours.setToolTip(
        "A run-mode reactor moves by whole slices. With 0, runs are only pushed past the outages in their way"
    )

    def delay() -> None:
        reactors = [unit.currentIndex()] if unit.currentIndex() < len(names) else range(len(names))
        editor.apply(
            "Delay runs", None, lambda *_: delay_runs(editor.gantt.result, reactors, since.day, hours.value() / 24)
        )

    open_form(editor.gantt, "Delay everything after this", {"Reactor": unit, "From": since, "By": hours}, delay)
