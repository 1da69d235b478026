"""A table on paper. Its header is on every sheet, and columns that don't fit follow with the rows' names again."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QTableView, QTreeView

from gui.charts.axes import small_font
from gui.charts.layout_view import LayoutView
from gui.charts.looks import pen
from gui.common.theme import DARK, LIGHT, text_on
from gui.printing.paper import Paper

_PAD, _LINE, _WIDEST, _NARROWED = 4, 14, 520, 100
_Role, _Align = Qt.ItemDataRole, Qt.AlignmentFlag
_LIGHT_FILLS = {dark: getattr(LIGHT, name) for name, dark in vars(DARK).items() if isinstance(dark, str)}


class Cell(NamedTuple):
    text: str
    is_right: bool = False
    fill: str = ""
    is_bold: bool = False


Line = Sequence[Cell]


def print_view(paper: Paper, view: QTableView | QTreeView) -> None:
    """As it is sorted and filtered."""
    model = view.model()
    columns = [column for column in range(model.columnCount()) if not view.isColumnHidden(column)]
    header = [str(model.headerData(column, Qt.Orientation.Horizontal) or "") for column in columns]
    lines = [[_cell(view, row, column) for column in columns] for row in range(model.rowCount())]
    while lines and not any(cell.text for cell in lines[-1]):  # the spare row to type in
        lines.pop()
    if isinstance(view, QTableView) and not view.verticalHeader().isHidden():
        header.insert(0, view.names_heading if isinstance(view, LayoutView) else "")
        for row, line in enumerate(lines):
            line.insert(
                0, Cell(str(model.headerData(row, Qt.Orientation.Vertical) or ""), is_bold=all(c.is_bold for c in line))
            )
    _print_table(paper, header, lines)


def _cell(view: QTableView | QTreeView, row: int, column: int) -> Cell:
    index = view.model().index(row, column)
    text, side, fill, font = map(
        index.data, (_Role.DisplayRole, _Role.TextAlignmentRole, _Role.BackgroundRole, _Role.FontRole)
    )
    colour = "" if fill is None else QBrush(fill).color().name()
    is_right = bool(int(side or 0) & _Align.AlignRight)
    return Cell(
        "" if text is None else str(text), is_right, _LIGHT_FILLS.get(colour, colour), bool(font and font.bold())
    )


def _print_table(paper: Paper, header: Sequence[str], lines: Sequence[Line]) -> None:
    is_right = [any(line[column].is_right and line[column].text for line in lines) for column in range(len(header))]
    head = [Cell(text, right, LIGHT.grid, True) for text, right in zip(header, is_right, strict=True)]
    widths = _widths(paper, head, lines)
    for columns in _groups(widths, is_right, paper.width):
        own, is_headed = [widths[column] for column in columns], False
        top = [head[column] for column in columns]
        top_height = _height(paper, top, own)
        for line in lines or [[Cell("")] * len(header)]:
            cells = [line[column] for column in columns]
            height = _height(paper, cells, own)
            if not is_headed or height > paper.room:
                paper.make_room(top_height + height * (1 if is_headed else 2))
                if any(header):
                    _print_line(paper, top, own, top_height)
                is_headed = True
            _print_line(paper, cells, own, height)
        paper.y += 14


def _widths(paper: Paper, head: Line, lines: Sequence[Line]) -> list[float]:
    """Long texts are wrapped, and more tightly if the table then fits the sheet."""
    widths = []
    for column, heading in enumerate(head):
        words = heading.text.split("\n") if "\n" in heading.text else heading.text.split()
        texts = {(line[column].text, line[column].is_bold) for line in lines} | {(word, True) for word in words}
        longest = max((paper.text_width(text, small_font(11, bold)) for text, bold in texts), default=0)
        widths.append(longest + 2 * _PAD + 2)
    fitting = (most for most in range(_WIDEST, _NARROWED - 1, -10) if sum(min(w, most) for w in widths) <= paper.width)
    most = next(fitting, 3 * _NARROWED)
    return [min(width, most) for width in widths]


def _groups(widths: list[float], is_right: list[bool], room: float) -> Iterator[list[int]]:
    names = 0
    while names < min(3, len(widths)) and not is_right[names] and sum(widths[: names + 1]) <= room * 0.4:
        names += 1
    group = list(range(names))
    for column in range(names, len(widths)):
        if len(group) > names and sum(widths[each] for each in group) + widths[column] > room:
            yield group
            group = list(range(names))
        group.append(column)
    yield group


def _height(paper: Paper, cells: Line, widths: list[float]) -> float:
    heights = [
        paper.text_height(cell.text, small_font(11, cell.is_bold), width - 2 * _PAD)
        for cell, width in zip(cells, widths, strict=True)
        if cell.text
    ]
    return 4 + max([_LINE, *heights])


def _print_line(paper: Paper, cells: Line, widths: list[float], height: float) -> None:
    left = 0.0
    for cell, width in zip(cells, widths, strict=True):
        box = QRectF(left, paper.y, width, height)
        if cell.fill:
            paper.painter.fillRect(box, QColor(cell.fill))
        if cell.text:
            font, ink = small_font(11, cell.is_bold), text_on(cell.fill or LIGHT.surface)
            paper.put(box.adjusted(_PAD, 2, -_PAD, 0), cell.text, font, ink, cell.is_right)
        left += width
    paper.y += height
    paper.painter.setPen(pen(LIGHT.border, 0.5))
    paper.painter.drawLine(QLineF(0, paper.y, left, paper.y))
