"""A matrix whose columns have costs, for an LP that needs no ledgers."""

from dataclasses import replace

import numpy as np

from engine.model.matrix import Matrix
from engine.model.program import Program
from engine.model.tags import Tag


class CostedMatrix(Matrix):
    def __init__(self) -> None:
        self._costs: list[tuple[np.ndarray, np.ndarray]] = []
        super().__init__()

    def add(
        self,
        where: np.ndarray,
        cost: np.ndarray | float = 0.0,
        lower: np.ndarray | float = 0.0,
        upper: np.ndarray | float = np.inf,
    ) -> np.ndarray:
        columns = self.columns(Tag(), lower=lower, upper=upper, where=where)
        self._costs.append((columns[where], np.broadcast_to(cost, columns.shape)[where]))
        return columns

    def equations(self, *shape: int) -> np.ndarray:
        return self.rows(np.ones(shape, dtype=bool), lower=0.0, upper=0.0)

    def program(self) -> Program:
        columns, costs = (np.concatenate(part) for part in zip(*self._costs, strict=True))
        return replace(super().program(), cost=np.bincount(columns, costs, self.width))
