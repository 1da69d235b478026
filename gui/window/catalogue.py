"""The plan's pages. Their modules load pyqtgraph and pandas, so each waits until its page is wanted."""

from collections.abc import Callable
from math import isfinite
from pkgutil import resolve_name
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from engine.api import Case
from gui.document import Document

_ACTUALS = ("Actual stock", "Actual production")


class PageEntry(NamedTuple):
    title: str
    source: str  # its module under gui, and its class
    applies: Callable[[Case], bool]  # whether the case has any use for it
    icon: str

    def load(self) -> Callable[[Document], QWidget]:
        return resolve_name(f"gui.{self.source}")

    def create(self, document: Document) -> QWidget:
        return self.load()(document)


def _filled(*sheets: str) -> Callable[[Case], bool]:
    return lambda case: any(len(case[sheet]) for sheet in sheets)


def _always(case: Case) -> bool:
    return True


def _has_ships(case: Case) -> bool:
    return len(case["Vessels"]) > 0 or any(any(case[sheet].column("reference")) for sheet in ("Supply", "Demand"))


def _has_investments(case: Case) -> bool:
    costs = [*case["Reactors"].column("opening cost"), *case["Reactors"].column("closing cost")]
    costs += case["Locations"].column("purchase cost")
    return bool(case.setting("discount rate")) or any(isinstance(cost, float) and isfinite(cost) for cost in costs)


RESULT_PAGES = (
    PageEntry("Overview", "results.overview:OverviewPage", _always, "overview"),
    PageEntry("Today", "daily.today:TodayPage", _filled("Published periods", *_ACTUALS), "calendar"),
    PageEntry("Reactor Gantt", "schedule.pages:ReactorPage", _filled("Reactors"), "gantt"),
    PageEntry("Run list", "daily.run_list:RunListPage", _filled("Reactors"), "calendar"),
    PageEntry("Blend sheet", "daily.blends:BlendPage", _filled("Blends"), "reactor"),
    PageEntry("Tank Gantt", "schedule.pages:TankPage", _filled("Tank farm"), "tank"),
    PageEntry("Vessel Gantt", "schedule.pages:VesselPage", _filled("Vessels"), "vessel"),
    PageEntry("Berths", "daily.berths:BerthsPage", _has_ships, "vessel"),
    PageEntry("Stock", "results.stock:StockPage", _filled("Tanks", "Tank farm"), "curve"),
    PageEntry("Demand", "results.demand:DemandPage", _filled("Demand"), "bars"),
    PageEntry("Load", "results.load:LoadPage", _filled("Reactors", "Vessels"), "heat"),
    PageEntry("Margins", "results.margins:MarginsPage", _filled("Demand"), "margin"),
    PageEntry("Budget status", "results.budgets:BudgetPage", _filled("Budgets"), "filter"),
    PageEntry("Network", "results.network:NetworkPage", _filled("Lanes", "Vessels"), "network"),
    PageEntry("Investment", "studies.investment:InvestmentPage", _has_investments, "money"),
    PageEntry("Reports", "results.reports:ReportsPage", _filled("Periods"), "table"),
    PageEntry("Explain", "results.explain:ExplainPage", _always, "help"),
    PageEntry("Compare", "studies.compare:ComparePage", _always, "scenario"),
)
