"""The tank farm, shelf life, disposal and days of cover."""

from tests.rules.small_print import Rule
from tests.rules.stock_rules import ALL_EARLY, EARLY, FROM_STOCK, OPENING, SERVED, TEN_EARLY

FARM = EARLY + "Tank farm: tank=F1; capacity=10\n"
SWING = "Tank farm: tank=F2; product=B; swings to=A; capacity=10; switch cost=3"
SWITCH = "\nPlan tanks: tank=F2"
# A is cheap in T1 and wanted in T3.
KEPT = "Purchases: period=T1,T2,T3; price=1,3,5\nDemand: period=T3; quantity=10\nTanks:\n"
IN_T3 = "\nPlan deliveries: period=T3; quantity=10"

RULES = [
    Rule("a pool has its tanks' capacity", FARM, TEN_EARLY, 35, ALL_EARLY, "tank capacity"),
    Rule(
        "and its row's, which has the costs",
        EARLY + "Tank farm: tank=F1; capacity=6\nTanks: capacity=4; holding cost=1",
        TEN_EARLY,
        45,
        ALL_EARLY,
        "tank capacity",
    ),
    Rule(
        "a heel stays in the tank",
        OPENING + "Tank farm: tank=F1; capacity=20; opening=10; heel=2",
        "Plan purchases: quantity=2\n" + FROM_STOCK,
        8,
        FROM_STOCK,
        "tank minimum",
    ),
    Rule("a tank swings", FARM + SWING, ALL_EARLY + SWITCH, 15 + 3, ALL_EARLY, "tank capacity"),
    Rule(
        "it serves nothing while it is cleaned",
        FARM + SWING + "; cleaning days=1",
        TEN_EARLY,
        35,
        ALL_EARLY + SWITCH,
        "tank capacity",
    ),
    Rule(
        "nor does it switch then",
        FARM + SWING + "; cleaning days=0.9; days since switch=0.5",
        TEN_EARLY,
        35,
        ALL_EARLY + SWITCH,
        "cleaning days",
    ),
    Rule(
        "it takes only what it swings to",
        FARM,
        TEN_EARLY,
        35,
        TEN_EARLY + "\nPlan tanks: tank=F1; period=T3; product=B",
        "swings to",
    ),
    Rule(
        "a tank's outage",
        FARM + "Tank farm: tank=F2; capacity=5\nOutages: tank=F2; period=2027-03-01 06:00; until=2027-03-01 07:00",
        TEN_EARLY,
        35,
        ALL_EARLY,
        "tank capacity",
    ),
    Rule(
        "a pinned switch",
        FARM + SWING.replace("cost=3", "cost=30") + "\nFixed tanks: tank=F2; period=T3",
        TEN_EARLY + SWITCH + "; period=T3",
        35 + 30,
        TEN_EARLY,
        "fixed switch",
    ),
    Rule(
        "no other switch while only pins count",
        FARM + SWING + "\nSettings: setting=pinned until; value=T1",
        TEN_EARLY,
        35,
        ALL_EARLY + SWITCH,
        "pinned until",
    ),
    Rule(
        "half of a day's inflow is within a shelf life of a day and a half",
        KEPT + "Products: shelf days=1.5",
        "Plan purchases: period=T2; quantity=10" + IN_T3,
        30,
        "Plan purchases: quantity=10" + IN_T3,
        "shelf life",
    ),
    Rule(
        "opening stock goes off at its age, and is written off",
        KEPT.replace("Tanks:", "Tanks: opening=10; opening age=1.5; disposal cost=0.5") + "Products: shelf days=3",
        "Plan purchases: quantity=10\nPlan disposals: quantity=10" + IN_T3,
        10 + 5,
        IN_T3,
        "shelf life",
    ),
    Rule(
        "opening stock of several ages",
        KEPT.replace("Tanks:", "Tanks: opening=10; disposal cost=0.5") + "Products: shelf days=3\n"
        "Stock ages: location=Plant; age=2; quantity=4",
        "Plan purchases: quantity=4\nPlan disposals: quantity=4" + IN_T3,
        4 + 2,
        IN_T3,
        "shelf life",
    ),
    Rule(
        "moving goods makes them no younger",
        "Products: shelf days=1\nTanks: location=Plant,Market\nLanes:\nPurchases: period=T1,T3; price=1,5\n"
        "Demand: location=Market; period=T3; quantity=10",
        "Plan purchases: period=T3; quantity=10\nPlan shipments: period=T3; quantity=10" + IN_T3 + "; location=Market",
        50,
        "Plan purchases: quantity=10\nPlan shipments: period=T2; quantity=10" + IN_T3 + "; location=Market",
        "shelf life",
    ),
    Rule(
        "only what has a disposal cost is written off",
        "Tanks: opening=10; holding cost=1\nTanks: period=T2; disposal cost=0.5",
        "Plan disposals: period=T2; quantity=10",
        10 + 5,
        "Plan disposals: quantity=10",
        "disposal",
    ),
    Rule(
        "half a day of cover",
        "Purchases: period=T1,T2; price=5,1\nDemand: period=T2; quantity=15\nTanks: cover days=0.5",
        "Plan purchases: period=T1,T2; quantity=7.5" + SERVED,
        45,
        "Plan purchases: period=T2; quantity=15" + SERVED,
        "tank minimum",
    ),
    Rule(
        "cover for a share of all demand, which goes on after the horizon",
        "Purchases: price=1\nTanks: cover days=2; cover share=0.5\n"
        "Demand: location=Market; period=T3; quantity=8; shortage cost=0",
        "Plan purchases: quantity=8",
        8,
        "Plan purchases: quantity=7",
        "tank minimum",
    ),
    Rule(
        "a shelf life of a tenth of a slice takes ten times the stock, under a contract too",
        "Periods: period=T3; days=10\nProducts: shelf days=1\nTanks: end minimum=10; disposal cost=0.1\n"
        "Purchases: price=1; contract fee=5",
        "Plan purchases: period=T3; quantity=100\nPlan disposals: period=T3; quantity=90",
        100 + 5 + 9,
        "Plan purchases: period=T3; quantity=10",
        "shelf life",
    ),
    Rule(
        "a minimum that is written off is bought again and again in one term",
        "Periods: period=T4,T5\nTanks: minimum=10; disposal cost=0\nTanks: period=T2,T4; minimum=0; capacity=0\n"
        "Purchases: price=1; contract fee=2; contract periods=5",
        "Plan purchases: period=T1,T3,T5; quantity=10\nPlan disposals: period=T2,T4; quantity=10",
        30 + 2,
        "Plan purchases: quantity=10",
        "tank capacity",
    ),
    Rule(
        "stock that came in over two days goes off over two days",
        "Products: shelf days=3\nTanks: opening=8; disposal cost=1\n"
        "Stock ages: location=Plant; age=2; over=2; quantity=8",
        "Plan disposals: period=T2,T3; quantity=4",
        8,
        "Plan disposals: period=T3; quantity=8",
        "shelf life",
    ),
]
