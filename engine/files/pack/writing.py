"""Writes a pack, or the tables of a study or of reports. None replaces a case or a workbook of the planner's."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from engine.data.findings import CaseError
from engine.files.atomic import ANYONE, locked
from engine.files.backups import replace_output, replace_outputs, write_output
from engine.files.formats.books import load_content
from engine.files.formats.delimited import REPORT_LIST
from engine.files.names import Names
from engine.files.pack.document import Pack
from engine.files.pack.of_tables import chart_of, front_page, pack_of
from engine.files.pack.workbook import ChartData, add_pages
from engine.files.plain import PlainSheet
from engine.files.report.frames import sheet_of
from engine.files.report.looks import add_table
from engine.files.seals import report_list, sealed_workbook, unedited_files, workbook_subject
from engine.files.xlsx.draft import Draft
from engine.files.xlsx.patch import Patch

if TYPE_CHECKING:
    import pandas as pd

_MARK, _SUBJECT = "Tankline study", "study"


def require_study_target(path: Path) -> None:
    """A study replaces only an earlier study, never a case or a planner's own workbook."""
    if path.is_dir():
        is_free = not any(file.name.lower() == "periods.csv" for file in path.iterdir())
    else:
        is_free = not path.exists() or path.suffix.lower() == ".pdf" or _is_study(path)
    if not is_free:
        raise CaseError(f"{path} holds something other than a study, which would be lost. Choose another name.")
    if path.suffix.lower() in (".xls", ".xlsm", ".xlsb", ".ods", ".csv"):
        raise CaseError(
            f"A study can't be written as {path.suffix}. Give a name that ends in .xlsx or .pdf, or a folder."
        )


def write_study(tables: Mapping[str, "pd.DataFrame"], path: Path, readers: int = ANYONE, name: str = "") -> Path | None:
    """`name` is the case's. Gives the backup, if anything but an unedited study was in the way."""
    require_study_target(path := path.resolve())
    sheets = {title: sheet_of(title, table) for title, table in tables.items()}
    if path.suffix.lower() not in (".xlsx", ".pdf") or path.is_dir():
        return _write_folder(path, {f"{title}.csv": sheet.as_csv() for title, sheet in sheets.items()}, readers)
    if path.suffix.lower() == ".pdf":
        return _write_pdf(pack_of(sheets, name), path, readers)
    return _write_draft(_draft(sheets, name), path, readers)


def require_pack_target(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".xlsx") or path.is_dir():
        raise CaseError(f"A pack can't be written as {path.name}. Give a name that ends in .pdf or .xlsx.")
    require_study_target(path)


def write_pack(pack: Pack, path: Path, readers: int = ANYONE) -> Path | None:
    """Gives the backup, if anything but unedited output was in the way."""
    require_pack_target(path := path.resolve())
    if path.suffix.lower() == ".pdf":
        return _write_pdf(pack, path, readers)
    add_pages(draft := Draft(), pack)
    return _write_draft(draft, path, readers)


def _write_pdf(pack: Pack, path: Path, readers: int) -> Path | None:
    from engine.files.pack.pdf import pack_pdf

    return write_output(path, pack_pdf(pack), "pdf", readers)


def _write_draft(draft: Draft, path: Path, readers: int) -> Path | None:
    draft.book.set_properties({"subject": f"{_MARK} in {len(draft.names)} sheets"})
    patch = Patch(draft.finish())
    patch.fill(draft)
    data = sealed_workbook(patch.package.packed(), _SUBJECT)
    return replace_output(path, data, lambda present: workbook_subject(present) == _SUBJECT, readers)


def _write_folder(path: Path, tables: dict[str, bytes], readers: int) -> Path | None:
    with locked(path, True, readers):
        present = load_content(path)
        assert isinstance(present, dict)
        subject, unedited = unedited_files(present)
        files = tables | {REPORT_LIST: report_list(tables, {}, _SUBJECT)}
        return replace_outputs(path, files, unedited if subject == _SUBJECT else set(), readers)


def _is_study(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as workbook:
            # A workbook that the planner has added sheets to is theirs.
            properties = workbook.read("docProps/core.xml").decode("utf-8", "replace")
            sheets = sum(name.startswith("xl/worksheets/sheet") for name in workbook.namelist())
            return f"{_MARK} in {sheets} sheets" in properties
    except (OSError, KeyError, zipfile.BadZipFile):
        return False


def _draft(tables: Mapping[str, PlainSheet], name: str) -> Draft:
    draft, front = Draft(), front_page(tables)
    if front:
        add_pages(draft, Pack(name or "Study", "", [front]))
    names = Names(draft.names)
    sheets = [add_table(draft, names.claim(table.name), table, is_report=False) for table in tables.values()]
    if not front and (chart := chart_of(tables)):
        sheets[0].insert_chart(next(iter(tables.values())).height + 2, 0, ChartData(draft).chart(chart))
    return draft
