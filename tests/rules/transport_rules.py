"""Lanes, vessels and ports."""

from tests.rules.small_print import Rule

MARKET = "Tanks: product=A,B; opening=50\nSettings: setting=shortage cost; value=5\n"
NEED = MARKET + "Demand: location=Market; quantity=10\n"
# A leg takes a day. A voyage costs 24 for its miles, and each unit that it brings saves 5.
SEA = (
    MARKET
    + """
Periods: period=T1,T2,T3; days=1,1,4
Tanks: location=Market
Vessels: capacity=20; speed=10; cost per mile=0.1
Routes: load at=Plant; discharge at=Market
Distances: miles=240
"""
)
BY_T2 = SEA + "Demand: location=Market; period=T2; quantity=20\n"
BY_T3 = SEA + "Demand: location=Market; period=T3; quantity=40\n"


def shipped(quantity, leaves="T1", arrives="T1", product="A"):
    delivery = f"Plan deliveries: location=Market; product={product}; period={arrives}; quantity={quantity}\n"
    return f"Plan shipments: product={product}; period={leaves}; quantity={quantity}\n" + delivery


def sailed(day, quantity=20, period="T2", days=1, vessel="V"):
    return (
        f"Plan voyages: vessel={vessel}; day={day}\n"
        f"Plan cargo: vessel={vessel}; day={day},{day + days}; location=Plant,Market; "
        f"loaded={quantity},; discharged=,{quantity}\n"
        f"Plan deliveries: location=Market; period={period}; quantity={quantity}\n"
    )


TWICE = sailed(1, period="T3") + sailed(3, period="T3")

