"""Moves with the rows all that is tied to them: rules, merged cells, tables, notes, pictures, charts and names."""

import re
from copy import deepcopy

from lxml import etree

from engine.files.editing.moves import Moves
from engine.files.grid import Area
from engine.files.limits import MAX_COLUMNS
from engine.files.xlsx.formulas import BROKEN, References, filled, moved_area, rows_of
from engine.files.xlsx.package import Element, Package, add_child
from engine.files.xlsx.sheet_xml import area_of
from engine.files.xlsx.workbook import Workbook

_FORMULAS = ("{*}formula", "{*}formula1", "{*}formula2", "{*}f", "{*}calculatedColumnFormula", "{*}totalsRowFormula")
_RULES = ("conditionalFormatting", "dataValidation")  # their formulas are written as for their first cell
_FRAMES = ("table", "autoFilter", "sortState", "conditionalFormatting")
_NEED_CHILDREN = (
    "mergeCells", "dataValidations", "hyperlinks", "ignoredErrors", "protectedRanges", "conditionalFormattings",
    "sparklines", "sparklineGroup", "sparklineGroups", "ext", "extLst",
)  # fmt: skip
_NEW_WIDTH = "16"
_GAP = "<sheetData/>"


def around_rows(head: str, tail: str, name: str, references: References, unmerged: list[Area]) -> tuple[str, str]:
    """What stands before and after a worksheet's rows."""
    root = etree.fromstring((head + _GAP + tail).encode(), etree.XMLParser(resolve_entities=False))
    before = etree.tostring(root)
    for merged in root.findall("{*}mergeCells/{*}mergeCell"):
        if area_of(merged.get("ref")) in unmerged:
            _remove(merged)
    if moves := references.moves(name):
        _follow_breaks(root, moves)
        _follow_widths(root, moves)
    for link in root.iter("{*}hyperlink"):
        if link.get("location"):
            link.set("location", references.follow(link.get("location"), name))
    follow_within(root, name, references)
    if etree.tostring(root) == before:
        return head, tail
    new_head, _, new_tail = etree.tostring(root, encoding="unicode").partition(_GAP)
    return head[: head.index("?>") + 2] + new_head, new_tail


def _follow_breaks(root: Element, moves: Moves) -> None:
    for tag, moved in (("rowBreaks", moves.slot), ("colBreaks", moves.column)):
        for page_break in root.findall(f"{{*}}{tag}/{{*}}brk"):
            page_break.set("id", str(moved(int(page_break.get("id", 0)))))


def _follow_widths(root: Element, moves: Moves) -> None:
    """New columns stand between the ranges that are described here, and get a width that fits a heading."""
    new, listed = moves.new_columns, root.find("{*}cols")
    if not new or listed is None:
        return
    for columns in list(listed):
        first, last = int(columns.get("min")) - 1, int(columns.get("max")) - 1
        if first < new.start <= last:
            columns.addnext(rest := deepcopy(columns))
            columns.set("max", str(new.start))
            columns, first = rest, new.start
        columns.set("min", str(moves.column(first) + 1))
        columns.set("max", str(min(moves.column(last) + 1, MAX_COLUMNS)))
    add_child(listed, "col", min=str(new.start + 1), max=str(new.stop), width=_NEW_WIDTH, customWidth="1")
    listed[:] = sorted(
        (entry for entry in listed if int(entry.get("min")) <= MAX_COLUMNS), key=lambda entry: int(entry.get("min"))
    )


def follow_within(root: Element, name: str, references: References) -> None:
    moves, done = references.moves(name), set()
    for element in list(root.iter("{*}*")) if moves else ():
        tag = etree.QName(element).localname
        if moves and tag not in ("dimension", "selection") and (areas := _areas(element)):
            moved = [
                new for area in areas.split() if (new := moved_area(area, moves, tag != "mergeCell", tag in _FRAMES))
            ]
            if not moved or (tag == "mergeCell" and len(set(moved[0].split(":"))) == 1):
                _remove(element)
                continue
            _set_areas(element, " ".join(moved))
            for column in element.findall("{*}filterColumn"):  # which counts from the filter's first column
                index = area_of(areas).left + int(column.get("colId"))
                column.set("colId", str(moves.column(index) - area_of(moved[0]).left))
            for formula in element.iter(*_FORMULAS) if tag in _RULES else ():
                text = filled(formula.text or "", _top(moved[0]) - _top(areas))
                formula.text = references.follow(text, name, only_fixed=True) or None
                done.add(formula)
    for formula in root.iter(*_FORMULAS):
        if formula.text and formula not in done:
            is_pattern = formula.tag.endswith("calculatedColumnFormula")  # written as for the table's first row
            formula.text = references.follow(formula.text, name, only_fixed=is_pattern)


