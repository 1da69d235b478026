"""A study's tables, or any reports, as the pages of a pack."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from engine.analysis.colours import series_colour
from engine.analysis.wording import capitalised
from engine.data.cells import format_cell
from engine.files.pack.document import Block, Cell, Chart, Figure, Notes, Pack, Page, Row, Series, Table
from engine.files.plain import PlainSheet
from engine.files.report.looks import SHARES, needs_decimals

_MOST_ROWS, _MOST_COLUMNS, _MOST_BARS = 300, 10, 30
# By a study's first table: its title, and the columns of that table that are drawn.
_STUDIES: dict[str, tuple[str, tuple[int | str, ...]]] = {
    "Runs": ("Scenarios side by side", ("objective",)),
    "Tornado": ("Sensitivity", (3, 4)),
    "Business cases": ("Business cases", ("net present value",)),
    "Designs": ("One decision for all scenarios", ("expected value", "worst case")),
    "Service curve": ("Service against cost", (1,)),
}


def title_of(tables: Mapping[str, PlainSheet]) -> str:
    return _STUDIES[next(iter(tables))][0] if _is_study(tables) else ", ".join(tables)


def _is_study(tables: Mapping[str, PlainSheet]) -> bool:
    return next(iter(tables), "") in _STUDIES and "Runs" in tables and "status" in tables["Runs"].headings


def chart_of(tables: Mapping[str, PlainSheet]) -> Chart | None:
    """Of a study's first table."""
    if not _is_study(tables):
        return None
    table = next(iter(tables.values()))
    drawn = [table.headings.index(name) if isinstance(name, str) else name for name in _STUDIES[table.name][1]]
    rows = [row for row in range(table.height) if any(table.columns[at][row] is not None for at in drawn)][:_MOST_BARS]
    names = [table.columns[0][row] for row in rows]
    series = [
        Series(table.headings[at], series_colour(place), [table.columns[at][row] or 0.0 for row in rows])
        for place, at in enumerate(drawn)
    ]
    if not rows or None in names:
        return None
    if table.name == "Service curve":
        title = f"{series[0].name.capitalize()} by {table.headings[0]}"
        return Chart(title, "curve", [], series, x=Series("", "", names))
    title = "Change in the objective" if table.name == "Tornado" else " and ".join(each.name for each in series)
    return Chart(title.capitalize(), "bars", list(map(str, names)), series)


def front_page(tables: Mapping[str, PlainSheet]) -> Page | None:
    """What a study comes to, where it says so in words."""
    if not (_is_study(tables) and "Verdicts" in tables and tables["Verdicts"].height):
        return None
    verdicts = Notes(tables["Verdicts"].columns[0], title="Verdicts")
    return Page("Summary", title_of(tables), [*filter(None, [chart_of(tables)]), verdicts])


def pack_of(tables: Mapping[str, PlainSheet], name: str) -> Pack:
    front, chart = front_page(tables), chart_of(tables)
    pages = [Page("Summary", "", front.blocks)] if front else [Page("Summary", "", [chart])] if chart else []
    shown = (table for table in tables.values() if table.height and not (front and table.name == "Verdicts"))
    return Pack(title_of(tables), name, pages + [Page(table.name, "", _blocks(table)) for table in shown])


def _blocks(table: PlainSheet) -> list[Block]:
    """Columns that don't fit follow below, with the rows' names again."""
    columns = [
        _cells(heading, cells[:_MOST_ROWS]) for heading, cells in zip(table.headings, table.columns, strict=True)
    ]
    keys = next((at for at, cells in enumerate(columns[:4]) if any(isinstance(cell, Figure) for cell in cells)), 1) or 1
    blocks: list[Block] = []
    for start in range(keys, max(len(columns), keys + 1), _MOST_COLUMNS - keys):
        part = [*range(keys), *range(start, min(start + _MOST_COLUMNS - keys, len(columns)))]
        rows = [Row(list(cells)) for cells in zip(*(columns[at] for at in part), strict=True)]
        blocks.append(Table("", [capitalised(table.headings[at]) for at in part], rows))
    more = f"These are the first {_MOST_ROWS} of {table.height:,} rows. A workbook holds them all."
    return blocks + [Notes([more], "small")] * (table.height > _MOST_ROWS)


def _cells(heading: str, values: list[Any]) -> list[Cell]:
    numbers = [value for value in values if type(value) is float]
    decimals = 1 if heading in SHARES else 2 if needs_decimals(numbers) else 0

    def cell(value: Any) -> Cell:
        if type(value) is float:
            return Figure(value, decimals, heading in SHARES)
        return str(value).removesuffix(":00") if isinstance(value, date) else format_cell(value)

    return list(map(cell, values))