RULES = [
    Rule("a lane's limit", NEED + "Lanes: cost=1; limit per day=6", shipped(6), 6 + 20, shipped(7), "lane limit"),
    Rule("a lane's minimum", NEED + "Lanes: cost=1; minimum=12", "", 50, shipped(10), "lane minimum"),
    Rule(
        "a blank product's limit holds for the sum",
        NEED + "Demand: location=Market; product=B; quantity=10; shortage cost=8\nLanes: limit per day=12",
        shipped(2) + shipped(10, product="B"),
        40,
        shipped(3) + shipped(10, product="B"),
        "lane limit",
    ),
    Rule(
        "a product with a dated row of its own doesn't take the blank lane",
        NEED + "Lanes: product=,A; period=,T2; cost=1",
        "",
        50,
        shipped(10),
        "no lane",
    ),
    Rule(
        "a receiving limit",
        NEED + "Lanes: cost=1\nLocations: location=Market; receiving limit=6",
        shipped(6),
        26,
        shipped(7),
        "receiving limit",
    ),
    Rule(
        "an arrival is split by overlap",  # three quarters come in T1 and the rest in T2
        NEED + "Demand: location=Market; period=T2; quantity=2\nLanes: cost=1; days=0.25",
        "Plan shipments: quantity=8\nPlan deliveries: location=Market; period=T1,T2; quantity=6,2",
        8 + 4 * 5,
        shipped(8),
        "no tank",
    ),
    Rule(
        "part of a shipment must arrive within the horizon",
        "Supply: period=T3; quantity=10\nTanks: location=Plant,Market; holding cost=4\nLanes: cost=1; days=1",
        "",
        40,
        "Plan shipments: period=T3; quantity=10",
        "arrives too late",
    ),
    Rule(
        "what is still under way at the end is paid for",
        "Supply: period=T3; quantity=10\nTanks: location=Plant,Market; holding cost=4\nLanes: cost=1; days=0.5",
        "Plan shipments: period=T3; quantity=10",
        10 + 5 * 4,
        "Plan shipments: period=T3; quantity=11",
        "tank minimum",
    ),
    Rule(
        "a voyage pays its own cost, the route's, fees, miles and handling, and hire is always paid",
        BY_T2.replace("at=Market", "at=Market; cost=2")
        + "Vessels: voyage cost=1; hire per day=1\nLocations: location=Plant,Market; port fee=3; handling cost=0.1",
        sailed(1),
        1 + 2 + 6 + 24 + 4 + 6,
        sailed(1).replace("Plan voyages: vessel=V; day=1", ""),
        "cargo without call",
    ),
    Rule(
        "a vessel's capacity", BY_T2 + "Vessels: capacity=15", sailed(1, 15), 24 + 25, sailed(1, 16), "vessel capacity"
    ),
    Rule(
        "a vessel's min load",
        BY_T2 + "Vessels: capacity=30; min load=25\nTanks: location=Market; period=T2; capacity=0",
        "",
        100,
        sailed(1),
        "vessel min load",
    ),
    Rule(
        "all that is loaded is discharged",
        BY_T2,
        sailed(1),
        24,
        sailed(1).replace("loaded=20", "loaded=15"),
        "cargo balance",
    ),
    Rule(
        "a charter vessel pays for ballast",
        BY_T3,
        TWICE,
        3 * 24,
        sailed(1, period="T3") + sailed(2, period="T3"),
        "sailing time",
    ),
    Rule(
        "a spot vessel doesn't",
        BY_T3 + "Vessels: kind=spot",
        TWICE,
        2 * 24,
        sailed(1, period="T3") + sailed(2, period="T3"),
        "sailing time",
    ),
    Rule(
        "port hours lengthen the leg from that port",  # two days out and one back
        BY_T3 + "Locations: port hours=1",
        sailed(1, 20, "T3", 2) + sailed(4, 20, "T3", 2),
        72,
        sailed(1, 20, "T3", 2) + sailed(3, 20, "T3", 2),
        "sailing time",
    ),
    Rule(
        "the first voyage follows a leg from the start",
        BY_T2 + "Vessels: start=Market",
        "",
        100,
        sailed(1),
        "sailing time",
    ),
    Rule("free from", BY_T2 + "Vessels: free from=T2", "", 100, sailed(1), "sailing time"),
    Rule(
        "a vessel sails on from its last call",
        BY_T2 + "Vessels: start=Market; last call=0",
        sailed(1),
        48,
        sailed(1) + "Plan voyages: day=2",
        "sailing time",
    ),
    Rule(
        "the last call lies within the horizon",
        BY_T3 + "Vessels: free from=2027-03-04",
        sailed(4, period="T3"),
        24 + 100,
        "Plan voyages: day=6",
        "voyage past horizon",
    ),
    Rule(
        "a pair with no distance can't be sailed",
        BY_T2 + "Locations: location=Dock\nVessels: start=Dock",
        "",
        100,
        sailed(1),
        "no distance",
    ),
    Rule(
        "a distance holds both ways unless the other has a row",
        BY_T3 + "Distances: from=Market; to=Plant; miles=300",
        sailed(1, period="T3") + sailed(4, period="T3"),
        24 + 30 + 24,
        TWICE,
        "sailing time",
    ),
    Rule(
        "a reserved route",
        BY_T2.replace("at=Market", "at=Market; vessel=W")
        + "Vessels: vessel=W; capacity=20; speed=10; cost per mile=0.2",
        sailed(1, vessel="W"),
        48,
        sailed(1),
        "reserved route",
    ),
    Rule(
        "berths",
        BY_T2 + "Vessels: vessel=V,W; capacity=10; speed=10\nLocations: berths=1",
        sailed(1, 10, vessel="W"),
        50,
        sailed(1, 10) + sailed(1, 10, vessel="W"),
        "berths",
    ),
    Rule("a handling limit", BY_T2 + "Locations: handling limit=15", sailed(1, 15), 49, sailed(1), "handling limit"),
    Rule(
        "the largest vessel",
        BY_T2 + "Locations: location=Market; largest vessel=19",
        "",
        100,
        sailed(1, 10),
        "largest vessel",
    ),
    Rule("a port's outage", BY_T2 + "Outages: port=Market; period=T2", "", 100, sailed(1), "port outage"),
    Rule(
        "a vessel's outage may fall on ballast days, but not on a voyage",
        BY_T3 + "Outages: vessel=V; period=2027-03-03,2027-03-06",
        sailed(1, period="T3") + sailed(4, period="T3"),
        72,
        TWICE,
        "vessel outage",
    ),
    Rule(
        "a pinned voyage",
        SEA + "Fixed voyages: day=3",
        "Plan voyages: day=3",
        24,
        "Plan voyages: day=4",
        "fixed voyage",
    ),
    Rule(
        "until the pinned date there are only pinned voyages",
        BY_T2 + "Settings: setting=pinned until; value=T1",
        "",
        100,
        sailed(1),
        "pinned until",
    ),
]


