import pytest

from engine.data.case import Case
from engine.data.findings import CaseError
from engine.data.validation import validate
from engine.problem.build import build_problem
from engine.problem.editing import pins
from engine.problem.editing.edits import Stretch
from engine.problem.plan import Plan
from engine.problem.problem import Voyage
from tests.rules.production_rules import IN_M, made
from tests.rules.small_print import SOLVED_SEEDS, case_of, checked, optimum_of, solved_random
from tests.rules.transport_rules import SEA


def with_tables(case, tables):
    changed = Case(case.tables | tables)
    assert [str(finding) for finding in validate(changed) if finding.severity == "error"] == []
    return build_problem(changed)


def test_a_pinned_run_stays_until_it_is_unpinned():
    result, run = checked(IN_M, "Demand: quantity=10", made(0.4)), Stretch(0, 0, range(1))
    case = result.problem.case
    pinned = with_tables(case, pins.pin_run(case, result.problem, result.plan, run))
    assert pins.is_pinned(pinned, run) and not pins.is_pinned(result.problem, run)
    assert optimum_of(pinned)[0] == pytest.approx(30)
    assert len(pins.pin_run(pinned.case, pinned, result.plan, run)["Fixed runs"]) == 1
    assert optimum_of(with_tables(pinned.case, pins.unpin_run(pinned.case, pinned, run)))[0] == pytest.approx(0)


def test_pinning_a_voyage_lists_its_generated_route():
    ports = "Locations: location=Plant,Market; port=load,discharge"
    case = case_of(SEA.replace("Routes: load at=Plant; discharge at=Market", ports))
    problem = build_problem(case)
    voyage = Voyage(0, problem.routes[0], 2)
    pinned = with_tables(case, pins.pin_voyage(case, problem, voyage))
    assert optimum_of(pinned)[1].plan.voyages == [voyage]
    assert with_tables(pinned.case, pins.unpin_voyage(pinned.case, pinned, voyage)).fixed_voyages == []


def test_pinning_up_to_a_date_keeps_idle_time_too():
    problem = checked(IN_M, "Demand: period=T1,T2,T3; quantity=10").problem
    pinned = with_tables(problem.case, pins.pin_until(problem.case, problem, Plan(), "2027-03-02"))
    assert optimum_of(pinned)[0] == pytest.approx(100)
    assert optimum_of(with_tables(pinned.case, pins.unpin_all(pinned.case)))[0] == pytest.approx(0)
    with pytest.raises(CaseError, match="T1 to T3"):
        pins.pin_until(problem.case, problem, Plan(), "soon")


@pytest.mark.parametrize("seed", SOLVED_SEEDS[::2])
def test_pinning_the_start_of_an_optimal_plan_keeps_its_value(seed):
    best = solved_random(seed)
    case = best.problem.case
    cost, result = optimum_of(with_tables(case, pins.pin_until(case, best.problem, best.plan, "T2")))
    assert [breach.message for breach in result.breaches] == []
    assert cost == pytest.approx(best.cost, abs=1e-3, rel=1e-6)


def test_a_run_that_is_unpinned_before_pinned_until_is_free_and_not_forbidden():
    result = checked(
        IN_M, "Demand: period=T2; quantity=10", "Plan runs: period=T2; days=1\nPlan deliveries: period=T2; quantity=10"
    )
    pinned = with_tables(result.problem.case, pins.pin_until(result.problem.case, result.problem, result.plan, "T3"))
    freed = with_tables(pinned.case, pins.unpin_run(pinned.case, pinned, Stretch(0, 0, range(1, 2))))
    assert (freed.fixed_runs, freed.case.setting("pinned until")) == ([], "T1")
    assert optimum_of(freed)[0] == pytest.approx(0)
