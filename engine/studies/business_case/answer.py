"""What the business cases give: each investment's worth, in figures and in words."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.analysis.wording import capitalised
from engine.studies.business_case.cash_flows import CashFlows
from engine.studies.run import Run
from engine.studies.tables import TOO_CLOSE, frame, money, percent, problems_table, runs_table, verdicts_table

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class BusinessCase:
    """The best plan with one decision against the best without. Without both, it has no `flows`."""

    decision: str  # such as "open R2"
    is_taken: bool  # by the best plan
    period: str = ""  # of the decision, in the best plan with it
    flows: CashFlows | None = None
    low: float | None = None  # the least and most that its net present value can be, by the bounds
    high: float | None = None
    spending: float | None = None  # on itself, not discounted
    book_value: float | None = None  # its own at the end, not discounted
    penalty_saved: float = 0.0  # not real money, and so no part of its value
    instead: str = ""  # the decisions that only the plan without it takes
    refund_warning: str = ""
    is_forced: bool = False  # it is proven that one side has no plan
    note: str = ""

    @property
    def net_present_value(self) -> float | None:
        return self.flows.net_present_value if self.flows else None

    @property
    def is_answered(self) -> bool:
        return self.flows is not None or self.is_forced

    @property
    def is_close(self) -> bool:
        return (self.low is None or self.low < -0.005) and (self.high is None or self.high > 0.005)

    def verdict(self, currency: str) -> str:
        what = f"To {self.decision}{f' in {self.period}' * bool(self.period)}"
        if (flows := self.flows) is None:
            return f"{what}: {self.note}."
        value, rate, years = flows.net_present_value, flows.internal_rate, flows.payback_years
        parts = [f"{what} {'gains' if value >= 0 else 'loses'} {money(abs(value), currency)} in present value"]
        if self.low is None or self.high is None:
            parts += [", with no bound on how far that may be off"]
        elif money(self.low) != money(self.high):
            parts += [f" (between {money(self.low)} and {money(self.high)}{f', so {TOO_CLOSE}' * self.is_close})"]
        parts += [f". It costs {money(self.spending, currency)}"]
        parts += [f", returns {rate:.1%} a year"] if rate is not None else []
        parts += [" and doesn't pay back within the horizon." if years is None else f" and pays back {_after(years)}."]
        parts += [f" Without it, the plan would {self.instead}."] * bool(self.instead)
        if penalty := round(self.penalty_saved, 2):
            parts += [f" It also {'saves' if penalty > 0 else 'adds'} {money(abs(penalty))} of penalties."]
        parts += [f" {remark}." for remark in (self.refund_warning, capitalised(self.note)) if remark]
        return "".join(parts)


def _after(years: float) -> str:
    return "at once" if not years else f"in {years:.1f} years" if years >= 0.5 else f"in {365 * years:.3g} days"


@dataclass(frozen=True)
class BusinessCases:
    runs: list[Run]  # the best plan first
    cases: list[BusinessCase] = field(default_factory=list)  # those taken first, each by its worth
    years: list[str] = field(default_factory=list)  # for each period
    currency: str = ""

    @property
    def verdicts(self) -> list[str]:
        return [case.verdict(self.currency) for case in self.cases]

    def tables(self) -> dict[str, "pd.DataFrame"]:
        summary = ["decision", "taken", "period", "spending", "book value", "net present value", "at least", "at most"]
        flows = ["spending", "other investments", "operations", "net cash", "so far", "book value", "present value"]
        ranges = [f"{name} at {end}" for name in ("return %", "payback years") for end in ("worst", "best")]
        return {
            "Business cases": frame(
                list(map(_summary, self.cases)), [*summary, "internal rate of return %", "payback years"]
            ),
            "Verdicts": verdicts_table(self.verdicts),
            "Cash flows": frame(
                [row for case in self.cases for row in self._by_year(case)], ["decision", "year", *flows]
            ),
            "Ranges": frame(
                [_ranges(case, case.flows) for case in self.cases if case.flows],
                ["decision", "at least", "at most", *ranges, "net present value without book value"],
            ),
            "Runs": runs_table(self.runs),
            "Problems": problems_table(self.runs),
        }

    def _by_year(self, case: BusinessCase) -> list[list[Any]]:
        if (flows := case.flows) is None:
            return []
        rows, values = [], flows.present_values(flows.rate)
        for year in dict.fromkeys(self.years):
            own = np.flatnonzero(np.array(self.years) == year)
            cash = [part[own].sum() for part in (flows.spending, flows.other_investments, flows.operations, flows.net)]
            book = flows.book_value if year == self.years[-1] else 0.0
            rows.append([case.decision, year, *cash, flows.net[: own[-1] + 1].sum(), book, values[own].sum()])
        return rows


def _summary(case: BusinessCase) -> list[Any]:
    taken = "for the refund" if case.refund_warning else "yes" if case.is_taken else "no"
    flows, head = case.flows, [case.decision, taken, case.period, case.spending, case.book_value]
    if flows is None:
        return head + [None] * 5
    measures = [percent(flows.internal_rate), flows.payback_years]
    return [*head, flows.net_present_value, case.low, case.high, *measures]


def _ranges(case: BusinessCase, flows: CashFlows) -> list[Any]:
    ends = [flows.worth(value) for value in (case.low, case.high)]
    rates, years = [end and percent(end.internal_rate) for end in ends], [end and end.payback_years for end in ends]
    return [case.decision, case.low, case.high, *rates, *years, flows.cash_value]
