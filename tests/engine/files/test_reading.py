import csv
import re
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from engine.files.reading import read_case
from tests.engine.files.books import BASE, errors, parts, read_book, rows, said, save_book, save_parts, texts

MESSY = Path(__file__).parents[2] / "cases" / "messy"
SAMPLES = Path(__file__).parent / "samples"
EXPECTED = list(csv.DictReader((MESSY / "expected.csv").read_text("utf-8").splitlines()))
DEMAND = ["location", "product", "period", "quantity"]
ORDERS = [["Mill", "Resin", "W1", 10], ["Mill", "Resin", "W2", 20], ["Port", "Feed", "W1", 5]]
TANKS = ["location", "product", "capacity"]


def renamed(case):
    """The rows with each product and location called by its place in its sheet."""
    names = {
        name: at
        for sheet, key in (("Products", "product"), ("Locations", "location"))
        for at, name in enumerate(case[sheet].column(key))
    }
    keys = ("product", "location", "from", "to")
    return {
        sheet: [{key: names.get(cell, cell) if key in keys else cell for key, cell in row.items()} for row in table]
        for sheet, table in rows(case).items()
    }


@pytest.mark.parametrize("expected", EXPECTED, ids=[row["file"] for row in EXPECTED])
def test_each_messy_file_is_read_as_the_clean_one_or_refused_by_name(expected):
    case = read_case(MESSY / expected["file"])
    if expected["result"] == "same":
        assert errors(case) == []
        assert renamed(case) == renamed(read_case(MESSY / "clean.xlsx"))
    else:
        assert any(all(word in error for word in expected["message names"].split("|")) for error in errors(case))


def test_a_clean_file_needs_no_interpretation_and_a_typed_one_lists_each():
    assert read_case(MESSY / "clean.xlsx").findings == []
    notes = said(read_case(MESSY / "typed.xlsx"), "note")
    assert "Modes!C3: '120.00-' is read as -120." in notes
    assert "Lanes!A2: 'malmö' is read as 'Malmö'." in notes


@pytest.mark.parametrize("name", ["merged.xls", "merged.ods"])
def test_older_and_open_formats_read_like_xlsx(name):
    assert rows(read_case(SAMPLES / name)) == rows(read_case(MESSY / "clean.xlsx"))


@pytest.mark.parametrize("name", ["error.xls", "error.ods"])
def test_an_error_value_is_no_blank_in_any_format(name):
    assert any("Tanks!C2" in error and "#DIV/0!" in error for error in errors(read_case(SAMPLES / name)))


