import csv

import pytest

from engine.files.reading import read_case
from engine.files.writing import losses, write_case
from tests.engine.files.books import rows, said, save_folder, texts


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac_roman"])
def test_any_usual_separator_and_encoding_is_read(tmp_path, separator, encoding):
    lines = [["Sites, all; 2027"], ["location", "port fee"], ["Malmö", "1"], ['"Köln, Süd"', "2"], ["Besançon", "3"]]
    text = "\r\n".join(map(separator.join, lines))
    case = read_case(save_folder(tmp_path, {"Locations.csv": text.encode(encoding)}))
    assert case["Locations"].column("location") == ["Malmö", "Köln, Süd", "Besançon"]


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Płock", "Łódź", "Gdańsk"], "cp1250"),
        (["Москва", "Омск"], "cp1251"),
        (["Århus", "Ærø", "São Luís"], "cp1252"),
        (["İzmir", "Aliağa", "Kırıkkale"], "cp1254"),
        (["Győr"], "cp1250"),
        (["Tromsø"], "cp1252"),
        (["横浜の工場"], "cp932"),
    ],
)
def test_the_code_page_is_the_one_that_makes_words(tmp_path, names, encoding):
    folder = save_folder(tmp_path, {"Locations.csv": "\n".join(["location", *names]).encode(encoding)})
    assert read_case(folder)["Locations"].column("location") == names


def test_a_single_column_is_not_split_at_a_comma_in_a_name(tmp_path):
    folder = save_folder(tmp_path, {"Products.csv": 'product\nResin, fine\n="007"\n'})
    assert read_case(folder)["Products"].column("product") == ["Resin, fine", "007"]


@pytest.mark.parametrize(
    ("separator", "field", "read"),
    [
        (",", "1.250", 1.25),
        (",", '"1,250"', "unreadable 1,250"),
        (";", "1,250", 1.25),
        (";", "1.250", "unreadable 1.250"),
    ],
)
def test_the_separator_is_evidence_only_for_its_usual_decimal_mark(tmp_path, separator, field, read):
    text = "location,product,capacity\nMill,Resin,".replace(",", separator) + field
    assert texts(read_case(save_folder(tmp_path, {"Tanks.csv": text}))["Tanks"].column("capacity")) == [read]


def test_files_from_two_countries_are_each_read_in_their_own_way(tmp_path):
    files = {
        "Tanks.csv": "location;product;capacity;opening\nMill;Resin;1.250;0,5",
        "Lanes.csv": "from,to,cost\nMill,Port,1.250",
    }
    case = read_case(save_folder(tmp_path, files))
    assert (case["Tanks"].get(0, "capacity"), case["Lanes"].get(0, "cost")) == (1250, 1.25)


def test_a_decimal_comma_that_splits_a_field_is_an_error(tmp_path):
    [error] = said(read_case(save_folder(tmp_path, {"Lanes.csv": "from,to,cost\nMill,Port,48,5"})), "error")
    assert "Lanes!D2" in error


def test_saving_in_place_keeps_each_files_dialect_and_the_planners_lines(tmp_path):
    lanes = "sep=;\r\nFrakt på väg;;;\r\nFrom;To;Cost;memo\r\nMill;Port;48,5;dyr\r\nPort;Mill;2,0;\r\n"
    folder = save_folder(tmp_path, {"lanes.csv": lanes.encode("cp1252"), "Summary.csv": "mine"})
    untouched = (folder / "Periods.csv").stat().st_ino
    case = read_case(folder)
    case["Lanes"].set(0, "cost", 1.125)
    assert losses(case, folder) == []
    write_case(case, folder, summary={"status": "no plan"})
    assert (folder / "lanes.csv").read_bytes() == lanes.replace("48,5", "1,1250").encode("cp1252")
    assert (folder / "Periods.csv").stat().st_ino == untouched
    assert (folder / "Summary.csv").read_text() == "mine"
    assert rows(read_case(folder)) == rows(case)


def test_no_field_that_is_written_starts_a_formula(tmp_path, own_cases):
    case = read_case(own_cases / "messy" / "formula-names.xlsx")
    write_case(case, tmp_path)
    fields = {
        field
        for file in tmp_path.iterdir()
        for row in csv.reader(file.read_text("utf-8-sig").splitlines())
        for field in row
    }
    assert "'=1+1" in fields
    assert {field for field in fields if field.startswith(tuple("=+-@"))} == {"-120"}
    assert rows(read_case(tmp_path)) == rows(case)


def test_a_doubtful_number_stays_doubtful_in_another_file(tmp_path, own_cases):
    write_case(read_case(own_cases / "messy" / "ambiguous.xlsx"), tmp_path)
    assert texts(read_case(tmp_path)["Tanks"].column("capacity"))[0] == "unreadable 1,250 ?"
