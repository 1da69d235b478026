"""The blend sheet: what goes into each blend, and the qualities that come of it."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.analysis.reports.labels import with_moments
from engine.check.replay import ABSOLUTE, RELATIVE
from engine.check.result import Result
from engine.problem.reactors import Blend, Specification

BINDING, BROKEN = ("at minimum", "at maximum"), ("below minimum", "above maximum")
_COLUMNS = [
    "reactor", "mode", "product", "period", "slice", "day", "kind", "name", "quantity", "value", "unit", "minimum",
    "maximum", "limit",
]  # fmt: skip


def blend_sheet(result: Result) -> pd.DataFrame:
    """For each slice in which a blend is made: a row for each component with its share, and one for each quality.

    `limit` marks those that bind or are broken.
    """
    problem, rows = result.problem, []
    running: dict[tuple[int, int, int], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for run in result.runs:
        if problem.reactors[run.reactor].modes[run.mode].blend is not None:
            running[run.reactor, run.mode, run.slice][run.recipe] += run.days
    for (index, which, at), days in sorted(running.items()):
        reactor = problem.reactors[index]
        mode, period = reactor.modes[which], int(reactor.grid.period[at])
        assert mode.blend is not None
        parts = mode.blend.rate[period] * np.array([days.get(recipe, 0.0) for recipe in range(len(mode.recipes))])
        if parts.sum() > ABSOLUTE:
            names = (reactor.name, mode.name, problem.products[mode.blend.product], problem.calendar.names[period])
            head = (*names, at % reactor.grid.slices + 1, reactor.grid.start[at] + 1)
            rows += [(*head, "component", *row) for row in _components(problem.products, mode.blend, period, parts)]
            rows += [(*head, "quality", *quality_row(each, period, parts)) for each in mode.blend.specifications]
    return with_moments(problem, pd.DataFrame(rows, columns=_COLUMNS), {"day": "date"})


def _components(products: list[str], blend: Blend, period: int, parts: np.ndarray) -> Iterator[tuple]:
    for index, (product, part) in enumerate(zip(blend.components.tolist(), parts.tolist(), strict=True)):
        if blend.exists[index, period] or part > ABSOLUTE:
            low, high, share = blend.min_share[index, period], blend.max_share[index, period], part / parts.sum()
            low, high = low if low > 0 else np.nan, high if high < 1 else np.nan
            state = _state(share - low, high - share, parts.sum())
            yield products[product], part, 100 * share, "%", 100 * low, 100 * high, state


def quality_row(quality: Specification, period: int, parts: np.ndarray) -> tuple:
    """The sheet's columns from `name` on, for these quantities of the components."""
    indices, limits = quality.law.index(quality.values[:, period]), (quality.minimum[period], quality.maximum[period])
    mean = parts[parts != 0] @ indices[parts != 0] / parts.sum()
    low, high = (
        (mean - limit) / (np.abs(indices - limit)[np.isfinite(indices - limit)].max(initial=0.0) or 1.0)
        for limit in quality.law.index(np.array(limits))
    )
    value = float(quality.law.value(mean))
    return quality.quality, np.nan, value, quality.unit or None, *limits, _state(low, -high, parts.sum())


def _state(above_minimum: float, below_maximum: float, quantity: float) -> str | None:
    """The margins are shares of the blend's quantity, and NaN where there is no limit."""
    tolerance = ABSOLUTE / quantity + RELATIVE
    for states, least in ((BROKEN, -tolerance), (BINDING, tolerance)):
        for state, margin in zip(states, (above_minimum, below_maximum), strict=True):
            if margin < least:
                return state
    return None