LAYOUTS = {
    "a title that names a column": [["Location", "all"], [], DEMAND, *ORDERS],
    "far down and to the right": [*[[]] * 300, *([None] * 30 + line for line in (DEMAND, *ORDERS))],
    "units in headings": [["LOCATION", "Product *", " period", "Quantity, t"], *ORDERS],
    "a row of units": [DEMAND, [None, None, None, "[t]"], *ORDERS],
    "the header on each page": [DEMAND, ORDERS[0], DEMAND, *ORDERS[1:]],
    "subtotals": [DEMAND, *ORDERS[:2], ["Mill Total", None, None, 30], ORDERS[2], ["Grand Total", None, None, 35]],
    "a subtotal beside its name": [DEMAND, *ORDERS[:2], ["Mill", "Summe", None, 30], ORDERS[2]],
    "a total on top": [DEMAND, ["TOTAL:", None, None, 35], *ORDERS],
    "a total without a label": [DEMAND, *ORDERS, [None, None, None, 35]],
    "a total not yet calculated": [DEMAND, *ORDERS, [None, None, None, "=SUM(D2:D4)"]],
    "footnotes": [DEMAND, *ORDERS, [], ["Source: sales system"], ["All figures are preliminary"]],
    "cells of spaces": [DEMAND, *ORDERS, [" ", "\xa0"]],
    "wide with totals": [
        ["location", "product", "w1", "W2 ", "Total"],
        ["Mill", "Resin", 10, 20, 30],
        ["Port", "Feed", 5, None, 5],
        ["Total", None, 15, 20, 35],
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_demand_is_found_in_any_usual_layout(tmp_path, layout):
    case = read_book(tmp_path, {"demand (t)": LAYOUTS[layout]})
    assert rows(case)["Demand"] == [dict(zip(DEMAND, order, strict=True)) for order in ORDERS]
    assert said(case, "error") == said(case, "warning") == []


def test_a_header_merged_over_two_rows_and_a_merged_section_title_are_not_data(tmp_path):
    lines = [["location", "product", "Limits"], [None, None, "capacity"], ["North"], ["Mill", "Resin", 5]]
    case = read_book(tmp_path, {"Tanks": lines}, merged=[("Tanks", area) for area in ("A1:A2", "B1:B2", "A3:C3")])
    assert rows(case)["Tanks"] == [{"location": "Mill", "product": "Resin", "capacity": 5}]


def test_a_merged_quantity_is_refused_rather_than_doubled(tmp_path):
    case = read_book(tmp_path, {"Demand": [DEMAND, *ORDERS]}, merged=[("Demand", "D2:D3")])
    assert any("Demand!D2" in error and "merged" in error for error in errors(case))


def test_a_company_called_total_is_data_and_a_total_of_periods_is_not(tmp_path):
    sheets = {
        "Periods": [*BASE["Periods"], ["Total", 21]],
        "Locations": [*BASE["Locations"], ["Total"]],
        "Demand": [DEMAND, *ORDERS, ["Total", "Resin", "W1", 35]],
        "Purchases": [
            ["supplier", "location", "product", "price"],
            ["A", "Mill", "Feed", 1],
            ["Total", "Mill", "Feed", 1],
        ],
    }
    case = read_book(tmp_path, sheets)
    assert [len(case[name]) for name in sheets] == [3, 3, 4, 2]


def test_a_wide_column_for_an_unknown_period_is_an_error(tmp_path):
    case = read_book(tmp_path, {"Supply": [["location", "product", "W1", "W9"], ["Mill", "Feed", 1, 2]]})
    assert any("Supply!D1" in error and "W9" in error for error in errors(case))


@pytest.mark.parametrize(
    "heading", ["capcity", "Capacty (t)", "cap", "max capacity", "TankCapacity", "capacities", "max level"]
)
def test_a_near_miss_of_a_missing_column_is_an_error(tmp_path, heading):
    case = read_book(tmp_path, {"Tanks": [["location", "product", heading], ["Mill", "Resin", 5]]})
    [error] = said(case, "error")
    assert "Tanks!C1" in error and "like capacity" in error


def test_the_first_word_of_a_missing_column_is_an_error_and_a_slash_is_per(tmp_path):
    sheets = {"Tanks": [[*TANKS, "holding"], ["Mill", "Resin", 5, 1]], "Lanes": [["from", "limit/day"], ["Mill", 5]]}
    case = read_book(tmp_path, sheets)
    [error] = said(case, "error")
    assert "like holding cost" in error and case["Lanes"].get(0, "limit per day") == 5


def test_the_planners_own_columns_and_sheets_are_only_listed(tmp_path):
    own = ["comment", "code", "unit", "owner", "capacity (old)", "capcity", "capacity m3"]
    sheets = {"Tanks": [TANKS + own, ["Mill", "Resin", 5, *range(7)]], "Lines": [["who"], ["me"]], "Tanks (2)": [TANKS]}
    case = read_book(tmp_path, sheets)
    assert rows(case)["Tanks"] == [{"location": "Mill", "product": "Resin", "capacity": 5}]
    assert len(said(case, "note")) == len(case.findings) == len(own) + 2


@pytest.mark.parametrize("name", ["Tank", "Tnaks", "Tanks 2027"])
def test_a_near_miss_of_a_missing_sheet_is_an_error(tmp_path, name):
    [error] = said(read_book(tmp_path, {name: [TANKS, ["Mill", "Resin", 5]]}), "error")
    assert "looks like Tanks" in error


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"Tanks": [[*TANKS, "Capacity (t)"], ["Mill", "Resin", 5, 6]]}, "second column for capacity"),
        ({"Tanks": [TANKS], "TANKS ": [TANKS]}, "Both"),
        ({"Tanks": [["Mill", "Resin", 5]]}, "No row names the columns"),
        ({"Tanks": [["location", "product", "#REF!"], ["Mill", "Resin", 5]]}, "#REF!"),
    ],
)
def test_a_layout_that_could_be_misread_is_an_error(tmp_path, sheets, words):
    [error] = said(read_book(tmp_path, sheets), "error")
    assert words in error