def voyage(*calls, route="S"):
    """Each call is its port, its first day, and the cargo of each of its days: positive if it is loaded."""
    first = calls[0][1]
    lines = [f"Plan voyages: route={route}; day={first}"]
    for port, day, *cargo in calls:
        lines.append(f"Plan calls: voyage={first}; location={port}; day={day}; days={len(cargo)}")
        for later, moved in enumerate(cargo):
            column = "loaded" if moved > 0 else "discharged"
            lines.append(f"Plan cargo: day={day + later}; location={port}; {column}={abs(moved)}")
    return "\n".join(lines) + "\n"


def delivered(quantity, period="T3"):
    return f"Plan deliveries: location=Market; period={period}; quantity={quantity}\n"


ONE_LOAD = SEA + "Demand: location=Market; period=T3; quantity=20\n"
# Plant is open on day 1 alone, and Market from day 4: two days of waiting lie between.
LATE_PORT = ONE_LOAD + "Outages: port=Plant,Plant,Market; period=T2,T3,T1; until=,,2027-03-03\n"
WAITED = voyage(("Plant", 1, 20), ("Market", 4, -20)) + delivered(20)
SLOW = ONE_LOAD + "Locations: loading rate=10; port fee=3\nVessels: demurrage=2\n"
STAYED = voyage(("Plant", 1, 10, 10), ("Market", 3, -20)) + delivered(20)
LADEN = ONE_LOAD + "Aboard: quantity=8\nRoutes: route=In; discharge at=Market\n"
EMPTIED = voyage(("Market", 2, -8), route="In")
# Plant must be rid of 10, and Market has no room.
SURPLUS = SEA.replace("Tanks: location=Market", "") + "Supply: product=C; period=T1; quantity=10\nProducts: product=C\n"
AWAY = SURPLUS + "Routes: route=Out; load at=Plant; cost=7\n"
TAKEN = "Plan voyages: route=Out; day=1\nPlan cargo: day=1; product=C; loaded=10\n"

