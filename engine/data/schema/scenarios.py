"""What-ifs."""

from dataclasses import replace

from engine.data.columns import Sheet
from engine.data.schema.words import DAYS, LOCATION, PRODUCT, REACTOR, SHARE, amount, choice, key, new, period, text


def scenarios_sheet(sheets: tuple[str, ...]) -> Sheet:
    """`sheets` are those that a scenario can change."""
    return Sheet(
        "Scenarios", "What-ifs that multiply a column, or build on each other.",
        (
            key("scenario", "The scenario's name."),
            choice("sheet", "The sheet to change.", sheets, key=True),
            key("column", "The column whose non-blank cells are multiplied.", required=False),
            amount("factor", "", "What they are multiplied by. May be blank beside a growth.", None),
            *(replace(c, required=False, help=f"Only this {c.name}'s rows.") for c in (LOCATION, PRODUCT, REACTOR)),
            *new(
                "",
                key("family", "Only the rows of this family's products.", required=False),
                key("region", "Only the rows of this region's locations.", required=False),
                key("category", "Only the orders of this category.", required=False),
                key("other name", "Only this supplier, vessel, mode, budget, tank or the like.", required=False),
                period("period", "Only in the span that begins with this period. Blank: throughout.", key=True),
                period("until", "The span's last period. Blank: that one period; with a growth, the last.", key=True),
                amount("growth", SHARE, "A year, such as 3%, from the second year on.", None, low=-1.0, high=1.0),
                amount("days grown", DAYS, "Written by rolling forward: how long it has grown.", None, by_roll=True),
                text("based on", "Another scenario, whose changes this one has too."),
                amount("probability", SHARE, "For a hedge. Name Base case to give it one.", None, high=1.0),
            ),
        ),
        unique=False,
    )  # fmt: skip
