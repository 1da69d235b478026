"""A write replaces only the case's own file or Tankline's unedited output, and backs up anything else."""

import errno
import os
import stat
from pathlib import Path

import openpyxl
import pytest

from benchmarks.races import races
from engine import api
from engine.files import source
from engine.files.atomic import locked
from engine.files.backups import write_output, write_picture_folder
from engine.files.writing import changed_on_disk
from engine.methods.outcome import Outcome
from tests.engine.files.books import parts, rows, save_book, save_parts
from tests.engine.files.test_formulas import SAMPLES
from tests.engine.files.test_safe_saving import fail_at, on_disk
from tests.plant import demand, planned, plant

PNG = b"\x89PNG picture" + b"\0\0\0\0IEND\xaeB`\x82"
either = pytest.mark.parametrize("out", [Path("out.xlsx"), Path("out")], ids=["workbook", "folder"])


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def opened(case, name="case.xlsx"):
    api.save(case, name)
    return api.load(name)


def test_other_files_in_a_folder_are_backed_up_or_left_alone():
    api.save(planned(), "case")
    Path("case/Notes.csv").write_text("of the case")
    theirs = {"demand.txt": "a letter", "Notes.csv": "mine", "Summary.csv": "my summary", "photo.jpg": "…"}
    Path("out").mkdir()
    for name, text in theirs.items():
        Path("out", name).write_text(text, "utf-8")
    backup = api.save(case := api.load("case"), "out")
    assert {file.name: file.read_text() for file in backup.iterdir()} == {"demand.txt": "a letter", "Notes.csv": "mine"}
    assert Path("out/Summary.csv").read_text() == "my summary" and Path("out/photo.jpg").exists()
    assert rows(api.load("out")) == rows(case)


@either
def test_another_case_is_backed_up_whole(out):
    other = opened(plant(Demand=demand(7)), "other.xlsx")
    api.save(other, out)
    assert rows(api.load(api.save(opened(planned()), out))) == rows(other)


@either
def test_the_last_output_is_replaced_until_somebody_has_worked_on_it(out):
    api.save(opened(planned()), out)
    case = api.load("case.xlsx")
    case["Demand"].set(0, "quantity", 9)
    assert api.save(case, "case.xlsx") is None
    assert api.save(api.load("case.xlsx"), out) is None
    worked_on = api.load(out)
    worked_on["Demand"].set(0, "quantity", 8)
    assert api.save(worked_on, out) is None
    assert api.load(api.save(api.load("case.xlsx"), out))["Demand"].get(0, "quantity") == 8


@either
def test_a_copy_with_edits_of_its_own_is_backed_up(out):
    case = opened(planned())
    case["Demand"].set(0, "quantity", 9)
    api.save(case, out)
    assert api.load(api.save(api.load("case.xlsx"), out))["Demand"].get(0, "quantity") == 9


def test_a_report_that_was_typed_in_is_backed_up_and_one_that_was_only_saved_again_is_not():
    api.save(planned(), "case.xlsx")
    openpyxl.load_workbook("case.xlsx").save("case.xlsx")
    assert api.save(api.load("case.xlsx"), "case.xlsx") is None
    book = openpyxl.load_workbook("case.xlsx")
    book["Runs"]["K2"] = "ask Lyon"
    book.save("case.xlsx")
    assert openpyxl.load_workbook(api.save(api.load("case.xlsx"), "case.xlsx"))["Runs"]["K2"].value == "ask Lyon"

    api.save(planned(), "case")
    Path("case/Runs.csv").write_text("ask Lyon")
    assert (api.save(api.load("case"), "case") / "Runs.csv").read_text() == "ask Lyon"


@either
def test_a_better_plan_in_the_cases_own_file_is_backed_up(out):
    case = opened(planned(), out)
    dear = case.copy()
    dear["Plan runs"].set(0, "days", 0.5)
    dear["Plan purchases"].insert(0, [{"location": "Lyon", "product": "Resin", "period": "Mon", "quantity": 5}])
    same, worse = (
        api.Solution(case, result.problem, Outcome("feasible", result.plan, result.objective), None, 0.0, [])
        for result in map(api.check, (case, dear))
    )
    assert worse.result.keeps_rules and worse.objective > 100
    assert api.save(same, out) is None
    assert api.check(api.load(api.save(worse, out))).objective == 100


@either
def test_a_second_writer_is_refused(out):
    case = opened(planned(), out)
    before = on_disk(Path())
    with locked(out.resolve(), out.is_dir()), pytest.raises(api.CaseError, match="another command"):
        api.save(case, out)
    assert on_disk(Path()) == before


def test_races_leave_one_whole_case(tmp_path):
    assert races(12, tmp_path)["broken"] == 0


@either
@pytest.mark.parametrize("is_taken", [False, True])
def test_a_failed_write_leaves_no_stump(out, monkeypatch, is_taken):
    out = "new" / out
    if is_taken:
        api.save(plant(Demand=demand(7)), out)
    before = on_disk(Path())
    last = 1 + is_taken if out.suffix else 12
    fail_at(monkeypatch, "fsync", last, OSError(errno.ENOSPC, "No space left on device"))
    with pytest.raises(api.CaseError, match="disk is full"):
        api.save(planned(), out)
    assert on_disk(Path()) == before


