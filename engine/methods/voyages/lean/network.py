"""The lean network: what is left of a case's flows once its voyages and campaigns are chosen.

Holding cost is folded into the flows. Whatever enters a stock pays for staying to the end, and whatever leaves gets
the rest back, so a stock needs a node only where its level can reach a limit.
"""

from itertools import groupby
from math import inf
from typing import NamedTuple

import numpy as np

from engine.methods.voyages.fleet import FleetEncoding
from engine.methods.voyages.lean.conditions import require_lean
from engine.methods.voyages.lean.deliveries import list_paths
from engine.methods.voyages.lean.stocks import CRUMB, Stocks
from engine.methods.voyages.production import build_production, list_feeds
from engine.problem.problem import NONE, Problem

PENALTY = 10.0  # a unit beyond a hard limit costs this many times the most that a unit is worth


class Network(NamedTuple):
    """Stocks are numbered sources first, and those of one port in a row. So are their nodes, by time."""

    constant: float
    penalty: float
    sources: int
    slice_of_day: np.ndarray
    product: np.ndarray  # [stock]
    port_stocks: np.ndarray  # [port, first and end]
    supply: np.ndarray  # [slice, stock], as are the four below
    upper: np.ndarray
    overflow_cost: np.ndarray
    holding_to_end: np.ndarray
    node: np.ndarray  # the first at or after that slice
    has_supply: np.ndarray  # [port, slice]
    has_limit: np.ndarray
    first_node: np.ndarray  # [stock], and the end
    node_supply: np.ndarray  # [node]: since the node before
    node_lower: np.ndarray
    node_upper: np.ndarray
    node_overflow_cost: np.ndarray
    quantity: np.ndarray  # [need]
    need_product: np.ndarray
    shortage_cost: np.ndarray
    first_path: np.ndarray  # and the end
    path_cost: np.ndarray  # [path]
    path_cell: np.ndarray  # 0 at a source; 1 + port x slices + slice at a terminal
    path_place: np.ndarray  # the node at a source; the stock's place among its port's at a terminal
    feed_cost: np.ndarray  # [feed]
    feed_least: np.ndarray
    feed_most: np.ndarray
    first_entry: np.ndarray  # and the end
    entry_node: np.ndarray  # [entry]
    entry_product: np.ndarray
    entry_rate: np.ndarray


