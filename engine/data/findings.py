"""What reading and validation have to say about a case."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Finding:
    """An error stops a solve, a warning doesn't, and a note says how the file was interpreted."""

    severity: Severity
    message: str
    sheet: str = ""
    row: int | None = None  # in the Table, from 0
    column: str = ""
    cell: str = ""  # as the planner's file has it, such as D2
    kind: str = ""  # for a finding that comes with a remedy of its own, such as "unknown name"

    def __str__(self) -> str:
        place = f"{self.sheet}!{self.cell}" if self.cell else self.sheet
        return f"{place}: {self.message}" if place else self.message


class CaseError(Exception):
    """Bad input. `findings` holds every fault."""

    def __init__(self, findings: str | Iterable[Finding]) -> None:
        self.findings = [Finding("error", findings)] if isinstance(findings, str) else list(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


class NotACase(CaseError):
    """A sound workbook or folder with none of a case's sheets."""


def refuse_errors(findings: Iterable[Finding]) -> None:
    if errors := [finding for finding in findings if finding.severity == "error"]:
        raise CaseError(errors)