def test_only_tanklines_own_pictures_go():
    folder = Path("pictures")
    write_picture_folder(folder, dict.fromkeys(["stock.png", "stock-02.png", "stock-03.png", "costs.png"], PNG))
    (folder / "stock-24.png").write_bytes(PNG)
    (folder / "stock-03.png").rename(folder / "kept.png")
    (folder / "costs.png").write_bytes(drawn_on := (folder / "costs.png").read_bytes().replace(b"picture", b"arrows!"))
    backup = write_picture_folder(folder, dict.fromkeys(["stock.png", "costs.png"], PNG))
    assert {file.name for file in folder.iterdir()} == {"stock.png", "costs.png", "stock-24.png", "kept.png"}
    assert [file.read_bytes() for file in backup.iterdir()] == [drawn_on]


@pytest.mark.parametrize("kind", ["png", "svg", "pdf", "mps"])
def test_a_chart_or_model_replaces_only_an_unedited_one(kind):
    (path := Path(f"out.{kind}")).write_bytes(b"mine")
    assert write_output(path, PNG, kind).read_bytes() == b"mine"
    assert write_output(path, PNG + b"ENDATA\n", kind) is None


def test_hidden_sheets_and_columns_stay_out_of_a_folder():
    api.save(api.load(SAMPLES / "hidden.xlsx"), "sample")
    assert not Path("sample/Margins.csv").exists()

    def hide(book):
        book["Tanks"].column_dimensions["D"].hidden = book["Mine"].column_dimensions["B"].hidden = True
        book["Tanks"].sheet_state = book["Secret"].sheet_state = "hidden"

    tanks = [["location", "product", "memo", "margin"], ["Mill", "Resin", "new", 4711]]
    save_book("case.xlsx", {"Tanks": tanks, "Mine": [["a", 4711, "c"]], "Secret": [[4711]]}, prepare=hide)
    api.save(case := api.load("case.xlsx"), "out")
    assert rows(api.load("out")) == rows(case)
    assert not any(b"4711" in file.read_bytes() for file in Path("out").iterdir())
    assert "new" in Path("out/Tanks.csv").read_text() and Path("out/Mine.csv").read_text().strip() == "a,,c"


def test_a_hidden_column_of_an_open_document_stays_out_of_a_folder_too():
    def row(*texts):
        cells = "".join(f"<table:table-cell><text:p>{text}</text:p></table:table-cell>" for text in texts)
        return f"<table:table-row>{cells}</table:table-row>"

    columns = '<table:table-column table:number-columns-repeated="2"/><table:table-column table:visibility="collapse"/>'
    sheet = f'<table:table table:name="Mine">{columns}{row("a", "b", "secret", "d")}</table:table></office:spreadsheet>'
    content = parts(SAMPLES.parent / "merged.ods")
    content["content.xml"] = content["content.xml"].replace(b"</office:spreadsheet>", sheet.encode())
    api.save(api.load(save_parts("case.ods", content)), "out")
    assert Path("out/Mine.csv").read_text().strip() == "a,b,,d"


@pytest.mark.skipif(os.name == "nt", reason="Windows has access lists")
@pytest.mark.parametrize(("name", "mode"), [("case.xlsx", 0o600), ("case", 0o700)])
def test_nothing_made_from_a_private_case_is_more_readable(name, mode):
    api.save(plant(Demand=demand(7)), "taken.xlsx")
    api.save(planned(), name)
    Path(name).chmod(mode)
    for out in ("copy.xlsx", "copy", "taken.xlsx"):
        api.save(api.load(name), out)
    api.write_model(api.load(name), "model.mps")
    made = [*map(Path, ("copy.xlsx", "copy", "taken.xlsx", "model.mps")), *Path("copy").iterdir()]
    assert {stat.S_IMODE(file.stat().st_mode) for file in made} == {0o600, 0o700}


@either
def test_watching_reads_a_file_only_when_its_size_or_time_changes(out, monkeypatch):
    case, reads, read = opened(planned(), out), [], source.load_content
    monkeypatch.setattr(source, "load_content", lambda path: reads.append(path) or read(path))
    assert not any(changed_on_disk(case) for _ in range(5)) and len(reads) == 1
    api.save(plant(), out)
    assert changed_on_disk(case)


def test_a_share_that_has_dropped_gives_a_sentence(monkeypatch):
    case, real = opened(planned()), os.stat

    def dropped(path, **settings):
        if "case.xlsx" in str(path):
            raise OSError(errno.EHOSTDOWN, "Host is down")
        return real(path, **settings)

    monkeypatch.setattr(os, "stat", dropped)
    assert not changed_on_disk(case)
    for call in (lambda: api.save(case, "case.xlsx"), lambda: api.load("case.xlsx")):
        with pytest.raises(api.CaseError, match="ost is down"):
            call()
    api.save(case, "elsewhere.xlsx")
    assert rows(api.load("elsewhere.xlsx")) == rows(case)
