"""What one plan pays and earns more than another, and the measures by which an investment is judged."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.analysis.investments import spending
from engine.check.result import Result
from engine.data.calendar import Calendar

_YEAR = 365.0
_RATES = (-0.99, 1000.0)  # a year; no return is looked for beyond these


@dataclass(frozen=True, eq=False)
class CashFlows:
    """Not discounted, and positive where money comes in. Arrays are by period."""

    calendar: Calendar
    rate: float
    day: float  # of the decision
    spending: np.ndarray  # on the investment itself
    other_investments: np.ndarray  # openings, closings, overhauls and purchases that it brings about or spares
    operations: np.ndarray
    book_value: float  # at the end of the horizon

    @classmethod
    def between(cls, taken: Result, other: Result, day: float, own_costs: np.ndarray) -> "CashFlows":
        problem = taken.problem
        accounts = [name for name in problem.objective.weights if name not in ("design", "penalty")]
        saved = sum(problem.objective.cost_weight(n) * (other.by_period[n] - taken.by_period[n]) for n in accounts)
        return cls(
            problem.calendar,
            problem.discount_rate,
            day,
            0.0 - own_costs,
            (spending(other) - spending(taken) + own_costs).round(6) + 0.0,
            np.round(saved / problem.discount, 6) + 0.0,
            float(taken.book_values.sum() - other.book_values.sum()),
        )

    @property
    def net(self) -> np.ndarray:
        return self.spending + self.other_investments + self.operations

    def present_values(self, rate: float) -> np.ndarray:
        """As in the objective: money counts at its period's start, and the book value at the end of the last."""
        values = self.net * (1 + rate) ** (-self.calendar.start / _YEAR)
        values[-1] += self.book_value * (1 + rate) ** (-self.calendar.horizon_days / _YEAR)
        return values

    @property
    def net_present_value(self) -> float:
        return float(self.present_values(self.rate).sum())

    @property
    def cash_value(self) -> float:
        """The net present value without the book value."""
        return replace(self, book_value=0.0).net_present_value

    @property
    def internal_rate(self) -> float | None:
        """The rate a year at which the net present value turns, the nearest to the discount rate on its side."""
        from scipy.optimize import brentq

        def value(rate: float) -> float:
            return float(self.present_values(rate).sum())

        pays = self.net_present_value > 0
        rates = np.geomspace(1 + self.rate, 1 + _RATES[pays], 400) - 1
        with np.errstate(all="ignore"):
            for near, far in pairwise(rates):
                if value(far) < 0 if pays else value(far) > 0:
                    return float(brentq(value, near, far))
        return None

    @property
    def payback_years(self) -> float | None:
        """From the decision until the cash so far stays above 0. Operations earn evenly through a period."""
        at_end = self.net.cumsum().round(6)
        at_start = at_end - self.operations
        if at_end[-1] < 0:
            return None
        if not len(short := np.flatnonzero(np.minimum(at_start, at_end) < -1e-6)):
            return 0.0
        period = short[-1]
        end = self.calendar.start[period] + self.calendar.days[period]
        if at_end[period] < 0:  # the next period begins with a receipt
            return max(0.0, float(end - self.day) / _YEAR)
        start = max(self.calendar.start[period], min(self.day, end))
        return max(0.0, float(start + (end - start) * -at_start[period] / self.operations[period] - self.day) / _YEAR)

    def worth(self, net_present_value: float | None) -> "CashFlows | None":
        """With the gain in operations scaled so as to have that value. None if there is no gain to scale."""
        gain = float(self.operations @ (1 + self.rate) ** (-self.calendar.start / _YEAR))
        if net_present_value is None or gain <= 0:
            return None
        return replace(self, operations=self.operations * (1 + (net_present_value - self.net_present_value) / gain))
