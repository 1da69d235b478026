"""Time, money, tanks and supply."""

from tests.rules.small_print import Rule

# Buying early is cheap, so as much is stored as the tank allows.
EARLY = "Purchases: period=T1,T2,T3; price=1,5,5\nDemand: period=T2; quantity=15\n"
SERVED = "\nPlan deliveries: period=T2; quantity=15"
ALL_EARLY = "Plan purchases: quantity=15" + SERVED
TEN_EARLY = "Plan purchases: period=T1,T2; quantity=10,5" + SERVED
OPENING = "Purchases: price=4\nDemand: quantity=10\n"
FROM_STOCK = "Plan deliveries: quantity=10"

RULES = [
    Rule(
        "without a tank nothing is stored",
        EARLY,
        "Plan purchases: period=T2; quantity=15" + SERVED,
        75,
        ALL_EARLY,
        "no tank",
    ),
    Rule("capacity", EARLY + "Tanks: capacity=10", TEN_EARLY, 10 + 25, ALL_EARLY, "tank capacity"),
    Rule(
        "holding is paid for the slice's days",
        EARLY + "Tanks: capacity=10; holding cost=0.5\nPeriods: days=4",
        TEN_EARLY,
        35 + 10 * 0.5 * 4,
        ALL_EARLY,
        "tank capacity",
    ),
    Rule(
        "rented room pays rent too",
        EARLY + "Tanks: capacity=6; rent limit=4; rent cost=2; holding cost=1",
        TEN_EARLY,
        35 + 10 + 4 * 2,
        ALL_EARLY,
        "tank capacity",
    ),
    Rule(
        "overflow starts above the rent limit",
        EARLY + "Tanks: capacity=6; rent limit=4; rent cost=2; overflow cost=1",
        ALL_EARLY,
        15 + 4 * 2 + 5 * 1,
        "Plan purchases: quantity=14" + SERVED,
        "tank minimum",
    ),
    Rule(
        "a dated row lies over the base row, and later rows win",
        EARLY + "Tanks: capacity=20\nTanks: period=T1; until=T3; capacity=2\nTanks: period=2027-03-01; capacity=10",
        TEN_EARLY,
        35,
        ALL_EARLY,
        "tank capacity",
    ),
    Rule(
        "minimum",
        OPENING + "Tanks: opening=10; minimum=3",
        "Plan purchases: quantity=3\n" + FROM_STOCK,
        12,
        FROM_STOCK,
        "tank minimum",
    ),
    Rule(
        "with a shortfall cost the level may fall to 0",
        OPENING + "Tanks: opening=8; minimum=3; shortfall cost=1",
        "Plan purchases: quantity=2\n" + FROM_STOCK,
        8 + 3 * 3,
        FROM_STOCK,
        "tank minimum",
    ),
    Rule(
        "a negative level pays no holding",
        OPENING + "Tanks: shortfall cost=1; may go negative=yes; holding cost=9; end minimum=-4",
        "Plan purchases: quantity=6\n" + FROM_STOCK,
        24 + 3 * 4,
        FROM_STOCK,
        "end minimum",
    ),
    Rule(
        "end minimum",
        OPENING + "Tanks: opening=10; end minimum=4",
        "Plan purchases: quantity=4\n" + FROM_STOCK,
        16,
        FROM_STOCK,
        "end minimum",
    ),
    Rule(
        "end maximum",
        "Tanks: end maximum=6\nPurchases: price=-2; limit per day=5",
        "Plan purchases: period=T1,T2; quantity=5,1",
        -12,
        "Plan purchases: period=T1,T2; quantity=5,5",
        "end maximum",
    ),
    Rule(
        "total stock may be kept in another product",
        OPENING + "Tanks: product=A,B; opening=10,0\nPurchases: product=B; price=1\n"
        "Settings: setting=keep total stock; value=yes",
        "Plan purchases: product=B; quantity=10\n" + FROM_STOCK,
        10,
        FROM_STOCK,
        "total stock",
    ),
    Rule(
        "recovery forgives part of a shortfall",  # 8, 4 and 2 short
        "Tanks: minimum=8; shortfall cost=1\nPurchases: price=9; limit per day=1\n"
        "Settings: setting=recovery; value=0.5",
        "",
        14,
        "Plan purchases: quantity=2",
        "purchase limit",
    ),
    Rule(
        "recovery forgives part of an overflow",  # 8, 4 and 2 over
        "Tanks: opening=18; capacity=10; overflow cost=1\nDemand: period=T3; quantity=20; shortage cost=0\n"
        "Settings: setting=recovery; value=0.5",
        "Plan deliveries: period=T3; quantity=12",
        12,
        "Plan deliveries: period=T3; quantity=13",
        "tank minimum",
    ),
    Rule(
        "soft limits are hard under sales",
        "Tanks: opening=10; minimum=3; shortfall cost=1\nDemand: quantity=10\n"
        "Settings: setting=objective,recovery; value=sales,1",
        "Plan deliveries: quantity=7",
        7,
        FROM_STOCK,
        "tank minimum",
    ),
    Rule(
        "supply is spread over the slices",
        "Locations: slices=2\nSupply: quantity=10\nDemand: quantity=10\nPurchases: price=1",
        "Plan deliveries: slice=1,2; quantity=5",
        0,
        FROM_STOCK,
        "no tank",
    ),
    Rule(
        "a fixed departure in one slice",
        "Locations: slices=2\nSupply: slice=2; leaves=4\nPurchases: price=3",
        "Plan purchases: slice=2; quantity=4",
        12,
        "Plan purchases: slice=1,2; quantity=2",
        "no tank",
    ),
    Rule(
        "later money counts less",
        "Periods: days=365\nSettings: setting=discount rate; value=0.25\nTanks: capacity=10\n"
        "Purchases: period=T1,T2; price=1,5\nDemand: period=T2; quantity=15",
        TEN_EARLY,
        10 + 25 / 1.25,
        ALL_EARLY,
        "tank capacity",
    ),
]
