"""Formulas among a case's cells follow its edits, or stop the solve."""

import random
import re
from datetime import date
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from engine import api
from engine.data.case import Unreadable
from engine.files.calculation.library import Calculator, CannotCalculate
from engine.files.recalculating import continued
from engine.files.writing import losses
from tests.engine.files.books import BASE, parts, rows, save_parts

SAMPLES = Path(__file__).parent / "samples" / "saving"
HEADER = ["location", "product", "period", "quantity"]
ORDERS = [HEADER, *(["Mill", "Resin", f"W{week}", 10] for week in (1, 2, 3))]
NEW = {"location": "Port", "product": "Feed", "period": "W1", "quantity": 5}
PURCHASES = [["location", "product", "price"], ["Mill", "Resin", 2], ["Port", "Feed", 0]]


def book(folder, formulas, sheets=None, prepare=None, is_calculated=True):
    """`formulas` has each one's text and stored value. Unless told otherwise, it is marked as Excel marks its own."""
    path = folder / "case.xlsx"
    with xlsxwriter.Workbook(path) as made:
        for name, lines in (BASE | {"Demand": ORDERS, "Purchases": PURCHASES, "Mine": []} | (sheets or {})).items():
            sheet = made.add_worksheet(name)
            for row, line in enumerate(lines):
                sheet.write_row(row, 0, line)
        if prepare:
            prepare(made)
        for place, (text, value, *look) in formulas.items():
            sheet, cell = place.split("!")
            made.get_worksheet_by_name(sheet).write_formula(cell, text, made.add_format(*look), value)
        made.define_name("First", "=Demand!$D$2")
        made.define_name("Double", "=Demand!$D$2*2")
    content = parts(path)
    if is_calculated:
        content["xl/workbook.xml"] = re.sub(rb"<calcPr[^>]*>", b'<calcPr calcId="191029"/>', content["xl/workbook.xml"])
    return save_parts(path, {name: data.replace(b"<v>empty</v>", b"<v></v>") for name, data in content.items()})


def as_table(made):
    made.get_worksheet_by_name("Demand").add_table(
        "A1:D4", {"name": "Orders", "columns": [{"header": h} for h in HEADER]}
    )


def quantities(case):
    return [
        "unknown" if isinstance(cell, Unreadable) else cell
        for cell in api.recalculate(case)["Demand"].column("quantity")
    ]


def saved(case, path):
    api.save(case, path)
    return api.load(path)


def stored(path, sheet, cell):
    return openpyxl.load_workbook(path, data_only=True)[sheet][cell].value


@pytest.mark.parametrize("name", ["stale-formula", "stale-offset"])
def test_a_formula_that_an_earlier_save_left_behind_is_calculated_on_opening(name, tmp_path, in_process):
    case = api.load(SAMPLES / f"{name}.xlsx")
    assert any("calculated anew" in str(finding) and finding.cell == "D3" for finding in case.findings)
    solution = api.solve(case, api.Options(time_limit_s=10))
    assert solution.objective == pytest.approx(15_000)
    again = saved(solution, tmp_path / "plan.xlsx")
    assert rows(again)["Demand"] == rows(case)["Demand"] and not api.is_out_of_date(again)
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Demand"]["D3"].value.endswith("*2")


