"""What a save may replace without a backup: the case's own file, or unedited output that can be made again."""

from dataclasses import dataclass
from pathlib import Path

from engine.data.case import Case, Table
from engine.data.schema import INPUT_SHEETS, REQUIRED_SHEETS
from engine.files.seals import checksum
from engine.files.source import original_of


@dataclass(frozen=True)
class Target:
    is_own: bool  # the case was read from it or saved to it, and holds all that it holds but for edits
    subject: str  # for the new file's seal
    replaceable: list[str]  # the subjects of earlier output that holds nothing which the case's file lacks
    readers: int


def subjects_of(case: Case, path: Path) -> list[str]:
    """Digests of what the saved file is made from. The first is its own, and the others are as good.

    An unedited copy of a file is known by that file, so that a plan replaces the last one after the case has been
    edited there. Anything else is known by its inputs too, as it may be their only record.
    """
    original = original_of(case)
    if original and original.path == path:
        return ["itself"] if path in case.source.digests else [_digest(path, _inputs(case))]
    inputs = _inputs(case)
    text = _digest(inputs)
    if original is None:
        return [text]
    copy = _digest(original.path, case.setting("name"), [inputs[name] for name in REQUIRED_SHEETS])
    edited = _digest(original.path, text)
    return [copy, edited, text] if inputs == _inputs(Case(dict(original.tables))) else [edited, copy, text]


def _inputs(case: Case) -> dict[str, object]:
    sheets = [name for name, sheet in INPUT_SHEETS.items() if sheet.since == 1 or len(case[name])]
    return {name: _columns(without_plan_rows(case[name])) for name in sheets}


def without_plan_rows(table: Table) -> Table:
    """Without the rows that a solve or a save puts among the inputs."""
    if table.sheet.name == "Routes":
        return table.take(row for row, generated in enumerate(table.column("generated")) if generated is not True)
    if table.sheet.name == "Settings":
        names = enumerate(table.column("setting"))
        return table.take(row for row, name in names if not str(name).startswith(("plan ", "format version")))
    return table


def _columns(table: Table) -> object:
    return sorted((name, cells) for name, cells in table.columns.items() if cells.count(None) < len(cells))


def _digest(*values: object) -> str:
    return checksum(ascii(values).encode())
