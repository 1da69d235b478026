"""Opens a file by what it holds, whatever it is called, and says in one sentence why not."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from zipfile import ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from engine.data.findings import CaseError
from engine.files.formats.delimited import SUFFIXES, Folder
from engine.files.grid import Book
from engine.files.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, check_bytes

Content = bytes | dict[str, bytes]  # a workbook, or a folder's text files by name
_ZIP, _COMPOUND = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_LOCKED = "{} is protected by a password; remove the password in Excel and save it again."


def text_files(folder: Path) -> list[Path]:
    files = (file for file in sorted(folder.iterdir()) if file.suffix.lower() in SUFFIXES)
    return [file for file in files if not file.name.startswith((".", "~$")) and not file.is_dir()]


def load_content(path: Path) -> Content:
    try:
        files = text_files(path) if path.is_dir() else [path]
        check_bytes(path.name, sum(file.stat().st_size for file in files), MAX_FILE_BYTES)
        if special := next((file for file in files if not file.is_file()), None):
            raise CaseError(f"{special} is not an ordinary file.")
        return {file.name: file.read_bytes() for file in files} if path.is_dir() else path.read_bytes()
    except FileNotFoundError as error:
        raise CaseError(f"There is no file or folder {error.filename}.") from None
    except OSError as error:
        raise CaseError(f"{error.filename or path} can't be opened ({error.strerror}).") from None


@contextmanager
def unpacking(name: str) -> Iterator[None]:
    """The readers fail in many ways on a damaged file, and the planner needs to know only that it is."""
    try:
        yield
    except (CaseError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError:
        raise CaseError(f"There is not enough memory to read {name}.") from None
    except BaseException as error:  # a panic in calamine is not an Exception
        if "encrypted" in str(error).lower():
            raise CaseError(_LOCKED.format(name)) from None
        raise CaseError(
            f"{name} is damaged or cut short; open it in Excel and save it again, or use a backup."
        ) from error


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def open_book(name: str, content: Content) -> Book:
    if isinstance(content, dict):
        return Folder(content)
    if not content:
        raise CaseError(f"{name} is empty (0 bytes).")
    with unpacking(name):
        if content.startswith(_ZIP):
            return _open_zip(name, content)
        if content.startswith(_COMPOUND):
            return _open_compound(name, content)
    if name.lower().endswith(SUFFIXES):
        raise CaseError(f"{name} is a single table; open the folder that holds the case's CSV files.")
    raise _not_a_workbook(name)


def hidden_sheets(content: Content) -> set[str]:
    if isinstance(content, bytes):
        with suppress(CalamineError):  # a text file under a workbook's name hides nothing
            sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)).sheets_metadata
            return {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
    return set()


def _open_zip(name: str, content: bytes) -> Book:
    from engine.files.formats.ods import OdsBook
    from engine.files.formats.xlsx import XlsxBook

    archive = ZipFile(io.BytesIO(content))
    check_bytes(name, sum(part.file_size for part in archive.infolist()), MAX_UNPACKED_BYTES, "unpacks to")
    parts = {part.lower().replace("\\", "/") for part in archive.namelist()}
    if "xl/workbook.xml" in parts:
        return XlsxBook(content)
    if "xl/workbook.bin" in parts:
        raise CaseError(f"{name} is a binary workbook (.xlsb); save it from Excel as .xlsx or .xlsm.")
    if "mimetype" not in parts or b"spreadsheet" not in archive.open("mimetype").read(100):
        raise _not_a_workbook(name)
    if "encrypted-package" in parts or b"encryption-data" in archive.open("META-INF/manifest.xml").read(100_000):
        raise CaseError(_LOCKED.format(name))
    return OdsBook(archive)


def _open_compound(name: str, content: bytes) -> Book:
    from engine.files.formats.xls import XlsBook

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise CaseError(_LOCKED.format(name))
    if "WordDocument".encode("utf-16-le") in content and "Workbook".encode("utf-16-le") not in content:
        raise _not_a_workbook(name)
    return XlsBook(content)


def _not_a_workbook(name: str) -> CaseError:
    return CaseError(
        f"{name} is not a workbook; a case is an .xlsx, .xlsm, .xls or .ods file, or a folder of CSV files."
    )
