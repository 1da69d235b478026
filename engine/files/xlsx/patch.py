"""Changes a workbook in place: edits its sheets, and takes in new ones from a draft."""

import re
from collections.abc import Callable, Mapping
from html import escape

from engine.files.editing.edit import Edit
from engine.files.xlsx.cell_xml import CellWriter, column_styles, with_dimension
from engine.files.xlsx.draft import Draft
from engine.files.xlsx.formulas import References, areas_in
from engine.files.xlsx.package import Element, Package
from engine.files.xlsx.report_marks import cells_of, drawn, report_checksum
from engine.files.xlsx.rows import RowPatch
from engine.files.xlsx.sheet_xml import SheetXml, put_cells, write_sheet
from engine.files.xlsx.styles import Styles
from engine.files.xlsx.surroundings import (
    around_rows,
    follow_attachments,
    follow_in_workbook,
    follow_within,
    pivot_sources,
)
from engine.files.xlsx.tables import calculated_cells, fit, fits_report, lay_over_report, name_new_columns, tables_of
from engine.files.xlsx.workbook import PART, Workbook


class Patch:
    def __init__(self, data: bytes) -> None:
        self.package = Package(data)
        self.workbook = Workbook(self.package)
        self.writer = CellWriter(Styles(self.package), self.workbook.from_1904)
        self.losses: list[str] = []
        self._report_tables: dict[str, Element] = {}

    def fit(self, edits: Mapping[str, Edit]) -> None:
        """Suits the edits to the sheets' tables. It comes before `edit`."""
        for edit in filter(None, edits.values()):
            fit(self.package, self.workbook.part(edit.layout.name), edit)

    def edit(self, edits: Mapping[str, Edit], mends: bool) -> None:
        """With `mends`, a formula that would point to a deleted row gives way to its value."""
        references = References({name: edit.moves for name, edit in edits.items()})
        reports = self.workbook.reports()
        for name in self.workbook.worksheets():
            part = self.workbook.part(name)
            edit = edits.get(name) or None
            if edit or (name not in reports and self._mentions(part, references.sheets)):
                self._edit_sheet(name, part, edit, references, mends)
        if references.sheets:
            self.losses += follow_in_workbook(self.workbook, references)

    def referenced_reports(self) -> list[str]:
        """The report sheets that the planner's formulas, names, charts or pivot tables draw on."""
        reports = self.workbook.reports()
        own = [self.workbook.part(name) for name in self.workbook.names() if name not in reports]
        parts = (
            {part for sheet in own for part in self.package.reach(sheet) if part.endswith(".xml")} if reports else ()
        )
        drawing_on = [part for part in parts if self._mentions(part, sorted(reports))]
        own_names = [name for name in self.workbook.defined_names() if self.workbook.sheet_of(name) not in reports]
        named = {sheet.casefold() for name in own_names for sheet, _ in areas_in(name.text or "") if sheet}
        named |= {source.get("sheet", "").casefold() for source in pivot_sources(self.package)}
        return [
            name
            for name in sorted(reports)
            if name.casefold() in named or any(self._mentions(part, [name]) for part in drawing_on)
        ]

    def keep_tables_on_reports(self, headings: Mapping[str, list[str]]) -> None:
        """Formulas may use a table that the planner has made of a report, so it goes on to the report's next edition.

        `headings` are those of the reports to come. Where the table doesn't fit them, its sheet becomes the planner's.
        """
        for name in self.workbook.reports():
            tables = tables_of(self.package, self.workbook.part(name))
            if len(tables) == 1 and fits_report(tables[0], headings.get(name, [])):
                self._report_tables[name] = tables[0]
            elif tables:
                self.workbook.release_report(name)

    def replace_reports(self, draft: Draft) -> None:
        """Removes our earlier report sheets and adds the draft's sheets, the reports where the old ones stood.

        The first report sums up the others. It goes before all sheets, so that it is the first to be printed.
        """
        workbook, active = self.workbook, self.workbook.active_sheet()
        old = [name for name in workbook.names() if name in workbook.reports()]
        others = [name for name in old if name not in draft.reports[:1]]
        above = set(workbook.names()[: workbook.names().index(others[0])]).difference(old) if others else None
        for name in old:
            workbook.remove_sheet(name)
        if draft.names:
            source = Workbook(Package(draft.finish()))
            styles = self.writer.styles.adopt(Styles(source.package))
            for name in draft.names:
                if name not in draft.reports:
                    self._take_sheet(source, name, styles, len(workbook.names()))
            position = len(workbook.names() if above is None else above)
            for number, name in enumerate(draft.reports):
                self._take_sheet(source, name, styles, position + number if number else 0)
            self.fill(draft)
        for name, table in self._report_tables.items():
            lay_over_report(self.package, workbook.part(name), table, max(map(len, draft.bodies[name][1])))
            workbook.undefine(name, "_xlnm._FilterDatabase")
        if active in workbook.names():
            workbook.activate(active)

    def open_at(self, name: str) -> None:
        """Two selected sheets would be edited as one, so the old selection has to go."""
        part = self.workbook.part(self.workbook.active_sheet())
        self.package.write(part, [re.sub(rb' tabSelected="(?:1|true)"', b"", self.package.read(part), count=1)])
        self.workbook.activate(name)

    def fill(self, draft: Draft) -> None:
        """Gives the draft's sheets, once they are in this workbook, their rows and their marks."""
        for name, lines in cells_of(draft.finish(), draft.reports).items():
            cells = report_checksum([*lines, *draft.bodies.get(name, (0, []))[1]])
            self.workbook.mark_as_report(name, f"{cells}-{drawn(self.package, self.workbook.part(name))}")
        for name, (first, columns) in draft.bodies.items():
            part = self.workbook.part(name)
            xml = SheetXml(self.package, part)
            rows = ["".join(xml.chunks()).encode(), *self.writer.rows(first, columns, column_styles(xml.head))]
            head = with_dimension(xml.head, first + max(map(len, columns), default=0), len(columns))
            write_sheet(self.package, part, head, rows, xml.tail)

    def _mentions(self, part: str, sheets: list[str]) -> bool:
        if not sheets or part not in self.package.names:
            return False
        # The end of a name is enough to tell, and is spelt the same however the rest of it is quoted or escaped.
        endings = {re.split(r"[^A-Za-z0-9 ()_-]", name)[-1].lower().encode() for name in sheets}
        with self.package.open(part) as file:
            carried = b""
            while block := file.read(1 << 22):
                if b"!" in block:
                    text = (carried + block).lower().replace(b"&apos;", b"'")
                    if any(ending + close in text for ending in endings for close in (b"!", b"'!")):
                        return True
                carried = block[-200:]
        return False

    def _edit_sheet(self, name: str, part: str, edit: Edit | None, references: References, mends: bool) -> None:
        if edit:
            name_new_columns(self.package, part, edit)
        xml = SheetXml(self.package, part)
        patch = RowPatch(name, xml, edit, references, self.writer, mends)
        rows = list(patch.chunks())
        head, tail = around_rows(xml.head, xml.tail, name, references, edit.unmerged if edit else [])
        self.losses += patch.losses
        cells = {row: {i: _instead(cell) for i, cell in cells.items()} for row, cells in patch.displaced.items()}
        if edit:
            width = max(
                edit.layout.width + len(edit.moves.new_columns), *(max(row) + 1 for row in edit.cells.values()), 1
            )
            head = with_dimension(head, max([patch.height, *(row + 1 for row in cells)]), width)
            self.losses += edit.losses
            if edit.moves:
                self.losses += follow_attachments(self.package, part, name, references, edit.moves)
            for row, column, make in calculated_cells(self.package, part, edit):
                cells.setdefault(row, {})[column] = make
        if not (edit and edit.moves):
            for table in tables_of(self.package, part):
                follow_within(table, name, references)
        if edit or patch.formulas_changed or (head, tail) != (xml.head, xml.tail):
            write_sheet(self.package, part, head, rows, tail)
        if cells:
            put_cells(self.package, part, cells)

    def _take_sheet(self, source: Workbook, name: str, styles: list[int], position: int) -> None:
        strings = source.package.related(PART, "/sharedStrings").values()
        texts = ["".join(entry.itertext()) for part in strings for entry in source.package.tree(part)]
        xml = source.package.read(source.part(name)).decode().replace(' tabSelected="1"', "")
        xml = re.sub(r'(<(?:c|row|col) [^>]*?\b(?:s|style)=")(\d+)', lambda tag: f"{tag[1]}{styles[int(tag[2])]}", xml)
        inline = ' t="inlineStr"><is><t xml:space="preserve">{}</t></is>'
        xml = re.sub(r' t="s"><v>(\d+)</v>', lambda cell: inline.format(escape(texts[int(cell[1])])), xml)
        part = self._take_part(source.package, source.part(name), xml.encode())
        self.workbook.add_sheet(name, part, position)
        for defined in source.defined_names(name):
            self.workbook.define(name, dict(defined.attrib), defined.text)

    def _take_part(self, source: Package, name: str, data: bytes) -> str:
        part = self.package.add(re.sub(r"\d+(?=\.xml$)", "{}", name), source.content_type(name), data)
        for kind in ("drawing", "chart"):
            for link_id, target in source.related(name, f"/{kind}").items():
                self.package.relate(part, self._take_part(source, target, source.read(target)), kind, link_id)
        return part


def _instead(cell: str) -> Callable[[str], str]:
    return lambda _: cell
