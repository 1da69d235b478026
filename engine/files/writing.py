"""Saves a case, with the reports of its plan, as a workbook or a folder of CSV files."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from engine.data.case import Case
from engine.data.findings import CaseError, refuse_errors
from engine.data.versions import VERSION, version_row
from engine.files.atomic import explained, locked
from engine.files.layout.places import Layout, Places
from engine.files.source import Source, original_of, readers_of
from engine.files.target import Target, subjects_of
from engine.files.upgrading import in_its_version, in_the_way, version_to_save

if TYPE_CHECKING:
    import pandas as pd

    from engine.check.result import Result
    from engine.files.saving.to_folder import FolderSave
    from engine.files.saving.to_workbook import WorkbookSave

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_READ_ONLY_SUFFIXES = (".xls", ".ods", ".xlsb", ".csv")
_MOST_LOSSES = 12


class ChangedOnDisk(CaseError):
    """The file has been changed by someone else since it was read or saved."""


def changed_on_disk(case: Case) -> bool:
    return isinstance(case.source, Source) and case.source.seems_changed()


def losses(case: Case, path: str | Path) -> list[str]:
    """What saving there can't keep, in sentences, leaving out what an earlier save there has already lost."""
    path = Path(path).resolve()
    if path.suffix.lower() in _READ_ONLY_SUFFIXES and not os.path.isdir(path):
        return [_not_writable(path)]
    accepted = case.source.accepted.get(path, ()) if case.source else ()
    found = [loss for loss in dict.fromkeys(_prepare(case, path).losses) if loss not in accepted]
    return found if len(found) <= _MOST_LOSSES else [*found[:_MOST_LOSSES], f"And {len(found) - _MOST_LOSSES:,} more."]


def write_case(
    case: Case,
    path: str | Path,
    result: "Result | None" = None,
    *,
    summary: Mapping[str, object] | None = None,
    extra: "Mapping[str, pd.DataFrame] | None" = None,
    overwrite: bool = False,
    accepts_losses: bool = False,
    keeps_old: bool = False,
) -> Path | None:
    """Writes the case's tables, and in place of any earlier reports those of `result`.

    `summary` has further rows for the Summary, and `extra` further report sheets. The tables are left as they are, and
    `case.source` comes to describe the saved file. Raises CaseError, with nothing on disk changed, if it can't be done.

    What would be lost at `path` is backed up first, and the backup's path is returned. Of the case's own file that
    is its `losses`, unless the planner `accepts_losses`, and all of it with `keeps_old`.
    """
    from engine.files.report.content import make_report

    path = Path(path).resolve()
    save, report = _prepare(case, path), make_report(case, result, summary or {}, extra or {})
    source = case.source or Source(path)
    has_new_losses = not accepts_losses and not set(save.losses) <= source.accepted.get(path, set())
    readers = readers_of(case, path)
    with locked(path, save.is_folder, readers):
        has_changed = source.has_changed(path)
        if has_changed and not overwrite:
            raise ChangedOnDisk(
                f"{path.name} has changed on disk since it was opened. Reload it, or save under another name."
            )
        is_own = path in source.digests and not (has_changed or has_new_losses or keeps_old)
        subjects = subjects_of(case, path)
        target = Target(is_own, subjects[0], [] if path in source.digests else subjects, readers)
        written, backup = save.write(report, target)
    case.source = source
    source.path, source.digests[path], source.accepted[path] = path, written, set(save.losses)
    for name, places in save.places.items():
        table = save.case[name]
        if isinstance(table.origin, Layout):
            table.origin.saved = _by_row_id(places, table.row_ids)
    return backup


def _prepare(case: Case, path: Path) -> "WorkbookSave | FolderSave":
    from engine.files.calculation.following import recalculated
    from engine.files.saving.to_folder import FolderSave
    from engine.files.saving.to_workbook import WorkbookSave

    original = original_of(case := in_its_version(case))
    refuse_errors(in_the_way(case))
    with explained(path):
        is_folder, exists = path.is_dir(), path.exists()
    if path.suffix.lower() in WORKBOOK_SUFFIXES and not is_folder:
        return WorkbookSave(_with_version(case), original, path)
    if not is_folder and (path.suffix.lower() in _READ_ONLY_SUFFIXES or exists):
        raise CaseError(_not_writable(path))
    return FolderSave(_with_version(recalculated(case)), original, path)


def _not_writable(path: Path) -> str:
    return f"A case can't be saved as {path.name}. Save it as an .xlsx workbook, or as a folder of CSV files."


def _with_version(case: Case) -> Case:
    """The version's row stays where the file has it, and otherwise goes last."""
    stamped = Case(dict(case.tables), source=case.source)
    settings = stamped.tables["Settings"] = stamped["Settings"].copy()
    version, original = float(version_to_save(case)), original_of(case)
    if (row := version_row(settings)) is not None:
        settings.set(row, "value", max(version, settings.column("value")[row]))
    elif VERSION not in settings.column("setting"):
        before = original.tables["Settings"].column("setting") if original and "Settings" in original.tables else []
        row = before.index(VERSION) if VERSION in before else len(settings)
        settings.insert(min(row, len(settings)), [{"setting": VERSION, "value": version}])
    return stamped


def _by_row_id(places: Places, row_ids: list[int]) -> Places:
    def reordered(values: list[int]) -> list[int]:
        by_id = [-1] * (max(row_ids, default=-1) + 2)  # the spare place at the end takes the new rows
        for row_id, value in zip(row_ids, values, strict=False):
            by_id[row_id] = value
        return by_id[:-1] if values else []

    return replace(places, rows=reordered(places.rows), period_columns=reordered(places.period_columns))
