"""Edits of voyages. Each gives a new plan, in which the cargo has followed, and leaves the old one as it was."""

from dataclasses import replace
from itertools import accumulate, pairwise

from engine.problem.plan import Cargo, Plan
from engine.problem.problem import Problem, Voyage
from engine.problem.voyages import leg_days


def move_voyage(problem: Problem, plan: Plan, voyage: Voyage, day: int, vessel: int | None = None) -> Plan:
    """The cargo goes along, cut down evenly if the other vessel is too small for it."""
    moved = Voyage(voyage.vessel if vessel is None else vessel, voyage.route, max(day, 0))
    own = _cargo_of(problem, plan, voyage)
    new_day = dict(zip(_call_days(problem, voyage), _call_days(problem, moved), strict=True))
    load, room = sum(row.loaded for row in own), problem.vessels[moved.vessel].capacity
    share = room / load if load > room else 1.0
    cargo = [
        Cargo(moved.vessel, new_day[row.day], row.location, row.product, row.loaded * share, row.discharged * share)
        for row in own
    ]
    rest = delete_voyage(problem, plan, voyage)
    return replace(rest, voyages=[*rest.voyages, moved], cargo=rest.cargo + cargo)


def delete_voyage(problem: Problem, plan: Plan, voyage: Voyage) -> Plan:
    voyages, cargo = list(plan.voyages), list(plan.cargo)
    voyages.remove(voyage)
    for row in _cargo_of(problem, plan, voyage):
        cargo.remove(row)
    return replace(plan, voyages=voyages, cargo=cargo)


def _call_days(problem: Problem, voyage: Voyage) -> list[int]:
    legs = (leg_days(problem, problem.vessels[voyage.vessel], *leg) or 1 for leg in pairwise(voyage.route.ports))
    return list(accumulate(legs, initial=voyage.day))


def _cargo_of(problem: Problem, plan: Plan, voyage: Voyage) -> list[Cargo]:
    calls = list(zip(_call_days(problem, voyage), voyage.route.ports, strict=True))
    loads = len(voyage.route.load_at)
    return [
        row
        for row in plan.cargo
        if row.vessel == voyage.vessel and (row.day, row.location) in (calls[:loads] if row.loaded else calls[loads:])
    ]
