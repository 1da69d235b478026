"""New sheets. XlsxWriter lays them out and draws their charts; their many rows are filled in later, and faster."""

import io
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook

INK, MUTED, RULE, GRID = "#1F3A5F", "#5A6675", "#D0D6DE", "#E4E8ED"
HEADER: dict[str, Any] = {"bold": True, "font_color": "white", "bg_color": INK}
_A4, _SAMPLE = 9, 300
Worksheet = Any


class Draft:
    def __init__(self, from_1904: bool = False) -> None:
        self._file = io.BytesIO()
        self.book = Workbook(self._file, {"in_memory": True, "date_1904": from_1904})
        self.names: list[str] = []
        self.reports: list[str] = []
        self.bodies: dict[str, tuple[int, list[list[Any]]]] = {}  # each with the row that it starts in
        self._formats: dict[tuple[Any, ...], Any] = {}

    def format(self, **look: Any) -> Any:
        key = tuple(sorted(look.items()))
        if key not in self._formats:
            self._formats[key] = self.book.add_format(look)
        return self._formats[key]

    def sheet(self, name: str, tab_colour: str = "", is_report: bool = False) -> Worksheet:
        sheet = self.book.add_worksheet(name)
        self.names.append(name)
        if is_report:
            self.reports.append(name)
        if tab_colour:
            sheet.set_tab_color(tab_colour)
        sheet.set_paper(_A4)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.set_footer("&L&A&RPage &P of &N")
        sheet.fit_to_pages(1, 0)
        return sheet

    def put(self, sheet: Worksheet, row: int, column: int, value: Any, across: int = 1, **look: Any) -> None:
        """A text, a number, a date or a blank, in a cell that is merged `across` so many columns."""
        if across > 1:
            sheet.merge_range(row, column, row, column + across - 1, "", self.format(**look))
        if isinstance(value, str):
            # XlsxWriter would pass text between these tags into the file as markup.
            sheet.write_string(row, column, value + " " * value.endswith("</r>"), self.format(**look))
        else:
            sheet.write(row, column, value, self.format(**look))

    def table(
        self, sheet: Worksheet, headings: Sequence[str], columns: list[list[Any]], looks: Sequence[dict[str, Any]]
    ) -> None:
        """A header in row 1 that stays in view and is printed on each page, with filters, above these columns."""
        widths = [_width(*column) for column in zip(headings, columns, looks, strict=True)]
        for index, (heading, look) in enumerate(zip(headings, looks, strict=True)):
            sheet.set_column(index, index, widths[index], self.format(**look))
            place = {key: look[key] for key in ("align", "indent") if key in look}
            self.put(sheet, 0, index, heading, text_wrap=True, valign="top", **place, **HEADER)
        sheet.set_row(0, 34)  # the filter's button sits below the heading, not on it
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, max(map(len, columns)), len(headings) - 1)
        sheet.repeat_rows(0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if sum(widths) > 95:
            sheet.set_landscape()
        if sum(widths) > 220:
            sheet.fit_to_pages(round(sum(widths) / 150 + 0.5), 0)
            sheet.repeat_columns(0)
        self.bodies[sheet.name] = 1, columns

    def finish(self) -> bytes:
        if not self.book.fileclosed:
            self.book.close()
        return self._file.getvalue()


def _width(heading: str, values: list[Any], look: dict[str, Any]) -> float:
    sample = values[:: len(values) // _SAMPLE + 1]
    if "num_format" in look and (numbers := [value for value in values if type(value) is float]):
        sample += [min(numbers), max(numbers)]  # a number too wide for its format shows as ####
    longest = max((_length(value, "num_format" in look) for value in sample if value is not None), default=0)
    return min(max(longest, min(len(heading), 22), 7) + 4, 160)


def _length(value: Any, is_formatted: bool) -> int:
    if isinstance(value, date):
        return 16 if isinstance(value, datetime) else 10
    if isinstance(value, float):
        return len(f"{value:,.2f}" if is_formatted else f"{value:.10g}")
    return len(str(value))
