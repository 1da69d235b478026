"""What can be set for a solve. Nothing has to be."""

import os
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QWidget

from engine.api import Options
from engine.front.plans import METHODS
from gui.common.icons import icon
from gui.common.widgets import button, flat_button, label, tooltip
from gui.solving.controller import SolveController

_METHODS = {
    "auto": ("Automatic", "Combines the methods that suit the case."),
    "mip": ("Exact", "Mixed-integer programming. Proves the best plan of a small case."),
    "rolling": ("Rolling horizon", "Decides a window of days at a time. For long horizons."),
    "tabu": ("Tabu search", "Searches over the modes of campaign and run-mode reactors."),
}


class _Field(NamedTuple):
    name: str
    help: str
    suffix: str = ""
    decimals: int = 0
    most: float = 1e9
    methods: tuple[str, ...] = METHODS
    scale: float = 1.0  # from the option to what is shown


_FIELDS = {
    "time_limit_s": _Field("Time limit", "The solve ends then, with the best plan found.", " s"),
    "gap": _Field(
        "Gap", "It ends sooner once the plan is proven this near the best possible.", " %", 3, 100, scale=100
    ),
    "change_cost": _Field(
        "Cost per change",
        "Charged for each difference from the current schedule, to keep it stable. It is on no account.",
        decimals=2,
    ),
    "window_days": _Field(
        "Window", "The days that are decided exactly in each step.", " days", 1, methods=("rolling",)
    ),
    "frozen_days": _Field("Kept", "How much of a window is kept before moving on.", " days", 1, methods=("rolling",)),
    "forecast_days": _Field("Forecast", "How far past the window a step looks.", " days", 1, methods=("rolling",)),
    "window_gap": _Field("Window gap", "How exactly each window is solved.", " %", 2, 100, ("rolling",), 100),
    "iterations": _Field(
        "Iterations", "Ends a search by its steps, so that it repeats exactly.", methods=("auto", "tabu")
    ),
    "seed": _Field("Seed", "Another seed takes a search along another path."),
    "threads": _Field("Cores", "How many of the processor's cores to use.", most=os.cpu_count() or 1),
}


class OptionsForm(QWidget):
    def __init__(self, solver: SolveController) -> None:
        super().__init__()
        self._solver = solver
        self.method = QComboBox()
        for method in METHODS:
            self.method.addItem(_METHODS[method][0], method)
        self._about = label(role="muted", wrap=True)
        self.from_current_plan = QCheckBox("Start from the current plan")
        self.from_current_plan.setToolTip(tooltip("While that plan is valid, the new one is never worse."))
        self.boxes = {option: _box(option) for option in _FIELDS}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self.more = flat_button(checkable=True)
        self._restore = button("Restore defaults", lambda: self._show(Options(), True))
        for option, box in self.boxes.items():
            if option == "change_cost":
                self._form.addRow(self.from_current_plan)
            self._form.addRow(_FIELDS[option].name, box)
            if option == "time_limit_s":
                self._form.addRow(self.more)
                self._form.addRow("Method", self.method)
                self._form.addRow(self._about)
        self._form.addRow(self._restore)
        is_plain = replace(solver.options, time_limit_s=Options.time_limit_s) == Options() and solver.from_current_plan
        self.more.setChecked(not is_plain)
        self._show(solver.options, solver.from_current_plan)
        for signal in (self.method.currentIndexChanged, self.from_current_plan.toggled, self.more.toggled):
            signal.connect(self._apply)
        for box in self.boxes.values():
            box.valueChanged.connect(self._apply)

    def _show(self, options: Options, from_current_plan: bool) -> None:
        self.method.setCurrentIndex(METHODS.index(options.method))
        self.from_current_plan.setChecked(from_current_plan)
        for option, box in self.boxes.items():
            box.setValue((getattr(options, option) or 0) * _FIELDS[option].scale)
        self._apply()

    def _apply(self) -> None:
        method, options = self.method.currentData(), Options()
        shows_all = self.more.isChecked()
        self.more.setText("Fewer options" if shows_all else "More options")
        self.more.setIcon(icon("less" if shows_all else "more"))
        for part in (self.method, self._about, self.from_current_plan, self._restore):
            self._form.setRowVisible(part, shows_all)
        self._about.setText(_METHODS[method][1])
        self.boxes["change_cost"].setEnabled(self.from_current_plan.isChecked())
        for option, box in self.boxes.items():
            field = _FIELDS[option]
            self._form.setRowVisible(box, option == "time_limit_s" or (shows_all and method in field.methods))
            if method in field.methods and (box.value() or not box.specialValueText()):
                value = box.value() / field.scale if field.decimals else int(box.value())
                options = replace(options, **{option: value})  # type: ignore[arg-type]
        self._solver.options = replace(options, method=method)
        self._solver.from_current_plan = self.from_current_plan.isChecked()


def _box(option: str) -> QDoubleSpinBox:
    field, box = _FIELDS[option], QDoubleSpinBox()
    box.setDecimals(field.decimals)
    box.setRange(1 if option == "time_limit_s" else 0, field.most)
    box.setSuffix(field.suffix)
    box.setSingleStep(0.1 if field.scale > 1 else 1)
    box.setToolTip(tooltip(field.help))
    if getattr(Options(), option) is None:
        box.setSpecialValueText("Automatic")
    return box
