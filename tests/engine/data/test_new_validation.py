"""Slips in the sheets of format version 2: each gives one finding, at its cell."""

import pytest

from engine.data.validation import validate
from tests.rules.blend_rules import BLEND, SOUR
from tests.rules.business_rules import CO2, SHUT
from tests.rules.farm_rules import FARM
from tests.rules.production_rules import IN_M, RUN_MODE
from tests.rules.small_print import case_of

LIMITED = SOUR + "Product qualities: quality=S; maximum=3\n"
CAPPED = CO2 + "Budgets: budget=CO2; maximum=30\n"
ERRORS = [
    (
        BLEND + "Product qualities: product=A,Thin; quality=S; maximum=3,; value=,1",
        "Blends",
        1,
        "component",
        "Thick has no value for S",
    ),
    (LIMITED + "Qualities: quality=S; law=square", "Qualities", 0, "law", "not a law"),
    (
        LIMITED.replace("=S;", "=Sulphur;") + "Qualities: quality=Sulfur; law=log",
        "Qualities",
        0,
        "quality",
        "mix linearly",
    ),
    (
        LIMITED.replace("value=1,", "value=0,") + "Qualities: quality=S; law=log",
        "Product qualities",
        0,
        "value",
        "more than 0",
    ),
    (BLEND.replace("; rate=20", ""), "Modes", 0, "rate", "needs a rate"),
    (BLEND + "Recipes: makes=1", "Recipes", 0, "mode", "takes no rows"),
    (BLEND + "Blends: component=A", "Blends", 2, "component", "its own component"),
    (IN_M + "Blends: component=B", "Blends", 0, "mode", "what this mode blends"),
    (BLEND + "Fixed runs: recipe=Thik; days=0.1", "Fixed runs", 0, "recipe", 'mean "Thick"'),
    (RUN_MODE + "Modes: period=T1; batch size=3", "Modes", 2, "batch size", "no batch size"),
    (IN_M + "Reactors: follows=yes", "Reactors", 0, "follows", "under needs"),
    (IN_M + "Reactors: period=T2; may idle=yes", "Reactors", 1, "may idle", "can't change over time"),
    (IN_M + "Reactors: operation=lots; changeover days left=1", "Reactors", 0, "changeover days left", "campaign"),
    ("Tank farm: tank=F; capacity=5; heel=6", "Tank farm", 0, "heel", "above the capacity"),
    ("Tank farm: tank=F; capacity=5; swings to=C", "Tank farm", 0, "swings to", '"C" is not in Products'),
    (FARM + "Tanks: minimum=11", "Tanks", 0, "minimum", "capacity of 10"),
    (FARM + "Fixed tanks: tank=F1; product=B", "Fixed tanks", 0, "product", "doesn't swing"),
    ("Stock ages: age=1; over=2; quantity=3", "Stock ages", 0, "over", "can't have taken"),
    (CAPPED + "Budget use: budget=CO2; counts=shipped; reactor=R", "Budget use", 1, "reactor", "can't be narrowed"),
    (CAPPED + "Budget use: budget=CO2; counts=bought; supplier=X", "Budget use", 1, "supplier", "not in Purchases"),
    (
        CAPPED + "Budget use: budget=CO2; counts=made; reactor=R; location=Market",
        "Budget use",
        1,
        "location",
        "elsewhere",
    ),
    (CO2 + "Budgets: budget=CO2; minimum=2; maximum=1", "Budgets", 0, "minimum", "above the maximum"),
    (SHUT + "Fixed design: reactor=R; action=close", "Fixed design", 0, "action", "no closing cost"),
    (SHUT + "Fixed design: reactor=R; action=none,open", "Fixed design", 1, "action", "forbids"),
    (SHUT + "Fixed design: reactor=R; action=buy", "Fixed design", 0, "reactor", "buy takes a location"),
    (
        "Locations: purchase cost=1\nFixed design: location=Plant; action=buy; period=T2",
        "Fixed design",
        0,
        "period",
        "very start",
    ),
    ("Purchases: contract periods=2; periods gone=2", "Purchases", 0, "periods gone", "at most 1"),
    ("Purchases: period=T1; contract periods=2", "Purchases", 0, "contract periods", "base row"),
]
WARNINGS = [
    (
        SOUR + "Product qualities: quality=S; maximum=0.5",
        "Product qualities",
        2,
        "maximum",
        "S is at least 1, and its maximum is 0.5",
    ),
    (
        LIMITED + "Blends: component=Thin; max share=0.5; period=T2",
        "Product qualities",
        2,
        "maximum",
        "in T2: S is at least 5",
    ),
    (
        LIMITED + "Product qualities: product=Thin,Thick,A; quality=V; value=1,9,; minimum=,,4; maximum=,,99",
        "Product qualities",
        2,
        "maximum",
        "the maximum of 3 for S and the minimum of 4 for V can't hold together",
    ),
    (
        BLEND.replace("component=Thin,Thick", "component=Thin,Thick; max share=0.4"),
        "Modes",
        0,
        "blends",
        "adds up to 1",
    ),
    ("Budgets: budget=CO2; maximum=1", "Budgets", 0, "budget", "counts nothing"),
]


@pytest.mark.parametrize(
    ("severity", "case", "sheet", "row", "column", "says"),
    [("error", *slip) for slip in ERRORS] + [("warning", *slip) for slip in WARNINGS],
    ids=[slip[-1] for slip in ERRORS + WARNINGS],
)
def test_one_slip_gives_one_finding_at_its_cell(severity, case, sheet, row, column, says):
    (finding,) = validate(case_of(case))
    assert (finding.severity, finding.sheet, finding.row, finding.column) == (severity, sheet, row, column)
    assert says in finding.message


@pytest.mark.parametrize(
    "case",
    [
        LIMITED + "Product qualities: product=Thin,Thick,A; quality=V; value=1,9,; minimum=,,2",
        LIMITED + "Qualities: quality=S; law=log\nProduct qualities: quality=S; minimum=0; period=T1",
        FARM + "Tanks: capacity=2; minimum=11; opening=11",
        CO2 + "Budgets: budget=CO2; period=T1; until=T1,T3; maximum=10,30",
        IN_M + "Changeovers: from=M; to=N; days=2",
    ],
)
def test_what_can_work_has_no_finding(case):
    assert validate(case_of(case)) == []
