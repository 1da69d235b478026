"""Importing with nobody to ask: for scripts, the command line and the start of the day."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from engine.data.case import Case
from engine.data.findings import CaseError, Finding, refuse_errors
from engine.data.scenarios import require_scenario
from engine.files.importing.foreign import ForeignFile
from engine.files.importing.guessing import tables_in
from engine.files.importing.importer import preview
from engine.files.importing.mapping import ADD, REPLACE, SKIP, STOCKS, UPDATE, Mapping
from engine.files.importing.memory import file_of, recalled, remember, remembered
from engine.files.importing.outcome import Imported

File = str | PathLike[str]


def import_file(
    case: Case, path: File, mapping: Mapping | None = None, *, scenario: str | None = None, remembers: bool = True
) -> tuple[Case, list[Imported]]:
    """The case with a file's rows, and what each table of the file changed. Raises CaseError.

    Unless `mapping` says how to read it, the file is read as the case remembers, or else each of its sheets is read
    into the sheet that it fits. An import into a scenario is not remembered.
    """
    file, given, done = ForeignFile(Path(path)), mapping or Mapping(), []
    if given.how not in ("", ADD, UPDATE, REPLACE) or given.unknown not in ("", ADD, SKIP):
        raise CaseError("A mapping's how is add, update or replace, and its unknown is add or skip.")
    scenario = require_scenario(case, scenario) if scenario else ""
    for each in _mappings_for(case, file, given):
        if isinstance(each, Finding):
            done.append(Imported(case, given, [each]))
        else:
            done.append(_imported(case, file, each, scenario, remembers and not scenario))
            case = done[-1].case
    return case, done


def read_remembered(case: Case, files: Sequence[File] = ()) -> tuple[Case, list[Imported]]:
    """The case with all its remembered imports read again, or just these files. Raises CaseError.

    A file that is missing or unchanged is left out, and its findings say so: yesterday's stock is not today's.
    """
    done: list[Imported] = []
    for path in files:
        if not recalled(case, ForeignFile(Path(path))):
            raise CaseError(f"No remembered import has the headings of {Path(path).name}. Import it once by itself.")
        case, more = import_file(case, path)
        done += more
    for mapping in remembered(case) if not files else ():
        found = file_of(mapping, case) if mapping.file else None
        file = ForeignFile(found) if found else None
        if file is None or file.digest(file.sheet_named(mapping.source)) == mapping.digest:
            cause = f"{file.name} is as it was when it was last read" if file else f"There is no file {mapping.file}"
            # A forecast may well stay as it is, and so may a sheet of the case's own workbook.
            is_usual = file and (
                mapping.sheet not in STOCKS or (case.source and case.source.path == file.path.resolve())
            )
            finding = Finding("note" if is_usual else "warning", f"{cause}, so {mapping.name} is left out.")
            done.append(Imported(case, mapping, [finding]))
        else:
            done.append(_imported(case, file, mapping, "", True))
            case = done[-1].case
    return case, done


def _imported(case: Case, file: ForeignFile, mapping: Mapping, scenario: str, remembers: bool) -> Imported:
    imported = preview(case, file, mapping, scenario)
    refuse_errors(imported.findings)
    if remembers:
        imported.case = remember(imported, file)
    return imported


def _mappings_for(case: Case, file: ForeignFile, given: Mapping) -> Iterator[Mapping | Finding]:
    known = []
    if not (given.columns or given.ignored):
        known = recalled(case, file, given.source and file.sheet_named(given.source))
    known = [mapping for mapping in known if not given.sheet or mapping.sheet.casefold() == given.sheet.casefold()]
    if known:
        yield from (_chosen_anew(mapping, given) for mapping in _one_for_each_sheet(known, file))
    elif given.sheet or given.source or given.columns or len(file.sheets) == 1:
        yield given
    else:
        sheets = tables_in(file, case, given)
        if not any(sheets.values()):
            raise CaseError(f"It is unclear what {file.name} holds. Name one of its sheets, and the sheet to fill.")
        for source, sheet in sheets.items():
            if sheet:
                yield replace(given, source=source, sheet=sheet, name=given.name and f"{given.name} {source}")
            elif file.grid(source).height:
                yield Finding("warning", "It is unclear what this sheet holds, so it is left out.", file.place(source))


def _one_for_each_sheet(known: list[Mapping], file: ForeignFile) -> list[Mapping]:
    chosen: dict[str, Mapping] = {}
    for mapping in known:
        first = chosen.setdefault(file.sheet_named(mapping.source), mapping)
        is_rival = len(first.mapped) == len(mapping.mapped) and first.file != mapping.file
        if is_rival and (first.sheet, first.values, first.how) != (mapping.sheet, mapping.values, mapping.how):
            raise CaseError(
                f"{file.name} fits both {first.name} and {mapping.name}. Give it the name of either's file."
            )
    return list(chosen.values())


def _chosen_anew(mapping: Mapping, given: Mapping) -> Mapping:
    """What is given now goes before what is remembered."""
    chosen = {name: value for name, value in vars(given).items() if value != getattr(Mapping(), name)}
    chosen |= {name: getattr(mapping, name) | value for name, value in chosen.items() if isinstance(value, dict)}
    if given.how and given.how != REPLACE:
        chosen = {"categories": (), "first": "", "last": ""} | chosen
    chosen.setdefault("name", "")
    return replace(mapping, **chosen)
