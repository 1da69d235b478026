"""Where a sheet names its units: in headings, in columns such as `unit` and `currency`, and in titles."""

import re
from collections.abc import Iterator
from itertools import islice

from engine.data.cells import squeeze
from engine.data.columns import Kind, Sheet
from engine.data.conversion import Label, slots
from engine.data.units import AMOUNT, MONEY, TIME, Unit, is_currency, is_unit, parse_unit
from engine.data.versions import later_columns
from engine.files.grid import Grid, is_blank
from engine.files.layout.headings import is_aside, match_name
from engine.files.layout.places import Layout

_SURE = re.compile(
    "uom|unitofmeasure(ment)?|(base|sales|order|stock)(unit|uom)|mengeneinheit|currency(code)?|ccy|währung"
)
_LIKELY = re.compile("units?|su|bun|me|um|einheit|unité|enhet|curr?|crcy|valuta|devise")
_OF_A_COLUMN = re.compile("(.+?)(?:unit|uom|currency)")
# Bare words count only at a title's end, and only those that can't be anything but a unit.
_BARE = r"(?:k?t|kg|m[3³]|hl|k?bbl|lbs|tonnes|tons|lit(?:re|er)s)(?:(?: per | ?/ ?)\w+)?"
_IN_TITLE = re.compile(rf"(?i)[(\[]([^()\[\]]+)[)\]]|(?:\bin|\bunits?:) ([^,;:()]+?)\.?(?=$|[,;(])|[ ,]({_BARE})\.?$")
_MOST_SPELLINGS = 50


def unit_columns(grid: Grid, sheet: Sheet, layout: Layout, headings: list[str]) -> dict[int, str]:
    """The columns that give each row's unit, with the one column that each speaks for, or else ""."""
    names = {squeeze(name): name for name in sheet.by_name if slots(sheet.by_name[name])}
    names |= {"qty": "quantity"} if "quantity" in names else {}
    kinds = {slots(sheet.by_name[name])[0] for name in names.values()}
    is_settings = sheet.name == "Settings"
    found: dict[int, str] = {}
    for index, heading in enumerate(headings):
        if index in layout.periods or index in layout.columns.values() or not (names or is_settings):
            continue
        if match_name(heading, later_columns(sheet)):
            continue
        cells = set(islice(grid.columns[index], layout.header + 1, None)) - {grid.columns[index][layout.header]}
        texts = [raw.strip() for raw in cells if type(raw) is str and not is_blank(raw)]
        units = [text for text in texts[:_MOST_SPELLINGS] if is_unit(text)]
        word = squeeze(heading)
        if (of := _OF_A_COLUMN.fullmatch(word)) and of[1] in names and any(not is_blank(raw) for raw in cells):
            found[index] = names[of[1]]
        elif is_settings and units and _LIKELY.fullmatch(word):
            found[index] = "value"
        elif not kinds & {AMOUNT, MONEY, TIME} or is_settings or is_aside(heading) or "resource" in sheet.by_name:
            continue
        elif (texts and _SURE.fullmatch(word)) or (units and _LIKELY.fullmatch(word)) or _holds_units(texts, units):
            found[index] = ""
    return found


def _holds_units(texts: list[str], units: list[str]) -> bool:
    """Under a heading in any language. A column of L and T, or of drums and bags, is something else."""
    atoms = [unit.above for unit in map(parse_unit, units) if unit and unit.above]
    is_measure = all(atom.kind == MONEY or atom.base in ("t", "m3") for atom in atoms)
    return bool(atoms) and len(texts) == len(atoms) and is_measure and any(len(text) > 1 for text in units)


def title_units(text: str) -> Iterator[tuple[str, Unit]]:
    """The units in a title such as "Demand (kt)" or "All figures in thousands of EUR"."""
    for groups in _IN_TITLE.findall(text[:300]):
        spelt = "".join(groups).strip()
        unit = parse_unit(spelt) if is_unit(spelt) and spelt.casefold() not in ("to", "a", "d", "g", "l") else None
        if unit and unit.above and (unit.above.kind in (AMOUNT, MONEY) or not unit.above.base):
            yield spelt, unit


def row_labels(sheet: Sheet, name: str, heading: str, layout: Layout) -> list[Label]:
    """A label for each row and one for new rows; none if nothing names the column's unit."""
    column, cells = sheet.by_name[name], layout.unit_cells
    if not slots(column) and column.kind is not Kind.SETTING:
        return []
    own = [cells[index] for index, target in layout.unit_columns.items() if target == name]
    shared = [cells[index] for index, target in layout.unit_columns.items() if not target]
    if not (own or shared):
        return [Label(heading)] * (len(layout.rows) + 1) if heading else []
    rows = list(zip(*own, *shared, strict=True))
    labels = {
        row: Label(
            heading,
            "/".join(sorted(filter(None, row[: len(own)]), key=is_currency, reverse=True)),
            tuple(filter(None, row[len(own) :])),
        )
        for row in set(rows)
    }
    return [*map(labels.__getitem__, rows), Label(heading)]
