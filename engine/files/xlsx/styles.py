"""A workbook's cell formats. Ours are added after the planner's, whose numbers never change."""

import re
from copy import deepcopy
from functools import cache, cached_property
from itertools import chain

from lxml import etree

from engine.files.number_formats import shown_unit, shows_percent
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
        # Each is asked for every cell that is written.
        self.fitting, self.showing = cache(self._fitting), cache(self._showing)
        self.without_percent = cache(self._without_percent)

    @cached_property
    def _root(self) -> Element:
        part = next(iter(self._package.related(PART, "/styles").values()), None)
        if part is None:
            content_type = "application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml"
            part = self._package.add("xl/styles{}.xml", content_type, f'<styleSheet xmlns="{MAIN}"/>'.encode())
            self._package.relate(PART, part, "styles")
        return self._package.tree(part)

    def _fitting(self, style: int, date_format: str) -> int:
        """The style, or a copy of it that shows a date (given a format) or a number (given none).

        A reader knows a date only by its format, so the wrong one would change the value.
        """
        is_date = self.date_code(style) is not None
        return style if is_date == bool(date_format) else self._with_format(style, date_format)

    def codes(self) -> list[str]:
        """Each style's number format. Of the built-in ones only percentages count: their currency is each PC's own."""
        codes = {number: code for number, code in self._codes().items() if number not in _BUILT_IN_MONEY} | _PERCENTAGES
        return [codes.get(int(style.get("numFmtId", 0)), "") for style in self._section("cellXfs")]

    def _showing(self, style: int, code: str) -> int:
        """The style, or a copy of it, that shows the unit of this number format. The reader goes by that."""
        return style if shown_unit(self._code(style)) == shown_unit(code) else self._with_format(style, code)

    def _without_percent(self, style: int) -> int:
        return self._with_format(style, "") if shows_percent(self._code(style)) else style

    def _code(self, style: int) -> str:
        return "".join(self.codes()[style : style + 1])

    def _style(self, style: int) -> Element:
        styles = self._section("cellXfs")
        return styles[style if style < len(styles) else 0]

    def _with_format(self, style: int, code: str) -> int:
        copy = deepcopy(self._style(style))
        copy.set("numFmtId", str(self._number_format(code) if code else 0))
        copy.set("applyNumberFormat", "1")
        return self._add("cellXfs", copy)

    def date_code(self, style: int) -> str | None:
        """The number format of a style that shows a date or a time, as far as it is spelt out."""
        number = int(self._style(style).get("numFmtId", 0))
        if (code := self._codes().get(number)) is None:
            return _DURATIONS.get(number, "") if number in _BUILT_IN_DATES else None
        return code if re.search("(?i)[dmyhs]", re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", code)) else None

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
