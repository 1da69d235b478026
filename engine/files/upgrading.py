"""Takes a case to the newest format version, without ever giving a meaning to a name of the planner's unasked.

The version changes in two ways. The planner sets it, and the file's later names are taken up. Or the case comes to
fill a later name, and a save raises the version, provided that the file would be read no differently.
"""

from dataclasses import replace

from engine.data.case import NEW_ROW, Case, Table
from engine.data.findings import Finding
from engine.data.schema import FORMAT_VERSION, SHEETS
from engine.data.versions import IN_THE_WAY, VERSION, later_names, names_to_take_up, stated_version
from engine.data.written import converted, converted_tables
from engine.files.editing.matching import is_same_reading, original_rows
from engine.files.layout.places import Layout
from engine.files.source import Original, original_of

_LISTED = 6


def taken_up(case: Case) -> Case:
    """The case at the newest version, with what its file holds under the later names. Its edits stay."""
    raised = replace(case, tables=case.tables | {"Settings": case["Settings"].copy()})
    raised.set_setting(VERSION, float(FORMAT_VERSION))
    return in_its_version(raised)


def in_its_version(case: Case) -> Case:
    """The case itself, unless its version has been raised or something is in the way of that."""
    old = case.source.original if case.source else None
    if old is None or old.version == FORMAT_VERSION:
        return case
    findings, tables = [finding for finding in case.findings if finding.kind != IN_THE_WAY], {}
    is_taken_up = original_of(case) is not old
    if is_taken_up or (stated_version(case) or 0) > old.version:
        new = old.newest()
        gone = set(old.findings).difference(new.findings)
        findings = [finding for finding in findings if finding not in gone]
        known = {*old.findings, *findings}
        findings += [finding for finding in new.findings if finding not in known]
        tables = {} if is_taken_up else _with_later_names(case, old, new)
    else:
        findings += in_the_way(case)
    if not tables and findings == case.findings:
        return case
    return replace(case, tables=case.tables | tables, findings=findings)


def version_to_save(case: Case) -> int:
    original = original_of(case)
    version = original.version if original else stated_version(case) or FORMAT_VERSION
    return FORMAT_VERSION if later_names(case, version) else version


def in_the_way(case: Case) -> list[Finding]:
    """An error if the case fills a later name, while the planner's own names keep its file at its version."""
    original = original_of(case)
    if original is None or not (wanted := later_names(case, original.version)) or not (own := _at_stake(original)):
        return []
    sheet, name = wanted[0]
    what = f"{name} in {sheet}" if name else f"the sheet {sheet}"
    more = f" and {len(own) - _LISTED} more" if len(own) > _LISTED else ""
    message = (
        f"To hold {what}, {original.path.name} must go to format version {FORMAT_VERSION}, and names of your own "
        f"are in the way: {', '.join(own[:_LISTED])}{more}. Rename them in the file. Or, if Tankline is to read "
        f"them, choose Take up new names in the window, or set {VERSION} to {FORMAT_VERSION} in Settings."
    )
    return [Finding("error", message, kind=IN_THE_WAY)]


def _at_stake(original: Original) -> list[str]:
    """The planner's names that the newest version would read, or refuse as slips for its own."""
    if names := names_to_take_up(original.findings):
        return names
    if not (original.own_sheets or any(layout.own_columns for layout in original.layouts.values())):
        return []
    errors = [f for f in original.newest().findings if f.severity == "error" and f not in original.findings]
    return [f"{error.sheet}!{error.cell}" if error.cell else f"the sheet {error.sheet}" for error in errors]


def _with_later_names(case: Case, old: Original, new: Original) -> dict[str, Table]:
    tables = {
        name: _joined(case[name], old.tables.get(name, Table(SHEETS[name])), table)
        for name, table in new.tables.items()
        if table is not old.tables.get(name) and not is_same_reading(case[name], table)
    }
    return tables | converted_tables(Case(case.tables | tables))


def _joined(table: Table, old: Table, new: Table) -> Table:
    """The edited table, with the columns and rows that the `new` reading of its sheet has over the `old`."""
    if table.written and table.written.measures:
        new = converted(new, table.written.measures)
    unseen = {place: row for row, place in enumerate(_places(new))}
    renumbered = [unseen.pop(place, NEW_ROW) for place in _places(old)] + [NEW_ROW]  # which NEW_ROW itself finds
    ids = [renumbered[row] for row in original_rows(table, old)]
    calculated = {(renumbered[row], name): cell for (row, name), cell in (table.calculated or {}).items()}
    joined = replace(new, columns=table.copy().columns, row_ids=ids, calculated=calculated or None)
    for name in new.columns.keys() - old.columns.keys():
        read = [*new.columns[name], None]
        typed = zip(ids, table.column(name), strict=True)
        joined.columns[name] = [read[row] if cell is None else cell for row, cell in typed]
    added = list(unseen.values())
    joined.insert(len(joined), map(new.row, added), added)
    return joined


def _places(table: Table) -> list[tuple[int, int]]:
    layout = table.origin
    if not isinstance(layout, Layout):
        return []
    return list(zip(layout.rows, layout.period_columns or [0] * len(layout.rows), strict=True))
