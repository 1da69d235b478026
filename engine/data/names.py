"""How a reference finds its name."""

import unicodedata
from functools import lru_cache


@lru_cache(maxsize=1 << 16)
def fold(name: str) -> str:
    """The form in which names are compared: letter case, stray spaces and Unicode form don't count."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def split_ports(ports: str) -> list[str]:
    return [port.strip() for port in ports.split(">")]
