"""Proposes what a mapping leaves blank. The planner sees each proposal."""

import re
from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import Any

from engine.data.case import Case
from engine.data.cells import NUMERIC, duration_in
from engine.data.columns import Column, Kind
from engine.data.conversion import fits_unit
from engine.data.findings import CaseError
from engine.data.names import choose_from, fold
from engine.data.numbers import number_readings
from engine.data.units import TIME, atoms_in
from engine.files.formats.delimited import sheet_title
from engine.files.grid import Grid
from engine.files.importing.foreign import ForeignFile, header_of, headings_of, index_of
from engine.files.importing.mapping import MATRICES, ORDERS, PLANT, RATES, TARGETS, WORKING_TIME, Mapping, unit_choices
from engine.files.importing.matrix import likely_measure
from engine.files.importing.periods import period_headings
from engine.files.importing.terms import sites
from engine.files.layout.finder import heading_text
from engine.files.layout.headings import any_unit, best_matches, is_aside, match_name, mentioned, near_miss
from engine.files.layout.other_words import other_title_for, other_word_for

# What business systems call our columns, the likeliest first.
_OTHER_NAMES = {
    "reference": "order, order no, order number, order id, sales order, sales doc, sales document, po, po number, "
    "purchase order, ref, auftrag",
    "location": "ship to, customer, plant, site, terminal, destination, depot, warehouse",
    "product": "material, item, article, sku, grade",
    "period": "delivery date, deliv date, due date, load date, ship date, requested date, eta, date, due, week, month",
    "quantity": "open qty, open quantity, qty, volume, tonnes, tons, amount",
    "opening": "unrestricted, on hand, stock, inventory, net, dip, level, quantity, qty",
    "actual": "made, produced, production, stock, quantity, qty",
    "price": "net price",
    "cost": "var cost, variable cost, unit cost",
    "makes": "rate, output, throughput",
    "input": "feed, feedstock, raw material",
    "supplier": "vendor",
    "vessel": "ship",
    "reactor": "line, machine, unit",
    "hours per day": "h per day, hrs per day, daily hours, working hours per day, operating hours per day, "
    "available hours per day, running hours per day",
    "hours per week": "h per week, hrs per week, weekly hours, working hours per week, operating hours per week, "
    "available hours per week, running hours per week",
    "days per week": "working days per week, operating days per week",
    "from": "origin, source, plant, site",
    "to": "destination, customer, ship to",
}
_BY_WHOLE_HEADING = ("reference", "reactor", "from", "to", *WORKING_TIME)  # their words stand in many others
_NOT_DUE = re.compile(r"(?i)\b(order|doc|document|entry|created|creation|invoice|price|pricing)\b")
_TITLES = {"dip": "Tanks", "dips": "Tanks", "rates": "Rates", "cargoes": "Supply", "miles": "Distances"}
_USUAL = ("Demand", "Supply", "Rates", "Tank farm", "Tanks", "Lanes", "Purchases", "Distances", "Changeovers")
# Others refer to these.
_FIRST = ("Settings", "Periods", "Products", "Locations", "Demand", "Reactors", "Rates", "Modes")
_SAMPLE, _WIDEST = 500, 200  # rows and columns that are looked at


def completed(file: ForeignFile, case: Case, mapping: Mapping) -> Mapping:
    """Once any column is mapped, only keys and headings that spell a column's name are added to it.

    A remembered mapping gets no more columns, whatever the file has gained since.
    """
    source = file.sheet_named(mapping.source)
    grid = file.grid(source)
    if not grid.height:
        raise CaseError(f"{file.place(source)} is empty. If its export failed, make it again.")
    header = header_of(grid, mapping)
    mapping = replace(mapping, source=source, header=header)
    if not mapping.sheet:
        sheets = likely_sheets(file, case, mapping)
        if len(sheets) != 1:
            options = f"It could be {' or '.join(sheets)}." if sheets else "Its headings don't tell."
            raise CaseError(f"Name the sheet that {file.place(source)} is to fill. {options}")
        mapping = replace(mapping, sheet=sheets[0])
    mapping = _respelt(mapping, headings_of(grid, header), file.place(source))
    return mapping if mapping.file else _Guess(grid, case, mapping).mapping()


