"""In place of the vessels, for a search that chooses voyages itself: what is loaded and discharged at each port."""

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import Draft, Replay
from engine.model.matrix import ONE
from engine.model.tags import Tag
from engine.problem.plan import Plan
from engine.problem.problem import NONE


def add_cargo(draft: Draft, port: int, loads: bool, moved: np.ndarray) -> None:
    """Post the columns [product, day] of what is loaded, or discharged, at a port."""
    problem, days = draft.problem, np.arange(moved.shape[1])
    place = problem.locations[port]
    slots = draft.slots.first[port] + np.searchsorted(place.grid.start, days + INSTANT) - 1
    draft.stock.move(slots, np.arange(len(moved))[:, None], moved, -1.0 if loads else 1.0)
    draft.money.pay("voyage", draft.slots.period[slots], moved, place.handling_cost)
    draft.money.count("moved", moved, float(loads))


def post_min_loads(draft: Draft) -> None:
    """A voyage takes at least two days."""
    problem = draft.problem
    if problem.routes:
        draft.extent.force(NONE, sum(vessel.min_load for vessel in problem.vessels) * problem.calendar.whole_days / 2)


class QuaysBlock:
    """The search ties each column of `moved` to the cargo of its voyages."""

    def __init__(self, draft: Draft, loads: list[int], discharges: list[int]) -> None:
        problem, matrix, reach = draft.problem, draft.matrix, draft.reach
        days, products = np.arange(problem.calendar.whole_days), np.arange(len(problem.products))[:, None]
        hire = sum(vessel.hire_per_day for vessel in problem.vessels)
        draft.money.pay("fixed", np.arange(len(problem.calendar)), ONE, hire * problem.calendar.days)
        carried = reach.arrives[loads].any(axis=0) & reach.leaves[discharges].any(axis=0)
        post_min_loads(draft)
        most = sum(vessel.capacity for vessel in problem.vessels)
        self.moved: dict[tuple[int, bool], np.ndarray] = {}  # by port and whether it is loaded: [product, day]
        for port in sorted({*loads, *discharges}):
            handling = matrix.limit("handling limit", port, days, upper=problem.handling_left(port))
            for is_loaded, ports, useful in ((True, loads, reach.arrives), (False, discharges, reach.leaves)):
                if port in ports:
                    here = (carried & useful[port])[:, None]
                    self.moved[port, is_loaded] = moved = matrix.columns(
                        Tag(days, port, products), upper=most, where=here
                    )
                    matrix.put(handling, moved)
                    draft.only_if_owned(port, moved, most)
                    add_cargo(draft, port, is_loaded, moved)

    def write(self, x: np.ndarray, plan: Plan) -> None:
        """Voyages and cargo are the search's to write."""

    def read(self, replay: Replay, x: np.ndarray) -> None:
        """It has no integer columns."""
