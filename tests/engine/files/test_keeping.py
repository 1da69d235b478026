"""Saving into a workbook full of the planner's own work."""

import base64
import io
import re
from datetime import date, datetime

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from engine.data.case import Table
from engine.data.findings import CaseError
from engine.files.editing.moves import Moves
from engine.files.reading import read_case
from engine.files.writing import losses, write_case
from engine.files.xlsx.formulas import References, filled
from tests.engine.files.books import BASE, parts, read_book, rows, save_parts
from tests.engine.files.test_refusals import SAMPLES

PIXEL = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)
NEW = {"location": "Port", "product": "Feed", "period": "W1", "quantity": 5}
DEMAND_PART = "xl/worksheets/sheet4.xml"


@pytest.fixture
def path(tmp_path):
    """Demand has a title, orders in rows 3 to 5 with a memo and a running sum, and a total."""
    with xlsxwriter.Workbook(tmp_path / "case.xlsm") as book:
        for name, lines in BASE.items():
            sheet = book.add_worksheet(name)
            for row, line in enumerate(lines):
                sheet.write_row(row, 0, line)
        demand, mine, tonnes = (
            book.add_worksheet("Demand"),
            book.add_worksheet("It's mine"),
            book.add_format({"num_format": "0.0"}),
        )
        demand.write(0, 0, "Orders")
        demand.add_table("A2:F5", {"columns": [{"header": name} for name in (*NEW, "memo", "so far")]})
        for row in (3, 4, 5):
            demand.write_row(row - 1, 0, ["Mill", "Resin", f"W{row - 2}"])
            demand.write(row - 1, 3, row * 10, tonnes)
            demand.write_formula(row - 1, 5, f"=SUM($D$3:D{row})", None, sum(range(30, row * 10 + 1, 10)))
        demand.write_formula("D5", "='It''s mine'!A1*2", tonnes, 50)
        demand.write("E4", "call first")
        demand.write("A6", "Total")
        demand.write_formula("D6", "=SUM(D3:D5)", None, 120)
        demand.write_comment("D4", "doubtful")
        demand.conditional_format("D3:D5", {"type": "formula", "criteria": "=D3>$D$6/2", "format": tonnes})
        demand.data_validation("A4", {"validate": "list", "source": ["Mill"]})
        demand.insert_image("A9", "pixel.png", {"image_data": io.BytesIO(PIXEL)})
        mine.write("A1", 25)
        mine.write_formula("A2", '=Demand!D4+A1&"Demand!D4"', None, "65Demand!D4")
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Demand!$D$3:$D$5"})
        mine.insert_chart("C1", chart)
        book.define_name("Last", "=Demand!$D$5")
        book.add_vba_project(io.BytesIO(b"macros"), is_stream=True)
    return tmp_path / "case.xlsm"


def saved(case, path):
    write_case(case, path)
    assert rows(read_case(path)) == rows(case)
    return openpyxl.load_workbook(path)


def column(sheet, letter):
    return [cell.value for cell in sheet[letter]][2:]


def test_an_edit_rewrites_its_own_sheet_and_no_other_work(path):
    write_case(read_case(path), path)
    before, case = parts(path), read_case(path)
    case["Demand"].set(0, "quantity", 31)
    assert losses(case, path) == []
    demand = saved(case, path)["Demand"]
    after = parts(path)
    assert [name for name in before if before[name] != after[name]] == [DEMAND_PART]
    assert after["xl/vbaProject.bin"] == b"macros" and after["xl/media/image1.png"] == PIXEL
    assert (demand["D3"].number_format, demand["D5"].value) == ("0.0", "='It''s mine'!A1*2")
    assert openpyxl.load_workbook(path, data_only=True)["Demand"]["D6"].value == 121


def test_formulas_are_calculated_on_opening_and_the_old_chain_is_dropped(path):
    content = parts(path) | {"xl/calcChain.xml": b"<calcChain/>"}
    content["xl/workbook.xml"] = re.sub(rb"<calcPr[^>]*>", b"", content["xl/workbook.xml"])
    link = b'<Relationship Id="c" Type="http://x/calcChain" Target="calcChain.xml"/></Relationships>'
    content["xl/_rels/workbook.xml.rels"] = content["xl/_rels/workbook.xml.rels"].replace(b"</Relationships>", link)
    case = read_case(save_parts(path, content))
    case["Demand"].set(0, "quantity", 31)
    write_case(case, path)
    assert b'fullCalcOnLoad="1"' in parts(path)["xl/workbook.xml"]
    assert not any(b"calcChain" in data for data in parts(path).values())


