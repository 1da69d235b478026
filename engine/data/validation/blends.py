"""Blends: their modes, their components' qualities, and whether any mix meets the specification."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from engine.data.laws import Law
from engine.data.names import likely_name
from engine.data.validation.layers import Layers
from engine.data.validation.mixes import best_mean, is_mixable
from engine.data.validation.review import Review, show

_QUALITIES = "Product qualities"
_CLOSE = 1e-7


class _Bound(NamedTuple):
    """One side of one quality's specification, in one period."""

    quality: str
    column: str
    row: int
    limit: float
    law: Law
    indices: np.ndarray  # of the components

    @property
    def sign(self) -> float:
        return 1.0 if self.column == "maximum" else -1.0

    @property
    def excess(self) -> np.ndarray:
        beyond = self.sign * (self.indices - self.law.index(self.limit))
        return beyond / max(np.abs(beyond).max(), 1e-300)


def blended_by(review: Review) -> dict[tuple, str]:
    """The product of each mode that blends."""
    modes = zip(review.keys("Modes"), review.names("Modes", "blends"), strict=True)
    return {mode: product for mode, product in modes if product in review.rows["Products"]}


def check_blends(review: Review) -> None:
    laws = _laws(review)
    if len(review.case["Blends"]) or review.case["Modes"].columns.keys() & {"blends", "rate"}:
        blended, components = blended_by(review), defaultdict[tuple, dict[str, int]](dict)
        for row, (reactor, mode, component) in enumerate(review.keys("Blends")):
            if (reactor, mode) in review.rows["Modes"] and component in review.rows["Products"]:
                components[reactor, mode].setdefault(component, row)
        _check_modes(review, blended, components)
        qualities = _Qualities(review, laws)
        for mode in (mode for mode in blended if mode in components):
            qualities.check(mode, blended[mode], components[mode])


def _laws(review: Review) -> dict[str, Law]:
    named = {
        name: review.cell(_QUALITIES, row, "quality") for row, name in enumerate(review.names(_QUALITIES, "quality"))
    }
    described, laws = review.names("Qualities", "quality"), {}
    for row, quality in enumerate(described):
        cell = review.cell("Qualities", row, "law")
        if (law := Law.of(cell)) is None:
            message = f'"{cell}" is not a law. Law takes linear, viscosity, log, or a power above 0.'
            review.error("Qualities", row, "law", message)
            continue
        laws[quality] = law
        others = [spelt for name, spelt in named.items() if name not in described and spelt]
        if (
            isinstance(quality, str)
            and quality not in named
            and law != Law()
            and (meant := likely_name(quality, others))
        ):
            message = (
                f'No product has this quality, and "{meant}" in {_QUALITIES} would mix linearly. Spell both alike.'
            )
            review.error("Qualities", row, "quality", message)
    for column in ("value", "maximum"):
        for row, value in enumerate(review.numbers(_QUALITIES, column).tolist()):
            law = laws.get(review.names(_QUALITIES, "quality")[row], Law())
            if not np.isnan(value) and not np.isfinite(law.index(value)):
                message = (
                    f"{show(value)} can't be mixed by the {law.name} law, which needs more than {show(law.lowest)}."
                )
                review.error(_QUALITIES, row, column, message)
    return laws


def _check_modes(review: Review, blended: dict[tuple, str], components: dict[tuple, dict[str, int]]) -> None:
    modes, keys, says_blends = Layers(review, "Modes"), review.keys("Modes"), review.given("Modes", "blends")
    blending = {key for key, is_given in zip(keys, says_blends.tolist(), strict=True) if is_given}
    blends = np.array([key in blending for key in keys], dtype=bool)[modes.row]
    modes.report(
        "error", blends & ~modes.given("rate"), ("rate",), "A mode that blends needs a rate: what it makes a day."
    )
    message = "Rate has no effect, as this mode blends nothing. Recipes says what other modes make."
    modes.report("warning", ~blends & modes.given("rate"), ("rate",), message)
    recipes = (row for row, mode in enumerate(review.keys("Recipes", "reactor", "mode")) if mode in blending)
    message = "This mode blends, so it takes no rows here. List its components in Blends."
    review.add_each("error", "Recipes", recipes, "mode", message)
    for mode in (mode for mode in blended if mode not in components):
        review.warn(
            "Modes", review.rows["Modes"][mode], "blends", "Blends has no component for it, so it makes nothing."
        )
    for mode, rows in components.items():
        if mode not in blending:
            message = "Modes doesn't say what this mode blends. Give the product under blends there, and a rate."
            review.error("Blends", min(rows.values()), "mode", message)
        elif blended.get(mode) in rows:
            review.error("Blends", rows[blended[mode]], "component", "A blend can't be its own component.")


