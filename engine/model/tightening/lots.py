"""Ties each lot to the demand that it serves. Valid wherever a product can't appear from nowhere."""

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.matrix import ABSENT, ONE
from engine.model.tags import Tag
from engine.model.tightening.period_flows import PeriodFlows, positive

_LOT_SHARES = 14_000  # columns for all lots together; beyond that the LP slows more than it tightens


def assign_lots(flows: PeriodFlows) -> None:
    """The facility-location form: each lot is shared out among the next periods' deliveries, at all locations together.

    A share is at most that period's demand, and only if the lot is set up. The rest of a lot, and whatever comes
    from other sources, goes into a pool that serves any later period.
    """
    draft, matrix, problem, periods = flows.draft, flows.draft.matrix, flows.draft.problem, flows.periods
    demand = flows.demand.reshape(-1, periods, flows.products).sum(axis=0)
    lots = [gate for gate in flows.gates if flows.operation(gate) == "lots" and demand[:, gate.product].any()]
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
    sources = positive(flows.net - flows.made(lots)).tocoo()
    is_source = ~flows.is_level[sources.col] & ~flows.is_move[sources.col]
    matrix.put(pool_rows.ravel()[sources.row % demand.size][is_source], sources.col[is_source], sources.data[is_source])
    for product, quantity in (cargo for vessel in problem.vessels for cargo in vessel.aboard):
        matrix.put(pool_rows[0, product], ONE, quantity)
    for lot in lots:
        start, location = draft.slots.start[lot.slots], draft.slots.location[lot.slots[0]]
        ready = np.searchsorted(calendar.start + calendar.days, start + problem.rest_days[lot.product] + INSTANT)
        period = ready[:, None] + np.arange(reach + 1)
        inside = (period < periods) & (lot.run != ABSENT)[:, None]
        period = np.minimum(period, periods - 1)
        most = demand[period, lot.product]
        most[:, -1] = np.cumsum(demand[::-1, lot.product])[::-1][period[:, -1]]
        shares = matrix.columns(Tag(start[:, None], location, lot.product, lot.reactor), where=inside & (most > 0))
        matrix.relate(matrix.rows(shares != ABSENT, upper=0.0), (shares, 1.0), (lot.gates, -most))
        rows = matrix.rows((shares != ABSENT).any(axis=1), upper=0.0)
        matrix.put(rows[:, None], shares)
        matrix.put(rows, lot.run, -lot.rate)
        matrix.put(served[period[:, :-1], lot.product], shares[:, :-1])
        matrix.put(pool_rows[period[:, -1], lot.product], shares[:, -1])
