"""Budgets, long contracts, whole and early orders, sources, means and fixed design."""

from tests.rules.production_rules import IN_M, TEN_A, made
from tests.rules.small_print import Rule

TWO_DAYS = IN_M + "Demand: period=T1,T2; quantity=10\n"
CO2 = TWO_DAYS + "Budget use: budget=CO2; counts=made; factor=2\n"
BOTH = made(1) + made(1, "T2")
WANTED = "Demand: location=Market; quantity=10; shortage cost=9\n"
SENT = "\nPlan deliveries: location=Market; quantity={}"
# Open, R saves 50 a day in T1 and T2.
SHUT = TWO_DAYS + "Reactors: status=closed; opening cost=30\n"
OPEN = "Plan design: reactor=R; action=open\n"
OPEN_LATE = "Plan design: reactor=R; action=open; period=T2\n" + made(1, "T2")
YEARLY = "Demand: period=T1,T3; quantity=6; shortage cost=4\nPurchases: price=2; contract periods=3"
BOUGHT = "Plan purchases: period=T1,T3; quantity=6\nPlan deliveries: period=T1,T3; quantity=6"

RULES = [
    Rule(
        "a budget over the horizon",
        CO2 + "Budgets: budget=CO2; maximum=30",
        made(1) + made(0.5, "T2"),
        25,
        BOTH,
        "budget maximum",
    ),
    Rule(
        "a budget for one period, partly used",
        CO2 + "Budgets: budget=CO2; period=T2; maximum=30; used so far=20",
        made(1) + made(0.5, "T2"),
        25,
        BOTH,
        "budget maximum",
    ),
    Rule(
        "a budget that may be passed at a cost",
        CO2 + "Budgets: budget=CO2; period=T1,T2; maximum=10; excess cost=1,",
        made(1) + made(0.5, "T2"),
        10 + 25,
        BOTH,
        "budget maximum",
    ),
    Rule(
        "a budget's cost is no way out under sales",
        CO2 + "Budgets: budget=CO2; maximum=30; excess cost=0\nSettings: setting=objective; value=sales",
        made(1) + made(0.5, "T2"),
        15,
        BOTH,
        "budget maximum",
    ),
    Rule(
        "an annual contract with one supplier",
        TEN_A + "Purchases: supplier=X,Y; price=3,1\nBudgets: budget=Deal; minimum=4\n"
        "Budget use: budget=Deal; counts=bought; supplier=X",
        "Plan purchases: supplier=X,Y; quantity=4,6\nPlan deliveries: quantity=10",
        18,
        "Plan purchases: supplier=Y; quantity=10\nPlan deliveries: quantity=10",
        "budget minimum",
    ),
    Rule(
        "a capital budget",
        SHUT + "Budgets: budget=Capex; maximum=29\nBudget use: budget=Capex; counts=invested",
        "",
        100,
        OPEN + BOTH,
        "budget maximum",
    ),
    Rule(
        "a minimum, a fee and a break over a term of three periods",
        YEARLY + "; minimum=10; contract fee=5\nPrice breaks: above=8; price=1\nPurchases: period=T1; price=3",
        BOUGHT,
        18 + 12 + 5 - 4,
        "Plan purchases: quantity=6\nPlan deliveries: quantity=6",
        "purchase minimum",
    ),
    Rule(
        "a term that has begun, and one that the horizon cuts short",
        YEARLY + "; minimum=18; periods gone=1; bought so far=12",
        BOUGHT,
        24,
        "",
        "purchase minimum",
    ),
    Rule("a whole order", IN_M + "Demand: quantity=12; whole=yes", "", 60, made(1), "whole order"),
    Rule(
        "orders with their own references are whole each",
        IN_M + "Demand: quantity=7; whole=yes; reference=X,Y",
        "Plan runs: days=0.7\nPlan deliveries: reference=Y; quantity=7",
        35,
        "Plan runs: days=1\nPlan deliveries: reference=X,Y; quantity=7,3",
        "whole order",
    ),
    Rule(
        "an early delivery",
        "Purchases: period=T1,T2,T3; price=1,2,5\nDemand: period=T3; quantity=10; early days=1; early cost=0.5",
        "Plan purchases: period=T2; quantity=10\nPlan deliveries: due=T3; period=T2; quantity=10",
        25,
        "Plan purchases: quantity=10\nPlan deliveries: due=T3; quantity=10",
        "delivery time",
    ),
    Rule(
        "a single source",
        WANTED + "Locations: location=Market,Depot; single source=yes,\nLanes: from=Plant,Depot\n"
        "Purchases: location=Plant,Depot; price=1,2; limit per day=6,10",
        "Plan purchases: location=Depot; quantity=10\nPlan shipments: from=Depot; quantity=10" + SENT.format(10),
        20,
        "Plan purchases: location=Plant,Depot; quantity=6,4\nPlan shipments: from=Plant,Depot; quantity=6,4"
        + SENT.format(10),
        "single source",
    ),
    Rule(
        "each means is a lane of its own",
        WANTED + "Purchases:\nLanes: means=Barge,Truck; product=A,; cost=1,3; limit per day=6,",
        "Plan purchases: quantity=10\nPlan shipments: means=Barge,Truck; quantity=6,4" + SENT.format(10),
        18,
        "Plan purchases: quantity=10\nPlan shipments: means=Barge; quantity=10" + SENT.format(10),
        "lane limit",
    ),
    Rule(
        "a location's fixed cost decides whether to use it",
        TEN_A + "Settings: setting=shortage cost; value=2\nPurchases:\n"
        "Locations: location=Plant,Market; purchase cost=0,; fixed cost per day=7,1",
        "",
        20 + 3,
        "Plan purchases: quantity=10\nPlan deliveries: quantity=10",
        "not bought",
    ),
    Rule(
        "latest opening",
        SHUT
        + "Reactors: latest opening=T1; fixed cost per day=10\n"
        + "Reactors: period=T1; availability=0; fixed cost per day=1",
        "",
        100,
        OPEN_LATE,
        "latest opening",
    ),
    Rule(
        "a debottleneck follows",
        IN_M + "Demand: quantity=30\nModes: period=T1; max use=0.5\nReactors: reactor=D; needs=R; follows=yes\n"
        "Modes: reactor=D\nRecipes: reactor=D; makes=4",
        "Plan runs: reactor=R,D; days=0.5\nPlan deliveries: quantity=7",
        115,
        "Plan runs: reactor=R,D; days=0.5,1\nPlan deliveries: quantity=9",
        "follows",
    ),
    Rule(
        "a fixed opening",
        SHUT + "Fixed design: reactor=R; action=open; period=T2",
        OPEN_LATE,
        80,
        OPEN + BOTH,
        "fixed design",
    ),
    Rule(
        "an opening at some time",
        SHUT + "Reactors: opening cost=300\nFixed design: reactor=R; action=open",
        OPEN + BOTH,
        300,
        "",
        "fixed design",
    ),
    Rule("no decision", SHUT + "Fixed design: reactor=R; action=none", "", 100, OPEN + BOTH, "fixed design"),
    Rule(
        "with design fixed, the rows with a period are the design",
        SHUT + "Reactors: closing cost=0; fixed cost per day=1\nSettings: setting=design; value=fixed\n"
        "Fixed design: reactor=R; action=open,close; period=T2,",
        OPEN_LATE,
        82,
        OPEN_LATE + "Plan design: reactor=R; action=close; period=T3",
        "design is fixed",
    ),
    Rule(
        "one budget forces a purchase, and another twice as much of a second",
        "Tanks: product=A,B\nPurchases: product=A,B; price=1; contract fee=,5\n"
        "Budgets: budget=Ratio,Deal; minimum=0,10\n"
        "Budget use: budget=Deal,Ratio,Ratio; counts=bought; product=A,A,B; factor=1,-2,1",
        "Plan purchases: product=A,B; quantity=10,20",
        10 + 20 + 5,
        "Plan purchases: product=A,B; quantity=10,19",
        "budget minimum",
    ),
    Rule(
        "a budget's shortfall is paid in its last period, at that period's discount",
        "Periods: period=T1,T2; days=365\nSettings: setting=discount rate; value=0.25\nTanks: capacity=6\n"
        "Purchases: price=1\nBudget use: budget=Deal; counts=bought\n"
        "Budgets: budget=Deal; period=T1,T2; until=T2,; minimum=10,; shortfall cost=5,; maximum=,0",
        "Plan purchases: quantity=6",
        6 + 4 * 5 / 1.25,
        "Plan purchases: period=T2; quantity=6",
        "budget maximum",
    ),
    Rule(
        "a single source that was chosen before the start",
        WANTED + "Locations: location=Depot\nLocations: location=Market; single source=yes\n"
        "Tanks: location=Plant,Depot; opening=10\nLanes: from=Plant,Depot; cost=1,2\n"
        "Fixed sources: location=Market; from=Depot",
        "Plan shipments: from=Depot; quantity=10" + SENT.format(10),
        20,
        "Plan shipments: quantity=10" + SENT.format(10),
        "single source",
    ),
]
