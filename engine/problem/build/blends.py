"""Blends, with their components as recipes and their specifications."""

from collections import defaultdict

import numpy as np

from engine.data.laws import Law
from engine.data.names import fold
from engine.problem.build.reading import Dated, Names, Reading
from engine.problem.reactors import Blend, Recipe, Specification

ModeKey = tuple[int, int]  # a reactor and one of its modes


class Blends:
    def __init__(self, reading: Reading, modes: list[ModeKey]) -> None:
        """`modes` has the mode of each row of Blends."""
        self._reading, table = reading, reading.case["Blends"]
        components = reading.products.of(table.column("component"))
        dated = Dated(table, reading.calendar, zip(modes, components, strict=True))
        self._exists = dated.exists()
        self._least, self._most, self._cost = (dated.values(column) for column in ("min share", "max share", "cost"))
        self._entries: dict[ModeKey, dict[int, int]] = defaultdict(dict)  # by component
        for (mode, component), entry in dated.index.items():
            self._entries[mode][component] = entry
        table = reading.case["Product qualities"]
        self._qualities = Names(reading.case["Qualities"].column("quality") + table.column("quality"))
        keys = zip(
            reading.products.of(table.column("product")), self._qualities.of(table.column("quality")), strict=True
        )
        dated = Dated(table, reading.calendar, keys)
        self._quality_entry = dated.index
        # One more entry, all blank, stands for a product without a row.
        self._value, self._minimum, self._maximum = (
            np.vstack([dated.values(column), np.full(len(reading.calendar), np.nan)])
            for column in ("value", "minimum", "maximum")
        )

    def __contains__(self, mode: ModeKey) -> bool:
        return mode in self._entries

    def of(self, mode: ModeKey, product: int, rate: np.ndarray) -> tuple[Blend, tuple[Recipe, ...]]:
        components, entries = list(self._entries[mode]), list(self._entries[mode].values())
        exists, none = self._exists[entries], np.zeros(len(rate))
        blend = Blend(
            product, np.array(components), rate, exists, self._least[entries] * exists, self._most[entries] * exists,
            self._specifications(product, components),
        )  # fmt: skip
        makes, uses = np.array([none, rate]), np.array([rate, none])
        return blend, tuple(
            Recipe(self._reading.products.names[used], np.array([used, product]), makes, uses, np.array([none, cost]))
            for used, cost in zip(components, self._cost[entries], strict=True)
        )

    def _specifications(self, product: int, components: list[int]) -> tuple[Specification, ...]:
        described = {fold(row["quality"]): row for row in self._reading.case["Qualities"].rows()}
        specifications = []
        for quality, name in enumerate(self._qualities.names):
            own, *parts = (self._quality_entry.get((one, quality), -1) for one in (product, *components))
            if not np.isnan([self._minimum[own], self._maximum[own]]).all():
                row = described.get(fold(name), {})
                law = Law.of(row.get("law")) or Law()
                # A minimum of 0 on a logarithmic scale is no limit.
                minimum = np.where(self._minimum[own] > law.lowest, self._minimum[own], np.nan)
                specifications.append(
                    Specification(name, row.get("unit", ""), law, self._value[parts], minimum, self._maximum[own])
                )
        return tuple(specifications)
