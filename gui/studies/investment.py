"""Investment: when reactors open and close, cash flow by period, net present value, and the business cases."""

import numpy as np
import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from engine.api import Result
from engine.front import reports
from engine.front.reports import book_value, cash_flows, net_present_value, refund_warnings, spells_of
from engine.front.studies import has_investments
from gui.charts.axes import Row
from gui.charts.bars import Bar, Bars
from gui.charts.figures import Figure, Figures
from gui.charts.looks import BLUE, GREEN, Look
from gui.charts.stacks import StackedColumns, Stacks
from gui.charts.timeline import TimeChart
from gui.common.text import amount, counted, percent, span
from gui.common.widgets import Banner, column, panel
from gui.pages.accounts import account_look, account_name
from gui.pages.frame import ChartFrame
from gui.pages.grouping import GroupChoice
from gui.pages.page import ResultPage, ShowsResult, split
from gui.studies.business_cases import BOOK_VALUE, BusinessCasePanel

_STAYING, _CHANGING = "Those that stay", "Those that change"


class OpeningsChart(ShowsResult, TimeChart):
    row_pixels = (20, 34)

    def __init__(self) -> None:
        super().__init__("Reactors open and closed")
        self.location, self.which = self.add_choice("All locations"), self.add_choice("All reactors")

    def prepare(self) -> None:
        problem = self.result.problem
        self.location.offer(problem.locations[reactor.location].name for reactor in problem.reactors)
        self.which.offer([_CHANGING, _STAYING])

    @property
    def is_of_use(self) -> bool:
        return bool(self.result.problem.reactors)

    def draw(self) -> dict[str, Look]:
        problem, colours = self.result.problem, self.colours
        bought = {step.subject for step in self.result.plan.design if step.action == "buy"}
        changing = {step.subject for step in self.result.plan.design if step.action != "buy"}
        changing |= {index for index, reactor in enumerate(problem.reactors) if reactor.location in bought}
        shown = sorted(range(len(problem.reactors)), key=lambda index: index not in changing)
        rows, bars = list[Row](), list[Bar]()
        looks = {
            "Open": Look(colours.series[BLUE]),
            "Opened": Look(colours.series[GREEN]),
            "Closed down": Look(colours.error, "hatched"),
            "Not open": Look(colours.grid),
        }
        for index in shown:
            reactor = problem.reactors[index]
            location = problem.locations[reactor.location].name
            if self.location.allows(location) and self.which.allows(_CHANGING if index in changing else _STAYING):
                at = len(rows)
                rows.append(Row(reactor.name, location + (", bought" if reactor.location in bought else "")))
                for spell in spells_of(self.result, index):
                    bars.append(
                        Bar(spell.start, spell.end, at + 0.12, at + 0.88, looks[spell.state], spell.state, spell)
                    )
        self.bars = Bars(bars)
        self.set_timeline(problem.calendar, rows)
        self.empty_text = "" if rows else "No reactor passes the filters."
        return {state: look for state, look in looks.items() if any(bar.look == look for bar in bars)}

    def explain(self, x: float, y: float) -> list[str]:
        if (bar := self.bars.at(x, y, self.scale)) is None:
            return []
        spell, (name, location) = bar.subject, self.rows[int(bar.low)]
        cost = [] if np.isnan(spell.cost) else [f"At a cost of {amount(spell.cost, self.currency)}"]
        return [f"{name} ({location})", f"{spell.state}: {span(self.start_date, spell.start, spell.end)}", *cost]

    def table(self) -> pd.DataFrame:
        return self.location.narrow(reports.investments(self.result), "location")


