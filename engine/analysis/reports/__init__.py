"""Tables of a Result, with the planner's names. Days count from 1, as in the plan sheets."""

from engine.analysis.reports.goods import demand, demand_by_period, flows, production, service, stock, tanks
from engine.analysis.reports.money import accounts, attention, costs, investments, problems, summary
from engine.analysis.reports.schedule import calls, runs, utilisation, voyages

__all__ = [
    "accounts",
    "attention",
    "calls",
    "costs",
    "demand",
    "demand_by_period",
    "flows",
    "investments",
    "problems",
    "production",
    "runs",
    "service",
    "stock",
    "summary",
    "tanks",
    "utilisation",
    "voyages",
]
