"""A lower bound by Lagrangian relaxation: each reactor is scheduled exactly on its own, at prices for the limits of
the tanks and resources that it shares. The prices follow deflected subgradients."""

from math import inf, isfinite

import numpy as np

from engine.methods.search import Budget, Search
from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.graphs import Graph, build_graph, cheapest_path
from engine.methods.tabu.layout import CELL, IDLE, Tables, new_tables, stores_touched
from engine.methods.tabu.subgradient import Subgradient
from engine.methods.tabu.surroundings import fixed_surroundings

_MOST_STEPS = 2_000_000  # positions × choices² of one reactor
_MOST_ROUNDS = 400
_LEAST_PROGRESS = 0.04  # of the gap, closed in the last _LOOK_BACK rounds
_LOOK_BACK = 15


class _Pricer:
    """One reactor's cheapest schedule. The stores `tracked` are counted exactly, and the others by their prices."""

    def __init__(self, tables: Tables, reactor: int, own: np.ndarray, graph: Graph) -> None:
        facts = tables.reactors[reactor]
        positions, choices = tables.positions[reactor, : facts["positions"]], facts["choices"]
        steps, terms = _steps(tables, reactor), tables.terms[reactor, : len(positions), :choices]
        self._graph, self._held, self._slices = graph, int(facts["initial_choice"]), positions["slice"]
        self._stores = stores_touched(tables, reactor)
        self.tracked = self._stores[own]
        self._rates = tables.rates[positions["kind"], :choices, : facts["stores"]]
        self._days = steps["days"]
        held = np.arange(choices)
        held_after = np.where(held[:, None] == IDLE, held, held[:, None])
        costs = steps["cost"] * positions["discount"][:, None, None] + terms["deviation"][:, held_after]
        self._costs = np.where(steps["fault"] > 0, inf, costs + self._days * terms["price"][:, :, None])
        self._values = np.zeros((2, np.diff(graph.first_row).max() + 1, choices))
        self._picks = np.zeros((len(graph.successors) + len(positions), choices), CELL)

    def schedule(self, extra_prices: np.ndarray, flows: np.ndarray) -> float:
        """Its cost, at these prices [store, slice] on top of the tables'. Its flows are added to `flows`."""
        cells = np.ix_(self._stores, self._slices)
        extra = np.einsum("tcs,st->tc", self._rates, extra_prices[cells])
        costs = np.ascontiguousarray(self._costs + self._days * extra[:, :, None])
        path, at = np.zeros(len(costs), np.int64), np.arange(len(costs))
        cost = cheapest_path(self._graph, costs, self._held, self._values, self._picks, path)
        modes = np.concatenate(([self._held], path))
        held = modes[np.maximum.accumulate(np.where(modes != IDLE, np.arange(len(modes)), 0))[:-1]]
        flows[cells] += (self._rates[at, path] * self._days[at, path, held][:, None]).T
        return cost


def _steps(tables: Tables, reactor: int) -> np.ndarray:
    """[position, cell, choice held]"""
    facts = tables.reactors[reactor]
    kinds, choices = tables.positions["kind"][reactor, : facts["positions"]], facts["choices"]
    return tables.steps[kinds, :choices, :choices].transpose(0, 2, 1)


