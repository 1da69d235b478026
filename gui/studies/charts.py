"""The charts of a comparison and of a sensitivity study."""

import numpy as np
import pandas as pd
from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter

from engine.api import Comparison, Sensitivity
from engine.front.sheets import ACCOUNTS
from engine.front.studies import TOO_CLOSE, Run, differ_surely
from gui.charts.axes import NumberAxis, Row
from gui.charts.bars import Bar, Bars
from gui.charts.layer import Scale
from gui.charts.looks import BLUE, ORANGE, Look, pen
from gui.charts.rows import RowChart
from gui.charts.stacks import StackedRows, Stacks
from gui.common.text import counted, number, percent, signed
from gui.pages.accounts import account_look, account_name
from gui.studies.panel import ShowsStudy


def _standing(base: Run, run: Run) -> str:
    is_close = run is not base and run.objective_name == base.objective_name and not differ_surely(base, run)
    parts = [f"{run.objective_name.capitalize()} {number(run.objective or 0.0)}"]
    parts += [f"gap {percent(run.gap)}"] if run.gap and run.status != "optimal" else []
    parts += ["stopped"] * (run.state == "stopped") + [TOO_CLOSE] * is_close
    parts += [f"passes {counted(len(run.soft_limits), 'soft limit')}"] * bool(run.soft_limits)
    return ", ".join(parts)


class ScenarioChart(ShowsStudy, StackedRows):
    study: Comparison
    row_pixels = (24, 56)

    def __init__(self) -> None:
        super().__init__("Accounts by scenario")
        self.account = self.add_choice("All accounts")

    def prepare(self) -> None:
        self._runs = self.study.comparable
        left_out = [run for run in self.study.runs if run not in self._runs]
        self._left_out = {
            run.name: "Other periods, not compared" if run.is_result else "Failed"
            for run in left_out
            if run.has_plan or run.state == "failed"
        }
        self._accounts = [account for account in ACCOUNTS if any(run.accounts[account] for run in self._runs)]
        self.account.offer(map(account_name, self._accounts))

    def _shown(self) -> dict[str, np.ndarray]:
        shown = (account for account in self._accounts if self.account.allows(account_name(account)))
        return {account: np.array([run.accounts[account] for run in self._runs]) for account in shown}

    def draw(self) -> dict[str, Look]:
        self.empty_text = "" if self._runs else "No run has a plan yet."
        shown = self._shown()
        cost_sign = -1 if "revenue" in shown else 1
        series = {
            account_name(account): (
                account_look(self.colours, account),
                np.pad(values * (account == "revenue" or cost_sign), (0, len(self._left_out))),
            )
            for account, values in shown.items()
        }
        notes = [_standing(self._runs[0], run) for run in self._runs]
        if self.account.name:
            notes = list(map(number, *shown.values()))
        names = [run.name for run in self._runs]
        if names:
            names, notes = [*names, *self._left_out], [*notes, *self._left_out.values()]
        return self.show_stacks(Stacks(names, series, notes=notes))

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"run": [run.name for run in self._runs]} | self._shown())


class TornadoChart(ShowsStudy, RowChart):
    study: Sensitivity
    table_name = "Tornado"
    row_pixels = (20, 48)

    def __init__(self) -> None:
        super().__init__("Sensitivity", NumberAxis("bottom"))
        self.factor = self.add_choice("All factors")

    def prepare(self) -> None:
        self.factor.offer(self.study.factors)

    @property
    def heading(self) -> str:
        study = self.study
        if study.base is None:
            return super().heading
        return f"{super().heading} · change in {study.objective_name} from {number(study.base)}"

    def _ends(self) -> tuple[str, str]:
        spread = percent(self.study.spread)
        return f"At −{spread}", f"At +{spread}"

    def draw(self) -> dict[str, Look]:
        study = self.study
        if study.base is None:
            self.empty_text, self._factors = "The base case has no plan yet.", []
            self.set_rows([], (0, 1))
            return {}
        self.empty_text, self._base = "", study.base
        self._factors = [factor for factor in study.bars if self.factor.allows(factor.name)]
        looks = [Look(self.colours.series[BLUE]), Look(self.colours.series[ORANGE])]
        bars = []
        for row, factor in enumerate(self._factors):
            changes = [np.nan if value is None else value - study.base for value in (factor.low, factor.high)]
            # Two changes the same way would hide each other.
            places = ((0.15, 0.5), (0.5, 0.85)) if changes[0] * changes[1] > 0 else ((0.15, 0.85),) * 2
            for (top, foot), change, look in zip(places, changes, looks, strict=True):
                if not np.isnan(change):
                    bars.append(Bar(min(change, 0), max(change, 0), row + top, row + foot, look, signed(change)))
        self.bars = Bars(bars)
        reach = 1.05 * max((max(-bar.left, bar.right) for bar in bars), default=0.0) or 1.0
        self.set_rows([Row(factor.name, factor.note) for factor in self._factors], (-reach, reach))
        self.row_axis.fit_names()
        middle = f"Change in {study.objective_name} from {number(study.base)}"
        return dict(zip(self._ends(), looks, strict=True)) | {middle: Look(self.colours.text, "line")}

    def paint(self, painter: QPainter, scale: Scale) -> None:
        super().paint(painter, scale)
        painter.setPen(pen(self.colours.text))
        painter.drawLine(QLineF(round(scale.x(0)), 0, round(scale.x(0)), scale.height))

    def explain(self, x: float, y: float) -> list[str]:
        if (row := self.row_at(y)) is None:
            return []
        factor = self._factors[row]
        lines = [
            f"{end}: no plan" if value is None else f"{end}: {number(value)} ({signed(value - self._base)})"
            for end, value in zip(self._ends(), (factor.low, factor.high), strict=True)
        ]
        return [factor.name, f"Base case: {number(self._base)}", *lines, *filter(None, [factor.note])]

    def table(self) -> pd.DataFrame:
        return self.factor.narrow(super().table(), "factor")
