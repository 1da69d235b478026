from dataclasses import replace
from pathlib import Path

import pytest

from engine.check import checker
from engine.check.checker import check_plan
from engine.data.schema import ACCOUNTS
from engine.problem.problem import Published
from tests.rules.production_rules import IN_M
from tests.rules.small_print import checked
from tests.rules.transport_rules import SEA
from tests.small_cases import FEASIBLE, NEW_FEASIBLE, VALUES, small_result


@pytest.mark.parametrize("name", FEASIBLE + NEW_FEASIBLE)
def test_given_plan_is_accepted_with_its_accounts(name):
    result, given = small_result(name), VALUES[name]
    assert [breach.message for breach in result.breaches] == []
    assert result.accounts == pytest.approx({key: float(given.get(key, 0)) for key in ACCOUNTS}, abs=1e-4, rel=1e-6)
    if given["second objective"]:
        assert result.second_objective == pytest.approx(float(given["second objective"]), abs=1e-4, rel=1e-6)
    else:
        assert result.objective == pytest.approx(float(given["objective"]), abs=1e-4, rel=1e-6)


def test_a_breach_names_place_period_amount_and_the_cell_that_counts():
    result = checked(
        "Settings: setting=unit; value=t\nLocations: slices=2\nSupply: period=T2; quantity=9000",
        "Tanks: period=,T2,T2; until=,,T2; capacity=9000,1100,; holding cost=,,1",
    )
    assert [(b.message, b.period, b.sheet, b.row, b.column) for b in result.breaches] == [
        ("A at Plant in T2, slice 1 is 3,400 t over its capacity of 1,100 t", 1, "Tanks", 1, "capacity"),
        ("A at Plant in T2, slice 2 is 7,900 t over its capacity of 1,100 t", 1, "Tanks", 1, "capacity"),
    ]


@pytest.mark.parametrize(
    ("limit", "bought", "is_kept"),
    [(1, 1.00009, True), (1, 1.0002, False), (1e5, 100000.9, True), (1e5, 100001.2, False)],
)
def test_a_limit_is_kept_within_the_formats_tolerance(limit, bought, is_kept):
    result = checked(f"Tanks:\nPurchases: price=1; limit per day={limit}\nPlan purchases: quantity={bought}")
    assert result.keeps_rules == is_kept


def test_each_difference_from_a_published_schedule_costs():
    case = IN_M + SEA + "Reactors: reactor=L; operation=lots\nModes: reactor=L; mode=M,N"
    old = checked(case, "Plan runs: reactor=L; mode=M,N\nPlan voyages: day=1")
    new = checked(case, "Plan runs: reactor=L,R; period=T1,T2; mode=M,N\nPlan voyages: day=2")
    published = Published(7.0, tuple(old.modes), frozenset(old.plan.voyages))
    result = check_plan(replace(new.problem, published=published), new.plan)
    assert result.changes == 2 + 1 + 2  # two slices in another mode, a lot dropped, a voyage dropped and one added
    assert (result.objective, result.cost) == (new.objective, new.objective + 35)


def test_checker_imports_nothing_of_the_model():
    sources = [path.read_text("utf-8") for path in Path(checker.__file__).parent.glob("*.py")]
    assert not [text for text in sources if "engine.model" in text or "engine.problem.voyages" in text]