def test_shares_under_a_heading_with_a_percent_sign_are_percentages(tmp_path):
    sheets = {
        "Settings": [["setting", "value"], ["Discount rate (%)", 8]],
        "Reactors": [["reactor", "location", "availability %"], ["R1", "Mill", 95], ["R2", "Mill", "50%"]],
    }
    case = read_book(tmp_path, sheets)
    assert (case.setting("discount rate"), case["Reactors"].column("availability")) == (0.08, [0.95, 0.5])


@pytest.mark.parametrize(
    ("prices", "capacity"), [(["0,5"], 1.25), (["0.5"], 1250), (["0,5", "0.5"], "unreadable 1,250")]
)
def test_the_whole_workbook_decides_the_decimal_mark(tmp_path, prices, capacity):
    demand = [[*DEMAND, "price"], *([*ORDERS[0], price] for price in prices)]
    case = read_book(tmp_path, {"Tanks": [TANKS, ["Mill", "Resin", "1,250"]], "Demand": demand})
    assert texts(case["Tanks"].column("capacity")) == [capacity]


def test_the_lengths_of_periods_decide_the_order_of_day_and_month(tmp_path):
    periods = [["period", "days"], ["01/02/2027", 28], ["01/03/2027", 31]]
    case = read_book(tmp_path, {"Periods": periods, "Settings": [["setting", "value"], ["start", "01/02/2027"]]})
    assert case.setting("start") == "2027-02-01"


def test_dates_from_1904_are_the_same_days(tmp_path):
    sheets = {"Settings": [["setting", "value"], ["start", date(2027, 3, 1)]]}
    case = read_book(tmp_path, sheets, prepare=lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert case.setting("start") == "2027-03-01"


def test_references_match_despite_case_spaces_and_unicode_form(tmp_path):
    sheets = {"Locations": [["location"], ["Malmö North"]], "Tanks": [TANKS, [" MALMO\u0308\xa0 north", "resin", 1]]}
    assert rows(read_book(tmp_path, sheets))["Tanks"] == [
        {"location": "Malmö North", "product": "Resin", "capacity": 1}
    ]


@pytest.mark.parametrize(("value", "read"), [(0, "unreadable =2+3"), (5, 5), ("#N/A", "unreadable #N/A")])
def test_a_scripts_placeholder_for_a_formulas_value_is_not_nought(tmp_path, value, read):
    with xlsxwriter.Workbook(tmp_path / "case.xlsx") as book:
        sheet = book.add_worksheet("Tanks")
        sheet.write_row(0, 0, TANKS)
        sheet.write_formula(1, 2, "=2+3", None, value)
    assert texts(read_case(tmp_path / "case.xlsx")["Tanks"].column("capacity")) == [read]


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: re.sub(rb' r="[A-Z]*\d+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b'"', b"'"),
        lambda xml: re.sub(rb'<c (r="\w+") (t="\w+")', rb"<c \2 \1", xml).replace(b"><c", b">\n  <c"),
    ],
    ids=["no addresses", "prefixes", "single quotes", "another order"],
)
def test_an_error_value_is_found_however_an_exporter_spells_its_xml(tmp_path, rewrite):
    path = save_book(tmp_path / "case.xlsx", {"Tanks": [TANKS, ["Mill", "Resin", "#REF!"], ["Mill", "Feed", "=1+1"]]})
    save_parts(path, {name: rewrite(xml) if "worksheets/" in name else xml for name, xml in parts(path).items()})
    assert texts(read_case(path)["Tanks"].column("capacity")) == ["unreadable #REF!", "unreadable =1+1"]
