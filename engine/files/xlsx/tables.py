"""Excel's tables and filters: a case's new columns and rows join its own, and those beside it stay as they are."""

import re
from collections.abc import Callable, Iterator
from html import escape

from lxml import etree

from engine.data.case import column_letters
from engine.files.editing.edit import Edit
from engine.files.grid import Area, cell_name
from engine.files.xlsx.cell_xml import style_of
from engine.files.xlsx.formulas import filled
from engine.files.xlsx.package import Element, Package, add_child
from engine.files.xlsx.sheet_xml import SheetXml, area_of, write_sheet


def tables_of(package: Package, part: str) -> list[Element]:
    return [package.tree(table) for table in package.related(part, "/table").values()]


def fit(package: Package, part: str, edit: Edit) -> None:
    """Tells the edit which columns belong to another table, and moves its new columns into the case's own."""
    layout = edit.layout
    used = set(layout.used)
    if not used:
        return
    tables = [area_of(table.get("ref")) for table in tables_of(package, part)]
    pivots = [package.tree(pivot).find("{*}location") for pivot in package.related(part, "/pivotTable").values()]
    last = layout.lines[-1] if layout.lines else layout.header
    for area in (*tables, *(area_of(pivot.get("ref")) for pivot in pivots)):
        columns = range(area.left, area.right + 1)
        if used.isdisjoint(columns) and area.top <= last:
            edit.moves.beside.update(columns)
    if added := [index for index in edit.cells.get(layout.header, ()) if index >= layout.width]:
        filters = re.findall(r'<autoFilter [^>]*?ref="([^"]*)"', SheetXml(package, part).read_tail())
        frames = [area for area in (*tables, *map(area_of, filters)) if _frames(area, edit)]
        _insert_columns(edit, len(added), max((area.right for area in frames), default=None))


def _frames(area: Area, edit: Edit) -> bool:
    columns = edit.layout.columns.values()
    return area.top == edit.layout.header and any(area.left <= index <= area.right for index in columns)


def _insert_columns(edit: Edit, count: int, frame_right: int | None) -> None:
    """Columns that stand apart from the rest would keep their order when the rows are sorted in Excel."""
    layout, moves = edit.layout, edit.moves
    moves.widens_from, right = min(layout.used), max(layout.used)
    if layout.periods and right in layout.periods and max(edit.places.columns.values(), default=0) < layout.width:
        moves.widens_from, moves.adds_periods = min(layout.periods), True  # more periods go before any total
    elif frame_right is not None:
        right = max(right, frame_right)
    else:
        while layout.own_columns.get(right + 1) and right + 1 not in moves.beside:
            right += 1
    moves.new_columns = range(right + 1, right + 1 + count)

    def moved(index: int) -> int:
        return index - layout.width + right + 1 if index >= layout.width else moves.column(index)

    edit.cells = {row: {moved(index): value for index, value in cells.items()} for row, cells in edit.cells.items()}
    edit.places.columns = {name: moved(index) for name, index in edit.places.columns.items()}
    edit.places.period_columns = list(map(moved, edit.places.period_columns))


def name_new_columns(package: Package, part: str, edit: Edit) -> None:
    """Before the tables' ranges move. A table lists its columns, whose headings must be distinct texts."""
    moves, headings = edit.moves, edit.cells.get(edit.layout.header, {})
    for table in tables_of(package, part) if moves.new_columns else ():
        area = area_of(table.get("ref"))
        left, right = moves.column_span(area.left, area.right, is_frame=True)
        if right - left == area.right - area.left:
            continue
        columns = table.find("{*}tableColumns")
        for index in moves.new_columns:
            name = str(headings[index]).removesuffix(".0")
            while name.casefold() in (column.get("name").casefold() for column in columns):
                name += " "
            number = 1 + max(int(column.get("id")) for column in columns)
            columns.insert(index - area.left, add_child(columns, "tableColumn", id=str(number), name=name))
            if table.get("headerRowCount") != "0":
                edit.cells.setdefault(moves.slot(area.top), {})[index] = name
        columns.set("count", str(len(columns)))


def calculated_cells(package: Package, part: str, edit: Edit) -> Iterator[tuple[int, int, Callable[[str], str]]]:
    """Once the tables' ranges have moved: the formulas of the planner's calculated columns, for the new rows."""
    used = {*edit.places.columns.values(), *edit.places.period_columns}
    for table in tables_of(package, part) if edit.moves.added else ():
        area = area_of(table.get("ref"))
        first = area.top + int(table.get("headerRowCount", 1))
        rows = [row for row in edit.moves.added if first <= row <= area.bottom] if _frames(area, edit) else []
        for index, column in enumerate(table.find("{*}tableColumns"), area.left):
            formula = column.find("{*}calculatedColumnFormula")
            for row in rows if formula is not None and formula.text and index not in used else ():
                yield row, index, _formula_cell(cell_name(row, index), filled(formula.text, row - first), formula)


def _formula_cell(address: str, text: str, pattern: Element) -> Callable[[str], str]:
    kind = f' t="array" ref="{address}"' if pattern.get("array") in ("1", "true") else ""
    return lambda old: f'<c r="{address}" s="{style_of(old)}"><f{kind}>{escape(text, quote=False)}</f></c>'


def fits_report(table: Element, headings: list[str]) -> bool:
    """Whether a table that the planner made of a report can be laid over its next edition."""
    names = [column.get("name") for column in table.find("{*}tableColumns")]
    return area_of(table.get("ref"))[:2] == (0, 0) and names == headings and not int(table.get("totalsRowCount", 0))


def lay_over_report(package: Package, part: str, table: Element, height: int) -> None:
    """The table takes the place of the sheet's own filter."""
    area = f"A1:{column_letters(len(table.find('{*}tableColumns')) - 1)}{max(height, 1) + 1}"
    table.set("ref", area)
    for stale in table.findall("{*}sortState") + table.findall("{*}autoFilter/*"):
        stale.getparent().remove(stale)
    for own_filter in table.findall("{*}autoFilter"):
        own_filter.set("ref", area)
    content_type = "application/vnd.openxmlformats-officedocument.spreadsheetml.table+xml"
    link = package.relate(part, package.add("xl/tables/table{}.xml", content_type, etree.tostring(table)), "table")
    xml = SheetXml(package, part)
    rows = [chunk.encode() for chunk in xml.chunks()]
    listed = f'<tableParts count="1"><tablePart r:id="{link}"/></tableParts></worksheet>'
    write_sheet(
        package, part, xml.head, rows, re.sub("<autoFilter [^>]*/>", "", xml.tail).replace("</worksheet>", listed)
    )
