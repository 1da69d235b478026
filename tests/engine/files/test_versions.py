"""In a case of format version 1, the names that came later are the planner's own."""

import csv
from dataclasses import replace

import openpyxl
import pytest

from engine import api
from engine.data.fingerprint import fingerprint
from engine.data.schema import SETTINGS, SHEETS
from engine.data.versions import names_to_take_up, sheets_of
from engine.files.upgrading import taken_up
from tests.engine.files.books import BASE, errors, rows, save_book, save_folder

PLANT = {
    "Settings": [["setting", "value"], ["format version", 1]],
    "Tanks": [["location", "product", "capacity"], ["Mill", "Resin", 100]],
    "Reactors": [["reactor", "location"], ["R1", "Mill"]],
    "Modes": [["reactor", "mode"], ["R1", "A"], ["R1", "B"]],
    "Recipes": [["reactor", "mode", "product", "makes"], ["R1", "A", "Resin", 10], ["R1", "B", "Resin", 5]],
    "Demand": [["location", "product", "period", "quantity"], ["Mill", "Resin", "W2", 30]],
}
OWN = {
    "Modes": [["reactor", "mode", "Batch size"], ["R1", "A", 25], ["R1", "B", 40]],
    "Qualities": [["quality", "unit"], ["Sulphur", "ppm"]],
}


@pytest.fixture(params=["case.xlsx", "case"])
def saved(request, tmp_path):
    def save(sheets):
        path, sheets = tmp_path / request.param, PLANT | sheets
        if path.suffix:
            return save_book(path, sheets)
        texts = {name: "\n".join(",".join(map(str, line)) for line in lines) for name, lines in sheets.items()}
        return save_folder(path, {f"{name}.csv": text for name, text in texts.items()})

    return save


def cells(path):
    if path.suffix:
        book = {sheet.title: sheet.values for sheet in openpyxl.load_workbook(path)}
    else:
        book = {file.stem: csv.reader(file.read_text("utf-8-sig").splitlines()) for file in path.glob("*.csv")}
    return {
        name: [["" if cell is None else str(cell) for cell in line] for line in lines] for name, lines in book.items()
    }


def version(path):
    return dict(line[:2] for line in cells(path)["Settings"])["format version"]


def test_every_later_name_is_left_alone_whatever_it_holds(saved):
    sheets = {
        name: [list(sheet.by_name), ["?"] * len(sheet.columns)] for name, sheet in SHEETS.items() if sheet.since > 1
    }
    plain = {name: (BASE | PLANT).get(name, [list(sheet.by_name)]) for name, sheet in sheets_of(1).items()}
    count = len(sheets)
    for name, (header, *lines) in plain.items():
        later = [column.name for column in SHEETS[name].columns if column.since > 1]
        sheets[name], count = [header + later, *(line + [7] * len(later) for line in lines)], count + len(later)
    expected = rows(api.load(saved(plain)))
    case = api.load(saved(sheets))
    assert (rows(case), errors(case), len(names_to_take_up(case.findings))) == (expected, [], count)


@pytest.mark.parametrize("copy", ["", "copy.xlsx", "copy"])
def test_they_stay_the_planners_through_saves(saved, copy):
    path = saved(OWN)
    first = api.load(path)
    for _ in range(2):
        case = api.load(path)
        api.save(case, path := path.with_name(copy or path.name))
    assert fingerprint(api.load(path)) == fingerprint(first)
    assert names_to_take_up(api.load(path).findings) == ["the sheet Qualities", "'batch size' at Modes!C1"]
    assert (version(path), cells(path)["Modes"][1], cells(path)["Qualities"][1]) == (
        "1",
        ["R1", "A", "25"],
        ["Sulphur", "ppm"],
    )


@pytest.mark.parametrize("settings", [[], [["Format Version", "2"]]])
def test_a_case_of_version_2_or_of_none_uses_them(saved, settings):
    path = saved(OWN | {"Settings": [["setting", "value"], *settings]})
    api.save(api.load(path), path)
    case = api.load(path)
    assert (case["Modes"].column("batch size"), case["Qualities"].column("unit")) == ([25, 40], ["ppm"])


@pytest.mark.parametrize("by_setting", [False, True])
def test_taking_them_up_keeps_the_edits_made_so_far(saved, by_setting):
    path = saved(OWN)
    case = api.load(path)
    case.tables["Modes"] = case["Modes"].take([1, 0])
    case["Modes"].set(0, "start cost", 9.0)
    if by_setting:
        case.set_setting("format version", 2)
    else:
        case = taken_up(case)
    assert names_to_take_up(api.validate(case)) == []
    api.save(case, path)
    for each in (api.recalculate(case), api.load(path)):
        assert rows(each)["Modes"] == [
            {"reactor": "R1", "mode": "B", "start cost": 9, "batch size": 40},
            {"reactor": "R1", "mode": "A", "batch size": 25},
        ]
        assert rows(each)["Qualities"] == [{"quality": "Sulphur", "unit": "ppm"}]
    assert (version(path), cells(path)["Modes"][0]) == ("2", ["reactor", "mode", "Batch size", "start cost"])


