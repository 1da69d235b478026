"""What the runs make, use and cost, and how it flows through pipes."""

from collections import defaultdict

import numpy as np

from engine.check.replay import ABSOLUTE, Limit, Replay, Tally, columns, differs, exceeds
from engine.check.schedule import Schedule
from engine.data.numbers import number
from engine.problem.problem import NONE


def replay_production(replay: Replay, schedules: list[Schedule]) -> None:
    problem = replay.problem
    demanded = np.unique(problem.orders.product)
    piped_out, piped_in = _replay_pipes(replay)
    for schedule in schedules:
        made, used = _run_recipes(replay, schedule)
        replay.measures["made"] += float(made.sum())
        replay.measures["demanded made"] += float(made[demanded].sum())
        for counts, amounts in (("made", made), ("used", used)):
            products, at = np.nonzero(amounts)
            replay.tallies[counts].append(
                Tally(amounts[products, at], schedule.reactor.location, at, products, schedule.index)
            )
        for verb, amounts, piped in (("makes", made, piped_out), ("uses", used, piped_in)):
            for product, carried in piped[schedule.index].items():
                _check_pipes(schedule, verb, product, amounts[product], carried)
                amounts[product] = 0.0
        for cause, amounts in (("made", made), ("used", -used)):
            products, at = np.nonzero(amounts)
            replay.move(cause, schedule.reactor.location, products, at, amounts[products, at])


def _run_recipes(replay: Replay, schedule: Schedule) -> tuple[np.ndarray, np.ndarray]:
    """What a reactor makes and uses, each [product, S]."""
    period = schedule.reactor.grid.period
    made, used = np.zeros((2, len(replay.problem.products), len(period)))
    cost = np.zeros(len(period))
    for mode_index, recipe_index in np.argwhere(schedule.days.any(axis=0)).tolist():
        mode = schedule.reactor.modes[mode_index]
        recipe, running = mode.recipes[recipe_index], schedule.days[:, mode_index, recipe_index]
        cost += mode.cost_per_day[period] * running
        if len(recipe.products):
            makes, uses = recipe.makes[:, period] * running, recipe.uses[:, period] * running
            made[recipe.products] += makes
            used[recipe.products] += uses
            cost += ((makes + uses) * recipe.cost[:, period]).sum(axis=0)
    replay.pay("production", period, cost)
    return made, used


Piped = dict[int, dict[int, np.ndarray]]  # by reactor and product, [S]


def _replay_pipes(replay: Replay) -> tuple[Piped, Piped]:
    """What pipes carry from and to each reactor that has some."""
    problem = replay.problem
    flows = np.zeros((len(problem.pipes), replay.most_slices))
    which, at, quantity = columns(replay.plan.pipes, 2, 1)
    np.add.at(flows, (which, at), quantity)
    piped_out: Piped = defaultdict(dict)
    piped_in: Piped = defaultdict(dict)
    for pipe, row in zip(problem.pipes, flows, strict=True):
        grid = problem.locations[pipe.location].grid
        flow = row[: len(grid)]
        for wrong in np.flatnonzero(flow < -ABSOLUTE).tolist():
            what = f"A pipe's flow of {replay.words.stock(pipe.location, pipe.product)}"
            replay.negative(f"{what} in {replay.words.slice(grid, wrong)}", flow[wrong], grid.period[wrong])
        for end, piped, cause, sign in ((pipe.source, piped_out, "used", -1), (pipe.target, piped_in, "made", 1)):
            if end == NONE:
                replay.move(cause, pipe.location, pipe.product, np.arange(len(grid)), sign * flow)
            else:
                piped[end][pipe.product] = piped[end].get(pipe.product, 0.0) + flow
    return piped_out, piped_in


def _check_pipes(schedule: Schedule, verb: str, product: int, amount: np.ndarray, carried: np.ndarray) -> None:
    words, name = schedule.replay.words, schedule.replay.problem.products[product]
    for at in np.flatnonzero(differs(amount, carried)).tolist():
        what = f"{verb} {words.quantity(amount[at])} of {name}, but its pipes carry {words.quantity(carried[at])}"
        limit = Limit("Pipes", "product", {"product": name, "from" if verb == "makes" else "to": schedule.reactor.name})
        schedule.breach(at, "pipes", what, abs(amount[at] - carried[at]), limit)


def replay_resources(replay: Replay, schedules: list[Schedule]) -> list[np.ndarray]:
    """The use of each resource, [S]."""
    problem = replay.problem
    grids = [problem.locations[resource.location].grid for resource in problem.resources]
    uses = [np.zeros(len(grid)) for grid in grids]
    for schedule in schedules:
        for index, mode in enumerate(schedule.reactor.modes):
            for which, per_day in mode.resource_use.items():
                uses[which] += per_day * schedule.days[:, index].sum(axis=1)
    for resource, grid, use in zip(problem.resources, grids, uses, strict=True):
        most, price = resource.limit_per_day[grid.period] * grid.days, resource.excess_cost[grid.period]
        replay.pay("penalty", grid.period, np.maximum(use - most, 0.0) * np.nan_to_num(price))
        for at in np.flatnonzero(exceeds(use, most) & np.isnan(price)).tolist():
            over = use[at] - most[at]
            message = (
                f"{resource.name} at {problem.locations[resource.location].name} in "
                f"{replay.words.slice(grid, at)} is used {number(over)} over its limit of {number(most[at])}"
            )
            key = {"resource": resource.name}
            replay.breach("resource limit", message, over, grid.period[at], key, use[at] / grid.days[at])
    return uses
