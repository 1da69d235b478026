import os
import subprocess
import sys
from pathlib import Path

import pytest

from engine import api
from gui.files.recent import recent_files
from gui.files.recovery import abandoned_files
from tests.engine.files.books import save_book
from tests.engine.files.test_formulas import book as workbook_with
from tests.engine.files.test_versions import OWN, PLANT
from tests.gui.planner import click_button, plant


@pytest.fixture
def book(planner, tmp_path):
    """A workbook that is open, with one unsaved edit."""
    path = tmp_path / "Usine à Lyon.xlsx"
    api.save(plant(), path)
    planner.open_file(path)
    planner.go("Demand", 0, "quantity")
    planner.type("31\n")
    return path


def quantities(path):
    return api.load(path)["Demand"].column("quantity")


def change_elsewhere(path):
    case = api.load(path)
    case["Demand"].set(1, "quantity", 77.0)
    api.save(case, path)


def test_closing_asks_before_losing_edits(planner, book):
    with planner.answering("Cancel"):
        planner.window.close()
    assert planner.window.isVisible()
    with planner.answering("Save"):
        planner.window.close()
    assert not planner.window.isVisible()
    assert quantities(book) == [31, 20]
    assert recent_files() == [book]


def test_save_takes_in_the_cell_being_typed_and_undo_goes_back_past_it(planner, book):
    planner.type("21")
    planner.do("Save")
    planner.wait()
    assert quantities(book) == [31, 21]
    planner.do("Undo")
    assert planner.window.isWindowModified()
    planner.do("Save")
    planner.wait()
    assert quantities(book) == [31, 20]


def test_an_edit_made_while_saving_still_counts_as_unsaved(planner, book):
    planner.do("Save")
    planner.until(lambda: planner.window.files.activity)
    planner.type("21\n")
    planner.wait()
    assert planner.document.is_modified == (quantities(book) != [31, 21])


def test_a_change_on_disk_is_offered_for_reloading(planner, book):
    change_elsewhere(book)
    planner.window.files.look_at_disk()
    planner.until(planner.workspace.file_banner.isVisible)
    with planner.answering("Reload"):
        click_button(planner.workspace.file_banner, "Reload")
    assert planner.column("Demand", "quantity") == [30, 77]
    assert not planner.workspace.file_banner.isVisible()


def test_a_change_on_disk_is_never_overwritten_unasked(planner, book):
    change_elsewhere(book)
    copy = book.with_name("copy.xlsx")
    with planner.answering("Save a copy…", copy) as asked:
        planner.do("Save")
    assert "changed outside" in asked[0]
    assert (quantities(book), quantities(copy)) == ([30, 77], [31, 20])
    assert planner.document.path == copy


def test_a_change_on_disk_is_overwritten_on_request(planner, book):
    change_elsewhere(book)
    with planner.answering("Overwrite"):
        planner.do("Save")
    assert quantities(book) == [31, 20]


def test_a_file_that_is_held_open_loses_nothing_and_can_be_tried_again(planner, book, monkeypatch):
    replace = os.replace

    def locked(source, target):
        if Path(target) == book:
            raise PermissionError(13, "The file is in use")
        replace(source, target)

    def unlock(dialog):
        assert quantities(book) == [30, 20]
        monkeypatch.setattr(os, "replace", replace)
        click_button(dialog, "Try again")

    monkeypatch.setattr(os, "replace", locked)
    with planner.answering(unlock) as asked:
        planner.do("Save")
    assert "Excel" in asked[0]
    assert quantities(book) == [31, 20]


def test_a_save_that_cannot_keep_everything_says_so_first_and_offers_a_copy(planner, tmp_path):
    folder, copy = tmp_path / "case", tmp_path / "copy.xlsx"
    api.save(plant(), folder)
    products = "product,remark\nResin,ask sales\nGlue,\n"
    (folder / "Products.csv").write_text(products, encoding="utf-8")
    planner.open_file(folder)
    planner.go("Products")
    with planner.answering("Delete these too"):
        planner.do("Delete rows")
    with planner.answering("Save a copy…", copy) as asked:
        planner.do("Save")
    assert "Products.csv!B2" in asked[0]
    assert (folder / "Products.csv").read_text(encoding="utf-8") == products
    assert quantities(copy) == [20]


