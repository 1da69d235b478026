"""What the report sheets are called, and how they are told from the planner's own."""

import re
from collections.abc import Iterable
from itertools import chain, count

REPORTS = (
    "Summary", "Reactor schedule", "Vessel schedule", "Runs", "Port calls", "Costs", "Stock", "Stock details",
    "Service", "Problems",
)  # fmt: skip
REPORT_MARK = "Tankline_report"  # a name defined on each report sheet; Excel and LibreOffice both keep it


def is_report_name(name: str) -> bool:
    return re.sub(r" \(Tankline( \d+)?\)$", "", name) in REPORTS


def free_name(report: str, taken: Iterable[str]) -> str:
    """The report's own name, unless the planner has a sheet of that name."""
    folded = {name.casefold() for name in taken}
    names = chain([report, f"{report} (Tankline)"], (f"{report} (Tankline {number})" for number in count(2)))
    return next(name for name in names if name.casefold() not in folded)
