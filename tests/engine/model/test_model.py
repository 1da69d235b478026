"""The model as arrays: its file, its tightenings and its parts."""

import re
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
import pytest

from engine.model import solver
from engine.model.build import build_model
from engine.model.mps import mps_lines
from engine.problem.build import build_problem
from tests.rules.small_print import case_of, optimum_of
from tests.small_cases import FEASIBLE, VALUES, small_problem, small_result


@pytest.mark.parametrize("name", ["mix-03", "mix-06", "mix-08"])
def test_another_solver_finds_the_optimum_in_the_written_model(name, tmp_path):
    problem, highs = small_problem(name), highspy.Highs()
    (tmp_path / "model.mps").write_text("".join(mps_lines(build_model(problem))))
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    assert problem.objective.sign * highs.getObjectiveValue() == pytest.approx(
        float(VALUES[name]["objective"]), abs=1e-3
    )


@pytest.mark.parametrize("name", [name for name in FEASIBLE if not VALUES[name]["second objective"]])
def test_the_strong_model_holds_each_given_optimal_plan(name):
    model, result = build_model(small_problem(name)), small_result(name)
    program, x = model.program, model.integers_of(result)
    fixed = replace(
        program, lower=np.where(program.integer, x, program.lower), upper=np.where(program.integer, x, program.upper)
    )
    assert solver.solve(fixed.relaxed(), 600).value == pytest.approx(result.cost, rel=1e-6, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        pytest.param(
            "Reactors: operation=lots\nModes: start cost=50\nRecipes: makes=1000\nTanks: holding cost=1\n"
            "Demand: period=T1,T2,T3; quantity=10",
            80,
            id="lots",
        ),
        pytest.param(
            "Reactors: status=closed; opening cost=50; initial mode=M\nRecipes: makes=1000\nLanes:\n"
            "Demand: location=Market; quantity=10",
            50,
            id="outlets",
        ),
        pytest.param(
            "Reactors: reactor=R,Small; status=closed,open; opening cost=50,; initial mode=M\n"
            "Recipes: reactor=R,Small; product=A,B; makes=1000,10\nRecipes: reactor=Small; uses=10\n"
            "Demand: product=B; quantity=10",
            50,
            id="open reactors",
        ),
        pytest.param(
            "Reactors: reactor=R,Finish; status=closed,open; opening cost=50,; initial mode=M\n"
            "Modes: reactor=Finish; mode=M,N\nRecipes: reactor=R,Finish; product=A,B; makes=1000\n"
            "Recipes: reactor=Finish; uses=1000\nLanes: product=B\nDemand: location=Market; product=B; quantity=10",
            50,
            id="feeders",
        ),
        pytest.param(
            "Purchases: price=5\nPrice breaks: above=20; price=1\nDemand: quantity=10",
            50,
            id="price breaks",
        ),
    ],
)
def test_a_tightening_closes_the_gap_of_its_lp(text, optimum):
    problem = build_problem(case_of(text))
    plain, strong = (
        solver.solve(build_model(problem, strong).program.relaxed(), 600).value for strong in (False, True)
    )
    assert strong == pytest.approx(optimum)
    assert plain < 0.9 * optimum


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        ("Purchases: price=-5; contract fee=1\nTanks: capacity=1000", 1 - 5 * 1000),
        ("Purchases: price=-5; contract fee=1\nTank farm: tank=F; product=B; swings to=A; capacity=700", 1 - 5 * 700),
        (
            "Purchases: price=10; burn value=12; contract fee=1\n"
            "Budgets: budget=Gas; maximum=500\nBudget use: budget=Gas; counts=bought; factor=0.5",
            1 - 2 * 1000,
        ),
        ("Purchases: price=1; contract fee=1\nLanes: cost=-3; limit per day=500\nTanks: location=Market", 3 * -999),
        ("Tanks: opening=1\nLanes: from=Plant,Market; to=Market,Plant; cost=-3,1; limit per day=50,; minimum=2", -300),
        (
            "Purchases: price=-1; contract fee=1\nTanks: location=Market\nVessels: capacity=900; speed=10\n"
            "Routes: load at=Plant; discharge at=Market\nDistances: miles=100",
            1 - 900,
        ),
    ],
    ids=["tank", "farm", "budget", "lane", "round trip", "vessel"],
)
def test_goods_that_pay_without_use_come_up_to_whatever_limits_them(text, optimum):
    """The fee or the lane's minimum needs a big-M value, which no order gives here."""
    cost, result = optimum_of(build_problem(case_of(text)))
    assert result.keeps_rules and (cost, result.cost) == pytest.approx((optimum, optimum))


def test_a_part_around_the_optimum_has_the_same_optimum():
    model = build_model(small_problem("mix-08"))
    whole = solver.solve(model.program, 600)
    part = model.program.part(model.tags.day > 0, whole.x)
    solved = solver.solve(part.program, 600)
    assert len(part.program) < len(model.program)
    assert solved.value == pytest.approx(whole.value, rel=1e-6)
    assert model.program.holds(part.whole(solved.x))


def test_each_function_that_the_formulation_names_is_in_the_model():
    root = Path(__file__).parents[3]
    source = "".join(file.read_text("utf-8") for file in (root / "engine" / "model").rglob("*.py"))
    named = set(re.findall(r"\b[a-z]*_[a-z_]+\b(?!\.py)", (root / "docs" / "formulation.md").read_text("utf-8")))
    assert len(named) > 30 and named - set(re.findall(r"def (\w+)", source)) == set()
