"""Finds the cell of a case that holds a limit."""

from collections import defaultdict
from collections.abc import Mapping

from engine.data.names import fold
from engine.problem.problem import NONE, Problem, Purchase


def stock_key(problem: Problem, location: int, product: int) -> dict[str, str]:
    return {"location": problem.locations[location].name, "product": problem.products[product]}


def purchase_key(problem: Problem, purchase: Purchase) -> dict[str, str]:
    return {"supplier": purchase.supplier} | stock_key(problem, purchase.location, purchase.product)


def lane_key(problem: Problem, lane: int) -> dict[str, str]:
    lanes = problem.lanes
    return {
        "from": problem.locations[lanes.source[lane]].name,
        "to": problem.locations[lanes.target[lane]].name,
        "product": "" if lanes.product[lane] == NONE else problem.products[lanes.product[lane]],
        **({"means": lanes.means[lane]} if lanes.means else {}),
    }


class CellFinder:
    def __init__(self, problem: Problem) -> None:
        self._case, self._calendar = problem.case, problem.calendar
        self._indexes: dict[tuple[str, ...], dict[tuple[str, ...], list[int]]] = {}
        self._spans: dict[tuple[str, int], range | None] = {}

    def rows(self, sheet: str, key: Mapping[str, str]) -> list[int]:
        """The rows with these names, in the sheet's order."""
        name = (sheet, *key)
        if name not in self._indexes:
            index = self._indexes[name] = defaultdict(list)
            for row, names in enumerate(zip(*map(self._case[sheet].column, key), strict=True)):
                index[tuple(fold(name or "") for name in names)].append(row)
        return self._indexes[name].get(tuple(map(fold, key.values())), [])

    def row(self, sheet: str, key: Mapping[str, str], column: str, period: int | None) -> int | None:
        """The row whose cell counts in that period or, if all are blank, the one in which to type it."""
        table, rows = self._case[sheet], self.rows(sheet, key)
        if len(rows) > 1 and table.sheet.dated:
            spans = [(row, self.periods(sheet, row)) for row in rows]
            rows = [row for row, span in spans if span is None]
            rows += [row for row, span in spans if span is not None and period is not None and period in span]
        filled = [row for row in rows if table.get(row, column) is not None]
        return filled[-1] if filled else next(iter(rows), None)

    def row_on_day(self, sheet: str, key: Mapping[str, str], day: int) -> int | None:
        """Of a sheet whose days count from 1."""
        return next((row for row in self.rows(sheet, key) if self._case[sheet].get(row, "day") == day + 1), None)

    def periods(self, sheet: str, row: int) -> range | None:
        """The periods of a dated row; None for a base row."""
        if (sheet, row) not in self._spans:
            first, last = (self._case[sheet].row(row).get(column) for column in ("period", "until"))
            self._spans[sheet, row] = None if first is None else self._calendar.covered(first, last)
        return self._spans[sheet, row]
