"""Edits of the tanks' switches. Each gives a new plan and leaves the old one as it was."""

from dataclasses import replace

from engine.data.findings import CaseError
from engine.problem.plan import Plan
from engine.problem.problem import Problem
from engine.problem.tanks import Switch


def add_switch(problem: Problem, plan: Plan, switch: Switch) -> Plan:
    """In place of one that the tank makes in that slice."""
    tank, others = problem.farm[switch.tank], [each for each in plan.switches if each[:2] != switch[:2]]
    edited = _with(problem, plan, [*others, switch])
    if switch not in edited.switches and len(others) == len(plan.switches):
        raise CaseError(f"{tank.name} already serves {problem.products[switch.product]} then.")
    return edited


def move_switch(problem: Problem, plan: Plan, switch: Switch, at: int) -> Plan:
    if at not in slices_for(problem, plan, switch):
        raise CaseError(
            f"That would pass another switch of {problem.farm[switch.tank].name}. Move or delete that one first."
        )
    return _with(problem, plan, [each._replace(slice=at) if each == switch else each for each in plan.switches])


def delete_switch(problem: Problem, plan: Plan, switch: Switch) -> Plan:
    return _with(problem, plan, [each for each in plan.switches if each != switch])


def slices_for(problem: Problem, plan: Plan, switch: Switch) -> range:
    """Those between the tank's switch before and its next."""
    others = [each.slice for each in plan.switches if each.tank == switch.tank]
    last = len(problem.locations[problem.farm[switch.tank].location].grid)
    return range(
        max((at + 1 for at in others if at < switch.slice), default=0),
        min((at for at in others if at > switch.slice), default=last),
    )


def _with(problem: Problem, plan: Plan, switches: list[Switch]) -> Plan:
    """A switch to what the tank then serves anyway goes."""
    serves, kept = [tank.products[0] for tank in problem.farm], []
    for switch in sorted(switches):
        if switch.product != serves[switch.tank]:
            serves[switch.tank] = switch.product
            kept.append(switch)
    return replace(plan, switches=kept)
