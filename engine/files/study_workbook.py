"""Writes the tables of a comparison or a sensitivity study, as a workbook or a folder of CSV files."""

import csv
import io
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.data.clipboard import safe_text
from engine.data.findings import CaseError
from engine.files.atomic import ANYONE, locked, replace_file, replace_files
from engine.files.backups import backed_up
from engine.files.formats.books import load_content
from engine.files.formats.delimited import REPORT_LIST
from engine.files.seals import report_list, sealed_workbook, unedited_files, workbook_subject

if TYPE_CHECKING:
    import pandas as pd

_MARK, _SUBJECT = "Tankline study", "study"
_CHANGE_COLUMNS = (3, 4)  # of the table Tornado


def require_study_target(path: Path) -> None:
    """A study replaces only an earlier study, never a case or a planner's own workbook."""
    if path.is_dir():
        is_free = not any(file.name.lower() == "periods.csv" for file in path.iterdir())
    else:
        is_free = not path.exists() or _is_study(path)
    if not is_free:
        raise CaseError(f"{path} holds something other than a study, which would be lost. Choose another name.")
    if path.suffix.lower() in (".xls", ".xlsm", ".xlsb", ".ods", ".csv"):
        raise CaseError(f"A study can't be written as {path.suffix}. Give a name that ends in .xlsx, or a folder.")


def write_study(tables: Mapping[str, "pd.DataFrame"], path: Path, readers: int = ANYONE) -> Path | None:
    """Gives the backup, if anything but an unedited study was in the way."""
    path, sheets = path.resolve(), {name: _rows(table) for name, table in tables.items()}
    is_folder = path.suffix.lower() != ".xlsx"
    require_study_target(path)
    with locked(path, is_folder, readers):
        if is_folder:
            return _write_folder(path, {f"{name}.csv": _csv(rows) for name, rows in sheets.items()}, readers)
        with backed_up(path, path.is_file() and workbook_subject(path.read_bytes()) != _SUBJECT) as backup:
            replace_file(path, sealed_workbook(_workbook(sheets), _SUBJECT), readers)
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


def _rows(table: "pd.DataFrame") -> list[list[Any]]:
    cells = table.astype(object).where(table.notna(), None)
    return [list(table.columns), *cells.to_numpy().tolist()]


def _csv(rows: list[list[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(safe_text, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _workbook(sheets: dict[str, list[list[Any]]]) -> bytes:
    from xlsxwriter import Workbook

    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as workbook:
        workbook.set_properties({"subject": f"{_MARK} in {len(sheets)} sheets"})
        heading = workbook.add_format({"bold": True, "bottom": 1})
        amount = workbook.add_format({"num_format": "#,##0.00"})
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for column, cells in enumerate(zip(*rows, strict=True)):
                for row, cell in enumerate(cells):
                    if isinstance(cell, str):
                        sheet.write_string(row, column, cell, None if row else heading)
                    elif cell is not None:
                        sheet.write_number(row, column, cell, amount)
                width = max(len(f"{cell:,.2f}" if isinstance(cell, float) else str(cell)) for cell in cells)
                sheet.set_column(column, column, min(width + 2, 120))
            sheet.freeze_panes(1, 1 if len(rows[0]) > 1 else 0)
            if name == "Tornado" and len(rows) > 1:
                sheet.insert_chart(len(rows) + 1, 0, _tornado(workbook, name, len(rows) - 1))
    return data.getvalue()


def _tornado(workbook: Any, sheet: str, bars: int) -> Any:
    chart = workbook.add_chart({"type": "bar"})
    for column, colour in zip(_CHANGE_COLUMNS, ("#3B7DD8", "#E8862E"), strict=True):
        series = {"name": [sheet, 0, column], "categories": [sheet, 1, 0, bars, 0], "fill": {"color": colour}}
        chart.add_series(series | {"values": [sheet, 1, column, bars, column], "overlap": 100, "gap": 50})
    chart.set_title({"name": "Change in the objective", "name_font": {"size": 12}})
    chart.set_y_axis({"reverse": True, "label_position": "low"})
    chart.set_x_axis({"num_format": "#,##0"})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 760, "height": 140 + 34 * bars})
    return chart
