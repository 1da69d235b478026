"""A plan's figures."""

from engine.analysis.cash import cash_flows, net_present_value
from engine.analysis.comparing.horizons import same_periods, shared_periods
from engine.analysis.groups import WAYS, Groups, total_by, with_labels
from engine.analysis.investments import book_value, refund_warnings
from engine.analysis.layouts import BLEND_KEY, STOCK_KEY, Layout, blend_layout, jetty_layout, run_layout, stock_layout
from engine.analysis.reports import calls, demand, investments, runs, stock, utilisation
from engine.analysis.reports.blends import blend_sheet
from engine.analysis.reports.budget_use import WITHIN, budgets
from engine.analysis.reports.control_room import NEXT_DAYS, issue_stamp, next_days, run_list
from engine.analysis.reports.daily_stock import StockGrid
from engine.analysis.reports.farm import tank_schedule
from engine.analysis.reports.goods import flows_by_period
from engine.analysis.reports.load import load
from engine.analysis.reports.margins import PARTS, cost_trace, margins, working_capital_by_product
from engine.analysis.reports.money import money_spent
from engine.analysis.reports.shipping import jetty
from engine.analysis.stock_curves import TankCurve, TotalCurve, tank_curves
from engine.analysis.timelines.reactors import spells_of
from engine.analysis.tracing import RULES
from engine.runner.budgets import budget_worths
from engine.runner.tables import REPORTS, keys_for, reports_for
