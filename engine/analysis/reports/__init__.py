"""Tables of a Result, with the planner's names. Days count from 1, as in the plan sheets."""

from engine.analysis.reports.blends import blend_sheet
from engine.analysis.reports.budget_use import budgets
from engine.analysis.reports.control_room import run_list, runs
from engine.analysis.reports.daily_stock import stock_grid
from engine.analysis.reports.farm import tank_contents, tank_schedule
from engine.analysis.reports.goods import demand, demand_by_period, flows, production, service, stock, tanks
from engine.analysis.reports.load import utilisation
from engine.analysis.reports.money import accounts, attention, costs, investments, problems, summary
from engine.analysis.reports.shipping import calls, jetty, voyages

__all__ = [
    "accounts",
    "attention",
    "blend_sheet",
    "budgets",
    "calls",
    "costs",
    "demand",
    "demand_by_period",
    "flows",
    "investments",
    "jetty",
    "problems",
    "production",
    "run_list",
    "runs",
    "service",
    "stock",
    "stock_grid",
    "summary",
    "tank_contents",
    "tank_schedule",
    "tanks",
    "utilisation",
    "voyages",
]
