"""Turns a schedule that breaks limits into a plan: stocks may give way at a price, which rises until none does."""

from dataclasses import replace

import numpy as np

from engine.methods.search import Budget
from engine.methods.steps import Steps
from engine.methods.workbench import Workbench, best_flows
from engine.model import solver
from engine.model.build import Model
from engine.model.tags import Tag

_DEARER = 10.0  # than the dearest unit in the case
_PATIENCE_WITH_A_PLAN = 3
_CRUMB = 1e-7
_FIRST_INTEGERS, _FIRST_S = 60, 0.5  # of a window, which grows whenever it mends nothing


def softened(plain: Model) -> Model:
    """The plain model, in which goods may come from nowhere and vanish. Its further columns say how many do."""
    balances = plain.balances
    program = plain.program.with_slacks(balances.row, _DEARER * _dearest_unit(plain))
    tag = Tag(*(np.tile(part, 2) for part in (balances.day, balances.location, balances.product)))
    return replace(plain, program=program, tags=plain.tags.plus(tag))


def _dearest_unit(plain: Model) -> float:
    """The most that any flow into or out of a stock costs or earns, for each unit that it moves."""
    program = plain.program
    entries = program.matrix[plain.balances.row].tocoo()
    units = np.zeros(len(program))
    np.maximum.at(units, entries.col, np.abs(entries.data))
    flows = (units > 0) & ~program.integer & (program.lower < program.upper)
    return float((np.abs(program.cost[flows]) / units[flows]).max(initial=1.0))


def repair(bench: Workbench, soft: Model, x: np.ndarray, budget: Budget, patience: int) -> bool:
    """Offers a plan near the integers of x, a vector of `soft`. Gives up after `patience` windows without progress."""
    width, steps, program = len(bench.plain.program), Steps(soft), soft.program
    random = np.random.default_rng(abs(budget.seed))
    length, seconds = max(1.0, len(steps) * _FIRST_INTEGERS / max(1, program.integer.sum())), _FIRST_S
    flows = best_flows(program, x, budget.seconds_to_finish)
    if flows is None or not program.holds(x := flows):
        return False
    while (broken := x[width:].sum()) > _CRUMB:
        # Mending only makes it dearer.
        if not budget.goes_on() or bench.plain.program.value(x[:width]) >= bench.search.cost:
            return False
        # A shortage or a surplus shows where it is too late to mend, so the window lies mostly before it.
        worst = steps.of(width + random.choice(len(x) - width, p=x[width:].clip(0) / x[width:].clip(0).sum()))
        first = int(np.clip(worst + 1 - length * random.uniform(0.6, 1), 0, max(0, len(steps) - length)))
        end = first + int(np.ceil(length))
        near = steps.between(first - 2 * (end - first), end + 2 * (end - first))
        part = program.part(np.where(program.integer, steps.between(first, end), near), x)
        settings = {**solver.BRIEF, **solver.for_part(part.program)}
        found = solver.solve(part.program, budget.at_most(seconds), 1e-3, x[part.columns], settings).x
        if found is not None and (flows := best_flows(program, part.whole(found), budget.seconds_left)) is not None:
            x = flows
        if x[width:].sum() > 0.9 * broken:
            patience = (patience if bench.search.best is None else min(patience, _PATIENCE_WITH_A_PLAN)) - 1
            if not patience:
                return False
            length, seconds = min(len(steps), 1.3 * length), 1.3 * seconds
            dearer = np.minimum(2 * program.cost[width:], 1e3 * soft.program.cost[width:])
            program = replace(program, cost=np.append(program.cost[:width], dearer))
    bench.offer(x[:width], budget)
    return True
