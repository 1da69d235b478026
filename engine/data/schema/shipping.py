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
)

VESSELS = input_sheet(
    "Vessels", "vessels", "The fleet.",
    key("vessel", "The vessel's name."),
    *of(
        "vessels",
        choice("kind", "Spot vessels pay nothing for ballast legs.", ("charter", "spot"), "charter"),
        amount("capacity", QUANTITY, "The most that a voyage loads.", None, required=True, positive=True),
        amount("speed", "knots", "At sea.", None, required=True, positive=True),
        amount("cost per mile", "{currency}/mile", "Paid on routes and ballast legs."),
        amount("hire per day", DAILY, "Paid in every period, sailing or not."),
        amount("voyage cost", MONEY, "Paid for each voyage."),
        text("start", "Where it lies at first. Blank: anywhere.", "Locations"),
        period("free from", "The date or period from which it can sail. Blank: day 1."),
        whole("last call", "The day of a call at start that it sails on from; 0 is the eve of day 1.", None, None),
        amount("min load", QUANTITY, "The least that a voyage loads."),
    ),
    defines="vessel",
)  # fmt: skip

ROUTES = input_sheet(
    "Routes", "ports", "The voyages that can be sailed. If you list none, they are generated from the ports.",
    key("route", "The route's name."),
    *of(
        "ports",
        Column("load at", Kind.PORTS, "The load ports in order, as A > B.", required=True, refers="Locations"),
        Column("discharge at", Kind.PORTS, "The discharge ports in order.", required=True, refers="Locations"),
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

FIXED_VOYAGES = input_sheet("Fixed voyages", "pins", "Voyages that every plan contains.", *VOYAGE)

PLAN_VOYAGES = plan_sheet("Plan voyages", "The voyages sailed.", *VOYAGE)

PLAN_CARGO = plan_sheet(
    "Plan cargo", "What is loaded and discharged at each call.", VESSEL,
    whole("day", "The day of the call, from 1.", None, key=True, required=True), LOCATION, PRODUCT,
    signed("loaded", QUANTITY, "Taken on board."), signed("discharged", QUANTITY, "Put ashore."),
)  # fmt: skip

FLEET_SHEETS = (VESSELS, ROUTES, DISTANCES)
FLEET_PINS = (FIXED_VOYAGES,)
FLEET_PLAN = (PLAN_VOYAGES, PLAN_CARGO)
