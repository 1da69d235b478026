"""A digest inside each file that Tankline writes, by which it knows its own output and that nobody has edited it."""

import io
import os
import re
import struct
import zlib
from collections.abc import Callable, Mapping
from hashlib import sha256
from zipfile import BadZipFile, ZipFile

from engine.files.formats.delimited import REPORT_LIST, REPORT_LIST_HEADING

_CHECKSUMS = "Checksums, by which Tankline sees whether a file has been edited since:"


def checksum(data: bytes) -> str:
    return sha256(data).hexdigest()[:32]


def _png_text(text: bytes) -> bytes:
    chunk = b"tEXtComment\0" + text
    return struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))


# For each kind of file: how many of its last bytes follow the seal, and its form of a comment.
_COMMENTS: dict[str, tuple[int, Callable[[bytes], bytes]]] = {
    "png": (12, _png_text),
    "svg": (0, lambda text: b"<!-- %s -->\n" % text),
    "pdf": (0, lambda text: b"%% %s\n" % text),
    "mps": (len("ENDATA\n"), lambda text: b"* %s\n" % text),
}


def sealed(data: bytes, kind: str, name: str = "") -> bytes:
    """With its `name`, a file that has been renamed counts as edited."""
    tail, comment = _COMMENTS[kind]
    at = len(data) - tail
    return data[:at] + comment(f"Tankline {checksum(os.fsencode(name) + data)}".encode()) + data[at:]


def is_sealed(data: bytes, kind: str, name: str = "") -> bool:
    end = len(data) - _COMMENTS[kind][0]
    return sealed(data[: end - len(sealed(b"", kind))] + data[end:], kind, name) == data


def sealed_workbook(data: bytes, subject: str) -> bytes:
    """The seal is the zip's comment. `subject` says what the file was made from."""
    comment = f"Tankline {_parts_checksum(ZipFile(io.BytesIO(data)))} {subject}".encode()
    return data[:-2] + struct.pack("<H", len(comment)) + comment


def workbook_subject(data: bytes) -> str | None:
    """None unless the workbook is as Tankline wrote it."""
    try:
        archive = ZipFile(io.BytesIO(data))
    except (BadZipFile, ValueError, NotImplementedError):
        return None
    seal = re.fullmatch(r"Tankline (\w+) (\w+)", archive.comment.decode("latin-1"))
    return seal[2] if seal and seal[1] == _parts_checksum(archive) else None


def _parts_checksum(archive: ZipFile) -> str:
    return checksum(repr([(part.filename, part.CRC, part.file_size) for part in archive.infolist()]).encode())


def report_list(reports: Mapping[str, bytes], others: Mapping[str, bytes], subject: str) -> bytes:
    """A CSV file has no room for a seal, so a folder's list of reports holds them all."""
    sums = [f"{checksum(data)} {name}" for name, data in {**reports, **others}.items()]
    return "\r\n".join([REPORT_LIST_HEADING, *reports, "", _CHECKSUMS, subject, *sums, ""]).encode()


def unedited_files(files: Mapping[str, bytes]) -> tuple[str | None, set[str]]:
    """A folder's subject, and those of its files that are as Tankline wrote them."""
    lines = files.get(REPORT_LIST, b"").decode("utf-8", "replace").splitlines()
    if lines[:1] != [REPORT_LIST_HEADING] or _CHECKSUMS not in lines[:-1]:
        return None, set()
    subject, *sums = lines[lines.index(_CHECKSUMS) + 1 :]
    return subject, {REPORT_LIST} | {name for name, data in files.items() if f"{checksum(data)} {name}" in sums}
