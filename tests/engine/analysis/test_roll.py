import numpy as np
import pytest

from engine.analysis.roll import roll_forward
from engine.check.checker import check_plan
from engine.data.validation import validate
from engine.problem.build import build_problem
from engine.problem.plan_sheets import read_plan
from tests.small_cases import FEASIBLE, small_result


def replayed(case):
    problem = build_problem(case)
    return check_plan(problem, read_plan(problem, case))


def assert_goes_on(whole, rolled):
    assert [str(finding) for finding in validate(rolled) if finding.severity == "error"] == []
    rest = replayed(rolled)
    assert [breach.message for breach in rest.breaches] == []
    for before, after in zip(whole.levels, rest.levels, strict=True):
        np.testing.assert_allclose(after, before[-len(after) :], atol=1e-5)
    return rest


@pytest.mark.parametrize("name", FEASIBLE)
def test_rest_of_the_plan_gives_the_same_stock_from_every_period(name):
    whole = small_result(name)
    for period in whole.problem.calendar.names[1:]:
        assert_goes_on(whole, roll_forward(whole, period))
