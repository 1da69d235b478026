"""Light and dark colours. Widgets read `theme.colours` when they paint and repaint on `theme.changed`."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from engine.front.plans import SERIES
from gui.common.style import STYLE_SHEET

MODES = ("system", "light", "dark")


@dataclass(frozen=True)
class Colours:
    is_dark: bool
    window: str  # behind pages and bars
    surface: str  # tables, charts and cards
    stripe: str  # headers and alternate rows
    border: str
    grid: str
    text: str
    muted: str  # secondary text and axes
    accent: str
    on_accent: str
    selection: str
    good: str
    warning: str
    error: str
    warning_fill: str
    error_fill: str
    note_fill: str
    scenario_fill: str
    series: tuple[str, ...]


LIGHT = Colours(
    is_dark=False, window="#f3f5f8", surface="#ffffff", stripe="#f6f8fa", border="#d0d6de", grid="#e4e8ed",
    text="#1b2430", muted="#5a6675", accent="#0b63b0", on_accent="#ffffff", selection="#d3e6f9",
    good="#00795a", warning="#8f5b00", error="#b83a00",
    warning_fill="#fff3cf", error_fill="#ffddd0", note_fill="#e3effb", scenario_fill="#eadffa",
    series=SERIES,
)  # fmt: skip
DARK = Colours(
    is_dark=True, window="#191d23", surface="#22272e", stripe="#292f37", border="#3d4550", grid="#333a44",
    text="#e6eaef", muted="#a0abb8", accent="#5aabf0", on_accent="#0c1620", selection="#2a4866",
    good="#43c9a0", warning="#f0bf4f", error="#ff9466",
    warning_fill="#4a3e1a", error_fill="#5a2e1e", note_fill="#20364d", scenario_fill="#41345c",
    series=(
        "#3d95d1", "#e69f00", "#1fb58a", "#cc79a7", "#8fd0f5", "#e8702a", "#f0e442", "#8f84e0", "#aaaa44", "#c4527f",
    ),
)  # fmt: skip


def text_on(fill: str | QColor) -> str:
    """Black or white, whichever reads better on that fill."""
    colour = QColor(fill)
    luminance = 0.2126 * colour.redF() ** 2.2 + 0.7152 * colour.greenF() ** 2.2 + 0.0722 * colour.blueF() ** 2.2
    return "#000000" if luminance > 0.18 else "#ffffff"


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode = "system"
        self.colours = LIGHT

    def set_mode(self, mode: str) -> None:
        """Dress the application in one of MODES."""
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.mode = mode
        self.colours = DARK if mode == "dark" or (mode == "system" and system_is_dark) else LIGHT
        application = QApplication.instance()
        if isinstance(application, QApplication):
            application.setPalette(_palette(self.colours))
            application.setStyleSheet(STYLE_SHEET.substitute(vars(self.colours)))
        self.changed.emit()


def _palette(colours: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.surface), QColor(colours.window))
    for colour, roles in (
        (colours.surface, (role.Base, role.Button, role.ToolTipBase)),
        (colours.stripe, (role.AlternateBase,)),
        (colours.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText, role.HighlightedText)),
        (colours.muted, (role.PlaceholderText,)),
        (colours.selection, (role.Highlight,)),
        (colours.accent, (role.Link, role.LinkVisited, role.Accent)),
        (colours.border, (role.Mid,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    faded = QColor(colours.muted)
    faded.setAlpha(150)
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette


theme = Theme()
