"""Which rows an import changes, adds and cancels."""

import random

import pytest

from engine import api
from engine.data.findings import CaseError
from engine.data.scenarios import apply_scenario

HEAD = "Order,Plant,Material,Due date,Qty\n"


def order(reference=None, period="W1", quantity=10, **more):
    cells = {"location": "Mill", "product": "Resin", "period": period, "quantity": quantity, "reference": reference}
    return cells | {name.replace("_", " "): cell for name, cell in more.items()}


def orders(case, *names):
    return [tuple(row.get(name) for name in names) for row in case["Demand"].rows()]


def test_an_order_moves_by_its_number_and_a_blank_cell_changes_nothing(works, read):
    case = works(Demand=[order("A1", price=5, minimum=10), order(price=3)])
    new = read(case, "Order,Due date,Qty kg,Price\na1,2027-03-09,8000,\n").case
    assert orders(new, "reference", "period", "quantity", "minimum", "price") == [
        ("A1", "2027-03-09", 8, 8, 5),
        (None, "W1", 10, None, 3),
    ]
    assert orders(case, "quantity") == [(10,), (10,)]


def test_the_lines_of_one_order_stay_apart_and_its_dates_may_be_split_or_joined(works, read):
    case = works(Demand=[order("A1"), order("A1", "W2"), order("A1", product="Glue")])
    lines = "A1,Mill,Glue,W2,4\nA1,Mill,Glue,W3,6\nA1,Mill,Resin,W2,15\nA1,Mill,Resin,W2,5\n"
    assert orders(read(case, HEAD + lines).case, "product", "period", "quantity") == [
        ("Resin", "W2", 20),
        ("Glue", "W2", 4),
        ("Glue", "W3", 6),
    ]


def test_a_new_order_takes_the_terms_of_those_matched_and_its_products_price(works, read):
    firm = {"shortage_cost": 300, "late_days": 3, "minimum": 10}
    case = works(Demand=[order("A1", price=5, **firm), *[order(product="Glue", price=9, shortage_cost=1)] * 3])
    imported = read(case, "Order,Material,Week,Qty\nA1,Resin,W1,10\nA2,Glue,W2,7\n")
    terms = orders(imported.case, "location", "price", "shortage cost", "late days", "minimum")
    assert (terms[-1], imported.totals) == (("Mill", 9, 300, 3, 7), {"quantity": (40, 47)})


def test_replacing_cancels_the_numbered_orders_that_are_gone_and_no_forecast(works, read):
    case = works(Demand=[order("A1"), order("A2"), order(category="FCST"), order("A3", scenario="High")])
    imported = read(case, HEAD + "A1,Mill,Resin,W1,10\n", how="replace")
    assert orders(imported.case, "reference") == [("A1",), (None,), ("A3",)]
    assert [change.what for change in imported.changes] == ["same", "cancelled"]


def test_replacing_keeps_to_the_category_and_the_span(works, read):
    rows = [order(period=period, category=name) for name in ("spot", "firm") for period in ("W1", "2027-03-14", "W3")]
    text = "Plant,Material,Week,Qty,Category\nMill,Glue,W2,1,spot\n"
    new = read(works(Demand=rows), text, how="replace", categories=("sp*",), first="W2", last="2027-03-14").case
    assert orders(new, "category", "period")[:3] == [("spot", "W1"), ("spot", "W3"), ("firm", "W1")]
    assert len(new["Demand"]) == 6


def test_a_periods_total_is_shared_by_the_rows_that_make_it_up(works, read):
    case = works(
        Demand=[order(quantity=30, price=1), order(period="2027-03-04", price=2), order("A1"), order(period="W3")]
    )
    new = read(case, "Plant,Material,W1,W2\nMill,Resin,80,\n", how="replace").case
    assert orders(new, "quantity", "price") == [(60, 1), (20, 2), (10, None), (10, None)]


def test_a_list_that_could_mean_either_of_two_categories_is_refused(works, read):
    case = works(Demand=[order(category="firm"), order(category="FCST")])
    with pytest.raises(CaseError, match=r"names no category.*firm, FCST"):
        read(case, "Plant,Material,Week,Qty\nMill,Resin,W1,1\n")
    new = read(case, "Plant,Material,Week,Qty\nMill,Resin,W1,1\n", values={"category": "fcst"}).case
    assert orders(new, "category", "quantity") == [("firm", 10), ("FCST", 1)]


