"""Tables hold their values in the case's units, and remember the units and figures that their file has."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import isclose

from engine.data.case import NEW_ROW, Case, Cell, Table, Written
from engine.data.cells import value_column
from engine.data.columns import Column, Kind
from engine.data.conversion import Label, Measures, UnitError, factor, slots
from engine.data.units import AMOUNT, MONEY, Atom, parse_unit

ONE = Fraction(1)


def measures_of(case: Case, *more: Table) -> Measures:
    """Where Settings has no unit or currency, it is the one that the headings agree on."""
    tables = [table for table in (*case.tables.values(), *more) if table.written]
    unit, currency, conversions = (str(case.setting(name) or "") for name in ("unit", "currency", "conversions"))
    days = [1.0 if days is None else days for days in case["Periods"].column("days") if isinstance(days, float | None)]
    limits = case["Resources"].written
    limit = parse_unit(limits.labels.get("limit per day", [Label()])[NEW_ROW].heading) if limits else None
    return Measures(
        unit or _agreed(tables, AMOUNT),
        currency or _agreed(tables, MONEY),
        conversions,
        limit.above.spelt if limit and limit.above else "",
        (min(days, default=0.0), max(days, default=0.0)),
    )


def _agreed(tables: list[Table], kind: str) -> str:
    found: dict[tuple[str, Fraction], Atom] = {}
    for table in tables:
        for name, labels in table.written.labels.items() if table.written else ():
            if table.sheet.name == "Settings" or kind in slots(table.sheet.by_name[name]):
                atoms = (atom for label in sorted(set(labels)) for atom in label.atoms)
                found |= {(atom.base, atom.size): atom for atom in atoms if atom.kind == kind and atom.base != "unit"}
    # A multiple such as kt is named to set its column apart from the others.
    return next((atom.spelt for atom in found.values() if atom.size <= 1), "") if len(found) == 1 else ""


def converted_tables(case: Case) -> dict[str, Table]:
    """The tables whose values aren't yet in the units that Settings has now, converted."""
    tables = {name: table for name, table in case.tables.items() if table.written}
    if "Periods" in tables:  # the measures hold their lengths
        case = Case(case.tables | {"Periods": converted(tables["Periods"], measures_of(case))})
    measures = measures_of(case) if tables else Measures()
    return {name: new for name, table in tables.items() if (new := converted(table, measures)) is not table}


def converted(table: Table, measures: Measures) -> Table:
    """A figure whose factor isn't known stays as it is, and validation refuses it."""
    written = table.written
    if written is None or written.measures == measures:
        return table
    columns = dict(table.columns)
    for name in written.labels.keys() & columns.keys():
        figures = figures_of(table, name, written, table.row_ids)
        factors = _factors(table, name, written, table.row_ids, measures)
        columns[name] = list(map(scaled, figures, factors))
    return replace(table, columns=columns, written=replace(written, measures=measures))


def figures_of(table: Table, name: str, written: Written, row_ids: list[int]) -> list[Cell]:
    """The column as a file with these units has it. A value that hasn't changed gives the very figure that was read."""
    cells = table.column(name)
    if written.measures is None:
        return cells
    read = written.figures.get(name)
    figures = []
    for cell, row_id, by in zip(cells, row_ids, _factors(table, name, written, row_ids, written.measures), strict=True):
        if by is not ONE and type(cell) is float:
            is_as_read = read and row_id != NEW_ROW and scaled(read[row_id], by) == cell
            cell = read[row_id] if read and is_as_read else scaled(cell, 1 / by)
        figures.append(cell)
    return figures


def in_case_units(table: Table, row: int, name: str, figure: Cell) -> Cell:
    """What a figure in that cell of the file stands for."""
    written = table.written
    if written is None or written.measures is None or name not in written.labels:
        return figure
    single = table.take([row])
    return scaled(figure, _factors(single, name, written, single.row_ids, written.measures)[0])


def outcomes(table: Table) -> Iterator[tuple[str, list[int], Label, Fraction | UnitError]]:
    """For each column and unit, the rows that hold a figure and their factor, or why there is none."""
    written = table.written
    if written is None or written.measures is None:
        return
    for name in filter(table.columns.__contains__, written.labels):
        groups: dict[tuple[Column, Label, str], list[int]] = {}
        keys, keyed = _keys(table, name, written, table.row_ids, written.measures)
        for row, cell in enumerate(table.columns[name]):
            if type(cell) is float and cell:
                groups.setdefault(keyed[keys[row]], []).append(row)
        for key, rows in groups.items():
            yield name, rows, key[1], _outcome(*key, written.measures)


def _factors(table: Table, name: str, written: Written, row_ids: list[int], measures: Measures) -> list[Fraction]:
    keys, keyed = _keys(table, name, written, row_ids, measures)
    found = [_outcome(*key, measures) for key in keyed]
    factors = [ONE if isinstance(by, UnitError) or by == 1 else by for by in found]
    return list(map(factors.__getitem__, keys))


def _keys(
    table: Table, name: str, written: Written, row_ids: list[int], measures: Measures
) -> tuple[list[int], list[tuple[Column, Label, str]]]:
    """For each row its place in a list of all that a factor can depend on."""
    column, labels = table.sheet.by_name[name], map(written.labels[name].__getitem__, row_ids)
    is_setting = column.kind is Kind.SETTING
    by_product = "product" in table.columns and measures.conversions
    subjects: Iterable[Cell] = table.column("setting" if is_setting else "product") if is_setting or by_product else []
    places: dict[tuple[Label, Cell], int] = {}
    keys = [places.setdefault(key, len(places)) for key in zip(labels, subjects or [None] * len(table), strict=True)]
    return keys, [
        (value_column(subject), label, "") if is_setting else (column, label, subject if type(subject) is str else "")
        for label, subject in places
    ]


def _outcome(column: Column, label: Label, product: str, measures: Measures) -> Fraction | UnitError:
    try:
        return factor(column, label, product, measures) if slots(column) else ONE
    except UnitError as error:
        return error


def scaled(cell: Cell, by: Fraction) -> Cell:
    if by is ONE or type(cell) is not float:
        return cell
    exact = cell * by.numerator / by.denominator
    tidy = float(f"{exact:.13g}")  # 1.1 kt is 1,100 t, and not a hair more
    return tidy if isclose(exact, tidy, rel_tol=1e-15) else exact
