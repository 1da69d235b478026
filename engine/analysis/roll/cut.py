"""The moment at which a plan is cut in two."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from engine.analysis.rows import Row, key_of
from engine.check.ownership import unbought_locations
from engine.check.result import Result
from engine.data.calendar import INSTANT
from engine.data.case import Case
from engine.data.names import fold
from engine.data.scenarios import Trace, lay_scenario, lineage, scenario_names
from engine.problem.indices import NONE

_NAMED_IN = {
    "Locations": ("location",), "Products": ("product",), "Vessels": ("vessel",),
    "Modes": ("reactor", "mode"), "Recipes": ("reactor", "mode"),
}  # fmt: skip


class Cut:
    def __init__(self, result: Result, period: int, typed: Case) -> None:
        self.result, self.problem, self.period, self.typed = result, result.problem, period, typed
        self.scenario: str | None = typed.setting("plan scenario")
        self.calendar = result.problem.calendar
        self.name = self.calendar.names[period]
        self.day = float(self.calendar.start[period])
        self.whole_day = round(self.day)  # what the days of voyages move back by
        self.is_midnight = abs(self.day - self.whole_day) <= INSTANT
        self.first_slice = [period * location.grid.slices for location in self.problem.locations]  # of the rest
        self.bought = {step.subject for step in result.plan.design if step.action == "buy"}
        self._unbought = unbought_locations(self.problem, result.plan)

    def days_of(self, cell: Any) -> tuple[float, float]:
        """A cell that names no period of this calendar, as a scenario's may, counts as lying ahead."""
        return self.calendar.span(str(cell)) or (float("inf"), float("inf"))

    def starts_before(self, cell: Any) -> bool:
        return self.days_of(cell)[0] < self.day - INSTANT

    def ends_by(self, cell: Any) -> bool:
        return self.days_of(cell)[1] <= self.day + INSTANT

    def takes_part(self, location: int) -> bool:
        """Nothing has happened at a location that is still for sale."""
        return location not in self._unbought

    def is_plans(self, row: Mapping[str, Any]) -> bool:
        """Whether a row belongs to the scenario that the plan was made for, or to one that it is based on."""
        return fold(row.get("scenario", "")) in lineage(self.typed, self.scenario)

    def base_has(self, *names: str, of: str) -> bool:
        """Whether the base case, and so every scenario, has this location, product, vessel, or reactor's mode."""
        return self.scenario is None or (of, *map(fold, names)) in self._base_names

    def scenario_for(
        self, locations: Iterable[int] = (), products: Iterable[int] = (), vessel: int = NONE
    ) -> str | None:
        """Of a new row: the plan's own, if the row names what the base case doesn't have."""
        problem = self.problem
        is_everyones = (
            (vessel == NONE or self.base_has(problem.vessels[vessel].name, of="vessel"))
            and all(at == NONE or self.base_has(problem.locations[at].name, of="location") for at in locations)
            and all(self.base_has(problem.products[product], of="product") for product in products)
        )
        return None if is_everyones else self.scenario

    def names_of(self, location: int, product: int) -> Row:
        """The cells that say what a new row is about."""
        place = None if location == NONE else self.problem.locations[location].name
        scenario = self.scenario_for([location], [product])
        return {"location": place, "product": self.problem.products[product], "scenario": scenario}

    @cached_property
    def _base_names(self) -> set[tuple[str, ...]]:
        return {
            (columns[-1], *key_of(row, columns))
            for sheet, columns in _NAMED_IN.items()
            for row in self.typed[sheet].rows()
            if "scenario" not in row
        }


def laid_rows(case: Case, sheet: str, scenario: str | None) -> tuple[list[Row], Trace]:
    """One sheet with a scenario's rows laid over it, before any factor."""
    made, traces = lay_scenario(case, scenario, sheet)
    return list(made[sheet].rows()), traces[sheet]


def scenarios_in(case: Case, sheet: str) -> list[str]:
    owners = {fold(name) for name in case[sheet].column("scenario") if name}
    return [name for name in scenario_names(case) if owners.intersection(lineage(case, name))] if owners else []
