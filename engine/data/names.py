"""How a reference finds its name."""

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from typing import TypeVar

_Cell = TypeVar("_Cell")
_LISTED = 8  # names shown in a message


@lru_cache(maxsize=1 << 16)
def fold(name: str) -> str:
    """The form in which names are compared: letter case, stray spaces and Unicode form don't count."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def folded(cell: _Cell) -> _Cell | str:
    return fold(cell) if isinstance(cell, str) else cell


def split_ports(ports: str) -> list[str]:
    return [port.strip() for port in ports.split(">")]


def likely_name(name: str, known: Iterable[str]) -> str | None:
    """The known name that this one is probably a slip for."""
    spellings = {fold(spelling): spelling for spelling in known}
    return next((spellings[match] for match in get_close_matches(fold(name), spellings, n=1)), None)


def choose_from(name: str, known: Iterable[str], guess: bool = True) -> str:
    """A sentence that offers the likely name, or else those that are accepted."""
    names = list(known)
    if guess and (likely := likely_name(name, names)):
        return f'Did you mean "{likely}"?'
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return f"Accepted: {', '.join(names[:_LISTED])}{more}." if names else "There is none yet: add it there."