RULES += [
    Rule(
        "ballast has its own cost",
        BY_T3 + "Vessels: ballast cost per mile=0.05",
        TWICE,
        24 + 12 + 24,
        sailed(1, period="T3") + sailed(2, period="T3"),
        "sailing time",
    ),
    Rule(
        "a vessel waits, and pays demurrage",
        LATE_PORT + "Vessels: wait days=2; demurrage=3",
        WAITED,
        24 + 6,
        voyage(("Plant", 1, 20), ("Market", 5, -20)) + delivered(20),
        "wait days",
    ),
    Rule("it waits no longer than it may", LATE_PORT + "Vessels: wait days=1", "", 100, WAITED, "wait days"),
    Rule(
        "nor through an outage of its own",
        LATE_PORT + "Vessels: wait days=2\nOutages: vessel=V; period=2027-03-03",
        "",
        100,
        WAITED,
        "vessel outage",
    ),
    Rule(
        "demurrage is paid with the voyage's first call",  # the shortage would be discounted, but not the 6
        LATE_PORT + "Vessels: wait days=2; demurrage=3\nSettings: setting=discount rate; value=1",
        WAITED,
        24 + 6,
        voyage(("Plant", 1, 20), ("Market", 3, -20)) + delivered(20),
        "port outage",
    ),
    Rule(
        "a long call pays one fee, and handles the loading rate each day",
        SLOW,
        STAYED,
        24 + 3 + 2,
        voyage(("Plant", 1, 11, 9), ("Market", 3, -20)) + delivered(20),
        "loading rate",
    ),
    Rule(
        "it lasts no longer than a full load takes",
        SLOW,
        STAYED,
        29,
        voyage(("Plant", 1, 10, 5, 5), ("Market", 4, -20)) + delivered(20),
        "call too long",
    ),
    Rule(
        "the next leg counts from its last day",
        SLOW,
        STAYED,
        29,
        voyage(("Plant", 1, 10, 10), ("Market", 2, -20)) + delivered(20),
        "sailing time",
    ),
    Rule(
        "each of its days lies outside the port's outages",
        SLOW + "Outages: port=Plant; period=T2; until=T3",
        voyage(("Plant", 1, 10), ("Market", 2, -10)) + delivered(10),
        24 + 3 + 50,
        STAYED,
        "port outage",
    ),
    Rule(
        "each of its days takes a berth",
        SLOW + "Locations: berths=1\nSupply: period=T2; quantity=0; arrives after=0; rolled from=W\n"
        "Outages: port=Plant; period=T3",
        voyage(("Plant", 1, 10), ("Market", 2, -10)) + delivered(10),
        24 + 3 + 50,
        STAYED,
        "berths",
    ),
    Rule(
        "its last day lies within the horizon",
        ONE_LOAD + "Locations: location=Market; loading rate=10\nVessels: free from=2027-03-05",
        voyage(("Plant", 5, 10), ("Market", 6, -10)) + delivered(10),
        24 + 50,
        voyage(("Plant", 5, 10), ("Market", 6, -10, 0)) + delivered(10),
        "voyage past horizon",
    ),
    Rule(
        "cargo aboard is discharged, without min load and after a laden leg that a spot vessel pays too",
        LADEN + "Vessels: kind=spot; start=Plant; min load=15; voyage cost=70",
        EMPTIED + delivered(8),
        70 + 24 + 60,
        "",
        "cargo aboard",
    ),
    Rule(
        "exactly that cargo",
        LADEN + "Vessels: start=Market; voyage cost=70",
        EMPTIED + delivered(8),
        70 + 60,
        voyage(("Market", 2, -9), route="In") + delivered(9),
        "cargo balance",
    ),
    Rule(
        "no later voyage has a blank load port",
        LADEN + "Vessels: start=Market",
        EMPTIED + voyage(("Plant", 3, 12), ("Market", 4, -12)) + delivered(20),
        24 + 24,
        EMPTIED + voyage(("Market", 4, 0), route="In"),
        "no cargo aboard",
    ),
    Rule(
        "routes for cargo aboard are generated with the others",
        LADEN.replace("Routes: load at=Plant; discharge at=Market", "").replace("at=Market", "at=Market; vessel=W")
        + "Locations: location=Plant,Market; port=load,discharge\n"
        "Vessels: vessel=V,W; capacity=8; speed=10; voyage cost=70",
        voyage(("Market", 2, -8), route="Aboard to Market") + delivered(8),
        70 + 60,
        EMPTIED,
        "reserved route",
    ),
    Rule(
        "a voyage that only loads is the last",
        AWAY + "Demand: location=Market; period=T3; quantity=20",
        TAKEN,
        7 + 100,
        TAKEN + voyage(("Plant", 3, 20), ("Market", 4, -20)) + delivered(20),
        "after last voyage",
    ),
    Rule(
        "and takes its min load",
        AWAY + "Vessels: min load=15",
        TAKEN + "Plan cargo: day=1; loaded=5",
        7,
        TAKEN,
        "vessel min load",
    ),
    Rule("fixed cargo", BY_T2 + "Fixed cargo: day=1; loaded=2", sailed(1, 2), 24 + 90, sailed(1), "fixed cargo"),
    Rule(
        "fixed cargo that is discharged",
        BY_T2 + "Fixed cargo: day=2; location=Market; discharged=2",
        sailed(1, 2),
        24 + 90,
        sailed(1),
        "fixed cargo",
    ),
    Rule("fixed cargo of nothing", BY_T2 + "Fixed cargo: day=2; location=Market", "", 100, sailed(1), "fixed cargo"),
]
