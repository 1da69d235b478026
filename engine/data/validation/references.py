"""Names that refer to another sheet, with the likely one where they are unknown."""

from collections.abc import Callable
from functools import partial

from engine.data.columns import Column
from engine.data.names import choose_from, fold
from engine.data.schema import INPUT_SHEETS
from engine.data.validation.review import Review

_COMPARISONS = 20_000  # spent on guesses for one column, so that thousands of unknown names stay quick


class Known:
    """The names that one sheet defines."""

    def __init__(self, review: Review, sheet: str) -> None:
        self._review, self._sheet = review, sheet
        self._rows = review.rows[sheet]
        self._spellings: dict[str, str] = {}
        self._comparisons = 0

    def __contains__(self, name: str) -> bool:
        return fold(name) in self._rows

    def fault(self, name: str) -> str:
        if name in self:
            return ""
        self._spellings = self._spellings or {key: self._review.spelt(self._sheet, key) for key in self._rows}
        if self._comparisons < _COMPARISONS:
            self._comparisons += len(self._spellings)
            advice = choose_from(name, self._spellings.values())
        else:
            advice = "Correct it, or add it there."
        return f'The {INPUT_SHEETS[self._sheet].defines} "{name}" is not in {self._sheet}. {advice}'

    def report(self, sheet: str, column: str, fault: Callable[[str], str]) -> None:
        """Judges each distinct name of a column once."""
        cells = self._review.case[sheet].column(column)
        faults = {cell: found for cell in dict.fromkeys(cells) if isinstance(cell, str) and (found := fault(cell))}
        rows = [row for row, cell in enumerate(cells) if cell in faults] if faults else []
        self._review.add_each("error", sheet, rows, column, lambda row: faults[cells[row]])


def check_references(review: Review, sheet: str) -> None:
    table = review.case[sheet]
    for column in table.sheet.columns:
        if column.name not in table.columns or column.refers in ("", "Periods"):
            continue
        if column.refers == "Modes":
            _check_modes(review, sheet, column.name)
        else:
            known = Known(review, column.refers)
            known.report(sheet, column.name, partial(_fault, known, column))


def _fault(known: Known, column: Column, cell: str) -> str:
    return " ".join(filter(None, map(known.fault, column.names_in(cell))))


def _check_modes(review: Review, sheet: str, column: str) -> None:
    modes, reactors = review.rows["Modes"], review.rows["Reactors"]
    keys = review.keys(sheet, "reactor", column)
    unknown = {key for key in set(keys) - modes.keys() if key[0] in reactors and isinstance(key[1], str)}
    if not unknown:
        return
    spellings: dict[str, dict[str, str]] = {}
    for (reactor, mode), row in modes.items():
        spellings.setdefault(reactor, {})[mode] = review.cell("Modes", row, "mode")

    def message(row: int) -> str:
        reactor, mode = keys[row][0], review.cell(sheet, row, column)
        advice = choose_from(mode, spellings.get(reactor, {}).values())
        return f'{review.spelt("Reactors", reactor)} has no mode "{mode}" in Modes. {advice}'

    review.add_each("error", sheet, (row for row, key in enumerate(keys) if key in unknown), column, message)
