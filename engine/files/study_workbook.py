"""Writes the tables of a study or of reports, as a workbook, a PDF file or a folder of CSV files."""

import csv
import io
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.data.clipboard import safe_text
from engine.data.findings import CaseError
from engine.files.atomic import ANYONE, locked, replace_file, replace_files
from engine.files.backups import backed_up, write_output
from engine.files.formats.books import load_content
from engine.files.formats.delimited import REPORT_LIST
from engine.files.names import Names
from engine.files.pack.document import Pack
from engine.files.pack.of_tables import chart_of, front_page, pack_of
from engine.files.pack.workbook import ChartData, add_pages
from engine.files.plain import PlainSheet
from engine.files.report.frames import sheet_of
from engine.files.report.looks import REPORT_TAB, column_look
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
    if path.suffix.lower() not in (".xlsx", ".pdf") or path.is_dir():
        with locked(path, True, readers):
            return _write_folder(path, {f"{title}.csv": _csv(table) for title, table in tables.items()}, readers)
    sheets = {title: sheet_of(title, table) for title, table in tables.items()}
    if path.suffix.lower() == ".pdf":
        return write_pdf(pack_of(sheets, name), path, readers)
    return write_draft(_draft(sheets, name), path, readers)


def write_pdf(pack: Pack, path: Path, readers: int) -> Path | None:
    from engine.files.pack.pdf import pack_pdf

    return write_output(path, pack_pdf(pack), "pdf", readers)


def write_draft(draft: Draft, path: Path, readers: int) -> Path | None:
    draft.book.set_properties({"subject": f"{_MARK} in {len(draft.names)} sheets"})
    patch = Patch(draft.finish())
    patch.fill(draft)
    data = sealed_workbook(patch.package.packed(), _SUBJECT)
    with (
        locked(path, False, readers),
        backed_up(path, path.is_file() and workbook_subject(path.read_bytes()) != _SUBJECT) as backup,
    ):
        replace_file(path, data, readers)
    return backup


def _write_folder(path: Path, tables: dict[str, bytes], readers: int) -> Path | None:
    present = load_content(path)
    assert isinstance(present, dict)
    subject, unedited = unedited_files(present)
    earlier = unedited if subject == _SUBJECT else set()
    files = tables | {REPORT_LIST: report_list(tables, {}, _SUBJECT)}
    in_the_way = [name for name in files if name not in earlier and (path / name).is_file()]
    with backed_up(path, bool(in_the_way), in_the_way) as backup:
        replace_files(path, files, earlier - set(files), readers)
    return backup


def _is_study(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as workbook:
            # A workbook that the planner has added sheets to is theirs.
            properties = workbook.read("docProps/core.xml").decode("utf-8", "replace")
            sheets = sum(name.startswith("xl/worksheets/sheet") for name in workbook.namelist())
            return f"{_MARK} in {sheets} sheets" in properties
    except (OSError, KeyError, zipfile.BadZipFile):
        return False


def _csv(table: "pd.DataFrame") -> bytes:
    text, cells = io.StringIO(), table.astype(object).where(table.notna(), None).to_numpy().tolist()
    csv.writer(text).writerows(map(_field, row) for row in [list(table.columns), *cells])
    return text.getvalue().encode("utf-8-sig")


def _field(cell: Any) -> str:
    return safe_text(cell if cell is None or isinstance(cell, str | float | bool) else str(cell))


def _draft(tables: Mapping[str, PlainSheet], name: str) -> Draft:
    draft, front = Draft(), front_page(tables)
    if front:
        add_pages(draft, Pack(name or "Study", "", [front]))
    names, sheets = Names(draft.names), []
    for table in tables.values():
        looks = [column_look(*column) for column in zip(table.headings, table.columns, strict=True)]
        sheets.append(sheet := draft.sheet(names.claim(table.name), REPORT_TAB))
        draft.table(sheet, table.headings, table.columns, looks)
    if not front and (chart := chart_of(tables)):
        sheets[0].insert_chart(next(iter(tables.values())).height + 2, 0, ChartData(draft).chart(chart))
    return draft
