from math import inf

import pytest

from engine.data.case import Case
from engine.data.findings import CaseError
from engine.data.fingerprint import fingerprint
from engine.data.scenarios import apply_scenario, scenario_names
from engine.data.schema import INPUT_SHEETS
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


def years(**sheets):
    """Four years, in each of which 100 t of Oil and of Wax are ordered, and Oil is bought at 10."""
    names = ["2028", "2029", "2030", "2031"]
    orders = [("Oil", "Contract"), ("Wax", "Spot")]
    rows = {
        "Settings": [{"setting": "start", "value": "2028-01-01"}, {"setting": "shortage cost", "value": 50}],
        "Periods": [{"period": name, "days": 365 + (name == "2028")} for name in names],
        "Products": [{"product": "Oil", "family": "Fuels"}, {"product": "Wax"}],
        "Locations": [{"location": "Plant", "region": "North"}],
        "Purchases": [TANK | {"supplier": "Acme", "price": 10}],
        "Demand": [
            {"location": "Plant", "product": product, "category": category, "period": name, "quantity": 100}
            for product, category in orders
            for name in names
        ],
    }
    return Case.from_rows({sheet: rows.get(sheet, []) + sheets.get(sheet, []) for sheet in rows | sheets})


def problem_of(case, scenario):
    assert validate(case) == []
    return build_problem(apply_scenario(case, scenario))


MORE = {"scenario": "A", "sheet": "Demand", "column": "quantity"}
DEARER = {"scenario": "A", "sheet": "Purchases", "column": "price"}


@pytest.mark.parametrize(
    ("cells", "quantities"),
    [
        ({"factor": 2, "period": "2029"}, [100, 200, 100, 100] * 2),
        ({"factor": 2, "period": "2029", "until": "2030-06-30", "family": "fuels"}, [100, 200, 200] + [100] * 5),
        ({"factor": 2, "category": "spot", "region": "North"}, [100] * 4 + [200] * 4),
        ({"growth": 0.1}, [100, 110, 121, 133.1] * 2),
        ({"growth": -0.5, "factor": 2, "period": "2029"}, [100, 200, 100, 50] * 2),
        ({"growth": 0.1, "period": "2027-01-01", "until": "2029"}, [110, 121, 100, 100] * 2),
    ],
)
def test_a_factor_is_narrowed_by_span_category_and_group_and_grows_by_year(cells, quantities):
    assert problem_of(years(Scenarios=[MORE | cells]), "A").orders.quantity == pytest.approx(quantities)


def test_a_span_scales_what_holds_in_each_period_of_a_dated_sheet():
    """The price is 10, but 20 in 2030. Rival sells in 2028 and 2029 alone."""
    case = years(
        Purchases=[
            TANK | {"supplier": "Acme", "period": "2030", "price": 20},
            TANK | {"supplier": "Rival", "period": "2028", "until": "2029", "price": 7},
        ],
        Scenarios=[
            DEARER | {"factor": 2, "period": "2029", "until": "2030"},
            DEARER | {"growth": 0.5, "period": "2029", "other name": "acme"},
        ],
    )
    acme, rival = problem_of(case, "A").purchases
    assert acme.price == pytest.approx([10, 20, 60, 22.5])
    assert (rival.price[:2].tolist(), rival.exists.tolist()) == ([7, 14], [True, True, False, False])


def test_a_budget_is_scaled_if_it_ends_in_the_span():
    case = years(
        Budgets=[
            {"budget": name, "period": first, "until": last, "maximum": 100}
            for name, first, last in (("CO2", "2028", "2028"), ("CO2", "2029", "2031"), ("Capital", None, None))
        ],
        Scenarios=[
            {"scenario": "A", "sheet": "Budgets", "column": "maximum", "factor": 0.5, "other name": "CO2"}
            | {"period": "2030", "until": "2031"}
        ],
    )
    assert apply_scenario(case, "A")["Budgets"].column("maximum") == [100, 50, 100]


def test_a_scenario_has_the_changes_of_those_it_is_based_on_and_its_own_cells_hold_as_typed():
    oil = TANK | {"category": "Contract"}
    case = years(
        Demand=[
            oil | {"period": "2028", "quantity": 10, "scenario": "A"},
            oil | {"period": "2029", "quantity": 7, "scenario": "C"},
        ],
        Purchases=[
            TANK | {"supplier": "Rival", "price": 8, "scenario": "A"},
            TANK | {"supplier": "Rival", "limit per day": 3, "scenario": "C"},
        ],
        Scenarios=[
            {"scenario": "C", "based on": "a"},
            MORE | {"factor": 2},
            DEARER | {"scenario": "B", "factor": 3},
            MORE | {"scenario": "C", "based on": "B", "factor": 10, "period": "2031"},
        ],
    )
    problem = problem_of(case, "C")
    assert problem.orders.quantity[:4].tolist() == [20, 7, 200, 2000]
    assert [(each.price[0], each.limit_per_day[0]) for each in problem.purchases] == [(30, inf), (24, 3)]


