"""The command that reads another system's file into a case."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from engine import api
from engine.cli.cases import to_be_mended
from engine.cli.saving import require_case_target, save
from engine.cli.terminal import Answer, listed, tell_findings
from engine.data.case import Unreadable
from engine.data.cells import format_cell
from engine.data.conversion import joined_conversions
from engine.data.findings import CaseError, Finding, refuse_errors
from engine.data.schema import SHEETS
from engine.files.importing import Change, Imported, Mapping, import_file, read_remembered, remembered

_REMEDIES = {
    "no factor": "--conversions takes it.",
    "unknown name": "--add-names adds periods, products and locations, and --skip-unknown leaves such rows out.",
    "before the start": "With --overdue they are due at once.",
    "two readings": "Or say how the file writes them, with --decimal or --dates.",
    "present": "--update changes them, and --add adds orders without numbers all the same.",
}


def import_rows(arguments: Namespace) -> Answer:
    if not arguments.preview:
        if arguments.output is None:
            raise CaseError("Give -o OUT, or --preview to write nothing.")
        require_case_target(arguments.output)
    case = api.recalculate(api.load(arguments.case, add_sheets=True))
    refuse_errors(case.findings)  # what the reader couldn't place would be missing from OUT
    mapping = _mapping(arguments, str(case.setting("conversions") or ""))
    try:
        if arguments.file is not None:
            new, done = import_file(
                case, arguments.file, mapping, scenario=arguments.scenario, remembers=not arguments.once
            )
        elif mapping != Mapping() or arguments.scenario or arguments.once or not remembered(case):
            raise CaseError("Name the FILE to read. Without one, and with no options, the remembered imports are read.")
        else:
            new, done = read_remembered(case)
    except CaseError as error:
        raise CaseError(map(_with_remedy, error.findings)) from None
    findings = [_with_remedy(finding) for imported in done for finding in imported.findings]
    findings += to_be_mended(api.validate(new))
    answer = Answer(lines=[line for imported in done for line in _lines(imported)], data=dict(tell_findings(findings)))
    counts = [imported.counts for imported in done]
    answer.data |= {what: sum(each[what] for each in counts) for what in counts[0]}
    answer.data["imports"] = list(map(_data, done))
    if not arguments.preview:
        save(new, arguments.output)
        answer.lines.append(f"Wrote {arguments.output}.")
    return answer


def _mapping(arguments: Namespace, conversions: str) -> Mapping:
    if arguments.add and (arguments.update or arguments.replace):
        raise CaseError("--add goes with neither --update nor --replace.")
    headings = [_sides(text, "--map", "HEADING=COLUMN", text.rpartition("=")) for text in arguments.map]
    columns = {column: heading for heading, column in headings if column}
    if len(columns) < sum(bool(column) for _, column in headings):
        raise CaseError("--map gives one column two headings. Keep one.")
    values, units, defaults = (
        dict(_sides(text, f"--{option}", "COLUMN=…", text.partition("=")) for text in getattr(arguments, option))
        for option in ("value", "unit", "default")
    )
    return Mapping(
        sheet=arguments.sheet, source=arguments.source, header=arguments.header, columns=columns, values=values,
        units=units, defaults=defaults, ignored=tuple(heading for heading, column in headings if not column),
        matrix=arguments.matrix, how=next((how for how in ("replace", "update", "add") if getattr(arguments, how)), ""),
        match=tuple(name.strip() for text in arguments.match for name in text.split(",")),
        categories=tuple(arguments.category), first=arguments.first, last=arguments.last, unknown=arguments.unknown,
        overdue=arguments.overdue, decimal=arguments.decimal, name=arguments.name,
        day_first=None if arguments.dates is None else arguments.dates == "day-first",
        conversions=arguments.conversions and joined_conversions(conversions, arguments.conversions),
    )  # fmt: skip


def _sides(text: str, option: str, form: str, parts: tuple[str, str, str]) -> tuple[str, str]:
    if not (parts[0].strip() and parts[1]):
        raise CaseError(f'{option} takes {form}, and "{text}" is not that.')
    return parts[0].strip(), parts[2].strip()


def _with_remedy(finding: Finding) -> Finding:
    remedy = _REMEDIES.get(finding.kind) if finding.severity == "error" or finding.kind == "before the start" else None
    return replace(finding, message=f"{finding.message} {remedy}") if remedy else finding


def _lines(imported: Imported) -> list[str]:
    if not imported.changes:
        return []
    mapping = imported.mapping
    read = [f"{heading} as {name}" for name, heading in mapping.mapped.items()]
    read += [f"the matrix as {mapping.matrix}"] if mapping.matrix else []
    lines = [imported.summary, f"Read {', '.join(read)}. Matched by {', '.join(imported.matched_by)}."]
    if (defaults := [f"{name} {text}" for name, text in mapping.defaults.items() if text]) and imported.counts["new"]:
        lines.append(f"New rows take {', '.join(defaults)}.")
    return lines + listed("Changes:", [_line(change) for change in imported.changes if change.what != "same"])


def _line(change: Change) -> str:
    sheet, row = SHEETS[change.sheet], change.old or change.new
    cells = [
        f"{name} " + " to ".join(format_cell(side.get(name)) or "blank" for side in (change.old, change.new) if side)
        for name in sheet.by_name
        if change.old.get(name) != change.new.get(name) and (change.what == "changed" or name not in sheet.keys)
    ]
    subject = ", ".join(format_cell(row[name]) for name in sheet.keys if name in row)
    return f"{change.what} {subject}" + (f": {', '.join(cells)}" if cells else "")


def _data(imported: Imported) -> dict[str, Any]:
    def plain(row: dict[str, Any]) -> dict[str, Any]:
        return {name: cell.text if isinstance(cell, Unreadable) else cell for name, cell in row.items()}

    mapping = imported.mapping
    return {
        "name": mapping.name, "sheet": mapping.sheet, "columns": mapping.mapped, "defaults": mapping.defaults,
        "matched by": imported.matched_by, **imported.counts, "unknown names": imported.unknown,
        "totals": {name: {"old": old, "new": new} for name, (old, new) in imported.totals.items()},
        "changes": [
            {"sheet": change.sheet, "what": change.what, "old": plain(change.old), "new": plain(change.new)}
            for change in imported.changes if change.what != "same"
        ],
    }  # fmt: skip
