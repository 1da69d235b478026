"""Faults in the fleet's sheets and in Plan calls, each found at its cell."""

import pytest

from engine.data.validation import validate
from engine.problem.build import build_problem
from engine.problem.plan_sheets.reading import salvage_plan
from tests.rules.small_print import case_of
from tests.rules.transport_rules import SEA

INTO = "Routes: route=In; discharge at=Market\n"
OUT = "Routes: route=Out; load at=Plant\n"
CLOSED = "Outages: port=Market; period=T2\nFixed voyages: day=1\n"


@pytest.mark.parametrize(
    ("rows", "severity", "sheet", "column", "words"),
    [
        ("Routes: route=Nowhere", "error", "Routes", "load at", "needs ports"),
        ("Locations: loading rate=0", "error", "Locations", "loading rate", "0"),
        ("Vessels: wait days=1.5", "error", "Vessels", "wait days", "whole"),
        (INTO + "Aboard: product=A,B; quantity=15", "error", "Aboard", "quantity", "30 aboard in all"),
        (INTO + "Aboard: quantity=5,5", "error", "Aboard", "vessel", "already has a row"),
        ("Aboard: quantity=5", "warning", "Aboard", "vessel", "with a blank load at"),
        ("Fixed cargo: day=1; loaded=1; discharged=1", "error", "Fixed cargo", "discharged", "either loads or"),
        ("Fixed cargo: day=7; loaded=1", "error", "Fixed cargo", "day", "ends with day 6"),
        ("Locations: loading rate=5\nFixed cargo: day=1; loaded=6", "warning", "Fixed cargo", "loaded", "loading rate"),
        (INTO + "Fixed voyages: route=In; day=1", "error", "Fixed voyages", "route", "no cargo in Aboard"),
        (OUT + "Fixed voyages: route=Out,S; day=1,3", "error", "Fixed voyages", "route", "only loads"),
        (CLOSED, "error", "Fixed voyages", "day", "outage on day 2"),
    ],
)
def test_one_slip_gives_one_finding_at_its_cell(rows, severity, sheet, column, words):
    (finding,) = validate(case_of(SEA, rows))
    assert (finding.severity, finding.sheet, finding.column) == (severity, sheet, column)
    assert words in finding.message


@pytest.mark.parametrize("rows", ["Vessels: wait days=1", "Locations: loading rate=10"])
def test_a_pinned_voyage_may_reach_a_closed_port_later(rows):
    assert validate(case_of(SEA, CLOSED, rows)) == []


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        ("voyage=2; day=2", "voyage", "no voyage of V that starts on day 2"),
        ("voyage=1; day=1", "location", "call at Plant, but its route calls at Plant > Market"),
        ("voyage=1; location=Plant,Market; day=2,3", "day", "the first call is on day 2"),
        ("voyage=1; day=1; days=0", "days", "can't last 0 days"),
    ],
)
def test_calls_that_do_not_fit_their_voyage_are_refused(cells, column, words):
    case = case_of(SEA, f"Plan voyages: day=1\nPlan calls: {cells}")
    (finding,) = salvage_plan(build_problem(case), case)[1]
    assert (finding.sheet, finding.column) == ("Plan calls", column)
    assert words in finding.message
