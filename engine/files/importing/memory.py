"""Mappings as the case keeps them, in the sheet Import mappings."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from engine.data.case import Case
from engine.data.cells import format_cell
from engine.data.findings import CaseError
from engine.data.names import choose_from, fold
from engine.files.formats.delimited import sheet_title
from engine.files.importing.foreign import ForeignFile, header_of, headings_of, index_of
from engine.files.importing.mapping import ADD, ORDERS, REPLACE, SKIP, UPDATE, Mapping
from engine.files.importing.outcome import Imported, Row
from engine.files.importing.periods import period_headings

SHEET = "Import mappings"
# The sheet's word for each field: of those with one text, with a text for each column, and with a list.
_TEXTS = {
    "file": "file", "read": "source", "into": "sheet", "matrix of": "matrix", "replace from": "first",
    "replace to": "last", "last read": "digest",
}  # fmt: skip
_BY_COLUMN = {"heading": "columns", "value": "values", "unit": "units", "default": "defaults"}
_LISTS = {"match by": "match", "replace category": "categories", "ignore": "ignored"}
_OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "rows": ("how", {ADD: ADD, UPDATE: UPDATE, REPLACE: REPLACE}),
    "unknown names": ("unknown", {ADD: ADD, SKIP: SKIP}),
    "before the start": ("overdue", {"due at once": True}),
    "decimal mark": ("decimal", {"point": ".", "comma": ","}),
    "dates": ("day_first", {"day first": True, "month first": False}),
    "headings": ("header", {"none": 0}),
}
_DAY, _MONTH, _YEAR = "(?:0[1-9]|[12]\\d|3[01])", "(?:0[1-9]|1[0-2])", "20\\d\\d"
_STAMP = re.compile(
    rf"(?<!\d)(?:{_YEAR}[-_. ]?{_MONTH}[-_. ]?{_DAY}|{_DAY}[-_. ]?{_DAY}[-_. ]?{_YEAR}|{_YEAR}[-_. ]?[wW]\d\d"
    rf"|{_YEAR}-{_MONTH})(?:[-_ T]?\d\d[-_.]?\d\d(?:[-_.]?\d\d)?)?(?!\d)"
)


def remembered(case: Case) -> list[Mapping]:
    """In the order in which they are read. Raises CaseError where the sheet was edited into something else."""
    table, names = case[SHEET], dict[str, str]()
    fields: dict[str, dict[str, Any]] = defaultdict(dict)
    for index, row in enumerate(table.rows()):
        name, word, column, value = (format_cell(row.get(key)) for key in ("import", "choice", "column", "value"))
        if not row:
            continue
        found, word = fields[names.setdefault(fold(name), name)], fold(word)
        if word in _TEXTS:
            found[_TEXTS[word]] = value
        elif word in _BY_COLUMN:
            found.setdefault(_BY_COLUMN[word], {})[column] = value
        elif word in _LISTS:
            found[_LISTS[word]] = (*found.get(_LISTS[word], ()), value)
        elif word in _OPTIONS and fold(value) in _OPTIONS[word][1]:
            found[_OPTIONS[word][0]] = _OPTIONS[word][1][fold(value)]
        else:
            place, text = ("value", value) if word in _OPTIONS else ("choice", word)
            known = _OPTIONS[word][1] if word in _OPTIONS else [*_TEXTS, *_BY_COLUMN, *_LISTS, *_OPTIONS]
            message = f'"{text}" is not known. {choose_from(text, known)}'
            raise CaseError([table.finding("error", index, place, message)])
    return [Mapping(name=name, **found) for name, found in fields.items()]


def recalled(case: Case, file: ForeignFile, source: str = "") -> list[Mapping]:
    """Those whose headings the file has. One that was made for a file of this name goes before the others."""
    fitting = [mapping for mapping in remembered(case) if _fits(mapping, file, source, case)]
    own = [mapping for mapping in fitting if _pattern_of(mapping).fullmatch(file.name)]
    return own or sorted(fitting, key=lambda mapping: -len(mapping.mapped))


def remember(imported: Imported, file: ForeignFile) -> Case:
    """The imported case, with the mapping in place of the one that it takes over from."""
    case, mapping = imported.case, imported.mapping
    stem = _STAMP.sub(lambda match: re.sub(r"\d", "?", match[0]), file.name)
    is_own = bool(mapping.file) and _pattern_of(mapping).fullmatch(file.name)
    path = str(file.path.with_name(PureWindowsPath(mapping.file).name if is_own else stem))
    source = mapping.source if len(file.sheets) > 1 else ""
    mapping = replace(mapping, file=path, source=source, digest=file.digest(mapping.source), how=mapping.how or UPDATE)
    if mapping.unknown == ADD:  # that was said of today's names, and tomorrow's may be slips
        mapping = replace(mapping, unknown="")
    name = mapping.name or _name_for(mapping, case)
    table = case[SHEET]
    own = [row for row, cell in enumerate(table.column("import")) if fold(format_cell(cell)) == fold(name)]
    rows = [{"import": name} | row for row in _rows(mapping)]
    imported.mapping = replace(imported.mapping, name=name)
    if rows == list(map(table.row, own)):
        return case
    ids = [table.row_ids[row] for row in own] if len(own) == len(rows) else None
    table = table.take(row for row in range(len(table)) if row not in own)
    table.insert(own[0] if own else len(table), rows, ids)
    return replace(case, tables=case.tables | {SHEET: table})


def file_of(mapping: Mapping, case: Case) -> Path | None:
    """The newest that has its name: where it was, or else beside the case, as when both were moved."""
    beside = [case.source.path.parent] if case.source else []
    for folder in ((beside[0] if beside else Path()) / Path(mapping.file).parent, *beside):
        try:
            found = [path for path in folder.iterdir() if _pattern_of(mapping).fullmatch(path.name)]
            if found:
                return max(found, key=lambda path: (path.stat().st_mtime, path.name))
        except OSError:
            continue
    return None


def _pattern_of(mapping: Mapping) -> re.Pattern[str]:
    name = re.escape(PureWindowsPath(mapping.file).name)  # it takes either system's separators
    return re.compile(name.replace(r"\?", r"\d").replace(r"\*", ".*"), re.IGNORECASE)


def _fits(mapping: Mapping, file: ForeignFile, source: str, case: Case) -> bool:
    if len(file.sheets) > 1 and mapping.source and mapping.source not in ([source] if source else file.sheets):
        return False
    grid, wanted = file.grid(file.sheet_named(source or mapping.source)), list(mapping.mapped.values())
    headings = headings_of(grid, header_of(grid, mapping))
    is_telling = mapping.header is None or _pattern_of(mapping).fullmatch(file.name)
    # A forecast's only fixed headings are names, which a stock list has too.
    is_forecast = mapping.sheet in ORDERS and mapping.mapped.keys() <= {"location", "product", "category"}
    if is_forecast and not period_headings(headings, case):
        return False
    return bool(wanted and is_telling) and all(index_of(heading, headings) is not None for heading in wanted)


def _name_for(mapping: Mapping, case: Case) -> str:
    """Two plants' lists may have the same headings, so another file's mapping gives way only if that file is gone."""
    others = remembered(case)
    for other in others:
        is_alike = (other.sheet, other.source) == (mapping.sheet, mapping.source)
        is_successor = is_alike and (other.mapped, other.values) == (mapping.mapped, mapping.values)
        if (is_alike and other.file == mapping.file) or (is_successor and not file_of(other, case)):
            return other.name
    undated = re.sub(r"[-_. T]*\?[-_. T?wW]*", " ", Path(sheet_title(Path(mapping.file).name)).stem).strip()
    stem, taken = mapping.source or undated or mapping.sheet, {fold(other.name) for other in others}
    return next(name for name in (stem, *(f"{stem} {n}" for n in range(2, len(taken) + 3))) if fold(name) not in taken)


def _rows(mapping: Mapping) -> list[Row]:
    rows: list[Row] = [
        {"choice": word, "value": text} for word, name in _TEXTS.items() if (text := getattr(mapping, name))
    ]
    for word, (name, options) in _OPTIONS.items():
        rows += [{"choice": word, "value": text} for text, value in options.items() if getattr(mapping, name) == value]
    rows += [{"choice": word, "value": text} for word, name in _LISTS.items() for text in getattr(mapping, name)]
    for word, name in _BY_COLUMN.items():
        chosen = (mapping.mapped if name == "columns" else getattr(mapping, name)).items()
        rows += [{"choice": word, "column": column} | ({"value": text} if text else {}) for column, text in chosen]
    return rows