def likely_sheets(file: ForeignFile, case: Case, mapping: Mapping) -> list[str]:
    """Those that the table fits best: by its title, or else by its headings."""
    grid, title = file.grid(mapping.source), sheet_title(mapping.source)
    titled = [_sheet_called(text) for text in (title, *re.findall(r"[^\W\d_]+", title))]
    given, scores = mapping.columns.keys() | mapping.values.keys(), {}
    for sheet in dict.fromkeys(filter(None, (*titled, *_USUAL))):
        if given <= TARGETS[sheet].by_name.keys() | unit_choices(TARGETS[sheet]).keys():
            scores[sheet] = _Guess(grid, case, replace(mapping, sheet=sheet)).score(sheet in titled)
    if len(case["Tank farm"]) and scores.get("Tank farm") and scores.get("Tanks"):
        return ["Tank farm"]
    if named := next((sheet for sheet in titled if sheet and scores.get(sheet)), None):
        return [named]
    return [sheet for sheet, score in scores.items() if score and score == max(scores.values())]


def tables_in(file: ForeignFile, case: Case, given: Mapping) -> dict[str, str]:
    """The sheet that each of the file's sheets fills, or "" where that is unclear, in the order to read them."""
    found = {}
    for source in file.sheets:
        sheets = likely_sheets(
            file, case, replace(given, source=source, header=header_of(file.grid(source), Mapping()))
        )
        found[source] = sheets[0] if len(sheets) == 1 else ""
    order = [*dict.fromkeys((*_FIRST, *found.values()))]
    return dict(sorted(found.items(), key=lambda pair: (not pair[1], order.index(pair[1]))))


def _sheet_called(title: str) -> str | None:
    return match_name(title, tuple(TARGETS)) or other_title_for(title, TARGETS) or _TITLES.get(fold(title))


def _respelt(mapping: Mapping, headings: list[str], place: str) -> Mapping:
    """With the names as Tankline and the file spell them. Raises CaseError for one that neither has."""

    def one_of(name: str, known: list[str], what: str) -> str:
        if (index := index_of(name, known)) is None:
            raise CaseError(f'{what} "{name}". {choose_from(name, known)}')
        return known[index]

    sheet = TARGETS[one_of(mapping.sheet, list(TARGETS), "There is no sheet")]

    def column(name: str, *more: str) -> str:
        return one_of(name, [*sheet.offered, *more], f"{sheet.name} has no column")

    columns = {
        column(name, *unit_choices(sheet)): heading and one_of(heading, headings, f"{place} has no heading")
        for name, heading in mapping.columns.items()
    }
    values, units, defaults = (
        {column(name): text for name, text in given.items()}
        for given in (mapping.values, mapping.units, mapping.defaults)
    )
    matrix = mapping.matrix and one_of(mapping.matrix, list(MATRICES.get(sheet.name, ())), "A matrix here can't fill")
    match = tuple(map(column, mapping.match))
    return replace(
        mapping, sheet=sheet.name, columns=columns, values=values, units=units, defaults=defaults, match=match,
        matrix=matrix,
    )  # fmt: skip