class CashFlowChart(ShowsResult, StackedColumns):
    """Money as it is paid. The book value is no payment, and has a column of its own after the last period."""

    def __init__(self) -> None:
        super().__init__("Cash flow by period")
        self.account, self.by = self.add_choice("All accounts"), GroupChoice("period")
        self.take_choices(self.by)

    def prepare(self) -> None:
        self.account.offer(map(account_name, cash_flows(self.result)))
        self.by.follow(self.result.problem)

    def table(self) -> pd.DataFrame:
        result, problem = self.result, self.result.problem
        flows = {name: values for name, values in cash_flows(result).items() if self.account.allows(account_name(name))}
        net = sum(flows.values(), np.zeros(len(problem.calendar)))
        periods = [self.by.labels[name] for name in problem.calendar.names]
        rows = pd.DataFrame({"period": periods, **flows, "net": net, "present value": net * problem.discount})
        rows = rows.groupby("period", sort=False, as_index=False).sum()
        if result.book_values.any() and self.account.allows("Design"):
            rows.insert(len(rows.columns) - 1, "book value", 0.0)
            nothing_paid = [0.0] * (len(flows) + 1)
            rows.loc[len(rows)] = ["At the end", *nothing_paid, result.book_values.sum(), book_value(result)]
        return rows.assign(**{"so far": rows["present value"].cumsum()})

    def draw(self) -> dict[str, Look]:
        rows = self.table()
        accounts = rows.columns[1 : list(rows.columns).index("net")]
        series = {account_name(name): (account_look(self.colours, name), rows[name].to_numpy()) for name in accounts}
        if "book value" in rows:
            series[BOOK_VALUE] = (Look(self.colours.muted, "hatched"), rows["book value"].to_numpy())
        self.empty_text = "" if series else "Nothing is earned or paid."
        notes = [f"Net cash: {amount(net, self.currency)}" for net in rows["net"]]
        line = "Present value so far" if self.result.problem.discount_rate else "Total so far"
        return self.show_stacks(
            Stacks(list(rows["period"]), series, self.currency, notes), (line, rows["so far"].to_numpy())
        )


class InvestmentPage(ResultPage):
    def build(self) -> QWidget:
        self.figures, self.openings, self.cash_flow = Figures(5), OpeningsChart(), CashFlowChart()
        self.refunds, self.business_cases = Banner("warning"), BusinessCasePanel(self.document)
        self.share_time(self.openings)
        charts = split(Qt.Orientation.Vertical, (ChartFrame(self.openings), 1), (ChartFrame(self.cash_flow), 1))
        whole = column(self.figures, self.refunds, charts, grows=charts)
        whole.setContentsMargins(0, 8, 0, 0)
        self.tabs = QTabWidget(tabBarAutoHide=True)
        self.tabs.addTab(panel(whole), "The plan")
        return self.tabs

    def show_result(self, result: Result) -> None:
        super().show_result(result)
        if has_investments(result.problem):
            if self.tabs.count() == 1:
                self.tabs.addTab(self.business_cases, "Business cases")
        elif self.business_cases.study is None:
            self.tabs.removeTab(1)
        self.refunds.say(" ".join(f"{warning}." for warning in refund_warnings(result)))
        rate, currency, steps = result.problem.discount_rate, self.cash_flow.currency, reports.investments(result)
        value = net_present_value(result)
        basis = f"At {percent(rate)} a year" if rate else "Not discounted"
        figures = [Figure("Net present value", amount(value, currency), f"{basis}, without penalties")]
        for action, name in (("open", "Opened"), ("close", "Closed"), ("buy", "Bought")):
            if len(costs := steps["cost"][steps["action"] == action]):
                count = counted(len(costs), "site" if action == "buy" else "reactor")
                figures.append(Figure(name, count, f"For {amount(costs.sum(), currency)}"))
        if not figures[1:]:
            figures.append(Figure("Investments", "None", "Nothing is opened, closed or bought"))
        if result.book_values.any():
            detail = f"At the end; {amount(book_value(result), currency)} today"
            figures.append(Figure("Book value", amount(result.book_values.sum(), currency), detail))
        self.figures.show_figures(figures)
