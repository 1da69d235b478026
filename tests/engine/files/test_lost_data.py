"""What would change the plan if it were dropped or misread is an error, and the planner's own work passes."""

import openpyxl
import pytest

from engine import api
from engine.data.findings import NotACase
from engine.data.schema import SHEETS
from engine.data.validation import validate
from engine.files.grid import Grid
from engine.files.layout.finder import Finder
from engine.files.reading import read_case
from engine.files.writing import write_case
from tests.engine.files.books import errors, read_book, rows, said, save_book, save_folder

PLACE = (["location", "product"], ["Mill", "Resin"])
KEYS = {
    "Supply": (["location", "product", "period", "quantity"], ["Mill", "Resin", "W1", 5]),
    "Lanes": (["from", "to"], ["Mill", "Port"]),
    "Outages": (["port", "period"], ["Port", "W1"]),
}
WIDE = ["location", "product", "W1", "W2"]


def with_column(folder, sheet, heading, cell):
    names, cells = KEYS.get(sheet, PLACE)
    return read_book(folder, {sheet: [[*names, heading], [*cells, cell]]})


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("cost-for-price", "Purchases!C1: The column 'cost' looks like price"),
        ("unknown-week", "Demand!E1: The column 'Wk3' names no period"),
        ("discount-8", "write 8% or 0.08"),
        ("empty-file", "Demand.csv is empty: it has no bytes"),
        ("no-distances", "No vessel can sail"),
    ],
)
def test_each_sample_is_refused_with_its_cause(own_cases, name, words):
    [error] = errors(read_case(own_cases / "reading" / name))
    assert words in error


def test_turkish_names_keep_their_letters(own_cases):
    names = read_case(own_cases / "reading" / "turkish-names")["Locations"].column("location")
    assert names == ["İzmir", "Aliağa", "Kırıkkale"]


def test_filling_the_distances_mends_a_fleet_that_cannot_sail(own_cases):
    assert errors(api.with_sea_distances(read_case(own_cases / "reading" / "no-distances"))[0]) == []


@pytest.mark.parametrize(
    ("sheet", "heading", "cell", "meant"),
    [
        ("Purchases", "Purchase price", 5, "price,"),
        ("Purchases", "unit cost (EUR/kg)", 5, "price (EUR/kg),"),
        ("Purchases", "EUR/t", 5, "price (EUR/t),"),
        ("Purchases", "capacity", 5, "limit per day,"),
        ("Tanks", "On hand", 5, "opening,"),
        ("Tanks", "safety stock", 5, "minimum,"),
        ("Lanes", "freight", "€12", "cost,"),
        ("Lanes", "transit time h", 5, "days (h),"),
        ("Lanes", "hours", 5, "days (hours),"),
        ("Lanes", "material", "Resin", "product,"),
        ("Outages", "end", "W2", "until,"),
    ],
)
def test_another_word_for_a_missing_column_is_an_error(tmp_path, sheet, heading, cell, meant):
    [error] = errors(with_column(tmp_path, sheet, heading, cell))
    assert f"{sheet}!C1" in error and f"Rename it to {meant}" in error


@pytest.mark.parametrize(
    ("sheet", "heading", "cell"),
    [
        ("Purchases", "contract no", 4711),
        ("Purchases", "last year's price", 5),
        ("Purchases", "exchange rate", 1.1),
        ("Purchases", "cost", "see contract"),
        ("Lanes", "cost centre", 4711),
        ("Lanes", "carrier", "Rail Ltd"),
        ("Tanks", "tank no", 12),
        ("Tanks", "unit", "CDU"),
        ("Tanks", "size", "L"),
        ("Supply", "arrives", 3),
    ],
)
def test_the_planners_own_columns_pass(tmp_path, sheet, heading, cell):
    assert {finding.severity for finding in validate(with_column(tmp_path, sheet, heading, cell))} == {"note"}


@pytest.mark.parametrize(
    ("heading", "cell", "is_lost"),
    [
        ("Week 3", 4, True), ("W3 (kt)", 4, True), (None, 4, True), ("CW09", 4, True),
        (None, 3, False), ("Total", 3, False), ("Average", 1.5, False), ("Budget 2026", 9, False), ("W0", None, False),
    ],
)  # fmt: skip
def test_figures_beside_the_periods_are_refused_unless_they_are_plainly_something_else(
    tmp_path, heading, cell, is_lost
):
    case = read_book(tmp_path, {"Demand": [[*WIDE, heading], ["Mill", "Resin", 1, 2, cell]]})
    assert [error[:8] for error in errors(case)] == ["Demand!E"] * is_lost


def test_a_wide_sheet_whose_periods_have_all_passed_is_empty(tmp_path):
    case = read_book(tmp_path, {"Demand": [["location", "product", "W0"], ["Mill", "Resin"]]})
    assert (errors(case), len(case["Demand"])) == ([], 0)


