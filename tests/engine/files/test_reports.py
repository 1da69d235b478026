from datetime import datetime

import openpyxl
import pytest

from engine import api
from engine.files.reading import read_case
from engine.files.report import content, frames
from engine.files.writing import write_case
from engine.runner.cases import with_plan, without_plan
from tests.engine.files.books import parts, rows, said
from tests.plant import planned as with_a_plan
from tests.small_cases import FEASIBLE, FOLDER, small_result


@pytest.fixture(scope="module")
def planned():
    """A case with reactors, voyages and dates, and its result."""
    results = ((name, small_result(name)) for name in FEASIBLE)
    name, result = next(
        (name, r) for name, r in results if r.plan.runs and r.sailings and r.problem.calendar.start_date
    )
    return with_plan(read_case(FOLDER / name), result), result


@pytest.fixture
def path(planned, tmp_path):
    case, result = planned
    write_case(case.copy(), tmp_path / "plan.xlsx", result, summary={"status": "optimal"}, overwrite=True)
    return tmp_path / "plan.xlsx"


def test_the_report_is_fit_to_hand_on(planned, path):
    book, result = openpyxl.load_workbook(path), planned[1]
    figures = {line[0]: line[1] for line in book["Summary"].values}
    assert figures[f"Objective: {result.problem.objective.name}"] == pytest.approx(result.objective)
    assert figures["Status"] == "optimal"
    assert len(book["Summary"]._charts) == 3
    costs = book["Costs"]
    by_heading = {cells[0].value: cells[1:] for cells in costs.columns}
    assert sum(cell.value for cell in by_heading["voyage"]) == pytest.approx(result.accounts["voyage"])
    assert isinstance(by_heading["date"][0].value, datetime) and by_heading["voyage"][0].number_format.startswith(
        "#,##0"
    )
    assert costs.freeze_panes and costs.auto_filter.ref and costs.print_title_rows
    for name in ("Reactor schedule", "Vessel schedule"):
        assert any(cell.value and cell.fill.fgColor.rgb != "00000000" for line in book[name]["B5:Z9"] for cell in line)


def test_a_plan_edited_in_excel_is_read_back_and_checked(path):
    assert api.check(read_case(path)).keeps_rules
    book = openpyxl.load_workbook(path)
    next(cells for cells in book["Plan runs"].columns if cells[0].value == "days")[1].value = 999
    book.save(path)
    assert not api.check(read_case(path)).keeps_rules


def test_saving_again_replaces_the_reports_and_adds_nothing(planned, path):
    names, before = openpyxl.load_workbook(path).sheetnames, parts(path)
    for _ in range(2):
        write_case(read_case(path), path, planned[1])
    book = openpyxl.load_workbook(path)
    assert (book.sheetnames, book.active.title, len(book["Summary"]._charts)) == (names, "Summary", 3)
    assert len(parts(path)) == len(before)
    assert len(parts(path)["xl/styles.xml"]) == pytest.approx(len(before["xl/styles.xml"]), rel=0.05)


def test_a_sheet_of_the_planners_is_never_taken_for_a_report(planned, path):
    book = openpyxl.load_workbook(path)
    book["Costs"].title = "Costs in March"
    book.create_sheet("costs")["A1"] = "=Stock!C2"
    book.save(path)
    case = read_case(path)
    assert len(said(case, "note")) == 2
    write_case(case, path, planned[1])
    book = openpyxl.load_workbook(path)
    assert {"Costs in March", "costs", "Costs (Tankline)"} <= set(book.sheetnames)
    assert book["costs"]["A1"].value == "=Stock!C2"
    write_case(without_plan(read_case(path)), path)
    left = set(openpyxl.load_workbook(path).sheetnames)
    assert "Stock" in left and not left & {"Summary", "Costs (Tankline)"}


def test_a_folder_gets_reports_that_go_with_its_plan(planned, tmp_path):
    write_case(planned[0].copy(), tmp_path, planned[1])
    assert {"Summary", "Costs", "Stock", "Problems", "Plan runs"} <= {file.stem for file in tmp_path.iterdir()}
    case = read_case(tmp_path)
    assert (rows(case), case.findings) == (rows(planned[0]), [])
    write_case(without_plan(case), tmp_path)
    assert not {"Summary", "Tankline reports"} & {file.stem for file in tmp_path.iterdir()}
    assert not read_case(tmp_path).has_plan


def test_names_stay_text_in_every_sheet(planned, tmp_path):
    case = planned[0].copy()
    keys = ("product", "mode", "initial mode", "reactor", "vessel", "location")
    names = {cell for table in case.tables.values() for key in keys for cell in table.columns.get(key, ()) if cell}
    for table in case.tables.values():
        for key, cells in table.columns.items():
            if table.sheet.by_name[key].kind.name == "PORTS":
                cells[:] = [" > ".join(f"={port}" for port in cell.split(" > ")) for cell in cells]
            elif table.sheet.by_name[key].kind.name == "NAME":
                cells[:] = [f"={cell}" if cell in names else cell for cell in cells]
    case.set_setting("name", "{=1+1}")
    api.save(case, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book["Reactor schedule"]["A5"].value.startswith("=")
    assert not any(cell.data_type == "f" for sheet in book for line in sheet for cell in line)


@pytest.mark.filterwarnings("error")
def test_a_blank_workbook_has_help_on_every_column_and_drop_downs(tmp_path):
    api.save(api.example("blank"), tmp_path / "blank.xlsx")
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    assert {"Tanks", "Vessels", "Scenarios"} <= set(book.sheetnames)
    for sheet in book:
        helped = {str(rule.sqref) for rule in sheet.data_validations.dataValidation if rule.prompt}
        assert helped >= {cell.coordinate for cell in sheet[1]}
    lists = {
        str(rule.sqref)[0]: rule.formula1
        for rule in book["Reactors"].data_validations.dataValidation
        if rule.type == "list"
    }
    assert "Locations!" in lists["B"] and lists["C"] == '"campaign,run-mode,lots"'
    assert book["Products"].column_dimensions["A"].number_format == "@"


def test_a_copy_with_reports_opens_at_its_summary_alone(planned, tmp_path):
    write_case(planned[0].copy(), tmp_path / "case.xlsx")
    write_case(read_case(tmp_path / "case.xlsx"), tmp_path / "copy.xlsx", planned[1])
    book = openpyxl.load_workbook(tmp_path / "copy.xlsx")
    assert book.active.title == "Summary"
    assert not any(sheet.sheet_view.tabSelected for sheet in book if sheet.title != "Summary")


def test_a_report_that_is_cut_short_says_so(planned, monkeypatch):
    whole = len(content.make_report(*planned, {}, {}).tables["Tank levels"].columns[0])
    for module in (content, frames):
        monkeypatch.setattr(module, "MAX_ROWS", whole)
    tables = content.make_report(*planned, {}, {}).tables
    assert len(tables["Tank levels"].columns[0]) == whole - 1
    assert "Tank levels is cut short" in tables["Summary"].columns[0]


def test_the_summary_is_printed_first_also_in_the_planners_own_workbook(tmp_path):
    path = tmp_path / "case.xlsx"
    api.save(api.without_plan(with_a_plan()), path)
    inputs, orders = openpyxl.load_workbook(path).sheetnames, []
    for _ in range(2):
        api.save(api.with_plan(api.load(path), api.check(with_a_plan())), path)
        orders.append(openpyxl.load_workbook(path).sheetnames)
    assert orders[0] == orders[1] and orders[0][: len(inputs) + 1] == ["Summary", *inputs]
