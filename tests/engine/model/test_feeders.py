"""The rows that tie markets to a site's earlier stage cut off no plan."""

import random

import pytest

from engine.data.case import Case
from engine.model import tightening
from engine.model.build import build_model
from engine.problem.build import build_problem
from tests.rules.small_print import optimum_of

SITES, GRADES, PERIODS = ("North", "South"), ("Fine", "Coarse"), ("T1", "T2")


def two_stages(seed):
    """Each site makes Base, or gets it from the other, and finishes it into grades that may come together."""
    draw = random.Random(seed)
    reactors, modes, recipes, tanks = [], [], [], []
    for site in SITES:
        for name in (f"{site} old", f"{site} new")[: draw.randint(1, 2)]:
            costs = {"opening cost": draw.randint(0, 60), "closing cost": draw.randint(0, 20)}
            costs |= {"fixed cost per day": draw.randint(5, 90), "status": draw.choice(["open", "closed"])}
            reactors.append({"reactor": name, "location": site, "initial mode": "Run", **costs})
            modes.append({"reactor": name, "mode": "Run"})
            recipes.append({"reactor": name, "mode": "Run", "product": "Base", "makes": draw.randint(20, 200)})
        reactors.append({"reactor": f"{site} finishing", "location": site})
        for grade, other in (GRADES, GRADES[::-1]):
            modes.append(mode := {"reactor": f"{site} finishing", "mode": grade})
            recipes.append(mode | {"product": "Base", "uses": draw.randint(30, 120)})
            recipes.append(mode | {"product": grade, "makes": draw.randint(30, 120)})
            recipes += [mode | {"product": other, "makes": draw.randint(10, 60)}] * (draw.random() < 0.4)
        for product in draw.sample(["Base", *GRADES], draw.randint(0, 3)):
            tanks.append({"location": site, "product": product, "opening": draw.choice([0, 0, 8]), "capacity": 60})
    lanes = [{"from": site, "to": "Market", "cost": draw.randint(0, 4)} for site in SITES]
    lanes += [{"from": "North", "to": "South", "product": "Base", "cost": draw.randint(0, 3)}]
    orders = [
        {"location": "Market", "product": grade, "period": period, "quantity": draw.randint(5, 40), "shortage cost": 12}
        for grade in GRADES
        for period in PERIODS
    ]
    sheets = {
        "Periods": [{"period": period, "days": 2} for period in PERIODS],
        "Products": [{"product": product} for product in ("Base", *GRADES)],
        "Locations": [*({"location": site, "slices": draw.randint(1, 2)} for site in SITES), {"location": "Market"}],
        "Purchases": [{"location": "North", "product": "Base", "price": 4}] * (draw.random() < 0.4),
    }
    sheets |= {"Reactors": reactors, "Modes": modes, "Recipes": recipes, "Tanks": tanks}
    return build_problem(Case.from_rows(sheets | {"Lanes": lanes, "Demand": orders}))


@pytest.mark.parametrize("seed", range(30))
def test_the_optimum_stays_with_the_rows_added(seed, monkeypatch):
    problem = two_stages(seed)
    rows = len(build_model(problem).program.row_lower)
    assert optimum_of(problem)[0] == pytest.approx(optimum_of(problem, strong=False)[0], abs=1e-3)
    monkeypatch.setattr(tightening, "link_feeders", lambda outlets: None)
    assert len(build_model(problem).program.row_lower) < rows