class Lean:
    """The Network, with the lists that give its numbers a meaning. Raises Unsuited."""

    def __init__(self, encoding: FleetEncoding) -> None:
        require_lean(encoding)
        self.encoding = encoding
        self.problem = problem = encoding.problem
        self.feeds = list_feeds(problem)
        self.production = build_production(problem, problem.reactors)
        sorted_stocks = Stocks(encoding, self.feeds)
        self.netted, self.sources = sorted_stocks.netted, len(sorted_stocks.sources)
        self._keep_useful(sorted_stocks)
        self.number = {stock.key: index for index, stock in enumerate(self.stocks[: self.sources])}
        self.network = self._network(sorted_stocks.constant + _standing_cost(problem))

    def until(self, end: int) -> Network:
        """The network of a planner who looks no further than the slices before `end`."""
        network = self.network
        is_seen = np.array([min(need.costs) < end for need in self.needs], dtype=bool)
        node_is_seen = self.node_slice < end
        upper, has_limit = network.upper.copy(), network.has_limit.copy()
        upper[end:], has_limit[:, end:] = inf, False
        return network._replace(
            quantity=network.quantity * is_seen,
            upper=upper,
            has_limit=has_limit,
            node_lower=np.where(node_is_seen, network.node_lower, np.minimum(network.node_lower, 0.0)),
            node_upper=np.where(node_is_seen, network.node_upper, inf),
        )

    def _keep_useful(self, stocks: Stocks) -> None:
        """Leave out terminal stocks that can neither hold nor pass on anything. Needs with as many paths go together,
        which makes the estimate's innermost loop predictable."""
        candidates = stocks.sources + stocks.terminals
        paths = list_paths(self.problem, candidates, stocks.needs)
        used = {path.stock for path in paths}
        holds = [(stock.upper.any() and stock.onward == NONE) or stock.supply.any() for stock in candidates]
        kept = [index for index in range(len(candidates)) if index < self.sources or index in used or holds[index]]
        self.stocks, renumbered = [candidates[index] for index in kept], {old: new for new, old in enumerate(kept)}
        by_need = {need: list(group) for need, group in groupby(paths, key=lambda path: path.need)}
        order = sorted(range(len(stocks.needs)), key=lambda need: len(by_need.get(need, ())))
        self.needs = [stocks.needs[need] for need in order]
        self.paths = [
            path._replace(need=new, stock=renumbered[path.stock])
            for new, need in enumerate(order)
            for path in by_need.get(need, ())
        ]

    def by_slice(self, field: str) -> np.ndarray:
        """[slice, stock]"""
        slices = len(self.problem.locations[0].grid)
        values = np.array([getattr(stock, field) for stock in self.stocks], dtype=float)
        return np.ascontiguousarray(values.reshape(-1, slices).T)

    def _node_mask(self, supply: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        """[slice, stock]: a level can be lowest just before goods come in, and highest just after."""
        gains = supply > CRUMB
        for feed in self.feeds:
            for key, rate in feed.rates.items():
                gains[feed.slice, self.number[key]] |= rate > 0
        mask = np.isfinite(upper)
        mask[:-1, : self.sources] |= (gains[1:] | (lower[:-1] > lower[1:]))[:, : self.sources]
        for path in self.paths:
            mask[path.slice, path.stock] |= path.stock >= self.sources
        mask[-1] = True
        return mask

    def _network(self, constant: float) -> Network:
        grid, paths, feeds = self.problem.locations[0].grid, self.paths, self.feeds
        supply, lower, upper, overflow_cost, holding = map(
            self.by_slice, ("supply", "lower", "upper", "overflow_cost", "holding_to_end")
        )
        mask = self._node_mask(supply, lower, upper)
        node = np.ascontiguousarray((np.cumsum(mask.T).reshape(mask.T.shape) - mask.T).T).astype(np.int64)
        self.node_slice = np.nonzero(mask.T)[1]
        port_stocks = np.array([self._stocks_at(port) for port in self.encoding.ports], dtype=np.int64).reshape(-1, 2)
        port_of = np.zeros(len(self.stocks), dtype=np.int64)
        for number, (first, end) in enumerate(port_stocks):
            port_of[first:end] = number
        stock, at = (np.array([path[column] for path in paths], dtype=np.int64) for column in (1, 2))
        is_source, port = stock < self.sources, port_of[stock]
        first_stock = np.append(port_stocks[:, 0], 0)[port]
        penalty = PENALTY * self._top_value(np.nan_to_num(holding))
        holding = np.nan_to_num(holding, nan=penalty)
        overflow_cost = np.where(np.isfinite(overflow_cost), overflow_cost, penalty)
        entries = [(feed.slice, self.number[key], rate) for feed in feeds for key, rate in feed.rates.items()]
        held = [sum(rate * holding[feed.slice, self.number[key]] for key, rate in feed.rates.items()) for feed in feeds]

        def by_port(flags: np.ndarray) -> np.ndarray:
            rows = [flags[:, first:end].any(axis=1) for first, end in port_stocks]
            return np.array(rows, dtype=bool).reshape(-1, len(grid))

        return Network(
            constant=float(constant + np.sum(supply * holding)),
            penalty=penalty,
            sources=self.sources,
            slice_of_day=np.array([grid.slice_at(day) for day in range(self.problem.calendar.whole_days)]),
            product=np.array([stock.key[1] for stock in self.stocks], dtype=np.int64),
            port_stocks=port_stocks,
            supply=supply,
            upper=upper,
            overflow_cost=overflow_cost,
            holding_to_end=holding,
            node=node,
            has_supply=by_port(supply > 0),
            has_limit=by_port(np.isfinite(upper)),
            first_node=np.append(node[0], mask.sum()),
            node_supply=np.bincount(node.ravel(), supply.ravel(), minlength=mask.sum()).astype(float),
            node_lower=lower.T[mask.T],
            node_upper=upper.T[mask.T],
            node_overflow_cost=overflow_cost.T[mask.T],
            quantity=np.array([need.quantity for need in self.needs], dtype=float),
            need_product=np.array([need.key[1] for need in self.needs], dtype=np.int64),
            shortage_cost=np.array([min(need.shortage_cost, penalty) for need in self.needs], dtype=float),
            first_path=np.searchsorted([path.need for path in paths], np.arange(len(self.needs) + 1)).astype(np.uint32),
            path_cost=np.array([path.cost for path in paths], dtype=float) - holding[at, stock],
            path_cell=np.where(is_source, 0, 1 + port * len(grid) + at).astype(np.uint32),
            path_place=np.where(is_source, node[at, stock], stock - first_stock).astype(np.uint32),
            feed_cost=np.array([feed.cost for feed in feeds], dtype=float) + held,
            feed_least=np.array([feed.least for feed in feeds], dtype=float),
            feed_most=np.array([feed.most for feed in feeds], dtype=float),
            first_entry=np.cumsum([0, *(len(feed.rates) for feed in feeds)]),
            entry_node=np.array([node[at, stock] for at, stock, _ in entries], dtype=np.int64),
            entry_product=np.array([key[1] for feed in feeds for key in feed.rates], dtype=np.int64),
            entry_rate=np.array([rate for _, _, rate in entries], dtype=float),
        )

    def _stocks_at(self, location: int) -> tuple[int, int]:
        here = [index for index, stock in enumerate(self.stocks) if stock.key[0] == location]
        return (here[0], here[-1] + 1) if here else (0, 0)

    def _top_value(self, holding: np.ndarray) -> float:
        """The most that a unit can earn or cost anywhere, its share of a part-loaded voyage included."""
        fleet = self.encoding.fleet
        voyage = fleet.voyage_cost + 2 * fleet.leg_cost.max(axis=(1, 2), initial=0) + 2 * fleet.port_fee.max(initial=0)
        freight = np.max(voyage / np.maximum(fleet.capacity, 1.0), initial=0)
        carried = 4 * freight + 2 * fleet.handling_cost.max(initial=0)
        made = [abs(feed.cost) / max([1.0, *map(abs, feed.rates.values())]) for feed in self.feeds]
        short = [need.shortage_cost for need in self.needs if need.shortage_cost < inf]
        parts = (made, short, [abs(path.cost) for path in self.paths])
        return float(1.0 + carried + holding.max(initial=0) + sum(max(part, default=0.0) for part in parts))


def _standing_cost(problem: Problem) -> float:
    """Hire, and what locations and open reactors cost whether they are used or not."""
    reactors, weight = [reactor for reactor in problem.reactors if reactor.is_open], problem.objective.cost_weight
    per_day = sum(vessel.hire_per_day for vessel in problem.vessels) + sum(r.fixed_cost_per_day for r in reactors)
    per_day += sum(location.fixed_cost_per_day for location in problem.locations)
    continuation = sum(reactor.continuation_cost for reactor in reactors)
    return float(
        weight("fixed") * (per_day * problem.calendar.days) @ problem.discount + weight("design") * continuation
    )
