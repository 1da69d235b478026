"""Saves a case as a folder of CSV files. In the folder that it came from, each file keeps its layout and dialect."""

from pathlib import Path

from engine.data.case import Case
from engine.data.numbers import unmistakable
from engine.data.schema import FORMAT_VERSION
from engine.data.versions import sheets_of, stated_version
from engine.files.atomic import replace_files
from engine.files.backups import backed_up
from engine.files.calculation.following import new_values
from engine.files.editing.edit import Edit
from engine.files.formats.books import load_content
from engine.files.formats.delimited import REPORT_LIST, Folder, csv_field, csv_file, sheet_title
from engine.files.grid import Dialect, Grid, cell_name, is_blank
from engine.files.layout.headings import best_matches
from engine.files.layout.places import Places
from engine.files.names import Names
from engine.files.plain import new_sheets, own_sheets, plain_case, plain_losses
from engine.files.report.content import Report
from engine.files.seals import report_list, unedited_files
from engine.files.source import Original, digest
from engine.files.target import Target


class FolderSave:
    """Making one works out `losses` and touches nothing on disk."""

    is_folder = True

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

    def write(self, report: Report, target: Target) -> tuple[str, Path | None]:
        """Gives the digest of what is now on disk, and the backup if one was needed."""
        content = load_content(self.path)
        present = Folder(content if isinstance(content, dict) else {})
        files = self._files | self._case_files()
        spared = self.original.own_sheets if self.original and self._in_place else []
        others = [name for name in present.names if name not in present.reports and name not in spared]
        # A sheet that the case doesn't have must go, or it would be read as part of it.
        version = FORMAT_VERSION if self._in_place else stated_version(self.case) or FORMAT_VERSION
        matches = best_matches(list(map(sheet_title, others)), tuple(sheets_of(version)))
        sheets = {others[index] for indexes in matches.values() for index in indexes}
        stale = present.reports | sheets
        taken = [name for name in (*present.names, *files) if name not in present.reports]
        reports = _report_files(report, taken + (self.original.own_sheets if self.original else []))
        files |= reports | ({REPORT_LIST: report_list(reports, files, target.subject)} if reports else {})
        changed = {name: data for name, data in files.items() if present.files.get(name) != data}
        removed = stale - set(files)

        subject, unedited = unedited_files(present.files)
        expendable = unedited if subject in target.replaceable else unedited & present.reports
        if target.is_own:
            expendable |= set(present.names) - present.reports
        # Windows takes notes.csv and Notes.csv for one file.
        touched = {name.casefold() for name in (*changed, *removed)}
        at_risk = {name for name in present.names if name.casefold() in touched} - expendable
        with backed_up(self.path, bool(at_risk), at_risk | stale) as backup:
            replace_files(self.path, changed, removed, target.readers)
        return digest(load_content(self.path)), backup

    def _edit(self, folder: Folder, original: Original) -> None:
        for name, edit in original.edits(self.case).items():
            self.places[edit.sheet] = edit.places
            self._files[name] = self._edited(folder.grid(name), edit) if edit else folder.files[name]

    def _edited(self, grid: Grid, edit: Edit) -> bytes:
        dialect = grid.dialect or Dialect()
        decimal = edit.layout.convention.decimal or ("," if dialect.separator == ";" else ".")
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
                lines[row][index] = (
                    unmistakable(csv_field(value, decimal)) if type(value) is float else csv_field(value)
                )
        self.losses += edit.losses
        return csv_file(lines, dialect)

    def _case_files(self) -> dict[str, bytes]:
        original, fresh = self.original, new_values(self.case)
        sheets = (
            new_sheets(self.case, self.places, ".") if self._in_place else plain_case(self.case, original, ".", fresh)
        )
        self.places |= {sheet.name: sheet.places() for sheet in sheets}
        if original is None or self._in_place:
            files = {}
        elif isinstance(original.content, dict):
            files = {name: original.content[name] for name in original.own_sheets}
        else:
            names, shown = Names(list(self.places)), (own for own in own_sheets(original, fresh) if not own.is_hidden)
            files = {f"{names.claim(sheet.name)}.csv": sheet.as_csv() for sheet in shown}
        return files | {f"{sheet.name}.csv": sheet.as_csv() for sheet in sheets}


def _report_files(report: Report, taken: list[str]) -> dict[str, bytes]:
    names = Names(list(map(sheet_title, taken)))
    return {f"{names.claim(table.name)}.csv": table.as_csv() for table in report.tables.values()}
