"""Voyages in a flow LP: a row for each, and a column for each product from each load call to each discharge call.

Each day of a long call counts as a call. Cargo aboard at the start or end is loaded or discharged at sea.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from math import inf
from typing import NamedTuple

import numpy as np

from engine.methods.voyages.fleet import FleetEncoding
from engine.methods.voyages.lean.stocks import CRUMB
from engine.methods.voyages.schedule import DAY, LOADS, VESSEL, Schedule
from engine.model.solver_flow import ChangingLP
from engine.problem.fleet import Cargo
from engine.problem.problem import NONE

Call = tuple[int, int]  # a port and a day
AT_SEA: Call = (NONE, 0)


class Handling(NamedTuple):
    """What it means for the LP that a unit is loaded or discharged."""

    product: int
    cost: float
    entries: list[tuple[int, float]]
    onward: int = NONE  # a lane that it is shipped on at once


@dataclass
class _Hold:
    vessel: int
    rows: list[int] = field(default_factory=list)  # its capacity, and the loading rates
    columns: list[int] = field(default_factory=list)
    cargo: list[tuple[Call, Call, Handling]] = field(default_factory=list)  # for each column: from, to, discharge


class Holds:
    """`quay(call, loads)` gives the Handling of each product. Too little cargo costs `penalty` a unit."""

    def __init__(
        self, lp: ChangingLP, encoding: FleetEncoding, quay: Callable[[Call, bool], list[Handling]], penalty: float
    ) -> None:
        self._lp, self._encoding, self._quay, self._penalty = lp, encoding, quay, penalty
        self._holds: dict[tuple, _Hold] = {}
        self._retired: list[_Hold] = []
        self._spare_rows: list[int] = []
        self._fixed: dict[tuple[int, Call, bool, int], int] = {}  # rows, by vessel, call, loading and product
        self._shortfalls: list[int] = []
        for key, quantity in self._fixed_quantities():
            self._fixed[key] = row = lp.add_row(quantity, quantity)
            self._shortfalls.append(lp.add_column(penalty, 0.0, quantity, [(row, 1.0)]))

    def solve(self, schedule: Schedule, seconds: float, cutoff: float) -> float:
        """The LP's optimum with these voyages."""
        blocks = self._encoding.blocks
        wanted = {(*row[[VESSEL, DAY, LOADS]].tolist(), blocks(row).tobytes()): row for row in schedule.rows}
        for key in [key for key in self._holds if key not in wanted]:
            self._retired.append(hold := self._holds.pop(key))
            for number in hold.rows:
                self._lp.set_row(number, 0.0, 0.0)
            for column in hold.columns:
                self._lp.set_column(column, 0.0, 0.0)
        for key, row in wanted.items():
            if key not in self._holds:
                self._holds[key] = self._add(row)
        cost = self._lp.solve(seconds, cutoff)
        # Rewiring a column that is still in the basis spoils the warm start, so they wait for a finished solve.
        if cost < inf or len(self._retired) > 50:
            for hold in self._retired:
                self._lp.drop_columns(hold.columns)
                self._spare_rows += hold.rows
            self._retired = []
        return cost

    def underloads(self) -> list[int]:
        """The columns that make up for loads below the minimum, and for cargo that is fixed or aboard."""
        return self._shortfalls + [
            column for hold in self._holds.values() for column in hold.columns[len(hold.cargo) :]
        ]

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
                if port != NONE:
                    moved[vessel, day, self._encoding.ports[port], handling.product][side] += quantity
        return [Cargo(*key, loaded, discharged) for key, (loaded, discharged) in sorted(moved.items())]

    def _fixed_quantities(self) -> Iterator[tuple[tuple[int, Call, bool, int], float]]:
        """A port that no route has keeps a number beyond those of the others."""
        ports = self._encoding.port_number
        for number, vessel in enumerate(self._encoding.problem.vessels):
            yield from (((number, AT_SEA, True, product), quantity) for product, quantity in vessel.aboard)
            for pin in vessel.fixed_cargo:
                call = ports.get(pin.location, len(ports) + pin.location), pin.day
                yield (number, call, True, pin.product), pin.loaded
                yield (number, call, False, pin.product), pin.discharged

    def _add_row(self, hold: _Hold, lower: float, upper: float) -> tuple[int, float]:
        hold.rows.append(self._spare_rows.pop() if self._spare_rows else self._lp.add_row(0.0, 0.0))
        self._lp.set_row(hold.rows[-1], lower, upper)
        return hold.rows[-1], 1.0

    def _handlings(self, hold: _Hold, calls: list[list[Call]], loads: bool) -> list[tuple[Call, Handling]]:
        """Of all the load calls of a voyage, or all its discharge calls."""
        problem, fleet, handlings = self._encoding.problem, self._encoding.fleet, []
        products = dict(problem.vessels[hold.vessel].aboard) if loads else range(len(problem.products))
        for call in chain(*calls) if calls else [AT_SEA]:
            rate = inf if call == AT_SEA else fleet.loading_rate[call[0]]
            limits = [self._add_row(hold, 0.0, rate)] if rate < fleet.capacity[hold.vessel] else []
            for one in self._quay(call, loads) if calls else [Handling(product, 0.0, []) for product in products]:
                fixed = self._fixed.get((hold.vessel, call, loads, one.product))
                one.entries.extend(limits if fixed is None else [*limits, (fixed, 1.0)])
                handlings.append((call, one))
        return handlings

    def _add(self, voyage: np.ndarray) -> _Hold:
        lp, fleet = self._lp, self._encoding.fleet
        calls, hold = self._encoding.calls(voyage), _Hold(int(voyage[VESSEL]))
        least, capacity = fleet.min_load[hold.vessel] * (voyage[LOADS] > 0), fleet.capacity[hold.vessel]
        carried = self._add_row(hold, least, capacity)
        loads = self._handlings(hold, calls[: voyage[LOADS]], loads=True)
        discharges: dict[int, list[tuple[Call, Handling]]] = defaultdict(list)
        for target, discharge in self._handlings(hold, calls[voyage[LOADS] :], loads=False):
            discharges[discharge.product].append((target, discharge))
        for source, load in loads:
            for target, discharge in discharges[load.product]:
                entries = [carried, *load.entries, *discharge.entries]
                hold.columns.append(lp.add_column(load.cost + discharge.cost, 0.0, capacity, entries))
                hold.cargo.append((source, target, discharge))
        if least > 0:
            hold.columns.append(lp.add_column(self._penalty, 0.0, least, [carried]))
        return hold
