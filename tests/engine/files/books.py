"""Small workbooks and folders for the tests, and what is read from them."""

import zipfile

import openpyxl

from engine.data.case import Unreadable
from engine.data.validation import validate
from engine.files.reading import read_case

BASE = {
    "Periods": [["period", "days"], ["W1", 7], ["W2", 7], ["W3", 7]],
    "Products": [["product"], ["Resin"], ["Feed"]],
    "Locations": [["location"], ["Mill"], ["Port"]],
}


def save_book(path, sheets, merged=(), prepare=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in (BASE | sheets).items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    for name, area in merged:
        book[name].merge_cells(area)
    if prepare:
        prepare(book)
    book.save(path)
    return path


def save_folder(path, files):
    path.mkdir(exist_ok=True)
    for name, lines in BASE.items():
        (path / f"{name}.csv").write_text("\n".join(",".join(map(str, line)) for line in lines), "utf-8")
    for name, content in files.items():
        (path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read_book(folder, sheets, **more):
    return read_case(save_book(folder / "case.xlsx", sheets, **more))


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def save_parts(path, content):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in content.items():
            archive.writestr(name, data)
    return path


def rows(case):
    return {name: list(table.rows()) for name, table in case.tables.items() if len(table)}


def said(case, severity):
    return [str(finding) for finding in case.findings if finding.severity == severity]


def errors(case):
    return [str(finding) for finding in validate(case) if finding.severity == "error"]


def texts(cells):
    return [f"unreadable {cell.text}" if isinstance(cell, Unreadable) else cell for cell in cells]
