"""A blend's shares for a run that is drawn by hand."""

import numpy as np

from engine.problem.rates import Recipes
from engine.problem.reactors import Blend

_SLACK = 1e-6


def on_specification(blend: Blend, period: int, like: Recipes) -> Recipes:
    """The shares nearest to these that keep the blend's limits in that period, as far as any do."""
    low, high, rows = blend.min_share[:, period], blend.max_share[:, period], _margins(blend, period)
    wanted = np.array([like.get(index, 0.0) for index in range(len(low))]) if any(like.values()) else (low + high) / 2
    shares = wanted = wanted / (wanted.sum() or 1.0)
    if min((rows @ wanted).min(initial=0.0), (wanted - low).min(), (high - wanted).min()) < -_SLACK:
        from scipy.optimize import Bounds, LinearConstraint, minimize

        limits = [LinearConstraint(np.ones(len(low)), 1, 1), *(LinearConstraint(row, 0) for row in rows)]
        shares = minimize(
            lambda x: (((x - wanted) ** 2).sum(), 2 * (x - wanted)),
            wanted.clip(low, high),
            jac=True,
            method="SLSQP",
            bounds=Bounds(low, high),
            constraints=limits,
            tol=1e-12,
        ).x
    return {index: share for index, share in enumerate(shares.tolist()) if share > 1e-9}


def _margins(blend: Blend, period: int) -> np.ndarray:
    """[limit, component]: a mix keeps a limit if its shares weigh that row to 0 or more."""
    rows = []
    for quality in blend.specifications:
        for limit, side in ((quality.minimum[period], 1), (quality.maximum[period], -1)):
            row = side * (quality.law.index(quality.values[:, period]) - quality.law.index(limit))
            row = np.where(np.isfinite(row) & blend.exists[:, period].astype(bool), row, 0.0)
            if row.any():
                rows.append(row / np.abs(row).max())
    return np.array(rows).reshape(-1, len(blend.components))