def test_a_column_that_is_taken_up_is_converted_and_its_formulas_follow(tmp_path):
    settings = [*PLANT["Settings"], ["unit", "t"]]
    modes = [["reactor", "mode", "batch size (kg)"], ["R1", "A", "=Tanks!C2*10"], ["R1", "B", 500]]
    path = save_book(tmp_path / "case.xlsx", PLANT | {"Settings": settings, "Modes": modes})
    api.save(api.load(path), path)
    case = api.load(path)
    case["Tanks"].set(0, "capacity", 300.0)
    assert api.recalculate(taken_up(case))["Modes"].column("batch size") == [3, 0.5]


def test_filling_a_new_name_takes_the_file_to_version_2_and_clearing_it_leaves_no_trace(saved):
    path = saved({"Products": [["product", "remark"], ["Resin", "x"], ["Feed", "y"]]})
    before, case = cells(path), api.load(path)
    case["Products"].set(0, "shelf days", 30.0)
    api.save(case, path)
    assert (version(path), api.load(path)["Products"].column("shelf days")) == ("2", [30, None])
    case["Products"].set(0, "shelf days", None)
    api.save(case, path)
    assert cells(path) == before


@pytest.mark.parametrize(
    ("own", "named"),
    [
        (OWN, "the sheet Qualities, 'batch size' at Modes!C1"),
        ({"Modes": [["reactor", "mode", "batch sizes"], ["R1", "A", 25], ["R1", "B", 40]]}, "Modes!C1"),
    ],
)
def test_a_name_of_the_planners_that_is_in_the_way_is_named_and_nothing_is_written(saved, own, named):
    path = saved(own)
    before, case = cells(path), api.load(path)
    assert errors(case) == []
    case["Products"].set(0, "shelf days", 30.0)
    for refused in (api.solve, lambda case: api.save(case, path), lambda case: api.save(case, path.with_name("new"))):
        with pytest.raises(api.CaseError, match=f"shelf days in Products.* in the way: {named}\\."):
            refused(case)
    assert cells(path) == before
    faulty = api.recalculate(case)
    faulty["Products"].set(0, "shelf days", None)
    assert not [finding for finding in api.validate(faulty) if finding.severity == "error"]


def test_a_roll_raises_the_version_or_says_what_is_in_the_way(saved):
    plan = {
        "Demand": [["location", "product", "period", "quantity", "late days"], ["Mill", "Resin", "W1", 30, 21]],
        "Plan runs": [["reactor", "period", "mode", "days"], ["R1", "W2", "A", 3]],
        "Plan deliveries": [["location", "product", "due", "period", "quantity"], ["Mill", "Resin", "W1", "W2", 30]],
    }  # fmt: skip
    path = saved(plan)
    api.save(api.roll_forward(api.load(path), "W2"), rolled := path.with_stem("rolled"))
    assert (version(rolled), api.load(rolled)["Demand"].column("rolled from")) == ("2", ["W1"])
    with pytest.raises(api.CaseError, match=r"rolled from in Demand.*'batch size' at Modes!C1"):
        api.roll_forward(api.load(saved(plan | OWN)), "W2")


def test_a_later_setting_is_the_planners_too(saved, monkeypatch):
    monkeypatch.setitem(SETTINGS, "recovery", replace(SETTINGS["recovery"], since=2))
    path = saved({"Settings": [["setting", "value"], ["Recovery", "ask Anna"], ["format version", 1], ["unit", "t"]]})
    for target in (path, path.with_name("copy"), path.with_name("copy.xlsx")):
        api.save(api.load(path), target)
        case = api.load(path := target)
        assert (errors(case), rows(case)["Settings"]) == ([], [{"setting": "unit", "value": "t"}])
        assert ["Recovery", "ask Anna"] in cells(path)["Settings"]


@pytest.mark.parametrize("name", ["new.xlsx", "new"])
def test_a_case_that_uses_nothing_new_gets_no_new_sheet_or_column(saved, tmp_path, name):
    case = api.Case(dict(api.load(saved({})).tables))
    case["Modes"].set(0, "batch size", None)
    case["Qualities"].columns["quality"] = []
    api.save(case, tmp_path / name)
    assert {sheet: lines[0] for sheet, lines in cells(tmp_path / name).items()} == {
        sheet: lines[0] for sheet, lines in (BASE | PLANT).items()
    }
