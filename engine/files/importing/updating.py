"""What the file's rows change in one sheet."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf, isclose

from engine.data.case import Case
from engine.data.columns import Sheet
from engine.data.findings import CaseError, Finding
from engine.data.names import fold
from engine.files.importing.entries import Entry, Keys, Parts, entries_of, label
from engine.files.importing.mapping import ADD, AMOUNTS, ORDERS, REPLACE, STOCKS, Mapping
from engine.files.importing.matching import Matching
from engine.files.importing.outcome import BEFORE_START, CANCELLED, NEW, PRESENT, Change, Row
from engine.files.importing.rows import FileRows
from engine.files.importing.terms import Terms, proposed
from engine.files.importing.writing import present_rows

_NO_LONGER_OVERDUE = {"rolled from": None, "overdue days": None}


class Update:
    """`changes` are those of the sheet, and `mapping` has the defaults and the category that were proposed."""

    def __init__(self, case: Case, sheet: Sheet, parts: Parts, mapping: Mapping, rows: FileRows, scenario: str) -> None:
        self._sheet, self._rows, self.mapping, self._keys = sheet, rows, mapping, Keys(sheet, case)
        self._amounts = AMOUNTS.get(sheet.name, ())
        self._present = present_rows(case, sheet.name, scenario)
        if mapping.overdue:
            parts = [(row, self._due_at_once(cells)) for row, cells in parts]
        entries = entries_of(parts, self._keys, mapping.match, rows)
        is_blind = mapping.how == ADD and not sheet.unique and not mapping.columns.get("reference")
        self.matching = Matching(entries, {} if is_blind else self._present, self._keys, mapping, rows)
        self._refuse_idle_or_doubled()
        self._propose(case)
        self._past: list[Entry] = []
        self.changes = [*self._changed(), *self._new(), *self._cancelled()]
        if self._past:
            rows.say_left_out(self._past[0].cells["period"], self._past[0].row, len(self._past), BEFORE_START)

    def _refuse_idle_or_doubled(self) -> None:
        matched = [entry for entry, rows in self.matching.pairs.items() if rows]
        name, keys = self._sheet.name, self._keys.names
        if matched and self.mapping.how in ("", ADD):
            text = f'{name} already has {len(matched):,} of these rows, such as "{label(matched[0].cells, keys)}".'
            raise CaseError([Finding("error", f"{text} Adding would double them.", kind=PRESENT)])
        figures = [column.name for column in self._sheet.offered.values() if column.unit and not column.key]
        needs_figures = name == self.mapping.sheet and not self._sheet.defines and name != "Fixed runs"
        if figures and needs_figures and not self.matching.number and self.matching.given <= set(keys):
            raise CaseError(f"Choose a column for the figures to read, such as {figures[0]}.")

    def _propose(self, case: Case) -> None:
        matching, mapping = self.matching, self.mapping
        if matching.category:
            mapping = replace(mapping, values=mapping.values | {"category": matching.category})
            self._rows.say("note", f"The file names no category. It is taken for {matching.category}.")
        like = [self._present[row] for rows in matching.pairs.values() for row in rows]
        given = matching.given | mapping.values.keys()
        if not like:
            categories = {fold(entry.cells.get("category", "")) for entry in matching.pairs}
            like = [self._present[row] for row in matching.numbers if matching.number]
            like = like or [row for row in self._present.values() if fold(str(row.get("category", ""))) in categories]
            like, given = like or list(self._present.values()), given | {"category"}
        self.mapping = replace(mapping, defaults=proposed(self._sheet, like, given, case) | mapping.defaults)

    def _changed(self) -> Iterator[Change]:
        for entry, rows in self.matching.pairs.items():
            shares = self._shares(entry, rows) if len(rows) > 1 else [{}] * len(rows)
            for row, share in zip(rows, shares, strict=True):
                if self._keys.is_past(entry.cells) and self._sheet.name == "Supply":
                    yield Change(
                        "Supply", CANCELLED, self._present[row], {}, row
                    )  # it has arrived, and is in the stock
                    continue
                old = self._present[row]
                change = Change.of(self._sheet.name, row, old, self._laid_over(old, entry.cells | share))
                change.waits = "may wait" in change.new and self._keys.waits(change.new)
                yield change

    def _shares(self, entry: Entry, rows: list[int]) -> list[Row]:
        """Rows that add up to one amount keep their parts of it."""

        def figures(name: str) -> list[float]:
            return [cell if type(cell := self._present[row].get(name)) is float else 0.0 for row in rows]

        shares: list[Row] = [{} for _ in rows]
        for name in filter(entry.cells.__contains__, self._amounts):
            total, parts, weights = entry.cells[name], figures(name), figures(self._amounts[0])
            if not isclose(sum(parts), total, rel_tol=1e-10):
                weights = weights if sum(weights) else [1.0, *[0.0] * (len(rows) - 1)]
                parts = [float(f"{total * weight / sum(weights):.12g}") for weight in weights]
            for share, part in zip(shares, parts, strict=True):
                share[name] = part
        return shares

    def _laid_over(self, old: Row, cells: Row) -> Row:
        keys = self._keys
        # A key that says the same in other words stays as it is, and so does the day that an order has in its period.
        same = keys.of if keys.is_whole_period(cells) else keys.exact
        moved = [n for n in keys.names if n in cells and cells[n] != old.get(n) and same(old, [n]) != same(cells, [n])]
        cells = {name: cell for name, cell in cells.items() if name not in keys.names or name in moved}
        if self._sheet.name not in ORDERS:
            return cells
        if keys.is_past(cells) and "rolled from" in old:
            del cells["period"]
        elif "period" in cells:
            cells = self._placed(cells) | (_NO_LONGER_OVERDUE if "rolled from" in old else {})
        if (quantity := cells.get("quantity")) is not None and quantity != old.get("quantity"):
            least = old.get("minimum")
            if type(least) is float and least and (least == old.get("quantity") or least > quantity):
                cells.setdefault("minimum", quantity)  # an order that was firm in full stays so
            cells |= {"delivered early": None} if "delivered early" in old else {}
        return cells

    def _placed(self, cells: Row) -> Row:
        return cells | {"may wait": True} if self._keys.waits(cells) else self._due_at_once(cells)

    def _due_at_once(self, cells: Row) -> Row:
        calendar = self._keys.calendar
        return cells | {"period": calendar.names[0]} if calendar and self._keys.is_past(cells) else cells

    def _new(self) -> Iterator[Change]:
        entries = [entry for entry, rows in self.matching.pairs.items() if not rows]
        terms = Terms(self._sheet, self.mapping.defaults, list(self._present.values()) if entries else [], self._rows)
        category = {"category": self.matching.category} if self.matching.category else {}
        needed = [column.name for column in self._sheet.columns if column.required]
        for entry in entries:
            if self._keys.is_past(entry.cells):
                self._past.append(entry)
                continue
            # Such rows add up where they stand.
            is_loose = self._sheet.name in ORDERS and "reference" not in entry.cells
            for cells in entry.parts if is_loose else [entry.cells]:
                row = self._placed(terms.filled(category | cells))
                is_dated = self._sheet.dated and "period" in row
                missing = [name for name in needed if name not in row and (name in self._keys.names or not is_dated)]
                if missing:
                    self._refuse_blank(entry, missing)
                    return
                yield Change(self._sheet.name, NEW, {}, row, None, cells, "may wait" in row and self._keys.waits(row))

    def _refuse_blank(self, entry: Entry, missing: list[str]) -> None:
        if unmapped := [name for name in missing if name not in self.matching.given]:
            raise CaseError(f"Choose a column, or one value for all rows, for: {', '.join(unmapped)}.")
        self._rows.say("error", f"The {missing[0]} is blank, and a new row needs one.", entry.row, missing[0])

    def _cancelled(self) -> Iterator[Change]:
        matching, name = self.matching, self._sheet.name
        kept = {row for rows in matching.pairs.values() for row in rows}
        in_scope = self._scope() if self.mapping.how == REPLACE else lambda row: False
        # What a stock list lacks is used up, and its tank is still there.
        is_stock = name in STOCKS and matching.given - {*self._keys.names, "location", "product"} == {"opening"}
        merged = set(matching.merged)
        gone = [row for row in matching.candidates if row not in kept and (row in merged or in_scope(row))]
        if self._sheet.dated and "period" not in matching.given and not is_stock:  # their dated rows go with them
            keys = {self._keys.of(self._present[row], self._sheet.keys) for row in gone}
            gone = [row for row, cells in self._present.items() if self._keys.of(cells, self._sheet.keys) in keys]
        for row in gone:
            old = self._present[row]
            yield Change.of(name, row, old, {"opening": 0.0}) if is_stock else Change(name, CANCELLED, old, {}, row)

    def _scope(self) -> Callable[[int], bool]:
        """Unless the planner names categories or a span, only rows of the kind that the file has are replaced."""
        matching, mapping, keys = self.matching, self.mapping, self._keys
        entries = [entry.cells for entry in matching.pairs]
        is_all_numbered = all(matching.number in cells for cells in entries)
        names = [name for name in keys.names if mapping.values.get(name) and name in matching.given - {"category"}]
        names += ["reactor"] if self._sheet.name == "Changeovers" else []
        is_by_category = "category" in keys.names and not mapping.categories and matching.number != "category"
        if is_by_category and ("category" in matching.given or not is_all_numbered):
            names.append("category")
        default = {"category": matching.category}
        allowed = {name: {keys.of(default | cells, [name]) for cells in entries} for name in names}
        if self._sheet.name in STOCKS:
            covered = (*entries, *(self._present[row] for rows in matching.pairs.values() for row in rows))
            allowed["location"] = {keys.of(cells, ["location"]) for cells in covered}
        has_span = bool(mapping.first or mapping.last)
        if self._rows.spread and not has_span:
            allowed["period"] = {keys.of({"period": cell}, ["period"]) for cell in self._rows.spread}
        first, last = self._day(mapping.first, 0, -inf), self._day(mapping.last, 1, inf)

        def in_scope(row: int) -> bool:
            cells = self._present[row]
            if mapping.categories:
                is_kind = mapping.replaces_category(str(cells.get("category", "")))
            elif is_all_numbered:
                is_kind = row in matching.numbers
            else:
                is_kind = bool(matching.number) or row not in matching.numbers
            is_in_span = first <= keys.start(cells) < last and ("period" in cells or not has_span)
            return is_kind and is_in_span and all(keys.of(cells, [name]) in found for name, found in allowed.items())

        return in_scope

    def _day(self, text: str, end: int, otherwise: float) -> float:
        if not text:
            return otherwise
        calendar, column = self._keys.calendar, self._sheet.by_name.get("period")
        if not (column and calendar and (span := calendar.span(str(self._rows.typed(column, text))))):
            raise CaseError(
                f'The span to replace can\'t go by "{text}". Name a period or a date, in a sheet that has them.'
            )
        return span[end]
