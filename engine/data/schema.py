"""Every sheet, column and setting, declared once. Validation, editors, templates and the reference derive from it."""

from dataclasses import replace
from math import inf
from typing import Any

from engine.data.columns import Column, Kind, Sheet

FORMAT_VERSION = 1
OBJECTIVES = ("cost", "margin", "profit", "sales", "turnover", "production", "demanded production", "transport")
ACCOUNTS = (
    "revenue", "production", "changeover", "holding", "purchase", "transport",
    "voyage", "shortage", "penalty", "fixed", "design",
)  # fmt: skip

QUANTITY, MONEY, DAYS, SHARE = "{unit}", "{currency}", "days", "share"
RATE, PRICE, DAILY, HOLDING = "{unit}/day", "{currency}/{unit}", "{currency}/day", "{currency}/{unit}/day"


def _name(name: str, help: str, refers: str = "", **more: Any) -> Column:
    return Column(name, Kind.NAME, help, refers=refers, **more)


def _key(name: str, help: str, refers: str = "", required: bool = True) -> Column:
    return _name(name, help, refers, key=True, required=required)


def _amount(name: str, unit: str, help: str, default: float | None = 0.0, **more: Any) -> Column:
    return Column(name, Kind.NUMBER, help, unit, default=default, **{"low": 0.0, **more})


def _signed(name: str, unit: str, help: str, default: float | None = 0.0, **more: Any) -> Column:
    return _amount(name, unit, help, default, low=None, **more)


def _share(name: str, help: str, default: float) -> Column:
    return _amount(name, SHARE, help, default, high=1.0)


def _whole(name: str, help: str, default: float | None, low: float | None = 1.0, **more: Any) -> Column:
    return Column(name, Kind.WHOLE, help, default=default, low=low, **more)


def _yes_no(name: str, help: str, default: bool = False) -> Column:
    return Column(name, Kind.YES_NO, help, default=default)


def _choice(name: str, help: str, choices: tuple[str, ...], default: str | None = None, **more: Any) -> Column:
    return Column(name, Kind.CHOICE, help, choices=choices, default=default, **more)


def _period(name: str, help: str, **more: Any) -> Column:
    return Column(name, Kind.PERIOD, help, refers="Periods", **more)


def _of(feature: str, *columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, feature=feature) for column in columns)


def _input(name: str, feature: str, help: str, *columns: Column, dated: bool = False, **more: Any) -> Sheet:
    if dated:
        columns += _of(
            feature,
            _period("period", "From this period, the row's cells replace the base row's. Blank: the base row."),
            _period("until", "The last period in which this row holds. Blank: that one period."),
        )
    scenario = _name("scenario", "The scenario that this row belongs to. Blank: the base case.", feature="basics")
    return Sheet(name, help, (*columns, scenario), dated=dated, feature=feature, **more)


def _plan(name: str, help: str, *columns: Column) -> Sheet:
    return Sheet(name, help, columns, unique=False)


_LOCATION = _key("location", "The plant, terminal or customer.", "Locations")
_PRODUCT = _key("product", "The product.", "Products")
_REACTOR = _key("reactor", "The reactor.", "Reactors")
_MODE = _key("mode", "One of the reactor's modes.", "Modes")
_RECIPE = _key("recipe", "Tells a mode's recipes apart. Blank if it has only one.", required=False)
_SUPPLIER = _key("supplier", "Who sells. May be blank.", required=False)
_CATEGORY = _key("category", "Tells kinds of order apart, such as contract and spot. May be blank.", required=False)
_FROM = _key("from", "The location left.", "Locations")
_TO = _key("to", "The location reached.", "Locations")
_VESSEL = _key("vessel", "The vessel.", "Vessels")
_PERIOD = _period("period", "The period, or a date in it.", key=True, required=True)
_ROLLED = _name(
    "rolled from",
    "Written by rolling forward: where the row comes from. No factor scales its amounts.",
    key=True,
    by_roll=True,
)
_SLICE = _whole("slice", "The slice of the period, from 1.", 1.0, key=True)
_PIPE = (
    _PRODUCT,
    _key("from", "The reactor that makes it. Blank: the location's stock.", "Reactors", required=False),
    _key("to", "The reactor that uses it. Blank: the location's stock.", "Reactors", required=False),
)
_RUN = (_REACTOR, _PERIOD, _SLICE, _MODE, _RECIPE)
_VOYAGE = (
    _VESSEL,
    _name("route", "The route sailed.", "Routes", required=True, feature="pins"),
    _whole("day", "The day of the first call, from 1.", None, key=True, required=True),
)

