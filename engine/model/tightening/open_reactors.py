"""Ties a reactor that can open or close to its neighbours at the site.

What it makes is at most what those neighbours can use, if it is open, plus what goes elsewhere; and likewise for what
it uses. So a large reactor between small ones can't be half open at half the cost. Valid where no level is negative.
"""

from collections import defaultdict

import numpy as np
from scipy import sparse

from engine.model.blocks.common import Draft
from engine.model.ledgers import ReactorFlow
from engine.model.matrix import ABSENT, ONE
from engine.model.tightening.period_flows import appearing_products, positive


def link_open_reactors(draft: Draft) -> None:
    stock, appears = draft.stock, appearing_products(draft)
    if not any((flow.is_open > ONE).any() for flow in stock.reactor_flows):
        return
    sides: dict[tuple[int, int, bool], dict[int, list[ReactorFlow]]] = defaultdict(lambda: defaultdict(list))
    for flow in stock.reactor_flows:
        if flow.product not in appears:
            sides[int(flow.slots[0]), flow.product, flow.is_made][flow.reactor].append(flow)
    nodes, columns, gains = stock.flows.arrays()
    shape = (len(draft.slots) * stock.product_count, draft.matrix.width)
    entering, leaving = (
        positive(sparse.csr_array((np.maximum(way * gains, 0), (nodes, columns)), shape)) for way in (1, -1)
    )
    for (slot, product, is_made), reactors in list(sides.items()):
        neighbours = list(sides[slot, product, not is_made].values())
        groups = [[flows] for flows in neighbours] + ([neighbours] if len(neighbours) > 1 else [])
        for own in reactors.values():
            if (own[0].is_open > ONE).any():
                opposite = (leaving if is_made else entering)[stock.node(own[0].slots, product)].tocoo()
                for group in groups:
                    _link(draft, own, group, opposite)


def _most(draft: Draft, flows: list[ReactorFlow]) -> np.ndarray:
    """Of one reactor, whose recipes share its time."""
    return np.max([flow.rate for flow in flows], axis=0) * draft.problem.reactors[flows[0].reactor].available_days


def _link(draft: Draft, own: list[ReactorFlow], group: list[list[ReactorFlow]], opposite: sparse.coo_array) -> None:
    matrix, most = draft.matrix, sum(_most(draft, flows) for flows in group)
    rows = matrix.rows((most < _most(draft, own)) & (own[0].is_open != ABSENT), upper=0.0)
    matrix.put(rows, own[0].is_open, -most)
    matrix.put(rows[opposite.row], opposite.col, -opposite.data)
    # The group's flows are among the opposite ones, and cancel there: its capacity stands in for them.
    for flow in own + [flow for flows in group for flow in flows]:
        matrix.put(rows, flow.run, flow.rate)