def _areas(element: Element) -> str:
    return element.get("sqref") or element.get("ref") or element.findtext("{*}sqref") or ""


def _set_areas(element: Element, areas: str) -> None:
    if attribute := next((name for name in ("sqref", "ref") if element.get(name)), None):
        element.set(attribute, areas)
    else:
        element.find("{*}sqref").text = areas


def _top(areas: str) -> int:
    return next(iter(rows_of(areas)), 0)


def _remove(element: Element) -> None:
    parent = element.getparent()
    if parent is None:
        return
    parent.remove(element)
    if parent.get("count"):
        parent.set("count", str(len(parent)))
    tag = etree.QName(parent).localname
    if tag in _NEED_CHILDREN and (not len(parent) or tag == "sparklineGroup"):
        _remove(parent)


def follow_attachments(package: Package, part: str, name: str, references: References, moves: Moves) -> list[str]:
    """The parts that belong to a sheet whose rows move. Gives what is lost."""
    losses = []
    for kind in ("/table", "/comments", "/threadedComment"):
        for attached in package.related(part, kind).values():
            root = package.tree(attached)
            for note in root.iter("{*}comment"):
                if moves.place(*area_of(note.get("ref"))[:2]) is None:
                    losses.append(f"The note on {name}!{note.get('ref')} is deleted with its row.")
            follow_within(root, name, references)
    for pivot in package.related(part, "/pivotTable").values():
        place = package.tree(pivot).find("{*}location")
        place.set("ref", moved_area(place.get("ref"), moves, grows=False) or place.get("ref"))
    for drawing in package.related(part, "/drawing").values():
        for anchor in package.tree(drawing).iter("{*}twoCellAnchor", "{*}oneCellAnchor"):
            rows, columns = anchor.findall("{*}*/{*}row"), anchor.findall("{*}*/{*}col")
            top, left = (int(rows[0].text), int(columns[0].text)) if rows and columns else (0, 0)
            down = 0 if left in moves.beside else moves.slot(top) - top
            for marks, distance in ((rows, down), (columns, moves.column(left) - left)):
                for mark in marks:
                    mark.text = str(int(mark.text) + distance)
    for drawing in package.related(part, "/vmlDrawing").values():
        shapes = re.compile(rb"<(\w+):shape\s.*?</\1:shape>", re.DOTALL)  # Excel's VML is not always XML
        package.write(drawing, [shapes.sub(lambda shape: _note_box(shape[0], moves), package.read(drawing))])
    return losses


def _note_box(shape: bytes, moves: Moves) -> bytes:
    row, column = (re.search(rb"(<\w+:%s>)(\d+)" % tag, shape) for tag in (b"Row", b"Column"))
    if row is None or column is None:
        return shape
    place = moves.place(int(row[2]), int(column[2]))
    if place is None:
        return b""
    return shape.replace(row[0], b"%s%d" % (row[1], place[0])).replace(column[0], b"%s%d" % (column[1], place[1]))


def pivot_sources(package: Package) -> list[Element]:
    caches = [part for part in package.names if re.fullmatch(r"xl/pivotCache/pivotCacheDefinition[^/]*\.xml", part)]
    return [source for part in caches for source in package.tree(part).iter("{*}worksheetSource")]


def follow_in_workbook(workbook: Workbook, references: References) -> list[str]:
    """Defined names, charts and pivot tables. Gives what is lost."""
    package, losses = workbook.package, []
    formulas = [(f"The name {name.get('name')}", name) for name in workbook.defined_names()]
    for part in package.names:
        if re.fullmatch(r"xl/charts/chart[^/]*\.xml", part):
            formulas += [("A chart", formula) for formula in package.tree(part).iter("{*}f")]
    for source in pivot_sources(package):
        if (moves := references.moves(source.get("sheet", ""))) and source.get("ref"):
            source.set("ref", moved_area(source.get("ref"), moves, is_frame=True) or source.get("ref"))
    for owner, formula in formulas:
        if formula.text:
            is_frame = formula.get("name", "").startswith("_xlnm.")  # the filter's range, or the area to print
            before, formula.text = formula.text, references.follow(formula.text, is_frame=is_frame)
            if formula.text.count(BROKEN) > before.count(BROKEN):
                losses.append(f"{owner} points to a deleted row ({before}).")
    return losses