def test_inserted_rows_move_everything_that_points_to_the_rest(path):
    case = read_case(path)
    case["Demand"].insert(3, [NEW])
    case["Demand"].insert(0, [NEW])
    assert losses(case, path) == []
    book = saved(case, path)
    demand = book["Demand"]
    assert column(demand, "D") == [5, 30, 40, "='It''s mine'!A1*2", 5, "=SUM(D3:D7)"]
    assert column(demand, "F")[1:4] == ["=SUM($D$4:D4)", "=SUM($D$4:D5)", "=SUM($D$4:D6)"]
    assert (demand["E5"].value, demand["D5"].comment.text) == ("call first", "doubtful")
    assert demand["D3"].number_format == demand["D7"].number_format == "0.0"
    assert demand.tables["Table1"].ref == "A2:F7"
    assert [(str(area.sqref), area.rules[0].formula) for area in demand.conditional_formatting] == [
        ("D3:D7", ["D3>$D$8/2"])
    ]
    assert book["It's mine"]["A2"].value == '=Demand!D5+A1&"Demand!D4"'
    assert book.defined_names["Last"].value == "Demand!$D$6"
    content = parts(path)
    assert b"Demand!$D$3:$D$7" in content["xl/charts/chart1.xml"]
    assert b"<xdr:row>10<" in content["xl/drawings/drawing1.xml"]
    assert b"<x:Row>4<" in content["xl/drawings/vmlDrawing1.vml"]
    assert case["Demand"].address(1, "quantity") == "D4"


def test_what_goes_with_a_deleted_row_is_told_once_and_an_undo_brings_it_back(path):
    whole = read_case(path)
    case = whole.copy()
    case.tables["Demand"] = case["Demand"].take([0, 2])
    told = " ".join(losses(case, path))
    assert all(words in told for words in ("own cell Demand!E4", "note on Demand!D4", "It's mine!A2"))
    demand = saved(case, path)["Demand"]
    assert column(demand, "D")[-1] == "=SUM(D3:D4)"
    assert b"dataValidation" not in parts(path)[DEMAND_PART]
    assert losses(case, path) == []
    assert saved(whole, path)["Demand"]["E4"].value == "call first"


def test_sorted_or_replaced_rows_take_their_memos_along(path):
    case = read_case(path)
    case.tables["Demand"] = Table.from_rows("Demand", case["Demand"].take([1, 2, 0]).rows())
    book = saved(case, path)
    assert column(book["Demand"], "E")[:3] == ["call first", None, None]
    assert book["It's mine"]["A2"].value.startswith("=Demand!D3+")


def test_a_table_emptied_keeps_one_row_for_its_ranges(path):
    case = read_case(path)
    case.tables["Demand"] = Table.from_rows("Demand", [])
    demand = saved(case, path)["Demand"]
    assert (demand.tables["Table1"].ref, demand["D4"].value) == ("A2:F3", "=SUM(D3:D3)")


def test_typing_over_a_formula_is_told_and_spares_those_that_share_it(path):
    content = parts(path)
    content[DEMAND_PART] = (
        content[DEMAND_PART]
        .replace(b"<v>30</v>", b'<f t="shared" ref="D3:D4" si="0">LEN(C3)*15</f><v>30</v>', 1)
        .replace(b"<v>40</v>", b'<f t="shared" si="0"/><v>40</v>', 1)
    )
    case = read_case(save_parts(path, content))
    case["Demand"].set(0, "quantity", 1)
    assert losses(case, path) == ["The formula in Demand!D3 is replaced by the edited value."]
    assert column(saved(case, path)["Demand"], "D")[:2] == [1, "=LEN(C4)*15"]


def test_new_columns_and_sheets_go_beside_the_planners(path):
    case = read_case(path)
    case["Demand"].set(1, "price", 9)
    case["Tanks"].insert(0, [{"location": "Mill", "product": "Resin"}])
    book = saved(case, path)
    assert (book["Demand"]["G2"].value, book["Demand"]["G4"].value) == ("price", 9)
    assert book.sheetnames[-3:] == ["It's mine", "Settings", "Tanks"]
    assert list(book["Settings"].values) == [("setting", "value"), ("format version", 2)]


