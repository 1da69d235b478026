"""What a pack says, whatever it is laid out as."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate
from operator import or_
from typing import Literal, NamedTuple

Tone = Literal["plain", "good", "warning", "bad", "small"]
TONES = {"plain": "#1B2430", "good": "#00795A", "warning": "#8A5A00", "bad": "#B83A00", "small": "#5A6675"}
TOTAL_FILL, CARD_FILL = "#E9EEF5", "#F2F5F9"


class Figure(NamedTuple):
    value: float
    decimals: int = 0
    is_share: bool = False
    fill: str = ""

    @property
    def text(self) -> str:
        shown = round(self.value * (100 if self.is_share else 1), self.decimals) + 0.0
        if not (self.value or self.is_share):
            return "–"
        return f"{shown:,.{self.decimals}f}{'%' * self.is_share}".replace("-", "−")

    @property
    def number_format(self) -> str:
        digits = "#,##0" + "." * bool(self.decimals) + "0" * self.decimals
        return f"{digits}%" if self.is_share else f'{digits};-{digits};"–"'


Cell = str | Figure | None


class Row(NamedTuple):
    cells: list[Cell]
    is_total: bool = False


@dataclass(frozen=True)
class Table:
    title: str
    headings: list[str]
    rows: list[Row]

    @classmethod
    def of(cls, title: str, columns: Mapping[str, Iterable[Cell]], has_total: bool = False) -> "Table":
        """From its columns, by heading. Any total is the last row."""
        lines = list(zip(*columns.values(), strict=True))
        return cls(title, list(columns), [Row(list(line), has_total and line is lines[-1]) for line in lines])

    @property
    def widths(self) -> list[int]:
        """In letters. Texts and headings wrap, and figures don't."""
        widths = []
        for at, heading in enumerate(self.headings):
            cells = [row.cells[at] or "" for row in self.rows]
            texts = [cell if isinstance(cell, str) else cell.text for cell in cells]
            words = [word for text in (heading, *texts) for word in text.split()]
            whole = min(max(map(len, texts), default=0), 44 if len(self.headings) <= 9 else 18)
            widths.append(max(whole, min(max(map(len, words), default=0), 24), 4) + 2)
        return widths

    @property
    def is_figures(self) -> list[bool]:
        """For each column: whether it is set to the right, as all are from the first with a figure on."""
        has_figure = (any(isinstance(row.cells[at], Figure) for row in self.rows) for at in range(len(self.headings)))
        return list(accumulate(has_figure, or_))


class Series(NamedTuple):
    name: str
    colour: str
    values: list[float]


@dataclass(frozen=True)
class Chart:
    """Columns are stacked, with any `line` over them. Bars lie side by side. A curve has `x` for its categories."""

    title: str
    kind: Literal["columns", "bars", "curve"]
    categories: list[str]
    series: list[Series]
    line: Series | None = None
    x: Series | None = None

    @property
    def all_series(self) -> list[Series]:
        return [*self.series, *filter(None, [self.line])]

    @property
    def height(self) -> int:
        """In points."""
        return 30 + len(self.categories) * (5 + 9 * len(self.series)) if self.kind == "bars" else 180


class Card(NamedTuple):
    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Cards:
    cards: list[Card]


@dataclass(frozen=True)
class Notes:
    lines: list[str]
    tone: Tone = "plain"
    title: str = ""


Block = Table | Chart | Cards | Notes


@dataclass(frozen=True)
class Page:
    name: str
    headline: str  # what the page comes to, in a sentence
    blocks: list[Block]


@dataclass(frozen=True)
class Pack:
    title: str
    subtitle: str
    pages: list[Page]
