"""The settings, and the sheet that holds them."""

from engine.data.columns import Column, Kind
from engine.data.schema.words import (
    PRICE,
    QUANTITY,
    amount,
    choice,
    input_sheet,
    of,
    period,
    share,
    signed,
    text,
    whole,
    yes_no,
)

OBJECTIVES = ("cost", "margin", "profit", "sales", "turnover", "production", "demanded production", "transport")

SETTINGS = {
    setting.name: setting
    for setting in (
        *of(
            "basics",
            text("name", "The case's title."),
            text("currency", "What money is counted in, such as EUR."),
            text("unit", "What quantities are counted in, such as t."),
            whole("format version", "Written by Tankline.", 1.0),
            text("plan fingerprint", "Written by Tankline: whether the plan is out of date, and its status."),
            text("plan scenario", "Written by Tankline: the scenario that the plan was made for."),
            Column("start", Kind.DATE, "The date of day 1. Needed wherever a date stands for a period."),
            choice("objective", "What is optimised.", OBJECTIVES, "cost"),
        ),
        *of(
            "second objective",
            choice("second objective", "Optimised next, while the first stays within the tolerance.", OBJECTIVES),
            share("tolerance", "How much of its best value the first objective may give up for the second.", 0.0),
        ),
        *of("discounting", share("discount rate", "A year, such as 8% or 0.08. Later money counts less.", 0.0)),
        *of(
            "design",
            amount("depreciation years", "years", "If given, new reactors keep a book value.", None, positive=True),
            choice(
                "design", "Whether reactors may open and close, and locations be bought.", ("free", "fixed"), "free"
            ),
        ),
        *of(
            "basics",
            amount("shortage cost", PRICE, "For Demand rows that give none.", None),
            yes_no("keep minimums", "No drops the minimums in Demand.", True),
        ),
        *of(
            "total stock",
            yes_no("keep total stock", "Yes: all tanks together end with what they opened with."),
            signed("total stock", QUANTITY, "If given, keep total stock ends with this in place of the opening.", None),
        ),
        *of(
            "recovery",
            share(
                "recovery", "The part of a tank's shortfall or overflow forgiven at the start of the next slice.", 0.0
            ),
        ),
        *of(
            "pins",
            period(
                "pinned until",
                "To the end of this period or date, a plan has the pinned runs, voyages and switches alone.",
            ),
        ),
        *of(
            "basics",
            text("conversions", "Factors for other units in the sheets: 1 USD = 0.92 EUR; 1 m3 of Diesel = 0.84 t."),
        ),
    )
}

SETTINGS_SHEET = input_sheet(
    "Settings", "basics", "The case's name, units, first day and objective.",
    choice("setting", "The setting.", tuple(SETTINGS), key=True, required=True),
    *of("basics", Column("value", Kind.SETTING, "Its value.")),
)  # fmt: skip
