"""Units in number formats. One that all of a column's figures show counts like a unit in its heading."""

from collections.abc import Iterator
from typing import Any

from engine.data.case import Table
from engine.data.columns import Column, Kind
from engine.data.conversion import Label, Measures, UnitError, factor, slots
from engine.data.findings import Finding
from engine.data.units import MONEY, PERCENT, is_currency, parse_unit
from engine.files.layout.finder import Finder
from engine.files.layout.places import Layout
from engine.files.number_formats import shown_unit
from engine.files.values import column_at


def find_shown_units(finder: Finder, raws: dict[str, list[Any]]) -> None:
    """Enters them in the layout."""
    layout = finder.layout
    for name, cells in raws.items():
        column = finder.sheet.by_name[name]
        indexes = [layout.columns[name]] if name in layout.columns else list(layout.periods)
        if not (slots(column) or column.kind is Kind.SETTING):
            continue
        formats = {index: finder.grid.formats(index) for index in indexes}
        if not any(shown_unit(code) for codes in formats.values() for code in set(codes.values())):
            continue
        at = indexes * len(cells) if name in layout.columns else layout.period_columns
        places = enumerate(zip(layout.rows, at, cells, strict=True))
        codes = {row: formats[index].get(line, "") for row, (line, index, raw) in places if type(raw) is float}
        layout.shown_units[name] = {row: shown_unit(code) for row, code in codes.items() if shown_unit(code)}
        if len(set(map(shown_unit, codes.values()))) == 1 and _fits(column, shown_unit(code := codes.popitem()[1])):
            layout.unit_formats[name] = code


def contradictions(table: Table) -> Iterator[Finding]:
    """An error for each column with a figure that shows another unit than it is read in."""
    layout, written = table.origin, table.written
    if not (isinstance(layout, Layout) and written and written.measures):
        return
    for name, units in layout.shown_units.items():
        for row, unit in units.items():
            column, product = column_at(table, row, name), str(table.get(row, "product") or "")
            if table.get(row, name) and _differs(column, written.labels[name][row], unit, product, written.measures):
                message = (
                    f"The cell's number format shows {unit}, unlike the rest of its column or its heading. Give the "
                    "whole column one unit, or give each row's in a column of units, and open the case again."
                )
                yield table.finding("error", row, name, message)
                break


def _fits(column: Column, text: str) -> bool:
    """A format such as € is often laid over a whole sheet, quantities and all."""
    unit, kinds = parse_unit(text), slots(column)
    return bool(text and kinds and unit and (unit.above is None or unit.above.kind == kinds[0]))


def _differs(column: Column, label: Label, unit: str, product: str, measures: Measures) -> bool:
    if not _fits(column, unit) or slots(column) == [PERCENT]:
        return False
    if is_currency(unit) and any(atom.kind == MONEY for atom in label.atoms):  # as with € under the heading kEUR
        return False
    try:
        read = factor(column, label, product, measures)
    except UnitError:
        return False  # validation reports it
    try:
        return factor(column, label._replace(shared=(*label.shared, unit)), product, measures) != read
    except UnitError:
        return True
