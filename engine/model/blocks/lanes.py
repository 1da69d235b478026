"""Shipments on lanes. Every array has one entry for each lane, product and slice of leaving."""

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import NOTHING, Block, Checked, Draft
from engine.model.matrix import ABSENT, assign, is_off, spread
from engine.model.tags import Decision, Tag
from engine.problem.plan import Plan, Shipment
from engine.problem.problem import NONE, Problem


class LanesBlock(Block):
    def __init__(self, draft: Draft) -> None:
        self._draft, lanes, slots = draft, draft.problem.lanes, draft.slots
        item, at = spread(slots.count[lanes.source[draft.reach.lane]])
        lane, product = draft.reach.lane[item], draft.reach.lane_product[item]
        slot = slots.first[lanes.source[lane]] + at
        period = slots.period[slot]
        arrival = slots.start[slot] + lanes.days[lane, period]
        possible = lanes.exists[lane, period] & (arrival < draft.problem.calendar.horizon_days - INSTANT)
        self._lane, self._product, self._slot = lane[possible], product[possible], slot[possible]
        tag = Tag(slots.start[self._slot], slots.location[self._slot], self._product)
        self._flow = draft.matrix.columns(tag)
        draft.stock.move(self._slot, self._product, self._flow, -1.0)
        draft.money.pay("transport", period[possible], self._flow, lanes.cost[lane, period][possible])
        draft.money.count("moved", self._flow, 1.0)
        draft.budgets.post("shipped", period[possible], self._flow, 1.0, lanes.source[self._lane], self._product)
        draft.indicators.assume(self._flow)
        draft.extent.force(lanes.product, lanes.minimum.max(axis=1, initial=0.0) * slots.count[lanes.source])
        draft.extent.spill(NONE, _least_share(draft.problem, slots.slices) ** 2)  # for two such lanes in a row
        draft.extent.pays_without_use |= bool((lanes.cost < 0).any())
        for end in (lanes.source, lanes.target):
            draft.only_if_owned(end[self._lane], self._flow)
        self._add_arrivals(arrival[possible])
        self._add_lane_limits()
        self._add_single_sources()

    def _add_arrivals(self, arrival: np.ndarray) -> None:
        draft, problem, slots = self._draft, self._draft.problem, self._draft.slots
        target, days = problem.lanes.target[self._lane], slots.days[self._slot]
        first, last = np.zeros((2, len(target)), dtype=int)
        for slices in np.unique(slots.slices[target]).tolist():
            starts, same = problem.calendar.grid(slices).start, slots.slices[target] == slices
            first[same] = np.searchsorted(starts, arrival[same] + INSTANT) - 1
            last[same] = np.searchsorted(starts, (arrival + days)[same] - INSTANT) - 1
        flow, step = spread(last - first + 1)
        slot = (slots.first[target] + first)[flow] + step
        end = np.minimum(slots.start[slot] + slots.days[slot], (arrival + days)[flow])
        share = np.round((end - np.maximum(slots.start[slot], arrival[flow])) / days[flow], 12)
        draft.stock.bring(slot, self._product[flow], self._flow[flow], share)
        limit = np.concatenate([problem.receiving_left(location) for location in range(len(problem.locations))])
        rows = draft.matrix.limit("receiving limit", slots.location, slots.start, upper=limit)
        draft.matrix.put(rows[slot], self._flow[flow], share)

    def _add_lane_limits(self) -> None:
        draft, matrix, lanes, slots = self._draft, self._draft.matrix, self._draft.problem.lanes, self._draft.slots
        self._keys, first, group = np.unique(
            self._lane * len(slots) + self._slot, return_index=True, return_inverse=True
        )
        lane, slot = self._lane[first], self._slot[first]
        limit = lanes.limit_per_day[lane, slots.period[slot]] * slots.days[slot]
        matrix.put(matrix.limit("lane limit", lane, slots.start[slot], upper=limit)[group], self._flow)
        minimum = lanes.minimum[lane, slots.period[slot]]
        tag = Tag(slots.start[slot], slots.location[slot], lanes.product[lane])
        self._used = matrix.binaries(tag, Decision.LANE, minimum > 0)
        self._used_by_flow = self._used[group]
        rows = matrix.rows(minimum > 0, lower=0.0)
        matrix.put(rows[group], self._flow)
        matrix.put(rows, self._used, -minimum)
        draft.indicators.add(self._used_by_flow, self._flow, limit[group])

    def _add_single_sources(self) -> None:
        draft, matrix, problem = self._draft, self._draft.matrix, self._draft.problem
        is_single = np.array([location.has_single_source for location in problem.locations])
        ends = problem.lanes.target[self._lane], self._product, problem.lanes.source[self._lane]
        flows = np.flatnonzero(is_single[ends[0]])
        self._ways, way = np.unique(np.column_stack(ends)[flows], axis=0, return_inverse=True)
        places, place, sources = np.unique(self._ways[:, :2], axis=0, return_inverse=True, return_counts=True)
        fixed = np.array([problem.fixed_sources.get((at, item), NONE) for at, item in places.tolist()], dtype=int)
        has_choice = (sources > 1) | (fixed != NONE)
        self._is_source = matrix.binaries(Tag(0.0, *self._ways.T[:2]), Decision.SOURCE, has_choice[place])
        rows = matrix.limit("single source", places[:, 0], 0.0, has_choice, upper=1.0 * (fixed == NONE))
        matrix.put(rows[place], self._is_source, 1.0 * (self._ways[:, 2] != fixed[place]))
        self._source_of_flow = np.full(len(self._flow), ABSENT)
        self._source_of_flow[flows] = self._is_source[way]
        draft.indicators.add(self._source_of_flow, self._flow, apart=True)

    def write(self, x: np.ndarray, plan: Plan) -> None:
        moves = (x[self._flow] > NOTHING) & ~is_off(x, self._used_by_flow) & ~is_off(x, self._source_of_flow)
        rows = (self._lane, self._product, self._draft.slots.slice[self._slot], x[self._flow])
        plan.shipments += map(Shipment, *(values[moves].tolist() for values in rows))

    def read(self, checked: Checked, x: np.ndarray) -> None:
        slots, source = self._draft.slots, self._draft.problem.lanes.source
        used = [
            row.lane * len(slots) + slots.first[source[row.lane]] + row.slice
            for row in checked.plan.shipments
            if row.quantity > NOTHING
        ]
        assign(x, self._used, np.isin(self._keys, used))
        if len(self._ways):
            target, rows = self._draft.problem.lanes.target, checked.plan.shipments
            sent = {(target[row.lane], row.product, source[row.lane]) for row in rows if row.quantity > NOTHING}
            assign(x, self._is_source, [tuple(way) in sent for way in self._ways.tolist()])


def _least_share(problem: Problem, slices: np.ndarray) -> float:
    """Of a shipment that lands in any one slice of its target."""
    lanes, calendar = problem.lanes, problem.calendar
    kinds = np.column_stack(
        [np.repeat(slices[end], len(calendar)) for end in (lanes.source, lanes.target)] + [lanes.days.ravel()]
    )
    least = 1.0
    for source, target, days in np.unique(kinds[(kinds[:, 2] > 0) | (kinds[:, 0] != kinds[:, 1])], axis=0).tolist():
        leaving = calendar.grid(int(source))
        arrivals = np.append(leaving.start, calendar.horizon_days) + days
        cuts = np.union1d(arrivals, calendar.grid(int(target)).end)
        cuts = cuts[(cuts >= days) & (cuts <= calendar.horizon_days + INSTANT)]
        shares = np.diff(cuts) / leaving.days[np.searchsorted(arrivals, cuts[:-1], "right").clip(1, len(leaving)) - 1]
        least = min(least, shares[shares > 1e-6].min(initial=1.0))
    return least
