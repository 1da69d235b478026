"""Ties lanes to the campaigns and open reactors that feed them. Valid wherever a product can't appear from nowhere."""

import numpy as np
from scipy import sparse

from engine.model.ledgers import ReactorFlow
from engine.model.matrix import ABSENT, spread
from engine.model.tags import Tag
from engine.model.tightening.period_flows import PeriodFlows, positive

_LINKED_LANES = 20  # for each market: its cheapest lanes are the ones that the LP wants to use


class Outlets:
    """The pairs of a plant's place and a market's, with what arrives in the period in which it left."""

    def __init__(self, flows: PeriodFlows, gates: list[ReactorFlow]) -> None:
        self.flows, self.gates, self.allowed = flows, gates, _allowed(flows, gates)
        self._other_inflow = positive(flows.net - flows.made(gates))
        outflow = positive(-flows.net)
        self._escape = positive(outflow - flows.delivered)
        leaving = outflow.tocoo()
        source = np.full(flows.width, ABSENT)
        source[leaving.col] = leaving.row
        arriving = self._other_inflow.tocoo()
        origin, in_period = source[arriving.col], flows.periods * flows.products
        linked = flows.is_move[arriving.col] & (origin != ABSENT) & (origin % in_period == arriving.row % in_period)
        linked &= (np.diff(self.allowed.indptr) > 0)[origin] & (flows.demand[arriving.row] > 0)
        self._column, self._part = arriving.col[linked], arriving.data[linked]
        pairs, first, self._pair = np.unique(
            origin[linked].astype(np.int64) * flows.size + arriving.row[linked], return_index=True, return_inverse=True
        )
        self.origin, self._target = np.divmod(pairs, flows.size)
        cost = flows.draft.money.total("transport", flows.draft.matrix.width)[self._column[first]]
        self._rank = np.empty(len(pairs), dtype=int)
        self._rank[np.lexsort((cost, self._target))] = spread(np.unique(self._target, return_counts=True)[1])[1]

    def link(self, allowed: sparse.csr_array, has_more_inflow: bool = False) -> np.ndarray:
        """In a period, a plant gives a market at most the market's demand if `allowed`, plus a share of its other
        inflows, plus what the market keeps or passes on.

        Gives, by place, the rows that add up the shares. With `has_more_inflow` the caller enters more there.
        """
        flows, matrix, origin = self.flows, self.flows.draft.matrix, self.origin
        rows = matrix.rows((self._rank < _LINKED_LANES) & (np.diff(allowed.indptr) > 0)[origin], upper=0.0)
        matrix.put(rows[self._pair], self._column, self._part)
        flows.put(rows, allowed[origin], -flows.demand[self._target])
        flows.put(rows, self._escape[self._target], -1.0)
        has_share = (rows != ABSENT) & ((np.diff(self._other_inflow.indptr) > 0)[origin] | has_more_inflow)
        shares = matrix.columns(self.tag(origin), where=has_share)
        matrix.put(rows, shares, -1.0)
        totals = matrix.rows(np.isin(np.arange(flows.size), origin[has_share]), upper=0.0)
        matrix.put(totals[origin], shares)
        flows.put(totals, self._other_inflow, -1.0)
        return totals

    def tag(self, places: np.ndarray) -> Tag:
        flows = self.flows
        location, rest = np.divmod(places, flows.periods * flows.products)
        return Tag(flows.draft.problem.calendar.start[rest // flows.products], location, rest % flows.products)


def link_outlets(flows: PeriodFlows) -> Outlets | None:
    """Keeps one cheap sliver of a mode or of an open reactor from serving a whole market."""
    # Lots have their own form, and a run-mode slice is full or empty, which already ties it to its binary.
    gates = [gate for gate in flows.gates if flows.operation(gate) == "campaign"]
    if not gates or not len((outlets := Outlets(flows, gates)).origin):
        return None
    outlets.link(outlets.allowed)
    return outlets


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
