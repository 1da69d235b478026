"""The rules that a case can use, each under the name that its columns give in the schema.

Whatever simplifies a case (a search, a bound, a tightening, rolling forward) lists the features that it knows. So a
new rule is unknown to all of them until it is entered there, and forgetting one costs speed, never a wrong result.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from engine.data.case import Case, Cell
from engine.data.columns import Column
from engine.data.schema import INPUT_SHEETS, SETTINGS


class Effect(Enum):
    """On the best plan's cost. Only a rule that restricts may be left out of a bound."""

    RESTRICTS = "it can only forbid plans, or add to their cost"
    WIDENS = "it can only allow more plans"
    CHANGES = "it can do either"


def _all(effect: Effect, *names: str) -> dict[str, Effect]:
    return dict.fromkeys(names, effect)


# Each of these holds within a slice or a period, or for the level alone, or is all in rows whose past is dropped.
WITHOUT_STATE = {
    **_all(
        Effect.RESTRICTS, "batches", "change cost", "contracts", "demurrage", "end limits", "follows",
        "goods under way", "lane limits", "lane minimums", "location costs", "pins", "resources", "second objective",
        "use limits", "whole orders",
    ),
    **_all(Effect.WIDENS, "burning", "disposal", "negative stock", "rent", "soft limits"),
    # A minimum with recovery brings goods in, and an outage stops a reactor that would have had to run.
    **_all(
        Effect.CHANGES, "ballast cost", "blends", "cover", "discounting", "lots", "means", "outages", "pipes", "ports",
        "price breaks", "purchases", "slices", "supply", "tank minimums",
    ),
}  # fmt: skip
# Rolling forward refuses each of these until analysis/roll/features.py says what it carries into the next case.
_WITH_STATE = {
    **_all(
        Effect.RESTRICTS, "budgets", "fixed cargo", "latest opening", "min run days", "port limits",
        "receiving limits", "rest days", "single source", "total stock",
    ),
    **_all(Effect.WIDENS, "early orders", "lanes", "waiting"),
    **_all(
        Effect.CHANGES, "basics", "book value", "campaigns", "cargo aboard", "changeovers", "design", "fixed design",
        "late orders", "loading rates", "locations for sale", "long changeovers", "long contracts", "open routes",
        "recovery", "run-modes", "shelf life", "tank farm", "vessels",
    ),
}  # fmt: skip
FEATURES = WITHOUT_STATE | _WITH_STATE


@dataclass(frozen=True)
class Scope:
    """The features that something knows."""

    known: frozenset[str]

    @classmethod
    def of(cls, *features: str) -> "Scope":
        if unknown := set(features) - set(FEATURES):
            raise KeyError(f"No such features: {sorted(unknown)}")
        return cls(frozenset({"basics", *features}))

    def covers(self, used: frozenset[str]) -> bool:
        return used <= self.known

    def can_bound(self, used: frozenset[str]) -> bool:
        """Whether what holds for the known rules alone also holds for every plan of the case."""
        return all(FEATURES.get(feature) is Effect.RESTRICTS for feature in used - self.known)


def features_of(case: Case) -> frozenset[str]:
    return frozenset(_used(case))


def _used(case: Case) -> Iterator[str]:
    if any(None in case["Routes"].column(end) for end in ("load at", "discharge at")):
        yield "open routes"
    for name, setting in SETTINGS.items():
        yield from _brought_in(name, setting, {case.setting(name)})
    for name, sheet in INPUT_SHEETS.items():
        if name != "Scenarios" and len(table := case[name]):
            yield sheet.feature or name
            for column in sheet.columns:
                if column.feature or not column.key:
                    yield from _brought_in(f"{name}: {column.name}", column, set(table.column(column.name)))


def _brought_in(label: str, column: Column, cells: set[Cell]) -> set[str]:
    """A column that names no feature counts as one that nothing knows."""
    if isinstance(column.feature, tuple):
        return {column.feature[column.choices.index(str(cell or column.default))] for cell in cells}
    return {column.feature or label} if cells - {None, column.default} else set()
