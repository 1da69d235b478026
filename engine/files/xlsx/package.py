"""A workbook as the zip of parts that it is. Parts that aren't touched are copied byte for byte."""

import io
import posixpath
from collections.abc import Iterator
from copy import copy
from functools import lru_cache
from itertools import count
from shutil import copyfileobj
from typing import IO, Any
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, ZipFile

from lxml import etree

from engine.files.limits import MAX_PIECE_BYTES, check_bytes

RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_RELS = "http://schemas.openxmlformats.org/package/2006/relationships"
_TYPES = "[Content_Types].xml"
_LARGE, _TOO_LARGE = 1 << 20, 1 << 26  # bytes
Element = Any


def add_child(parent: Element, tag: str, **attributes: str) -> Element:
    """A new last child in its parent's namespace."""
    return etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, tag), attributes)


class Package:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._archive = ZipFile(io.BytesIO(data))
        self._stored = {
            part.filename.replace("\\", "/"): part for part in self._archive.infolist() if not part.is_dir()
        }
        self._written: dict[str, list[bytes]] = {}
        self._trees: dict[str, tuple[Element, bytes]] = {}  # each with its text as it was first parsed
        self.names = list(self._stored)
        self.usual: set[str] = set()  # the sheets that have been written the way that Excel spells them
        # Part names ignore letter case, and some exporters rely on that.
        self._spelling = {name.lower(): name for name in self.names}
        for name, part in self._stored.items():
            if "sharedstrings" in name.lower():
                check_bytes("The workbook's text", part.file_size, MAX_PIECE_BYTES, "unpacks to")

    def copy(self) -> "Package":
        """One whose parts can be written anew without touching this. The two share their trees."""
        twin = copy(self)
        twin._written, twin._trees, twin.names = dict(self._written), dict(self._trees), list(self.names)
        twin.usual = set(self.usual)
        return twin

    def memory(self, name: str) -> dict[str, Any] | None:
        """Where a large part that is still as stored may be kept unpacked, for the next package of the same file."""
        is_large = name not in self._written and _LARGE < self._stored[name].file_size < _TOO_LARGE
        return _memory_of(self._data) if is_large else None

    def open(self, name: str) -> IO[bytes]:
        if name in self._written:
            return io.BytesIO(b"".join(self._written[name]))
        return self._archive.open(self._stored[name])

    def read(self, name: str) -> bytes:
        with self.open(name) as part:
            return part.read()

    def write(self, name: str, chunks: list[bytes]) -> None:
        if name not in self.names:
            self.names.append(name)
        self._trees.pop(name, None)
        self.usual.discard(name)
        self._written[name] = chunks

    def tree(self, name: str) -> Element:
        """The part's XML. Changes to it are saved."""
        if name not in self._trees:
            if name in self._stored:
                check_bytes(f"The workbook's part {name}", self._stored[name].file_size, MAX_PIECE_BYTES // 3)
            root = etree.fromstring(self.read(name), etree.XMLParser(resolve_entities=False))
            self._trees[name] = root, _serialise(root)
        return self._trees[name][0]

    def related(self, name: str, kind: str = "") -> dict[str, str]:
        """The parts that this one points to, by relationship id; `kind` is the end of the relationship's type."""
        links = self._links(name)
        return {link.get("Id"): self._target(name, link) for link in links if link.get("Type").endswith(kind)}

    def linked(self, name: str, link_id: str) -> str:
        return next((self._target(name, link) for link in self._links(name) if link.get("Id") == link_id), "")

    def relate(self, name: str, target: str, kind: str, link_id: str = "") -> str:
        rels = _rels_name(name)
        if rels not in self.names:
            self.write(rels, [f'<Relationships xmlns="{_RELS}"/>'.encode()])
        taken = {link.get("Id") for link in self.tree(rels)}
        link_id = link_id or next(f"rId{number}" for number in count(1) if f"rId{number}" not in taken)
        path = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(name)}")
        add_child(self.tree(rels), "Relationship", Id=link_id, Type=f"{RELATIONSHIPS}/{kind}", Target=path)
        return link_id

    def unrelate(self, name: str, target: str) -> None:
        """Cuts the link, and removes the target with all that only it points to."""
        for link in self._links(name):
            if self._target(name, link) == target:
                link.getparent().remove(link)
        orphans = set(self.reach(target)) - set(self.reach(""))
        for override in list(self.tree(_TYPES)):
            if override.get("PartName", "").lstrip("/") in orphans:
                self.tree(_TYPES).remove(override)
        orphans |= set(map(_rels_name, orphans))
        self.names = [part for part in self.names if part not in orphans]

    def reach(self, name: str) -> Iterator[str]:
        """The part, and all that it leads to."""
        seen, waiting = {name}, [name]
        while waiting:
            yield (part := waiting.pop())
            waiting += (new := set(self.related(part).values()) - seen)
            seen |= new

    def add(self, pattern: str, content_type: str, data: bytes) -> str:
        """A new part, whose name is the pattern with the first free number."""
        taken = {name.lower() for name in (*self._stored, *self._written)}
        name = next(pattern.format(number) for number in count(1) if pattern.format(number).lower() not in taken)
        self.write(name, [data])
        self.set_content_type(name, content_type)
        return name

    def content_type(self, name: str) -> str:
        override = self._override(name)
        return "" if override is None else override.get("ContentType")

    def set_content_type(self, name: str, content_type: str) -> None:
        override = self._override(name)
        if override is None:
            override = add_child(self.tree(_TYPES), "Override", PartName=f"/{name}")
        override.set("ContentType", content_type)

    def packed(self, compression: int = ZIP_DEFLATED) -> bytes:
        file = io.BytesIO()
        with ZipFile(file, "w", compression, compresslevel=2) as archive:
            for name in self.names:
                with archive.open(name, "w") as part:
                    if name in self._trees and (xml := _serialise(self._trees[name][0])) != self._trees[name][1]:
                        part.write(xml)
                    elif name in self._written:
                        part.writelines(self._written[name])
                    else:
                        copyfileobj(self.open(name), part, 1 << 20)
        return file.getvalue()

    def _override(self, name: str) -> Element | None:
        return next(
            (entry for entry in self.tree(_TYPES) if entry.get("PartName", "").lower() == f"/{name.lower()}"), None
        )

    def _links(self, name: str) -> list[Element]:
        rels = _rels_name(name)
        links = self.tree(rels).findall("{*}Relationship") if rels in self.names else []
        return [link for link in links if link.get("TargetMode") != "External"]

    def _target(self, name: str, link: Element) -> str:
        target = _resolved(name, link.get("Target"))
        return self._spelling.get(target.lower(), target)


@lru_cache(maxsize=4096)
def _resolved(name: str, target: str) -> str:
    path = posixpath.join("/", posixpath.dirname(name), unquote(target).replace("\\", "/"))
    return posixpath.normpath(path).lstrip("/")


@lru_cache(maxsize=1)
def _memory_of(data: bytes) -> dict[str, Any]:
    return {}


@lru_cache(maxsize=4096)
def _rels_name(name: str) -> str:
    folder, file = posixpath.split(name)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def _serialise(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)
