"""What an import does to a case."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from engine.data.case import Case
from engine.data.findings import Finding
from engine.data.numbers import number
from engine.files.importing.mapping import Mapping

Row = dict[str, Any]
NEW, CHANGED, CANCELLED, SAME = "new", "changed", "cancelled", "same"
# The kinds of finding that have a remedy of their own.
CONVERTED, NO_FACTOR, UNKNOWN_NAME, BEFORE_START = "converted", "no factor", "unknown name", "before the start"
PRESENT, TWO_READINGS = "present", "two readings"


@dataclass
class Change:
    sheet: str
    what: str  # new, changed, cancelled or same
    old: Row
    new: Row
    row: int | None = None  # in the sheet as it was
    stated: Row = field(default_factory=dict, repr=False)  # the cells that the file gives
    waits: bool = False

    @classmethod
    def of(cls, sheet: str, row: int, old: Row, cells: Row) -> "Change":
        """A cell of None is cleared."""
        new = {name: cell for name, cell in (old | cells).items() if cell is not None}
        return cls(sheet, SAME if new == old else CHANGED, old, new, row, cells)

    @property
    def differing(self) -> Row:
        """The cells that it changes, with None for those that it clears."""
        names = self.old.keys() | self.new.keys()
        return {name: self.new.get(name) for name in names if self.old.get(name) != self.new.get(name)}


@dataclass
class Imported:
    """With an error among its findings, `case` is the case as it was."""

    case: Case
    mapping: Mapping  # with all that was proposed
    findings: list[Finding] = field(default_factory=list)  # they name the file's cells
    changes: list[Change] = field(default_factory=list)
    totals: dict[str, tuple[float, float]] = field(default_factory=dict)  # of a whole column, before and after
    unknown: dict[str, list[str]] = field(default_factory=dict)  # the names that each sheet lacked
    matched_by: tuple[str, ...] = ()

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    @property
    def counts(self) -> dict[str, int]:
        counts = Counter(change.what for change in self.changes)
        waiting = sum(change.waits for change in self.changes)
        return {what: counts[what] for what in (NEW, CHANGED, CANCELLED, SAME)} | {"waiting": waiting}

    @property
    def summary(self) -> str:
        words = {SAME: "as before", "waiting": "waiting beyond the horizon"}
        parts = [f"{count:,} {words.get(what, what)}" for what, count in self.counts.items() if count]
        sheets = ", ".join(dict.fromkeys(change.sheet for change in self.changes)) or self.mapping.sheet
        totals = (
            f" Total {name}: {number(old)}" + (f" before, {number(new)} after." if abs(new - old) > 1e-6 else ".")
            for name, (old, new) in self.totals.items()
        )
        return f"{sheets}: {', '.join(parts) or 'nothing read'}.{''.join(totals)}"
