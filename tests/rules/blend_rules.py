"""Blends, batches, long changeovers and a reactor that changes over time."""

from tests.rules.production_rules import IN_M, RUN_MODE, TEN_A, made
from tests.rules.small_print import Rule

# Ten of A are blended from Thin at 4 and Thick at 1.
BLEND = """
Products: product=Thin,Thick
Purchases: product=Thin,Thick; price=4,1
Reactors: operation=lots
Modes: blends=A; rate=20
Blends: component=Thin,Thick
Demand: quantity=10
"""
SOUR = BLEND + "Product qualities: product=Thin,Thick; quality=S; value=1,9\n"


def mix(thin, thick):
    return (
        f"Plan runs: recipe=Thin,Thick; days={thin / 20},{thick / 20}\n"
        f"Plan purchases: product=Thin,Thick; quantity={thin},{thick}\nPlan deliveries: quantity={thin + thick}"
    )


# The change to N takes a day and a half, and B is wanted in T2.
LONG = "Changeovers: from=M; to=N; days=1.5; cost=2\nDemand: product=B; period=T2; quantity=10\n"
CHANGE = "Plan runs: mode=N; days=0\n"

RULES = [
    Rule(
        "a quality's maximum",
        SOUR + "Product qualities: quality=S; maximum=3",
        mix(7.5, 2.5),
        32.5,
        mix(7, 3),
        "quality maximum",
    ),
    Rule(
        "a quality's minimum",
        BLEND + "Product qualities: product=Thin,Thick; quality=Octane; value=100,80\n"
        "Product qualities: quality=Octane; minimum=95",
        mix(7.5, 2.5),
        32.5,
        mix(7, 3),
        "quality minimum",
    ),
    Rule(
        "by the log law, equal parts of 1 and 9 give 3",
        SOUR + "Product qualities: quality=S; maximum=3\nQualities: quality=S; law=log",
        mix(5, 5),
        25,
        mix(4.9, 5.1),
        "quality maximum",
    ),
    Rule(
        "by the power 0.5, equal parts of 1 and 9 give 4",
        SOUR + "Product qualities: quality=S; maximum=4\nQualities: quality=S; law=0.5",
        mix(5, 5),
        25,
        mix(4.9, 5.1),
        "quality maximum",
    ),
    Rule(
        "by the viscosity law, equal parts of 2 and 16 give 4, each less 0.8",
        BLEND + "Product qualities: product=Thin,Thick; quality=V; value=1.2,15.2\n"
        "Product qualities: quality=V; maximum=3.2\nQualities: quality=V; law=viscosity",
        mix(5, 5),
        25,
        mix(4.9, 5.1),
        "quality maximum",
    ),
    Rule(
        "a dated specification",
        SOUR + "Product qualities: quality=S; maximum=3,5; period=,T1",
        mix(5, 5),
        25,
        mix(4, 6),
        "quality maximum",
    ),
    Rule(
        "max share", BLEND + "Blends: component=Thick; max share=0.6; period=T1", mix(4, 6), 22, mix(3, 7), "max share"
    ),
    Rule(
        "min share, and a component's cost",
        BLEND + "Blends: component=Thin; min share=0.3; cost=2; period=T1",
        mix(3, 7),
        19 + 6,
        mix(2, 8),
        "min share",
    ),
    Rule(
        "a component without a base row exists only in its periods",
        BLEND.replace("Blends: component=Thin,Thick", "Blends: component=Thin,Thick; period=,T2"),
        mix(10, 0),
        40,
        mix(0, 10),
        "max share",
    ),
    Rule(
        "min use and batches hold for a blend as a whole",
        SOUR + "Product qualities: quality=S; maximum=3\nModes: period=T1; min use=0.4; batch size=12\nTanks:",
        mix(9, 3).replace("quantity=12", "quantity=10"),
        39,
        mix(7.5, 2.5),
        "batch size",
    ),
    Rule("batches", IN_M + TEN_A + "Modes: period=T1; batch size=4", made(0.8), 10, made(1), "batch size"),
    Rule(
        "a long change takes all the time until it is done",
        IN_M + LONG,
        CHANGE + made(0.5, "T2", "N"),
        2 + 25,
        CHANGE + made(0.6, "T2", "N"),
        "available time",
    ),
    Rule(
        "an outage makes a long change last longer",
        IN_M + LONG + "Outages: reactor=R; period=2027-03-01 18:00; until=T1",
        CHANGE + made(0.25, "T2", "N"),
        2 + 37.5,
        CHANGE + made(0.5, "T2", "N"),
        "available time",
    ),
    Rule(
        "a long change ends within the horizon",
        IN_M + LONG,
        CHANGE + made(0.5, "T2", "N"),
        27,
        "Plan runs: mode=N; period=T3; days=0",
        "long changeover",
    ),
    Rule(
        "no other change falls into a long one",
        IN_M + LONG,
        CHANGE + made(0.5, "T2", "N"),
        27,
        CHANGE + "Plan runs: period=T2; days=0",
        "long changeover",
    ),
    Rule(
        "a reactor's min use waits for a long change",
        IN_M + LONG + "Reactors: min use=0.6\nTanks: product=A,B",
        CHANGE + made(0.5, "T2", "N") + "Plan runs: mode=N; period=T3; days=0.6",
        27,
        CHANGE + made(0.5, "T2", "N"),
        "reactor min use",
    ),
    Rule(
        "a run-mode reactor runs for the rest of a long change's last slice",
        RUN_MODE + LONG + "Reactors: may idle=yes",
        CHANGE + made(0.5, "T2", "N"),
        27,
        CHANGE,
        "run-mode fills slice",
    ),
    Rule(
        "a change that is under way at the start",
        IN_M + TEN_A + "Reactors: changeover days left=0.4",
        made(0.6),
        20,
        made(0.7),
        "available time",
    ),
    Rule(
        "availability and fixed cost by period",
        IN_M + TEN_A + "Reactors: fixed cost per day=1\nReactors: period=T1; availability=0.5; fixed cost per day=7",
        made(0.5),
        25 + 7 + 2,
        made(0.6),
        "available time",
    ),
    Rule(
        "a reactor stays open for a long change that began before the start",
        IN_M + "Reactors: changeover days left=1.5; fixed cost per day=5; closing cost=0",
        "Plan design: reactor=R; action=close; period=T3",
        10,
        "Plan design: reactor=R; action=close",
        "long changeover",
    ),
]
