"""Rows that cut off no plan, but much of the LP relaxation: what is delivered must have been made somewhere.

Both families follow a product from the decision that lets a reactor make it to the orders that it serves. They are
valid only for a product that can't appear from nowhere: no tank of it goes negative or is refilled by recovery.
"""

import numpy as np
from scipy import sparse

from engine.data.calendar import INSTANT
from engine.model.blocks.common import Draft
from engine.model.ledgers import Gate
from engine.model.matrix import ABSENT, spread
from engine.model.tags import Tag

_LOT_SHARES = 14_000  # columns for all lots together; beyond that the LP slows more than it tightens
_LINKED_LANES = 20  # for each market: its cheapest lanes are the ones that the LP wants to use


def tighten(draft: Draft) -> None:
    if draft.stock.gates and len(draft.problem.orders):
        flows = _PeriodFlows(draft)
        _assign_lots(flows)
        _link_outlets(flows)


class _PeriodFlows:
    """The stock ledger summed over each period's slices. A place is one product at one location in one period."""

    def __init__(self, draft: Draft) -> None:
        problem, stock, tanks = draft.problem, draft.stock, draft.problem.tanks
        self.draft, self.periods, self.products = draft, len(problem.calendar), len(problem.products)
        self.size = len(problem.locations) * self.periods * self.products
        is_soft = ~np.isnan(tanks.shortfall_cost).all(axis=1) & (problem.recovery > 0)
        appears = set(tanks.product[tanks.may_go_negative.any(axis=1) | is_soft].tolist())
        self.gates = [gate for gate in stock.gates if gate.product not in appears]
        nodes, columns, gains = stock.flows.arrays()
        self.width = draft.matrix.width
        self.net = self.summed(self.of_nodes(nodes), columns, gains)
        nodes, columns, orders = stock.deliveries.arrays()
        self.delivered = self.summed(self.of_nodes(nodes), columns, np.ones(len(nodes)))
        pairs = np.unique(np.column_stack([self.of_nodes(nodes), orders.astype(int) - 1]), axis=0)
        self.demand = np.bincount(pairs[:, 0], problem.orders.quantity[pairs[:, 1]], self.size)
        self.is_level = np.zeros(self.width, dtype=bool)
        self.is_level[stock.levels.arrays()[1]] = True

    def place(self, slot: np.ndarray, product: np.ndarray | int) -> np.ndarray:
        slots = self.draft.slots
        return (slots.location[slot] * self.periods + slots.period[slot]) * self.products + product

    def of_nodes(self, nodes: np.ndarray) -> np.ndarray:
        return self.place(*np.divmod(nodes, self.products))

    def summed(self, places: np.ndarray, columns: np.ndarray, values: np.ndarray) -> sparse.csr_array:
        kept = columns != ABSENT
        total = sparse.csr_array((values[kept], (places[kept], columns[kept])), shape=(self.size, self.width))
        total.eliminate_zeros()
        return total

    def made(self, gates: list[Gate]) -> sparse.csr_array:
        parts = [(self.place(gate.slots, gate.product), gate.run, gate.makes) for gate in gates]
        return self.summed(*(np.concatenate(part) for part in zip(*parts, strict=True)))

    def put(self, rows: np.ndarray, terms: sparse.csr_array, weight: float | np.ndarray = 1.0) -> None:
        """Enters each row of `terms` in the model's row of the same position."""
        entries = terms.tocoo()
        self.draft.matrix.put(
            rows[entries.row], entries.col, entries.data * np.broadcast_to(weight, rows.shape)[entries.row]
        )


