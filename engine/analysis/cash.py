"""A plan's money as it is paid, and when its reactors are open."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from engine.analysis.investments import book_value, spending
from engine.check.result import Result


def cash_flows(result: Result) -> dict[str, np.ndarray]:
    """[P] for each account of real money that is used: not discounted, and negative where it is paid."""
    paid = {name: values / result.problem.discount for name, values in result.by_period.items()}
    used = {name: values for name, values in (paid | {"design": spending(result)}).items() if values.any()}
    return {name: values if name == "revenue" else 0.0 - values for name, values in used.items() if name != "penalty"}


def net_present_value(result: Result) -> float:
    """With the book value, and without penalties."""
    return float(sum(values @ result.problem.discount for values in cash_flows(result).values())) + book_value(result)


class Spell(NamedTuple):
    reactor: int
    state: str
    start: float
    end: float
    cost: float  # of the opening or closing that begins it


def spells_of(result: Result, index: int) -> list[Spell]:
    reactor, spells = result.problem.reactors[index], []
    steps = {step.slice: step.action for step in result.plan.design if step.action != "buy" and step.subject == index}
    for is_open, group in groupby(range(len(reactor.grid)), key=result.is_open[index].__getitem__):
        slices = list(group)
        state, cost = {"open": ("Opened", reactor.opening_cost), "close": ("Closed down", reactor.closing_cost)}.get(
            steps.get(slices[0], ""), ("Open" if is_open else "Not open", np.nan)
        )
        spells.append(Spell(index, state, reactor.grid.start[slices[0]], reactor.grid.end[slices[-1]], cost))
    return spells