def test_figures_that_have_lost_their_heading_are_an_error_and_a_sum_beside_the_table_is_not(tmp_path):
    assert "no heading" in errors(with_column(tmp_path, "Purchases", None, 10))[0]
    assert errors(read_book(tmp_path, {"Purchases": [[*PLACE[0], "price"], [*PLACE[1], 10, 20]]})) == []


def test_a_row_sorted_above_the_header_is_an_error(tmp_path):
    lines = [["Mill", "Resin", 5], ["location", "product", "capacity"], ["Port", "Resin", 6]]
    [error] = errors(read_book(tmp_path, {"Tanks": lines}))
    assert "Tanks!A1" in error and "above the header" in error


@pytest.mark.parametrize(
    ("name", "words"), [("Orders.csv", "looks like Demand"), ("Demand", "is not read"), ("Demand.dat", "is not read")]
)
def test_a_file_that_holds_a_missing_sheet_is_an_error(tmp_path, name, words):
    [error] = errors(read_case(save_folder(tmp_path, {name: "location,product,period,quantity\nMill,Resin,W1,5"})))
    assert words in error


@pytest.mark.parametrize(("setting", "value"), [("tolerance", 5), ("discount rate", 1)])
def test_a_share_that_must_be_a_percentage_is_refused(tmp_path, setting, value):
    [error] = errors(read_book(tmp_path, {"Settings": [["setting", "value"], [setting, value]]}))
    assert f"write {value}% or 0.0{value}" in error


def test_a_period_that_begins_on_another_day_than_its_name_says_is_warned_of(own_cases):
    [warning] = validate(read_case(own_cases / "reading" / "leap-day-wrong-period"))
    assert warning.severity == "warning" and "2028-03-01 begins on 29 February" in warning.message


@pytest.mark.parametrize(
    ("start", "days", "words"),
    [
        ("2027-01-01", 30, "has 30 days"),
        (None, 30, "has 30 days"),
        ("2027-01-03", 31, "on 3 January"),
        ("2027-01-03", 29, ""),
    ],
)
def test_a_month_of_the_wrong_length_is_warned_of(start, days, words):
    case = api.Case.from_rows({"Periods": [{"period": "Jan 2027", "days": days}]})
    case.set_setting("start", start)
    warnings = [finding.message for finding in validate(case) if finding.severity == "warning"]
    assert [words in warning for warning in warnings] == [True] * bool(words)


def test_a_workbook_of_the_planners_can_take_a_new_case(own_cases, tmp_path):
    case = read_case(own_cases / "reading" / "own-workbook.xlsx", may_be_blank=True)
    case["Products"].insert(0, [{"product": "A"}])
    write_case(case, tmp_path / "own.xlsx")
    again = read_case(tmp_path / "own.xlsx")
    assert (rows(again), again.source.original.own_sheets) == ({"Products": [{"product": "A"}]}, ["Budget"])


@pytest.mark.parametrize(
    ("sheet", "lines", "words"),
    [
        ("Purchases", "location,product,Einstand|Mill,Resin,5", "Purchases!C1: The column 'Einstand' could be price"),
        ("Tanks", "location,product,capacity,Füllstand|Mill,Resin,9,5", "D1: The column 'Füllstand' could be opening"),
        ("Lanes", "from,to,Ware|Mill,Port,resin", "Lanes!C1: The column 'Ware' could be product"),
        ("Budgets", "budget,Deckel|CO2,5", "Budgets!B1: The column 'Deckel' could be maximum or minimum"),
        ("Specs", "product,quality,maximum|Resin,Ash,1", "The sheet 'Specs' looks like Product qualities"),
        ("Budgets", "budget,maximum (kt)|CO2,5", "Budgets!B2: A budget counts in the case's own units"),
        ("Budgets", "budget,maximum,unit|CO2,5,M€", "Budgets!B2: A budget counts in the case's own units"),
        ("Budgets", "All figures in kt|budget,maximum|CO2,5", "Budgets!B3: A budget counts in the case's own units"),
        ("Tanks", "location,product,opening|Mill,Resin,70%", "Tanks!C2: '70%' is a share"),
        ("Product qualities", "product,quality,value|Resin,Ash,3|Feed,Ash,2%", "C3: Other figures of ash have no %"),
        ("Product qualities", "product,quality,value,unit|Resin,Ash,3,%|Feed,Ash,9,ppm", "C3: Ash is in ppm here"),
    ],
)
def test_figures_whose_meaning_is_in_doubt_are_refused_at_their_cell(tmp_path, sheet, lines, words):
    [error] = errors(read_case(save_folder(tmp_path, {f"{sheet}.csv": lines.replace("|", "\n")})))
    assert words in error


@pytest.mark.parametrize("headings", ["Einstand note", "Contract no", "Distance (km)", "Einstand,price"])
def test_figures_that_cannot_be_the_lacking_column_are_the_planners_own(tmp_path, headings):
    files = {"Purchases.csv": f"location,product,{headings}\nMill,Resin,5"}
    assert errors(read_case(save_folder(tmp_path, files))) == []