def test_macros_that_an_xlsx_cant_hold_are_told(path):
    case, copy = read_case(path), path.with_suffix(".xlsx")
    assert "macros" in losses(case, copy)[0]
    saved(case, copy)
    assert not any(b"macroEnabled" in data or "vbaProject" in name for name, data in parts(copy).items())


def test_a_folder_takes_the_values_of_the_planners_work_and_says_so(path, tmp_path):
    case = read_case(path)
    assert [loss.split()[0] for loss in losses(case, tmp_path / "out")] == ["CSV", "Titles,"]
    write_case(case, tmp_path / "out")
    assert "W2,40,call first,70" in (tmp_path / "out" / "Demand.csv").read_text()
    assert (tmp_path / "out" / "It's mine.csv").read_text().split() == ["25", "65Demand!D4"]


def test_a_format_that_is_only_read_is_offered_a_copy(tmp_path):
    case = read_case(SAMPLES / "merged.ods")
    assert ".xlsx" in losses(case, tmp_path / "case.ods")[0]
    with pytest.raises(CaseError, match="can't be saved as"):
        write_case(case, tmp_path / "case.ods")
    assert "values only" in losses(case, tmp_path / "case.xlsx")[0]
    saved(case, tmp_path / "case.xlsx")


def test_a_cell_gets_the_format_that_its_new_value_needs_in_either_date_system(tmp_path):
    lines = [["setting", "value"], ["start", date(2027, 3, 1)], ["tolerance", 0.5]]
    case = read_book(tmp_path, {"Settings": lines}, prepare=lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    case["Settings"].columns = {"setting": ["tolerance", "start"], "value": [0.25, "2028-02-29"]}
    assert saved(case, tmp_path / "case.xlsx")["Settings"]["B3"].value == datetime(2028, 2, 29)


def test_wide_demand_stays_wide(tmp_path):
    case = read_book(tmp_path, {"Demand": [["location", "product", "price", "W1", "W2"], ["Mill", "Resin", 3, 10, 20]]})
    case["Demand"].set(1, "price", 4)
    case["Demand"].insert(1, [{"location": "Mill", "product": "Resin", "price": 3, "period": "W3", "quantity": 30}])
    lines = list(saved(case, tmp_path / "case.xlsx")["Demand"].values)
    assert lines[0][3:] == ("W1", "W2", "W3")
    assert lines[1:] == [("Mill", "Resin", 3, 10, None, 30), ("Mill", "Resin", 4, None, 20, None)]


def test_a_column_in_percent_is_written_in_percent(tmp_path):
    case = read_book(tmp_path, {"Reactors": [["reactor", "availability (%)"], ["R1", 95], ["R2", 90]]})
    case["Reactors"].set(0, "availability", 0.8)
    assert saved(case, tmp_path / "case.xlsx")["Reactors"]["B2"].value == 80


def test_only_references_to_the_moved_sheet_are_rewritten():
    references = References({"My data": Moves(0, [1, 2, 3], [1, None, 2, 3])})
    kept = "LOG10(A3)+Other!A3+[1]Other!A3+Table1[[#All],[A3]]+\"A3\"+'My data'!A:A+1E3+Tax_A3"
    assert references.follow(kept, "Elsewhere") == kept
    assert references.follow("SUM('my DATA'!$A$3:B4,'My data'!3:9)") == "SUM('my DATA'!$A$4:B5,'My data'!4:10)"
    assert filled("$A1+B$1+SUM(Z:Z)+'A1'!C3", 1, 1) == "$A2+C$1+SUM(AA:AA)+'A1'!D4"


@pytest.mark.parametrize(
    "lines", [[], [["Location", "Product"]], [["Mill", "Resin"]]], ids=["empty", "header", "no header"]
)
def test_rows_can_be_added_to_a_sheet_that_had_none(tmp_path, lines):
    case = read_book(tmp_path, {"Tanks": lines})
    case["Tanks"].insert(0, [{"location": "Port", "product": "Feed", "capacity": size} for size in (1, 2)])
    assert list(saved(case, tmp_path / "case.xlsx")["Tanks"].values)[-1][-3:] == ("Port", "Feed", 2)
