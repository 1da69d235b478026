import pytest

from engine.data.schema import ACCOUNTS
from tests.small_cases import FEASIBLE, VALUES, small_result


@pytest.mark.parametrize("name", FEASIBLE)
def test_given_plan_is_accepted_with_its_accounts(name):
    result, given = small_result(name), VALUES[name]
    assert [breach.message for breach in result.breaches] == []
    assert result.accounts == pytest.approx({key: float(given[key]) for key in ACCOUNTS}, abs=1e-4, rel=1e-6)
    if given["second objective"]:
        assert result.second_objective == pytest.approx(float(given["second objective"]), abs=1e-4, rel=1e-6)
    else:
        assert result.objective == pytest.approx(float(given["objective"]), abs=1e-4, rel=1e-6)