def test_a_version_1_file_keeps_its_own_figures_unquestioned(tmp_path):
    files = {"Purchases.csv": "location,product,Rang\nMill,Resin,5", "Settings.csv": "setting,value\nformat version,1"}
    assert errors(read_case(save_folder(tmp_path, files))) == []


def as_percent(sheet, *cells):
    def prepare(book):
        for cell in cells:
            book[sheet][cell].number_format = "0.0%"

    return prepare


def test_a_stock_that_is_shown_as_a_share_is_refused_until_its_figure_is_typed(tmp_path):
    case = read_book(tmp_path, {"Tanks": [[*PLACE[0], "opening"], [*PLACE[1], 0.7]]}, prepare=as_percent("Tanks", "C2"))
    assert "Tanks!C2: '70%' is a share" in errors(case)[0]
    case["Tanks"].set(0, "opening", 350)
    write_case(case, tmp_path / "case.xlsx")
    assert read_case(tmp_path / "case.xlsx")["Tanks"].column("opening") == [350]


def test_a_quality_in_percent_keeps_its_figures_through_an_edit(tmp_path):
    lines = [["product", "quality", "value"], ["Resin", "Ash", 0.037], ["Feed", "Ash", "0.5%"], ["Feed", "Tan", 2]]
    case = read_book(tmp_path, {"Product qualities": lines}, prepare=as_percent("Product qualities", "C2"))
    assert case["Product qualities"].column("value") == [3.7, 0.5, 2]
    case["Product qualities"].set(0, "value", 1.125)
    for name in ("case.xlsx", "folder"):
        write_case(case, tmp_path / name)
        assert read_case(tmp_path / name)["Product qualities"].column("value") == [1.125, 0.5, 2]


def test_a_list_of_known_names_may_have_commas_or_be_a_dash(tmp_path):
    head, tank = ["tank", "location", "product", "capacity", "swings to"], ["Mill", "Resin", 5]
    case = read_book(tmp_path, {"Tank farm": [head, ["T1", *tank, "feed, Resin"], ["T2", *tank, "-"]]})
    assert case["Tank farm"].column("swings to") == ["Feed; Resin", None]


@pytest.mark.parametrize("target", ["own.xlsx", "copy.xlsx", "folder"])
def test_a_sheet_of_the_planners_stays_theirs_though_it_has_one_of_our_names(tmp_path, target):
    own = {
        "Changeovers": [["Can line: from \\ to", "Ale", "Stout"], ["Ale", None, 2], ["Stout", 3, None]],
        "Products": [["SKU", "Description"], ["A1", "Ale"]],
        "Demand (hl)": [["SKU", "Wk 1"], ["A1", 5]],
        "Settings": [["Week starts on", "Monday"]],
    }
    path = save_book(
        tmp_path / "own.xlsx", own, prepare=lambda book: [book.remove(book[name]) for name in ("Periods", "Locations")]
    )
    with pytest.raises(NotACase):
        read_case(path)
    case = read_case(path, may_be_blank=True)
    assert said(case, "error") == []
    added = {"Periods": [{"period": "W1"}], "Products": [{"product": "Ale"}], "Locations": [{"location": "Plant"}]}
    for name, lines in added.items():
        case[name].insert(0, lines)
    write_case(case, tmp_path / target)
    write_case(read_case(tmp_path / target), tmp_path / target)
    again = read_case(tmp_path / target)
    assert (rows(again), errors(again), len(again.source.original.own_sheets)) == (added, [], len(own))
    if target != "folder":
        book = openpyxl.load_workbook(tmp_path / target)
        assert {name: list(map(list, book[name].values)) for name in own} == own


@pytest.mark.parametrize(
    ("last", "is_data"), [(["Total", 12], False), (["Total ales", 12], False), (["Total", 4], True)]
)
def test_a_total_is_left_out_of_a_list_that_has_only_one_of_the_keys(last, is_data):
    grid = Grid.from_rows("Stock", [["SKU", "hl"], ["Ale", 5], ["Stout", 7], last])
    assert Finder(grid, SHEETS["Tanks"]).follow(0, {"product": 0, "opening": 1}).rows == [1, 2, 3][: 2 + is_data]


def test_totals_are_left_out_of_the_tank_farm_and_a_tank_called_total_is_not(tmp_path):
    tanks = [["T1", "Mill", "Resin", 5], ["Total Resin", None, None, 5], ["Total", "Mill", "Feed", 7], ["Sum"]]
    case = read_book(tmp_path, {"Tank farm": [["tank", "location", "product", "capacity"], *tanks]})
    assert (case["Tank farm"].column("tank"), errors(case)) == (["T1", "Total"], [])


@pytest.mark.parametrize(
    ("header", "words"),
    [(["Parameter", "Value"], "'Parameter' looks like setting"), (["setting", "Wert"], "headed value")],
)
def test_settings_under_other_headings_are_refused(tmp_path, header, words):
    assert any(words in error for error in errors(read_book(tmp_path, {"Settings": [header, ["unit", "t"]]})))
