"""From-to matrices and tables of rates."""

import pytest

from engine.data.findings import CaseError

MODES = [{"reactor": reactor, "mode": mode} for reactor, modes in (("K1", "ABC"), ("K2", "AB")) for mode in modes]


def cells(case, sheet, *names):
    return [tuple(row.get(name) for name in names) for row in case[sheet].rows()]


def test_a_dash_in_a_freight_matrix_is_no_lane_and_the_corner_may_give_the_unit(works, read):
    text = "EUR/kg,Mill,Port,Lyon,Total\nMill,0,0.04,-,0.04\nPort,0.05,,0.02,0.07\n"
    case = read(works(), text, sheet="Lanes", unknown="add").case
    assert cells(case, "Lanes", "from", "to", "cost") == [
        ("Mill", "Port", 40),
        ("Port", "Mill", 50),
        ("Port", "Lyon", 20),
    ]
    case = read(case, "Transit hours\n\nFrom,Port,Lyon\nMill,36,\n", sheet="Lanes").case
    assert cells(case, "Lanes", "cost", "days")[:2] == [(40, 1.5), (50, None)]


def test_distances_in_km_become_miles_and_a_fault_names_the_matrixs_own_cell(works, read):
    case = read(works(), "km,Mill,Port\nMill,,1852\n", sheet="Distances").case
    assert cells(case, "Distances", "from", "to", "miles") == [("Mill", "Port", 1000)]
    with pytest.raises(CaseError, match=r"list.csv!B3: 'far' is not a number"):
        read(works(), ",Mill,Port\nMill,,5\nPort,far,\n", sheet="Distances")


def test_changeovers_go_to_each_reactor_with_both_modes_and_an_x_forbids(works, read):
    case = works(Reactors=[{"reactor": name, "location": "Mill"} for name in ("K1", "K2")], Modes=MODES)
    text = "From/to,A,B,C\nA,,12,x\nB,6,,\n"
    with pytest.raises(CaseError, match="days or cost"):
        read(case, text, sheet="Changeovers")
    new = read(case, text, sheet="Changeovers", matrix="days", units={"days": "h"}).case
    assert cells(new, "Changeovers", "reactor", "from", "to", "days", "forbidden") == [
        ("K1", "A", "B", 0.5, None), ("K2", "A", "B", 0.5, None), ("K1", "A", "C", None, True),
        ("K1", "B", "A", 0.25, None), ("K2", "B", "A", 0.25, None),
    ]  # fmt: skip


def test_a_table_of_rates_fills_three_sheets_and_updates_them_later(works, read):
    head = "Line,Site,Grade,Rate t/h,Feed,Uses t/h,Setup cost,Changeover h\n"
    case = read(works(), head + "K1,Mill,Resin,2,007,2.5,500,6\nK1,Mill,Glue,1,,,800,12\n", sheet="").case
    assert cells(case, "Reactors", "reactor", "location") == [("K1", "Mill")]
    assert cells(case, "Modes", "mode", "start cost", "setup days") == [("Resin", 500, 0.25), ("Glue", 800, 0.5)]
    assert cells(case, "Recipes", "product", "makes", "uses") == [
        ("Resin", 48, None),
        ("007", None, 60),
        ("Glue", 24, None),
    ]
    case = read(case, "Line,Grade,Rate t/day\nK1,Glue,30\n", "new.csv", sheet="Rates").case
    assert (case["Recipes"].column("makes"), len(case["Modes"])) == ([48, None, 30], 2)


def test_a_matrix_may_have_its_destinations_down_the_side_and_a_time_needs_its_unit(works, read):
    case = read(works(), "Hours between sites\n\nTo / From,Mill,Port\nPort,12,\n", sheet="Lanes").case
    assert cells(case, "Lanes", "from", "to", "days") == [("Mill", "Port", 0.5)]
    with pytest.raises(CaseError, match="cost or days"):
        read(works(), "Transit time,Mill,Port\nPort,12,\n", sheet="Lanes")


def test_a_rate_goes_to_the_mode_that_already_makes_the_product(works, read):
    recipes = [{"reactor": "K1", "mode": "A", "product": "Glue", "makes": 1}]
    case = works(Reactors=[{"reactor": "K1", "location": "Mill"}], Modes=MODES[:1], Recipes=recipes)
    new = read(case, "Line,Product,Rate\nK1,Glue,30\n", sheet="Rates").case
    assert cells(new, "Recipes", "mode", "makes") == [("A", 30)]
