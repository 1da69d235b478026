"""Any case with lots, as plain lot sizing for one stage of production after another, from the last to the first.

A mode makes its main product alone, and its inputs and co-products count at their prices. What the later stages' lots
use becomes demand for the earlier ones. So does whatever else takes a product from the plant in the reference.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields, replace
from math import inf
from typing import Any

import numpy as np

from engine.methods.lots.control import cool
from engine.methods.lots.sourcing import Lots
from engine.methods.projected import Reference
from engine.methods.search import Budget
from engine.model.tags import Decision
from engine.problem.plan import Plan
from engine.problem.problem import Mode, Orders, Problem, Recipe, Run

_SWEEPS = 30  # at an effort of 1
_NEW_LOT = (4.0, 12.0)  # a new lot is this many times smaller than a usual one
_CRUMB = 1e-7

Line = tuple[int, int]  # a reactor and one of its modes
Needs = dict[tuple[int, int], np.ndarray]  # by location and product: [P], below 0 for what comes in


class LotProjection:
    decisions: tuple[Decision, ...] = (Decision.LOT,)

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._stages = _stages(problem)

    def iterations(self, effort: float) -> int:
        return int(effort * _SWEEPS)

    def schedules(self, reference: Reference, effort: float, budget: Budget) -> Iterator[Plan]:
        """A further schedule is the same with harder capacities, so it is given only if asked for without a plan."""
        problem, needs = self._problem, _other_needs(reference, self._stages)
        runs, premiums = list(reference.result.plan.runs), _premiums(reference, self._stages, budget.seed)
        for number, stage in enumerate(self._stages):
            lines = set(stage)
            runs = [run for run in runs if (run.reactor, run.mode) not in lines]
            lots = Lots(_stage_problem(problem, stage, needs, runs, reference, premiums))
            if (case := lots.sourcing()) is None:
                continue
            for made in cool(case, self.iterations(effort), budget.part(1 / (len(self._stages) - number))):
                own = _runs(problem, stage, made[1:].reshape(len(stage), -1))
                if number + 1 < len(self._stages):
                    runs += own
                    _add_uses(problem, own, needs)
                    break
                yield Plan(runs=runs + own)
                if reference.has_plan:
                    return
            else:
                return
        yield Plan(runs=runs)


def _main(recipe: Recipe) -> int:
    return int(recipe.makes.sum(axis=1).argmax())


def _stages(problem: Problem) -> list[list[Line]]:
    """Each stage's products are used only by the stages before it in the list, unless recipes form a circle."""
    recipes = {
        (at, number): mode.recipes[0]
        for at, reactor in enumerate(problem.reactors)
        if reactor.operation == "lots"
        for number, mode in enumerate(reactor.modes)
        if mode.recipes[0].makes.any()
    }
    stages = []
    while recipes:
        used = {product for recipe in recipes.values() for product in recipe.products[recipe.uses.any(axis=1)].tolist()}
        stage = [line for line, recipe in recipes.items() if recipe.products[_main(recipe)] not in used]
        stages.append(stage or list(recipes))
        for line in stages[-1]:
            del recipes[line]
    return stages