@pytest.mark.parametrize("moves_rows", [False, True], ids=["typed", "moved"])
@pytest.mark.parametrize(
    ("formula", "before", "after"),
    [
        ("=D2*2", 20, 22),
        ("=SUM(Demand!$D$2:$D$3)", 20, 21),
        ("=Mine!A1", 20, 22),
        ("=First+1", 11, 12),
        ("=Double+1", 21, 23),
        ("=VLOOKUP(C2,C2:D3,2,0)", 10, 11),
        ('=INDIRECT("D2")*3', 30, 33),
        ("=OFFSET(D1,1,0)", 10, 11),
        ("=INDEX(Orders[quantity],1)", 10, 11),
        ("=INDEX(Orders[],1,4)", 10, 11),
        ("=D3*2", 20, 20),
        # The library lacks the function, can't reach the file or gets another value than Excel did.
        ("=AGGREGATE(9,6,D2:D3)", 20, "unknown"),
        ("=IFERROR(MYMACRO(D2),0)", 0, "unknown"),
        ("=MYMACRO(First)", 7, "unknown"),
        ("=MYMACRO(Double)", 7, "unknown"),
        ('=MYMACRO(INDIRECT("D2"))', 7, "unknown"),
        ("=D2*[1]Rates!A1", 30, "unknown"),
        ("=D2*2", 25, "unknown"),
        ("=IFERROR(Mine!A2,0)", 0, "unknown"),
        ("=MAX(Mine!A2,1E9)", 1e9, "unknown"),
        # What these read is as it was.
        ("=AGGREGATE(9,6,D3:D3)", 10, 10),
        ("=VLOOKUP(B4,[1]Rates!A:B,2,0)", 30, 30),
        ("=D2*Mine!A3", 30, 33),
        ("=D2+Mine!A4-Mine!A4", 10, 11),
    ],
)
def test_a_formula_follows_an_edit_or_is_unknown(tmp_path, formula, before, after, moves_rows):
    mine = {
        "A1": ("=Demand!D2*2", 20),
        "A2": ("=MYMACRO(Demand!D2)", 0),
        "A3": ("=[1]Rates!A1", 3),
        "A4": ("=TODAY()", 9),
    }
    formulas = {"Demand!D4": (formula, before)} | {f"Mine!{cell}": held for cell, held in mine.items()}
    path = book(tmp_path, formulas, prepare=as_table)
    case = api.load(path)
    assert quantities(case) == [10, 10, before]
    case["Demand"].set(0, "quantity", 11)
    case["Demand"].insert(3, [NEW] * moves_rows)
    expected = [11, 10, after, *[5] * moves_rows]
    assert quantities(case) == expected
    assert case["Demand"].get(2, "quantity") == before and losses(case, path) == []
    assert quantities(saved(api.recalculate(case), path)) == expected
    assert openpyxl.load_workbook(path)["Demand"]["D4"].value == formula
    assert stored(path, "Mine", "A1") == 22 and stored(path, "Mine", "A3") == 3


def test_a_script_that_edits_and_solves_gets_the_new_value_or_a_refusal(tmp_path, in_process):
    case = api.load(book(tmp_path, {"Demand!D3": ("=D2*2", 20), "Demand!D4": ("=MYMACRO(Purchases!C2)", 1)}))
    case["Demand"].set(0, "quantity", 100)
    solution = api.solve(case, api.Options(time_limit_s=10))
    assert solution.objective == pytest.approx(2 * 301)
    assert not api.is_out_of_date(saved(solution, tmp_path / "plan.xlsx"))
    case["Purchases"].set(0, "price", 3)
    for call in (api.solve, api.check, api.Editor, api.compare, api.sensitivity):
        with pytest.raises(api.CaseError, match=r"Demand!D4.*Excel"):
            call(case)
    case["Demand"].set(2, "quantity", 4)
    assert quantities(case) == [100, 200, 4]


def test_taking_an_edit_back_restores_the_value_and_typing_over_a_formula_holds(tmp_path):
    path = book(tmp_path, {"Demand!D3": ("=D2*2", 20), "Demand!D4": ("=D3+1", 21)})
    case = api.load(path)
    case["Demand"].set(0, "quantity", 11)
    case = api.recalculate(case)
    case["Demand"].set(0, "quantity", 10)
    assert quantities(case) == [10, 20, 21]
    case["Demand"].set(0, "quantity", 50)
    case = api.recalculate(case)
    case["Demand"].set(1, "quantity", 20)  # the very value that the file has stored
    assert quantities(case) == [50, 20, 21] == quantities(saved(case, path))


def test_a_deleted_row_changes_a_sum_and_breaks_a_reference(tmp_path):
    case = api.load(book(tmp_path, {"Demand!D4": ("=SUM(D2:D3)", 20), "Purchases!C2": ("=Demand!D2/5", 2)}))
    case.tables["Demand"] = case["Demand"].take([1, 2])
    assert quantities(case) == [10, 10]
    assert any("Purchases!C2" in str(finding) and "#REF!" in finding.message for finding in api.validate(case))


def test_a_continued_case_keeps_its_values_and_the_formulas_that_still_give_them(tmp_path):
    formulas = {"Demand!D3": ("=D2*2", 20), "Demand!D4": ("=D3+1", 21), "Purchases!C2": ("=COUNT(Demand!D:D)", 3)}
    old = api.load(book(tmp_path, formulas))
    old.tables["Demand"] = old["Demand"].take([1, 2])
    case = continued(old)
    assert rows(api.recalculate(case)) == rows(old) == rows(saved(case, tmp_path / "next.xlsx"))
    assert [cell.value for cell in openpyxl.load_workbook(tmp_path / "next.xlsx")["Demand"]["D"]][1:] == [20, "=D2+1"]
    case["Demand"].set(0, "quantity", 30)
    assert quantities(case) == [30, 31]


