"""A run's mode, times, recipe and rate, with what it then makes and uses."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QFormLayout, QWidget

from engine.api import Result
from engine.front.schedule import (
    Mix,
    Mode,
    Reactor,
    Recipes,
    Span,
    Stretch,
    expected_flows,
    planned_shares,
    quality_row,
    rate_of,
    shares_for,
)
from gui.common.text import amount, number
from gui.common.widgets import allow_confirming, confirm_buttons, drop_down, form, label
from gui.schedule.time_box import TimeBox

_MIXED = "Mixed"


class Asked(NamedTuple):
    reactor: int
    mode: int
    span: Span
    mix: Mix | None  # None unless the planner has set the recipe, the rate or the shares


class RunDialog(QDialog):
    def __init__(
        self, parent: QWidget, result: Result, run: Stretch, span: Span, is_new: bool, accept: Callable[[Asked], object]
    ) -> None:
        super().__init__(parent)
        self._result, self._run, self._is_new, problem = result, run, is_new, result.problem
        self._unit = str(problem.case.setting("unit") or "")
        self._shares: Recipes = {}
        self._mix: Mix | None = None
        self.reactor = drop_down([each.name for each in problem.reactors], run.reactor)
        self.reactor.setEnabled(is_new)
        self.mode, self.recipe = drop_down(), drop_down()
        self.start, self.end = (TimeBox(problem.calendar, day) for day in span)
        self.rate = QDoubleSpinBox(decimals=1, suffix=f" {self._unit} a day")
        self.rate.setKeyboardTracking(False)
        self.components: list[QDoubleSpinBox] = []
        self.outcome = label(role="muted", wrap=True)
        self._buttons = confirm_buttons(self, "Add" if is_new else "Change")
        self._form = form(
            {"Reactor": self.reactor, "Mode": self.mode, "From": self.start, "Until": self.end, "Recipe": self.recipe}
        )
        self._rate_name = label()
        self.rate.setAccessibleName("Rate")
        self._form.addRow(self._rate_name, self.rate)
        self.setLayout(self._form)
        self._form.addRow(self.outcome)
        self._form.addRow(self._buttons)
        self._form.setSizeConstraint(QFormLayout.SizeConstraint.SetMinimumSize)
        self.outcome.setMinimumSize(400, 70)
        self.outcome.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._offer_modes()
        self.reactor.currentIndexChanged.connect(self._offer_modes)
        self.mode.currentIndexChanged.connect(self._offer_recipes)
        self.recipe.currentIndexChanged.connect(self._take_recipe)
        self.rate.valueChanged.connect(self._take_rate)
        self.start.changed.connect(self._show)
        self.end.changed.connect(self._show)
        self.accepted.connect(lambda: accept(self.asked))
        self.setWindowTitle("Add a run" if is_new else "Change the run")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    @property
    def asked(self) -> Asked:
        return Asked(self.reactor.currentIndex(), self.mode.currentIndex(), (self.start.day, self.end.day), self._mix)

    @property
    def _reactor(self) -> Reactor:
        return self._result.problem.reactors[self.reactor.currentIndex()]

    @property
    def _mode(self) -> Mode:
        return self._reactor.modes[self.mode.currentIndex()]

    @property
    def _period(self) -> int:
        return max(self._result.problem.calendar.grid(1).slice_at(self.start.day), 0)

    def _offer_modes(self) -> None:
        with QSignalBlocker(self.mode):
            self.mode.clear()
            self.mode.addItems([each.name for each in self._reactor.modes])
            is_own = self.reactor.currentIndex() == self._run.reactor
            self.mode.setCurrentIndex(self._run.mode if is_own else 0)
        self._offer_recipes()

    def _offer_recipes(self) -> None:
        for box in self.components:
            self._form.removeRow(box)
        self.components, self._mix = [], None
        if not self._reactor.modes:
            self._show()
            return
        mode, rate = self._mode, rate_of(self._mode)
        self._shares = planned_shares(self._result, *self.asked[:2], self._period, None if self._is_new else self._run)
        with QSignalBlocker(self.recipe):
            self.recipe.clear()
            self.recipe.addItems([*(each.name or "(no name)" for each in mode.recipes), _MIXED])
        self._form.setRowVisible(self.recipe, len(mode.recipes) > 1 and mode.blend is None)
        self._form.setRowVisible(self.rate, rate is not None)
        if rate is not None:
            self._rate_name.setText(
                f"{self._result.problem.products[rate.product]} {'made' if rate.is_made else 'used'}"
            )
        for recipe in mode.recipes if mode.blend else ():
            box = QDoubleSpinBox(maximum=100, suffix=" %")
            box.setAccessibleName(recipe.name)
            box.setValue(100 * self._shares.get(len(self.components), 0.0))
            box.valueChanged.connect(self._take_components)
            self._form.insertRow(self._form.rowCount() - 2, label(recipe.name), box)
            self.components.append(box)
        self._show()

    def _take_recipe(self, index: int) -> None:
        if index < len(self._mode.recipes):
            self._take_shares({index: 1.0})

    def _take_components(self) -> None:
        total = sum(box.value() for box in self.components)
        self._take_shares({index: box.value() / total for index, box in enumerate(self.components) if box.value()})

    def _take_shares(self, shares: Recipes) -> None:
        self._shares, self._mix = shares, lambda period: shares
        self._show()

    def _take_rate(self, wanted: float) -> None:
        mode, rate = self._mode, rate_of(self._mode)
        assert rate is not None
        # Where the recipes' rates change during the run, it keeps as near to this one as they allow.
        self._mix = lambda period: shares_for(
            mode, period, np.clip(wanted, rate.per_day[:, period].min(), rate.per_day[:, period].max())
        )
        self._shares = self._mix(self._period)
        self._show()

    def _show(self) -> None:
        is_valid = bool(self._reactor.modes and self._shares) and self.end.day > self.start.day
        allow_confirming(self._buttons, is_valid)
        if not is_valid:
            self.outcome.setText("A run needs a mode and a recipe, and ends after it starts.")
            return
        if (rate := rate_of(self._mode)) is not None:
            rates = rate.per_day[:, self._period]
            with QSignalBlocker(self.rate), QSignalBlocker(self.recipe):
                self.rate.setRange(rates.min(), rates.max())
                self.rate.setSingleStep(float(np.ptp(rates)) / 10)
                self.rate.setValue(sum(rates[index] * share for index, share in self._shares.items()))
                self.rate.setEnabled(bool(np.ptp(rates) > 0) and self._mode.blend is None)
                self.recipe.setCurrentIndex(next(iter(self._shares)) if len(self._shares) == 1 else len(rates))
        self.outcome.setText("\n".join(self._outcome()))

    def _outcome(self) -> list[str]:
        mode, products, lines = self._mode, self._result.problem.products, []
        flows = expected_flows(self._reactor, mode, self._period, self.asked.span, self._shares)
        for side, verb in enumerate(("Makes", "Uses")):
            if parts := [
                f"{amount(round(both[side], 1), self._unit)} of {products[p]}"
                for p, both in flows.items()
                if both[side]
            ]:
                lines.append(f"{verb} about {', '.join(parts)}.")
        if mode.blend is not None:
            shares = np.array([self._shares.get(index, 0.0) for index in range(len(mode.recipes))])
            for each in mode.blend.specifications:
                name, _, value, unit, *_, state = quality_row(each, self._period, shares)
                lines.append(f"{name}: {number(value)} {unit or ''}".rstrip() + (f", {state}" if state else ""))
        return lines
