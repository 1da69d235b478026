"""The pages of results. Their modules load pyqtgraph and pandas, so each waits until its page is wanted."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from math import isfinite
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from PySide6.QtWidgets import QWidget

    from engine.api import Case
    from gui.document import Document


class PageEntry(NamedTuple):
    title: str
    create: Callable[[Document], QWidget]
    applies: Callable[[Case], bool]  # whether the case has any use for it
    icon: str


def _page(module: str, name: str) -> Callable[[Document], QWidget]:
    return lambda document: getattr(import_module(f"gui.results.{module}"), name)(document)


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
    PageEntry("Overview", _page("overview", "OverviewPage"), _always, "overview"),
    PageEntry(
        "Today",
        _page("today", "TodayPage"),
        _filled("Published periods", "Actual stock", "Actual production"),
        "calendar",
    ),
    PageEntry("Reactor Gantt", _page("schedule", "ReactorPage"), _filled("Reactors"), "gantt"),
    PageEntry("Run list", _page("run_list", "RunListPage"), _filled("Reactors"), "calendar"),
    PageEntry("Blend sheet", _page("blends", "BlendPage"), _filled("Blends"), "reactor"),
    PageEntry("Tank Gantt", _page("switch_editing", "TankPage"), _filled("Tank farm"), "tank"),
    PageEntry("Vessel Gantt", _page("schedule", "VesselPage"), _filled("Vessels"), "vessel"),
    PageEntry("Berths", _page("berths", "BerthsPage"), _has_ships, "vessel"),
    PageEntry("Stock", _page("stock", "StockPage"), _filled("Tanks", "Tank farm"), "curve"),
    PageEntry("Demand", _page("demand", "DemandPage"), _filled("Demand"), "bars"),
    PageEntry("Load", _page("load", "LoadPage"), _filled("Reactors", "Vessels"), "heat"),
    PageEntry("Margins", _page("margins", "MarginsPage"), _filled("Demand"), "margin"),
    PageEntry("Budget status", _page("budgets", "BudgetPage"), _filled("Budgets"), "filter"),
    PageEntry("Network", _page("network", "NetworkPage"), _filled("Lanes", "Vessels"), "network"),
    PageEntry("Investment", _page("investment", "InvestmentPage"), _has_investments, "money"),
    PageEntry("Reports", _page("reports", "ReportsPage"), _filled("Periods"), "table"),
    PageEntry("Explain", _page("explain", "ExplainPage"), _always, "help"),
    PageEntry("Compare", _page("compare", "ComparePage"), _always, "scenario"),
)