SETTINGS = {
    setting.name: setting
    for setting in (
        *_of(
            "basics",
            _name("name", "The case's title."),
            _name("currency", "What money is counted in, such as EUR."),
            _name("unit", "What quantities are counted in, such as t."),
            _whole("format version", "Written by Tankline.", 1.0),
            _name("plan fingerprint", "Written by Tankline: whether the plan is out of date, and its status."),
            _name("plan scenario", "Written by Tankline: the scenario that the plan was made for."),
            Column("start", Kind.DATE, "The date of day 1. Needed wherever a date stands for a period."),
            _choice("objective", "What is optimised.", OBJECTIVES, "cost"),
        ),
        *_of(
            "second objective",
            _choice("second objective", "Optimised next, while the first stays within the tolerance.", OBJECTIVES),
            _share("tolerance", "How much of its best value the first objective may give up for the second.", 0.0),
        ),
        *_of("discounting", _share("discount rate", "A year, such as 8% or 0.08. Later money counts less.", 0.0)),
        *_of(
            "design",
            _amount("depreciation years", "years", "If given, new reactors keep a book value.", None, positive=True),
            _choice(
                "design", "Whether reactors may open and close, and locations be bought.", ("free", "fixed"), "free"
            ),
        ),
        *_of(
            "basics",
            _amount("shortage cost", PRICE, "For Demand rows that give none.", None),
            _yes_no("keep minimums", "No drops the minimums in Demand.", True),
        ),
        *_of(
            "total stock",
            _yes_no("keep total stock", "Yes: all tanks together end with what they opened with."),
            _signed(
                "total stock", QUANTITY, "If given, keep total stock ends with this in place of the opening.", None
            ),
        ),
        *_of(
            "recovery",
            _share(
                "recovery", "The part of a tank's shortfall or overflow forgiven at the start of the next slice.", 0.0
            ),
        ),
        *_of(
            "pins",
            _period("pinned until", "To the end of this period or date, a plan has the pinned runs and voyages alone."),
        ),
        *_of(
            "basics",
            _name("conversions", "Factors for other units in the sheets: 1 USD = 0.92 EUR; 1 m3 of Diesel = 0.84 t."),
        ),
    )
}

