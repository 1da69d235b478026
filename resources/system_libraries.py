"""What Qt needs from a Linux system, and the Debian and Ubuntu packages that hold it. Standard library only."""

import ctypes
from pathlib import Path

_LIBRARIES = {
    "libegl1": "libEGL.so.1",
    "libgl1": "libGL.so.1",
    "libglib2.0-0": "libglib-2.0.so.0",
    "libfontconfig1": "libfontconfig.so.1",
    "libdbus-1-3": "libdbus-1.so.3",
    "libxkbcommon0": "libxkbcommon.so.0",
    "libxkbcommon-x11-0": "libxkbcommon-x11.so.0",
    "libxcb-cursor0": "libxcb-cursor.so.0",
    "libxcb-icccm4": "libxcb-icccm.so.4",
    "libxcb-keysyms1": "libxcb-keysyms.so.1",
    "libxcb-shape0": "libxcb-shape.so.0",
}
_FONTS = "fonts-dejavu-core"


def missing_packages() -> list[str]:
    missing = [package for package, library in _LIBRARIES.items() if not _loads(library)]
    has_fonts = any(Path("/usr/share/fonts").rglob("*.[ot]tf"))
    return missing if has_fonts else [*missing, _FONTS]


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
