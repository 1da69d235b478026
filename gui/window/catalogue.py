"""The plan's pages. Their modules load pyqtgraph and pandas, so each waits until its page is wanted."""

from collections.abc import Callable
from importlib import import_module
from math import isfinite
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from engine.api import Case
from gui.document import Document


class PageEntry(NamedTuple):
    title: str
    create: Callable[[Document], QWidget]
    applies: Callable[[Case], bool]  # whether the case has any use for it
    icon: str


def _page(module: str, name: str) -> Callable[[Document], QWidget]:
    return lambda document: getattr(import_module(f"gui.{module}"), name)(document)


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
    PageEntry("Overview", _page("results.overview", "OverviewPage"), _always, "overview"),
    PageEntry(
        "Today",
        _page("daily.today", "TodayPage"),
        _filled("Published periods", "Actual stock", "Actual production"),
        "calendar",
    ),
    PageEntry("Reactor Gantt", _page("schedule.pages", "ReactorPage"), _filled("Reactors"), "gantt"),
    PageEntry("Run list", _page("daily.run_list", "RunListPage"), _filled("Reactors"), "calendar"),
    PageEntry("Blend sheet", _page("daily.blends", "BlendPage"), _filled("Blends"), "reactor"),
    PageEntry("Tank Gantt", _page("schedule.pages", "TankPage"), _filled("Tank farm"), "tank"),
    PageEntry("Vessel Gantt", _page("schedule.pages", "VesselPage"), _filled("Vessels"), "vessel"),
    PageEntry("Berths", _page("daily.berths", "BerthsPage"), _has_ships, "vessel"),
    PageEntry("Stock", _page("results.stock", "StockPage"), _filled("Tanks", "Tank farm"), "curve"),
    PageEntry("Demand", _page("results.demand", "DemandPage"), _filled("Demand"), "bars"),
    PageEntry("Load", _page("results.load", "LoadPage"), _filled("Reactors", "Vessels"), "heat"),
    PageEntry("Margins", _page("results.margins", "MarginsPage"), _filled("Demand"), "margin"),
    PageEntry("Budget status", _page("results.budgets", "BudgetPage"), _filled("Budgets"), "filter"),
    PageEntry("Network", _page("results.network", "NetworkPage"), _filled("Lanes", "Vessels"), "network"),
    PageEntry("Investment", _page("studies.investment", "InvestmentPage"), _has_investments, "money"),
    PageEntry("Reports", _page("results.reports", "ReportsPage"), _filled("Periods"), "table"),
    PageEntry("Explain", _page("results.explain", "ExplainPage"), _always, "help"),
    PageEntry("Compare", _page("studies.compare", "ComparePage"), _always, "scenario"),
)