def test_a_continued_wide_sheet_holds_only_the_first_formula_of_a_chain(tmp_path):
    wide = {"Demand": [["location", "product", "W1", "W2", "W3"], ["Mill", "Resin", 10]]}
    old = api.load(book(tmp_path, {"Demand!D2": ("=C2*2", 20), "Demand!E2": ("=D2+1", 21)}, wide))
    old.tables["Demand"] = old["Demand"].take([1, 2])
    assert quantities(saved(continued(old), tmp_path / "next.xlsx")) == [20, 21]
    assert list(openpyxl.load_workbook(tmp_path / "next.xlsx")["Demand"].values)[1][2:] == (None, 20, "=D2+1")


def test_dates_names_percentages_and_units_are_read_as_in_the_file(tmp_path):
    sheets = {
        "Settings": [["setting", "value"], ["start", None], ["name", None], ["unit", "t"]],
        "Reactors": [["reactor", "availability (%)"], ["R1", None]],
        "Supply": [["location", "product", "period", "quantity (kt)"], ["Mill", "Resin", "W1", None]],
    }
    formulas = {
        "Settings!B2": ("=DATE(2027,1,Demand!D2)", 46397, {"num_format": "yyyy-mm-dd"}),
        "Settings!B3": ('="Plan "&Demand!D2', "Plan 10"),
        "Reactors!B2": ("=Demand!D2*9", 90),
        "Supply!D2": ("=Demand!D2/10", 1),
    }
    case = api.load(path := book(tmp_path, formulas, sheets))
    case["Demand"].set(0, "quantity", 11)
    followed = api.recalculate(case)
    assert (followed.setting("start"), followed.setting("name")) == (str(date(2027, 1, 11)), "Plan 11")
    assert followed["Reactors"].get(0, "availability") == 0.99
    assert followed["Supply"].get(0, "quantity") == pytest.approx(1100)
    assert losses(followed, path) == []
    assert rows(saved(followed, path)) == rows(followed)


def test_a_wide_sheet_follows_and_a_formula_that_adds_an_order_stops_the_solve(tmp_path):
    wide = {"Demand": [["location", "product", "W1", "W2", "W3"], ["Mill", "Resin", 10]]}
    path = book(tmp_path, {"Demand!D2": ("=C2*2", 20), "Demand!E2": ('=IF(C2>50,C2,"")', "empty")}, wide)
    case = api.load(path)
    case["Demand"].set(0, "quantity", 11)
    assert quantities(case) == [11, 22]
    case["Demand"].set(0, "quantity", 60)
    with pytest.raises(api.CaseError, match=r"Demand!E2.*open it again"):
        api.check(case)
    assert quantities(saved(case, path)) == [60, 120, 60]


def test_an_array_formula_follows(tmp_path):
    def spill(made):
        made.get_worksheet_by_name("Demand").write_dynamic_array_formula("D2:D4", "=Periods!B2:B4*2", None, 14)
        made.get_worksheet_by_name("Demand").write_column("D3", [14, 14])

    case = api.load(path := book(tmp_path, {}, prepare=spill))
    case["Periods"].set(2, "days", 5)
    assert quantities(case) == [14, 14, 10] == quantities(saved(case, path))
    case["Periods"].insert(1, [{"period": "W1b"}])  # the array outgrows its orders
    assert quantities(case) == ["unknown"] * 3


def test_a_folder_gets_the_new_values_of_the_planners_own_formulas_too(tmp_path):
    own = {"Demand": [[*HEADER, "value"], *ORDERS[1:]]}
    formulas = {"Demand!D3": ("=D2*2", 20), "Demand!E3": ("=D3*100", 2000), "Mine!A1": ("=SUM(Demand!D:D)", 40)}
    case = api.load(book(tmp_path, formulas, own))
    case["Demand"].set(0, "quantity", 11)
    assert quantities(saved(case, tmp_path / "out")) == [11, 22, 10]
    assert "W2,22,2200" in (tmp_path / "out" / "Demand.csv").read_text()
    assert (tmp_path / "out" / "Mine.csv").read_text().strip() == "43"


@pytest.mark.parametrize(
    ("formula", "is_ours", "expected"),
    [("=MYMACRO(D2)", True, "unknown"), ("=MYMACRO(D2)", False, 7), ("=[1]Rates!A1", True, 7), ("=D2*2", False, 20)],
)
def test_a_workbook_that_was_saved_without_calculating(tmp_path, formula, is_ours, expected):
    """An earlier Tankline may have changed what the formula reads."""
    settings = {"Settings": [["setting", "value"], ["format version", 1]]} if is_ours else {}
    path = book(tmp_path, {"Demand!D4": (formula, 7)}, settings, is_calculated=False)
    case = api.load(path)
    assert quantities(case) == [10, 10, expected] == quantities(saved(case, path))


