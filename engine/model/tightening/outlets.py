"""Ties lanes to the campaigns and open reactors that feed them. Valid wherever a product can't appear from nowhere."""

import numpy as np
from scipy import sparse

from engine.model.ledgers import ReactorFlow
from engine.model.matrix import ABSENT, spread
from engine.model.tags import Tag
from engine.model.tightening.period_flows import PeriodFlows, positive

_LINKED_LANES = 20  # for each market: its cheapest lanes are the ones that the LP wants to use


def link_outlets(flows: PeriodFlows) -> None:
    """In a period, a plant gives a market at most the market's demand if it may make the product, plus a share of
    its other inflows, plus what the market keeps or passes on. So one cheap sliver of a mode or of an open reactor
    can't serve a whole market.
    """
    draft, matrix = flows.draft, flows.draft.matrix
    # Lots have their own form, and a run-mode slice is full or empty, which already ties it to its binary.
    gates = [gate for gate in flows.gates if flows.operation(gate) == "campaign"]
    if not gates:
        return
    allowed = _allowed(flows, gates)
    other_inflow = positive(flows.net - flows.made(gates))
    outflow = positive(-flows.net)
    escape = positive(outflow - flows.delivered)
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


def _allowed(flows: PeriodFlows, gates: list[ReactorFlow]) -> sparse.csr_array:
    """For each place, columns that add up to at least 1 if the product may be made there in that period."""
    parts = []
    for gate in gates:
        by, slots = gate.gates.copy(), flows.draft.slots
        if by.shape[1] > 1:
            # A campaign that runs in mid-period is either still on at the period's end, or is left before then.
            by[(slots.slice[gate.slots] + 1) % slots.slices[slots.location[gate.slots]] > 0, 0] = ABSENT
        places = np.broadcast_to(flows.place(gate.slots, gate.product)[:, None], by.shape)
        parts.append((places.ravel(), by.ravel(), np.ones(by.size)))
    allowed = flows.summed(*(np.concatenate(part) for part in zip(*parts, strict=True)))
    allowed.data[:] = 1.0
    return allowed
