"""The workbook's list of sheets, its defined names and its calculation settings."""

from collections.abc import Iterator
from contextlib import contextmanager

from lxml import etree

from engine.files.xlsx.package import RELATIONSHIPS, Element, Package, add_child

PART = "xl/workbook.xml"
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")
_PLAIN = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_WITH_MACROS = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_REPORT_MARK, _REPORT_CHECKSUM = "Tankline_report", "Tankline_checksum"
_OUR_CALCULATION = "1"  # as the version of Excel that last calculated: older than any, which all calculate anew
_TRUE = ("1", "true")


class Workbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        self._root = package.tree(PART)
        self._sheets = self._root.find("{*}sheets")

    @property
    def is_strict(self) -> bool:
        """Strict Open XML is a dialect that can be read but not added to."""
        return etree.QName(self._root).namespace != MAIN

    @property
    def from_1904(self) -> bool:
        return any(entry.get("date1904") in _TRUE for entry in self._root.findall("{*}workbookPr"))

    @property
    def never_calculated(self) -> bool:
        """Whether XlsxWriter saved it last. That stores 0 for a formula unless it is told the value."""
        marks = [(entry.get("calcId"), entry.get("fullCalcOnLoad")) for entry in self._root.findall("{*}calcPr")]
        return marks == [("124519", "1")]

    @property
    def awaits_calculation(self) -> bool:
        """Whether the program that saved it left the formulas for the next one to calculate."""
        return any(
            entry.get("fullCalcOnLoad") in _TRUE
            or (entry.get("calcMode") == "manual" and entry.get("calcOnSave") in ("0", "false"))
            for entry in self._root.findall("{*}calcPr")
        )

    @property
    def was_calculated_here(self) -> bool:
        return any(entry.get("calcId") == _OUR_CALCULATION for entry in self._root.findall("{*}calcPr"))

    def names(self) -> list[str]:
        return [sheet.get("name") for sheet in self._sheets]

    def worksheets(self) -> list[str]:
        """Leaves out the sheets that are only a chart."""
        parts = self.package.related(PART, "/worksheet")
        return [sheet.get("name") for sheet in self._sheets if _link_id(sheet) in parts]

    def part(self, name: str) -> str:
        return self.package.linked(PART, _link_id(self._sheets[self.names().index(name)]))

    def defined_names(self, sheet: str | None = None) -> list[Element]:
        names = self._root.findall("{*}definedNames/{*}definedName")
        if sheet is None:
            return names
        position = str(self.names().index(sheet))
        return [name for name in names if name.get("localSheetId") == position]

    def sheet_of(self, name: Element) -> str | None:
        """The sheet that a defined name belongs to, unless it is the whole workbook's."""
        position = name.get("localSheetId")
        return None if position is None else self.names()[int(position)]

    def reports(self) -> set[str]:
        """Our sheets carry a defined name that holds their title. One that is renamed or copied is the planner's."""
        marks = {
            (name.get("localSheetId"), name.text) for name in self.defined_names() if name.get("name") == _REPORT_MARK
        }
        return {sheet for position, sheet in enumerate(self.names()) if (str(position), f'"{sheet}"') in marks}

    def mark_as_report(self, sheet: str, checksum: str) -> None:
        self.define(sheet, {"name": _REPORT_MARK}, f'"{sheet}"')
        self.define(sheet, {"name": _REPORT_CHECKSUM, "hidden": "1"}, f'"{checksum}"')

    def release_report(self, sheet: str) -> None:
        """It is the planner's from now on."""
        self.undefine(sheet, _REPORT_MARK, _REPORT_CHECKSUM)

    def report_checksum(self, sheet: str) -> str:
        names = self.defined_names(sheet)
        return next((name.text.strip('"') for name in names if name.get("name") == _REPORT_CHECKSUM), "")

    def add_sheet(self, name: str, part: str, position: int) -> None:
        number = 1 + max((int(sheet.get("sheetId")) for sheet in self._sheets), default=0)
        with self._reordering():
            sheet = add_child(self._sheets, "sheet", name=name, sheetId=str(number))
            sheet.set(f"{{{RELATIONSHIPS}}}id", self.package.relate(PART, part, "worksheet"))
            self._sheets.insert(position, sheet)

    def remove_sheet(self, name: str) -> None:
        self.package.unrelate(PART, self.part(name))
        self.undefine(name, *(defined.get("name") for defined in self.defined_names(name)))
        with self._reordering():
            del self._sheets[self.names().index(name)]

    def undefine(self, sheet: str, *names: str) -> None:
        for defined in self.defined_names(sheet):
            if defined.get("name") in names:
                defined.getparent().remove(defined)
        for empty in self._root.findall("{*}definedNames"):
            if not len(empty):
                self._root.remove(empty)

    def define(self, sheet: str, attributes: dict[str, str], formula: str) -> None:
        name = add_child(self._section("definedNames", _BEFORE_NAMES), "definedName", **attributes)
        name.set("localSheetId", str(self.names().index(sheet)))
        name.text = formula

    def active_sheet(self) -> str:
        view = self._root.find("{*}bookViews/{*}workbookView")
        return self.names()[min(0 if view is None else int(view.get("activeTab", 0)), len(self._sheets) - 1)]

    def activate(self, name: str) -> None:
        for view in self._root.findall("{*}bookViews/{*}workbookView"):
            position = self.names().index(name)
            if position != int(view.get("activeTab", 0)):
                view.set("activeTab", str(position))
                view.set("firstSheet", str(position))
            elif int(view.get("firstSheet", 0)) >= len(self._sheets):
                view.set("firstSheet", str(position))

    def recalculate_on_opening(self) -> None:
        settings = self._section("calcPr", (*_BEFORE_NAMES, "definedNames"))
        settings.set("fullCalcOnLoad", "1")
        settings.set("calcId", _OUR_CALCULATION)
        # Excel calls a file damaged if this lists a formula that has gone, and rebuilds it when it is absent.
        for chain in self.package.related(PART, "/calcChain").values():
            self.package.unrelate(PART, chain)

    def allow_macros(self, allowed: bool) -> bool:
        """Makes the content agree with the file's suffix, and tells whether that removed macros."""
        macros = [] if allowed else list(self.package.related(PART, "/vbaProject").values())
        for part in macros:
            self.package.unrelate(PART, part)
        self.package.set_content_type(PART, _WITH_MACROS if allowed else _PLAIN)
        return bool(macros)

    def _section(self, tag: str, after: tuple[str, ...]) -> Element:
        section = self._root.find(f"{{*}}{tag}")
        if section is None:
            last = [child for child in self._root.findall("{*}*") if etree.QName(child).localname in after][-1]
            last.addnext(section := add_child(self._root, tag))
        return section

    @contextmanager
    def _reordering(self) -> Iterator[None]:
        """Defined names and the active tab know their sheet by its position."""
        before, active = self.names(), self.active_sheet()
        yield
        after = self.names()
        for name in self.defined_names():
            if (position := name.get("localSheetId")) is not None:
                name.set("localSheetId", str(after.index(before[int(position)])))
        self.activate(active if active in after else after[0])


def _link_id(sheet: Element) -> str:
    return next(value for key, value in sheet.items() if key.endswith("}id"))
