"""Opening, closing and buying."""

from tests.rules.production_rules import IN_M, made
from tests.rules.small_print import Rule

CLOSED = IN_M + "Reactors: status=closed\nDemand: period=T2; quantity=10\n"
OPENABLE = CLOSED + "Reactors: opening cost=12; fixed cost per day=2\n"
OPEN, RUN = "Plan design: reactor=R; action=open; period=T2\n", made(1, "T2")
CLOSE = "Plan design: reactor=R; action=close; period="
BUY = "Plan design: location=Plant; action=buy"
FOR_SALE = IN_M + "Demand: period=T2; quantity=10\nLocations: purchase cost=20\nReactors: continuation cost=3\n"

RULES = [
    Rule("a closed reactor doesn't run", OPENABLE, OPEN + RUN, 12 + 2 * 2, RUN, "no available time"),
    Rule("without an opening cost it can't open", CLOSED, "", 50, OPEN + RUN, "can't open"),
    Rule(
        "without a closing cost it can't close",
        IN_M + "Reactors: fixed cost per day=2",
        "",
        6,
        CLOSE + "T1",
        "can't close",
    ),
    Rule(
        "closing at once saves the continuation cost",
        IN_M + "Reactors: fixed cost per day=2; closing cost=1; continuation cost=9",
        CLOSE + "T1",
        1,
        CLOSE + "T1,T2",
        "design",
    ),
    Rule(
        "earliest opening", OPENABLE + "Reactors: earliest opening=2027-03-03", "", 50, OPEN + RUN, "earliest opening"
    ),
    Rule(
        "min open days",
        OPENABLE + "Reactors: closing cost=1; min open days=2",
        OPEN + RUN,
        16,
        OPEN + RUN + CLOSE + "T3",
        "min open days",
    ),
    Rule(
        "min closed days",
        IN_M + "Demand: period=T2; quantity=10\n"
        "Reactors: fixed cost per day=5; opening cost=1; closing cost=1; min closed days=2",
        RUN + CLOSE + "T3",
        10 + 1,
        CLOSE + "T1\n" + OPEN + RUN,
        "min closed days",
    ),
    Rule(
        "days in status count towards them",
        IN_M + "Reactors: fixed cost per day=5; closing cost=1; min open days=3; days in status=1",
        CLOSE + "T3",
        10 + 1,
        CLOSE + "T2",
        "min open days",
    ),
    Rule(
        "a reactor needs another",
        OPENABLE + "Reactors: needs=Q\nReactors: reactor=Q; status=closed; opening cost=5",
        OPEN + RUN + "Plan design: reactor=Q; action=open; period=T2",
        16 + 5,
        OPEN + RUN,
        "needs",
    ),
    Rule(
        "a location is bought at the start", FOR_SALE, BUY + "\n" + RUN, 20 + 3, BUY + "; period=T2\n" + RUN, "buying"
    ),
    Rule(
        "an unbought location has no stock to sell",
        "Locations: purchase cost=100\nTanks: opening=10\nLanes: cost=1\n"
        "Demand: location=Market; quantity=10; shortage cost=5",
        "",
        50,
        "Plan shipments: quantity=0.5\nPlan shipments: from=Market; to=Plant; quantity=0.5\n"
        "Lanes: from=Market; to=Plant",
        "not bought",
    ),
    Rule(
        "an unbought location has no supply, limits or contracts",
        "Locations: purchase cost=100\nTanks: opening=1; minimum=3; end minimum=4; holding cost=1\nSupply: quantity=9\n"
        "Purchases: supplier=X,Y; price=1; limit per day=2; take all=yes,no; minimum=,1; idle fee=,7; burn value=0\n"
        "Demand: quantity=2; shortage cost=3\nSettings: setting=keep total stock; value=yes",
        "",
        6,
        "Plan purchases: supplier=X; quantity=2; burned=2",
        "not bought",
    ),
    Rule(
        "under fixed design a location stays unbought",
        FOR_SALE + "Settings: setting=design; value=fixed",
        "",
        50,
        BUY + "\n" + RUN,
        "design is fixed",
    ),
    Rule(
        "margin leaves design alone and out",
        OPENABLE
        + "Settings: setting=objective; value=margin\nReactors: reactor=Q; fixed cost per day=7; continuation cost=3",
        "",
        -50,
        OPEN + RUN,
        "design is fixed",
    ),
    Rule(
        "a new reactor keeps a book value",  # after two of four years, half of it, discounted over three years
        CLOSED + "Periods: period=T1,T2,T3; days=365\nReactors: opening cost=16\n"
        "Settings: setting=depreciation years,discount rate; value=4,1",
        OPEN + RUN,
        16 / 2 - 8 / 8,
        RUN,
        "no available time",
    ),
]
