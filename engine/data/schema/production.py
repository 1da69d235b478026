"""Reactors, and what they can run."""

from math import inf

from engine.data.schema.words import (
    DAILY,
    DATES,
    DAYS,
    MODE,
    MONEY,
    PIPE,
    PRICE,
    PRODUCT,
    QUANTITY,
    RATE,
    REACTOR,
    RECIPE,
    amount,
    changing_only,
    choice,
    input_sheet,
    key,
    new,
    of,
    period,
    share,
    signed,
    text,
    yes_no,
)

_REACTORS = input_sheet(
    "Reactors", "basics", "Units that make products: reactors, distillers, digesters, lines.",
    key("reactor", "The reactor's name."),
    *of("basics", text("location", "Where it stands.", "Locations", required=True)),
    choice(
        "operation", "Campaign: at most one change a slice. Run-mode: one mode fills a slice. Lots: any modes.",
        ("campaign", "run-mode", "lots"), "campaign", feature=("campaigns", "run-modes", "lots"),
    ),
    *of("basics", text("initial mode", "The mode that it is in at the start.", "Modes")),
    *of(
        "min run days",
        signed("days in mode", DAYS, "If given, counts towards the initial mode's min run days.", None),
    ),
    *of(
        "basics",
        yes_no("may idle", "A run-mode reactor may stand for a whole slice and keep its mode."),
        share("availability", "The part of its time that it can work.", 1.0),
    ),
    *of("use limits", share("min use", "The part of its available time that it must run.", 0.0)),
    *of(
        "design",
        choice("status", "Whether it is open at the start.", ("open", "closed"), "open"),
        amount("days in status", DAYS, "If given, counts towards min open days or min closed days.", None),
    ),
    *of("basics", amount("fixed cost per day", DAILY, "Paid while it is open.")),
    *of(
        "design",
        amount("opening cost", MONEY, "If given, it can be opened.", None),
        signed("closing cost", MONEY, "If given, it can be closed.", None),
        amount("continuation cost", MONEY, "Paid once if it is open and isn't closed in the first slice."),
        period("earliest opening", "It can't be opened before this date or period."),
        amount("min open days", DAYS, "After opening it stays open this long."),
        amount("min closed days", DAYS, "After closing it stays closed this long."),
        text("needs", "It is open only while this reactor, at the same location, is open.", "Reactors"),
    ),
    *new("latest opening", period("latest opening", "It opens only before the end of this date or period.")),
    *new("follows", yes_no("follows", "It runs each mode no longer than the reactor that it needs: a debottleneck.")),
    *new("long changeovers", amount("changeover days left", DAYS, "Of a change to the initial mode under way.")),
    *new(
        "book value",
        amount("days since opening", DAYS, "Written by rolling forward, for its book value.", None, by_roll=True),
    ),
    *new("basics", *DATES),
    defines="reactor", dated=True,
)  # fmt: skip
REACTORS = changing_only(_REACTORS, "availability", "fixed cost per day")

MODES = input_sheet(
    "Modes", "basics", "The ways in which each reactor can run.",
    REACTOR, key("mode", "The mode's name."),
    *of(
        "basics",
        signed("cost per day", DAILY, "Paid on running time. May be negative."),
        amount("start cost", MONEY, "Paid for each change to this mode, or each lot."),
        amount("setup days", DAYS, "Time lost on each change to this mode, or each lot."),
    ),
    *of("min run days", amount("min run days", DAYS, "After a change to this mode, the next waits this long.")),
    *of(
        "use limits",
        share("min use", "A recipe that runs in a slice runs at least this part of the available time.", 0.0),
        share("max use", "The mode runs at most this part of the available time.", 1.0),
    ),
    *new("batches", amount("batch size", QUANTITY, "A slice makes whole batches of the main product.", None,
                           positive=True)),
    *new(
        "blends",
        text("blends", "The product that it blends from the components in Blends.", "Products", base_only=True),
        amount("rate", RATE, "What it blends in a day of running.", None),
    ),
    *new("basics", text("note", "A standing instruction, for the run list.", base_only=True)),
    defines="mode", dated=True,
)  # fmt: skip

CHANGEOVERS = input_sheet(
    "Changeovers", "changeovers", "What a change between two modes takes, on top of start cost and setup days.",
    REACTOR, key("from", "The mode left.", "Modes"), key("to", "The mode entered.", "Modes"),
    *of(
        "changeovers",
        amount("cost", MONEY, "Paid for the change."),
        amount("days", DAYS, "Time lost on the change."),
        yes_no("forbidden", "This change is never made."),
    ),
    dated=True,
)  # fmt: skip

RECIPES = input_sheet(
    "Recipes", "basics", "What each mode makes and uses in a day of running, one row a product.",
    REACTOR, MODE, RECIPE, PRODUCT,
    *of(
        "basics",
        amount("makes", RATE, "Made in a day of running."),
        amount("uses", RATE, "Used in a day of running."),
        signed("cost", PRICE, "Paid on each unit made or used."),
    ),
    dated=True,
)  # fmt: skip

PIPES = input_sheet(
    "Pipes", "pipes", "Restricts the flow inside a location: a reactor with pipes uses only those.", *PIPE
)

RESOURCES = input_sheet(
    "Resources", "resources", "Shared limits such as steam, hydrogen or staff.",
    key("resource", "The resource's name."),
    *of(
        "resources",
        text("location", "Where it is used.", "Locations", required=True, base_only=True),
        amount("limit per day", "per day", "The most that can be used.", inf),
        amount("excess cost", MONEY, "If given, each unit over the limit pays this penalty.", None),
    ),
    defines="resource", dated=True,
)  # fmt: skip

RESOURCE_USE = input_sheet(
    "Resource use", "resources", "What each mode takes of a resource.",
    REACTOR, MODE, key("resource", "The resource.", "Resources"),
    *of("resources", signed("per day", "per day", "Used in a day of running.")),
)  # fmt: skip

OUTAGES = input_sheet(
    "Outages", "outages", "When a reactor, a vessel, a port or a tank is out of service. A row names one.",
    key("reactor", "The reactor that is down.", "Reactors", required=False),
    key("vessel", "The vessel that is off hire.", "Vessels", required=False),
    key("port", "The port that is closed.", "Locations", required=False),
    text("tank", "The tank of the farm that is out of service.", "Tank farm", key=True, since=2),
    period("period", "The first day or period, or a date and time.", key=True, required=True, timed=True),
    *of(
        "outages",
        period("until", "The last day or period, or a date and time. Blank: the end of the first.", timed=True),
    ),
    *new("basics", text("note", "The reason, for the run list.")),
    unique=False,
)  # fmt: skip
