"""What a case remembers of its file, so that a save can keep the planner's work and never overwrites another's."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from threading import Lock

from engine.data.case import Case, Table
from engine.data.findings import CaseError, Finding
from engine.files.atomic import ANYONE, OWNER, stamp
from engine.files.editing.edit import Edit, edit_of
from engine.files.editing.matching import is_same_reading
from engine.files.formats.books import Content, load_content, text_files
from engine.files.layout.places import Layout
from engine.files.xlsx.package import Package
from engine.files.xlsx.workbook import PART, Workbook

_REREADING = Lock()  # all threads must get the same reading, since row ids belong to it


def digest(content: Content) -> str:
    if isinstance(content, bytes):
        return sha256(content).hexdigest()
    return sha256(repr([(name, digest(data)) for name, data in sorted(content.items())]).encode()).hexdigest()


@dataclass(eq=False)
class Original:
    """The file as it was read. Every save starts from it, so an edit that is undone leaves no trace."""

    path: Path
    content: Content = field(repr=False)
    tables: dict[str, Table] = field(repr=False)  # each with its Layout as origin
    own_sheets: list[str]
    namesakes: dict[str, str]  # those of them that have the name of one of Tankline's, with that name
    version: int  # of the format, by which it was read
    findings: list[Finding] = field(repr=False)
    read_anew: Callable[["Original"], "Original"] = field(repr=False)
    is_continued: bool = False  # by a new case, which needs the values of formulas whose rows it has left behind
    _newest: "Original | None" = field(default=None, init=False, repr=False)

    @cached_property
    def layouts(self) -> dict[str, Layout]:
        """Of the sheets that the file has."""
        return {sheet: table.origin for sheet, table in self.tables.items() if isinstance(table.origin, Layout)}

    def newest(self) -> "Original":
        """The same file as the newest format version reads it."""
        with _REREADING:
            self._newest = self._newest or self.read_anew(self)
        return self._newest

    def reading_of(self, case: Case) -> "Original":
        """The newest once the case has taken up its names, which its Settings show: undoing that comes back to this."""
        newest = self._newest
        return newest if newest and is_same_reading(case["Settings"], newest.tables["Settings"]) else self

    @cached_property
    def workbook(self) -> bytes | None:
        """The content, if it is a workbook that can be changed in place."""
        if not isinstance(self.content, bytes) or not self.content.startswith(b"PK"):
            return None
        package = Package(self.content)
        return self.content if PART in package.names and not Workbook(package).is_strict else None

    def edits(self, case: Case) -> dict[str, Edit]:
        """What has to change in each of those sheets, by the file's name for it."""
        return {layout.name: _edit(case[sheet], self.tables[sheet], layout) for sheet, layout in self.layouts.items()}


def _edit(table: Table, old: Table, layout: Layout) -> Edit:
    """A value that a formula has given is no edit."""
    if table.calculated and is_same_reading(table, old):
        old, layout = old.copy(), replace(layout, periods=dict(layout.periods))
        for (row, name), cell in table.calculated.items():
            old.set(row, name, cell)
            if name == "period" and layout.periods:
                layout.periods[layout.period_columns[row]] = cell
    return edit_of(table, old, layout)


@dataclass(eq=False)
class Source:
    path: Path  # last read or saved
    original: Original | None = None
    digests: dict[Path, str] = field(default_factory=dict)  # of each file as it was when last read or saved
    accepted: dict[Path, set[str]] = field(default_factory=dict)  # the losses that each file has already taken

    _seen: tuple[object, bool] | None = None  # the size and time of the file at the last look, and the answer then

    def is_as_read(self, path: Path) -> bool:
        """Whether no save has replaced the original there."""
        return self.original is not None and self.digests.get(path) == digest(self.original.content)

    def has_changed(self, path: Path) -> bool:
        if path not in self.digests or not os.path.exists(path):
            return False
        try:
            return digest(load_content(path)) != self.digests[path]
        except CaseError:
            return False  # another program has it locked; a save would be refused for that

    def seems_changed(self) -> bool:
        """For asking often. On Windows an open file blocks another program's save, so it is read only on a sign."""
        state = self.path, self.digests.get(self.path), stamp(self.path)
        if self._seen is None or self._seen[0] != state:
            try:
                content = load_content(self.path)
            except CaseError:
                return False
            self._seen = state, state[1] not in (None, digest(content))
        return self._seen[1]


def original_of(case: Case) -> Original | None:
    """The case's file, as the case's format version reads it."""
    original: Original | None = case.source.original if case.source else None
    return original and original.reading_of(case)


def readers_of(case: Case | None, target: Path | None = None) -> int:
    """The permissions that keep what is made from the case no more readable than its file, which may be the target."""
    if case is None or case.source is None:
        return ANYONE
    is_own = target is not None and target in case.source.digests and os.path.exists(target)
    path = target if target and is_own else (case.source.original or case.source).path
    try:
        is_folder = path.is_dir()
        modes = [file.stat().st_mode for file in (text_files(path) if is_folder else [path])]
        modes += [path.stat().st_mode << 2] * is_folder  # a folder's files are read by those who may enter it
    except OSError:
        return OWNER
    return OWNER | sum(0o7 << shift for shift in (3, 0) if all(mode >> shift & 0o4 for mode in modes))
