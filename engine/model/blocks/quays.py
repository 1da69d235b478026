"""What is loaded and discharged at each port: for the vessels, or in their place for a search that chooses voyages."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import NOTHING, Block, Draft
from engine.model.matrix import ABSENT, ONE, values_of
from engine.model.tags import Tag
from engine.problem.fleet import Cargo, Route, Stop, Vessel
from engine.problem.problem import NONE
from engine.problem.voyages import outage_days


def add_cargo(draft: Draft, port: int, loads: bool, moved: np.ndarray) -> None:
    """Post the columns [product, day] of what is loaded, or discharged, at a port."""
    problem, days = draft.problem, np.arange(moved.shape[1])
    place = problem.locations[port]
    slots = draft.slots.first[port] + np.searchsorted(place.grid.start, days + INSTANT) - 1
    draft.stock.move(slots, np.arange(len(moved))[:, None], moved, -1.0 if loads else 1.0)
    draft.money.pay("voyage", draft.slots.period[slots], moved, place.handling_cost)
    draft.money.count("moved", moved, float(loads))


def post_fleet(draft: Draft) -> None:
    """Its hire, and its extent. Every voyage that loads takes at least two days, but for a last one that only loads."""
    problem, hire = draft.problem, sum(vessel.hire_per_day for vessel in draft.problem.vessels)
    draft.money.pay("fixed", np.arange(len(problem.calendar)), ONE, hire * problem.calendar.days)
    keeps_cargo = any(not route.discharge_at for route in problem.routes)
    for vessel in problem.vessels if problem.routes else ():
        draft.extent.force(NONE, vessel.min_load * (problem.calendar.whole_days + keeps_cargo) / 2)
        draft.extent.use(NONE, vessel.capacity * keeps_cargo)
        for product, quantity in vessel.aboard:
            draft.extent.force(product, quantity)
        for pin in vessel.fixed_cargo:
            draft.extent.force(pin.product, pin.loaded + pin.discharged)


def carried_products(
    draft: Draft, stops: Collection[Stop], vessels: Iterable[Vessel], routes: Iterable[Route]
) -> np.ndarray:
    """For each product, whether these vessels can have it on board, calling at those stops."""
    carried = np.asarray(draft.reach.arrives[[port for port, loads in stops if loads]].any(axis=0))
    if all(route.discharge_at for route in routes):
        carried &= draft.reach.leaves[[port for port, loads in stops if not loads]].any(axis=0)
    carried[[product for vessel in vessels for product, _ in vessel.aboard]] = True
    return carried


def fix_cargo(draft: Draft, vessel: int, moved: dict[Stop, np.ndarray]) -> None:
    """`moved` has one vessel's columns [product, day]."""
    for pin in draft.problem.vessels[vessel].fixed_cargo:
        for loads, amount in ((True, pin.loaded), (False, pin.discharged)):
            columns = moved.get((pin.location, loads))
            column = ABSENT if columns is None or pin.day >= columns.shape[1] else columns[pin.product, pin.day]
            if amount or column != ABSENT:
                draft.matrix.put(draft.matrix.limit("fixed cargo", vessel, pin.day, lower=amount, upper=amount), column)


def cargo_of(x: np.ndarray, vessel: int, stop: Stop, moved: np.ndarray, days: range) -> Iterator[Cargo]:
    """What one vessel handles at a stop on these days. `moved` is [product, day]."""
    (port, loads), amounts = stop, values_of(x, moved[:, days.start : days.stop])
    for product, step in np.argwhere(amounts > NOTHING).tolist():
        amount = float(amounts[product, step])
        yield Cargo(vessel, days[step], port, product, amount * loads, amount * (not loads))


class Quays:
    """The days, and the limits that the vessels share at the ports of the routes."""

    def __init__(self, draft: Draft) -> None:
        problem, matrix = draft.problem, draft.matrix
        self.days = np.arange(problem.calendar.whole_days if problem.vessels else 0)
        self.period = np.searchsorted(problem.calendar.start, self.days + INSTANT) - 1
        self.is_closed, self.berths, self.handling = {}, {}, {}
        for port in {port for route in problem.routes for port in route.ports} if problem.vessels else ():
            self.is_closed[port] = outage_days(problem, problem.locations[port].outages)
            self.berths[port] = matrix.limit("berths", port, self.days, upper=problem.berths_left(port))
            self.handling[port] = matrix.limit("handling limit", port, self.days, upper=problem.handling_left(port))


class QuaysBlock(Block):
    """The search ties each column of `moved` to the cargo of its voyages, and writes both into the plan itself."""

    def __init__(self, draft: Draft, loads: list[int], discharges: list[int]) -> None:
        problem, matrix, reach = draft.problem, draft.matrix, draft.reach
        days, products = np.arange(problem.calendar.whole_days), np.arange(len(problem.products))[:, None]
        stops = [*((port, True) for port in loads), *((port, False) for port in discharges)]
        carried = carried_products(draft, stops, problem.vessels, problem.routes)
        post_fleet(draft)
        most = sum(vessel.capacity for vessel in problem.vessels)
        self.moved: dict[Stop, np.ndarray] = {}  # [product, day]
        for port in sorted({*loads, *discharges}):
            handling = matrix.limit("handling limit", port, days, upper=problem.handling_left(port))
            for stop in (stop for stop in stops if stop[0] == port):
                here = (carried & reach.at(stop))[:, None]
                self.moved[stop] = moved = matrix.columns(Tag(days, port, products), upper=most, where=here)
                matrix.put(handling, moved)
                draft.only_if_owned(port, moved, most)
                add_cargo(draft, *stop, moved)
