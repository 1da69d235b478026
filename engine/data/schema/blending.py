"""Blending to a specification."""

from engine.data.schema.words import MODE, PRICE, PRODUCT, REACTOR, input_sheet, key, of, share, signed, text

_QUALITY = key("quality", "The quality, such as sulphur.")

BLENDS = input_sheet(
    "Blends", "blends", "What a blending mode may put into its product, one row a component.",
    REACTOR, MODE, key("component", "The product that goes in.", "Products"),
    *of(
        "blends",
        share("min share", "Its least part of the blend.", 0.0),
        share("max share", "Its greatest part of the blend.", 1.0),
        signed("cost", PRICE, "Paid on each unit made from it."),
    ),
    dated=True, since=2,
)  # fmt: skip

QUALITIES = input_sheet(
    "Qualities", "blends", "How each quality mixes. One with no row mixes linearly.",
    _QUALITY,
    *of(
        "blends",
        text("unit", "For display, such as cSt."),
        text("law", "Which index of a value mixes by quantity: linear, viscosity, log, or a power above 0."),
    ),
    since=2,
)  # fmt: skip

PRODUCT_QUALITIES = input_sheet(
    "Product qualities", "blends", "The qualities of components, and the specifications of blends.",
    PRODUCT, _QUALITY,
    *of(
        "blends",
        signed("value", "", "What the product has as a component.", None),
        signed("minimum", "", "The least that a blend of this product may have.", None),
        signed("maximum", "", "The most that a blend of this product may have.", None),
    ),
    dated=True, since=2,
)  # fmt: skip
