import pytest

from engine import api
from engine.data.fingerprint import fingerprint
from tests.plant import more_demand, planned, plant


@pytest.mark.parametrize(
    ("sheet", "column", "value"),
    [("Demand", "quantity", 10.001), ("Purchases", "minimum", 0), ("Purchases", "limit per day", None)],
)
def test_a_changed_input_puts_the_plan_out_of_date(sheet, column, value):
    case = planned()
    assert not api.is_out_of_date(case)
    case[sheet].set(0, column, value)
    assert api.is_out_of_date(case)


def test_labels_sorting_and_other_scenarios_leave_the_plan_current():
    case = planned(Scenarios=more_demand(High=1.5))
    case.set_setting("name", "Week 12")
    case["Scenarios"].set(0, "factor", 2)
    case.tables["Reactors"] = case["Reactors"].take([1, 0])
    case.tables["Demand"] = case["Demand"].take([1, 0])
    assert not api.is_out_of_date(case)


def test_the_plans_own_scenario_counts():
    case = planned(Scenarios=more_demand(High=1.5))
    case = api.with_plan(case, api.check(case, scenario="High"), "High")
    case["Scenarios"].set(0, "factor", 2)
    assert api.is_out_of_date(case)


def test_the_order_of_periods_and_of_dated_rows_counts():
    assert fingerprint(plant(Periods=[{"period": "Tue"}, {"period": "Mon"}])) != fingerprint(plant())
    tank = {"location": "Lyon", "product": "Resin"}
    rows = [tank, tank | {"period": "Mon", "until": "Tue", "capacity": 1}, tank | {"period": "Tue", "capacity": 2}]
    assert fingerprint(plant(Tanks=rows)) != fingerprint(plant(Tanks=[rows[0], rows[2], rows[1]]))


@pytest.mark.parametrize("name", ["plan.xlsx", "plan"])
def test_the_fingerprint_survives_saving(tmp_path, own_cases, name):
    case = api.load(own_cases / "small" / "mix-02")
    api.save(api.with_plan(case, api.check(case, api.load(own_cases / "small/plans/mix-02"))), tmp_path / name)
    saved = api.load(tmp_path / name)
    assert saved.setting("plan fingerprint") == fingerprint(saved)
