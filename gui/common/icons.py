"""Line icons on a 24-unit square, in one grey that reads on light and on dark."""

from functools import cache

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from gui.common.theme import theme

_GREY = "#76849a"
_RING = "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0"
_PATHS = {
    "new": "M6 3h8l5 5v13H6zM14 3v5h5",
    "open": "M3 19V5h6l2 3h8v3M3 19l3-8h16l-3 8z",
    "save": "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-7h8v7",
    "undo": "M8 5L3 10l5 5M3 10h12a5 5 0 0 1 0 10h-4",
    "redo": "M16 5l5 5-5 5M21 10H9a5 5 0 0 0 0 10h4",
    "solve": "M7 4l13 8-13 8z",
    "stop": "M6 6h12v12H6z",
    "help": _RING + "M9 10a3 3 0 1 1 4.5 2.4Q12 13 12 14.2M12 17v.2",
    "find": "M4 10a6 6 0 1 0 12 0a6 6 0 1 0-12 0M14.5 14.5L20 20",
    "filter": "M4 5h16l-6 8v6l-4-2v-4z",
    "down": "M6 9l6 6 6-6",
    "ascending": "M12 20V5M6 11l6-6 6 6",
    "descending": "M12 4v15M6 13l6 6 6-6",
    "error": _RING + "M9 9l6 6M15 9l-6 6",
    "warning": "M12 4l9.5 16h-19zM12 10v4M12 17v.2",
    "note": _RING + "M12 11v6M12 7.5v.2",
    "good": _RING + "M8 12.5l3 3 5-6",
    "more": "M12 5v14M5 12h14",
    "less": "M5 12h14",
    "settings": "M4 7h16M4 17h16M9 4v6M15 14v6",
    "calendar": "M4 6h16v14H4zM4 11h16M8 3v5M16 3v5",
    "product": "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9",
    "tank": "M5 6a7 3 0 1 0 14 0a7 3 0 1 0-14 0v12a7 3 0 0 0 14 0V6M5 12a7 3 0 0 0 14 0",
    "reactor": "M9 3h6M10 3v7L4.5 20.5h15L14 10V3M7.5 15h9",
    "supply": "M12 3v11M7 9l5 5 5-5M4 15v5h16v-5",
    "demand": "M12 15V4M7 9l5-5 5 5M4 15v5h16v-5",
    "lane": "M2 6h12v10H2zM14 9h4l4 4v3h-8M5 19h3M16 19h3",
    "vessel": "M2 14h20l-4 6H5zM6 14V9h8v5M9 9V5h3v4",
    "pin": "M8 4h8M10 4v6l-4 5h12l-4-5V4M12 15v6",
    "scenario": "M3 12h6l5-6h7M9 12l5 6h7",
    "table": "M4 5h16v14H4zM4 10h16M10 5v14",
    "overview": "M4 4h7v9H4zM4 16h7v4H4zM14 4h6v4h-6zM14 11h6v9h-6z",
    "gantt": "M4 6h8M9 12h11M6 18h9",
    "curve": "M3 4v16h18M6 15l4-6 4 4 6-7",
    "bars": "M6 20v-8M12 20V5M18 20V9",
    "network": "M4 4h4v4H4zM16 8h4v4h-4zM7 16h4v4H7zM8 7l8 2M6.5 8l2 8M11 17l6-5",
    "heat": "M4 4h16v16H4zM4 9.3h16M4 14.7h16M9.3 4v16M14.7 4v16",
    "margin": "M6 18L18 6M5 7.5a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0M14 16.5a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0",
    "money": "M3 7h18v11H3zM9.5 12.5a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0",
}


@cache
def icon(name: str, colour: str = _GREY) -> QIcon:
    drawing = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{_PATHS[name]}" fill="none" '
        f'stroke="{colour}" stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    renderer, made = QSvgRenderer(QByteArray(drawing.encode())), QIcon()
    for size in (16, 20, 32, 64):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        made.addPixmap(pixmap)
        made.addPixmap(pixmap, QIcon.Mode.Selected)
    return made


def severity_icon(severity: str) -> QIcon:
    """Of error, warning, note or good."""
    return icon(severity, getattr(theme.colours, "accent" if severity == "note" else severity))