def _positive(terms: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array(terms.multiply(terms > 1e-9))


def _assign_lots(flows: _PeriodFlows) -> None:
    """The facility-location form: each lot is shared out among the next periods' deliveries, at all locations together.

    A share is at most that period's demand, and only if the lot is set up. The rest of a lot, and whatever comes
    from other sources, goes into a pool that serves any later period.
    """
    draft, matrix, problem, periods = flows.draft, flows.draft.matrix, flows.draft.problem, flows.periods
    demand = flows.demand.reshape(-1, periods, flows.products).sum(axis=0)
    lots = [gate for gate in flows.gates if gate.is_lot and demand[:, gate.product].any()]
    if not lots:
        return
    reach = int(np.clip(_LOT_SHARES // sum(len(lot.slots) for lot in lots), 3, periods))
    products, calendar = np.arange(flows.products), problem.calendar
    has_lots = np.broadcast_to(np.isin(products, [lot.product for lot in lots]), demand.shape)
    tag = Tag(calendar.start[:, None], product=products)
    pool, pooled = matrix.columns(tag, where=has_lots), matrix.columns(tag, where=has_lots & (demand > 0))
    pool_rows, served = matrix.rows(has_lots, lower=0.0), matrix.rows(pooled != ABSENT, lower=0.0)
    matrix.relate(pool_rows, (pool, -1.0), (pooled, -1.0))
    matrix.put(pool_rows[1:], pool[:-1])
    matrix.put(served, pooled)
    locations = len(problem.locations)
    flows.put(np.tile(served.ravel(), locations), flows.delivered, -1.0)
    # Shipments, cargo and levels only move what a source has given.
    sources = _positive(flows.net - flows.made(lots)).tocoo()
    is_source = ~flows.is_level[sources.col] & ~np.isin(sources.col, draft.stock.moves.arrays()[1])
    matrix.put(pool_rows.ravel()[sources.row % demand.size][is_source], sources.col[is_source], sources.data[is_source])
    for lot in lots:
        start, location = draft.slots.start[lot.slots], draft.slots.location[lot.slots[0]]
        ready = np.searchsorted(calendar.start + calendar.days, start + problem.rest_days[lot.product] + INSTANT)
        period = ready[:, None] + np.arange(reach + 1)
        inside = (period < periods) & (lot.run != ABSENT)[:, None]
        period = np.minimum(period, periods - 1)
        most = demand[period, lot.product]
        most[:, -1] = np.cumsum(demand[::-1, lot.product])[::-1][period[:, -1]]
        shares = matrix.columns(Tag(start[:, None], location, lot.product, lot.reactor), where=inside & (most > 0))
        matrix.relate(matrix.rows(shares != ABSENT, upper=0.0), (shares, 1.0), (lot.by, -most))
        rows = matrix.rows((shares != ABSENT).any(axis=1), upper=0.0)
        matrix.put(rows[:, None], shares)
        matrix.put(rows, lot.run, -lot.makes)
        matrix.put(served[period[:, :-1], lot.product], shares[:, :-1])
        matrix.put(pool_rows[period[:, -1], lot.product], shares[:, -1])


def _link_outlets(flows: _PeriodFlows) -> None:
    """In a period, a plant gives a market at most the market's demand if it may make the product, plus a share of
    its other inflows, plus what the market keeps or passes on. So one cheap sliver of a mode or of an open reactor
    can't serve a whole market.
    """
    draft, matrix = flows.draft, flows.draft.matrix
    gates = [gate for gate in flows.gates if not gate.is_lot and not _is_run_mode(flows, gate)]
    if not gates:
        return
    allowed = _allowed(flows, gates)
    other_inflow = _positive(flows.net - flows.made(gates))
    outflow = _positive(-flows.net)
    escape = _positive(outflow - flows.delivered)
    # What arrives in the period in which it left, for each pair of a plant's place and a market's.
    is_move = np.isin(np.arange(flows.width), draft.stock.moves.arrays()[1])
    leaving = outflow.tocoo()
    source = np.full(flows.width, ABSENT)
    source[leaving.col] = leaving.row
    arriving = other_inflow.tocoo()
    origin, in_period = source[arriving.col], flows.periods * flows.products
    linked = is_move[arriving.col] & (origin != ABSENT) & (origin % in_period == arriving.row % in_period)
    linked &= (np.diff(allowed.indptr) > 0)[origin] & (flows.demand[arriving.row] > 0)
    origin, target, column, part = origin[linked], arriving.row[linked], arriving.col[linked], arriving.data[linked]
    if not len(origin):
        return
    pairs, first, pair = np.unique(
        origin.astype(np.int64) * flows.size + target, return_index=True, return_inverse=True
    )
    origin, target = np.divmod(pairs, flows.size)
    order = np.lexsort((draft.money.total("transport", matrix.width)[column[first]], target))
    rank = np.empty(len(pairs), dtype=int)
    rank[order] = spread(np.unique(target, return_counts=True)[1])[1]
    rows = matrix.rows(rank < _LINKED_LANES, upper=0.0)
    matrix.put(rows[pair], column, part)
    flows.put(rows, allowed[origin], -flows.demand[target])
    flows.put(rows, escape[target], -1.0)
    location, rest = np.divmod(origin, in_period)
    tag = Tag(draft.problem.calendar.start[rest // flows.products], location, rest % flows.products)
    shares = matrix.columns(tag, where=(rows != ABSENT) & (np.diff(other_inflow.indptr) > 0)[origin])
    matrix.put(rows, shares, -1.0)
    plants, plant = np.unique(origin, return_inverse=True)
    rows = matrix.rows(np.diff(other_inflow.indptr)[plants] > 0, upper=0.0)
    matrix.put(rows[plant], shares)
    flows.put(rows, other_inflow[plants], -1.0)


def _is_run_mode(flows: _PeriodFlows, gate: Gate) -> bool:
    """A run-mode slice is full or empty, so its output is already tied to its binary."""
    return flows.draft.problem.reactors[gate.reactor].operation == "run-mode"


def _allowed(flows: _PeriodFlows, gates: list[Gate]) -> sparse.csr_array:
    """For each place, columns that add up to at least 1 if the product may be made there in that period."""
    parts = []
    for gate in gates:
        by, slots = gate.by.copy(), flows.draft.slots
        if by.shape[1] > 1:
            # A campaign that runs in mid-period is either still on at the period's end, or is left before then.
            by[(slots.slice[gate.slots] + 1) % slots.slices[slots.location[gate.slots]] > 0, 0] = ABSENT
        places = np.broadcast_to(flows.place(gate.slots, gate.product)[:, None], by.shape)
        parts.append((places.ravel(), by.ravel(), np.ones(by.size)))
    allowed = flows.summed(*(np.concatenate(part) for part in zip(*parts, strict=True)))
    allowed.data[:] = 1.0
    return allowed
