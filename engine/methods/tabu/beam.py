"""A beam search for the paths through a lattice that are cheapest together.

A label is a node for each reactor. Its estimate is the true cost so far and the nodes' values, and it never costs
less in the end. A stage takes all labels through one slice of one reactor, and keeps the cheapest.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inner_kernel, kernel
from engine.methods.tabu.lattice import NO_CELL, Lattice, level_cost
from engine.methods.tabu.layout import State, Tables, record, stores_touched
from engine.methods.tabu.pool import MIX, slot_of

_CANDIDATES_PER_LABEL = 4  # there is room for this many on average
_BUCKETS = 1024

PREDECESSOR = record("", "label arc")
CANDIDATE = np.dtype([("estimate", "f8"), ("label", "i4"), ("arc", "i4"), ("slot", "i8")])


class _Beam(NamedTuple):
    estimate: np.ndarray  # [label]
    nodes: np.ndarray  # [parity of the stage, label, line]
    predecessors: np.ndarray  # [stage, label]
    candidates: np.ndarray  # the labels that a stage can reach
    keys: np.ndarray  # a hash table of the candidates,
    places: np.ndarray  # and their places among them
    buckets: np.ndarray  # how many candidates there are, by their estimate
    closing: np.ndarray  # [line, column]: whether it is the last to touch that store
    others: np.ndarray  # [column]: the shift by all lines but the stage's


def cheapest_together(
    tables: Tables,
    parent: State,
    lattice: Lattice,
    charges: np.ndarray,
    costs: tuple[float, float],
    width: int,
    stop: np.ndarray,
) -> tuple[np.ndarray | None, int]:
    """The parent's cells with those paths, if they cost less than the cutoff, and the number of labels that it took.

    `costs` are the bound that goes with the charges, and the cutoff.
    """
    (bound, cutoff), lines, slices = costs, len(lattice.reactors), len(charges)
    last_line = np.zeros(len(tables.stores), np.int64)
    for line, reactor in enumerate(lattice.reactors):
        last_line[stores_touched(tables, reactor)] = line
    candidates = _CANDIDATES_PER_LABEL * width + tables.terms.shape[2]
    keys = np.zeros(2 << candidates.bit_length(), np.int64)
    beam = _Beam(
        estimate=np.full(width, bound),
        nodes=np.zeros((2, width, lines), np.int32),
        predecessors=np.zeros((slices * lines, width), PREDECESSOR),
        candidates=np.zeros(candidates, CANDIDATE),
        keys=keys,
        places=np.zeros(len(keys), np.int32),
        buckets=np.zeros(_BUCKETS, np.int64),
        closing=last_line[lattice.shared] == np.arange(lines)[:, None],
        others=np.zeros(len(lattice.shared)),
    )
    beam.nodes[0, 0] = lattice.layers[:, 0]
    count, labels = _sweep(tables, parent, lattice, charges, beam, cutoff, stop)
    if not count:
        return None, labels
    label, path = int(beam.estimate[:count].argmin()), np.zeros(slices * lines, np.int64)
    for stage in reversed(range(len(path))):
        label, path[stage] = beam.predecessors[stage, label].item()
    cells = parent.cells.copy()
    for reactor, row in zip(lattice.reactors, lattice.arcs["cell"][path].reshape(slices, lines).T, strict=True):
        cells[reactor, : tables.reactors["positions"][reactor]] = row[row != NO_CELL]
    return cells, labels


@inner_kernel
def _expand(
    tables: Tables,
    parent: State,
    lattice: Lattice,
    charges: np.ndarray,
    beam: _Beam,
    stage: int,
    count: int,
    cutoff: float,
) -> int:
    """Follow every arc from the labels, and give the number of different candidates under `cutoff`."""
    lines, nodes, arcs, candidates = len(lattice.reactors), lattice.nodes, lattice.arcs, 0
    time, line = stage // lines, stage % lines
    for label in range(count):
        node, key = beam.nodes[stage & 1, label, line], 1
        for other in range(lines):
            if other != line:
                key = (key + beam.nodes[stage & 1, label, other]) * MIX
        for column in range(len(lattice.shared)):
            if beam.closing[line, column]:
                beam.others[column] = 0.0
                for other in range(line):
                    beam.others[column] += lattice.shifts[beam.nodes[stage & 1, label, other], column]
        for arc in range(nodes[node].first_arc, nodes[node + 1].first_arc):
            head = arcs[arc].head
            estimate = beam.estimate[label] + arcs[arc].cost + nodes[head].priced - nodes[node].value
            for column in range(len(lattice.shared) if estimate < cutoff else 0):
                if beam.closing[line, column]:
                    shift, charge = beam.others[column] + lattice.shifts[head, column], charges[time, column]
                    estimate += level_cost(tables, parent, lattice.shared[column], time, shift)
                    estimate -= charge.price * shift + charge.base
            if not estimate < cutoff:  # also NaN, which a reactor without any way through gives
                continue
            slot = slot_of(beam.keys, (key + head) * 2 + 1)
            if beam.keys[slot] == 0:
                if candidates == len(beam.candidates):
                    continue
                beam.keys[slot], beam.places[slot] = (key + head) * 2 + 1, candidates
                beam.candidates[candidates].slot, beam.candidates[candidates].estimate = slot, inf
                candidates += 1
            candidate = beam.candidates[beam.places[slot]]
            if estimate < candidate.estimate:
                candidate.estimate, candidate.label, candidate.arc = estimate, label, arc
    return candidates


@inner_kernel
def _keep(lattice: Lattice, beam: _Beam, stage: int, candidates: int) -> int:
    """Make the cheapest candidates the labels, and give their number. It is a bucket sort."""
    least, most, width, lines = inf, -inf, len(beam.estimate), len(lattice.reactors)
    for place in range(candidates):
        least, most = min(least, beam.candidates[place].estimate), max(most, beam.candidates[place].estimate)
        beam.keys[beam.candidates[place].slot] = 0
    per_cost = (_BUCKETS - 1) / max(1e-9, most - least)
    for bucket in range(_BUCKETS):
        beam.buckets[bucket] = 0
    for place in range(candidates):
        beam.buckets[int((beam.candidates[place].estimate - least) * per_cost)] += 1
    before = 0
    for bucket in range(_BUCKETS):
        beam.buckets[bucket], before = before, before + beam.buckets[bucket]
    for place in range(candidates):
        candidate = beam.candidates[place]
        bucket = int((candidate.estimate - least) * per_cost)
        label = beam.buckets[bucket]
        if label < width:
            beam.buckets[bucket] += 1
            beam.estimate[label] = candidate.estimate
            predecessor = beam.predecessors[stage, label]
            predecessor.label, predecessor.arc = candidate.label, candidate.arc
            for line in range(lines):
                beam.nodes[~stage & 1, label, line] = beam.nodes[stage & 1, candidate.label, line]
            beam.nodes[~stage & 1, label, stage % lines] = lattice.arcs[candidate.arc].head
    return min(width, candidates)


@kernel
def _sweep(
    tables: Tables, parent: State, lattice: Lattice, charges: np.ndarray, beam: _Beam, cutoff: float, stop: np.ndarray
) -> tuple[int, int]:
    """The number of labels at the end, and of all."""
    count, labels = 1, 0
    for stage in range(len(beam.predecessors)):
        count = _keep(lattice, beam, stage, _expand(tables, parent, lattice, charges, beam, stage, count, cutoff))
        labels += count
        if count == 0 or stop[0]:
            return 0, labels
    return count, labels
