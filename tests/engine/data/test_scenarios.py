import pytest

from engine.data.case import Case
from engine.data.findings import CaseError
from engine.data.scenarios import apply_scenario, scenario_names
from engine.data.validation import validate
from engine.files.reading import read_case
from engine.methods.options import Options
from engine.methods.solve import solve
from engine.problem.build import build_problem

TANK = {"location": "Plant", "product": "Oil"}
BASE = {
    "Settings": [{"setting": "start", "value": "2027-03-01"}, {"setting": "shortage cost", "value": 50}],
    "Periods": [{"period": "W1", "days": 7}, {"period": "W2", "days": 7}],
    "Products": [{"product": "Oil"}, {"product": "Wax"}],
    "Locations": [{"location": "Plant"}, {"location": "Depot"}],
    "Tanks": [TANK | {"capacity": 100, "holding cost": 0.1}],
    "Reactors": [{"reactor": "R1", "location": "Plant", "operation": "lots"}],
    "Modes": [{"reactor": "R1", "mode": "Oil", "start cost": 100}],
    "Recipes": [{"reactor": "R1", "mode": "Oil", "product": "Oil", "makes": 20, "cost": 1}],
    "Demand": [TANK | {"period": "W1", "quantity": 40}, TANK | {"period": "2027-03-09", "quantity": 50}],
}


def with_rows(**more):
    return Case.from_rows({sheet: BASE.get(sheet, []) + more.get(sheet, []) for sheet in BASE | more})


def optimum(case, scenario=None):
    assert validate(case) == []
    outcome = solve(build_problem(apply_scenario(case, scenario)), Options(method="mip", gap=0, threads=1))
    assert outcome.status == "optimal"
    return outcome.objective


def test_a_scenario_has_the_optimum_of_the_case_written_out_in_full():
    case = with_rows(
        Tanks=[TANK | {"capacity": 60, "scenario": "Tight"}],
        Modes=[{"reactor": "R1", "mode": "Oil", "period": "W2", "start cost": 80, "scenario": "Tight"}],
        Demand=[TANK | {"period": "W2", "quantity": 60, "scenario": "tight "}],
        Scenarios=[{"scenario": "Tight", "sheet": "Demand", "column": "Quantity", "factor": 1.1}],
    )
    in_full = with_rows(Modes=[{"reactor": "R1", "mode": "Oil", "period": "W2", "start cost": 80}])
    in_full["Tanks"].set(0, "capacity", 60)
    in_full["Demand"].columns["quantity"] = [44.0, 66.0]
    assert optimum(case) == pytest.approx(100 + 90 + 50 * 7 * 0.1)  # one lot
    assert optimum(case, "Tight") == pytest.approx(optimum(in_full)) == pytest.approx(100 + 80 + 110)


def test_the_base_case_has_no_scenario_rows_and_the_case_is_left_alone():
    case = with_rows(
        Tanks=[TANK | {"capacity": 60, "scenario": "A"}],
        Scenarios=[{"scenario": "B", "sheet": "Tanks", "column": "capacity", "factor": 2}],
    )
    assert sorted(scenario_names(case)) == ["A", "B"]
    for name, capacity in (("a", 60), ("B", 200), (None, 100)):
        made = apply_scenario(case, name)
        assert list(made["Tanks"].rows()) == [TANK | {"capacity": capacity, "holding cost": 0.1}]
        assert scenario_names(made) == []


def test_an_unknown_scenario_is_refused_with_the_known_ones():
    with pytest.raises(CaseError, match="Choose one of: A"):
        apply_scenario(with_rows(Tanks=[TANK | {"scenario": "A"}]), "Z")


@pytest.mark.parametrize(("period", "quantities"), [("W2", [40, 7, 0]), ("2027-03-12", [40, 50, 7])])
def test_a_quantity_replaces_the_sum_of_a_period_or_the_row_of_its_date(period, quantities):
    rows = [TANK | {"period": "2027-03-12", "quantity": 5}, TANK | {"period": period, "quantity": 7, "scenario": "A"}]
    assert apply_scenario(with_rows(Demand=rows), "A")["Demand"].column("quantity") == quantities


@pytest.mark.parametrize(
    ("sheet", "column", "narrowed", "cells"),
    [
        ("Demand", "quantity", {"product": "wax"}, [40, 50, 2]),
        ("Demand", "quantity", {"location": "Plant", "product": "Wax"}, [40, 50, 1]),
        ("Modes", "start cost", {"location": "Plant"}, [200]),
        ("Modes", "start cost", {"location": "Depot"}, [100]),
        ("Lanes", "cost", {"location": "Depot"}, [6, None]),
        ("Settings", "shortage cost", {}, ["2027-03-01", 100]),
    ],
)
def test_a_factor_multiplies_the_filled_cells_that_it_is_narrowed_to(sheet, column, narrowed, cells):
    case = with_rows(
        Demand=[{"location": "Depot", "product": "Wax", "period": "W1", "quantity": 1}],
        Lanes=[{"from": "Plant", "to": "Depot", "cost": 3}, {"from": "Depot", "to": "Plant"}],
        Scenarios=[{"scenario": "A", "sheet": sheet, "column": column, "factor": 2} | narrowed],
    )
    assert apply_scenario(case, "A")[sheet].column("value" if sheet == "Settings" else column) == cells


def test_rows_keep_their_cells_in_the_planners_file(tmp_path):
    (tmp_path / "Products.csv").write_text("product,scenario\nGas,B\nOil,\nWax,A\n", encoding="utf-8")
    products = apply_scenario(read_case(tmp_path), "A")["Products"]
    assert [products.address(row, "product") for row in range(len(products))] == ["A3", "A4"]
