"""A workbook's cell formats. Ours are added after the planner's, whose numbers never change."""

import re
from copy import deepcopy
from functools import cached_property
from itertools import chain

from lxml import etree

from engine.files.formats.number_formats import shown_unit, shows_percent
from engine.files.xlsx.package import Element, Package, add_child
from engine.files.xlsx.workbook import MAIN, PART

_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_BUILT_IN_MONEY = {*range(5, 9), 42, 44}
_PERCENTAGES = {9: "0%", 10: "0.00%"}
_DURATIONS = {46: "[h]:mm:ss"}
_FIRST_CUSTOM = 164
_SECTIONS = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
_LEAST = {
    "fonts": '<font><sz val="11"/><name val="Calibri"/></font>',
    "fills": '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>',
    "borders": "<border/>",
    "cellStyleXfs": '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>',
    "cellXfs": '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>',
}


class Styles:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._fitting: dict[tuple[int, str], int] = {}
        self._showing: dict[tuple[int, str], int] = {}
        self._without_percent: dict[int, int] = {}

    @cached_property
    def _root(self) -> Element:
        part = next(iter(self._package.related(PART, "/styles").values()), None)
        if part is None:
            content_type = "application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml"
            part = self._package.add("xl/styles{}.xml", content_type, f'<styleSheet xmlns="{MAIN}"/>'.encode())
            self._package.relate(PART, part, "styles")
        return self._package.tree(part)

    def fitting(self, style: int, date_format: str) -> int:
        """The style, or a copy of it that shows a date (given a format) or a number (given none).

        A reader knows a date only by its format, so the wrong one would change the value.
        """
        if (style, date_format) not in self._fitting:
            formats = self._section("cellXfs")
            model, fitting = formats[style if style < len(formats) else 0], style
            if self._is_date(int(model.get("numFmtId", 0))) != bool(date_format):
                fitting = self._with_format(style, date_format)
            self._fitting[style, date_format] = fitting
        return self._fitting[style, date_format]

    def codes(self) -> list[str]:
        """Each style's number format. Of the built-in ones only percentages count: their currency is each PC's own."""
        codes = {number: code for number, code in self._codes().items() if number not in _BUILT_IN_MONEY} | _PERCENTAGES
        return [codes.get(int(style.get("numFmtId", 0)), "") for style in self._section("cellXfs")]

    def showing(self, style: int, code: str) -> int:
        """The style, or a copy of it, that shows the unit of this number format. The reader goes by that."""
        if (style, code) not in self._showing:
            codes, showing = self.codes(), style
            if shown_unit(codes[style] if style < len(codes) else "") != shown_unit(code):
                showing = self._with_format(style, code)
            self._showing[style, code] = showing
        return self._showing[style, code]

    def without_percent(self, style: int) -> int:
        if style not in self._without_percent:
            is_percent = any(map(shows_percent, self.codes()[style : style + 1]))
            self._without_percent[style] = self._with_format(style, "") if is_percent else style
        return self._without_percent[style]

    def _with_format(self, style: int, code: str) -> int:
        formats = self._section("cellXfs")
        copy = deepcopy(formats[style if style < len(formats) else 0])
        copy.set("numFmtId", str(self._number_format(code) if code else 0))
        copy.set("applyNumberFormat", "1")
        return self._add("cellXfs", copy)

    def date_code(self, style: int) -> str | None:
        """The number format of a style that shows a date or a time, as far as it is spelt out."""
        formats = self._section("cellXfs")
        number = int(formats[style if style < len(formats) else 0].get("numFmtId", 0))
        return self._codes().get(number, _DURATIONS.get(number, "")) if self._is_date(number) else None

    def adopt(self, other: "Styles") -> list[int]:
        """Takes in another workbook's styles, and gives their numbers here."""
        numbers = {
            part: [self._add(f"{part}s", deepcopy(entry), at) for at, entry in enumerate(other._section(f"{part}s"))]
            for part in ("font", "fill", "border")
        }
        self._section("cellStyleXfs")
        adopted = []
        for style in map(deepcopy, other._section("cellXfs")):
            for part, here in numbers.items():
                style.set(f"{part}Id", str(here[int(style.get(f"{part}Id"))]))
            if code := other._codes().get(int(style.get("numFmtId"))):
                style.set("numFmtId", str(self._number_format(code)))
            adopted.append(self._add("cellXfs", style))
        return adopted

    def _codes(self) -> dict[int, str]:
        return {
            int(entry.get("numFmtId")): entry.get("formatCode") for entry in self._root.findall("{*}numFmts/{*}numFmt")
        }

    def _is_date(self, number: int) -> bool:
        code = self._codes().get(number)
        if code is None:
            return number in _BUILT_IN_DATES
        return re.search("[dmyhs]", re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", code), re.IGNORECASE) is not None

    def _number_format(self, code: str) -> int:
        codes = self._codes()
        number = next((number for number, known in codes.items() if known == code), None)
        if number is None:
            # Conditional formats have number formats of their own, whose numbers are from the same series.
            taken = [int(entry.get("numFmtId")) for entry in self._root.iter("{*}numFmt")]
            number, section = max([_FIRST_CUSTOM - 1, *taken]) + 1, self._section("numFmts")
            add_child(section, "numFmt", numFmtId=str(number), formatCode=code)
            section.set("count", str(len(section)))
        return number

    def _section(self, tag: str) -> Element:
        section = self._root.find(f"{{*}}{tag}")
        if section is None:
            earlier = sum(self._root.find(f"{{*}}{other}") is not None for other in _SECTIONS[: _SECTIONS.index(tag)])
            self._root.insert(earlier, section := add_child(self._root, tag))
        if not len(section):
            section.extend(etree.fromstring(f'<all xmlns="{MAIN}">{_LEAST.get(tag, "")}</all>'))
        return section

    def _add(self, tag: str, entry: Element, likely: int = 0) -> int:
        """An entry that is there already is used again, so that saving over and over adds nothing."""
        section, wanted = self._section(tag), _shape(entry)
        for number, present in chain(enumerate(section[likely : likely + 1], likely), enumerate(section)):
            if present.attrib == entry.attrib and _shape(present) == wanted:
                return number
        section.append(entry)
        section.set("count", str(len(section)))
        return len(section) - 1


def _shape(entry: Element) -> list[tuple[str, dict[str, str]]]:
    return [(node.tag, dict(node.attrib)) for node in entry.iter()]