def _pricer(tables: Tables, reactor: int, is_private: np.ndarray) -> _Pricer | None:
    """It tracks the reactor's private tanks or, if their states are too many, the narrowest of them."""
    steps = _steps(tables, reactor)
    days = np.where(steps["fault"] > 0, -inf, steps["days"]).max(axis=2)
    stores = stores_touched(tables, reactor)
    stock = tables.stock[stores, 0]
    own = np.flatnonzero(is_private[stores])
    own = own[np.argsort(((stock["high"] - stock["low"]) / tables.stores["day_rate"][stores])[own], kind="stable")]
    if ((steps["fault"] == 0) & (steps["days"] != days[:, :, None])).any():
        own = own[:0]  # with setup times a cell's output depends on the mode before it, which a state doesn't hold
    for count in sorted({len(own), 2 * len(own) // 3, len(own) // 3, 0}, reverse=True):
        if graph := build_graph(tables, reactor, own[:count], np.where(days < 0, np.nan, days)):
            return _Pricer(tables, reactor, own[:count], graph)
    return None


class _Relaxation:
    """Multipliers are [lower or upper limit, store, slice]."""

    def __init__(self, tables: Tables, pricers: list[_Pricer]) -> None:
        self._tables, self._pricers, stock = tables, pricers, tables.stock
        self._is_priced = np.arange(stock.shape[1]) < tables.stores["slices"][:, None]
        for pricer in pricers:
            self._is_priced[pricer.tracked] = False
        self._carries = tables.stores["carry"][:, None] > 0
        self._is_soft = np.array([stock["minimum"] > stock["floor"], stock["ceiling"] < stock["top"]])
        limits = np.array([np.maximum(stock["minimum"], stock["floor"]), np.minimum(stock["ceiling"], stock["top"])])
        has_limit = np.isfinite(limits) & self._is_priced
        self._limits = np.where(has_limit, limits, 0.0)
        self._penalties = np.array([stock["shortfall_cost"], stock["overflow_cost"]])
        self._has_penalty = np.isfinite([stock["minimum"], stock["ceiling"]]) & self._is_priced
        self._recovery = tables.scale["recovery"][0] * self._carries
        # With recovery, part of a penalty must be left to pay for what is forgiven.
        self.most = np.where(has_limit, np.where(self._is_soft, self._penalties * (1 - self._recovery), inf), 0.0)

    def solve(self, multipliers: np.ndarray) -> tuple[float, np.ndarray]:
        """The bound, and how far each limit is broken."""
        stock = self._tables.stock
        own = stock["holding"] * self._is_priced - multipliers[0] + multipliers[1]
        prices = np.where(self._carries, np.cumsum(own[:, ::-1], axis=1)[:, ::-1], own)
        extra, flows = prices - stock["holding"] - stock["later_price"], stock["inflow"].copy()
        value = self._tables.scale["constant"][0] + (extra * flows).sum()
        value += (multipliers[0] * self._limits[0] - multipliers[1] * self._limits[1]).sum()
        value += sum(pricer.schedule(extra, flows) for pricer in self._pricers)
        levels = np.where(self._carries, np.cumsum(flows, axis=1), flows)
        forgiven = self._recovery * (prices - own)
        breach_prices = self._penalties - multipliers * self._is_soft + np.array([forgiven, -forgiven])
        if (breach_prices[self._has_penalty] < -1e-9).any():
            value = -inf  # breaches without end would pay
        return float(value), np.array([self._limits[0] - levels, levels - self._limits[1]])


def prove_bound(search: Search, budget: Budget) -> None:
    tables = Encoding(fixed_surroundings(search.problem)).tables
    reactors, stock = tables.reactors, tables.stock
    sizes = reactors["positions"].astype(float) * reactors["choices"] ** 2
    if sizes.max() > _MOST_STEPS or (stock["holding"] < 0).any() or (stock["rent_cost"] < 0).any():
        return
    touched = [stores_touched(tables, reactor) for reactor in range(len(reactors))]
    is_private = (np.bincount(np.concatenate(touched), minlength=len(stock)) == 1) & (tables.stores["carry"] > 0)
    pricers = []
    for reactor in range(len(reactors)):
        if not budget.goes_on() or (pricer := _pricer(tables, reactor, is_private)) is None:
            return
        pricers.append(pricer)
    _ascend(search, budget, _Relaxation(tables, pricers), tables.stores["day_rate"][:, None])


def _ascend(search: Search, budget: Budget, relaxation: _Relaxation, day_rate: np.ndarray) -> None:
    ascent = Subgradient(relaxation.most, day_rate, patience=6, decay=0.5)
    history: list[float] = []
    while len(history) < _MOST_ROUNDS and budget.goes_on():
        bound, breaches = relaxation.solve(ascent.multipliers)
        if not isfinite(bound):
            return
        search.prove(bound, "The Lagrangian relaxation")
        ascent.record(bound)
        history.append(best := ascent.best_bound)
        gap = 0.1 * abs(best) + 1.0 if search.best is None else search.cost - best
        has_stalled = len(history) > _LOOK_BACK and best - history[-_LOOK_BACK] < _LEAST_PROGRESS * gap
        if has_stalled or not ascent.step(breaches / day_rate, gap):
            return


def compile_bound() -> None:
    tables = new_tables(1, 1, 1, 1, 1, (1, 1))
    tables.reactors[["positions", "slices", "choices"]] = 1, 1, 1
    pricer = _pricer(tables, 0, np.zeros(1, bool))
    assert pricer is not None
    pricer.schedule(np.zeros((1, 1)), np.zeros((1, 1)))
