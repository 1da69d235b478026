"""Writes a case to a folder of CSV files."""

import csv
from pathlib import Path

from engine.check.result import Result
from engine.data.case import Case
from engine.data.clipboard import safe_text


def write_case(case: Case, path: str | Path, result: Result | None = None) -> None:
    Path(path).mkdir(parents=True, exist_ok=True)
    for name, table in case.tables.items():
        names = [column for column in table.sheet.by_name if column in table.columns]
        with open(Path(path) / f"{name}.csv", "w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows([names, *zip(*(map(safe_text, table.columns[n]) for n in names), strict=True)])
