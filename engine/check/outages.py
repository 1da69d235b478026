"""A reactor makes nothing while it is down, whatever the plan says."""

from dataclasses import replace

import numpy as np

from engine.check.replay import Replay, exceeds
from engine.check.schedule import Schedule
from engine.problem.plan import Plan
from engine.problem.problem import shares_of


def stop_in_outages(replay: Replay, schedules: list[Schedule]) -> Plan:
    """Cuts the schedules' running days to the time that outages leave, and gives the plan with its runs and pipes cut.

    That the plan asks for more time is a broken rule all the same, which the schedules have already named.
    """
    problem, plan = replay.problem, replay.plan
    kept = {schedule.index: _share_kept(schedule) for schedule in schedules if schedule.reactor.outages}
    kept = {reactor: share for reactor, share in kept.items() if (share < 1).any()}
    if not kept:
        return plan
    for schedule in schedules:
        if schedule.index in kept:
            schedule.days *= kept[schedule.index][:, None, None]

    def share(reactor: int, at: int) -> float:
        return float(kept[reactor][at]) if reactor in kept else 1.0

    pipes = []
    for flow in plan.pipes:
        ends = problem.pipes[flow.pipe].source, problem.pipes[flow.pipe].target
        pipes.append(flow._replace(quantity=flow.quantity * min(share(end, flow.slice) for end in ends)))
    runs = [replace(run, days=run.days * share(run.reactor, run.slice)) for run in plan.runs]
    return replace(plan, runs=runs, pipes=pipes)


def _share_kept(schedule: Schedule) -> np.ndarray:
    """[S]: of the running days. Changeovers take their time first."""
    grid, running = schedule.reactor.grid, schedule.days.sum(axis=(1, 2))
    left = np.maximum(schedule.available - schedule.changing(), 0.0)
    is_down = np.any([shares_of(grid, span) > 0 for span in schedule.reactor.outages], axis=0)
    return np.divide(left, running, out=np.ones(len(grid)), where=is_down & exceeds(running, left))
