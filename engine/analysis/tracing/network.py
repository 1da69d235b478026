"""A plan as flows of goods between nodes, each flow with what is paid on it."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from engine.problem.problem import NONE, Problem

# The account that a cost is paid on, and the part of the cost to serve that it becomes.
CHARGES = (
    ("purchase", "material"),
    ("production", "material"),
    ("production", "conversion"),
    ("changeover", "changeover"),
    ("holding", "holding"),
    ("transport", "freight"),
    ("voyage", "freight"),
)

# Ends of flows that are no nodes.
PAID = -1  # a source: goods or work that the plan pays for
PREPAID = -2  # a source: goods that cost the plan nothing, such as its opening stock
DELIVERED, LEFT, UNALLOCATED = -3, -4, -5
_KINDS, _SLICES, _PRODUCTS = 2**3, 2**21, 2**16  # more than a case can have


class Kind(IntEnum):
    """Of node. What enters a node leaves it mixed."""

    STOCK = 0
    RUN = 1
    CAMPAIGN = 2
    OUTLET = 3  # of a reactor, into its pipes
    INLET = 4
    HOLD = 5  # of a vessel


def node(kind: Kind, owner: Any, product: Any = 0, at: Any = 0) -> np.ndarray:
    """A number of its own for each node. An owner is a location, a reactor, a run, a changeover or a voyage."""
    return ((np.asarray(owner, dtype=np.int64) * _PRODUCTS + product) * _SLICES + at) * _KINDS + int(kind)


def stock(location: Any, product: Any, at: Any) -> np.ndarray:
    return node(Kind.STOCK, location, product, at)


def is_stock(nodes: np.ndarray) -> np.ndarray:
    return (nodes >= 0) & (nodes % _KINDS == Kind.STOCK)


def product_of(nodes: np.ndarray) -> np.ndarray:
    return nodes // (_KINDS * _SLICES) % _PRODUCTS


class Flows(NamedTuple):
    source: np.ndarray
    target: np.ndarray
    quantity: np.ndarray
    product: np.ndarray
    first: np.ndarray  # the goods are in stock at the end of this period,
    until: np.ndarray  # and of each before this one. For a delivery, both are its period
    tank: np.ndarray  # in which they then lie; NONE if they are under way
    order: np.ndarray  # of a delivery
    is_new: np.ndarray  # they are bought or made


class Network:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.slices = np.array([location.grid.slices for location in problem.locations], dtype=np.intp)
        self._flows: list[list[np.ndarray]] = []
        self._charges: list[list[np.ndarray]] = []
        self._count = 0

    def flow(
        self, source: Any, target: Any, quantity: Any, product: Any = 0,
        *, first: Any = 0, until: Any = 0, tank: Any = NONE, order: Any = NONE, is_new: bool = False,
    ) -> np.ndarray:  # fmt: skip
        """Gives the flows' numbers. A negative quantity, which only a broken plan has, carries nothing."""
        parts = (source, target, np.maximum(quantity, 0.0), product, first, until, tank, order, is_new)
        arrays = np.broadcast_arrays(*parts)
        self._flows.append([array.ravel() for array in arrays])
        self._count += arrays[0].size
        return np.arange(self._count - arrays[0].size, self._count).reshape(arrays[0].shape)

    def charge(self, flows: Any, account: str, part: str, period: Any, amount: Any) -> None:
        arrays = np.broadcast_arrays(flows, CHARGES.index((account, part)), period, amount)
        self._charges.append([array.ravel() for array in arrays])

    def pay(self, nodes: Any, account: str, part: str, period: Any, amount: Any) -> None:
        """A cost that all goods through these nodes share."""
        self.charge(self.flow(PAID, nodes, 0.0), account, part, period, amount)

    def flows(self) -> Flows:
        return Flows(*map(np.concatenate, zip(*self._flows, strict=True)))

    def charges(self) -> tuple[np.ndarray, np.ndarray]:
        """[flow, charge], as paid and discounted."""
        flow, charge, period, amount = map(np.concatenate, zip(*self._charges, strict=True))
        cells, size = flow * len(CHARGES) + charge, self._count * len(CHARGES)
        paid, discounted = (np.bincount(cells, part, size) for part in (amount, amount * self.problem.discount[period]))
        return paid.reshape(-1, len(CHARGES)), discounted.reshape(-1, len(CHARGES))
