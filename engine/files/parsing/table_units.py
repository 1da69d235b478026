"""Gives a table that has just been parsed the units that its sheet names, and reports what was converted."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from engine.data.case import Table, Written
from engine.data.cells import duration_in, value_column
from engine.data.columns import Column
from engine.data.conversion import COUNTED, Label, Measures, UnitError, factor, slots
from engine.data.findings import Finding
from engine.data.numbers import number
from engine.data.units import AMOUNT, MONEY, PERCENT, TIME, Unit, atoms_in, is_currency, parse_unit
from engine.data.written import outcomes
from engine.files.formats.delimited import sheet_title
from engine.files.layout.finder import Finder, heading_text
from engine.files.layout.headings import unit_of
from engine.files.layout.unit_labels import row_labels, title_units
from engine.files.number_formats import shown_unit
from engine.files.parsing.shown_units import contradictions


def written_units(table: Table, finder: Finder, raws: dict[str, list[Any]]) -> Written | None:
    sheet, layout = table.sheet, finder.layout
    # An unknown word may yet turn out to be a unit, if the planner gives a factor for it.
    units = {name: unit for name, unit in finder.units.items() if unit} | _from_titles(table, finder)
    units |= {
        name: shown_unit(code) for name, code in layout.unit_formats.items() if not _is_named(units.get(name, ""))
    }
    labels = {name: row_labels(sheet, name, units.get(name, ""), layout) for name in sheet.by_name}
    if sheet.name == "Settings" and {"setting", "value"} <= raws.keys():
        labels["value"] = _setting_labels(table, raws["setting"], labels["value"])
    # Percentages are scaled as they are parsed.
    labels |= {name: [] for name, unit in units.items() if _is_percent(sheet.by_name[name], unit)}
    for name in raws:
        column = sheet.by_name[name]
        if slots(column) == [TIME] and labels[name]:
            _keep_durations(table, name, raws[name], labels[name])
    labels |= {name: [Label()] * (len(table) + 1) for name in layout.shown_units if not labels[name]}
    labels = {name: found for name, found in labels.items() if found}
    headings = {name: _heading(finder, name, units[name]) for name in labels if name in units and any(labels[name][-1])}
    return Written(labels, {n: table.columns[n].copy() for n in labels if n in raws}, headings) if labels else None


def conversion_notes(table: Table) -> Iterator[Finding]:
    yield from contradictions(table)
    said = set()
    for name, rows, label, by in outcomes(table):
        if not isinstance(by, UnitError) and by != 1 and (name, by) not in said:
            said.add((name, by))
            is_money = MONEY in slots(table.sheet.by_name[name])
            shared = [text for text in label.shared if is_money == is_currency(text)] or label.shared
            unit = " ".join(filter(None, (*shared, label.heading, label.own)))
            yield table.finding(
                "note", rows[0], name, f"{name.capitalize()} is converted from {unit}, times {number(float(by), 6)}."
            )


def _is_named(text: str) -> bool:
    return text.casefold() == "min" or bool(atoms_in(text))


def _is_percent(column: Column, text: str) -> bool:
    """Such as % or % a year."""
    atoms = atoms_in(text)
    return slots(column) == [PERCENT] and all(atom.kind == PERCENT or atom[1:3] == ("month", 12) for atom in atoms)


def _heading(finder: Finder, name: str, unit: str) -> str:
    """The planner's own heading, unless the unit stands elsewhere."""
    index, header = finder.layout.columns.get(name), finder.layout.header
    own = "" if index is None or header < 0 else heading_text(finder.grid.columns[index][header])
    return own if unit_of(own, name) == unit else f"{name} ({unit})"


def _setting_labels(table: Table, raws: list[Any], labels: list[Label]) -> list[Label]:
    labels = labels or [Label()] * (len(table) + 1)
    for row, (setting, raw) in enumerate(zip(table.column("setting"), raws, strict=True)):
        unit = unit_of(heading_text(raw), str(setting))
        if _is_named(unit) and not _is_percent(value_column(setting), unit):
            labels[row] = labels[row]._replace(heading=unit)
    return labels if any(map(any, labels)) else []


def _from_titles(table: Table, finder: Finder) -> dict[str, str]:
    """A unit in the sheet's name, a title or a footnote holds for the columns of its kind that name none."""
    texts: list[tuple[int | None, str]] = [(None, sheet_title(finder.grid.name))]
    texts += [(row, raw) for row in finder.remarks for raw in finder.grid.row(row) if type(raw) is str]
    units: dict[str, str] = {}
    for row, text in texts:
        for spelt, unit in title_units(text):
            names = [
                name
                for name in table.sheet.by_name
                if _fits(table, name, unit) and not _is_named(finder.units.get(name, ""))
            ]
            filled = [name for name in names if name in table.columns]
            if any(_is_in_doubt(table, name, unit) or parse_unit(units.get(name, spelt)) != unit for name in filled):
                message = f"'{text}' says {spelt}, and it is unclear for which of {', '.join(filled)}."
                finder.say("error", f"{message} Put each column's unit in its heading.", row)
            else:
                units |= {name: spelt for name in names if not _is_in_doubt(table, name, unit)}
    return units


def _fits(table: Table, name: str, unit: Unit) -> bool:
    kinds = slots(table.sheet.by_name[name])
    if kinds == [COUNTED]:
        return table.sheet.name == "Budgets"
    if not kinds or not unit.above or kinds[0] not in ((unit.above.kind,) if unit.above.base else (AMOUNT, MONEY)):
        return False
    return name == "quantity" or all(atom.kind in kinds[1:] for atom in unit.below)


def _is_in_doubt(table: Table, name: str, unit: Unit) -> bool:
    """Under "in kEUR" or "in thousands", a price may well be in euros."""
    is_price = AMOUNT in slots(table.sheet.by_name[name])[1:]
    return is_price and not unit.below and unit.above is not None and unit.above.size != 1


def _keep_durations(table: Table, name: str, raws: list[Any], labels: list[Label]) -> None:
    """36:00 is 36 hours under any heading, so it becomes a figure in the heading's unit."""
    cells = table.columns[name]
    for row, raw in enumerate(raws):
        if type(raw) is not float and duration_in(raw) is not None and type(cell := cells[row]) is float:
            with suppress(UnitError):  # validation reports it
                cells[row] = cell / float(factor(table.sheet.by_name[name], labels[row], "", Measures()))
