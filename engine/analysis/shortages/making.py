"""Getting more by running a reactor longer."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from engine.analysis.shortages.steps import Cause, Node, Step, Steps, has_room
from engine.check.cells import CellFinder, stock_key
from engine.check.result import Changeover, Result
from engine.data.calendar import INSTANT
from engine.problem.problem import NONE, Recipe


class Making(Steps):
    def __init__(self, result: Result, cells: CellFinder) -> None:
        super().__init__(result, cells)
        reactors = self.problem.reactors
        self._makers: dict[tuple[int, int], list[tuple[int, int, Recipe]]] = defaultdict(list)
        for index, reactor in enumerate(reactors):
            for mode, recipe in ((m, r) for m, each in enumerate(reactor.modes) for r in each.recipes):
                for product in recipe.products[recipe.makes.any(axis=1)].tolist():
                    self._makers[reactor.location, product].append((index, mode, recipe))
        self._days = [np.zeros((len(reactor.grid), len(reactor.modes))) for reactor in reactors]
        self._busy = [np.zeros(len(reactor.grid)) for reactor in reactors]
        for run in result.plan.runs:
            self._days[run.reactor][run.slice, run.mode] += run.days
            # Time in a mode that makes nothing is there to be had.
            if reactors[run.reactor].modes[run.mode].recipes[run.recipe].makes.any():
                self._busy[run.reactor][run.slice] += run.days
        self._changes: dict[int, list[Changeover]] = defaultdict(list)
        for change in result.changeovers:
            self._busy[change.reactor][change.slice] += change.days
            self._changes[change.reactor].append(change)

    def to(self, node: Node) -> Iterator[Step]:
        location, product, at = node
        if not self._makers[location, product]:
            return
        grid = self.problem.locations[location].grid
        # What is made later than this is still resting at the slice's end.
        made_at = int(np.searchsorted(grid.start, grid.end[at] - self.problem.rest_days[product] - INSTANT)) - 1
        if made_at < 0:
            name = self.problem.products[product]
            message = f"no {name} that is made can have rested by {self.when(location, at)[1]}"
            yield Step(blocked_by=self.cause("rest", message, "Products", "rest days", {"product": name}, 0))
            return
        for index, mode, recipe in self._makers[location, product]:
            period = grid.period[made_at]
            if recipe.makes[recipe.products == product, period].any():
                yield self._run_longer(index, mode, recipe, product, made_at)

    def _run_longer(self, index: int, mode: int, recipe: Recipe, product: int, at: int) -> Step:
        reactor, modes = self.problem.reactors[index], self.result.modes[index]
        entering = reactor.initial_mode if not at else next(iter(np.flatnonzero(modes[at - 1]).tolist()), NONE)
        is_set_up = modes[at, mode] or (reactor.operation == "campaign" and entering == mode)
        cause = (
            self._lacks_time(index, mode, at)
            or (None if is_set_up else self._cannot_change(index, entering, mode, at))
            or self._lacks_resource(index, mode, at)
            or self._lacks_room(reactor.location, recipe, product, at)
        )
        name = reactor.modes[mode].name
        start = "another lot of" if reactor.operation == "lots" else "a change to"
        period = reactor.grid.period[at]
        rate = recipe.makes[recipe.products == product, period].sum()
        # What co-products are worth isn't known here, and they may well pay for the whole run.
        days = 1 / rate if np.count_nonzero(recipe.makes[:, period]) == 1 else 0.0
        cost = (
            reactor.modes[mode].cost_per_day[period] + (recipe.makes + recipe.uses)[:, period] @ recipe.cost[:, period]
        )
        cost *= days
        if days and not is_set_up:
            batch = rate * (
                reactor.available_days[at] if reactor.operation == "lots" else reactor.available_days[at:].sum()
            )
            cost += self.shared(reactor.modes[mode].start_cost[period], product, batch)
        uses = zip(recipe.products.tolist(), recipe.uses[:, period].tolist(), strict=True)
        return Step(
            takes=f"{'a longer run of' if is_set_up else start} {name} on {reactor.name}",
            blocked_by=cause,
            inputs=tuple(((reactor.location, used, at), days * amount) for used, amount in uses if amount > 0),
            cost=cost * self.problem.discount[period],
        )

    def _lacks_time(self, index: int, mode: int, at: int) -> Cause | None:
        reactor = self.problem.reactors[index]
        (period, when), key = self.when(reactor.location, at), {"reactor": reactor.name}
        available = reactor.available_days[at]
        if not self.result.is_open[index][at]:
            return self.cause("reactor", f"{reactor.name} is closed in {when}", "Reactors", "status", key, period)
        if reactor.grid.end[at] <= self.problem.pinned_until_day + INSTANT:
            message, key = f"the schedule is pinned in {when}", {"setting": "pinned until"}
            return self.cause("pin", message, "Settings", "value", key, period)
        if not available and reactor.outages:
            return self.cause("reactor", f"{reactor.name} is down in {when}", "Outages", "period", key, period)
        if not has_room(self._busy[index][at], available):
            return self.cause("reactor", f"{reactor.name} is full in {when}", "Reactors", "availability", key, period)
        share, name = reactor.modes[mode].max_use[period], reactor.modes[mode].name
        least = 0.0 if self._days[index][at, mode] else reactor.modes[mode].min_use[period] * available
        if self._busy[index][at] + least > available + INSTANT:
            message = f"{reactor.name} is too full for the min use of {name} in {when}"
            return self.cause("reactor", message, "Modes", "min use", key | {"mode": name}, period)
        if not has_room(self._days[index][at, mode], share * available):
            message = f"{name} on {reactor.name} is at its max use in {when}"
            return self.cause("reactor", message, "Modes", "max use", key | {"mode": name}, period)
        return None

    def _cannot_change(self, index: int, old: int, new: int, at: int) -> Cause | None:
        reactor, grid = self.problem.reactors[index], self.problem.reactors[index].grid
        (period, when), name = self.when(reactor.location, at), reactor.modes[new].name
        key, opening = {"reactor": reactor.name}, f"{reactor.name} can't start {name} in {when}"
        lost = reactor.modes[new].setup_days[period] + reactor.modes[new].min_use[period] * reactor.available_days[at]
        changes = [change for change in self._changes[index] if change.slice <= at]
        changes_now = bool(changes) and changes[-1].slice == at
        if reactor.operation == "campaign" and changes_now and self._days[index][at, changes[-1].new_mode] > 0:
            return self.cause("reactor", f"{opening}, having one change there", "Reactors", "operation", key, period)
        if reactor.operation != "lots" and old not in (NONE, new):
            lost += reactor.change_days[period, old, new]
            old_name = reactor.modes[old].name
            if reactor.forbidden[period, old, new]:
                message, key = f"{opening}: it is forbidden after {old_name}", key | {"from": old_name, "to": name}
                return self.cause("reactor", message, "Changeovers", "forbidden", key, period)
            since = next((change.slice for change in reversed(changes) if change.slice < at), None)
            free = reactor.first_change_day
            if since is not None:
                free = grid.start[since] + reactor.modes[old].min_run_days[grid.period[since]]
            if grid.start[at] < free - INSTANT:
                message = f"{opening}, within the min run of {old_name}"
                return self.cause("reactor", message, "Modes", "min run days", key | {"mode": old_name}, period)
        if not has_room(self._busy[index][at] + lost, reactor.available_days[at]):
            message = f"{reactor.name} is too full to start {name} in {when}"
            return self.cause("reactor", message, "Reactors", "availability", key, period)
        return None

    def _lacks_resource(self, index: int, mode: int, at: int) -> Cause | None:
        reactor = self.problem.reactors[index]
        period, when = self.when(reactor.location, at)
        for which, per_day in reactor.modes[mode].resource_use.items():
            resource = self.problem.resources[which]
            most = resource.limit_per_day[period] * reactor.grid.days[at]
            if per_day > 0 and not has_room(self.result.resource_use[which][at], most):
                message, key = f"{resource.name} is used up in {when}", {"resource": resource.name}
                return self.cause("resource", message, "Resources", "limit per day", key, period)
        return None

    def _lacks_room(self, location: int, recipe: Recipe, product: int, at: int) -> Cause | None:
        """A co-product has to go somewhere."""
        tanks, grid = self.problem.tanks, self.problem.locations[location].grid
        for other in recipe.products[(recipe.makes[:, grid.period[at]] > 0) & (recipe.products != product)].tolist():
            if (tank := tanks.index.get((location, other))) is None:
                continue
            room = (tanks.capacity[tank] + tanks.rent_limit[tank])[grid.period]
            levels = self.result.levels[tank]
            full = next((later for later in range(at, len(grid)) if not has_room(levels[later], room[later])), None)
            if full is not None:
                period, when = self.when(location, full)
                message = f"the tank of the co-product {self.words.stock(location, other)} is full in {when}"
                return self.cause(
                    "tank", message, "Tanks", "capacity", stock_key(self.problem, location, other), period
                )
        return None
