"""A laid-out report as a sheet that prints as it reads."""

from datetime import datetime, time
from math import ceil
from typing import Any

from engine.analysis.layouts import Layout
from engine.files.limits import MAX_COLUMNS, MAX_ROWS
from engine.files.report.looks import text_colour
from engine.files.xlsx.draft import HEADER, INK, MUTED, RULE, Draft, Worksheet

_FILLS = {"error": "#FFB8A0", "warning": "#FFE9A8", "note": "#C5DFF8", "heading": "#E4E8ED"}
_HEADER_ROW, _MOST_ON_ONE_PAGE = 2, 20
_STYLED_CELLS = 30_000  # rows beyond these are written plain, which is many times faster, unless they have colours
_WIDEST, _PAGE_WIDTH = 32, 190  # characters


def write_layout(draft: Draft, sheet: Worksheet, layout: Layout, title: str, remark: str) -> None:
    first = _HEADER_ROW + bool(layout.headings)
    cells = layout.cells[: MAX_ROWS - first, :MAX_COLUMNS]
    styled = max(_STYLED_CELLS // max(cells.shape[1], 1), max((row + 1 for row, _ in layout.fills), default=0))
    rows = cells[:styled].tolist()
    sheet.hide_gridlines(2)
    draft.put(sheet, 0, 0, title, bold=True, font_size=14, font_color=INK)
    draft.put(sheet, 1, 0, remark, font_color=MUTED)
    widths = [_width(column, [row[column] for row in rows[:400]], layout) for column in range(cells.shape[1])]
    has_times = any(isinstance(value, datetime) and value.time() != time() for row in rows for value in row[:6])
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width, draft.format(num_format="#,##0"))
    for column, heading in enumerate(layout.headings[: len(widths)]):
        side = "left" if any(isinstance(row[column], str | datetime) for row in rows[:400]) else "right"
        draft.put(sheet, _HEADER_ROW, column, heading, align=side, indent=int(side == "left"), **HEADER)
    for index, row in enumerate(rows):
        line: dict[str, Any] = {"valign": "top", "bold": index in layout.bold}
        line |= {"top": 1, "top_color": RULE} if index in layout.firsts else {}
        for column, value in enumerate(row):
            fill = _FILLS.get(layout.fills.get((index, column), "")) or layout.fills.get((index, column))
            look: dict[str, Any] = line | ({"bg_color": fill, "font_color": text_colour(fill)} if fill else {})
            if value is not None or fill or index in layout.firsts:
                draft.put(sheet, first + index, column, value, **look, **_look(value, column, layout, has_times))
    if len(cells) > styled:
        draft.bodies[sheet.name] = first + styled, cells[styled:].T.tolist()
    sheet.set_landscape()
    sheet.repeat_rows(0, first - 1)
    sheet.freeze_panes(first, layout.names if layout.headings else 0)
    if len(widths) > _MOST_ON_ONE_PAGE:
        sheet.repeat_columns(0, layout.names - 1)
        sheet.fit_to_pages(ceil(sum(widths) / (_PAGE_WIDTH - sum(widths[: layout.names]))), 0)


def _look(value: Any, column: int, layout: Layout, has_times: bool) -> dict[str, Any]:
    left = {"align": "left", "indent": 1}
    if isinstance(value, str):
        side = {"align": "right"} if column and not layout.headings else left
        return {"text_wrap": len(value) > _WIDEST - 3, **side}
    if isinstance(value, datetime):
        return {"num_format": "ddd d mmm yyyy" + " hh:mm" * has_times} | left
    if value is None:
        return {}
    decimals = 0 if abs(value) >= 1000 or (abs(value) >= 100 and not layout.is_precise) else 1
    decimals = (3 if abs(value) < 10 else 2) if layout.is_precise and decimals else decimals * (value % 1 != 0)
    return {"num_format": f"#,##0.{'0' * decimals}".rstrip(".")}


def _width(column: int, values: list[Any], layout: Layout) -> float:
    def length(value: Any) -> int:
        return 21 if isinstance(value, datetime) else len(value) if isinstance(value, str) else len(f"{value:,.1f}")

    texts = [*layout.headings[column : column + 1], *(value for value in values if value is not None)]
    return min(max([7, *map(length, texts)]) + 3, _WIDEST)
