"""What a case remembers of its file, so that a save can keep the planner's work and never overwrites another's."""

from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path

from engine.data.case import Case, Table
from engine.data.findings import CaseError
from engine.files.editing.edit import Edit, edit_of
from engine.files.formats.books import Content, load_content
from engine.files.layout.places import Layout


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

    def layout(self, sheet: str) -> Layout | None:
        origin = self.tables[sheet].origin if sheet in self.tables else None
        return origin if isinstance(origin, Layout) else None

    def edits(self, case: Case) -> dict[str, Edit]:
        """For each sheet that the file has, what has to change in it."""
        layouts = {sheet: self.layout(sheet) for sheet in self.tables}
        return {sheet: edit_of(case[sheet], self.tables[sheet], layout) for sheet, layout in layouts.items() if layout}


@dataclass(eq=False)
class Source:
    path: Path  # last read or saved
    original: Original | None = None
    digests: dict[Path, str] = field(default_factory=dict)  # of each file as it was when last read or saved
    accepted: dict[Path, set[str]] = field(default_factory=dict)  # the losses that each file has already taken

    def has_changed(self, path: Path) -> bool:
        if path not in self.digests or not path.exists():
            return False
        try:
            return digest(load_content(path)) != self.digests[path]
        except CaseError:
            return False  # another program has it locked; a save would be refused for that