class _Qualities:
    def __init__(self, review: Review, laws: dict[str, Law]) -> None:
        self._review, self._laws = review, laws
        blends, qualities = Layers(review, "Blends"), Layers(review, _QUALITIES)
        self._least, self._most = blends.by_period("min share"), blends.by_period("max share")
        self._values = qualities.by_period("value")
        self._has_value = qualities.spread(1.0 * qualities.given("value"))
        self._limits = {column: qualities.by_period(column) for column in ("minimum", "maximum")}
        self._rows = {column: qualities.spread(1.0 * qualities.sources(column)) for column in self._limits}
        self._said: set[tuple] = set()

    def check(self, mode: tuple, product: str, components: dict[str, int]) -> None:
        least, most = (np.array([shares[(*mode, name)] for name in components]) for shares in (self._least, self._most))
        qualities = [quality for owner, quality in self._values if owner == product]
        own = [self._limits[column][product, quality] for quality in qualities for column in self._limits]
        values = [self._values[key] for name in components for q in qualities if (key := (name, q)) in self._values]
        states = np.nan_to_num(np.vstack([least, most, *own, *values]), nan=np.inf)
        periods = sorted(np.unique(states, axis=1, return_index=True)[1].tolist())
        for period in periods:
            exists = ~np.isnan(least[:, period] + most[:, period])
            present = {name: row for (name, row), is_there in zip(components.items(), exists, strict=True) if is_there}
            if present and (bounds := self._bounds(product, qualities, present, period)) is not None:
                calendar = self._review.calendar
                when = f" in {calendar.names[period]}" if calendar and len(periods) > 1 else ""
                self._check_mix(mode, product, least[exists, period], most[exists, period], bounds, when)

    def _bounds(
        self, product: str, qualities: list[str], components: dict[str, int], period: int
    ) -> list[_Bound] | None:
        """None if a component's value is missing or faulty."""
        review, bounds, is_sound = self._review, [], True
        for quality in qualities:
            law = self._laws.get(quality, Law())
            for column, limits in self._limits.items():
                limit, row = limits[product, quality][period], self._rows[column][product, quality][period]
                if np.isnan(limit):
                    continue
                spelt = review.cell(_QUALITIES, int(row), "quality")
                values = []
                for name, own_row in components.items():
                    has_value = (name, quality) in self._values and self._has_value[name, quality][period] > 0
                    values.append(self._values[name, quality][period] if has_value else np.nan)
                    if not has_value and self._is_news(own_row, quality):
                        names = (review.spelt("Products", one) for one in (name, product))
                        message = "{} has no value for {quality}, which {} limits. Give one in Product qualities."
                        review.error("Blends", own_row, "component", message.format(*names, quality=spelt))
                is_sound &= bool(np.isfinite(law.index(values)).all())
                if np.isfinite(law.index(limit)):
                    bounds.append(_Bound(spelt, column, int(row), float(limit), law, law.index(values)))
        return bounds if is_sound else None

    def _is_news(self, *finding: object) -> bool:
        is_news = finding not in self._said
        self._said.add(finding)
        return is_news

    def _check_mix(
        self, mode: tuple, product: str, least: np.ndarray, most: np.ndarray, bounds: list[_Bound], when: str
    ) -> None:
        review, row = self._review, self._review.rows["Modes"][mode]
        name = f"{review.spelt('Products', product)} on {review.cell('Modes', row, 'reactor')}"
        if least.sum() > 1 + _CLOSE or most.sum() < 1 - _CLOSE or (least > most).any():
            if self._is_news(mode):
                message = f"The shares in Blends allow no mix of {name}{when} that adds up to 1, so it can't be made."
                review.warn("Modes", row, "blends", message)
            return
        unmet = [bound for bound in bounds if best_mean(bound.excess, least, most) > _CLOSE]
        for bound in (bound for bound in unmet if self._is_news(mode, bound.row, bound.column)):
            best = bound.law.value(bound.sign * best_mean(bound.sign * bound.indices, least, most))
            message = (
                f"No mix brings {name} on specification{when}: {bound.quality} is at "
                f"{'least' if bound.sign > 0 else 'most'} {best:.4g}, and its {bound.column} is {show(bound.limit)}."
            )
            review.warn(_QUALITIES, bound.row, bound.column, message)
        if unmet or len(bounds) < 2 or is_mixable([bound.excess for bound in bounds], least, most):
            return
        # A deletion filter leaves limits that can't hold together, and can without any one of them.
        for bound in list(bounds):
            others = [other for other in bounds if other is not bound]
            bounds = bounds if is_mixable([other.excess for other in others], least, most) else others
        if self._is_news(mode, bounds[0].row, bounds[0].column):
            limits = " and ".join(f"the {b.column} of {show(b.limit)} for {b.quality}" for b in bounds)
            message = f"No mix brings {name} on specification{when}: {limits} can't hold together."
            review.warn(_QUALITIES, bounds[0].row, bounds[0].column, message)
