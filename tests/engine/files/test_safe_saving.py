import errno
import os
import time
from itertools import count
from math import inf
from pathlib import Path

import pytest

from engine.data.findings import CaseError
from engine.files.reading import read_case
from engine.files.writing import ChangedOnDisk, changed_on_disk, write_case
from tests.engine.files.books import rows, save_book, save_folder


@pytest.fixture(params=["workbook", "folder"])
def path(request, tmp_path):
    return save_book(tmp_path / "case.xlsx", {}) if request.param == "workbook" else save_folder(tmp_path / "case", {})


def edited(path, days=1.0):
    case = read_case(path)
    case["Periods"].set(0, "days", days)
    case["Products"].set(0, "rest days", days)
    return case


def on_disk(folder):
    return {file: file.is_file() and file.read_bytes() for file in folder.rglob("*")}


def hold(monkeypatch, file, times=inf):
    """Another program has the file open, and lets go after so many attempts to replace it."""
    real, attempts = os.replace, count(1)

    def blocked(source, target):
        if Path(target) == file and next(attempts) <= times:
            raise PermissionError(errno.EACCES, "In use")
        real(source, target)

    monkeypatch.setattr(os, "replace", blocked)
    monkeypatch.setattr(time, "sleep", lambda _: None)


def fail_at(monkeypatch, name, call, error):
    """That call of the function fails, and the others go through."""
    real, calls = getattr(os, name), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == call:
            raise error
        return real(*arguments)

    monkeypatch.setattr(os, name, failing)


def test_a_full_disk_leaves_everything_as_it_was(path, monkeypatch):
    before = on_disk(path.parent)
    fail_at(monkeypatch, "fsync", 2 if path.is_dir() else 1, OSError(errno.ENOSPC, "No space left on device"))
    with pytest.raises(CaseError, match="disk is full"):
        write_case(edited(path), path)
    assert on_disk(path.parent) == before


def test_a_file_that_excel_holds_leaves_everything_as_it_was(path, monkeypatch):
    before, case = on_disk(path.parent), edited(path)
    hold(monkeypatch, path / "Products.csv" if path.is_dir() else path)
    with pytest.raises(CaseError, match="open in Excel"):
        write_case(case, path)
    assert on_disk(path.parent) == before
    monkeypatch.undo()
    hold(monkeypatch, path / "Products.csv" if path.is_dir() else path, times=2)  # a virus scanner's short look
    write_case(case, path)
    assert rows(read_case(path)) == rows(case)


@pytest.mark.parametrize("step", range(1, 5))
def test_after_a_crash_a_folder_is_all_old_or_all_new(tmp_path, monkeypatch, step):
    old, case = rows(read_case(save_folder(tmp_path, {}))), edited(tmp_path)
    fail_at(monkeypatch, "replace", step, SystemExit())
    with pytest.raises(SystemExit):
        write_case(case, tmp_path)
    assert rows(read_case(tmp_path)) == (old if step == 1 else rows(case))


def test_anothers_change_is_seen_and_never_overwritten_unasked(path):
    mine = edited(path)
    write_case(mine, path)
    os.utime(path, (0, 0))
    assert not changed_on_disk(mine)
    write_case(edited(path, 2.0), path)
    assert changed_on_disk(mine)
    with pytest.raises(ChangedOnDisk):
        write_case(mine, path)
    assert read_case(path)["Periods"].get(0, "days") == 2
    write_case(mine, path, overwrite=True)
    assert read_case(path)["Periods"].get(0, "days") == 1
    assert not changed_on_disk(mine)


def test_sheets_that_the_case_lacks_are_cleared_from_a_folder(tmp_path):
    case = read_case(save_folder(tmp_path / "in", {}))
    out = save_folder(tmp_path / "out", {"plan runs.csv": "reactor\nR1", "Letter.txt": "keep"})
    write_case(case, out)
    assert rows(read_case(out)) == rows(case)
    assert (out / "Letter.txt").read_text() == "keep"


def test_a_place_that_cant_be_written_gets_a_sentence(tmp_path):
    path = save_book(tmp_path / "case.xlsx", {})
    for target in (path / "below.xlsx", path / "below", tmp_path / "case.csv"):
        with pytest.raises(CaseError, match="can't be saved"):
            write_case(read_case(path), target)
