"""A quality's figures are compared as they stand, so all of them must be in one unit."""

from collections import defaultdict
from typing import Any

from engine.data.case import Table, Unreadable
from engine.data.cells import format_cell, squeeze
from engine.data.names import fold
from engine.files.layout.finder import Finder, heading_text

QUALITIES = "Product qualities"


def settle_quality_units(table: Table, finder: Finder, raws: dict[str, list[Any]]) -> None:
    """Where all figures of a quality are percentages, 0.5% is 0.5. One in another unit than the rest is refused."""
    layout = finder.layout
    of_rows = [index for index, text in layout.own_columns.items() if squeeze(text) in ("unit", "units", "uom")]
    figures: dict[str, dict[tuple[int, str], str]] = defaultdict(dict)  # by quality: the unit of each cell
    for row, line in enumerate(layout.rows):
        row_unit = heading_text(finder.grid.columns[of_rows[0]][line]) if of_rows else ""
        for name in ("value", "minimum", "maximum"):
            if type(cell := table.get(row, name)) is float and cell:
                has_sign = "%" in str(raws[name][row])
                unit = "%" if has_sign else row_unit or finder.units.get(name, "")
                figures[fold(format_cell(table.get(row, "quality")))][row, name] = fold(unit)
                table.set(row, name, float(f"{cell * 100:.12g}") if has_sign else cell)
    for quality, units in figures.items():
        signed = [(row, name) for row, name in units if "%" in str(raws[name][row])]
        named = [place for place, unit in units.items() if unit]
        if len(signed) == len(units):
            layout.percent_qualities.add(quality)
        elif signed and len(named) < len(units):
            _refuse(table, raws, signed, f"Other figures of {quality} have no % sign. Give it to all or to none.")
        elif others := [place for place in named if units[place] != units[named[0]]]:
            cause = f"{quality.capitalize()} is in {units[others[0]]} here, and in {units[named[0]]} before."
            _refuse(table, raws, others, f"{cause} Give all its figures in one unit.")


def _refuse(table: Table, raws: dict[str, list[Any]], places: list[tuple[int, str]], cause: str) -> None:
    for row, name in places:
        table.set(row, name, Unreadable(heading_text(raws[name][row]), cause))