_INPUT = (
    _input(
        "Settings", "basics", "The case's name, units, first day and objective.",
        _choice("setting", "The setting.", tuple(SETTINGS), key=True, required=True),
        *_of("basics", Column("value", Kind.SETTING, "Its value.")),
    ),
    _input(
        "Periods", "basics", "The planning periods, in order and of any lengths.",
        _key("period", "The period's name."),
        *_of("basics", _amount("days", DAYS, "Its length.", 1.0, positive=True)),
        defines="period",
    ),
    _input(
        "Products", "basics", "Everything that is bought, made, stored or sold.",
        _key("product", "The product's name."),
        *_of("rest days", _amount("rest days", DAYS, "How long it must rest in its tank after it is made.")),
        defines="product",
    ),
    _input(
        "Locations", "basics", "Plants, terminals, ports and customers.",
        _key("location", "The location's name."),
        *_of("basics", _choice("kind", "For display.", ("plant", "terminal", "customer"))),
        *_of("slices", _whole("slices", "Cuts each period into this many equal slices here.", 1.0)),
        *_of(
            "basics",
            _amount("latitude", "°", "North is positive.", None, low=-90.0, high=90.0),
            _amount("longitude", "°", "East is positive.", None, low=-180.0, high=180.0),
        ),
        *_of(
            "locations for sale",
            _amount("purchase cost", MONEY, "If given, the location is for sale: it takes part only if bought.", None),
        ),
        *_of("receiving limits", _amount("receiving limit", RATE, "The most that lanes may bring in.", inf)),
        *_of(
            "ports",
            _choice("port", "What vessels may do here on generated routes.", ("load", "discharge", "both")),
            _amount("port fee", MONEY, "Paid for each call."),
            _amount("port hours", "hours", "The time that a call takes."),
            _amount("handling cost", PRICE, "Paid on what is loaded or discharged."),
        ),
        *_of(
            "port limits",
            _amount("handling limit", RATE, "The most loaded and discharged.", inf),
            _whole("berths", "The most calls a day.", inf, low=0.0),
            _amount("largest vessel", QUANTITY, "The capacity of the largest vessel that may call.", inf),
        ),
        defines="location",
    ),
    _input(
        "Tanks", "basics", "What each location can store. Without a row, it stores none of that product.",
        _LOCATION, _PRODUCT,
        *_of(
            "basics",
            _signed("opening", QUANTITY, "The level at the start.", base_only=True),
            _amount("capacity", QUANTITY, "The highest level without renting.", inf),
        ),
        *_of("tank minimums", _amount("minimum", QUANTITY, "The lowest level.")),
        *_of("basics", _amount("holding cost", HOLDING, "Paid on the level at each slice's end.")),
        *_of(
            "soft limits",
            _amount("shortfall cost", HOLDING, "If given, the level may fall below the minimum at this penalty.", None),
            _amount("overflow cost", HOLDING, "If given, the level may pass capacity and rent at this penalty.", None),
        ),
        *_of("negative stock", _yes_no("may go negative", "With a shortfall cost, the level may fall below 0.")),
        *_of(
            "rent",
            _amount("rent limit", QUANTITY, "Room that can be rented above the capacity."),
            _amount("rent cost", HOLDING, "Paid on rented room in use."),
        ),
        *_of(
            "end limits",
            _signed("end minimum", QUANTITY, "The lowest level at the end.", -inf, base_only=True),
            _signed("end maximum", QUANTITY, "The highest level at the end.", inf, base_only=True),
        ),
        dated=True,
    ),
    _input(
        "Supply", "supply", "Arrivals that are already fixed.",
        _LOCATION, _PRODUCT, _PERIOD,
        *_of(
            "supply",
            _amount("quantity", QUANTITY, "What arrives, spread evenly over the period's slices."),
            _whole("slice", "If given, the row holds for this slice of the period alone.", None, key=True),
            _amount("leaves", QUANTITY, "What is fixed to leave, such as cargo for a voyage under way."),
        ),
        *_of(
            "rest days",
            _amount("resting", QUANTITY, "Stock made before the start that is still resting at the slice's end."),
        ),
        _ROLLED,
        *_of(
            "goods under way",
            _amount("arrives after", DAYS, "If given, it is under way, and due this long into the period.", None,
                    by_roll=True),
            _amount("arrives over", DAYS, "How long it then takes to come in. Blank: a call.", None, positive=True,
                    by_roll=True),
        ),
        unique=False,
    ),
    _input(
        "Reactors", "basics", "Units that make products: reactors, distillers, digesters, lines.",
        _key("reactor", "The reactor's name."),
        *_of("basics", _name("location", "Where it stands.", "Locations", required=True)),
        _choice(
            "operation", "Campaign: at most one change a slice. Run-mode: one mode fills a slice. Lots: any modes.",
            ("campaign", "run-mode", "lots"), "campaign", feature=("campaigns", "run-modes", "lots"),
        ),
        *_of("basics", _name("initial mode", "The mode that it is in at the start.", "Modes")),
        *_of(
            "min run days",
            _signed("days in mode", DAYS, "If given, counts towards the initial mode's min run days.", None),
        ),
        *_of(
            "basics",
            _yes_no("may idle", "A run-mode reactor may stand for a whole slice and keep its mode."),
            _share("availability", "The part of its time that it can work.", 1.0),
        ),
        *_of("use limits", _share("min use", "The part of its available time that it must run.", 0.0)),
        *_of(
            "design",
            _choice("status", "Whether it is open at the start.", ("open", "closed"), "open"),
            _amount("days in status", DAYS, "If given, counts towards min open days or min closed days.", None),
        ),
        *_of("basics", _amount("fixed cost per day", DAILY, "Paid while it is open.")),
        *_of(
            "design",
            _amount("opening cost", MONEY, "If given, it can be opened.", None),
            _signed("closing cost", MONEY, "If given, it can be closed.", None),
            _amount("continuation cost", MONEY, "Paid once if it is open and isn't closed in the first slice."),
            _period("earliest opening", "It can't be opened before this date or period."),
            _amount("min open days", DAYS, "After opening it stays open this long."),
            _amount("min closed days", DAYS, "After closing it stays closed this long."),
            _name("needs", "It is open only while this reactor, at the same location, is open.", "Reactors"),
        ),
        *_of(
            "book value",
            _amount("days since opening", DAYS, "Written by rolling forward, for its book value.", None, by_roll=True),
        ),
        defines="reactor",
    ),
    _input(
        "Modes", "basics", "The ways in which each reactor can run.",
        _REACTOR, _key("mode", "The mode's name."),
        *_of(
            "basics",
            _signed("cost per day", DAILY, "Paid on running time. May be negative."),
            _amount("start cost", MONEY, "Paid for each change to this mode, or each lot."),
            _amount("setup days", DAYS, "Time lost on each change to this mode, or each lot."),
        ),
        *_of("min run days", _amount("min run days", DAYS, "After a change to this mode, the next waits this long.")),
        *_of(
            "use limits",
            _share("min use", "A recipe that runs in a slice runs at least this part of the available time.", 0.0),
            _share("max use", "The mode runs at most this part of the available time.", 1.0),
        ),
        defines="mode", dated=True,
    ),
    _input(
        "Changeovers", "changeovers", "What a change between two modes takes, on top of start cost and setup days.",
        _REACTOR, _key("from", "The mode left.", "Modes"), _key("to", "The mode entered.", "Modes"),
        *_of(
            "changeovers",
            _amount("cost", MONEY, "Paid for the change."),
            _amount("days", DAYS, "Time lost on the change."),
            _yes_no("forbidden", "This change is never made."),
        ),
        dated=True,
    ),
    _input(
        "Recipes", "basics", "What each mode makes and uses in a day of running, one row a product.",
        _REACTOR, _MODE, _RECIPE, _PRODUCT,
        *_of(
            "basics",
            _amount("makes", RATE, "Made in a day of running."),
            _amount("uses", RATE, "Used in a day of running."),
            _signed("cost", PRICE, "Paid on each unit made or used."),
        ),
        dated=True,
    ),
    _input("Pipes", "pipes", "Restricts the flow inside a location: a reactor with pipes uses only those.", *_PIPE),
    _input(
        "Resources", "resources", "Shared limits such as steam, hydrogen or staff.",
        _key("resource", "The resource's name."),
        *_of(
            "resources",
            _name("location", "Where it is used.", "Locations", required=True, base_only=True),
            _amount("limit per day", "per day", "The most that can be used.", inf),
            _amount("excess cost", MONEY, "If given, each unit over the limit pays this penalty.", None),
        ),
        defines="resource", dated=True,
    ),
    _input(
        "Resource use", "resources", "What each mode takes of a resource.",
        _REACTOR, _MODE, _key("resource", "The resource.", "Resources"),
        *_of("resources", _signed("per day", "per day", "Used in a day of running.")),
    ),
    _input(
        "Outages", "outages", "When a reactor, a vessel or a port is out of service. A row names one of the three.",
        _key("reactor", "The reactor that is down.", "Reactors", required=False),
        _key("vessel", "The vessel that is off hire.", "Vessels", required=False),
        _key("port", "The port that is closed.", "Locations", required=False),
        _period("period", "The first day or period, or a date and time.", key=True, required=True, timed=True),
        *_of(
            "outages",
            _period("until", "The last day or period, or a date and time. Blank: the end of the first.", timed=True),
        ),
        unique=False,
    ),
    _input(
        "Purchases", "purchases", "What can be bought, where and on which terms.",
        _SUPPLIER, _LOCATION, _PRODUCT,
        *_of(
            "purchases",
            _signed("price", PRICE, "The price below the first price break."),
            _amount("limit per day", RATE, "The most that can be bought.", inf),
            _yes_no("take all", "Exactly the limit is bought."),
        ),
        *_of("burning", _signed("burn value", PRICE, "If given, any part may be burned for this credit.", None)),
        *_of(
            "contracts",
            _amount("minimum", QUANTITY, "The least total in a period with any purchase."),
            _amount("contract fee", MONEY, "Paid in a period with any purchase."),
            _amount("idle fee", MONEY, "Paid in a period with none. Needs a minimum above 0."),
        ),
        dated=True,
    ),
    _input(
        "Price breaks", "price breaks", "Other prices for the part of a period's purchase above a quantity.",
        _SUPPLIER, _LOCATION, _PRODUCT,
        _amount("above", QUANTITY, "The period's total from which this price holds.", None, key=True, required=True),
        *_of("price breaks", _signed("price", PRICE, "The price up to the next break.", required=True)),
        dated=True,
    ),
    _input(
        "Demand", "basics", "Orders and forecasts.",
        _LOCATION, _PRODUCT, _PERIOD, _CATEGORY,
        *_of(
            "basics",
            _amount("quantity", QUANTITY, "The most that is delivered.", required=True),
            _signed("price", PRICE, "Earned on each unit delivered."),
            _amount("minimum", QUANTITY, "The least that is delivered."),
            _amount("shortage cost", PRICE, "Paid on what is never delivered. Under cost, none means in full.", None),
        ),
        *_of(
            "late orders",
            _amount("late days", DAYS, "It may be delivered in a period that starts this much later."),
            _amount("late cost", HOLDING, "Paid for each unit and day late."),
            _amount("overdue days", DAYS, "How late the order already is when its period starts."),
        ),
        _ROLLED,
        unique=False,
    ),
    _input(
        "Lanes", "lanes", "Trucks, trains, barges and pipelines between locations.",
        _FROM, _TO, _key("product", "Blank: every product with no row of its own.", "Products", required=False),
        *_of(
            "lanes",
            _signed("cost", PRICE, "Paid on each unit shipped."),
            _amount("days", DAYS, "The time under way."),
        ),
        *_of("lane minimums", _amount("minimum", QUANTITY, "A slice's shipment is 0 or at least this.")),
        *_of("lane limits", _amount("limit per day", RATE, "The most that can leave.", inf)),
        dated=True,
    ),
    _input(
        "Vessels", "vessels", "The fleet.",
        _key("vessel", "The vessel's name."),
        *_of(
            "vessels",
            _choice("kind", "Spot vessels pay nothing for ballast legs.", ("charter", "spot"), "charter"),
            _amount("capacity", QUANTITY, "The most that a voyage loads.", None, required=True, positive=True),
            _amount("speed", "knots", "At sea.", None, required=True, positive=True),
            _amount("cost per mile", "{currency}/mile", "Paid on routes and ballast legs."),
            _amount("hire per day", DAILY, "Paid in every period, sailing or not."),
            _amount("voyage cost", MONEY, "Paid for each voyage."),
            _name("start", "Where it lies at first. Blank: anywhere.", "Locations"),
            _period("free from", "The date or period from which it can sail. Blank: day 1."),
            _whole("last call", "The day of a call at start that it sails on from; 0 is the eve of day 1.", None, None),
            _amount("min load", QUANTITY, "The least that a voyage loads."),
        ),
        defines="vessel",
    ),
    _input(
        "Routes", "ports", "The voyages that can be sailed. If you list none, they are generated from the ports.",
        _key("route", "The route's name."),
        *_of(
            "ports",
            Column("load at", Kind.PORTS, "The load ports in order, as A > B.", required=True, refers="Locations"),
            Column("discharge at", Kind.PORTS, "The discharge ports in order.", required=True, refers="Locations"),
            _name("vessel", "Reserves the route for this vessel.", "Vessels"),
            _signed("cost", MONEY, "Paid for each voyage, such as canal dues."),
            _yes_no("generated", "Written by Tankline for a generated route that the plan uses."),
        ),
        defines="route",
    ),
    _input(
        "Distances", "ports", "Sea miles, both ways unless the other way has a row. A pair with none can't be sailed.",
        _FROM, _TO, _amount("miles", "miles", "Nautical miles.", None, required=True, feature="ports"),
    ),
    _input(
        "Fixed runs", "pins", "Runs that every plan contains.",
        *_RUN, _amount("days", DAYS, "Running time. Blank fixes only that the mode is set up.", None, feature="pins"),
    ),
    _input("Fixed voyages", "pins", "Voyages that every plan contains.", *_VOYAGE),
)  # fmt: skip