def test_a_file_that_is_no_workbook_gets_one_sentence_and_the_open_case_stays(planner, tmp_path):
    planner.open(plant())
    (tmp_path / "broken.xlsx").write_bytes(b"PK nothing")
    with planner.answering("OK") as asked:
        planner.window.files.open(tmp_path / "broken.xlsx")
    assert "broken.xlsx can't be opened" in asked[0]
    assert planner.column("Demand", "quantity") == [30, 20]


def test_the_import_report_lists_what_was_interpreted(planner, tmp_path):
    api.save(plant(), tmp_path / "case")
    (tmp_path / "case" / "Products.csv").write_text("product,colour\nResin,red\nGlue,white\n", encoding="utf-8")
    planner.open_file(tmp_path / "case" / "Products.csv")
    assert planner.workspace.problems.isVisible()
    assert any("colour" in note.message for note in planner.workspace.problems.list.findings)


_APPLICATION = """
import sys
from pathlib import Path
from PySide6.QtCore import QStandardPaths, QTimer
from gui.app import create_application
from gui.window.main_window import MainWindow
from engine import api

QStandardPaths.setTestModeEnabled(sys.platform != "linux")
application, window, path = create_application(), MainWindow(), Path(sys.argv[1])
window.show()
window.document.open(api.load(path), path)
window.workspace.editor.list.enter([(0, 3, "4711")], "Typing")
sys.exit(application.exec())
"""


def test_edits_are_recovered_after_the_application_is_killed(planner, tmp_path):
    path = tmp_path / "case.xlsx"
    api.save(plant(), path)
    folder = planner.window.files.recovery.file.parent
    with subprocess.Popen([sys.executable, "-c", _APPLICATION, path], cwd=Path(__file__).parents[3]) as application:
        try:
            planner.until(lambda: list(folder.glob("*.edits")) or application.poll() is not None)
            assert abandoned_files() == []  # its window is still open
        finally:
            application.kill()
    with planner.answering("Recover"):
        planner.window.files.offer_recovery()
    assert planner.column("Demand", "quantity") == [4711, 20]
    assert planner.document.is_modified
    planner.do("Save")
    planner.until(lambda: not list(folder.glob("*.edits")))
    assert quantities(path) == [4711, 20]


def test_a_formula_follows_the_typing_and_its_undo_and_is_saved_with_its_new_value(planner, tmp_path):
    path = workbook_with(tmp_path, {"Demand!D3": ("=D2*2", 20), "Demand!D4": ("=MYMACRO(D3)", 1)})
    planner.open_file(path)
    planner.go("Demand", 0, "quantity")
    planner.type("31\n")
    planner.wait()
    assert planner.column("Demand", "quantity")[:2] == [31, 62]
    assert [finding.cell for finding in planner.document.findings if finding.severity == "error"] == ["D4"]
    planner.do("Undo")
    planner.wait()
    assert planner.column("Demand", "quantity") == [10, 20, 1] and not planner.document.is_modified
    planner.do("Redo")
    planner.do("Save")
    planner.wait()
    assert quantities(path)[:2] == [31, 62] and not planner.document.is_modified


def test_the_window_takes_up_new_names_in_one_step_of_undo(planner, tmp_path):
    path = save_book(tmp_path / "case.xlsx", PLANT | OWN)
    planner.open_file(path)
    offer = planner.workspace.problems.take_up
    with planner.answering("Take up") as asked:
        offer.click()
    planner.until(lambda: planner.column("Modes", "batch size") == [25, 40] and not offer.isVisible())
    assert "'batch size' at Modes!C1" in asked[0]
    for batches, qualities in (([25, 40], 1), ([None, None], 0)):
        planner.do("Save")
        planner.wait()
        for case in (planner.document.case, api.load(path)):
            assert (case["Modes"].column("batch size"), len(case["Qualities"])) == (batches, qualities)
        planner.document.undo_stack.undo()
    assert offer.isVisible()