def test_a_forecast_never_runs_over_the_one_category_that_it_meets_unasked(works, read):
    case, text = works(Demand=[order(category="firm")]), "Plant,Material,W1,W2\nMill,Resin,1,2\n"
    with pytest.raises(CaseError, match=r"list.csv!C2: The file names no category.*firm"):
        read(case, text)
    new = read(case, text, values={"category": "FCST"}).case
    assert orders(new, "category", "quantity") == [("firm", 10), ("FCST", 1), ("FCST", 2)]
    assert orders(read(new, text.replace("1,2", "3,4")).case, "quantity") == [(10,), (3,), (4,)]


@pytest.mark.parametrize("sign", [{"file": "Spot sales.csv"}, {"how": "replace", "categories": ("sp*",)}])
def test_a_files_name_or_the_category_to_replace_tells_its_category(works, read, sign):
    case = works(Demand=[order(category="firm"), order(category="spot")])
    new = read(case, "Plant,Material,Week,Qty\nMill,Resin,W1,1\n", **sign).case
    assert orders(new, "category", "quantity") == [("firm", 10), ("spot", 1)]


def test_prices_go_to_every_row_that_the_chosen_columns_match(works, read):
    case = works(Demand=[order(), order(period="W2"), order(product="Glue")])
    with pytest.raises(CaseError, match=r"matches 2 rows.*period"):
        read(case, "Material,Price\nResin,4\n")
    assert orders(read(case, "Material,Price\nResin,4\n", match=("product",)).case, "price") == [(4,), (4,), (None,)]


def test_orders_from_before_the_start_are_left_out_unless_the_case_still_has_them(works, read):
    case = works(Demand=[order("A1", rolled_from="W0", overdue_days=7, late_days=9), order("A2", "W2")])
    text = HEAD + "".join(f"{number},Mill,Resin,2027-02-25,4\n" for number in ("A1", "A2", "A3"))
    imported = read(case, text)
    assert orders(imported.case, "period", "quantity", "overdue days") == [("W1", 4, 7), ("W1", 4, None)]
    assert [(note.cell, note.kind) for note in imported.findings if note.severity == "warning"] == [
        ("D4", "before the start")
    ]
    assert orders(read(case, text, overdue=True).case, "reference", "period")[2] == ("A3", "W1")


def test_an_order_beyond_the_horizon_waits_through_a_roll_until_a_period_reaches_it(works, read):
    case = works(Demand=[order(shortage_cost=1)])
    case = read(case, HEAD + "A1,Mill,Resin,2027-03-23,4\n").case
    case.set_setting("plan fingerprint", "x0")
    case = api.roll_forward(api.with_plan(case, api.check(case)), "W2")
    assert (api.check(case).objective, orders(case, "reference")) == (0, [("A1",)])
    case["Periods"].insert(2, [{"period": "W4", "days": 7}])
    assert api.check(case).objective == 4


def test_a_month_beyond_the_horizon_waits_as_its_first_day(works, read):
    case = works(Periods=[{"period": "Mar 2027", "days": 31}])
    new = read(case, "Plant,Material,Feb-27,Mar-27,Apr-27\nMill,Resin,1,2,3\n").case
    assert orders(new, "period", "may wait") == [("Mar 2027", None), ("2027-04-01", True)]


def test_in_a_scenario_orders_change_move_and_go_while_the_base_case_stays(works, read):
    case = works(Demand=[order("A1"), order("A2"), order("A3"), order("A1", quantity=11, scenario="High")])
    text = HEAD + "A1,Mill,Resin,W1,12\nA2,Mill,Resin,W3,10\n"
    new = read(case, text, how="replace", scenario="High").case
    assert orders(apply_scenario(new, "High"), "reference", "period", "quantity") == [
        ("A1", "W1", 12), ("A2", "W1", 0), ("A3", "W1", 0), ("A2", "W3", 10),
    ]  # fmt: skip
    assert orders(apply_scenario(new, None), "quantity") == [(10,)] * 3
    again = read(new, text, how="replace", scenario="High").case
    assert list(again["Demand"].rows()) == list(new["Demand"].rows())


def test_unknown_names_are_refused_added_or_left_out_and_lost_zeros_are_none(works, read):
    text = HEAD + "A1,Mill,7,W1,1\nA2,Mill,Resn,W1,2\n"
    with pytest.raises(CaseError, match=r'list.csv!C3: Products lacks Resn. Did you mean "Resin"'):
        read(works(), text)
    assert orders(read(works(), text, unknown="skip").case, "product") == [("007",)]
    assert read(works(), text, unknown="add").case["Products"].column("product")[2:] == ["007", "Resn"]


