"""One table read into a case, from the file's cells to the case's new sheets."""

from dataclasses import replace

from engine.analysis.comparing.actuals import stock_beside_plan
from engine.data.case import Case, Cell
from engine.data.conversion import parse_conversions
from engine.data.findings import CaseError, Finding
from engine.data.schema import SHEETS
from engine.data.waiting import calendar_of
from engine.data.written import converted_tables
from engine.files.importing.entries import check_periods
from engine.files.importing.foreign import ForeignFile
from engine.files.importing.guessing import completed
from engine.files.importing.mapping import ADD, AMOUNTS, ORDERS, REPLACE, STOCKS, UPDATE, Mapping
from engine.files.importing.names import ADDABLE, listed, rows_for, settle_names
from engine.files.importing.operations import fitted_operations, usual_operation, warn_of_lots
from engine.files.importing.outcome import NO_FACTOR, UNKNOWN_NAME, Imported, Row
from engine.files.importing.periods import periods_for
from engine.files.importing.rows import FileRows, read_rows
from engine.files.importing.several_sheets import as_one_stock, by_scenario, parts_by_sheet
from engine.files.importing.updating import Update
from engine.files.importing.writing import changed_tables, total_of


def preview(case: Case, file: ForeignFile, mapping: Mapping, scenario: str = "") -> Imported:
    """What stands in the import's way is among the findings, beside as much as could be worked out."""
    imported = Imported(case, mapping)
    try:
        imported.mapping = completed(file, case, mapping)
        result = _Importer(imported, file, scenario).run()
    except CaseError as error:
        imported.findings += error.findings
    else:
        imported.case = case if imported.errors else result
    return imported


class _Importer:
    def __init__(self, imported: Imported, file: ForeignFile, scenario: str) -> None:
        self._imported, self._file, self._scenario = imported, file, scenario
        self._case = replace(imported.case, tables=dict(imported.case.tables))

    def run(self) -> Case:
        imported, before = self._imported, self._imported.case
        rows = self._read()
        imported.unknown |= settle_names(rows, imported.mapping, self._case)
        for sheet in ADDABLE[1:] if imported.mapping.unknown == ADD else ():
            self._append(sheet, rows_for(sheet, imported.unknown.get(sheet, []), imported.mapping))
        rows.report_faults()
        check_periods(rows, calendar_of(self._case))
        if all(error.kind == UNKNOWN_NAME for error in imported.errors):
            self._update(rows)
        if imported.mapping.sheet in STOCKS and not self._scenario:
            self._case.tables |= stock_beside_plan(before, self._case)
        return self._case

    def _read(self) -> FileRows:
        imported, mapping = self._imported, self._imported.mapping
        if mapping.conversions is not None:
            if fault := parse_conversions(mapping.conversions)[1]:
                raise CaseError([Finding("error", fault, kind=NO_FACTOR)])
            self._set("conversions", mapping.conversions or None)
        rows = read_rows(self._file, mapping, self._case)
        needs_periods = mapping.sheet in ORDERS and not len(self._case["Periods"])
        cells = rows.spread or rows.table.column("period") if needs_periods else []
        start, periods = periods_for(cells, bool(rows.spread), self._case.setting("start"))
        if periods:
            self._set("start", start)
            self._append("Periods", periods)
            rows = read_rows(self._file, mapping, self._case)
            names = imported.unknown["Periods"] = [row["period"] for row in periods]
            text = f"Periods lacks {listed(names)}." + " They are added there." * (mapping.unknown == ADD)
            rows.say("note" if mapping.unknown == ADD else "error", text, kind=UNKNOWN_NAME)
        imported.findings = rows.findings
        if not len(rows.table):
            raise CaseError(f"{rows.place} has no rows below its headings.")
        # A case that names no unit takes the file's, so that the next file is converted to it.
        for name, label in (("unit", rows.measures.unit), ("currency", rows.measures.currency)):
            self._set(name, self._case.setting(name) or label or None)
        return rows

    def _update(self, rows: FileRows) -> None:
        imported, case, mapping = self._imported, self._case, self._imported.mapping
        if (mapping.categories or mapping.first or mapping.last) and mapping.how != REPLACE:
            raise CaseError("A category or a span narrows what is replaced. Choose to replace, or leave them out.")
        if mapping.sheet == "Rates":
            mapping = imported.mapping = replace(mapping, defaults=usual_operation(rows, case) | mapping.defaults)
        before = self._totals()
        for sheet, parts in parts_by_sheet(rows, case).items():
            if not parts:
                raise CaseError(f"No row of {rows.place} is left to read.")
            own = mapping if sheet == mapping.sheet else _for_rates(mapping, sheet)
            for scenario, some in by_scenario(parts, sheet, self._scenario).items():
                update = Update(case, SHEETS[sheet], some, own, rows, scenario)
                changes = as_one_stock(update.changes, sheet, case, scenario)
                case.tables |= changed_tables(case, changes, scenario)
                imported.changes += changes
                imported.matched_by = update.matching.by
                imported.mapping = update.mapping if sheet == mapping.sheet else mapping
        if not self._scenario and (mapping.sheet == "Changeovers" or "Periods" in imported.unknown):
            changes = list(fitted_operations(imported.case, case, rows))
            case.tables |= changed_tables(case, changes, "")
            imported.changes[:0] = changes
        if mapping.sheet == "Changeovers":
            warn_of_lots(case, rows)
        imported.totals = {name: (before[name], total) for name, total in self._totals().items()}
        if mapping.sheet in ("Settings", "Periods"):
            case.tables |= converted_tables(case)

    def _totals(self) -> dict[str, float]:
        target = self._imported.mapping.sheet
        sheets = STOCKS if target in STOCKS else (target,)
        return {
            name: round(sum(total_of(self._case, sheet, name, self._scenario) for sheet in sheets), 6)
            for name in AMOUNTS.get(target, ())[:1]
        }

    def _set(self, setting: str, value: Cell) -> None:
        if value != self._case.setting(setting):
            self._case.tables["Settings"] = self._case["Settings"].copy()
            self._case.set_setting(setting, value)
            self._case.tables |= converted_tables(self._case)

    def _append(self, sheet: str, rows: list[Row]) -> None:
        if rows:
            table = self._case.tables[sheet] = self._case[sheet].copy()
            table.insert(len(table), [{name: cell for name, cell in row.items() if cell} for row in rows])


def _for_rates(mapping: Mapping, sheet: str) -> Mapping:
    """More rates for a reactor that is there are no conflict, and no rate takes a reactor or a mode away."""
    if mapping.how == REPLACE or mapping.match:
        raise CaseError("A table of rates is matched by reactor and product, and replaces nothing. Update instead.")
    how = mapping.how if sheet == "Recipes" else UPDATE
    return replace(mapping, how=how, defaults={n: t for n, t in mapping.defaults.items() if n in SHEETS[sheet].by_name})
