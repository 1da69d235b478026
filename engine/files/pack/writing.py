"""Writes a pack, which never replaces a case or a workbook of the planner's."""

from pathlib import Path

from engine.data.findings import CaseError
from engine.files.atomic import ANYONE
from engine.files.pack.document import Pack
from engine.files.pack.workbook import add_pages
from engine.files.study_workbook import require_study_target, write_draft, write_pdf
from engine.files.xlsx.draft import Draft


def require_pack_target(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".xlsx") or path.is_dir():
        raise CaseError(f"A pack can't be written as {path.name}. Give a name that ends in .pdf or .xlsx.")
    require_study_target(path)


def write_pack(pack: Pack, path: Path, readers: int = ANYONE) -> Path | None:
    """Gives the backup, if anything but unedited output was in the way."""
    require_pack_target(path := path.resolve())
    if path.suffix.lower() == ".pdf":
        return write_pdf(pack, path, readers)
    add_pages(draft := Draft(), pack)
    return write_draft(draft, path, readers)
