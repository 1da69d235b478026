"""Reads a case from a folder of CSV files."""

import csv
from pathlib import Path

from engine.data.case import Case, Table
from engine.data.cells import Convention, parse_cell, value_column
from engine.data.clipboard import unguard
from engine.data.columns import Kind
from engine.data.findings import CaseError
from engine.data.schema import SHEETS


def read_case(path: str | Path) -> Case:
    path, case = Path(path), Case()
    if not path.is_dir():
        raise CaseError(f"{path} is not a folder of CSV files.")
    for name, sheet in SHEETS.items():
        if not (path / f"{name}.csv").exists():
            continue
        with open(path / f"{name}.csv", encoding="utf-8-sig", newline="") as file:
            header, *rows = [row for row in csv.reader(file) if row] or [[]]
        table = case.tables[name] = Table(sheet, row_ids=list(range(len(rows))))
        convention = Convention(".").with_periods(case) if name != "Settings" else Convention(".")
        for index, heading in enumerate(header):
            if (column := sheet.by_name.get(heading)) is None:
                continue
            texts = [unguard(row[index]) for row in rows]
            if column.kind is Kind.SETTING:
                pairs = zip(table.column("setting"), texts, strict=True)
                table.columns[heading] = [parse_cell(value_column(key), text, convention) for key, text in pairs]
            else:
                values = {text: parse_cell(column, text, convention) for text in set(texts)}
                table.columns[heading] = [values[text] for text in texts]
    return case
