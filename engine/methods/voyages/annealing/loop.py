"""The compiled loop of the annealing: move, draw the threshold, and let the estimate accept or reject."""

from typing import NamedTuple

import numpy as np

from engine.methods.compiled import inner_kernel, kernel
from engine.methods.primitives import allowed_rise, chance, draw
from engine.methods.voyages.annealing.moves import KINDS, move_voyages
from engine.methods.voyages.campaigns import BROKEN_RULE, campaign_cost, move_campaign
from engine.methods.voyages.fleet import Fleet
from engine.methods.voyages.flows.dual import Dual, lay_out, remember
from engine.methods.voyages.flows.estimate import raise_bound
from engine.methods.voyages.lean.network import Network
from engine.methods.voyages.production import Production
from engine.methods.voyages.schedule import DAY, MOVED, ORIGIN, VESSEL, Schedule
from engine.methods.voyages.timetable import copy_schedule, fingerprint, sailing_cost

CURRENT, RECORD = range(2)  # of Walk.costs
CAMPAIGN = KINDS
SECOND_MOVE = 0.15
ATTEMPTS = 12  # at a move of one kind that can be sailed


class Walk(NamedTuple):
    """Where one chain of the annealing stands."""

    current: Schedule
    trial: Schedule
    record: Schedule  # the last whose estimate was below costs[RECORD]
    costs: np.ndarray
    calls: np.ndarray  # scratch space by port and day
    seen: np.ndarray  # fingerprints, each at the place that its last bits name,
    seen_cost: np.ndarray  # and a lower bound on the cost of that schedule
    odds: np.ndarray  # of the kinds of move, summed up


class Stage(NamedTuple):
    temperature: float
    work: int  # in steps of the estimate
    acceptances: int
    steps: int  # that a move must outlast
    step_size: float


@inner_kernel
def _clear_marks(fleet: Fleet, schedule: Schedule) -> None:
    for row in range(schedule.size[0]):
        voyage = schedule.voyages[row]
        voyage[MOVED], voyage[ORIGIN] = 0, voyage[VESSEL] * len(fleet.discount) + voyage[DAY]


@kernel
def propose(fleet: Fleet, production: Production, walk: Walk) -> bool:
    """Make the trial a neighbour of the current schedule, one or two moves away. False if none turned up."""
    _clear_marks(fleet, walk.current)
    first_kind = draw(walk.odds)
    for _ in range(ATTEMPTS):
        copy_schedule(walk.current, walk.trial)
        kind = first_kind
        for _ in range(2 if chance(SECOND_MOVE) else 1):
            if kind == CAMPAIGN:
                move_campaign(production, walk.trial.modes)
            elif not move_voyages(fleet, walk.trial, kind, walk.calls):
                break
            kind = draw(walk.odds)
        else:
            return True
    return False


@kernel
def anneal(
    fleet: Fleet, production: Production, network: Network, dual: Dual, walk: Walk, stage: Stage
) -> tuple[int, int]:
    """Walk until the stage's work is done or its moves are accepted. Returns how much of each there was.

    With no work to do it finds the prices of the current schedule, which a walk needs to start from.
    """
    done, accepted, trial = 0, 0, walk.trial
    if stage.work == 0:
        campaign_cost(production, walk.current.modes, dual.feed_least, dual.feed_most)
        _clear_marks(fleet, walk.current)
        lay_out(fleet, network, dual, walk.current)
        done = raise_bound(fleet, network, dual, np.inf, stage.steps, stage.step_size)[1]
        remember(fleet, network, dual)
    while done < stage.work and accepted < stage.acceptances:
        done += 1
        if not propose(fleet, production, walk):
            continue
        key, threshold = fingerprint(trial), walk.costs[CURRENT] + allowed_rise(stage.temperature)
        place = key & (len(walk.seen) - 1)
        known = walk.seen_cost[place] if walk.seen[place] == key else -np.inf
        if known > threshold or key == fingerprint(walk.current):
            continue
        fixed = campaign_cost(production, trial.modes, dual.feed_least, dual.feed_most) + sailing_cost(fleet, trial)
        starts_to_break_rules = fixed > BROKEN_RULE / 2 > threshold
        if starts_to_break_rules:
            continue
        fixed += lay_out(fleet, network, dual, trial)
        bound, steps = raise_bound(fleet, network, dual, threshold - fixed, stage.steps, stage.step_size)
        done, cost = done + steps, max(fixed + bound, known)
        walk.seen[place], walk.seen_cost[place] = key, cost
        if cost <= threshold:
            accepted += 1
            copy_schedule(trial, walk.current)
            remember(fleet, network, dual)
            walk.costs[CURRENT] = cost
            if cost < walk.costs[RECORD]:
                copy_schedule(trial, walk.record)
                walk.costs[RECORD] = cost
    return done, accepted
