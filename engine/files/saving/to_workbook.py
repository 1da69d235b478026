"""Saves a case as a workbook: into the planner's own where there is one, and otherwise afresh."""

from pathlib import Path

from engine.data.case import Case
from engine.files.atomic import replace_file
from engine.files.backups import backed_up
from engine.files.calculation.following import store_new_values
from engine.files.editing.edit import Edit
from engine.files.formats.books import unpacking
from engine.files.layout.places import Places
from engine.files.names import OURS, Names
from engine.files.plain import new_sheets, own_sheets, plain_case, plain_losses
from engine.files.report.content import Report
from engine.files.report.sheets import add_reports
from engine.files.saving.template import add_case_sheets
from engine.files.seals import sealed_workbook, workbook_subject
from engine.files.source import Original, digest
from engine.files.target import Target
from engine.files.xlsx.draft import Draft
from engine.files.xlsx.patch import Patch
from engine.files.xlsx.report_marks import has_edited_reports


class WorkbookSave:
    """Making one works out `losses` and touches nothing on disk."""

    is_folder = False

    def __init__(self, case: Case, original: Original | None, path: Path) -> None:
        self.case, self.original, self.path = case, original, path
        self.places: dict[str, Places] = {}
        self._patch: Patch | None = None
        self._edits: dict[str, Edit] = {}
        if original and (data := original.workbook):
            with unpacking(original.path.name):
                self.losses = self._edit(Patch(data), original)
        else:
            self.losses = plain_losses(original, to_folder=False)

    def write(self, report: Report, target: Target) -> tuple[str, Path | None]:
        """Gives the digest of what is now on disk, and the backup if one was needed."""
        patch = (
            self._add_to(self._patch, self.original, report) if self._patch and self.original else self._afresh(report)
        )
        data = sealed_workbook(patch.package.packed(), target.subject)
        with backed_up(self.path, self._would_lose_work(target)) as backup:
            replace_file(self.path, data, target.readers)
        return digest(data), backup

    def _would_lose_work(self, target: Target) -> bool:
        if not self.path.is_file() or not (present := self.path.read_bytes()):
            return False
        subject = workbook_subject(present)
        if not target.is_own:
            return subject not in target.replaceable
        with unpacking(self.path.name):
            return subject is None and self._patch is not None and has_edited_reports(present)

    def _edit(self, patch: Patch, original: Original) -> list[str]:
        self._patch, self._edits = patch, original.edits(self.case)
        patch.fit(self._edits)
        patch.edit(self._edits, original.is_continued)
        self.places = {edit.sheet: edit.places for edit in self._edits.values()}
        if patch.workbook.allow_macros(self.path.suffix.lower() == ".xlsm"):
            patch.losses.append("An .xlsx file can't hold the workbook's macros. Save it as .xlsm to keep them.")
        if patch.package.related("", "/digital-signature/origin"):
            patch.losses.append("The workbook's digital signature is no longer valid once it has been changed.")
        return patch.losses

    def _add_to(self, patch: Patch, original: Original, report: Report) -> Patch:
        workbook, draft = patch.workbook, Draft(patch.workbook.from_1904)
        has_new_values = store_new_values(self.case, self._edits, workbook)
        patch.keep_tables_on_reports({name: table.headings for name, table in report.tables.items()})
        names = Names([name for name in workbook.names() if name not in workbook.reports()])
        # A marked sheet of ours, even an empty one, tells the next reading that its namesake is the planner's.
        taken = original.namesakes.values()
        sheets = new_sheets(self.case, self.places, None, taken)
        self.places |= {sheet.name: sheet.places() for sheet in sheets}
        for sheet in sheets:
            sheet.name = names.claim(sheet.name + OURS * (sheet.name in taken))  # a chart may have the name too
        add_case_sheets(draft, sheets, self.case)
        add_reports(draft, report, names, patch.referenced_reports())
        if any(self._edits.values()) or has_new_values or draft.names:
            workbook.recalculate_on_opening()
        patch.replace_reports(draft)
        # A copy is made to be handed on, so it opens at the summary, unless that would touch a sheet of the planner's.
        if original.path != self.path and draft.reports and workbook.active_sheet() not in original.own_sheets:
            patch.open_at(draft.reports[0])
        return patch

    def _afresh(self, report: Report) -> Patch:
        sheets, own = plain_case(self.case, self.original, None), own_sheets(self.original) if self.original else []
        self.places = {sheet.name: sheet.places() for sheet in sheets}
        names, draft = Names(list(self.places)), Draft()
        for sheet in own:
            sheet.name = names.claim(sheet.name)
        add_reports(draft, report, names, [])
        add_case_sheets(draft, sheets + own, self.case)
        patch = Patch(draft.finish())
        patch.fill(draft)
        patch.workbook.allow_macros(self.path.suffix.lower() == ".xlsm")
        return patch