def _premiums(reference: Reference, stages: list[list[Line]], seed: int) -> Needs:
    """What an input that is made in lots costs above its price in the LP, which knows nothing of whole set-ups.

    A unit either waits from one of the best plan's lots, or pays its share of a new one.
    """
    problem, lines = reference.result.problem, {line for stage in stages[1:] for line in stage}
    calendar, random = problem.calendar, np.random.default_rng(abs(seed))
    lots: dict[Line, dict[int, float]] = defaultdict(dict)
    for run in (run for run in reference.result.plan.runs if (run.reactor, run.mode) in lines and run.days > _CRUMB):
        lots[run.reactor, run.mode][run.slice // problem.reactors[run.reactor].grid.slices] = run.days
    premiums: Needs = {}
    usual_days = np.mean([days for own in lots.values() for days in own.values()]) if lots else inf
    for line in sorted(lines):
        reactor, mode = problem.reactors[line[0]], problem.reactors[line[0]].modes[line[1]]
        recipe = mode.recipes[0]
        place = reactor.location, int(recipe.products[_main(recipe)])
        premium = mode.start_cost / (recipe.makes[_main(recipe)].max() * usual_days) * random.uniform(*_NEW_LOT)
        tank = problem.tanks.index.get(place)
        for period in lots[line]:
            waited = calendar.start[period:] - calendar.start[period]
            held = np.where(waited > 0, inf, 0.0) if tank is None else waited * problem.tanks.holding_cost[tank, period]
            premium[period:] = np.minimum(premium[period:], held)
        premiums[place] = np.minimum(premiums.get(place, inf), premium)
    return premiums


def _other_needs(reference: Reference, stages: list[list[Line]]) -> Needs:
    result, searched = reference.result, {line for stage in stages for line in stage}
    problem, lanes = result.problem, result.problem.lanes
    needs: Needs = defaultdict(lambda: np.zeros(len(problem.calendar)))
    for place, amounts in problem.supply.items():
        needs[place] -= amounts.reshape(len(problem.calendar), -1).sum(axis=1)
    _add_uses(problem, [run for run in result.plan.runs if (run.reactor, run.mode) not in searched], needs, True)
    ordered = set(zip(problem.orders.location.tolist(), problem.orders.product.tolist(), strict=True))
    plants = {problem.reactors[reactor].location for reactor, _ in searched}
    for row in result.plan.shipments:
        source, target = int(lanes.source[row.lane]), int(lanes.target[row.lane])
        if source in plants and target not in plants and (target, row.product) not in ordered:
            needs[source, row.product][row.slice // problem.locations[source].grid.slices] += row.quantity
    for cargo in result.plan.cargo:
        needs[cargo.location, cargo.product][problem.calendar.grid(1).slice_at(cargo.day)] += cargo.loaded
    tanks = problem.tanks
    for place, tank in tanks.index.items():
        kept = np.append(tanks.minimum[tank, :-1], max(tanks.minimum[tank, -1], tanks.end_minimum[tank]))
        if kept.any():
            needs[place] += np.diff(kept, prepend=0.0)
    return needs


def _add_uses(problem: Problem, runs: list[Run], needs: Needs, with_main: bool = False) -> None:
    for run in runs:
        reactor = problem.reactors[run.reactor]
        recipe, period = reactor.modes[run.mode].recipes[run.recipe], reactor.grid.period[run.slice]
        for at, product in enumerate(recipe.products.tolist()):
            if with_main or at != _main(recipe):
                needs[reactor.location, product][period] += (recipe.uses - recipe.makes)[at, period] * run.days


def _stage_problem(
    problem: Problem, stage: list[Line], needs: Needs, others: list[Run], reference: Reference, premiums: Needs
) -> Problem:
    modes, periods = defaultdict(list), len(problem.calendar)
    for at, mode in stage:
        modes[at].append(_alone(problem.reactors[at].modes[mode], problem.reactors[at].location, reference, premiums))
    taken = np.zeros((len(problem.reactors), periods))
    for run in others:
        reactor = problem.reactors[run.reactor]
        period = reactor.grid.period[run.slice]
        taken[run.reactor, period] += run.days + reactor.modes[run.mode].setup_days[period]
    reactors = []
    for at, own in modes.items():
        reactor = problem.reactors[at]
        days = (reactor.available_days * reference.result.is_open[at]).reshape(periods, -1).sum(axis=1)
        reactors.append(replace(reactor, modes=tuple(own), available_days=np.maximum(days - taken[at], 0.0)))
    products = {int(mode.recipes[0].products[0]) for own in modes.values() for mode in own}
    return replace(problem, reactors=reactors, orders=_orders(problem, products, needs, reference))


def _alone(mode: Mode, location: int, reference: Reference, premiums: Needs) -> Mode:
    recipe, problem = mode.recipes[0], reference.result.problem
    main, daily = _main(recipe), mode.cost_per_day.copy()
    for at, product in enumerate(recipe.products.tolist()):
        if at != main:
            price = reference.prices(location, product).reshape(len(daily), -1).mean(axis=1) / problem.discount
            price = price + premiums.get((location, product), 0.0)
            daily += (recipe.uses - recipe.makes)[at] * price + (recipe.uses + recipe.makes)[at] * recipe.cost[at]
    own = slice(main, main + 1)
    alone = Recipe(recipe.name, recipe.products[own], recipe.makes[own], recipe.uses[own], recipe.cost[own])
    return replace(mode, cost_per_day=daily, recipes=(alone,))


def _orders(problem: Problem, products: set[int], needs: Needs, reference: Reference) -> Orders:
    """The products' own orders and the other needs. None costs more to leave short than it would cost to buy."""
    orders = problem.orders
    own = np.flatnonzero(np.isin(orders.product, list(products)))
    rows = []
    for (location, product), amounts in needs.items():
        if product in products:
            # What comes in meets the needs that follow it.
            left = np.diff(np.maximum.accumulate(np.maximum(np.cumsum(amounts), 0.0)), prepend=0.0)
            rows += [(location, product, period, left[period]) for period in np.flatnonzero(left > _CRUMB)]
    location, product, period, quantity = np.array(rows).reshape(-1, 4).T
    values = (orders.shortage_cost + np.abs(orders.price), *(reference.prices(*place) for place in needs))
    shortage_cost = 10 * (1 + max(np.abs(value).max(initial=0.0) for value in values))
    more = {"location": location, "product": product, "period": period, "quantity": quantity}
    more["shortage_cost"] = np.full(len(rows), shortage_cost)
    columns: dict[str, Any] = {
        field.name: np.append(values[own], more.get(field.name, np.zeros(len(rows))).astype(values.dtype))
        for field in fields(Orders)
        if isinstance(values := getattr(orders, field.name), np.ndarray)
    }
    cheapest = np.full((len(problem.locations), len(problem.products)), inf)
    for purchase in (p for p in problem.purchases if p.exists.all() and np.isinf(p.limit_per_day).all()):
        place = purchase.location, purchase.product
        cheapest[place] = min(cheapest[place], purchase.price.mean())
    bought = cheapest[columns["location"], columns["product"]] - problem.objective.maximise * columns["price"]
    columns["shortage_cost"] = np.minimum(columns["shortage_cost"], bought)
    return replace(orders, **columns)


def _runs(problem: Problem, stage: list[Line], made: np.ndarray) -> list[Run]:
    """`made` is [line, P]. A lot is set up in its period's first slice."""
    runs = []
    for line, period in np.argwhere(made > _CRUMB).tolist():
        reactor, mode = stage[line]
        recipe, slices = problem.reactors[reactor].modes[mode].recipes[0], problem.reactors[reactor].grid.slices
        runs.append(Run(reactor, period * slices, mode, 0, made[line, period] / recipe.makes[_main(recipe), period]))
    return runs
