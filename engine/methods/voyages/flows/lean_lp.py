"""The flow LP on the lean network: the exact cost of a schedule, and the plan that goes with it."""

from collections import defaultdict
from collections.abc import Iterable
from math import inf, isnan

import numpy as np

from engine.methods.voyages.campaigns import BROKEN_RULE, campaign_cost
from engine.methods.voyages.flows.holds import Call, Handling, Holds
from engine.methods.voyages.lean.deliveries import Limit, limits_on
from engine.methods.voyages.lean.network import Lean, Network
from engine.methods.voyages.lean.stocks import CRUMB
from engine.methods.voyages.schedule import Schedule
from engine.methods.voyages.timetable import sailing_cost
from engine.model.solver_flow import ChangingLP
from engine.problem.plan import Bought, Delivery, Plan, Shipment
from engine.problem.problem import NONE, Run


class LeanFlows:
    """Hard limits can be broken at a penalty, so that every schedule has a cost; `plan` refuses such flows."""

    def __init__(self, lean: Lean, network: Network) -> None:
        self.lean, self.network, self.fleet = lean, network, lean.encoding.fleet
        self.lp = ChangingLP()
        self._breaches: list[int] = []
        self._limit_rows: dict[Limit, int] = {}
        self._least, self._most = network.feed_least.copy(), network.feed_most.copy()
        self._add_levels()
        self._paths = self._add_paths()
        self._feeds = [self._add_feed(feed) for feed in range(len(network.feed_cost))]
        self._holds = Holds(self.lp, lean.encoding, self._quay, network.penalty)

    def cost(self, schedule: Schedule, seconds: float, cutoff: float = inf) -> float:
        """inf if it is above the cutoff or time runs out."""
        network, least, most = self.network, self._least.copy(), self._most.copy()
        fixed = network.constant + network.quantity @ network.shortage_cost + sailing_cost(self.fleet, schedule)
        fixed += campaign_cost(self.lean.production, schedule.modes, least, most)
        for feed in np.flatnonzero((least != self._least) | (most != self._most)):
            self.lp.set_column(self._feeds[feed], least[feed], most[feed])
        self._least, self._most, self._schedule, self._keeps_modes = least, most, schedule, fixed < BROKEN_RULE / 2
        return float(fixed + self._holds.solve(schedule, seconds, cutoff - fixed))

    def plan(self) -> Plan | None:
        """Of the schedule that was priced last; None if it breaks a hard limit."""
        lean, values = self.lean, self.lp.values()
        served = np.bincount([path.need for path in lean.paths], values[self._paths], minlength=len(lean.needs))
        is_firm = np.array([need.shortage_cost == inf for need in lean.needs], dtype=bool)
        missing = (self.network.quantity - served)[is_firm]
        breaks_limit = np.any(values[self._breaches + self._holds.underloads()] > 1e-5) or np.any(missing > 1e-5)
        if breaks_limit or not self._keeps_modes:
            return None
        plan = Plan(voyages=lean.encoding.voyages(self._schedule.rows))
        self._read_paths(plan, values)
        plan.cargo = self._holds.cargo(values)
        self._read_feeds(plan, values[self._feeds])
        return plan

    def _add_levels(self) -> None:
        """The first rows are the nodes: what leaves, less what comes in, is the fixed supply."""
        network, lp = self.network, self.lp
        reactor_days = self.lean.problem.calendar.horizon_days * len(self.lean.production.modes)
        taken = np.abs(network.entry_rate).max(initial=0) * reactor_days
        carried = self.fleet.capacity.sum() * len(self.fleet.discount)
        given = np.abs(network.node_supply).sum() + network.node_lower.max(initial=0) + network.feed_most.sum()
        plenty = given + taken + carried
        for supply in network.node_supply:
            lp.add_row(supply, supply)
        consumed = set(network.entry_node[network.entry_rate < 0].tolist())
        for first, end in zip(network.first_node[:-1].tolist(), network.first_node[1:].tolist(), strict=True):
            nodes = range(first, end)
            is_drained = not consumed.isdisjoint(nodes) or network.node_supply[first:end].min() < 0
            for node in nodes:
                entries = [(node, 1.0), (node + 1, -1.0)][: 1 + (node + 1 < end)]
                lower, upper = network.node_lower[node], network.node_upper[node]
                lp.add_column(0.0, lower, min(upper, plenty), entries)
                if upper < inf:
                    column = lp.add_column(network.node_overflow_cost[node], 0.0, plenty, entries)
                    if network.node_overflow_cost[node] == network.penalty:
                        self._breaches.append(column)
                if lower > 0 or is_drained:
                    opposite = [(row, -sign) for row, sign in entries]
                    self._breaches.append(lp.add_column(network.penalty, 0.0, plenty, opposite))

    def _add_paths(self) -> list[int]:
        network, lp, paths = self.network, self.lp, self.lean.paths
        entries = [[(int(network.node[path.slice, path.stock]), 1.0)] for path in paths]
        for need, quantity in enumerate(network.quantity):
            own = range(network.first_path[need], network.first_path[need + 1])
            if len(own) > 1:
                row = lp.add_row(0.0, quantity)
                for number in own:
                    entries[number].append((row, 1.0))
        for path, own_entries in zip(paths, entries, strict=True):
            for shipment in path.shipments:
                own_entries += self._count_against(limits_on(self.lean.problem, *shipment))
        return [
            lp.add_column(cost - network.shortage_cost[path.need], 0.0, network.quantity[path.need], own)
            for path, cost, own in zip(paths, network.path_cost, entries, strict=True)
        ]

    def _add_feed(self, feed: int) -> int:
        network = self.network
        own = slice(network.first_entry[feed], network.first_entry[feed + 1])
        entries = zip(network.entry_node[own].tolist(), -network.entry_rate[own], strict=True)
        return self.lp.add_column(network.feed_cost[feed], self._least[feed], self._most[feed], entries)

    def _count_against(self, limits: Iterable[Limit]) -> list[tuple[int, float]]:
        entries = []
        for limit in limits:
            if limit not in self._limit_rows:
                self._limit_rows[limit] = self.lp.add_row(0.0, limit.most)
            entries.append((self._limit_rows[limit], 1.0))
        return entries

    def _quay(self, call: Call, loads: bool) -> list[Handling]:
        network, fleet, (port, day) = self.network, self.fleet, call
        at, sign, most = int(network.slice_of_day[day]), 1.0 if loads else -1.0, fleet.handling_limit[port]
        quay, handlings = self._count_against([Limit("port", port, day, most)] if most < inf else []), []
        for number in range(*network.port_stocks[port]):
            stock = self.lean.stocks[number]
            if not isnan(stock.holding_to_end[at]):
                cost = fleet.handling_cost[port] * fleet.discount[day] - sign * stock.holding_to_end[at]
                entries = [(network.node[at, number], sign), *quay]
                if stock.onward != NONE:
                    entries += self._count_against(limits_on(self.lean.problem, stock.onward, at))
                handlings.append(Handling(stock.key[1], cost, entries, stock.onward))
        return handlings

    def _read_paths(self, plan: Plan, values: np.ndarray) -> None:
        shipped: dict[tuple[int, int, int], float] = defaultdict(float)
        delivered: dict[tuple[int, int], float] = defaultdict(float)
        for order, at, quantity in self.lean.netted:
            delivered[order, at] += quantity
        for _, _, (_, day), handling, quantity in self._holds.carried(values):
            if handling.onward != NONE:
                shipped[handling.onward, handling.product, int(self.network.slice_of_day[day])] += quantity
        for index in np.flatnonzero(values[self._paths] > CRUMB):
            path, quantity = self.lean.paths[index], float(values[self._paths[index]])
            need = self.lean.needs[path.need]
            for lane, at in path.shipments:
                shipped[lane, need.key[1], at] += quantity
            if need.order != NONE:
                delivered[need.order, path.arrival] += quantity
        plan.shipments = [Shipment(*key, quantity) for key, quantity in sorted(shipped.items())]
        plan.deliveries = [Delivery(*key, quantity) for key, quantity in sorted(delivered.items())]

    def _read_feeds(self, plan: Plan, values: np.ndarray) -> None:
        production, pinned = self.lean.production, {(run.reactor, run.slice) for run in self.lean.problem.fixed_runs}
        for reactor, modes in enumerate(self._schedule.modes.tolist()):
            for at, (old, mode) in enumerate(zip([production.initial[reactor], *modes], modes, strict=False)):
                feed = production.first_feed[reactor] + at * production.modes[reactor] + mode
                days = 0.0 if mode == NONE else float(values[feed])
                if days > CRUMB or mode != old or (reactor, at) in pinned:
                    plan.runs.append(Run(reactor, at, mode, 0, days if days > CRUMB else 0.0))
        for feed, quantity in zip(self.lean.feeds, values.tolist(), strict=True):
            if feed.purchase != NONE and quantity > CRUMB:
                plan.purchases.append(Bought(feed.purchase, feed.slice, quantity, 0.0))
