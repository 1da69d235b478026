"""What new rows take from the case where the file is silent."""

from collections import Counter
from dataclasses import replace

from engine.data.case import Case, Cell
from engine.data.cells import format_cell
from engine.data.columns import Sheet
from engine.data.names import fold
from engine.data.numbers import unmistakable
from engine.data.schema import SHARE
from engine.files.importing.outcome import Row
from engine.files.importing.rows import FileRows

_TERMS = {"Demand": ("shortage cost", "late days", "late cost", "early days", "early cost", "whole")}
_ALL = "100%"  # as a default for minimum, a share of the quantity


def proposed(sheet: Sheet, like: list[Row], given: set[str], case: Case) -> dict[str, str]:
    """Defaults, from rows that are like the file's: their usual terms, and names only where all agree."""
    usual: dict[str, Cell] = {}
    for name in _TERMS.get(sheet.name, ()) if like else ():
        usual[name] = Counter(row.get(name) for row in like).most_common(1)[0][0]
    for name in {"location", "category"} & sheet.by_name.keys():
        cells = {row.get(name) for row in like}
        if name == "location" and not cells and sheet.by_name[name].required:
            cells = set(sites(case, sheet))
        usual[name] = cells.pop() if len(cells) == 1 and (name == "location" or len(like) > 1) else None
    firm = sum(row.get("minimum", 0.0) == row.get("quantity") != 0 for row in like)
    if sheet.name == "Demand" and 2 * firm > len(like):
        usual["minimum"] = _ALL
    kept = {name: usual[name] for name in sheet.by_name if usual.get(name) is not None and name not in given}
    return {name: unmistakable(format_cell(c)) if type(c) is float else format_cell(c) for name, c in kept.items()}


def sites(case: Case, sheet: Sheet) -> list[Cell]:
    """Where the rows of a table without locations may belong. A customer has orders, and nothing else."""
    locations = case["Locations"].rows()
    return [row.get("location") for row in locations if sheet.name == "Demand" or row.get("kind") != "customer"]


class Terms:
    def __init__(self, sheet: Sheet, defaults: dict[str, str], present: list[Row], rows: FileRows) -> None:
        is_share = sheet.name == "Demand" and defaults.get("minimum", "").strip().endswith("%")
        columns = sheet.by_name | ({"minimum": replace(sheet.by_name["minimum"], unit=SHARE)} if is_share else {})
        self._cells = {name: rows.typed(columns[name], text) for name, text in defaults.items() if text}
        self._share = self._cells.pop("minimum") if is_share else None
        # Prices differ by product, so an order takes that of the last row that is most like it.
        priced = (row for row in present if "price" in row and sheet.name == "Demand" and "price" not in defaults)
        self._prices = {key: row["price"] for row in priced for key in _likenesses(row)}

    def filled(self, cells: Row) -> Row:
        row = self._cells | cells
        if isinstance(self._share, float) and isinstance(quantity := row.get("quantity"), float):
            row.setdefault("minimum", self._share * quantity)
        if self._prices and "price" not in row:
            row |= next(({"price": self._prices[key]} for key in _likenesses(row) if key in self._prices), {})
        return row


def _likenesses(row: Row) -> list[tuple[str, ...]]:
    product, location, category = (fold(str(row.get(name, ""))) for name in ("product", "location", "category"))
    return [(product, location, category), (product, location), (product,)]
