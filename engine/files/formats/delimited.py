"""CSV files, whatever their separator and encoding."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from pathlib import PurePath

from engine.data.findings import CaseError
from engine.data.schema import SHEETS
from engine.files.formats.grid import Dialect, Grid
from engine.files.layout.headings import match_name
from engine.files.limits import MAX_COLUMNS

SUFFIXES = (".csv", ".tsv", ".txt")
REPORT_LIST = "Tankline reports.txt"
REPORT_LIST_HEADING = "Tankline wrote these files, and replaces them when the case is saved:"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_CODE_PAGES = ("cp1252", "cp1250", "cp850", "mac_roman", "cp1251", "cp932", "gbk")
_COLUMN_NAMES = tuple({name: None for sheet in SHEETS.values() for name in sheet.by_name})
_SAMPLE_ROWS = 60


class Folder:
    """The text files of a folder, as a book whose sheets are named by the files."""

    from_1904 = False

    def __init__(self, files: dict[str, bytes]) -> None:
        self.files = files
        listed = files.get(REPORT_LIST, b"").decode("utf-8", "replace").splitlines()
        self.reports = {REPORT_LIST, *listed[1:]} & set(files) if listed[:1] == [REPORT_LIST_HEADING] else set()
        self.names = list(files)
        self._encodings = {name: _unicode_encoding(data) for name, data in files.items()}
        # One code page for all the files, so that a name is spelt alike in each.
        self._code_page = _code_page(data for name, data in files.items() if not self._encodings[name])

    def grid(self, name: str) -> Grid:
        encoding = self._encodings[name] or self._code_page
        try:
            text = self.files[name].decode(encoding).removesuffix("\x1a")
        except UnicodeError:
            raise CaseError(f"{name} is cut short or mixes encodings; save it again as CSV UTF-8.") from None
        if "\0" in text or text.startswith("PK\3\4"):
            raise CaseError(f"{name} is not a text file; save it from Excel as CSV UTF-8.")
        return _read(name, text, encoding)


def sheet_title(name: str) -> str:
    """What a sheet is called, given the name of its file."""
    return PurePath(name).stem if name.lower().endswith(SUFFIXES) else name


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    if start.count(0) > len(start) / 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeError:
        return None
    return "ascii" if data.isascii() else "utf-8"


def _code_page(files: Iterable[bytes]) -> str:
    lines = (line for data in files for line in data[:2_000_000].splitlines()[:20_000] if not line.isascii())
    sample = b"\n".join(line for line in islice(lines, 300) if len(line) < 2_000)
    return min(_CODE_PAGES, key=lambda page: _oddness(sample.decode(page, "replace")))


def _oddness(text: str) -> int:
    """Counts what the wrong code page makes of words: symbols, capitals and other scripts in their midst."""
    odd = 10 * text.count("\ufffd") + len(re.findall("[À-ɏ]{4}|[\uff61-\uff9f]|[ŠšŽžŸƒ](?![a-zA-Z])", text))
    for first, second in pairwise(f" {text} "):
        if first.isascii() and second.isascii():
            continue
        if first.isalpha() and second.isalpha():
            odd += (first.islower() and second.isupper()) + 2 * (_script(first) != _script(second))
        elif first.isalpha() or second.isalpha():
            symbol = second if first.isalpha() else first
            harmless = "’–€£\xa0°" + ("³²®™" if symbol is second and first in "m" else "")
            odd += 2 * (not symbol.isascii() and symbol not in harmless)
    return odd


def _script(letter: str) -> str:
    script = unicodedata.name(letter, "?").split()[0]
    return script if script in ("LATIN", "CYRILLIC") else "other"


def _read(name: str, text: str, encoding: str) -> Grid:
    hint = re.match(r'"?sep=([^\r\n"])"?[,;]*(?:\r\n?|\n)', text, re.IGNORECASE)
    text = text[hint.end() :] if hint else text
    try:
        separator = hint[1] if hint else max(",;\t|", key=lambda separator: _fit(text[:100_000], separator))
        if re.search(f"(?m)^(?:[^{re.escape(separator)}\r\n]*+{re.escape(separator)}){{{MAX_COLUMNS}}}", text[: 10**6]):
            raise CaseError(f"{name} has more than {MAX_COLUMNS:,} columns, which is the limit for a sheet.")
        grid = _grid(name, text, separator)
    except csv.Error:
        raise CaseError(f"{name} has a quotation mark that is never closed, or is cut short.") from None
    newline = "\r\n" if "\r\n" in text[:10_000] else "\n"
    grid.dialect = Dialect(separator, encoding, hint[0] if hint else "", newline)
    return grid


def _grid(name: str, text: str, separator: str) -> Grid:
    try:
        return Grid.from_rows(name, _rows(text, separator, strict=True))
    except csv.Error as error:
        if "expected after" not in str(error):
            raise
    # Text after a closing quotation mark is harmless, unless a stray mark has swallowed whole rows.
    grid = Grid.from_rows(name, _rows(text, separator))
    if any("\n" in cell and separator in cell for column in grid.columns for cell in column):
        raise csv.Error
    return grid


def _rows(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(text: str, separator: str) -> tuple[int, ...]:
    """The right separator shows the most column names, and gives rows of one length."""
    rows = [row for row in islice(_rows(text, separator), _SAMPLE_ROWS) if row]
    if not rows:
        return (0,)
    known = [len({match_name(field, _COLUMN_NAMES) for field in row[:50]} - {None}) for row in rows]
    if max(known):
        width = len(rows[known.index(max(known))])
        return max(known), -sum(any(row[width:]) for row in rows), width
    width, count = Counter(map(len, rows)).most_common(1)[0]
    return 0, count * (width > 1), width
