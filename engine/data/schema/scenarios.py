"""What-ifs."""

from dataclasses import replace

from engine.data.columns import Sheet
from engine.data.schema.words import (
    LOCATION,
    PRODUCT,
    REACTOR,
    amount,
    choice,
    key,
)


def scenarios_sheet(sheets: tuple[str, ...]) -> Sheet:
    """`sheets` are those that a scenario can change."""
    return Sheet(
        "Scenarios", "What-ifs that multiply a column.",
        (
            key("scenario", "The scenario's name."),
            choice("sheet", "The sheet to change.", sheets, key=True, required=True),
            key("column", "The column whose non-blank cells are multiplied."),
            amount("factor", "", "What they are multiplied by.", None, required=True),
            *(replace(c, required=False, help=f"Only this {c.name}'s rows.") for c in (LOCATION, PRODUCT, REACTOR)),
        ),
        unique=False,
    )  # fmt: skip
