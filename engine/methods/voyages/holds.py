"""Voyages in a flow LP: a row for each, and a column for each product from each load call to each discharge call."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import product as pairs
from typing import NamedTuple

import numpy as np

from engine.methods.voyages.fleet import Charts
from engine.methods.voyages.schedule import CALLS, DAY, LOADS, PORTS, VESSEL, Schedule
from engine.methods.voyages.stocks import CRUMB
from engine.model.solver_flow import ChangingLP
from engine.problem.fleet import Cargo
from engine.problem.problem import NONE

Call = tuple[int, int]  # a port and a day


class Handling(NamedTuple):
    """What it means for the LP that a unit is loaded or discharged."""

    product: int
    cost: float
    entries: list[tuple[int, float]]
    onward: int = NONE  # a lane that it is shipped on at once


@dataclass
class _Hold:
    row: int
    vessel: int
    columns: list[int] = field(default_factory=list)
    cargo: list[tuple[Call, Call, Handling]] = field(default_factory=list)  # for each column: from, to, discharge


class Holds:
    """`quay(call, loads)` gives the Handling of each product. A load below the minimum costs `penalty` a unit."""

    def __init__(
        self, lp: ChangingLP, charts: Charts, quay: Callable[[Call, bool], list[Handling]], penalty: float
    ) -> None:
        self._lp, self._charts, self._quay, self._penalty = lp, charts, quay, penalty
        self._holds: dict[tuple[int, ...], _Hold] = {}
        self._retired: list[_Hold] = []
        self._spare_rows: list[int] = []

    def solve(self, schedule: Schedule, seconds: float, cutoff: float) -> float:
        """The LP's optimum with these voyages."""
        rows = schedule.rows.tolist()
        wanted = {(row[VESSEL], row[DAY], row[LOADS], *row[PORTS : PORTS + row[CALLS]]): row for row in rows}
        for key in [key for key in self._holds if key not in wanted]:
            self._retired.append(hold := self._holds.pop(key))
            self._lp.set_row(hold.row, 0.0, 0.0)
            for column in hold.columns:
                self._lp.set_column(column, 0.0, 0.0)
        for key, row in wanted.items():
            if key not in self._holds:
                self._holds[key] = self._add(np.array(row))
        cost = self._lp.solve(seconds, cutoff)
        # Rewiring a column that is still in the basis spoils the warm start, so they wait for a finished solve.
        if cost < np.inf or len(self._retired) > 50:
            for hold in self._retired:
                self._lp.drop_columns(hold.columns)
                self._spare_rows.append(hold.row)
            self._retired = []
        return cost

    def underloads(self) -> list[int]:
        """The columns that make up for loads below the minimum."""
        return [column for hold in self._holds.values() for column in hold.columns[len(hold.cargo) :]]

    def carried(self, values: np.ndarray) -> Iterator[tuple[int, Call, Call, Handling, float]]:
        """Vessel, from, to, how it is discharged, and the quantity."""
        for hold in self._holds.values():
            for cargo, quantity in zip(hold.cargo, values[hold.columns].tolist(), strict=False):
                if quantity > CRUMB:
                    yield hold.vessel, *cargo, quantity

    def cargo(self, values: np.ndarray) -> list[Cargo]:
        moved: dict[tuple[int, int, int, int], list[float]] = defaultdict(lambda: [0.0, 0.0])
        for vessel, source, target, handling, quantity in self.carried(values):
            for side, (port, day) in enumerate((source, target)):
                moved[vessel, day, self._charts.ports[port], handling.product][side] += quantity
        return [Cargo(*key, loaded, discharged) for key, (loaded, discharged) in sorted(moved.items())]

    def _add(self, voyage: np.ndarray) -> _Hold:
        lp, fleet, vessel, calls = self._lp, self._charts.fleet, int(voyage[VESSEL]), self._charts.calls(voyage)
        hold = _Hold(self._spare_rows.pop() if self._spare_rows else lp.add_row(0.0, 0.0), vessel)
        lp.set_row(hold.row, fleet.min_load[vessel], fleet.capacity[vessel])
        quays = [(call, self._quay(call, bool(number < voyage[LOADS]))) for number, call in enumerate(calls)]
        for (source, loads), (target, discharges) in pairs(quays[: voyage[LOADS]], quays[voyage[LOADS] :]):
            for load, discharge in pairs(loads, discharges):
                if load.product != discharge.product:
                    continue
                entries = [(hold.row, 1.0), *load.entries, *discharge.entries]
                hold.columns.append(lp.add_column(load.cost + discharge.cost, 0.0, fleet.capacity[vessel], entries))
                hold.cargo.append((source, target, discharge))
        if fleet.min_load[vessel] > 0:
            hold.columns.append(lp.add_column(self._penalty, 0.0, fleet.min_load[vessel], [(hold.row, 1.0)]))
        return hold
