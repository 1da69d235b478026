"""A worksheet's XML as a stream of rows, since a million of them don't fit into memory as a tree."""

import io
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache

from engine.data.case import column_letters
from engine.files.grid import Area
from engine.files.limits import MAX_PIECE_BYTES, check_bytes
from engine.files.xlsx.package import Package

_ROW_START = re.compile(r'<row r="(\d+)"([^>]*)>')
_FORMULA_START = re.compile(r"f(?<=<f)[\s/>]")  # a search is the quicker, the rarer its first letter
_FORMULA_CELL = re.compile(r'<c r="([A-Z]+)(\d+)"([^>/]*)>\s*<f\b([^>]*?)(?:/>|>([^<]*)</f>)(.*?)</c>', re.DOTALL)
CELL = re.compile(r'<c r="([A-Z]+)\d+"([^>]*?)(?:/>|>(.*?)</c>)', re.DOTALL)
FORMULA = re.compile(r'(<c r="([A-Z]+)(\d+)"[^>/]*>\s*)<f\b([^>]*?)(?:/>|>([^<]*)</f>)')
_VALUE = re.compile(r"<v\b[^>/]*>\s*[^<\s]")
SPANS = re.compile(r' spans="[^"]*"')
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


def rows_in(chunk: str) -> Iterator[tuple[int, str, str]]:
    """Each row's number from 0, its other attributes, and its cells."""
    pieces = _ROW_START.split(chunk)
    for number, attributes, rest in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        yield int(number) - 1, attributes.removesuffix("/"), rest.rpartition("</row>")[0]


def formula_cells(chunk: str) -> Iterator[re.Match[str]]:
    """With the groups column, row, the cell's attributes, the formula's, its text, and what follows it."""
    for start in _FORMULA_START.finditer(chunk):  # far quicker than trying every cell
        if cell := _FORMULA_CELL.match(chunk, chunk.rfind("<c ", 0, start.start())):
            yield cell


def has_value(attributes: str, content: str) -> bool:
    is_text = "<is" in content or ('t="str"' in attributes and "<v" in content)  # which may well be empty
    return is_text or _VALUE.search(content) is not None


def moved_cell(xml: str, row: int, column: int) -> str:
    return f'<c r="{column_letters(column)}{row + 1}' + xml[xml.index('"', len('<c r="')) :]


class SheetXml:
    """`head` and `tail` are what stands around the rows; the tail is known once the chunks have been read.

    Exporters differ in prefixes, quotes and whether they number rows and cells. All come out as Excel writes them.
    """

    def __init__(self, package: Package, part: str) -> None:
        self._part, self._memory, self._is_usual = part, package.memory(part), part in package.usual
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
        if self._memory is None:
            return self._unpacked()
        if self._part not in self._memory:
            self._memory[self._part] = list(self._unpacked()), self.tail
        chunks, self.tail = self._memory[self._part]
        return iter(chunks)

    def _unpacked(self) -> Iterator[str]:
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

    def read_tail(self) -> str:
        deque(self.chunks(), maxlen=0)
        return self.tail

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
        if self._is_usual:
            return rows
        is_usual = rows.count("<c") == rows.count('<c r="') and rows.count("<row") == rows.count('<row r="')
        if is_usual or not re.search(r'<(?:c|row)(?! r=")[\s/>]', rows):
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


def write_sheet(package: Package, part: str, head: str, rows: Iterable[bytes], tail: str) -> None:
    package.write(part, [f"{head}<sheetData>".encode(), *rows, f"</sheetData>{tail}".encode()])
    package.usual.add(part)


def put_cells(package: Package, part: str, cells: Mapping[int, Mapping[int, Callable[[str], str]]]) -> None:
    """By row and column, each function makes a cell's XML from what is there, which may be nothing."""
    waiting = deque(sorted(cells))

    def rewritten(row: int, attributes: str, body: str) -> str:
        present = {column_index(cell[1]): cell[0] for cell in CELL.finditer(body)}
        present |= {column: make(present.get(column, "")) for column, make in cells[row].items()}
        attributes = SPANS.sub("", attributes)
        return f'<row r="{row + 1}"{attributes}>{"".join(present[column] for column in sorted(present))}</row>'

    def with_cells(chunk: str) -> Iterator[str]:
        done = 0
        for start in _ROW_START.finditer(chunk):
            if not waiting:
                break
            if waiting[0] > (row := int(start[1]) - 1):
                continue
            yield chunk[done : (done := start.start())]
            while waiting and waiting[0] < row:
                yield rewritten(waiting.popleft(), "", "")
            if waiting and waiting[0] == row:
                is_empty = start[2].endswith("/")
                end = start.end() if is_empty else chunk.index("</row>", done)
                yield rewritten(waiting.popleft(), start[2].removesuffix("/"), chunk[start.end() : end])
                done = end if is_empty else end + len("</row>")
        yield chunk[done:]

    xml = SheetXml(package, part)
    rows = [("".join(with_cells(chunk)) if waiting else chunk).encode() for chunk in xml.chunks()]
    write_sheet(package, part, xml.head, [*rows, *(rewritten(row, "", "").encode() for row in waiting)], xml.tail)
