"""The part of Trips that describes tanks, berths and the kinds of call."""

from typing import Any, NamedTuple

import numpy as np

from engine.methods.shuttles.dispatch import TANKS
from engine.methods.shuttles.reservoirs import Reservoir
from engine.methods.voyages.fleet import FleetEncoding

GRAINS = 10**6  # to a unit
HARD = 1000.0  # a unit beyond a hard limit costs as much as carrying so many
_BUCKETS = 4096
_ENDLESS = 1 << 62


class CallKind(NamedTuple):
    port: int
    product: int
    grains: int
    days: int


def quay_tables(
    encoding: FleetEncoding, pins: np.ndarray, reservoirs: dict[tuple[int, int], Reservoir], kinds: list[CallKind]
) -> dict[str, Any]:
    """`reservoirs` are by port and product. Only those with a call become tanks."""
    fleet, days, keys = encoding.fleet, len(encoding.fleet.discount), list(dict.fromkeys(kind[:2] for kind in kinds))
    most, least, spill_cost = _limits(encoding, [reservoirs[key] for key in keys])
    shift = [int(limit // (_BUCKETS - 1)).bit_length() for limit in most[:, -2]]
    day_of = [np.searchsorted(limit, np.arange(_BUCKETS) << bits) for limit, bits in zip(most, shift, strict=True)]
    berths, is_free = _berths(encoding, pins)
    first_berth = TANKS + 2 * len(keys) + np.cumsum([0, *berths.clip(1)])
    calls, open_day, call_cost = [], [], []
    for port, product, grains, stay in kinds:
        tank, berth = keys.index((port, product)), first_berth[port]
        arrivals = first_berth[-1] + len(fleet.capacity) * np.searchsorted(fleet.load_ports, port)
        calls.append([tank, grains, stay, berth, berth + berths[port], arrivals, shift[tank]])
        is_open = np.convolve(is_free[port], np.ones(stay))[stay - 1 : days] == stay
        is_open &= most[tank, stay - 1 : days] - least[tank, : len(is_open)] >= grains
        opens = np.append(np.flatnonzero(is_open), days)
        open_day.append(opens[np.searchsorted(opens, np.arange(days + 1))])
        unit_cost = reservoirs[port, product].unit_cost + fleet.handling_cost[port] * fleet.discount
        call_cost.append(np.append(unit_cost * grains / GRAINS, 0.0))
    return {
        "calls": np.array(calls, dtype=np.int64).reshape(-1, 7),
        "open_day": np.array(open_day, dtype=np.int64).reshape(-1, days + 1),
        "call_cost": np.array(call_cost, dtype=float).reshape(-1, days + 1),
        "most": most,
        "least": least,
        "spill_cost": spill_cost,
        "day_of": np.array(day_of, dtype=np.int32).reshape(-1, _BUCKETS),
        "arrivals": int(first_berth[-1]),
    }


def _limits(encoding: FleetEncoding, tanks: list[Reservoir]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """In grains."""
    capacity, shape = encoding.fleet.capacity, (len(tanks), len(encoding.fleet.discount) + 1)
    most, least, spill_cost = np.full(shape, _ENDLESS, dtype=np.int64), np.zeros(shape, dtype=np.int64), np.zeros(shape)
    hard_cost = HARD * encoding.typical_voyage_cost() / capacity.max()
    for number, tank in enumerate(tanks):
        most[number, :-1] = np.round(GRAINS * np.minimum(tank.most, tank.least[-1] + capacity.sum() * shape[1]))
        least[number] = np.round(GRAINS * tank.least)
        spill_cost[number, :-1] = np.minimum(tank.spill_cost, hard_cost) / GRAINS
    return most, least, spill_cost


def _berths(encoding: FleetEncoding, pins: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As many at each port as its handling limit serves, with 0 for enough; and by day, whether all are free."""
    fleet = encoding.fleet
    served = fleet.handling_limit / np.minimum(fleet.capacity.max(), fleet.loading_rate)
    berths = np.minimum(fleet.berths.max(axis=1), served.clip(1.0)).astype(np.int64)
    left = fleet.berths.copy()
    for row in pins:
        for call in encoding.calls(row):
            left[tuple(np.transpose(call))] -= 1
    berths *= berths < len(fleet.capacity) + len(encoding.problem.due_calls)
    return berths, left >= berths.clip(1)[:, None]
