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
