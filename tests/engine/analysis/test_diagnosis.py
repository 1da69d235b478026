import pytest

from engine.analysis.remedies.diagnosis import diagnose, relax
from engine.check.checker import check_plan
from engine.data.findings import CaseError
from engine.data.scenarios import apply_scenario
from engine.data.validation import validate
from engine.methods.options import Options
from engine.methods.solve import solve
from engine.problem.build import build_problem
from tests.rules.production_rules import IN_M
from tests.rules.small_print import case_of, checked, replayed
from tests.small_cases import INFEASIBLE, NEW_INFEASIBLE, small_problem


def diagnosed(problem):
    outcome = solve(problem, Options(method="mip", time_limit_s=120, threads=1))
    assert outcome.status == "infeasible"
    relaxations = diagnose(check_plan(problem, outcome.least_breaking_plan))
    relaxed = relax(problem.case, relaxations)
    assert [str(finding) for finding in validate(relaxed) if finding.severity == "error"] == []
    assert [b.message for b in check_plan(build_problem(relaxed), outcome.least_breaking_plan).breaches] == []
    return relaxations


@pytest.mark.parametrize("name", INFEASIBLE + NEW_INFEASIBLE)
def test_applying_the_diagnosis_makes_the_case_feasible(name):
    relaxations = diagnosed(small_problem(name))
    assert relaxations and all(relaxation.row is not None for relaxation in relaxations)


@pytest.mark.parametrize(
    ("case", "says"),
    [
        ("Tank farm: tank=F; capacity=5\nSupply: quantity=7", "Raise capacity in Tanks to 2 in those periods."),
        ("Tank farm: tank=F; capacity=5; heel=2; opening=1", "Add 1 to its opening stock or in Supply."),
        (
            "Tanks: opening=4; cover days=1\nDemand: period=T2; quantity=8; shortage cost=0",
            "Lower cover days in Tanks to 0.5 in that period.",
        ),
        ("Tanks: opening=4\nProducts: shelf days=2", "Raise its shelf days in Products to 3 days"),
        (
            IN_M + "Budgets: budget=B; minimum=99\nBudget use: budget=B; counts=made\nTanks:",
            "Lower minimum in Budgets to 30.",
        ),
        (
            IN_M + "Demand: quantity=20,5; minimum=12,2",
            "A for Plant in T1 is 4 short of its minimum. Lower its minimum in Demand to 10.",
        ),
        (
            "Tanks: period=,T2; capacity=9,5\nSupply: period=T2; quantity=12",
            "A at Plant in T2 is 7 over its capacity of 5, and also in 1 other period. "
            "Raise capacity in Tanks to 12 in those periods.",
        ),
        ("Tanks: opening=2; end minimum=5", "Lower end minimum in Tanks to 2."),
        ("Tanks: opening=2\nSupply: period=T2; leaves=5", "Add 3 to its opening stock or in Supply."),
        ("Supply: quantity=5", "In Supply, let 5 leave"),
        ("Purchases: period=T1; limit per day=5; take all=yes", "Set take all in Purchases to no"),
        (
            "Tanks:\nSupply: quantity=5\nSettings: setting=keep total stock; value=yes",
            "Set total stock in Settings to 5",
        ),
        ("Reactors: reactor=R,Q; needs=Q,; status=open,closed", "Clear its needs in Reactors"),
        ("Reactors: operation=run-mode\nModes: max use=0.5", "Raise max use in Modes to 1 in those periods."),
        (IN_M + "Reactors: min use=0.5", "Lower min use in Reactors to 0."),
    ],
)
def test_the_limit_is_named_with_how_far_to_move_it(case, says):
    (relaxation,) = diagnosed(build_problem(case_of(case)))
    assert says in relaxation.message


def test_pins_and_rest_days_can_be_relaxed_too():
    result = checked(
        IN_M + "Tanks:\nProducts: rest days=0.5\nDemand: quantity=8\nFixed runs: period=T2,T3; days=0,0.5",
        "Plan runs: days=1\nPlan deliveries: quantity=8",
    )
    relaxed = relax(result.problem.case, diagnose(result))
    assert relaxed["Fixed runs"].column("period") == ["T2"]
    assert relaxed["Products"].get(0, "rest days") == pytest.approx(0.2, abs=0.011)


def test_limits_are_not_changed_among_scenario_rows():
    case = "Demand: quantity=9,5; scenario=High,"
    with pytest.raises(CaseError, match="scenario rows"):
        relax(case_of(case), diagnose(checked(case)))


def test_a_customers_orders_are_one_limit_and_the_largest_limit_leads():
    orders = "Demand: period=T1,T2; quantity=12,15\nDemand: product=B; period=T3; quantity=40"
    first, second = diagnosed(build_problem(case_of("Purchases: limit per day=10\n" + orders)))
    assert first.message.startswith("B for Plant in T3 is 40 short")
    assert "Lower its quantity in Demand to 10 in T1 and 10 in T2" in second.message


def test_a_scenarios_limits_are_not_written_into_the_base_case():
    case = case_of("Demand: quantity=9\nScenarios: scenario=High; sheet=Demand; column=quantity; factor=2")
    with pytest.raises(CaseError, match="other figures in Demand"):
        relax(case, diagnose(replayed(apply_scenario(case, "High"))))
