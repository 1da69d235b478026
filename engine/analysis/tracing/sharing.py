"""Shares what enters each node among the flows that leave it, by quantity.

Goods may go round in a loop within one slice, as a recycled solvent does, so this is one sparse linear system.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order
from scipy.sparse.linalg import splu

from engine.analysis.tracing.network import PREPAID, UNALLOCATED, Flows, Network, is_stock, product_of
from engine.problem.standard_costs import standard_costs

_DUST = 1e-9  # less is a solver's rounding, and no way out of a loop
_STAGES = 12  # of production through which the worth of prepaid goods is followed


@dataclass(frozen=True, eq=False)
class Costs:
    charged: np.ndarray  # [charge]: all that was put on flows
    carried: np.ndarray  # [flow, charge]: what each flow brings to its target
    stranded: np.ndarray  # [charge]: what enters nodes that no goods ever leave


@dataclass(frozen=True, eq=False)
class Trace:
    flows: Flows
    paid: Costs
    discounted: Costs
    prepaid: np.ndarray  # [flow]: the worth of the prepaid goods in it, which is on no account


def share_costs(network: Network) -> Trace:
    _balance_stocks(network)
    flows = network.flows()
    shares = _Shares(flows)
    paid, discounted = map(shares.follow, network.charges())
    return Trace(flows, paid, discounted, _prepaid(network, flows, shares, paid.carried.sum(axis=1)))


def _balance_stocks(network: Network) -> None:
    """What the flows leave unexplained, in a plan that breaks rules, comes free or takes its cost to no product."""
    flows = network.flows()
    ends, gains = np.append(flows.source, flows.target), np.append(-flows.quantity, flows.quantity)
    stocks, which = np.unique(ends[is_stock(ends)], return_inverse=True)
    left = np.bincount(which, gains[is_stock(ends)], len(stocks))
    over, short = left > 1e-6, left < -1e-6
    network.flow(stocks[over], UNALLOCATED, left[over], product_of(stocks[over]))
    network.flow(PREPAID, stocks[short], -left[short], product_of(stocks[short]))


class _Shares:
    def __init__(self, flows: Flows) -> None:
        nodes, numbers = np.unique(np.append(flows.source, flows.target), return_inverse=True)
        source, target = numbers.reshape(2, -1)
        count, every = len(nodes), np.arange(len(source))
        moves = (flows.source >= 0) & (flows.quantity > _DUST)
        # The outside is one more node, and a search back from it finds those that have a way out.
        ends = np.where(flows.target < 0, count, target)[moves]
        back = sparse.csr_array((np.ones(len(ends)), (ends, source[moves])), shape=(count + 1, count + 1))
        has_way_out = np.isin(np.arange(count), breadth_first_order(back, count, return_predecessors=False))
        moves &= has_way_out[source]
        share = flows.quantity[moves] / np.bincount(source[moves], flows.quantity[moves], count)[source[moves]]
        self._leaving = sparse.csr_array((share, (every[moves], source[moves])), shape=(len(source), count))
        self._entering = sparse.csr_array((np.ones(len(target)), (target, every)), shape=(count, len(source)))
        self._is_stranded = (flows.target >= 0) & ~has_way_out[target]
        self._system = splu(sparse.csc_array(sparse.eye_array(count) - self._entering @ self._leaving))

    def carry(self, own: np.ndarray) -> np.ndarray:
        return own + self._leaving @ self._system.solve(self._entering @ own)

    def follow(self, own: np.ndarray) -> Costs:
        carried = self.carry(own)
        return Costs(own.sum(axis=0), carried, carried[self._is_stranded].sum(axis=0))


def _prepaid(network: Network, flows: Flows, shares: _Shares, paid: np.ndarray) -> np.ndarray:
    """They are worth what the plan's own purchases and production of the product cost, or else the cheapest way."""
    count, is_prepaid = len(network.problem.products), flows.source == PREPAID
    worth = np.zeros(len(paid))
    if not flows.quantity[is_prepaid].any():
        return worth
    new = flows.product[flows.is_new]
    amounts = np.bincount(new, flows.quantity[flows.is_new], count)
    listed = standard_costs(network.problem)
    cheapest = np.nan_to_num(np.where(listed > 0, listed, np.inf).min(axis=0), posinf=0.0)
    for _ in range(_STAGES):
        average = np.bincount(new, (paid + worth)[flows.is_new], count) / np.maximum(amounts, _DUST)
        price = np.maximum(np.where(amounts > 1e-6, average, cheapest), 0.0)
        worth, before = shares.carry(is_prepaid * flows.quantity * price[flows.product]), worth
        if np.allclose(worth, before):
            break
    return worth
