"""A pack as a workbook: a sheet for each page, which prints on one sheet of paper, with Excel's own charts."""

from functools import cached_property
from math import ceil
from typing import Any

from engine.files.pack.document import (
    CARD_FILL,
    TONES,
    TOTAL_FILL,
    Cards,
    Cell,
    Chart,
    Figure,
    Notes,
    Pack,
    Page,
    Table,
)
from engine.files.report.looks import REPORT_TAB, style_chart, text_colour
from engine.files.xlsx.draft import HEADER, INK, MUTED, RULE, Draft, Worksheet

_COLUMNS, _COLUMN_PIXELS = 104, 7  # a fine grid, over which tables of any shape merge their cells
_ROW_POINTS, _LETTER_PIXELS = 15, 6.8
_WIDTH = _COLUMNS * _COLUMN_PIXELS
_CHART_DATA = "Chart data"


def add_pages(draft: Draft, pack: Pack) -> None:
    sheets = [draft.sheet(page.name, REPORT_TAB) for page in pack.pages]
    data = ChartData(draft)
    for sheet, page in zip(sheets, pack.pages, strict=True):
        _Sheet(draft, sheet, data).write(page, pack if page is pack.pages[0] else None)


class ChartData:
    """The hidden sheet that the charts read, so that they can be copied and changed."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._row = draft, 0

    @cached_property
    def _sheet(self) -> Worksheet:
        sheet = self._draft.sheet(_CHART_DATA)
        sheet.hide()
        return sheet

    def _line(self, name: str, values: list[Any]) -> list[Any]:
        for column, value in enumerate([name, *values]):
            self._draft.put(self._sheet, self._row, column, value)
        self._row += 1
        return [_CHART_DATA, self._row - 1, 1, self._row - 1, len(values)]

    def chart(self, chart: Chart) -> Any:
        kinds = {"columns": ("column", "stacked"), "bars": ("bar", None), "curve": ("scatter", "straight_with_markers")}
        kind, subtype = kinds[chart.kind]
        made = self._draft.book.add_chart({"type": kind} | ({"subtype": subtype} if subtype else {}))
        categories = self._line(chart.title, chart.x.values if chart.x else chart.categories)
        for series in chart.all_series:
            place = self._line(series.name, series.values)
            cells = {"name": [*place[:2], 0], "categories": categories, "values": place}
            marker = {"type": "square", "size": 5, "fill": {"color": series.colour}, "border": {"none": True}}
            line = {"line": {"color": series.colour, "width": 1.75}, "marker": marker}
            if series is chart.line:
                (over := self._draft.book.add_chart({"type": "line"})).add_series(cells | line)
                made.combine(over)
            else:
                made.add_series(cells | (line if chart.x else {"fill": {"color": series.colour}, "gap": 40}))
        values = [value for series in chart.all_series for value in series.values]
        style_chart(made, chart.title, values, kind, has_legend=len(chart.all_series) > 1)
        made.set_chartarea({"border": {"none": True}})
        made.set_size({"width": _WIDTH, "height": _pixels(chart)})
        return made


def _pixels(chart: Chart) -> int:
    return round(1.5 * chart.height) + 60


class _Sheet:
    def __init__(self, draft: Draft, sheet: Worksheet, data: ChartData) -> None:
        self._draft, self._sheet, self._data, self._row = draft, sheet, data, 0

    def write(self, page: Page, first_of: Pack | None) -> None:
        sheet = self._sheet
        sheet.hide_gridlines(2)
        sheet.hide_row_col_headers()
        sheet.set_column_pixels(0, _COLUMNS - 1, _COLUMN_PIXELS)
        if first_of:
            self._paragraph(first_of.title, 20, bold=True, font_color=INK)
            self._paragraph(first_of.subtitle, font_color=MUTED)
            self._row += 1
        self._paragraph(page.name.upper(), bold=True, font_color=MUTED)
        self._paragraph(page.headline, 14, bold=True, font_color=INK)
        for block in page.blocks:
            if isinstance(block, Cards):
                self._cards(block)
            elif isinstance(block, Notes):
                self._notes(block)
            elif isinstance(block, Table):
                self._table(block)
            else:
                sheet.insert_chart(self._row + 1, 0, self._data.chart(block))
                self._row += 1 + ceil(_pixels(block) / 20)
        sheet.print_area(0, 0, self._row, _COLUMNS - 1)
        sheet.fit_to_pages(1, ceil(self._row / 90))

    def _put(self, columns: range, cell: str | Figure, **look: Any) -> None:
        if isinstance(cell, Figure):
            look |= {"num_format": cell.number_format, "shrink": True, "text_wrap": False}
            look |= {"bg_color": cell.fill, "font_color": text_colour(cell.fill)} if cell.fill else {}
        value = cell.value if isinstance(cell, Figure) else cell
        self._draft.put(self._sheet, self._row, columns.start, value, len(columns), **look)

    def _end_row(self, lines: int, size: float = 10) -> None:
        self._sheet.set_row(self._row, max(_ROW_POINTS + 1, 1.35 * size * lines + 3))
        self._row += 1

    def _paragraph(self, text: str, size: int = 10, **look: Any) -> None:
        self._put(range(_COLUMNS), text, font_size=size, text_wrap=True, valign="top", **look)
        self._end_row(_lines(text, _COLUMNS, size * (1.1 if look.get("bold") else 1)), size)

    def _title(self, title: str) -> None:
        if title:
            self._row += 1
            self._paragraph(title, 11, bold=True, font_color=INK)

    def _notes(self, notes: Notes) -> None:
        self._title(notes.title)
        for line in notes.lines:
            text = "• " * bool(notes.title) + line
            self._paragraph(text, 9 if notes.tone == "small" else 10, font_color=TONES[notes.tone])

    def _cards(self, block: Cards) -> None:
        width = (_COLUMNS + 1) // len(block.cards)
        for part, size, colour in ((0, 9, MUTED), (1, 15, INK), (2, 9, MUTED)):
            for place, card in enumerate(block.cards):
                look = {"font_size": size, "font_color": colour, "bold": part == 1, "bg_color": CARD_FILL}
                self._put(range(place * width, (place + 1) * width - 1), card[part], indent=1, shrink=True, **look)
            self._end_row(1, size)
        self._row += 1

    def _table(self, table: Table) -> None:
        self._title(table.title)
        shares, size = table.widths, 9 if len(table.headings) > 9 else 10
        edges = [round(_COLUMNS * sum(shares[:at]) / sum(shares)) for at in range(len(shares) + 1)]
        spans = list(map(range, edges, edges[1:]))
        sides = ["right" if is_figures else "left" for is_figures in table.is_figures]
        total = {"bold": True, "bg_color": TOTAL_FILL}
        looks = [HEADER, *(total if row.is_total else {} for row in table.rows)]
        lines: list[list[Cell]] = [[*table.headings], *(row.cells for row in table.rows)]
        for cells, look in zip(lines, looks, strict=True):
            shared = {"font_size": size, "valign": "vcenter", "text_wrap": True, "bottom": 1, "bottom_color": RULE}
            for cell, span, side in zip(cells, spans, sides, strict=True):
                indent = int(side == "left" and span.start > 0)
                self._put(span, cell or "", align=side, indent=indent, **shared, **look)
            texts = ((cell, span) for cell, span in zip(cells, spans, strict=True) if isinstance(cell, str))
            self._end_row(max((_lines(text, len(span) - 1, size) for text, span in texts), default=1), size)


def _lines(text: str, columns: int, size: float) -> int:
    """Merged cells don't grow with their text, so their rows are given the height."""
    return max(1, ceil(len(text) * _LETTER_PIXELS * size / 10 / (max(columns, 1) * _COLUMN_PIXELS)))
