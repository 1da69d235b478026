"""Mappings that the case keeps."""

import os

import pytest

from engine import api
from engine.data.findings import CaseError
from engine.data.fingerprint import fingerprint
from engine.files.importing import import_file, read_remembered, remembered
from engine.sheets.remembered_names import renamed_in_mappings
from main import main

TANKS = [{"location": place, "product": "Resin", "opening": 1} for place in ("Mill", "Port")]
STOCK = {"sheet": "Tanks", "columns": {"product": "Art", "opening": "Bestand"}, "units": {"opening": "kg"}}


def test_a_mapping_survives_the_workbook_and_finds_the_newest_file_of_its_name(works, read, tmp_path):
    case = read(
        works(Tanks=TANKS), "Art,Bestand\nResin,2000\n", "mill 2027-03-01.csv", values={"location": "Mill"}, **STOCK
    ).case
    api.save(case, tmp_path / "case.xlsx")
    assert remembered(api.load(tmp_path / "case.xlsx")) == remembered(case)
    (tmp_path / "mill 2027-03-02.csv").write_text("Stock list\n\nCapacity,BESTAND,Art\n9,3000,Resin\n")
    (tmp_path / "mill old.csv").write_text("Art,Bestand\nResin,9000\n")
    os.utime(tmp_path / "mill 2027-03-01.csv", (0, 0))
    assert main(["import", str(tmp_path / "case.xlsx"), "-o", str(tmp_path / "case.xlsx")]) == 0
    assert list(api.load(tmp_path / "case.xlsx")["Tanks"].rows()) == [TANKS[0] | {"opening": 3}, TANKS[1]]


def test_yesterdays_file_and_a_missing_one_are_left_out_with_a_warning(works, read, tmp_path):
    case = works(Tanks=TANKS)
    for place in ("Mill", "Port"):
        case = read(case, "Art,Bestand\nResin,2000\n", f"{place}.csv", values={"location": place}, **STOCK).case
    case["Tanks"].set(0, "opening", 5)
    (tmp_path / "Port.csv").rename(tmp_path / "other.csv")
    new, done = read_remembered(case)
    assert new["Tanks"].column("opening") == [5, 2]
    assert [imported.findings[0].message[:18] for imported in done] == [
        "Mill.csv is as it ",
        f"There is no file {tmp_path}"[:18],
    ]
    with pytest.raises(CaseError, match="fits both Mill and Port"):
        import_file(case, tmp_path / "other.csv")


def test_a_file_that_has_lost_a_heading_is_refused(works, read, tmp_path):
    case = read(works(Tanks=TANKS[:1]), "Art,Bestand\nResin,2000\n", **STOCK).case
    (tmp_path / "list.csv").write_text("Art,Menge\nResin,2000\n")
    with pytest.raises(CaseError, match='no heading "Bestand"'):
        read_remembered(case)


def test_the_defaults_hold_when_no_row_matches_and_the_files_own_dates_go_first(works, read, tmp_path):
    order = {
        "location": "Mill",
        "product": "Resin",
        "period": "W1",
        "quantity": 1,
        "reference": "A1",
        "late cost": 1.125,
    }
    head = "Order,Material,Due date,Qty\n"
    case = read(works(Demand=[order]), head + "A1,Resin,02/03/2027,1\n", day_first=True, how="replace").case
    (tmp_path / "list.csv").write_text(head + "A2,Glue,03/04/2027,2\nA3,Glue,03/14/2027,2\n")
    assert read_remembered(case)[0]["Demand"].row(0) == order | {
        "product": "Glue", "period": "2027-03-04", "quantity": 2, "reference": "A2",
    }  # fmt: skip


def test_neither_a_mapping_nor_a_waiting_order_puts_the_plan_out_of_date(works, read):
    new = read(works(), "Plant,Material,Date,Qty\nMill,Resin,2027-06-01,5\n").case
    assert (len(new["Demand"]), fingerprint(new)) == (1, fingerprint(works()))


def test_a_rename_finds_the_name_among_the_remembered_choices(works, read):
    choices = {"values": {"location": "Mill", "category": "Mill"}, "how": "replace", "first": "W1"}
    case = read(works(), "Material,Week,Qty\nResin,W1,1\n", **choices).case
    for sheet, column, renames in (("Locations", "location", {"mill": "Works"}), ("Periods", "period", {"w1": "One"})):
        for row, value in renamed_in_mappings(case, sheet, column, renames).items():
            case["Import mappings"].set(row, "value", value)
    [mapping] = remembered(case)
    assert (mapping.values, mapping.first) == ({"location": "Works", "category": "Mill"}, "One")
