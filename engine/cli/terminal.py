"""What a command prints. Its answer goes to standard output; progress, warnings and errors go to standard error."""

import json
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import isfinite
from typing import TYPE_CHECKING, Any

from engine.data import numbers
from engine.data.findings import Finding

if TYPE_CHECKING:
    import pandas as pd


SUCCESS, NO_VALID_PLAN, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
MOST_LINES = 40  # of one list in the terminal; JSON and reports hold all
_KEYS = ("status", "objective", "second objective", "bound", "seconds", "accounts")


@dataclass
class Answer:
    code: int = SUCCESS
    lines: list[str] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)

    def show(self, as_json: bool) -> None:
        if as_json:
            print(json.dumps(_plain(dict.fromkeys(_KEYS) | {"problems": []} | self.data), indent=2), flush=True)
        elif self.lines:
            print("\n".join(map(printable, self.lines)), flush=True)

    def add_table(self, title: str, table: "pd.DataFrame") -> None:
        self.data[title.lower()] = table.to_dict("records")
        if len(table):
            rest = [f"... and {len(table) - MOST_LINES:,} more"] if len(table) > MOST_LINES else []
            self.add_paragraph([title, *_aligned(table.head(MOST_LINES)), *rest])

    def add_paragraph(self, lines: list[str]) -> None:
        self.lines += ["", *lines] if self.lines and lines else lines


def _aligned(table: "pd.DataFrame") -> list[str]:
    """Names to the left, and figures to the right."""
    columns = []
    for heading, values in table.items():
        cells = [str(heading), *(number(cell) if isinstance(cell, float | None) else str(cell) for cell in values)]
        align = str.ljust if any(isinstance(cell, str) for cell in values) else str.rjust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def json_of(items: Iterable[Any], *fields: str) -> list[dict[str, Any]]:
    """Scripts rely on these fields for good, so the items' indices into the engine's arrays stay out."""
    return [{name.replace("_", " "): getattr(item, name) for name in fields} for item in items]


def listed(title: str, sentences: list[str]) -> list[str]:
    rest = [f"  ... and {len(sentences) - MOST_LINES:,} more"] if len(sentences) > MOST_LINES else []
    return [title, *(f"  {sentence}" for sentence in sentences[:MOST_LINES]), *rest] if sentences else []


def tell(line: str) -> None:
    print(printable(line), file=sys.stderr, flush=True)


def tell_findings(findings: Iterable[Finding]) -> dict[str, list[str]]:
    """Prints the import report and the warnings, and gives them for JSON."""
    told: dict[str, list[str]] = {"notes": [], "warnings": []}
    for finding in findings:
        if finding.severity != "error":
            tell(f"{finding.severity}: {finding}")
            told[f"{finding.severity}s"].append(str(finding))
    return told


def printable(line: str) -> str:
    """A control character in a planner's text must not steer the terminal."""
    return "".join(" " if letter < " " or "\x7f" <= letter <= "\x9f" else letter for letter in line)


def number(value: float | None) -> str:
    return "-" if value is None or value != value else numbers.number(round(value, 3), 3)


def share(value: float | None) -> str:
    return "-" if value is None else f"{value:.2%}"


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Ctrl-C, or a request to terminate, sets the event in place of raising, so that the best plan is still saved."""
    stop = threading.Event()
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {kind: signal.signal(kind, lambda *_: stop.set()) for kind in signals}
    try:
        yield stop
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)


@contextmanager
def progress_bar(layout: str) -> Iterator[Any]:
    """A log file gets a line every few seconds, where a terminal gets a moving bar."""
    from tqdm import tqdm

    is_live = sys.stderr.isatty()
    with tqdm(total=1.0, bar_format=layout, mininterval=0.1 if is_live else 5.0, miniters=0, leave=not is_live) as bar:
        yield bar


def _plain(value: Any) -> Any:
    """As strict JSON has it: no NaN, no infinity, no numpy."""
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, float):
        return value if isfinite(value) else None
    return value if isinstance(value, str | int | None) else str(value)
