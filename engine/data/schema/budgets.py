"""Limits that span periods and sites."""

from math import inf

from engine.data.schema.words import MONEY, amount, choice, input_sheet, key, of, period, signed

# What a budget can count, and the columns that can narrow each.
COUNTS = {
    "made": ("reactor", "location", "product"),
    "used": ("reactor", "location", "product"),
    "bought": ("supplier", "location", "product"),
    "shipped": ("location", "product"),
    "delivered": ("location", "product"),
    "opened": ("reactor", "location"),
    "invested": ("reactor", "location"),
}

BUDGETS = input_sheet(
    "Budgets", "budgets", "Limits over several periods and sites, such as a CO₂ cap or a capital budget.",
    key("budget", "The budget's name."),
    period("period", "The first period of this row's span. Blank: the whole horizon.", key=True),
    *of(
        "budgets",
        period("until", "The last period of the span. Blank: that one period."),
        signed("minimum", "", "The least that is counted in the span.", -inf),
        signed("maximum", "", "The most that is counted in the span.", inf),
        amount("shortfall cost", MONEY, "If given, each unit below the minimum pays this.", None),
        amount("excess cost", MONEY, "If given, each unit above the maximum pays this.", None),
        signed("used so far", "", "What was counted before the start."),
    ),
    defines="budget", since=2,
)  # fmt: skip

BUDGET_USE = input_sheet(
    "Budget use", "budgets", "What each budget counts. Its rows add up.",
    key("budget", "The budget.", "Budgets"),
    choice("counts", "What is counted.", tuple(COUNTS), key=True, required=True),
    *of("budgets", signed("factor", "", "What each unit counts, such as its CO₂. May be negative.", 1.0)),
    key("reactor", "Only this reactor.", "Reactors", required=False),
    key("location", "Only this location; for shipments, the one left.", "Locations", required=False),
    key("product", "Only this product.", "Products", required=False),
    key("supplier", "Only this supplier.", required=False),
    unique=False, since=2,
)  # fmt: skip
