"""Values as cells of a worksheet's XML. Text is stored in the cell as text, so it is never taken for a formula."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from html import escape
from itertools import chain, repeat
from math import isfinite
from typing import Any

from engine.data.case import column_letters
from engine.data.dates import epoch
from engine.data.findings import CaseError
from engine.data.numbers import number_text
from engine.files.xlsx.styles import Styles

DATE_FORMAT, MOMENT_FORMAT = "yyyy-mm-dd", "yyyy-mm-dd hh:mm"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_BATCH = 5_000
_LAST_SERIAL = 2_900_000
_LONGEST_TEXT = 32_767  # Excel calls a workbook with a longer cell damaged


class CellWriter:
    def __init__(self, styles: Styles, from_1904: bool) -> None:
        self.styles = styles
        self._from_1904 = from_1904

    def ending(self, value: Any, style: int) -> str:
        """All of a cell that follows its address."""
        if value is None:
            return f"{_style(style)}/>"
        if isinstance(value, date):
            style = self.styles.fitting(style, MOMENT_FORMAT if isinstance(value, datetime) else DATE_FORMAT)
            value = serial_of(value, self._from_1904)
        elif isinstance(value, int | float) and isfinite(value):
            style = self.styles.fitting(style, "")
        else:
            text = xml_text(str(value))
            spaces = ' xml:space="preserve"' if text != text.strip() or "\n" in text else ""
            return f'{_style(style)} t="inlineStr"><is><t{spaces}>{text}</t></is></c>'
        return f"{_style(style)}><v>{number_text(value)}</v></c>"

    def rows(self, first: int, columns: list[list[Any]], styles: dict[int, int]) -> Iterator[bytes]:
        """Whole columns as rows from that one on. Each value is spelt once a batch, which is what makes it quick."""
        for start in range(0, max(map(len, columns), default=0), _BATCH):
            batch = [column[start : start + _BATCH] for column in columns]
            numbers = [str(first + start + row + 1) for row in range(len(batch[0]))]
            parts = [[f'<row r="{number}">' for number in numbers]]
            for index, values in enumerate(batch):
                endings = {value: self.ending(value, styles.get(index, 0)) for value in set(values) - {None}}
                opening = f'<c r="{column_letters(index)}'
                cells = zip(numbers, map(endings.get, values), strict=True)
                parts.append([f'{opening}{number}"{ending}' if ending else "" for number, ending in cells])
            yield "".join(chain.from_iterable(zip(*parts, repeat("</row>"), strict=False))).encode()


def serial_of(day: date, from_1904: bool) -> float:
    moment = day.replace(tzinfo=None) if isinstance(day, datetime) else datetime.combine(day, time())
    return (moment - datetime.combine(epoch(from_1904), time())) / timedelta(days=1)


def moment_at(serial: float, from_1904: bool) -> date | float:
    """The date, with its time if it has one. A number that no date has stays as it is."""
    if not 1 <= serial < _LAST_SERIAL:
        return serial
    moment = datetime.combine(epoch(from_1904), time()) + timedelta(seconds=round(serial * 86_400))
    return moment.date() if moment.time() == time() else moment


def xml_text(text: str) -> str:
    if len(text) > _LONGEST_TEXT // 2 and len(text.encode("utf-16-le", "replace")) > _LONGEST_TEXT * 2:
        raise CaseError(
            f"The text that begins '{text[:40]}' is longer than the {_LONGEST_TEXT:,} characters that a workbook's "
            "cell holds. Shorten it, or save the case as a folder of CSV files."
        )
    return _NOT_IN_XML.sub(lambda letter: f"_x{ord(letter[0]):04X}_", escape(text, quote=False))


def _style(style: int) -> str:
    return f' s="{style}"' if style else ""


def style_of(attributes: str) -> int:
    match = re.search(r' s="(\d+)"', attributes)
    return int(match[1]) if match else 0


def column_settings(head: str, attribute: str) -> dict[int, str]:
    """That attribute of each column that has it."""
    settings: dict[int, str] = {}
    for column in re.findall(r"<col\s[^>]*>", head):
        if attribute in (given := dict(re.findall(r'(\w+)="(\w+)"', column))):
            settings |= dict.fromkeys(range(int(given["min"]) - 1, int(given["max"])), given[attribute])
    return settings


def column_styles(head: str) -> dict[int, int]:
    """The style that a new cell gets in each column."""
    return {index: int(style) for index, style in column_settings(head, "style").items()}


def with_dimension(head: str, height: int, width: int) -> str:
    size = f'<dimension ref="A1:{column_letters(max(width, 1) - 1)}{max(height, 1)}"/>'
    return re.sub(r"<dimension\s[^>]*?(?:/>|></dimension>)", size, head)