class _Guess:
    def __init__(self, grid: Grid, case: Case, mapping: Mapping) -> None:
        self._grid, self._case, self._given, self._sheet = grid, case, mapping, mapping.target
        self._header = mapping.header or 0
        self._headings = headings_of(grid, self._header)[:_WIDEST]
        self._columns = dict(mapping.columns)
        self._periods = period_headings(self._headings, case) if self._sheet.name in ORDERS else set()
        self._has_rows = bool(len(case["Recipes" if self._sheet is RATES else self._sheet.name]))
        self._is_wide = bool(self._periods)
        self._is_matrix = bool(mapping.matrix)
        for name, index in self._proposals():
            heading = self._headings[index]
            is_free = heading not in self._columns.values() and index_of(heading, list(mapping.ignored)) is None
            if is_free and name not in self._columns and name not in mapping.values:
                self._columns[name] = heading
        self._take_matrix()
        self._drop_time_within_rate()

    def mapping(self) -> Mapping:
        matrix, corner = self._given.matrix, self._columns.get("from") or self._columns.get("to", "")
        if self._is_matrix and not matrix:
            matrix = likely_measure(self._grid, self._header, corner, self._sheet.name)
        if self._is_matrix and not matrix:
            choices = " or ".join(MATRICES[self._sheet.name])
            raise CaseError(f"The table looks like a from-to matrix. Say which column its cells fill: {choices}.")
        location, given = self._sheet.by_name.get("location"), self._given
        is_placed = "location" in self._columns.keys() | given.values.keys() | given.defaults.keys()
        needs_plant = location and location.required and location.refers and not is_placed
        values = {"location": PLANT} if needs_plant and not sites(self._case, self._sheet) else {}
        return replace(given, columns=self._columns, matrix=matrix, values=given.values | values)

    def score(self, is_titled: bool) -> int:
        """0 if the table lacks what the sheet needs. A case of one location needs none named."""
        sheet, have = self._sheet, {name for name, heading in self._columns.items() if heading} | {*self._given.values}
        count = len(have)
        if self._is_matrix:
            return int(is_titled or self._fits_sides())
        have |= {"period", "quantity"} if self._is_wide else set()
        needed = {c.name for c in sheet.columns if c.required and (c.key or not self._has_rows)}
        needed -= {"location"} if len(sites(self._case, sheet)) <= 1 or sheet.name == "Rates" else set()
        needed |= {"makes"} if sheet.name == "Rates" else set()
        has_figures = any(sheet.by_name[name].kind in NUMERIC for name in have & sheet.by_name.keys())
        return count + 2 * self._is_wide if needed <= have and (has_figures or is_titled) else 0

    def _proposals(self) -> Iterator[tuple[str, int]]:
        """The surest first."""
        offered, indexes = self._sheet.offered, range(len(self._headings))
        yield from ((name, found[0]) for name, found in best_matches(self._headings, tuple(offered)).items())
        free = [
            column for column in offered.values()
            if (column.key or column.required or not self._given.mapped) and column.name != "scenario"
            and not (column.kind is Kind.PERIOD and (self._is_wide or self._sheet.name == "Tanks"))
            and not (column.name == "quantity" and self._is_wide)
        ]  # fmt: skip
        pairs = [(column, index) for column in free for index in indexes if self._can_hold(column, index)]
        yield from self._by_words([pair for pair in pairs if pair[0].name == "reference"], whole=True)
        known = {(column.name, index): self._known_share(column, index) for column, index in pairs}
        if self._sheet.name not in MATRICES:  # where two columns name the same things, only a heading tells which
            yield from sorted((pair for pair, share in known.items() if share >= 0.5), key=lambda pair: -known[pair])
        if self._has_rows:  # the customers of a plant that sells at its gate
            pairs = [
                (column, index) for column, index in pairs if known[column.name, index] or not self._is_gate(column)
            ]
        yield from self._by_words(pairs, whole=True)
        sheets = ("Recipes", "Modes") if self._sheet.name == "Rates" else (self._sheet.name,)
        for column, index in pairs:
            heading, names = self._headings[index], [column.name]
            is_other_word = not is_aside(heading) and any(other_word_for(heading, sheet, names) for sheet in sheets)
            if is_other_word or near_miss(heading, names):
                yield column.name, index
        yield from self._by_words([pair for pair in pairs if pair[0].name not in _BY_WHOLE_HEADING], whole=False)

    def _by_words(self, pairs: list[tuple[Column, int]], whole: bool) -> Iterator[tuple[str, int]]:
        for name in dict.fromkeys(column.name for column, _ in pairs if column.name in _OTHER_NAMES):
            headings = {index: self._headings[index] for column, index in pairs if column.name == name}
            for word in (name, *_OTHER_NAMES[name].split(", ")):
                for index, heading in headings.items():
                    is_other = is_aside(heading) or (name == "period" and _NOT_DUE.search(heading))
                    if match_name(heading, (word,)) if whole else (mentioned(heading, [word]) and not is_other):
                        yield name, index

    def _can_hold(self, column: Column, index: int) -> bool:
        if fold(self._headings[index]) in self._periods:
            return False
        if column.kind not in NUMERIC:
            return column.kind is not Kind.YES_NO
        return fits_unit(column, any_unit(self._headings[index])) and self._holds_figures(index)

    def _sample(self, index: int) -> set[Any]:
        return set(self._grid.columns[index][self._header : self._header + _SAMPLE])

    def _holds_figures(self, index: int) -> bool:
        return any(
            type(raw) is float
            or duration_in(raw) is not None
            or (type(raw) is str and number_readings(raw) != (None, None))
            for raw in self._sample(index)
        )

    def _known_share(self, column: Column, index: int) -> float:
        """How much of the file's column the case knows as names of this kind."""
        if column.kind is not Kind.NAME or not (column.refers or column.name == "category"):
            return 0.0
        table = self._case[column.refers or self._sheet.name]
        known = {fold(name) for name in set(table.column(table.sheet.defines or column.name)) if isinstance(name, str)}
        raws = self._sample(index) if known else ()
        texts = set(filter(None, map(fold, map(heading_text, raws))))
        if not texts or all(len(text) < 4 and text.isdigit() for text in texts):
            return 0.0
        return len(texts & known) / len(texts)

    def _is_gate(self, column: Column) -> bool:
        return (self._sheet.name, column.name) == ("Demand", "location") and len(self._case["Locations"]) == 1

    def _take_matrix(self) -> None:
        """With a column for just one end and none for the figures, the headings are the other end."""
        ends = [end for end in ("from", "to") if self._columns.get(end) or end in self._given.values]
        if self._sheet.name not in MATRICES or len(ends) == 2:
            return
        figures = {text for index, text in enumerate(self._headings) if self._holds_figures(index)}
        is_list = any(self._columns.get(name) in figures for name in MATRICES[self._sheet.name])
        keys = {name: text for name, text in self._columns.items() if name in self._sheet.keys} | self._given.columns
        corner = next((text for text in self._headings if text not in keys.values()), "") if not ends else ""
        # Figures down the side are plants' numbers only in the first column.
        has_side = corner not in figures or corner == self._headings[0]
        self._is_matrix |= bool(figures) and not is_list and has_side
        if self._is_matrix:
            self._columns = keys | ({"to" if re.match(r"(?i)to\b", corner) else "from": corner} if corner else {})

    def _drop_time_within_rate(self) -> None:
        """A rate per day already allows for the hours in a day, and one per week for its days."""
        unit = self._given.units.get("makes") or any_unit(self._columns.get("makes", ""))
        days = next((atom.size if atom.base == "day" else inf for atom in atoms_in(unit) if atom.kind == TIME), 1)
        for name in WORKING_TIME.keys() - self._given.columns.keys():
            if days >= (7 if name == "days per week" else 1):
                self._columns.pop(name, None)

    def _fits_sides(self) -> bool:
        """Modes make it changeovers. Otherwise its sides are locations, unless the corner says products."""
        modes = {fold(str(mode)) for mode in self._case["Modes"].column("mode")}
        if not modes.isdisjoint(map(fold, self._headings)):
            return self._sheet.name == "Changeovers"
        product_words = ("product", *_OTHER_NAMES["product"].split(", "))
        return self._sheet.name != "Changeovers" and not match_name(self._columns.get("from", ""), product_words)
