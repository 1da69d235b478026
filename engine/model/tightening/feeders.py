"""Ties lanes to the reactors one stage further back, where those can open or close.

While none of the site's reactors for an input is open, a product is made only from what else comes in of that input.
So a sliver of an open reactor can't feed a whole market. Valid where neither product can appear from nowhere.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from engine.model.ledgers import ReactorFlow
from engine.model.matrix import ABSENT, ONE
from engine.model.tightening.outlets import Outlets
from engine.model.tightening.period_flows import PeriodFlows, appearing_products, positive


class _Feed(NamedTuple):
    """Of a product at a site. Arrays have an entry for each period."""

    places: np.ndarray
    input_places: np.ndarray
    ratio: np.ndarray  # the least input that a unit takes
    makers: list[ReactorFlow]  # of the input


def link_feeders(outlets: Outlets) -> None:
    flows, matrix = outlets.flows, outlets.flows.draft.matrix
    if not (feeds := _feeds(outlets)):
        return
    places, columns = (np.concatenate(part) for part in zip(*(_any_open(flows, feed) for feed in feeds), strict=True))
    totals = outlets.link(flows.summed(places, columns, np.ones(len(places))), has_more_inflow=True)
    places, inputs, ratio = (np.concatenate(part) for part in list(zip(*feeds, strict=True))[:3])
    from_inflow = matrix.columns(outlets.tag(places), where=totals[places] != ABSENT)
    matrix.put(totals[places], from_inflow, -1.0)
    rows = matrix.rows(np.isin(np.arange(flows.size), inputs[from_inflow != ABSENT]), upper=0.0)
    matrix.put(rows[inputs], from_inflow, ratio)
    makers = {id(maker): maker for feed in feeds for maker in feed.makers}
    flows.put(rows, positive(flows.net - flows.made(list(makers.values()))), -1.0)


def _feeds(outlets: Outlets) -> list[_Feed]:
    """For each product that goes to markets, one input of all its recipes whose makers can all be closed."""
    flows, appears = outlets.flows, appearing_products(outlets.flows.draft)
    makers: dict[tuple[int, int], list[ReactorFlow]] = defaultdict(list)
    inputs: dict[bytes, dict[int, np.ndarray]] = defaultdict(dict)  # by a recipe's columns
    for flow in flows.draft.stock.reactor_flows:
        if flow.is_made:
            makers[int(flow.slots[0]), flow.product].append(flow)
        elif flow.product not in appears:
            inputs[flow.run.tobytes()][flow.product] = flow.rate
    recipes: dict[tuple[int, int], list[ReactorFlow]] = defaultdict(list)
    for gate in outlets.gates:
        if (gate.run != ABSENT).any() and np.isin(flows.place(gate.slots, gate.product), outlets.origin).any():
            recipes[int(gate.slots[0]), gate.product].append(gate)
    # Co-products share their recipe's input, which must not be counted twice.
    sharing = Counter(gate.run.tobytes() for gates in recipes.values() for gate in gates)
    feeds = []
    for (site, product), gates in recipes.items():
        common = set.intersection(*(set(inputs[gate.run.tobytes()]) for gate in gates))
        for used in sorted(common):
            if makers[site, used] and not any((maker.is_open == ONE).any() for maker in makers[site, used]):
                rates = [inputs[gate.run.tobytes()][used] / sharing[gate.run.tobytes()] for gate in gates]
                ratios = [_ratio(rate, gate.rate) for rate, gate in zip(rates, gates, strict=True)]
                ratio = np.min(ratios, axis=0).reshape(flows.periods, -1).min(axis=1)
                slots = gates[0].slots.reshape(flows.periods, -1)[:, 0]
                feeds.append(_Feed(flows.place(slots, product), flows.place(slots, used), ratio, makers[site, used]))
                break
    return feeds


def _ratio(used: np.ndarray, made: np.ndarray) -> np.ndarray:
    return np.divide(used, made, out=np.zeros(len(made)), where=made > 0)


def _any_open(flows: PeriodFlows, feed: _Feed) -> tuple[np.ndarray, np.ndarray]:
    """Places and columns. Those of a place add up to at least 1 if a maker is open in any slice of its period."""
    parts = []
    for reactor, is_open in {maker.reactor: maker.is_open for maker in feed.makers}.items():
        columns = flows.draft.openings.get(reactor, np.full(len(is_open), ABSENT)).reshape(flows.periods, -1).copy()
        columns[:, 0] = is_open.reshape(flows.periods, -1)[:, 0]
        parts.append(columns)
    columns = np.concatenate(parts, axis=1)
    return np.repeat(feed.places, columns.shape[1]), columns.ravel()
