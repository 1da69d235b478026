"""Excel's tables, filters, arrays and names stay whole when rows and columns come and go."""

import re
from datetime import date, datetime

import openpyxl
import pytest

from engine import api
from engine.files.names import Names
from engine.files.writing import losses
from tests.engine.files.books import parts, rows
from tests.engine.files.test_formulas import HEADER, NEW, ORDERS, SAMPLES, as_table, book, stored
from tests.plant import planned


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.xlsx"


def sample(name):
    return api.load(SAMPLES / f"{name}.xlsx")


def saved(case, path):
    api.save(case, path)
    assert rows(api.load(path)) == rows(api.recalculate(case))
    book = openpyxl.load_workbook(path)
    for sheet in book.worksheets:
        for table in sheet.tables.values():
            assert [cell.value for cell in sheet[table.ref][0]] == [column.name for column in table.tableColumns]
    return book


def without(case, sheet, row):
    case.tables[sheet] = case[sheet].take(other for other in range(len(case[sheet])) if other != row)
    return case


def with_any_plan(case):
    return api.with_plan(case, api.check(case))


def test_a_new_column_joins_the_table_and_its_filter(out):
    case = sample("new-column")
    case["Tanks"].set(0, "end minimum", 5)
    table = saved(case, out)["Tanks"].tables["Tanks"]
    assert (table.ref, table.autoFilter.ref, table.tableColumns[-1].name) == ("A1:J20", "A1:J20", "end minimum")


def test_a_new_column_joins_the_filter_of_a_sheet_that_tankline_made(out):
    api.save(planned(), out)
    case = api.load(out)
    case["Demand"].set(0, "price", 5)
    assert saved(case, out)["Demand"].auto_filter.ref == "A1:E3"
    assert b"Demand!$A$1:$E$3" in parts(out)["xl/workbook.xml"]


@pytest.mark.parametrize("has_table", [True, False])
def test_a_new_column_pushes_aside_what_stands_to_the_right(tmp_path, out, has_table):
    def prepare(made):
        demand = made.get_worksheet_by_name("Demand")
        demand.add_table("F1:G3", {"name": "Rates", "data": [["USD", 2], ["GBP", 3]]})
        demand.set_column("D:G", 30)
        demand.write_comment("G2", "of Monday")
        if has_table:
            as_table(made)

    count = {"Mine!A2": ("=COUNTA(Demand!A2:D4)", 12)}
    case = api.load(
        book(tmp_path, {"Demand!D4": ("=$G$3*G2", 6), "Mine!A1": ("=SUM(Demand!G:G)", 5)} | count, prepare=prepare)
    )
    case["Demand"].set(0, "price", 5)
    made = saved(case, out)
    demand = made["Demand"]
    assert (demand["E1"].value, demand["F1"].value, demand.tables["Rates"].ref) == ("price", None, "G1:H3")
    assert (demand["D4"].value, made["Mine"]["A1"].value) == ("=$H$3*H2", "=SUM(Demand!H:H)")
    assert made["Mine"]["A2"].value == "=COUNTA(Demand!A2:D4)"
    assert demand["H2"].comment.text == "of Monday"
    assert [(size.min, size.max) for size in demand.column_dimensions.values()] == [(4, 4), (5, 5), (6, 8)]
    assert not has_table or demand.tables["Orders"].ref == "A1:E4"


def test_a_new_period_goes_before_the_total_and_counts_in_it(tmp_path, out):
    wide = {"Demand": [["location", "product", "W1", "W2", "Total"], ["Mill", "Resin", 10, 20]]}
    case = api.load(book(tmp_path, {"Demand!E2": ("=SUM(C2:D2)", 30)}, wide))
    case["Demand"].insert(2, [{"location": "Mill", "product": "Resin", "period": "W3", "quantity": 5}])
    assert list(saved(case, out)["Demand"].values)[1] == ("Mill", "Resin", 10, 20, 5, "=SUM(C2:E2)")
    assert stored(out, "Demand", "F2") == 35


@pytest.mark.parametrize("edit", ["delete", "insert", "reverse"])
def test_a_table_beside_the_orders_stays_as_it_is(out, edit):
    case, before = sample("side-table"), openpyxl.load_workbook(SAMPLES / "side-table.xlsx")["Demand"]
    if edit == "insert":
        case["Demand"].insert(4, [case["Demand"].row(0) | {"quantity": 1}])
    else:
        case = without(case, "Demand", 2)
        case.tables["Demand"] = case["Demand"].take(range(len(case["Demand"]))[:: -1 if edit == "reverse" else 1])
    assert losses(case, out) == []
    demand = saved(case, out)["Demand"]
    assert demand.tables["Rates"].ref == "H4:I7"
    assert [[cell.value for cell in row] for row in demand["H1:I9"]] == [[c.value for c in r] for r in before["H1:I9"]]


