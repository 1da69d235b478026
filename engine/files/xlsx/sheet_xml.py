"""A worksheet's XML as a stream of rows, since a million of them don't fit into memory as a tree."""

import io
import re
from collections.abc import Iterator
from functools import cache

from engine.data.case import column_letters
from engine.files.formats.grid import Area
from engine.files.limits import MAX_PIECE_BYTES, check_bytes
from engine.files.xlsx.package import Package

ROW = re.compile(r'<row r="(\d+)"([^>]*?)(?:/>|>(.*?)</row>)', re.DOTALL)
CELL = re.compile(r'<c r="([A-Z]+)\d+"([^>]*?)(?:/>|>(.*?)</c>)', re.DOTALL)
FORMULA = re.compile(r'(<c r="([A-Z]+)(\d+)"[^>/]*>\s*)<f\b([^>]*?)(?:/>|>([^<]*)</f>)')
_ANY_TAG = re.compile(r"<(row|c)(?=[\s/>])([^>]*)>")
_PLACE = re.compile(r'\sr="([A-Z]*)(\d+)"')
_BLOCK = 1 << 21


@cache
def column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def area_of(reference: str) -> Area:
    corners = re.findall(r"([A-Z]+)\$?(\d+)", reference)
    (left, top), (right, bottom) = corners[0], corners[-1]
    return Area(int(top) - 1, column_index(left), int(bottom) - 1, column_index(right))


class SheetXml:
    """`head` and `tail` are what stands around the rows; the tail is known once the chunks have been read.

    Exporters differ in prefixes, quotes and whether they number rows and cells. All come out as Excel writes them.
    """

    def __init__(self, package: Package, part: str) -> None:
        wide = package.open(part).read(2) in (b"\xff\xfe", b"\xfe\xff")
        self._file = io.TextIOWrapper(package.open(part), "utf-16" if wide else "utf-8-sig", newline="")
        self._row = self._column = 0
        text = self._file.read(_BLOCK)
        root = re.search(r"<(\w+:)?worksheet\b[^>]*>", text)
        if root is None:
            raise ValueError(f"{part} is not a worksheet")
        self._prefix, self._single_quotes = root[1] or "", "='" in root[0]
        while not (start := re.search(rf"<{self._prefix}sheetData\s*(/?)>", text)):
            text = self._more(text)
        head = self._usual(text[root.start() : start.start()])
        if self._prefix:
            head = head.replace(f"xmlns:{self._prefix[:-1]}=", "xmlns=", 1)
        self.head = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + head
        self.tail = ""
        self._rest = (f"</{self._prefix}sheetData>" if start[1] else "") + text[start.end() :]

    def chunks(self) -> Iterator[str]:
        """Whole rows, some thousands at a time."""
        text, row_end, end = self._rest, f"</{self._prefix}row>", f"</{self._prefix}sheetData>"
        while end not in text:
            rows, found, text = text.rpartition(row_end)
            if found:
                yield self._numbered(self._usual(rows + found))
            text = self._more(text)
        rows, _, tail = text.partition(end)
        self.tail = self._usual(tail + self._file.read(MAX_PIECE_BYTES))
        if not self.tail.rstrip().endswith(">"):
            raise EOFError
        yield self._numbered(self._usual(rows))

    def _more(self, text: str) -> str:
        check_bytes("One row of the workbook", len(text), MAX_PIECE_BYTES // 5, "unpacks to")
        if not (more := self._file.read(_BLOCK)):
            raise EOFError
        return text + more

    def _usual(self, text: str) -> str:
        if self._prefix:
            text = text.replace(f"<{self._prefix}", "<").replace(f"</{self._prefix}", "</")
        if self._single_quotes:
            text = re.sub(r"<[^>]*>", lambda tag: re.sub(r"='([^'\"]*)'", r'="\1"', tag[0]), text)
        return text

    def _numbered(self, rows: str) -> str:
        if not re.search(r'<(?:c|row)(?! r=")[\s/>]', rows):
            if last := _PLACE.search(rows, max(rows.rfind("<row "), 0)):
                self._row = int(last[2])
            return rows
        return _ANY_TAG.sub(self._number, rows)

    def _number(self, tag: re.Match[str]) -> str:
        place, rest = _PLACE.search(tag[2]), _PLACE.sub("", tag[2])
        if tag[1] == "row":
            self._row, self._column = int(place[2]) if place else self._row + 1, -1
            return f'<row r="{self._row}"{rest}>'
        self._column = column_index(place[1]) if place else self._column + 1
        return f'<c r="{column_letters(self._column)}{self._row}"{rest}>'
