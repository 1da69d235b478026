"""A sheet's rows as the selected scenario sees them, and where an edit goes."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any

from engine.data.case import Case, Cell
from engine.data.names import fold, folded
from engine.data.scenarios import lineage, trace_scenario
from engine.sheets.draft import Draft, RefusedEdit

_traced = lru_cache(maxsize=1)(trace_scenario)  # a snapshot never changes


class SheetRows:
    """The base case shows every row as it stands. A scenario shows the base rows with its own cells laid over them."""

    def __init__(self, case: Case, sheet: str, scenario: str) -> None:
        self.sheet, self.table = sheet, case[sheet]
        self.scenario = scenario if "scenario" in self.table.sheet.by_name and sheet != "Scenarios" else ""
        self.shown: Sequence[int] = range(len(self.table))
        self.laid: dict[tuple[int, str], int] = {}  # by base row and column: the scenario's row that replaces the cell
        self._places: dict[int, int] = {}  # in the table that the scenario makes
        self._key_columns = self.table.sheet.keys + (("period",) if self.table.sheet.dated else ())
        self._is_built_on_another = len(lineage(case, self.scenario)) > 1
        if self.scenario:
            made, traces = _traced(case, scenario)
            self._made, self.shown = made[sheet], traces[sheet].rows
            self._places = {row: place for place, row in enumerate(self.shown)}
            laid = traces[sheet].laid.items()
            self.laid = {(self.shown[at], name): row for (at, name), row in laid if name not in self._key_columns}

    def source(self, row: int, column: str) -> int:
        """The row that holds what this cell shows."""
        return self.laid.get((row, column), row)

    def get(self, row: int, column: str) -> Cell:
        """The cell as it was typed."""
        return self.table.get(self.source(row, column), column)

    def effective(self, row: int, column: str) -> Cell:
        """The cell as a solve gets it, after the scenario's factors."""
        return self._made.get(self._places[row], column) if row in self._places else self.get(row, column)

    def cells(self, row: int) -> dict[str, Any]:
        return {name: value for name in self.table.columns if (value := self.get(row, name)) is not None}

    def column(self, name: str) -> list[Cell]:
        cells = self.table.column(name).copy()
        for row in (row for row, column in self.laid if column == name):
            cells[row] = self.get(row, name)
        return cells

    def in_scenario(self, row: int, column: str) -> bool:
        owner = self.table.get(self.source(row, column), "scenario") if self.sheet != "Scenarios" else None
        return owner is not None or self.effective(row, column) != self.get(row, column)

    def write(self, draft: Draft, row: int, column: str, value: Cell) -> None:
        if not self.scenario or self._is_own(row):
            draft.set(self.sheet, row, column, value)
        elif column in self._key_columns:
            if folded(value) != folded(self.table.get(row, column)):
                raise RefusedEdit(
                    f"A scenario changes a row's values, not its {column}. Add a row, or edit the base case."
                )
        elif value is not None and not self._is_inherited(row, column, value):
            draft.set(self.sheet, self._overlay(draft, row, column), column, value)
        elif self._is_own(self.source(row, column)):
            draft.set(self.sheet, self.laid[row, column], column, None)
            draft.drop_if_bare(self.sheet, self.laid[row, column], {*self._key_columns, "scenario"})

    def new_row(self, cells: Mapping[str, Any]) -> dict[str, Any]:
        return {**cells, "scenario": self.scenario} if self.scenario else dict(cells)

    def deletable(self, rows: Iterable[int]) -> list[int]:
        """The rows that deleting these removes: under a scenario, only its own."""
        chosen = set(rows)
        if not self.scenario:
            return sorted(chosen)
        own = set(filter(self._is_own, chosen | {source for (row, _), source in self.laid.items() if row in chosen}))
        if not own:
            whose = "a row that it inherits" if self._is_built_on_another else "a row of the base case"
            raise RefusedEdit(f"A scenario can't remove {whose}. Set its quantity or limit to 0 instead.")
        return sorted(own)

    def _is_own(self, row: int) -> bool:
        """Not the base case's, nor that of a scenario which this one is based on."""
        return folded(self.table.get(row, "scenario")) == fold(self.scenario)

    def _is_inherited(self, row: int, column: str, value: Cell) -> bool:
        """Whether the cell is known to have that value without the scenario's own row."""
        if self._is_own(self.source(row, column)):
            return not self._is_built_on_another and value == self.table.get(row, column)
        return value == self.get(row, column)

    def _key(self, row: int) -> tuple[Cell, ...]:
        return tuple(folded(self.table.get(row, name)) for name in self._key_columns)

    @cached_property
    def _own_rows(self) -> dict[tuple[Cell, ...], int]:
        owners = enumerate(self.table.column("scenario"))
        return {self._key(row): row for row, owner in owners if owner and self._is_own(row)}

    def _overlay(self, draft: Draft, row: int, column: str) -> int:
        """The scenario's row for that cell, made if there is none."""
        if self._is_own(self.source(row, column)):
            return self.laid[row, column]
        if self._key(row) not in self._own_rows:
            key = {name: cell for name in self._key_columns if (cell := self.table.get(row, name)) is not None}
            self._own_rows[self._key(row)] = draft.append(self.sheet, self.new_row(key))
        return self._own_rows[self._key(row)]