@pytest.mark.parametrize(
    ("order", "last"),
    [(range(1, 22), 22), (range(21, -1, -1), 23), ([0, *range(22)], 24)],
    ids=["delete", "sort", "add"],
)
def test_an_array_formula_stays_in_the_first_cell_of_its_range(out, order, last):
    case = sample("spill")
    case.tables["Demand"] = case["Demand"].take(order)
    assert losses(case, out) == []
    demand = saved(case, out)["Demand"]
    assert (demand["F2"].value.ref, demand["F2"].value.text) == (f"F2:F{last}", f"=D2:D{last}*2")
    assert parts(out)["xl/worksheets/sheet12.xml"].count(b' cm="1"') == 1
    values = openpyxl.load_workbook(out, data_only=True)["Demand"]
    assert [cell.value for cell in values["F"][1:]] == [2 * cell for cell in case["Demand"].column("quantity")]


def test_a_new_order_gets_the_tables_calculated_column(out):
    case = sample("calculated")
    case["Demand"].insert(22, [case["Demand"].row(0) | {"quantity": 1}])
    demand = saved(case, out)["Demand"]
    assert (demand["E24"].value, demand.tables["Orders"].ref) == (demand["E23"].value, "A1:E25")


@pytest.mark.parametrize("formula", ["=Orders[[#This Row],[quantity]]*2", "=D2*2"])
def test_the_total_of_a_calculated_column_counts_the_new_order(tmp_path, out, formula):
    def prepare(made):
        columns = [*({"header": name} for name in HEADER), {"header": "value", "formula": formula}]
        made.get_worksheet_by_name("Demand").add_table("A1:E4", {"name": "Orders", "columns": columns})

    own = {f"Demand!E{row}": (formula.replace("D2", f"D{row}"), 20) for row in (2, 3, 4)}
    case = api.load(book(tmp_path, own | {"Mine!A1": ("=SUM(Orders[value])", 60)}, {"Demand": ORDERS}, prepare))
    case["Demand"].insert(1, [NEW])
    saved(case, out)
    assert (stored(out, "Demand", "E3"), stored(out, "Mine", "A1")) == (10, 70)


def test_a_report_that_a_name_points_to_stays(out):
    book = saved(api.without_plan(sample("report-name")), out)
    assert book.defined_names["RunList"].value == "Runs!$A$1:$F$50" and "Runs" in book and "Costs" not in book


def test_a_table_on_a_report_goes_on_to_the_next_report_or_keeps_its_sheet(out):
    case = sample("report-table")
    runs = saved(case, out)["Runs"]
    assert (runs.tables["Table1"].ref, runs.auto_filter.ref) == (runs.dimensions, None)
    assert "Runs" not in api.load(out).source.original.own_sheets
    assert saved(api.without_plan(case), out)["Runs"].tables["Table1"].ref == "A1:H20"


def test_a_schedule_has_the_dates_of_a_workbook_that_counts_from_1904(out):
    case = with_any_plan(sample("dates1904"))
    start = saved(case, out)["Reactor schedule"]["B4"].value
    assert start == datetime.fromisoformat(case.setting("start")) and start.date() > date(2020, 1, 1)


def test_a_sheet_whose_name_a_chart_has_taken_gets_another(out):
    case = sample("chartsheet")
    order = case["Demand"].row(0)
    case["Purchases"].insert(0, [{"location": order["location"], "product": order["product"], "price": 3}])
    assert {"Purchases", "Purchases (Tankline)"} <= set(saved(case, out).sheetnames)


def test_an_extension_goes_with_its_last_rule(out):
    saved(without(sample("empty-ext"), "Demand", 3), out)
    assert b"<ext" not in parts(out)["xl/worksheets/sheet12.xml"]


def test_the_first_tab_shown_is_one_that_exists(out):
    book = saved(api.without_plan(sample("first-sheet")), out)
    assert book.views[0].firstSheet < len(book.sheetnames)


def test_a_new_number_format_takes_no_number_of_a_conditional_format(out):
    saved(with_any_plan(sample("dxf")), out)
    formats = set(re.findall(rb'<numFmt numFmtId="(\d+)" formatCode="([^"]*)"', parts(out)["xl/styles.xml"]))
    assert len(dict(formats)) == len(formats) > 1


def test_names_that_windows_and_excel_keep_for_themselves_are_avoided():
    wanted = ["Aux", "con", "NUL.old", "COM1", "History", "Auxiliary", "History 2"]
    given = ["Aux_", "con_", "NUL_.old", "COM1_", "History_", "Auxiliary", "History 2"]
    assert list(map(Names([]).claim, wanted)) == given


def test_a_text_too_long_for_a_cell_is_refused(out):
    case = planned()
    case.set_setting("name", "x" * 32_768)
    with pytest.raises(api.CaseError, match="32,767 characters"):
        api.save(case, out)
    assert list(out.parent.iterdir()) == []
