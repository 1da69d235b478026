"""Saves a case as a folder of CSV files. In the folder that it came from, each file keeps its layout and dialect."""

import codecs
import csv
import io
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from engine.data.case import Case
from engine.data.clipboard import safe_text
from engine.data.numbers import number_readings
from engine.data.schema import SHEETS
from engine.files.atomic import replace_files
from engine.files.editing.edit import Edit
from engine.files.formats.books import load_content
from engine.files.formats.delimited import REPORT_LIST, REPORT_LIST_HEADING, Folder, sheet_title
from engine.files.formats.grid import Dialect, Grid, cell_name, is_blank
from engine.files.layout.headings import best_matches
from engine.files.layout.places import Places
from engine.files.names import Names
from engine.files.plain import PlainSheet, own_sheets, plain_case, plain_losses, plain_table
from engine.files.report.content import Report
from engine.files.source import Original, digest


class FolderSave:
    """Making one works out `losses` and touches nothing on disk."""

    def __init__(self, case: Case, original: Original | None, path: Path) -> None:
        self.case, self.original, self.path = case, original, path
        self.places: dict[str, Places] = {}
        self.losses: list[str] = []
        self._files: dict[str, bytes] = {}
        self._in_place = original is not None and original.path == path
        if original and self._in_place and isinstance(original.content, dict):
            self._edit(Folder(original.content), original)
        else:
            self.losses = plain_losses(original, to_folder=True)

    def write(self, report: Report) -> str:
        """Gives the digest of what is now on disk."""
        content = load_content(self.path) if self.path.is_dir() else {}
        present = Folder(content if isinstance(content, dict) else {})
        files = self._files | self._case_files()
        spared = self.original.own_sheets if self.original and self._in_place else []
        others = [name for name in present.names if name not in present.reports and name not in spared]
        # A sheet that the case doesn't have must go, or it would be read as part of it.
        matches = best_matches(list(map(sheet_title, others)), tuple(SHEETS))
        stale = present.reports | {others[index] for indexes in matches.values() for index in indexes}
        files |= _report_files(report, [name for name in (*present.names, *files) if name not in present.reports])
        changed = {name: data for name, data in files.items() if present.files.get(name) != data}
        replace_files(self.path, changed, stale - set(files))
        return digest({name: data for name, data in present.files.items() if name not in stale} | files)

    def _edit(self, folder: Folder, original: Original) -> None:
        for sheet, edit in original.edits(self.case).items():
            name = edit.layout.name
            self.places[sheet] = edit.places
            self._files[name] = self._edited(folder.grid(name), edit) if edit else folder.files[name]

    def _edited(self, grid: Grid, edit: Edit) -> bytes:
        dialect = grid.dialect or Dialect()
        decimal = edit.layout.decimal or ("," if dialect.separator == ";" else ".")
        rows: dict[int, list[str]] = {}
        for old, fields in enumerate(zip(*grid.columns, strict=True)):
            if (new := edit.moves.follow(old) if edit.moves else old) is not None:
                rows[new] = list(fields)
            elif own := [index for index in edit.layout.own_columns if not is_blank(fields[index])]:
                self.losses.append(f"Your own cell {grid.name}!{cell_name(old, own[0])} is deleted with its row.")
        width = max([len(grid.columns), *(max(cells) + 1 for cells in edit.cells.values())])
        lines = [rows.get(row, []) for row in range(max([-1, *rows, *edit.cells]) + 1)]
        for line in lines:
            line += [""] * (width - len(line))
        for row, cells in edit.cells.items():
            for index, value in cells.items():
                lines[row][index] = _unmistakable(_field(value, decimal)) if isinstance(value, float) else _field(value)
        self.losses += edit.losses
        return _encoded(lines, dialect)

    def _case_files(self) -> dict[str, bytes]:
        original, files = self.original, {}
        if self._in_place:
            new = [self.case[name] for name in SHEETS if name not in self.places and len(self.case[name])]
            sheets = [plain_table(table, ".") for table in new]
        else:
            sheets = plain_case(self.case, original, ".")
        self.places |= {sheet.name: sheet.places() for sheet in sheets}
        if original and not self._in_place and isinstance(original.content, dict):
            files = {name: original.content[name] for name in original.own_sheets}
        elif original and not self._in_place:
            names = Names(list(self.places))
            files = {f"{names.claim(sheet.name)}.csv": _plain_file(sheet) for sheet in own_sheets(original)}
        return files | {f"{sheet.name}.csv": _plain_file(sheet) for sheet in sheets}


def _report_files(report: Report, taken: list[str]) -> dict[str, bytes]:
    names = Names(list(map(sheet_title, taken)))
    files = {f"{names.claim(table.name)}.csv": _plain_file(table) for table in report.tables.values()}
    return files | {REPORT_LIST: "\r\n".join([REPORT_LIST_HEADING, *files, ""]).encode()} if files else {}


def _plain_file(sheet: PlainSheet) -> bytes:
    columns = []
    for values in sheet.columns:
        fields = {value: _field(value) for value in set(values)}
        columns.append(map(fields.__getitem__, values))
    rows = zip(*columns, strict=True)
    return _encoded(rows, Dialect(), [_field(heading) for heading in sheet.headings])


def _field(value: Any, decimal: str = ".") -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    return safe_text(value if value is None or isinstance(value, str | float) else str(value), decimal)


def _unmistakable(number: str) -> str:
    """Among the planner's own spellings, 1.125 could be taken for a thousand; 1.1250 can't."""
    point, comma = number_readings(number)
    return number + "0" * (None not in (point, comma) and point != comma)


def _encoded(rows: Iterable[Sequence[str]], dialect: Dialect, header: Sequence[str] = ()) -> bytes:
    file = io.StringIO()
    file.write(dialect.preamble)
    writer = csv.writer(file, delimiter=dialect.separator, lineterminator=dialect.newline)
    writer.writerows([header] if header else [])
    writer.writerows(rows)
    text = file.getvalue()
    try:
        return text.encode(dialect.encoding)
    except UnicodeError:  # Excel needs the mark to read accents; plain text goes without, as scripts trip over it
        return codecs.BOM_UTF8 + text.encode(errors="replace")
