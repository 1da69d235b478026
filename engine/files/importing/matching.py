"""Finds the case's rows that each row of the file means."""

import re
from collections import Counter
from collections.abc import Hashable

from engine.data.findings import CaseError, Finding
from engine.data.names import fold
from engine.files.importing.entries import Entry, Keys, grouped, label
from engine.files.importing.mapping import AMOUNTS, ORDERS, Mapping
from engine.files.importing.names import listed
from engine.files.importing.outcome import Row
from engine.files.importing.rows import FileRows
from engine.files.layout.headings import mentioned

_FORECAST = re.compile(r"(?i)forecast|fcst|\bfc\b|\bplan\b|budget|s&op|outlook|prognos|pr[eé]vis")
Key = tuple[Hashable, ...]


def _shape(number: str) -> str:
    return re.sub(r"\d", "0", fold(number))


class Matching:
    """`pairs` has each entry's rows, none for a new one. `merged` are rows whose amounts the file gives elsewhere."""

    def __init__(
        self, entries: list[Entry], present: dict[int, Row], keys: Keys, mapping: Mapping, file: FileRows
    ) -> None:
        self._file = file
        self._present, self._keys, self._mapping, self._sheet = present, keys, mapping, keys.sheet
        self.given = {name for entry in entries for name in entry.cells}
        if lacking := [name for name in mapping.match if name not in self.given]:
            raise CaseError(f"The rows can't be matched by {lacking[0]}: the file doesn't give it.")
        self._has_amounts = not self.given.isdisjoint(AMOUNTS.get(self._sheet.name, ()))
        self.pairs: dict[Entry, list[int]] = {entry: [] for entry in entries}
        self.merged: list[int] = []
        self.category: str | None = None  # which the file is taken to be about, if it names none
        self.number = self._number_column(entries)
        self.numbers = self._numbers_of_rows(entries)
        self.candidates = [row for row in present if self._takes_part(row)]
        self.by = mapping.match or ((self.number,) if self.number else self._key_columns())
        numbered = [entry for entry in entries if self.number in entry.cells]
        others = [entry for entry in entries if self.number not in entry.cells]
        if numbered:
            self._match_numbered(numbered)
        if others:
            self._match_by_key(others, [row for row in self.candidates if not self.number or row not in self.numbers])

    def _key_columns(self) -> tuple[str, ...]:
        return tuple(name for name in self._keys.names if name in self.given and name != self.number)

    def _number_column(self, entries: list[Entry]) -> str:
        """The column of order numbers. A case may well keep them as categories."""
        if match := self._mapping.match:
            return "reference" if "reference" in match else "category" if match == ("category",) else ""
        if "reference" in self.given and self._sheet.name in ORDERS:
            return "reference"
        if not self._mapping.columns.get("category"):
            return ""
        counts = Counter(
            fold(row["category"]) for row in self._present.values() if isinstance(row.get("category"), str)
        )
        named = {fold(entry.cells["category"]) for entry in entries if "category" in entry.cells}
        are_numbers = all(re.search(r"\d{3}", name) and counts[name] <= 1 for name in named)
        return "category" if named and are_numbers and 2 * len(named) > len(entries) else ""

    def _numbers_of_rows(self, entries: list[Entry]) -> dict[int, str]:
        texts = [entry.cells[self.number] for entry in entries if self.number in entry.cells]
        exact, shapes = set(map(fold, texts)), {_shape(text) for text in texts if re.search(r"\d{3}", text)}
        numbers = {}
        for row, cells in self._present.items():
            reference, category = cells.get("reference"), cells.get("category")
            if isinstance(reference, str) and self.number != "category":
                numbers[row] = fold(reference)
            elif texts and isinstance(category, str) and (fold(category) in exact or _shape(category) in shapes):
                numbers[row] = fold(category)
        return numbers

    def _takes_part(self, row: int) -> bool:
        """What rolling forward has written is no row of any file, unless it is a numbered order."""
        cells = self._present[row]
        if "rolled from" in cells:
            return self._sheet.name == "Demand" and row in self.numbers
        return not self._sheet.dated or "period" in self.given or "period" not in cells

    def _match_numbered(self, entries: list[Entry]) -> None:
        more = [name for name in self._mapping.match if name != self.number]
        numbered = (row for row in self.candidates if row in self.numbers)
        rows = grouped(numbered, lambda row: (self.numbers[row], self._keys.of(self._present[row], more)))
        lines = [name for name in ("location", "product") if name in self.given]
        orders = grouped(entries, lambda entry: (fold(entry.cells[self.number]), self._keys.of(entry.cells, more)))
        for key, order in orders.items():
            if len(order) == len(rows[key]) == 1:
                self.pairs[order[0]] = rows[key]
            elif rows[key]:
                by_line = grouped(rows[key], lambda row: self._keys.of(self._present[row], lines))
                for line, group in grouped(order, lambda entry: self._keys.of(entry.cells, lines)).items():
                    self._pair_dates(group, by_line[line], is_whole_order=True)
        if not self.numbers and self.number == "reference":
            self._match_twins(entries)

    def _match_twins(self, entries: list[Entry]) -> None:
        """A list that was read before without its numbers shows by most of its rows being there to the tonne."""

        def twin(cells: Row) -> Hashable:
            return self._keys.exact(cells, names), round(q, 3) if type(q := cells.get("quantity")) is float else q

        names = [name for name in ("location", "product", "period") if name in self.given]
        rows = grouped(reversed(self.candidates), lambda row: twin(self._present[row]))
        found = {entry: [rows[twin(entry.cells)].pop()] for entry in entries if rows[twin(entry.cells)]}
        if len(found) > max(2, len(entries) / 2) or (len(found) == len(entries) > 1):
            self.pairs |= found
            self.numbers |= {row: fold(entry.cells["reference"]) for entry, [row] in found.items()}

    def _match_by_key(self, entries: list[Entry], rows: list[int]) -> None:
        chosen = () if self.number else self._mapping.match
        fixed = [name for name in self._keys.names if name in self._mapping.values and name in self.given]
        names = list(dict.fromkeys((*chosen, *fixed))) if chosen else list(self._key_columns())
        if not names:
            needed = (name for name in self._keys.names if self._sheet.by_name[name].required)
            raise CaseError(f"Choose a column for what the rows are about: {', '.join(needed)}.")
        groups = grouped(entries, lambda entry: self._keys.of(entry.cells, names))
        keyed = {row: key for row in rows if (key := self._keys.of(self._present[row], names)) in groups}
        if self._sheet.name in ORDERS and not chosen:
            keyed = self._of_one_category(keyed)
        open_keys = [name for name in self._keys.names if name not in names]
        for key, found in grouped(keyed, keyed.__getitem__).items():
            plain = [row for row in found if self._present[row].keys().isdisjoint(open_keys)]
            found = plain if plain and not chosen else found
            kinds = {self._keys.of(self._present[row], open_keys) for row in found}
            if len(kinds) > 1 and (self._has_amounts or not chosen):
                differing = [name for at, name in enumerate(open_keys) if len({kind[at] for kind in kinds}) > 1]
                raise CaseError(
                    f'"{label(groups[key][0].cells, names)}" matches {len(found)} rows of {self._sheet.name}. Choose a '
                    f"column, or one value for all rows, for: {', '.join(differing)}."
                )
            self._pair_dates(groups[key], found, is_whole_order=False)

    def _of_one_category(self, keyed: dict[int, Key]) -> dict[int, Key]:
        """A forecast must not run over the firm orders of its months, so a category is taken only on a sign."""
        keyed = {row: key for row, key in keyed.items() if row not in self.numbers}
        if "category" in self.given or "category" not in self._sheet.by_name or not keyed:
            return keyed
        met = grouped(keyed, lambda row: fold(str(self._present[row].get("category", ""))))
        reach = {name: len({keyed[row] for row in found}) for name, found in met.items()}
        meant = [name for name in met if name and self._is_about(name)]
        if len(meant) != 1 and reach.get("") != max(reach.values()):
            spelt = [str(self._present[found[0]].get("category", "(blank)")) for found in met.values()]
            message = (
                f"The file names no category, and its rows meet these in {self._sheet.name}: {listed(spelt)}. Give "
                "the category that it is about as one value for all rows, or map its order numbers to reference."
            )
            cell = self._file.address(next(iter(self.pairs)).row, "quantity")
            raise CaseError([Finding("error", message, self._file.place, cell=cell)])
        chosen = met[meant[0] if len(meant) == 1 else ""]
        self.category = self._present[chosen[0]].get("category")
        return {row: keyed[row] for row in chosen}

    def _is_about(self, category: str) -> bool:
        """By the planner's choice of what to replace, by the file's name, or as one forecast means another."""
        if self._mapping.categories:
            return self._mapping.replaces_category(category)
        is_forecast = bool(self._file.spread or _FORECAST.search(self._file.place))
        return bool(mentioned(self._file.place, [category]) or (is_forecast and _FORECAST.search(category)))

    def _pair_dates(self, entries: list[Entry], rows: list[int], is_whole_order: bool) -> None:
        """Of several dates, a row means the one that it repeats. The others are paired in their order."""
        keys, dates = self._keys, ["period"] if "period" in self.given else []
        by_date = grouped(rows, lambda row: keys.exact(self._present[row], dates))
        rest = []
        for day, group in grouped(entries, lambda entry: keys.exact(entry.cells, dates)).items():
            if day in by_date and (is_whole_order or len(entries) > 1 or not keys.is_whole_period(group[0].cells)):
                self._pair(group, by_date.pop(day))
            else:
                rest += group
        left = sorted((row for group in by_date.values() for row in group), key=lambda r: keys.start(self._present[r]))
        rest.sort(key=lambda entry: keys.start(entry.cells))
        if is_whole_order and self._has_amounts:
            self.pairs |= {entry: [row] for entry, row in zip(rest, left, strict=False)}
            self.merged += left[len(rest) :]
        elif rest and left:
            self._pair(rest, left)

    def _pair(self, entries: list[Entry], rows: list[int]) -> None:
        if len(entries) == 1:
            self.pairs[entries[0]] = rows
        else:
            self.pairs |= {entry: [row] for entry, row in zip(entries, rows, strict=False)}
            self.merged += rows[len(entries) :] if self._has_amounts else []
