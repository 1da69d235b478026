import random
from pathlib import Path

import pytest

from engine.data.findings import CaseError
from engine.files import limits
from engine.files.formats import books
from engine.files.reading import read_case
from tests.engine.files.books import parts, save_book, save_folder, save_parts

SAMPLES = Path(__file__).parent / "samples"
CLEAN = Path(__file__).parents[2] / "cases" / "messy" / "clean.xlsx"
ENCRYPTED = b"\xd0\xcf\x11\xe0" + bytes(500) + "EncryptedPackage".encode("utf-16-le")


def refusal(path):
    with pytest.raises(CaseError) as raised:
        read_case(path)
    [finding] = raised.value.findings
    assert ". " not in finding.message and "\n" not in finding.message
    return finding.message


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("case.xlsx", b"", "is empty"),
        ("case.xlsx", CLEAN.read_bytes()[:4000], "cut short"),
        ("case.xls", (SAMPLES / "merged.xls").read_bytes()[:3000], "cut short"),
        ("case.xlsx", ENCRYPTED, "password"),
        ("case.xlsx", b"%PDF-1.7", "not a workbook"),
        ("case.xls", b"<html><table>", "not a workbook"),
        ("Tanks.csv", b"location,product", "open the folder"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cant_be_read_gets_one_sentence(tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content)
    assert words in refusal(tmp_path / name)


def test_what_is_no_case_is_called_that(tmp_path):
    assert "no file or folder" in refusal(tmp_path / "absent.xlsx")
    assert "not a case" in refusal(tmp_path)
    assert "not a workbook" in refusal(save_parts(tmp_path / "letter.xlsx", {"word/document.xml": "<a/>"}))


@pytest.mark.parametrize(
    ("content", "words"),
    [('location,product\n"Mill,Resin\nPort,Feed\n', "quotation mark"), (CLEAN.read_bytes(), "not a text file")],
    ids=["open quote", "renamed workbook"],
)
def test_a_broken_csv_file_is_named(tmp_path, content, words):
    message = refusal(save_folder(tmp_path, {"Tanks.csv": content}))
    assert message.startswith("Tanks.csv") and words in message


def test_a_newer_format_is_refused(tmp_path):
    path = save_book(tmp_path / "case.xlsx", {"Settings": [["setting", "value"], ["Format version", 3]]})
    assert "newer Tankline" in refusal(path)


def test_a_stray_cell_in_the_far_corner_is_refused_before_memory_is_set_aside(tmp_path):
    path = save_book(tmp_path / "case.xlsx", {}, prepare=lambda book: book["Products"].cell(1_000_000, 16_000, "x"))
    assert "stray cell" in refusal(path)


def test_a_far_cell_that_is_only_formatted_or_on_the_planners_own_sheet_does_no_harm(tmp_path):
    def prepare(book):
        book["Products"].cell(1_000_000, 16_000).number_format = "0.0"
        book["Mine"].cell(1_000_000, 16_000, "x")

    assert len(read_case(save_book(tmp_path / "case.xlsx", {"Mine": [[1]]}, prepare=prepare))["Products"]) == 2


def test_repeats_in_an_ods_file_count_towards_the_limits(tmp_path):
    content = parts(SAMPLES / "merged.ods")
    repeated = b'<table:table-row table:number-rows-repeated="2000000000" '
    content["content.xml"] = content["content.xml"].replace(b"<table:table-row ", repeated, 1)
    assert "1,048,576 rows" in refusal(save_parts(tmp_path / "case.ods", content))


def test_the_limits_on_rows_and_unpacked_size_are_stated(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 3)
    assert "more than 3 rows" in refusal(save_folder(tmp_path, {}))
    monkeypatch.setattr(books, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacks to" in refusal(CLEAN)


@pytest.mark.parametrize("sample", [CLEAN, SAMPLES / "merged.ods"], ids=["xlsx", "ods"])
def test_damage_inside_a_workbook_never_gives_a_traceback(tmp_path, sample):
    chance, refused = random.Random(3), 0
    for _ in range(40):
        content = parts(sample)
        name = chance.choice([name for name in content if name.startswith(("xl/w", "xl/_", "xl/s", "content"))])
        cut = chance.randrange(len(content[name]))
        content[name] = content[name][:cut] + content[name][cut + chance.choice([1, 9, 10**6]) :]
        try:
            read_case(save_parts(tmp_path / sample.name, content))
        except CaseError:
            refused += 1
    assert refused