_SCENARIOS = Sheet(
    "Scenarios", "What-ifs that multiply a column.",
    (
        _key("scenario", "The scenario's name."),
        _choice("sheet", "The sheet to change.", tuple(sheet.name for sheet in _INPUT), key=True, required=True),
        _key("column", "The column whose non-blank cells are multiplied."),
        _amount("factor", "", "What they are multiplied by.", None, required=True),
        *(replace(c, required=False, help=f"Only this {c.name}'s rows.") for c in (_LOCATION, _PRODUCT, _REACTOR)),
    ),
    unique=False,
)  # fmt: skip

_MOVED = _signed("quantity", QUANTITY, "The quantity in that slice.")
_PLAN = (
    _plan("Plan runs", "How long each mode runs.", *_RUN, _signed("days", DAYS, "Running time; 0 if only set up.")),
    _plan("Plan pipes", "What flows through each pipe.", *_PIPE, _PERIOD, _SLICE, _MOVED),
    _plan(
        "Plan purchases", "What is bought.", _SUPPLIER, _LOCATION, _PRODUCT, _PERIOD, _SLICE, _MOVED,
        _signed("burned", QUANTITY, "The part of the quantity that is burned."),
    ),
    _plan("Plan shipments", "What leaves on each lane.", _FROM, _TO, _PRODUCT, _PERIOD, _SLICE, _MOVED),
    _plan("Plan voyages", "The voyages sailed.", *_VOYAGE),
    _plan(
        "Plan cargo", "What is loaded and discharged at each call.", _VESSEL,
        _whole("day", "The day of the call, from 1.", None, key=True, required=True), _LOCATION, _PRODUCT,
        _signed("loaded", QUANTITY, "Taken on board."), _signed("discharged", QUANTITY, "Put ashore."),
    ),
    _plan(
        "Plan deliveries", "What is delivered against each order.", _LOCATION, _PRODUCT, _CATEGORY,
        _period("due", "The order's period.", key=True, required=True),
        _whole("order", "Tells orders with one key and different terms apart, in Demand's order.", 1.0, key=True),
        _PERIOD, _SLICE, _MOVED,
    ),
    _plan(
        "Plan design", "Reactors opened and closed, and locations bought.",
        replace(_REACTOR, required=False), replace(_LOCATION, required=False), _PERIOD, _SLICE,
        _choice("action", "What is done at the start of that slice.", ("open", "close", "buy"), required=True),
    ),
)  # fmt: skip

INPUT_SHEETS = {sheet.name: sheet for sheet in (*_INPUT, _SCENARIOS)}
PLAN_SHEETS = {sheet.name: sheet for sheet in _PLAN}
SHEETS = INPUT_SHEETS | PLAN_SHEETS
REQUIRED_SHEETS = ("Periods", "Products", "Locations")