@pytest.mark.parametrize(
    ("line", "fault"),
    [("A1,Mill,Resin,W1,lots", "E2: 'lots' is not a number"), ("A1,Mill,Resin,W1,-4", "E2: -4 is not possible"),
     ("A1,Mill,Resin,W9,4", 'D2: The period "W9"'), ("A2,Mill,,W1,4", "C2: The product is blank"), ("", "no rows")],
)  # fmt: skip
def test_a_cell_that_cannot_be_used_stops_the_whole_import(works, read, line, fault):
    with pytest.raises(CaseError, match=fault):
        read(works(Demand=[order("A1")]), HEAD + line + "\nA5,Mill,Resin,W1,1\n" * bool(line), how="replace")


def test_what_a_stock_list_lacks_is_used_up_at_the_plants_that_it_covers(works, read):
    tanks = [
        {"location": place, "product": product, "opening": 5, "capacity": 9}
        for place, product in (("Mill", "Resin"), ("Mill", "Glue"), ("Port", "Glue"))
    ]
    case = works(Tanks=[*tanks, {"location": "Mill", "product": "Glue", "period": "W2", "capacity": 1}])
    new = read(
        case, "Plant,Material,Stock,UoM\nMill,Resin,1500,kg\nMill,Resin,2,t\n", sheet="Tanks", how="replace"
    ).case
    assert (new["Tanks"].column("opening"), new["Tanks"].column("capacity")) == ([3.5, 0, 5, None], [9, 9, 9, 1])
    with pytest.raises(CaseError, match=r"matches 2 rows.*location"):
        read(case, "Material,Stock\nGlue,1\n", sheet="Tanks")
    with pytest.raises(CaseError, match=r"D3.*also has a capacity at D2"):
        read(case, "Plant,Material,Stock,Capacity\nMill,Glue,1,5\nMill,Glue,1,5\n", sheet="Tanks")


def test_a_products_stock_goes_into_its_tanks_in_the_farm_and_is_not_counted_twice(works, read):
    farm = [
        {"tank": f"T{size}", "location": "Mill", "product": "Resin", "capacity": size, "opening": 5}
        for size in (10, 30)
    ]
    case = works(Tanks=[{"location": "Mill", "product": "Resin", "opening": 2}], Tank_farm=farm)
    imported = read(case, "Plant,Material,Stock\nMill,Resin,20\n", sheet="Tanks")
    assert [imported.case[sheet].column("opening") for sheet in ("Tanks", "Tank farm")] == [[0], [5, 15]]
    assert imported.totals == {"opening": (12, 20)}
    assert read(case, "Tank,Dip t\nT30,7\n", "dips.csv", sheet="").case["Tank farm"].column("opening") == [5, 7]
    assert read(case, "Tank,Dip t\nT30,7\nT10,1\n", sheet="Tank farm").totals == {"opening": (12, 8)}


def test_a_row_that_names_a_scenario_is_not_added_to_the_base_case(works, read):
    text = "Plant,Material,Week,Qty,Scenario\nMill,Resin,W1,30,High\nMill,Resin,W1,20,\n"
    assert orders(read(works(Demand=[order()]), text).case, "quantity", "scenario") == [(20, None), (30, "High")]


def test_weeks_outside_the_horizon_are_left_out_or_wait(works, read):
    case = works(Periods=[{"period": "2027 W09", "days": 7}])
    new = read(case, "Plant,Material,2027 W08,2027 W09,2027 W10\nMill,Resin,1,2,3\n").case
    assert orders(new, "period", "may wait") == [("2027 W09", None), ("2027-03-08", True)]


@pytest.mark.parametrize("seed", range(5, 9))
def test_reading_a_list_twice_changes_nothing_more_and_replacing_leaves_its_total(works, read, seed):
    draw, days = random.Random(seed), ("2027-02-27", "2027-03-02", "2027-03-03", "W1", "W2", "2027-04-01")

    def lines():
        numbers = ("A1", "A2", "A3") if seed % 2 else ("",)
        return [
            (draw.choice(numbers), draw.choice(("Resin", "Glue")), draw.choice(days), draw.randint(1, 9))
            for _ in range(9)
        ]

    case = works()
    for listed in (lines(), lines(), lines()):
        text = HEAD + "".join(
            f"{number},Mill,{product},{day},{quantity}\n" for number, product, day, quantity in listed
        )
        case = read(case, text, how="replace", overdue=True).case
        assert sum(case["Demand"].column("quantity")) == pytest.approx(sum(line[3] for line in listed))
        again = read(case, text, how="replace", overdue=True)
        assert {change.what for change in again.changes} == {"same"}
