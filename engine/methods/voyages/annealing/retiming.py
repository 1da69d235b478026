"""Kernels that choose how long a voyage waits before its calls, and stays at them."""

import numpy as np

from engine.methods.compiled import inner_kernel
from engine.methods.primitives import below, chance, nudge
from engine.methods.voyages.fleet import Fleet
from engine.methods.voyages.schedule import CALLS, DAY, LOADS, MOVED, PINNED, PORTS, UNSET, VESSEL
from engine.methods.voyages.timetable import stay_column, wait_column


@inner_kernel
def settle_timing(fleet: Fleet, voyage: np.ndarray) -> None:
    """Brings waits and stays within their limits. A new call stays about as long as its share of a full load takes."""
    vessel = voyage[VESSEL]
    for column in range(PORTS, PORTS + voyage[CALLS]):
        wait, stay, port = wait_column(voyage, column), stay_column(voyage, column), voyage[column]
        if voyage[stay] == UNSET and fleet.most_stay[vessel, port] > 0:
            calls = voyage[LOADS] if column < PORTS + voyage[LOADS] else voyage[CALLS] - voyage[LOADS]
            voyage[stay] = int(
                (0.6 + 0.6 * np.random.random()) * fleet.capacity[vessel] / calls / fleet.loading_rate[port]
            )
        voyage[stay] = min(max(voyage[stay], 0), fleet.most_stay[vessel, port])
        voyage[wait] = min(max(voyage[wait], 0), fleet.most_wait[vessel]) if column > PORTS else 0


@inner_kernel
def retime(fleet: Fleet, voyage: np.ndarray) -> None:
    """Changes a wait or a stay, which moves the calls after it, or those before it, or no other."""
    column = PORTS + below(voyage[CALLS])
    may_wait = column > PORTS and fleet.most_wait[voyage[VESSEL]] > 0
    may_stay = fleet.most_stay[voyage[VESSEL], voyage[column]] > 0
    is_wait = may_wait and (not may_stay or chance(0.5))
    changed = wait_column(voyage, column) if is_wait else stay_column(voyage, column)
    most = fleet.most_wait[voyage[VESSEL]] if is_wait else fleet.most_stay[voyage[VESSEL], voyage[column]]
    days = min(abs(voyage[changed] + nudge(min(most, 8.0))), most) - voyage[changed]
    voyage[changed] += days
    voyage[MOVED], other = 1, PORTS + below(voyage[CALLS])
    if chance(0.35) and not voyage[PINNED]:
        voyage[DAY] -= days
    elif chance(0.5):
        other = wait_column(voyage, other) if chance(0.5) else stay_column(voyage, other)
        voyage[other] = max(voyage[other] - days * (other != changed), 0)


@inner_kernel
def step_aside(fleet: Fleet, voyage: np.ndarray) -> None:
    """For a voyage that may have found its berth taken."""
    if voyage[PINNED] or chance(0.4):
        retime(fleet, voyage)
        settle_timing(fleet, voyage)
    else:
        voyage[DAY] += nudge(3.0)
