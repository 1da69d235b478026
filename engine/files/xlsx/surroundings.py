"""Moves with the rows all that is tied to them: rules, merged cells, tables, notes, pictures, charts and names."""

import re

from lxml import etree

from engine.files.editing.moves import Moves
from engine.files.formats.grid import Area
from engine.files.xlsx.formulas import BROKEN, References, filled, moved_area
from engine.files.xlsx.package import Element, Package
from engine.files.xlsx.sheet_xml import area_of
from engine.files.xlsx.workbook import Workbook

_FORMULAS = ("{*}formula", "{*}formula1", "{*}formula2", "{*}f", "{*}calculatedColumnFormula", "{*}totalsRowFormula")
_RULES = ("conditionalFormatting", "dataValidation")  # their formulas are written as for their first cell
_NEED_CHILDREN = (
    "mergeCells", "dataValidations", "hyperlinks", "ignoredErrors", "protectedRanges", "conditionalFormattings",
    "sparklines", "sparklineGroup", "sparklineGroups",
)  # fmt: skip
_GAP = "<sheetData/>"


def around_rows(head: str, tail: str, name: str, references: References, unmerged: list[Area]) -> tuple[str, str]:
    """What stands before and after a worksheet's rows."""
    root = etree.fromstring((head + _GAP + tail).encode(), etree.XMLParser(resolve_entities=False))
    before = etree.tostring(root)
    for merged in root.findall("{*}mergeCells/{*}mergeCell"):
        if area_of(merged.get("ref")) in unmerged:
            _remove(merged)
    _follow(root, name, references)
    if etree.tostring(root) == before:
        return head, tail
    new_head, _, new_tail = etree.tostring(root, encoding="unicode").partition(_GAP)
    return head[: head.index("?>") + 2] + new_head, new_tail


def _follow(root: Element, name: str, references: References) -> None:
    moves, done = references.moves(name), set()
    for element in list(root.iter("{*}*")) if moves else ():
        tag = etree.QName(element).localname
        if moves and tag not in ("dimension", "selection") and (areas := _areas(element)):
            moved = [new for area in areas.split() if (new := moved_area(area, moves, grows=tag != "mergeCell"))]
            if not moved or (tag == "mergeCell" and len(set(moved[0].split(":"))) == 1):
                _remove(element)
                continue
            _set_areas(element, " ".join(moved))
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
    row = re.search(r"\d+", areas)
    return int(row[0]) if row else 1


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
                if area_of(note.get("ref")).top in moves.deleted:
                    losses.append(f"The note on {name}!{note.get('ref')} is deleted with its row.")
            _follow(root, name, references)
    for drawing in package.related(part, "/drawing").values():
        for anchor in package.tree(drawing).iter("{*}twoCellAnchor", "{*}oneCellAnchor"):
            rows = anchor.findall("{*}*/{*}row")
            down = moves.slot(int(rows[0].text)) - int(rows[0].text) if rows else 0
            for row in rows:
                row.text = str(int(row.text) + down)
    for drawing in package.related(part, "/vmlDrawing").values():
        shapes = re.compile(rb"<(\w+):shape\s.*?</\1:shape>", re.DOTALL)  # Excel's VML is not always XML
        package.write(drawing, [shapes.sub(lambda shape: _note_box(shape[0], moves), package.read(drawing))])
    return losses


def _note_box(shape: bytes, moves: Moves) -> bytes:
    row = re.search(rb"(<\w+:Row>)(\d+)", shape)
    if row is None:
        return shape
    new = moves.follow(int(row[2]))
    return b"" if new is None else shape.replace(row[0], b"%s%d" % (row[1], new))


def follow_in_workbook(workbook: Workbook, references: References) -> list[str]:
    """Defined names, charts and pivot tables. Gives what is lost."""
    package, losses = workbook.package, []
    formulas = [(f"The name {name.get('name')}", name) for name in workbook.defined_names()]
    for part in package.names:
        if re.fullmatch(r"xl/charts/chart[^/]*\.xml", part):
            formulas += [("A chart", formula) for formula in package.tree(part).iter("{*}f")]
        elif re.fullmatch(r"xl/pivotCache/pivotCacheDefinition[^/]*\.xml", part):
            for source in package.tree(part).iter("{*}worksheetSource"):
                if (moves := references.moves(source.get("sheet", ""))) and source.get("ref"):
                    source.set("ref", moved_area(source.get("ref"), moves) or source.get("ref"))
    for owner, formula in formulas:
        if formula.text:
            before, formula.text = formula.text, references.follow(formula.text)
            if formula.text.count(BROKEN) > before.count(BROKEN):
                losses.append(f"{owner} points to a deleted row ({before}).")
    return losses