def test_a_result_of_nought_is_not_taken_for_a_placeholder(tmp_path):
    case = api.load(path := book(tmp_path, {"Demand!D4": ("=D2*2", 20)}, is_calculated=False))
    case["Demand"].set(0, "quantity", 0)
    assert quantities(saved(case, path)) == [0, 10, 0]


def test_a_formula_without_a_value_stays_refused_and_nothing_is_printed(tmp_path, capfd):
    made = openpyxl.load_workbook(path := book(tmp_path, {}))
    made["Demand"]["D4"], made["Demand"]["F1"], made.iso_dates = "=D2*2", date(2027, 1, 1), True
    made.save(path)
    case = api.load(path)
    case["Demand"].set(0, "quantity", 11)
    assert quantities(case) == [11, 10, "unknown"] == quantities(saved(case, path))
    assert capfd.readouterr() == ("", "")


def test_a_workbook_that_the_library_refuses_is_solved_until_it_is_edited(tmp_path, monkeypatch):
    def refuse(*_):
        raise CannotCalculate

    monkeypatch.setattr(Calculator, "load", refuse)
    case = api.load(path := book(tmp_path, {"Demand!D4": ("=D2*2", 20)}))
    assert quantities(saved(api.with_plan(case, api.check(case)), path)) == [10, 10, 20]
    case["Demand"].set(0, "quantity", 11)
    assert quantities(case) == [11, 10, "unknown"] == quantities(saved(case, path))


def test_a_new_row_counts_in_a_sum_by_name(tmp_path):
    case = api.load(book(tmp_path, {"Purchases!C2": ('=SUMIF(Demand!B2:B4,"R&D <1>",Demand!D2:D4)+1', 1)}))
    case["Demand"].insert(3, [NEW | {"product": "R&D <1>"}])
    assert api.recalculate(case)["Purchases"].get(0, "price") == 6


@pytest.mark.parametrize("seed", range(4))
def test_after_random_edits_the_case_and_its_file_agree_with_the_arithmetic(tmp_path, seed):
    """Each order's shortage cost is a formula on its quantity, and a price one on their sum."""
    chance, lines = random.Random(seed), [[*HEADER, "shortage cost"], *ORDERS[1:]]
    formulas = {f"Demand!E{row}": (f"=D{row}*$H$3", 30) for row in (2, 3, 4)} | {
        "Purchases!C2": ("=SUM(Demand!D:D)", 30)
    }

    def prepare(made):
        made.get_worksheet_by_name("Demand").add_table("G2:H3", {"data": [["rate", 3]]})

    case = api.load(book(tmp_path, formulas, {"Demand": lines}, prepare))
    for step in range(8):
        case, size = case.copy(), len(case["Demand"])
        edit, row = chance.choice(["type", "type", "insert", "take", "column"]), chance.randrange(size)
        if edit == "insert":
            case["Demand"].insert(row, [NEW])
        elif edit == "take":
            case.tables["Demand"] = case["Demand"].take(chance.sample(range(size), max(1, size - 1)))
        else:
            case["Demand"].set(row, "quantity" if edit == "type" else "price", chance.randint(1, 99))
        case = api.recalculate(case)
        orders = list(case["Demand"].rows())
        assert all(order["shortage cost"] == 3 * order["quantity"] for order in orders if order["location"] == "Mill")
        assert case["Purchases"].get(0, "price") == sum(order["quantity"] for order in orders)
        if step % 4 == 3:
            assert rows(saved(case, tmp_path / "out.xlsx")) == rows(case)


@pytest.mark.parametrize(
    ("formula", "before", "after"),
    [
        ('=SUMIF(Mine!A1:A3,"x",Mine!B1:B3)+D2', 16, 26),
        ('=SUMIF(Mine!A1:A3,"x",Mine!B1:B2)+D2', 13, "unknown"),  # Excel would add B3 too
        ("=SUM(Mine!2:2)+D2", 212, 222),
        ("=SUM(Mine!C:C)+D2", 610, 620),
        ("=OFFSET(Mine!A1,2,2)+D2", 310, 320),
    ],
)
def test_a_formula_finds_all_the_cells_that_it_reads(tmp_path, formula, before, after):
    mine = {"Mine": [["x", 1, 100], ["x", 2, 200], ["x", 3, 300]]}
    case = api.load(book(tmp_path, {"Demand!D3": (formula, before)}, mine))
    case["Demand"].set(0, "quantity", 20.0)
    assert quantities(case) == [20, after, 10]
