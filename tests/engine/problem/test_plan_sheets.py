import pytest

from engine.check.checker import check_plan
from engine.data.case import Case, Unreadable
from engine.data.findings import CaseError
from engine.problem.build import build_problem
from engine.problem.plan import Plan
from engine.problem.plan_sheets import plan_tables, read_plan
from engine.problem.plan_sheets.reading import salvage_plan
from engine.problem.problem import Voyage
from tests.rules.production_rules import IN_M
from tests.rules.small_print import case_of, replayed
from tests.rules.transport_rules import SEA
from tests.small_cases import FEASIBLE, small_result

CASE = IN_M + SEA + "Purchases: price=1\nDemand: quantity=1\nLanes: product=A"


@pytest.mark.parametrize("name", FEASIBLE[::3])
def test_a_plan_survives_its_sheets_exactly(name):
    result = small_result(name)
    again = read_plan(result.problem, Case(plan_tables(result.problem, result.plan)))
    for sheet, rows in vars(result.plan).items():
        assert sorted(map(repr, getattr(again, sheet))) == sorted(map(repr, rows))


@pytest.mark.parametrize(
    ("line", "column", "cause"),
    [
        ("Plan runs: reactor=RR", "reactor", "'RR' is not a reactor. Did you mean \"R\"?"),
        ("Plan runs: reactor=", "reactor", "reactor is blank"),
        ("Plan runs: mode=X", "mode", "'X' is not a mode of R. Accepted: M, N"),
        ("Plan runs: recipe=X", "recipe", "not a recipe of M"),
        ("Plan runs: period=T9", "period", "the periods run from T1 to T3"),
        ("Plan runs: period=2028-01-01", "period", "not a period or a date in one"),
        ("Plan runs: slice=2", "slice", "there is no slice 2"),
        ("Plan runs: days=inf", "days", "not a number"),
        ("Plan runs: days=1e300", "days", "not a number"),
        ("Plan pipes: from=R", "product", "no pipe for A from R to stock"),
        ("Plan purchases: supplier=Rival", "supplier", "offers no A at Plant from Rival"),
        ("Plan shipments: product=B", "to", "no lane for B from Plant to Market"),
        ("Plan voyages: day=1.5", "day", "there is no day 1.5"),
        ("Plan voyages:", "day", "day is blank"),
        ("Plan voyages: day=1; route=X", "route", "'X' is not a route"),
        ("Plan cargo: day=0", "day", "there is no day 0"),
        ("Plan deliveries: order=2", "due", "no order 2 of A for Plant in T1"),
        ("Plan design: action=buy", "location", "location is blank"),
        ("Plan design: reactor=R; action=sell", "action", "open, close, buy"),
    ],
)
def test_a_row_that_fits_nothing_gets_a_located_message(line, column, cause):
    with pytest.raises(CaseError) as refusal:
        replayed(case_of(CASE, line))
    (finding,) = refusal.value.findings
    assert (finding.sheet, finding.row, finding.column) == (line.partition(":")[0], 0, column)
    assert cause in finding.message and finding.cell.endswith("2")


def test_the_rows_that_still_fit_can_be_salvaged():
    case = case_of(CASE, "Plan runs: period=T1,T2,T3; mode=m,Gone,N; days=1")
    case["Plan runs"].set(2, "days", Unreadable("one", "'one' is not a number."))
    plan, findings = salvage_plan(build_problem(case), case)
    assert [(run.slice, run.mode) for run in plan.runs] == [(0, 0)]
    assert [(finding.row, finding.column) for finding in findings] == [(1, "mode"), (2, "days")]


def test_generated_routes_are_listed_for_as_long_as_they_are_sailed():
    ports = "Locations: location=Plant,Market; port=load,discharge"
    case = case_of(SEA.replace("Routes: load at=Plant; discharge at=Market", ports))
    problem = build_problem(case)
    case.tables |= plan_tables(problem, Plan(voyages=[Voyage(0, problem.routes[0], 0)]))
    (row,) = case["Routes"].rows()
    assert row.items() >= {"load at": "Plant", "discharge at": "Market", "generated": True}.items()
    result = replayed(case)
    assert result.problem.generates_routes and result.accounts["voyage"] == 24
    assert check_plan(result.problem, Plan()).keeps_rules
    assert len(plan_tables(result.problem, Plan())["Routes"]) == 0
