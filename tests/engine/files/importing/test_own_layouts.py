"""From-to matrices and tables of rates."""

import pytest

from engine.data.case import Case
from engine.data.findings import CaseError
from engine.runner.cases import prepare
from tests.rules.small_print import optimum_of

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


FORECAST = "SKU,Wk 1,Wk 2,Total\nPils,10,20,30\nStout,5,,5\n"
RATES = "Line,SKU,Rate (hl/h),Hours per day,Cost per hour (€)\nCans,Pils,12,18,100\nCans,Stout,10,18,100\n"
NEW = {"sheet": "", "unknown": "add"}


@pytest.mark.parametrize(
    ("headings", "start", "periods"),
    [
        ("Wk 52,Wk 1", None, [("Wk 52", 7), ("Wk 1", 7)]),
        ("Jan,Feb", None, [("Jan", 31), ("Feb", 28)]),
        ("2026-W53,CW 1 2027", "2026-12-28", [("2026-12-28", 7), ("2027-01-04", 7)]),
    ],
)
def test_a_forecast_by_week_or_month_gives_a_new_case_its_periods_and_its_plant(read, headings, start, periods):
    case = read(Case(), f"SKU,{headings},Total\nPils,10,20,30\n", "forecast.csv", **NEW).case
    assert (cells(case, "Periods", "period", "days"), case.setting("start")) == (periods, start)
    orders = [("Plant", periods[0][0], 10), ("Plant", periods[1][0], 20)]
    assert cells(case, "Demand", "location", "period", "quantity") == orders


def test_a_week_finds_the_period_that_is_that_week_and_weeks_with_a_gap_are_refused(works, read):
    case = read(works(), "Site,SKU,Week 02,2027-W11\nMill,Resin,10,20\n").case
    assert cells(case, "Demand", "period", "quantity") == [("W2", 10), ("W3", 20)]
    with pytest.raises(CaseError, match="needs its periods first"):
        read(Case(), "SKU,Wk 1,Wk 5\nPils,10,20\n", unknown="add")


def test_a_table_of_products_is_no_matrix_of_locations(read):
    with pytest.raises(CaseError, match="headings don't tell"):
        read(Case(), "SKU,North,South\nPils,174,20\n", **NEW)


@pytest.mark.parametrize(
    ("headings", "figures", "makes", "availability", "unread"),
    [
        ("Rate (t/h),Hours/day,Days per week", "2,18,3.5", 48, 0.375, None),
        ("Rate (t/h),Operating hours per week", "2,84", 48, 0.5, None),
        ("Rate (t/day),Hours per day", "32,16", 32, None, "Hours per day"),
        ("Rate (t/h),Cleaning hours per day", "2,1", 48, None, "Cleaning hours per day"),
    ],
)
def test_working_hours_limit_a_rate_that_does_not_allow_for_them(
    works, read, headings, figures, makes, availability, unread
):
    done = read(works(), f"Line,Site,Grade,{headings}\nK1,Mill,Resin,{figures}\n", sheet="Rates")
    assert (done.case["Recipes"].get(0, "makes"), done.case["Reactors"].get(0, "availability")) == (makes, availability)
    said = [each.message for each in done.findings if "not read" in each.message]
    assert said == ([f"These columns of figures are not read: {unread}."] if unread else [])


def test_a_currency_in_brackets_after_the_divisor_counts(works, read):
    text = "Line,Site,Grade,Rate,Cost per t (USD)\nK1,Mill,Resin,5,100\n"
    assert read(works(), text, sheet="Rates", conversions="1 USD = 0.5 EUR").case["Recipes"].column("cost") == [50]


def test_each_of_several_matrices_goes_to_the_reactor_that_it_names(works, read):
    case = works(Reactors=[{"reactor": name, "location": "Mill"} for name in ("K1", "K2")], Modes=MODES)
    text = "Changeover times in hours\n\nK2: from \\ to,A,B\nA,-,6\nB,12,-\n\n{},B,C\nB,-,24\nC,x,-\n"
    new = read(case, text.format("K1: from \\ to"), sheet="Changeovers").case
    assert cells(new, "Changeovers", "reactor", "from", "to", "days") == [
        ("K2", "A", "B", 0.25), ("K2", "B", "A", 0.5), ("K1", "B", "C", 1), ("K1", "C", "B", None),
    ]  # fmt: skip
    for corner in ("K1 (minutes)", "K1 cost"):
        with pytest.raises(CaseError, match="A7 has another measure or unit"):
            read(case, text.format(corner), sheet="Changeovers")


@pytest.mark.parametrize("order", ["FRC", "RFC", "RCF"])
def test_in_any_order_a_line_can_make_several_products_a_week_and_its_changeovers_count(read, order):
    changeovers = "hours,Pils,Stout\nPils,,6\nStout,12,\n"
    files = {"F": (FORECAST, "forecast.csv"), "R": (RATES, "rates.csv"), "C": (changeovers, "changeovers.csv")}
    first, second, third = (files[letter] for letter in order)
    case = read(read(Case(), *first, **NEW).case, *second, **NEW).case
    assert case["Reactors"].column("operation") == [None if order == "RCF" else "lots"]
    case = read(case, *third, **NEW).case
    assert cells(case, "Locations", "location", "slices") == [("Plant", 7)]
    assert (case["Reactors"].get(0, "operation") or "campaign", case.setting("currency")) == ("campaign", "€")
    assert optimum_of(prepare(case, None)[0])[1].objective == pytest.approx(100 * (30 / 12 + 5 / 10))


@pytest.mark.parametrize(("start", "later"), [(None, ""), ("2027-01-11", ",40")])
def test_a_forecast_may_keep_the_weeks_that_the_plan_has_rolled_past(works, read, start, later):
    periods = [{"period": name, "days": 7} for name in ("Wk 2", "Wk 3")]
    case = works(Periods=periods, Settings=[{"setting": "start", "value": start}] if start else [])
    done = read(case, f"Site,SKU,Wk 1,Wk 2,Wk 3,Wk 4\nMill,Resin,10,20,30{later}\n")
    waiting = [("2027-01-25", 40)] if later else []
    assert cells(done.case, "Demand", "period", "quantity") == [("Wk 2", 20), ("Wk 3", 30), *waiting]
    assert any("is before the start" in finding.message for finding in done.findings)


def test_a_figure_may_be_typed_with_its_unit(works, read):
    case = read(
        works(), "Site,SKU,On hand\nMill,Resin,500 kg\nMill,Glue,3 t\n", sheet="Tanks", columns={"opening": "On hand"}
    ).case
    assert case["Tanks"].column("opening") == [0.5, 3]


def test_next_years_month_is_not_taken_for_a_past_one(works, read):
    case = works(Periods=[{"period": "Jun", "days": 30}], Settings=[])
    with pytest.raises(CaseError, match='"Jan" is not in Periods'):
        read(case, "Site,SKU,May,Jun,Jan\nMill,Resin,1,2,3\n")
