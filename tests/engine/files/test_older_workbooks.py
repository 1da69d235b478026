"""Solved workbooks as the first release saved them."""

import pytest

from engine import api
from engine.data.fingerprint import is_out_of_date
from tests.engine.files.books import errors


@pytest.mark.parametrize(
    ("name", "objective"), [("titles", 7882424.8092), ("ships", 6850.5687), ("own-columns", 1499.2626)]
)
def test_a_plan_stays_current_also_after_another_save(own_cases, tmp_path, name, objective):
    case = api.load(own_cases / "saved" / f"{name}.xlsx")
    api.save(case, tmp_path / "copy.xlsx")
    for each in (case, api.load(tmp_path / "copy.xlsx")):
        result = api.check(each)
        assert (errors(each), is_out_of_date(each), result.keeps_rules) == ([], False, True)
        assert result.objective == pytest.approx(objective)


@pytest.mark.parametrize("name", ["price-per-kg", "outage-time"])
def test_a_plan_that_was_made_for_a_misread_case_is_out_of_date(own_cases, name):
    case = api.load(own_cases / "saved" / f"{name}.xlsx")
    assert (errors(case), is_out_of_date(case)) == ([], True)
