"""Ports, vessels and their voyages, in the case and in the plan."""

from math import inf

from engine.data.columns import Column, Kind
from engine.data.schema.words import (
    DAILY,
    FROM,
    LOCATION,
    MONEY,
    PRICE,
    PRODUCT,
    QUANTITY,
    RATE,
    TO,
    VESSEL,
    amount,
    choice,
    input_sheet,
    key,
    new,
    of,
    period,
    plan_sheet,
    signed,
    text,
    whole,
    yes_no,
)

VOYAGE = (
    VESSEL,
    text("route", "The route sailed.", "Routes", required=True, feature="pins"),
    whole("day", "The day of the first call, from 1.", None, key=True, required=True),
)

PORT_COLUMNS = (  # of Locations
    *of(
        "ports",
        choice("port", "What vessels may do here on generated routes.", ("load", "discharge", "both")),
        amount("port fee", MONEY, "Paid for each call."),
        amount("port hours", "hours", "The time that a call takes."),
        amount("handling cost", PRICE, "Paid on what is loaded or discharged."),
    ),
    *of(
        "port limits",
        amount("handling limit", RATE, "The most loaded and discharged.", inf),
        whole("berths", "The most calls a day.", inf, low=0.0),
        amount("largest vessel", QUANTITY, "The capacity of the largest vessel that may call.", inf),
    ),
    *new(
        "loading rates",
        amount("loading rate", RATE, "The most that one vessel handles. A call may last days.", inf, positive=True),
    ),
)

_SAILS_NO_MORE = Column(
    "sails no more", Kind.YES_NO, "Its last voyage only loaded. Clear this to have it discharge its cargo and sail on.",
    default=False, by_roll=True,
)  # fmt: skip

VESSELS = input_sheet(
    "Vessels", "vessels", "The fleet.",
    key("vessel", "The vessel's name."),
    *of(
        "vessels",
        choice("kind", "Spot vessels pay nothing for ballast legs.", ("charter", "spot"), "charter"),
        amount("capacity", QUANTITY, "The most that a voyage loads.", None, required=True, positive=True),
        amount("speed", "knots", "At sea.", None, required=True, positive=True),
        amount("cost per mile", "{currency}/mile", "Paid on routes, and by default on ballast legs."),
        amount("hire per day", DAILY, "Paid in every period, sailing or not."),
        amount("voyage cost", MONEY, "Paid for each voyage."),
        text("start", "Where it lies at first, or the port that it is bound for. Blank: anywhere.", "Locations"),
        period("free from", "The date or period from which it can sail. Blank: day 1."),
        whole("last call", "The day of a call at start that it sails on from; 0 is the eve of day 1.", None, None),
        amount("min load", QUANTITY, "The least that a voyage loads."),
    ),
    *new("ballast cost", amount("ballast cost per mile", "{currency}/mile", "Blank: the cost per mile.", None)),
    *new("waiting", whole("wait days", "The most days at anchor before each call but a voyage's first.", 0.0, 0.0)),
    *new("demurrage", amount("demurrage", DAILY, "Paid for each day that waits and longer calls add to a voyage.")),
    *new("open routes", _SAILS_NO_MORE),
    defines="vessel",
)  # fmt: skip

ROUTES = input_sheet(
    "Routes", "ports", "The voyages that can be sailed. If you list none, they are generated from the ports.",
    key("route", "The route's name."),
    *of(
        "ports",
        Column("load at", Kind.PORTS, "The load ports in order, as A > B. Blank: cargo aboard.", refers="Locations"),
        Column("discharge at", Kind.PORTS, "The discharge ports in order. Blank: it only loads.", refers="Locations"),
        text("vessel", "Reserves the route for this vessel.", "Vessels"),
        signed("cost", MONEY, "Paid for each voyage, such as canal dues."),
        yes_no("generated", "Written by Tankline for a generated route that the plan uses."),
    ),
    defines="route",
)  # fmt: skip

DISTANCES = input_sheet(
    "Distances", "ports", "Sea miles, both ways unless the other way has a row. A pair with none can't be sailed.",
    FROM, TO, amount("miles", "miles", "Nautical miles.", None, required=True, feature="ports"),
)  # fmt: skip

ABOARD = input_sheet(
    "Aboard", "cargo aboard", "Cargo on board at the start, which the vessel's first voyage discharges.",
    VESSEL, PRODUCT, amount("quantity", QUANTITY, "On board.", None, required=True, feature="cargo aboard"), since=2,
)  # fmt: skip

_CALL = (VESSEL, whole("day", "The day of the call, from 1.", None, key=True, required=True), LOCATION, PRODUCT)

FIXED_VOYAGES = input_sheet("Fixed voyages", "pins", "Voyages that every plan contains.", *VOYAGE)

FIXED_CARGO = input_sheet(
    "Fixed cargo", "fixed cargo", "Quantities that every plan loads or discharges exactly. A blank is 0.", *_CALL,
    *of("fixed cargo", amount("loaded", QUANTITY, "Taken on board."), amount("discharged", QUANTITY, "Put ashore.")),
    since=2,
)  # fmt: skip

PLAN_VOYAGES = plan_sheet("Plan voyages", "The voyages sailed.", *VOYAGE)

PLAN_CALLS = plan_sheet(
    "Plan calls", "Every call of the voyages that wait or stay anywhere.", VESSEL,
    whole("voyage", "The day of the voyage's first call, from 1.", None, key=True, required=True), LOCATION,
    whole("day", "The call's own first day.", None, key=True, required=True),
    whole("days", "How long it lies at the berth.", 1.0), since=2,
)  # fmt: skip

PLAN_CARGO = plan_sheet(
    "Plan cargo", "What is loaded and discharged on each day of a call.", *_CALL,
    signed("loaded", QUANTITY, "Taken on board."), signed("discharged", QUANTITY, "Put ashore."),
)  # fmt: skip

FLEET_SHEETS = (VESSELS, ROUTES, DISTANCES, ABOARD)
FLEET_PINS = (FIXED_VOYAGES, FIXED_CARGO)
FLEET_PLAN = (PLAN_VOYAGES, PLAN_CALLS, PLAN_CARGO)
