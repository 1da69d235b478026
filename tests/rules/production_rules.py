"""Reactors, modes, recipes, pipes, resources, outages and pins."""

from tests.rules.small_print import Rule

# M makes 10 A a day and N 10 B. What isn't made is lost at 5 a unit.
PLANT = """
Reactors:
Modes: mode=M,N
Recipes: mode=M,N; product=A,B; makes=10
Settings: setting=shortage cost; value=5
"""
IN_M = PLANT + "Reactors: initial mode=M\n"
RUN_MODE = IN_M + "Reactors: operation=run-mode\nTanks: product=A,B; holding cost=1\n"
TEN_A = "Demand: quantity=10\n"


def made(days, period="T1", mode="M"):
    product = {"M": "A", "N": "B"}[mode]
    delivery = f"Plan deliveries: period={period}; product={product}; quantity={10 * days}\n"
    return f"Plan runs: period={period}; mode={mode}; days={days}\n" + delivery


RULES = [
    Rule("a reactor has only its slice's time", IN_M + "Demand: quantity=12", made(1), 10, made(1.2), "available time"),
    Rule("availability", IN_M + TEN_A + "Reactors: availability=0.8", made(0.8), 10, made(0.9), "available time"),
    Rule(
        "overlapping outages count once",
        IN_M + "Periods: days=4\nDemand: quantity=40\n"
        "Outages: reactor=R; period=2027-03-01,2027-03-02; until=2027-03-02,2027-03-03",
        made(1),
        150,
        "Plan runs: days=2\nPlan deliveries: quantity=10",
        "available time",
    ),
    Rule(
        "no change during an outage",
        IN_M
        + "Outages: reactor=R\nDemand: period=T2; product=B; quantity=10\nChangeovers: from=M; to=N; period=T2; cost=7",
        made(1, "T2", "N"),
        7,
        "Plan runs: mode=N\n" + made(1, "T2", "N"),
        "no available time",
    ),
    Rule(
        "a reactor's min use",
        IN_M + "Reactors: min use=0.5\nTanks: product=A,B; holding cost=1,2",
        "Plan runs: period=T1,T2,T3; days=0.5",
        5 + 10 + 15,
        "Plan runs: period=T1,T2; days=0.5",
        "reactor min use",
    ),
    Rule(
        "a campaign runs the old mode, changes, and runs the new",
        IN_M + "Demand: product=A,B; quantity=4,6\nChangeovers: from=M; to=N; cost=2; days=0.1\n"
        "Modes: mode=N; period=T1; start cost=1; setup days=0.1",
        made(0.4) + made(0.4, mode="N"),
        3 + 10,
        made(0.4) + made(0.5, mode="N"),
        "available time",
    ),
    Rule(
        "the first set-up is the slice's one change",
        PLANT + "Demand: product=A,B; quantity=5,4\nModes: period=T1; start cost=3",
        made(0.5),
        3 + 20,
        made(0.5) + made(0.4, mode="N"),
        "one change",
    ),
    Rule(
        "a campaign keeps its mode while idle, and may change ahead",
        IN_M
        + "Demand: product=B; period=T3; quantity=10\nModes: mode=N; period=T1; until=T3; start cost=3; setup days=0.5",
        "Plan runs: mode=N\n" + made(1, "T3", "N"),
        3,
        made(1, "T3", "N"),
        "available time",
    ),
    Rule(
        "a forbidden change",
        IN_M + "Demand: product=B; quantity=10\nChangeovers: from=M; to=N; forbidden=yes",
        "",
        50,
        made(1, mode="N"),
        "forbidden change",
    ),
    Rule(
        "min run days",
        IN_M + "Demand: period=T1,T2,T3; product=B,A,A; quantity=10,4,10\nModes: mode=N; period=T1; min run days=2",
        made(1, mode="N") + made(1, "T3"),
        20,
        made(1, mode="N") + made(0.4, "T2"),
        "min run days",
    ),
    Rule(
        "days in mode count towards the min run",
        IN_M
        + "Reactors: days in mode=2\nModes: period=T1; min run days=3\nDemand: product=B; period=T1,T2; quantity=10",
        made(1, "T2", "N"),
        50,
        made(1, mode="N"),
        "min run days",
    ),
    Rule(
        "a recipe's min use",
        IN_M + "Demand: quantity=3\nModes: period=T1; min use=0.5",
        "",
        15,
        made(0.3),
        "mode min use",
    ),
    Rule("a mode's max use", IN_M + TEN_A + "Modes: period=T1; max use=0.6", made(0.6), 20, made(0.7), "mode max use"),
    Rule(
        "a run-mode fills every slice",
        RUN_MODE,
        "Plan runs: period=T1,T2,T3; days=1",
        10 + 20 + 30,
        "Plan runs: period=T1,T2,T3; days=1,1,0.5",
        "run-mode fills slice",
    ),
    Rule(
        "a run-mode that may idle stands for whole slices",
        RUN_MODE + "Reactors: may idle=yes\nDemand: period=T3; quantity=6",
        "Plan runs: period=T3; days=1\nPlan deliveries: period=T3; quantity=6",
        4,
        made(0.6, "T3"),
        "run-mode fills slice",
    ),
    Rule(
        "a run-mode slice has one mode",
        RUN_MODE + "Reactors: may idle=yes\nDemand: period=T3; product=A,B; quantity=5,4\n"
        "Tanks: period=T1; until=T2; product=A,B; capacity=0",
        "Plan runs: period=T3; days=1\nPlan deliveries: period=T3; quantity=5",
        5 + 20,
        made(0.5, "T3") + "Plan runs: period=T3; mode=N; days=0.5",
        "one mode",
    ),
    Rule(
        "each lot pays its set-up in every slice",
        PLANT + "Reactors: operation=lots\nModes: mode=M,N; period=T1; until=T3; start cost=2; setup days=0.1\n"
        "Demand: period=T1,T1,T2; product=A,B,A; quantity=5",
        made(0.5) + made(0.3, mode="N") + made(0.5, "T2"),
        6 + 10,
        made(0.5) + made(0.5, mode="N"),
        "available time",
    ),
    Rule(
        "recipes share a mode's time, with their inputs, co-products and costs",
        "Reactors:\nModes: cost per day=-1\nProducts: product=Feed\nPurchases: product=Feed; price=1\n"
        "Tanks: product=B\n"
        "Recipes: recipe=x,x,y,y; product=A,Feed,A,B; makes=10,,4,1; uses=,8,,; cost=,0.5,1,\nDemand: quantity=7",
        "Plan runs: recipe=x,y; days=0.5\nPlan runs: recipe=y; period=T2,T3; days=0\n"
        "Plan purchases: product=Feed; quantity=4\nPlan deliveries: quantity=7",
        -1 + 4 + 2 + 2,
        "Plan runs: recipe=x,y; days=0.5\nPlan deliveries: quantity=7",
        "no tank",
    ),
    Rule(
        "what is made rests",  # of a day's output, the last quarter is still resting
        IN_M + TEN_A + "Products: rest days=0.25\nTanks:",
        "Plan runs: days=1\nPlan deliveries: quantity=7.5",
        12.5,
        made(1),
        "rest days",
    ),
    Rule(
        "stock that was made before the start rests on",
        TEN_A + "Settings: setting=shortage cost; value=5\nProducts: rest days=2\nTanks: opening=10\nSupply: resting=4",
        "Plan deliveries: quantity=6",
        20,
        "Plan deliveries: quantity=10",
        "rest days",
    ),
    Rule(
        "a pipe carries all that its reactors make and use, with no rest",
        "Reactors: reactor=R,Q\nModes: reactor=R,Q; cost per day=4,0\n"
        "Recipes: reactor=R,Q,Q; product=A,A,B; makes=10,,10; uses=,10,\n"
        "Products: rest days=5\nTanks: opening=10\nPipes: from=R; to=Q\nDemand: product=B; quantity=10",
        "Plan runs: reactor=R,Q; days=1\nPlan pipes: from=R; to=Q; quantity=10\n"
        "Plan deliveries: product=B; quantity=10",
        4,
        "Plan runs: reactor=Q; days=1\nPlan deliveries: product=B; quantity=10",
        "pipes",
    ),
    Rule(
        "a resource",
        IN_M + TEN_A + "Resources: resource=Steam; limit per day=3\nResource use: resource=Steam; per day=5",
        made(0.6),
        20,
        made(1),
        "resource limit",
    ),
    Rule(
        "a resource with an excess cost",
        IN_M + "Demand: quantity=12\nResources: resource=Steam; limit per day=3; excess cost=2\n"
        "Resource use: resource=Steam; per day=5",
        made(1),
        10 + 2 * 2,
        made(1.2),
        "available time",
    ),
    Rule(
        "production counts all that is made, and demanded production only what occurs in Demand",
        IN_M + "Settings: setting=objective; value=demanded production\nTanks: product=A,B; capacity=50,12\n"
        "Demand: product=B; quantity=3",
        made(0.3, mode="N") + "Plan runs: period=T2,T3; mode=N; days=1,0.2",
        15,
        "Plan runs: period=T1,T2; mode=N; days=1",
        "tank capacity",
    ),
    Rule(
        "production",
        IN_M + "Settings: setting=objective; value=production\nTanks: capacity=12",
        "Plan runs: period=T1,T2; days=1,0.2",
        12,
        "Plan runs: period=T1,T2; days=1",
        "tank capacity",
    ),
    Rule("a pinned run", IN_M + TEN_A + "Fixed runs: days=0.4", made(0.4), 30, made(1), "fixed run"),
    Rule(
        "a pin without days fixes the set-up",
        IN_M + "Fixed runs: period=T2; mode=N\nChangeovers: from=M; to=N; cost=6",
        "Plan runs: period=T2; mode=N",
        6,
        "",
        "fixed run",
    ),
    Rule(
        "until the pinned date there are only pinned runs",
        IN_M + "Demand: period=T1,T2; quantity=10\nSettings: setting=pinned until; value=T1",
        made(1, "T2"),
        50,
        made(1),
        "pinned until",
    ),
]
