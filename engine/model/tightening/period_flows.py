"""The stock ledger by periods, for following a product from the decision to make it to the orders that it serves."""

import numpy as np
from scipy import sparse

from engine.model.blocks.common import Draft
from engine.model.ledgers import ReactorFlow
from engine.model.matrix import ABSENT, ONE


def appearing_products(draft: Draft) -> set[int]:
    """Those that can come from nowhere, so that no tightening holds for them: a tank goes negative or recovers."""
    tanks = draft.problem.tanks
    recovers = ~np.isnan(tanks.shortfall_cost).all(axis=1)
    recovers |= ~np.isnan(tanks.overflow_cost).all(axis=1)
    return set(tanks.product[tanks.may_go_negative.any(axis=1) | (recovers & (draft.problem.recovery > 0))].tolist())


def gated_production(draft: Draft) -> list[ReactorFlow]:
    """Production that needs a decision."""
    appears = appearing_products(draft)
    made = (flow for flow in draft.stock.reactor_flows if flow.is_made and flow.product not in appears)
    return [flow for flow in made if not (flow.gates == ONE).any()]


class PeriodFlows:
    """The stock ledger summed over each period's slices. A place is one product at one location in one period."""

    def __init__(self, draft: Draft, gates: list[ReactorFlow]) -> None:
        problem, stock = draft.problem, draft.stock
        self.draft, self.periods, self.products = draft, len(problem.calendar), len(problem.products)
        self.size = len(problem.locations) * self.periods * self.products
        self.gates = gates
        nodes, columns, gains = stock.flows.arrays()
        self.width = draft.matrix.width
        self.net = self.summed(self.place(*np.divmod(nodes, self.products)), columns, gains)
        order, period, columns = draft.deliveries
        places = self._place_in(problem.orders.location[order], period, problem.orders.product[order])
        self.delivered = self.summed(places, columns, np.ones(len(places)))
        pairs = np.unique(np.column_stack([places, order]), axis=0)
        self.demand = np.bincount(pairs[:, 0], problem.orders.quantity[pairs[:, 1]], self.size)
        self.is_level, self.is_move = (
            np.isin(np.arange(self.width), entries.arrays()[1]) for entries in (stock.levels, stock.moves)
        )

    def operation(self, flow: ReactorFlow) -> str:
        return self.draft.problem.reactors[flow.reactor].operation

    def place(self, slot: np.ndarray, product: np.ndarray | int) -> np.ndarray:
        return self._place_in(self.draft.slots.location[slot], self.draft.slots.period[slot], product)

    def _place_in(self, location: np.ndarray, period: np.ndarray, product: np.ndarray | int) -> np.ndarray:
        return (location * self.periods + period) * self.products + product

    def summed(self, places: np.ndarray, columns: np.ndarray, values: np.ndarray) -> sparse.csr_array:
        kept = columns != ABSENT
        total = sparse.csr_array((values[kept], (places[kept], columns[kept])), shape=(self.size, self.width))
        total.eliminate_zeros()
        return total

    def made(self, gates: list[ReactorFlow]) -> sparse.csr_array:
        parts = [(self.place(gate.slots, gate.product), gate.run, gate.rate) for gate in gates]
        return self.summed(*(np.concatenate(part) for part in zip(*parts, strict=True)))

    def put(self, rows: np.ndarray, terms: sparse.csr_array, weight: float | np.ndarray = 1.0) -> None:
        """Enters each row of `terms` in the model's row of the same position."""
        entries = terms.tocoo()
        self.draft.matrix.put(
            rows[entries.row], entries.col, entries.data * np.broadcast_to(weight, rows.shape)[entries.row]
        )


def positive(terms: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array(terms.multiply(terms > 1e-9))
