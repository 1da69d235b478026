"""A digest of what a plan was made for, so that a plan is known to be out of date once its inputs change."""

import hashlib
from operator import itemgetter

from engine.data.case import Case, Cell, Table, Unreadable
from engine.data.dates import moment_of
from engine.data.names import fold
from engine.data.scenarios import factors_that_count, lineage
from engine.data.schema import INPUT_SHEETS
from engine.data.waiting import waiting_rows

_NO_BEARING = ("name", "currency", "unit", "conversions", "format version", "plan fingerprint", "plan scenario")
_LABELS = ("description", "family", "region", "note", "may wait")  # columns with no bearing


def fingerprint(case: Case) -> str:
    """Survives saving in either format. Labels, generated routes, other scenarios and idle row order don't count."""
    scenario = _text(case.setting("plan scenario"))
    digest = hashlib.sha256(scenario.encode("utf-8", "replace"))
    for name, sheet in INPUT_SHEETS.items():
        if not sheet.feature and name != "Scenarios":  # a record, such as how a file is imported
            continue
        table = _in_whole_days(case[name]) if name == "Outages" else case[name]
        table = factors_that_count(case, scenario) if name == "Scenarios" else table
        waiting = waiting_rows(table, case)
        rows = [row for row in _rows_that_count(table, lineage(case, scenario)) if row not in waiting]
        if rows:
            content = _content(table if len(rows) == len(table) else table.take(rows))
            digest.update(f"\x1d{name}\x1d{content}".encode("utf-8", "replace"))
    return "x" + digest.hexdigest()[:20]  # the letter keeps a spreadsheet from taking it for a number


def is_out_of_date(case: Case) -> bool:
    """Whether the inputs have changed since the plan was made. A plan without a fingerprint can't tell."""
    recorded = case.setting("plan fingerprint")
    return bool(recorded) and recorded.partition(" ")[0] != fingerprint(case)  # its status may follow


def _in_whole_days(outages: Table) -> Table:
    """A vessel or a port loses each day that an outage touches, so its times of day have no bearing."""
    table = outages.copy()
    for row, outage in enumerate(outages.rows()):
        for name in ("period", "until"):
            if (
                outage.keys().isdisjoint(("reactor", "tank"))
                and isinstance(cell := outage.get(name), str)
                and moment_of(cell)
            ):
                table.set(row, name, cell[:10])
    return table


def _rows_that_count(table: Table, scenarios: list[str]) -> list[int]:
    rows = [row for row, name in enumerate(table.column("scenario")) if name is None or _text(name) in scenarios]
    if table.sheet.name == "Routes":
        return [row for row in rows if table.get(row, "generated") is not True]
    if table.sheet.name == "Settings":
        rows = [row for row in rows if table.get(row, "value") is not None]
        return [row for row in rows if table.get(row, "setting") not in _NO_BEARING]
    return rows


def _content(table: Table) -> str:
    names = sorted(name for name in table.columns if name not in _LABELS and table.is_filled(name))
    rows = list(zip(*(_texts(table.columns[name]) for name in names), strict=True))
    # Order matters among periods, and among rows with one key, which this stable sort keeps.
    keys = [names.index(key) for key in table.sheet.keys if key in names]
    if keys and table.sheet.name != "Periods":
        rows.sort(key=itemgetter(*keys))
    return "\x1e".join(map("\x1f".join, [names, *rows]))


def _texts(cells: list[Cell]) -> list[str]:
    texts = {cell: _text(cell) for cell in set(cells)}
    return [texts[cell] for cell in cells]


def _text(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float | bool):
        return f"{cell + 0.0:.12g}"  # fewer digits than a spreadsheet keeps
    return cell.text if isinstance(cell, Unreadable) else fold(cell)
