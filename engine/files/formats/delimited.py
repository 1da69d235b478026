"""CSV files, whatever their separator and encoding."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cached_property
from itertools import islice
from pathlib import PurePath
from typing import Any

from engine.data.clipboard import safe_text, unguard
from engine.data.findings import CaseError
from engine.data.schema import SHEETS
from engine.files.grid import Dialect, Grid
from engine.files.layout.headings import match_name
from engine.files.limits import MAX_COLUMNS

SUFFIXES = (".csv", ".tsv", ".txt")
REPORT_LIST = "Tankline reports.txt"
REPORT_LIST_HEADING = "Tankline wrote these files, and replaces them when the case is saved:"
# What spreadsheets and business systems write. The many rarer ones would only win on a short list of names.
_ENCODINGS = (
    "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250", "cp1251", "cp1252", "cp1253",
    "cp1254", "cp1255", "cp1256", "cp850", "cp932", "cp949", "gb18030", "big5hkscs", "mac_roman",
)  # fmt: skip
_NOT_TEXT = "{} is not a text file; save it from Excel as CSV UTF-8."
_UNICODE = ("ascii", "utf")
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

    @cached_property
    def _code_page(self) -> str:
        """One for all the files that aren't Unicode, so that a name is spelt alike in each."""
        samples = map(_sample, self.files.values())
        return _encoding_of(b"\n".join(sample for sample in samples if not _encoding_of(sample).startswith(_UNICODE)))

    def grid(self, name: str) -> Grid:
        if self.files[name].startswith(b"PK\3\4"):
            raise CaseError(_NOT_TEXT.format(name))
        encoding = _encoding_of(_sample(self.files[name]))
        encoding = encoding if encoding.startswith(_UNICODE) else self._code_page
        try:
            text = self.files[name].decode(encoding).removesuffix("\x1a")
        except UnicodeError:
            raise CaseError(f"{name} is cut short or mixes encodings; save it again as CSV UTF-8.") from None
        if "\0" in text:
            raise CaseError(_NOT_TEXT.format(name))
        return _read(name, text, encoding)


def sheet_title(name: str) -> str:
    """What a sheet is called, given the name of its file."""
    return PurePath(name).stem if name.lower().endswith(SUFFIXES) else name


def _encoding_of(sample: bytes) -> str:
    import chardet  # slow to load

    return codecs.lookup(chardet.detect(sample, include_encodings=_ENCODINGS)["encoding"] or "utf-8").name


def _sample(data: bytes) -> bytes:
    """The first line and those with accents. Rows of plain figures would drown the few names that tell."""
    if b"\0" in data[:200]:  # lines of UTF-16 can't be cut apart as bytes
        return data[:2_000]
    lines = (data[:200] if data.isascii() else data).splitlines()
    telling = [*lines[:1], *islice((line for line in lines[1:] if not line.isascii()), 300)]
    return re.sub(rb"[\0-\x1f\x7f]", b"\n", b"\n".join(telling))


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
    widths = Counter(len(row) for row in rows if len(row) > 1)  # titles have one field
    width, count = widths.most_common(1)[0] if widths else (1, 0)
    return 0, count * (count > 1), width if count > 1 else 1


def csv_text(field: str) -> str:
    """The text that a field stands for. Some systems write ="007" to keep Excel from making it 7."""
    return field[2:-1] if re.fullmatch(r'="[^"]*"', field) else unguard(field)


def csv_field(value: Any, decimal: str = ".") -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    return safe_text(value if value is None or isinstance(value, str | float) else str(value), decimal)


def csv_file(rows: Iterable[Sequence[str]], dialect: Dialect) -> bytes:
    file = io.StringIO()
    file.write(dialect.preamble)
    csv.writer(file, delimiter=dialect.separator, lineterminator=dialect.newline).writerows(rows)
    text = file.getvalue()
    try:
        return text.encode(dialect.encoding)
    except UnicodeError:  # Excel needs the mark to read accents; plain text goes without, as scripts trip over it
        return codecs.BOM_UTF8 + text.encode(errors="replace")