@pytest.mark.parametrize(
    ("rows", "column", "words"),
    [
        ([{"scenario": "A", "based on": "Z"}], "based on", 'no scenario "Z"'),
        ([{"scenario": "A", "based on": "B"}, {"scenario": "B", "based on": "A"}], "based on", "on itself"),
        ([MORE], "factor", "Factor is blank"),
        ([{"scenario": "A", "factor": 2, "column": "price"}], "sheet", "Sheet is blank"),
        ([MORE | {"growth": 3}], "growth", "For 3 percent"),
        ([MORE | {"factor": 2, "family": "Fuel"}], "family", 'Did you mean "Fuels"'),
        ([MORE | {"factor": 2, "product": "Oyl"}], "product", 'Did you mean "Oil"'),
        ([MORE | {"factor": 2, "category": "Export"}], "column", "nothing changes"),
        ([DEARER | {"factor": 2, "category": "Spot"}], "category", "have no category"),
        ([MORE | {"factor": 2, "period": "Q1"}], "period", "not in Periods"),
        ([MORE | {"factor": 2, "period": "2030", "until": "2029"}], "until", "is before"),
        ([MORE | {"sheet": "Tanks", "column": "opening", "growth": 0.1}], "growth", "can't change over time"),
        ([{"scenario": "A", "probability": share} for share in (0.2, 0.3)], "probability", "already has"),
    ],
)
def test_a_fault_in_scenarios_names_its_cell(rows, column, words):
    findings = validate(years(Scenarios=rows))
    assert {(finding.sheet, finding.column) for finding in findings} == {("Scenarios", column)}
    assert words in findings[0].message


def test_a_probability_makes_no_scenario_of_the_base_case():
    case = years(Scenarios=[{"scenario": "Base case", "probability": 0.5}, MORE | {"factor": 2, "probability": 0.5}])
    assert (scenario_names(case), validate(case)) == (["A"], [])


@pytest.mark.parametrize("sheet", [name for name in INPUT_SHEETS if name != "Scenarios"])
def test_every_sheet_takes_a_scenarios_rows(sheet):
    assert "scenario" in INPUT_SHEETS[sheet].by_name and INPUT_SHEETS[sheet].keys
    assert sheet in INPUT_SHEETS["Scenarios"].by_name["sheet"].choices


def test_a_location_narrows_to_the_dated_rows_of_its_resources_too():
    steam = [{"location": "Plant", "limit per day": 10}, {"period": "2029", "limit per day": 4}]
    factor = {"scenario": "A", "sheet": "Resources", "column": "limit per day", "factor": 2, "region": "North"}
    case = years(Resources=[row | {"resource": "Steam"} for row in steam], Scenarios=[factor])
    assert problem_of(case, "A").resources[0].limit_per_day.tolist() == [20, 8, 20, 20]


@pytest.mark.parametrize(
    ("sheet", "row", "column", "cell", "counts"),
    [
        ("Scenarios", 0, "factor", 3, True),
        ("Purchases", 1, "price", 9, True),
        ("Products", 1, "family", "Fuels", True),
        ("Products", 1, "family", "Solids", False),
        ("Scenarios", 0, "probability", 0.4, False),
        ("Scenarios", 2, "probability", 0.6, False),
        ("Scenarios", 3, "factor", 3, False),
    ],
)
def test_a_plan_rests_on_what_its_scenario_is_based_on_but_not_on_probabilities(sheet, row, column, cell, counts):
    case = years(
        Settings=[{"setting": "plan scenario", "value": "B"}],
        Purchases=[TANK | {"supplier": "Acme", "price": 8, "scenario": "A"}],
        Scenarios=[
            MORE | {"factor": 2, "family": "Fuels"},
            {"scenario": "B", "based on": "A"},
            {"scenario": "B", "probability": 0.5},
            MORE | {"scenario": "C", "factor": 2, "based on": "B"},
        ],
    )
    before = fingerprint(case)
    case[sheet].set(row, column, cell)
    assert (fingerprint(case) != before) == counts
