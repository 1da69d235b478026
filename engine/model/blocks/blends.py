"""The shares and qualities of a blend, as rows on the quantities of its components."""

import numpy as np

from engine.model.blocks.operation import Operation
from engine.model.matrix import ABSENT
from engine.problem.reactors import Blend


def add_blend(operation: Operation, mode: int, blend: Blend) -> None:
    matrix, grid, period = operation.matrix, operation.grid, operation.grid.period
    run, rate = operation.run[:, operation.mode_of == mode], blend.rate[period, None]
    runs = (run != ABSENT).any(axis=1)

    def limit(kind: str, excess: np.ndarray, subject: int = operation.index) -> None:
        """`excess` is [slice, component]: what a unit of each takes the blend beyond the limit."""
        rows = matrix.limit(kind, subject, grid.start, runs & (excess > 0).any(axis=1), upper=0.0)
        matrix.put(rows[:, None], run, rate * excess)

    for own, least, most in zip(np.eye(len(blend.components)), blend.min_share, blend.max_share, strict=True):
        limit("min share", least[period, None] - own)
        limit("max share", own - most[period, None])
    for specification in blend.specifications:
        index = np.where(blend.exists, specification.law.index(specification.values), np.nan)
        subject = operation.draft.problem.limited_qualities.index((blend.product, specification.quality))
        for kind, sign, value in (("minimum", -1, specification.minimum), ("maximum", 1, specification.maximum)):
            excess = np.nan_to_num(sign * (index - specification.law.index(value))).T[period]
            limit(f"quality {kind}", excess / np.maximum(np.abs(excess).max(axis=1, keepdims=True), 1e-300), subject)
