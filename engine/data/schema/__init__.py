"""Every sheet, column and setting, declared once. Validation, editors, templates and the reference derive from it."""

from engine.data.schema import basics, blending, budgets, daily, imports, plan, production, shipping, stock, trade
from engine.data.schema.scenarios import scenarios_sheet
from engine.data.schema.settings import SETTINGS, SETTINGS_SHEET
from engine.data.schema.words import SHARE

__all__ = [
    "ACCOUNTS", "FORMAT_VERSION", "INPUT_SHEETS", "PLAN_SHEETS", "RECORD_SHEETS", "REQUIRED_SHEETS", "SETTINGS",
    "SHARE", "SHEETS",
]  # fmt: skip

FORMAT_VERSION = 2
ACCOUNTS = (
    "revenue", "production", "changeover", "holding", "purchase", "transport",
    "voyage", "shortage", "penalty", "fixed", "design", "budget",
)  # fmt: skip

# A plan's fingerprint follows this order, so a new sheet may stand anywhere, but none may move.
_INPUT = (
    SETTINGS_SHEET, basics.PERIODS, basics.PRODUCTS, basics.LOCATIONS,
    stock.TANKS, stock.TANK_FARM, stock.STOCK_AGES, stock.SUPPLY,
    production.REACTORS, production.MODES, production.CHANGEOVERS, production.RECIPES,
    blending.BLENDS, blending.QUALITIES, blending.PRODUCT_QUALITIES,
    production.PIPES, production.RESOURCES, production.RESOURCE_USE, production.OUTAGES,
    trade.PURCHASES, trade.PRICE_BREAKS, trade.DEMAND, trade.LANES, *shipping.FLEET_SHEETS,
    budgets.BUDGETS, budgets.BUDGET_USE,
    plan.FIXED_RUNS, *shipping.FLEET_PINS, plan.FIXED_TANKS, plan.FIXED_DESIGN, plan.FIXED_SOURCES,
)  # fmt: skip
_PLAN = (
    plan.PLAN_RUNS, plan.PLAN_PIPES, plan.PLAN_PURCHASES, plan.PLAN_SHIPMENTS, *shipping.FLEET_PLAN,
    plan.PLAN_DELIVERIES, plan.PLAN_DESIGN, plan.PLAN_TANKS, plan.PLAN_DISPOSALS,
)  # fmt: skip

INPUT_SHEETS = {sheet.name: sheet for sheet in (*_INPUT, scenarios_sheet(tuple(sheet.name for sheet in _INPUT)))}
PLAN_SHEETS = {sheet.name: sheet for sheet in _PLAN}
# Kept with the case, but with no bearing on its plan.
RECORD_SHEETS = {sheet.name: sheet for sheet in (imports.IMPORT_MAPPINGS, *daily.RECORDS)}
SHEETS = INPUT_SHEETS | PLAN_SHEETS | RECORD_SHEETS
REQUIRED_SHEETS = ("Periods", "Products", "Locations")
