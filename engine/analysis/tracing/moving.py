"""Shipments and cargo, with their freight."""

from collections import defaultdict

import numpy as np

from engine.analysis.tracing.network import LEFT, PREPAID, Kind, Network, node, stock
from engine.check.lanes import shipments_of, split_over
from engine.check.replay import ABSOLUTE
from engine.check.result import Result, Sailing
from engine.check.vessels import period_of
from engine.problem.plan import Cargo


def add_shipments(network: Network, result: Result) -> None:
    problem, lanes = network.problem, network.problem.lanes
    sent = shipments_of(problem, result.plan)
    source, target = stock(lanes.source[sent.lane], sent.product, sent.slice), lanes.target[sent.lane]

    def add(row: np.ndarray, end: np.ndarray | int, share: np.ndarray, until: np.ndarray | int) -> None:
        quantity, period = sent.quantity[row] * share, sent.period[row]
        flows = network.flow(source[row], end, quantity, sent.product[row], first=period, until=until)
        network.charge(flows, "transport", "freight", period, quantity * lanes.cost[sent.lane[row], period])

    arrived = np.zeros(len(target))
    for slices in np.unique(network.slices[target]).tolist():
        rows = np.flatnonzero(network.slices[target] == slices)
        span, at, share = split_over(problem.calendar.grid(slices), sent.first_arrival[rows], sent.days[rows])
        add(rows[span], stock(target[rows[span]], sent.product[rows[span]], at), share, at // slices)
        np.add.at(arrived, rows[span], share)
    under_way = np.flatnonzero(arrived < 1 - 1e-9)
    add(under_way, LEFT, 1 - arrived[under_way], len(problem.calendar))


def cargo_by_voyage(result: Result) -> list[list[Cargo]]:
    """In the order of the result's sailings. A row belongs to its vessel's latest voyage."""
    voyages = defaultdict(list)
    for number, sailing in enumerate(result.sailings):
        voyages[sailing.voyage.vessel].append((sailing.voyage.day, number))
    cargo: list[list[Cargo]] = [[] for _ in result.sailings]
    for row in result.plan.cargo:
        begun = [voyage for voyage in voyages[row.vessel] if voyage[0] <= row.day]
        if begun and row.day < result.problem.calendar.whole_days:
            cargo[max(begun)[1]].append(row)
    return cargo


def add_voyages(network: Network, result: Result) -> None:
    for number, (sailing, cargo) in enumerate(zip(result.sailings, cargo_by_voyage(result), strict=True)):
        _add_voyage(network, number, sailing, cargo)


def _add_voyage(network: Network, number: int, sailing: Sailing, cargo: list[Cargo]) -> None:
    """A product's loads mix on board. The voyage, with its ballast leg, is shared by quantity."""
    problem = network.problem
    begins = period_of(problem, sailing.voyage.day)
    laden = max((period_of(problem, row.day) for row in cargo if row.loaded > 0), default=begins)
    loaded, discharged = np.zeros((2, len(problem.products)))
    shared = sailing.cost
    for row in cargo:
        port, period = problem.locations[row.location], period_of(problem, row.day)
        quay, hold = stock(row.location, row.product, port.grid.slice_at(row.day)), node(Kind.HOLD, number, row.product)
        for ends, amount, first, until in (
            ((quay, hold), row.loaded, period, laden),
            ((hold, quay), row.discharged, laden, period),
        ):
            if amount:
                flow = network.flow(*ends, amount, row.product, first=first, until=until)
                network.charge(flow, "voyage", "freight", period, amount * port.handling_cost)
                shared -= amount * port.handling_cost
        loaded[row.product] += row.loaded
        discharged[row.product] += row.discharged
    carried = np.maximum(loaded, discharged)
    for product in np.flatnonzero(carried > 0).tolist():
        hold, left = node(Kind.HOLD, number, product), loaded[product] - discharged[product]
        network.pay(hold, "voyage", "freight", begins, shared * carried[product] / carried.sum())
        if left > ABSOLUTE:
            network.flow(hold, LEFT, left, product, first=laden, until=len(problem.calendar))
        elif left < -ABSOLUTE:  # it was aboard at the start
            network.flow(PREPAID, hold, -left, product, until=laden)
