"""Rewrites a worksheet's rows: the edited cells, the rows that move, and the formulas that point to them."""

import re
from collections import deque
from collections.abc import Iterator
from html import escape, unescape

from engine.data.case import column_letters
from engine.files.editing.edit import Edit
from engine.files.editing.moves import Moves
from engine.files.grid import Area, cell_name
from engine.files.values import Value
from engine.files.xlsx.cell_xml import CellWriter, column_styles, style_of
from engine.files.xlsx.formulas import BROKEN, References, SharedFormulas, filled, moved_area
from engine.files.xlsx.sheet_xml import CELL, FORMULA, SPANS, SheetXml, area_of, column_index, moved_cell, rows_in

_ADDRESS = re.compile(r'<c r="([A-Z]+)\d+')
_ARRAY = re.compile(r'<f\b[^>]*?\bref="[^>]*?(?:/>|>[^<]*</f>)')


class RowPatch:
    """`displaced` has the cells that don't move with their rows, by row and column, to be put in afterwards."""

    def __init__(
        self, name: str, xml: SheetXml, edit: Edit | None, references: References, writer: CellWriter, mends: bool
    ) -> None:
        """With `mends`, a formula that would point to a deleted row gives way to its value."""
        self.mends = mends
        self.displaced: dict[int, dict[int, str]] = {}
        self._arrays: list[Area] = []
        self.name, self.xml, self.edit, self.references, self.writer = name, xml, edit, references, writer
        self.moves = references.moves(name) or Moves(0, [], [])
        self._has_moves = bool(self.moves)  # asked for every row
        self._out_of_line = self.moves.deleted | self.moves.swapped.keys()
        self._only_rows_move = not (self.moves.beside or self.moves.new_columns)
        self.cells = edit.cells if edit else {}
        self._unit_formats = _unit_formats(edit) if edit else {}
        self._without_shares = {edit.places.columns[name] for name in edit.layout.without_shares} if edit else set()
        self.losses: list[str] = []
        self.formulas_changed = False
        self.height = 0
        self._shared = SharedFormulas()
        self._column_styles = {self.moves.column(index): style for index, style in column_styles(xml.head).items()}
        self._model = ""  # the row of data whose look new rows take
        self._lines = set(edit.layout.lines) if edit else set()
        # A row with a cell to write may be missing from the XML: it is new, or held only part of a merged cell.
        swapped = set(map(self.moves.follow, self.moves.swapped))
        self._to_add = deque(sorted(self.cells.keys() - swapped))
        self._looks: tuple[str, dict[int, int]] = ("", {})

    def chunks(self) -> Iterator[bytes]:
        """Rows are passed on as they come, unless they change places: then all wait to be sorted at the end."""
        rows: list[tuple[int, str]] = []
        for chunk in self.xml.chunks():
            for old, attributes, body in rows_in(chunk):
                new = self.moves.slot(old) if self._has_moves else old
                # Nearly every row is just passed on, at most under another number.
                is_plain = self._only_rows_move and self._model and old not in self._out_of_line and "<f" not in body
                if not is_plain or (self._to_add and self._to_add[0] <= new) or new in self.cells or ' ref="' in body:
                    rows += self._rows(old, attributes, body)
                    continue
                if old in self._lines:
                    self._model = body
                rows.append((new, f'<row r="{new + 1}"{attributes}>{_renumbered(body, old, new)}</row>'))
            if not self.moves.swapped:
                yield self._joined(rows)
                rows = []
        yield self._joined([*rows, *map(self._new_row, self._to_add)])

    def _joined(self, rows: list[tuple[int, str]]) -> bytes:
        rows.sort()
        self.height = max(self.height, rows[-1][0] + 1 if rows else 0)
        return "".join(xml for _, xml in rows).encode()

    def _rows(self, old: int, attributes: str, body: str) -> Iterator[tuple[int, str]]:
        """The new rows that go above this one, and then the row itself."""
        place = self.moves.slot(old) if self._has_moves else old
        new = self.moves.follow(old) if old in self._out_of_line else place
        if "<f" in body:
            body = FORMULA.sub(lambda formula: self._formula(formula, old), body)
        if self._has_moves and (not self._only_rows_move or ' ref="' in body):
            attributes = SPANS.sub("", attributes)
            body = CELL.sub(lambda cell: self._in_its_column(cell, old, new), body)
        if old in self._lines and not self._model:
            self._model = body
        while self._to_add and self._to_add[0] < place:
            yield self._new_row(self._to_add.popleft())
        if self._to_add and self._to_add[0] == new:
            self._to_add.popleft()
        if old in self._lines:
            self._model = body
        if new is None:
            self._note_deleted(old, body)
            return
        body = _renumbered(body, old, new)
        if new in self.cells:
            attributes, body = SPANS.sub("", attributes), self._with_cells(old, new, body)
        yield new, f'<row r="{new + 1}"{attributes}>{body}</row>'

    def _in_its_column(self, cell: re.Match[str], old: int, new: int | None) -> str:
        """The cell, if it goes with its row. An array's formula goes to the first cell of its range."""
        column, xml = column_index(cell[1]), cell[0]
        across = self.moves.column(column)
        if column in self.moves.beside:
            self.displaced.setdefault(old, {})[across] = moved_cell(xml, old, across)
            return ""
        if array := _ARRAY.search(xml):
            top = area_of(array[0].partition('ref="')[2].partition('"')[0]).top
            if top != new and across not in self.cells.get(top, ()):
                self.displaced.setdefault(top, {})[across] = moved_cell(xml, top, across)
                xml = re.sub(r' cm="\d+"', "", xml.replace(array[0], ""), count=1)
        return moved_cell(xml, old, across)

    def _formula(self, match: re.Match[str], old: int) -> str:
        opening, column, attributes, text = match[1], column_index(match[2]), match[4], unescape(match[5] or "")
        row: int | None = old
        place = self.moves.place(old, column)
        if 't="shared"' in attributes:
            # Each cell gets its own copy, since the first of them may be moved, overwritten or deleted.
            text = filled(*self._shared.pattern(attributes, text, old, column))
            attributes = re.sub(r' (?:t|si|ref)="[^"]*"', "", attributes)
        elif extent := re.search(r'ref="([^"]*)"', attributes):
            area = area_of(extent[1])
            self._arrays.append(area)
            moved = moved_area(extent[1], self.moves)
            if moved is None:
                if area.top < area.bottom:
                    self.losses.append(f"The array formula in {self._place(old, column)} is deleted with its rows.")
                return opening
            attributes, place = attributes.replace(extent[0], f'ref="{moved}"'), area_of(moved)[:2]
            self._note_array(moved, *place)
            row = old if area.top == area.bottom else None
        followed = self.references.follow(text, self.name, row)
        self.formulas_changed |= followed != text
        if place and followed.count(BROKEN) > text.count(BROKEN) and place[1] not in self.cells.get(place[0], ()):
            fate = "is replaced by its value" if self.mends else f"will show {BROKEN}"
            self.losses.append(f"The formula in {self._place(old, column)} points to a deleted row and {fate}.")
            if self.mends:
                return re.sub(r' cm="\d+"', "", opening)
        return f"{opening}<f{attributes}>{escape(followed, quote=False)}</f>"

    def _note_array(self, extent: str, first_row: int, first_column: int) -> None:
        area = area_of(extent)
        for row in filter(self.cells.__contains__, range(area.top, area.bottom + 1)):
            for column in self.cells[row]:
                if area.left <= column <= area.right and (row, column) != (first_row, first_column):
                    cause = "is filled by an array formula, so Excel will undo the edit when it calculates"
                    self.losses.append(f"{self._place(row, column)} {cause}.")

    def _note_deleted(self, old: int, body: str) -> None:
        if not (self.edit and self.edit.layout.own_columns):
            return
        # A formula beside the data works on its row, and is no loss once that row has gone.
        constants = {column_index(cell[0]) for cell in CELL.findall(body) if cell[2] and "<f" not in cell[2]}
        arrays = (range(area.left, area.right + 1) for area in self._arrays if area.top <= old <= area.bottom)
        own = sorted(set(self.edit.layout.own_columns).difference(*arrays))
        typed = [index for index in own if self.edit.moves.column(index) in constants]
        if typed:
            self.losses.append(f"Your own cell {self._place(old, typed[0])} is deleted with its row.")

    def _with_cells(self, old: int, new: int, body: str) -> str:
        cells = {column_index(cell[1]): cell for cell in CELL.finditer(body)}
        xml = {index: cell[0] for index, cell in cells.items()}
        for index, value in self.cells[new].items():
            style = self._column_styles.get(index, 0)
            if cell := cells.get(index):
                style = style_of(cell[2])
                if "<f" in (cell[3] or ""):
                    self.losses.append(f"The formula in {self._place(old, index)} is replaced by the edited value.")
            elif self.edit and new == self.edit.layout.header and (before := [i for i in cells if i < index]):
                style = style_of(cells[max(before)][2])
            xml[index] = self._cell(
                new, index, value, style, was_read=bool(cell and "<v" in cell[0] and ' t="s"' not in cell[2])
            )
        return "".join(xml[index] for index in sorted(xml))

    def _new_row(self, row: int) -> tuple[int, str]:
        if self._looks[0] is not self._model:
            self._looks = self._model, {column_index(cell[0]): style_of(cell[1]) for cell in CELL.findall(self._model)}
        looks = self._looks[1]
        values: dict[int, Value] = {index: None for index, style in looks.items() if style} | self.cells[row]
        styles = {index: looks.get(index, self._column_styles.get(index, 0)) for index in values}
        cells = "".join(self._cell(row, index, values[index], styles[index]) for index in sorted(values))
        return row, f'<row r="{row + 1}">{cells}</row>'

    def _cell(self, row: int, column: int, value: Value, style: int, was_read: bool = False) -> str:
        if type(value) is float and (code := self._unit_formats.get(column)) is not None and (code or not was_read):
            style = self.writer.styles.showing(style, code)
        if type(value) is float and column in self._without_shares:
            style = self.writer.styles.without_percent(style)
        return f'<c r="{column_letters(column)}{row + 1}"{self.writer.ending(value, style)}'

    def _place(self, row: int, column: int) -> str:
        return f"{self.name}!{cell_name(row, column)}"


def _unit_formats(edit: Edit) -> dict[int, str]:
    """For each column of data, the format whose unit its figures are written in."""
    columns = {index: name for name, index in edit.places.columns.items()}
    columns |= dict.fromkeys(edit.places.period_columns, "quantity")
    return {index: edit.layout.unit_formats.get(name, "") for index, name in columns.items()}


def _renumbered(cells: str, old: int, new: int) -> str:
    if new == old:
        return cells
    before, after = f'{old + 1}"', f'{new + 1}"'
    if cells.count(before) == cells.count('<c r="'):  # the number stands nowhere but in the addresses
        return cells.replace(before, after)
    return _ADDRESS.sub(lambda cell: f'<c r="{cell[1]}{new + 1}', cells)
