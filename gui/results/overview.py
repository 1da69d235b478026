"""Overview: the main figures, accounts, utilisation and what needs attention. Each leads to its place."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.api import Result, passed_limits
from engine.front import reports
from engine.front.explaining import Notice, needs_attention, owed_demand
from engine.front.plans import in_brief, nearness
from engine.front.reports import money_spent
from gui.charts.figures import Figure, Figures
from gui.charts.looks import BLUE, GREEN, ORANGE, Look
from gui.charts.stacks import StackedRows, Stacks
from gui.common.notices import Entry, Link, NoticeList
from gui.common.text import amount, capitalised, counted, number, percent
from gui.common.widgets import card, column, label, panel, row
from gui.pages.accounts import account_name
from gui.pages.frame import ChartFrame
from gui.pages.grouping import GroupFilter, KindChoice
from gui.pages.page import ResultPage, ShowsResult, objective_amount, split
from gui.pages.plan_lists import cell_link
from gui.results.stock import OUTSIDE

_PAGE_OF_ACCOUNT = {
    "Revenue": "Demand",
    "Production": "Reactor Gantt",
    "Changeover": "Reactor Gantt",
    "Holding": "Stock",
    "Transport": "Network",
    "Voyage": "Vessel Gantt",
    "Shortage": "Demand",
    "Design": "Investment",
    "Book value": "Investment",
}
_SHEET_OF_ACCOUNT = {"Purchase": "Purchases", "Budget": "Budgets"}


class AccountsChart(ShowsResult, StackedRows):
    def __init__(self) -> None:
        super().__init__("Accounts")
        self.period = GroupFilter("period")
        self.take_choices(self.period)

    def prepare(self) -> None:
        self.title = "Accounts, discounted" if self.result.problem.discount_rate else "Accounts"
        self.period.follow(self.result.problem)

    def table(self) -> pd.DataFrame:
        problem, spent = self.result.problem, money_spent(self.result)
        periods, weights = list(map(self.period.allows, problem.calendar.names)), problem.objective.weights
        rows = pd.DataFrame({"account": list(spent), "amount": [amounts[periods].sum() for amounts in spent.values()]})
        rows["in objective"] = rows["account"].replace("book value", "design").isin(list(weights))
        rows = rows[rows["amount"].abs() > 1e-6]
        return rows.iloc[np.argsort((rows["account"] == "penalty").to_numpy(), kind="stable")]

    def draw(self) -> dict[str, Look]:
        rows, colours = self.table(), self.colours
        self.empty_text = "" if len(rows) else "Nothing is earned or paid."
        account, counted = rows["account"].to_numpy(), rows["in objective"].to_numpy()
        kinds = {
            "Revenue": (Look(colours.series[GREEN]), counted & (account == "revenue")),
            "Cost": (Look(colours.series[BLUE]), counted & (account != "revenue") & (account != "penalty")),
            "Not in the objective": (Look(colours.border), ~counted & (account != "penalty")),
            account_name("penalty"): (Look(colours.error, "hatched"), account == "penalty"),
        }
        series = {name: (look, rows["amount"].to_numpy() * is_it) for name, (look, is_it) in kinds.items()}
        notes = [amount(value, self.currency) for value in rows["amount"]]
        legend = self.show_stacks(Stacks(list(map(account_name, account)), series, self.currency, notes))
        return legend if len(legend) > 1 else {}

    def explain(self, x: float, y: float) -> list[str]:
        return super().explain(x, y)[:2]


class UtilisationChart(ShowsResult, StackedRows):
    def __init__(self) -> None:
        super().__init__("Utilisation", "%")
        self.kind = KindChoice()
        self.take_choices(self.kind)

    def prepare(self) -> None:
        self._all = reports.utilisation(self.result).dropna(subset="utilisation")
        self.kind.follow(self._all["kind"])

    @property
    def is_of_use(self) -> bool:
        return bool(self.result.problem.reactors or self.result.problem.vessels)

    def table(self) -> pd.DataFrame:
        return self.kind.narrow(self._all, "kind")

    def draw(self) -> dict[str, Look]:
        rows = self._rows = self.table()
        self.empty_text = "" if len(rows) else "No reactor or vessel is available."
        working, changing = (np.array(100 * rows[name] / rows["available"], float) for name in ("working", "changing"))
        is_vessel = (rows["kind"] == "vessel").to_numpy()
        series = {
            "Working": (Look(self.colours.series[BLUE]), working),
            "Changing over": (Look(self.colours.series[ORANGE]), changing * ~is_vessel),
            "In ballast": (Look(self.colours.muted, "hatched"), changing * is_vessel),
            "Unused": (Look(self.colours.grid), (100 - working - changing).clip(min=0)),
        }
        return self.show_stacks(Stacks(list(rows["name"]), series, "%", list(map(percent, rows["utilisation"]))))

    def explain(self, x: float, y: float) -> list[str]:
        if (at := self.row_at(y)) is None:
            return []
        each = self._rows.iloc[at]
        used = f"{number(each['working'] + each['changing'])} of {number(each['available'])}"
        return [*super().explain(x, y)[:-1], used + ("" if each["kind"] == "resource" else " available days")]


class OverviewPage(ResultPage):
    def build(self) -> QWidget:
        self.figures, self.attention = Figures(5), NoticeList("Needs attention")
        self.accounts, self.utilisation = AccountsChart(), UtilisationChart()
        self.accounts.is_linked = self.utilisation.is_linked = True
        self.accounts.row_clicked.connect(self._go_to_account)
        self.utilisation.row_clicked.connect(self._go_to_unit)
        charts = self._charts = split(
            Qt.Orientation.Vertical, (ChartFrame(self.accounts), 1), (ChartFrame(self.utilisation), 1)
        )
        heading = row(label("Needs attention", "heading"), margin=8)
        attention = card(column(heading, self.attention, margin=2, spacing=0))
        return panel(column(self.figures, split(Qt.Orientation.Horizontal, (charts, 3), (attention, 2))))

    def show_result(self, result: Result) -> None:
        super().show_result(result)
        # Every account has to be in sight; a long list of reactors may scroll.
        whole, accounts = self.height() - 94, 100 + 19 * len(self.accounts.rows)
        accounts = max(accounts, min(whole // 2, whole - 100 - 19 * len(self.utilisation.rows)))
        self._charts.setSizes([accounts, max(whole - accounts, 100)])
        self.figures.show_figures(list(self._figures(result)))
        entries = [Entry(each.severity, each.message, self._link(result, each)) for each in needs_attention(result)]
        self.attention.fill(entries, Entry("good", "Nothing. The plan keeps every rule and limit, and is on time."))

    def _figures(self, result: Result) -> Iterator[Figure]:
        problem, go, currency = result.problem, self.document.show_page, self.accounts.currency
        value = objective_amount(result, result.objective)
        yield Figure(problem.objective.name.capitalize(), value, self._standing(result), partial(go, "Explain"))
        if problem.second_objective and result.second_objective is not None:
            yield Figure(
                problem.second_objective.name.capitalize(), number(result.second_objective), "Second objective"
            )
        if problem.orders.quantity.sum():
            yield Figure(*self._service(result), partial(go, "Demand"))
        if (penalty := result.accounts["penalty"]) > 1e-4:
            yield Figure("Penalty", amount(penalty, currency), "Not real money", self._go_to_penalty, "warning")
        if result.breaches:
            yield Figure("Rules", f"{len(result.breaches):,} broken", "See which", partial(go, "Explain"), "error")
        elif passed := passed_limits(result):
            see = partial(go, "Explain", "rules")
            yield Figure("Soft limits", f"{len(passed):,} not kept", in_brief(passed), see, "warning")
        else:
            yield Figure("Rules", "All kept", "Replayed by the checker", None, "good")

    def _service(self, result: Result) -> tuple[str, str, str]:
        """Outlets don't count: leaving one unused lets nobody down."""
        orders, unit, (owed, late, lost) = result.problem.orders, self.accounts.unit, owed_demand(result)
        if not owed:
            return "Delivered", amount((result.on_time + result.late).sum(), unit), "All demand is optional"
        misses = [f"{amount(part, unit)} {fate}" for part, fate in ((late, "late"), (lost, "lost")) if part > 1e-4]
        whole = f"All {amount(owed, unit)} {'owed is ' * bool(owed < orders.quantity.sum() - 1e-4)}on time"
        return "Service level", percent(1 - (late + lost) / owed), ", ".join(misses) or whole

    def _standing(self, result: Result) -> str:
        problem, bound = result.problem, self.document.bound
        if result.breaches:
            return "Of a plan that breaks rules"
        if bound is not None:
            return capitalised(nearness(problem.case, problem.objective.name, result.objective, bound))
        has_penalty = problem.objective.counts_costs and result.accounts["penalty"] > 1e-4
        return f"Over {counted(problem.calendar.horizon_days, 'day')}" + (", with the penalty" if has_penalty else "")

    def _link(self, result: Result, notice: Notice) -> Link | None:
        problem, go = result.problem, self.document.show_page
        if notice.tank is not None and notice.severity == "warning":
            location, product = problem.tanks.location[notice.tank], problem.tanks.product[notice.tank]
            place = (problem.locations[location].name, problem.products[product])
            return Link("Show the stock", partial(go, "Stock", place))
        if notice.topic == "stock" and not notice.sheet:
            return Link("Show them", partial(go, "Stock", OUTSIDE))
        if notice.topic == "demand" and notice.severity == "note":
            return Link("Show the demand", partial(go, "Demand"))
        if notice.topic == "demand":
            return Link("Why?", partial(go, "Explain", notice.place or (None, None)))
        if notice.topic == "design":
            return Link("Show the investments", partial(go, "Investment"))
        if notice.topic == "rules" and not notice.sheet:
            return Link("All broken rules", partial(go, "Explain", "rules"))
        return cell_link(self.document, notice.sheet, notice.row, notice.column)

    def _go_to_penalty(self) -> None:
        self.document.show_page("Stock" if len(self.accounts.result.problem.tanks) else "Explain")

    def _go_to_account(self, name: str) -> None:
        if name in _PAGE_OF_ACCOUNT:
            self.document.show_page(_PAGE_OF_ACCOUNT[name])
        elif name == account_name("penalty"):
            self._go_to_penalty()
        else:
            case = self.document.case
            fixed = next((s for s in ("Reactors", "Locations") if any(case[s].column("fixed cost per day"))), "Vessels")
            self.document.show_cell(_SHEET_OF_ACCOUNT.get(name, fixed))

    def _go_to_unit(self, name: str) -> None:
        rows = self.utilisation.table()
        kind = rows["kind"][rows["name"] == name].iloc[0]
        if kind == "resource":
            self.document.show_cell("Resources")
        else:
            self.document.show_page(f"{kind.capitalize()} Gantt", name)
