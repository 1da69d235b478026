"""One run-mode reactor as a line of cells: its choices, and what each step from one to the next costs and takes."""

from collections import defaultdict
from functools import cached_property
from math import isnan

import numpy as np

from engine.data.calendar import INSTANT
from engine.methods.tabu.layout import IDLE, STEP, TERMS
from engine.methods.tabu.surroundings import Place, Surroundings
from engine.problem.problem import NONE, Recipe, Run

_PIN_TOLERANCE = 1e-5  # days


class Line:
    def __init__(self, around: Surroundings, index: int) -> None:
        self.problem, self.index = around.problem, index
        self.reactor = reactor = around.problem.reactors[index]
        self.available = reactor.available_days * around.is_open[index] * bool(reactor.modes)
        self.slices = np.flatnonzero(self.available > INSTANT)
        self.periods = reactor.grid.period[self.slices]
        # The mode and the recipe of each choice.
        self.choices = [(NONE, NONE)] + [
            (m, r) for m, mode in enumerate(reactor.modes) for r in range(len(mode.recipes))
        ]
        self.modes = np.array([mode for mode, _ in self.choices])
        self.places: list[Place] = sorted(
            {(reactor.location, int(product)) for _, recipe in self._recipes() for product in recipe.products}
        )
        self.resources = sorted({resource for mode in reactor.modes for resource in mode.resource_use})
        self.pins: dict[int, list[Run]] = defaultdict(list)
        for pin in self.problem.fixed_runs:
            if pin.reactor == index:
                self.pins[pin.slice].append(pin)

    @property
    def initial_choice(self) -> int:
        return IDLE if self.reactor.initial_mode == NONE else self.choices.index((self.reactor.initial_mode, 0))

    def first_position(self, day: float | np.ndarray) -> np.ndarray:
        """Of those that start on or after that day."""
        return np.searchsorted(self.reactor.grid.start[self.slices], np.asarray(day) - INSTANT)

    @cached_property
    def rates(self) -> np.ndarray:
        """[P, choice, store]: what a day's running adds to its places, and then to its resources."""
        rates = np.zeros((len(self.problem.calendar), len(self.choices), len(self.places) + len(self.resources)))
        products = [product for _, product in self.places]
        for choice, recipe in self._recipes():
            rates[:, choice, np.searchsorted(products, recipe.products)] = (recipe.makes - recipe.uses).T
            for resource, use in self.reactor.modes[self.modes[choice]].resource_use.items():
                rates[:, choice, len(products) + self.resources.index(resource)] = use
        return rates

    def kinds(self) -> tuple[np.ndarray, list[int]]:
        """Each position's kind, and a position of each kind."""
        reactor = self.reactor
        dated = [self.rates, *self._mode_values]
        dated += [table for table in (reactor.change_cost, reactor.change_days, reactor.forbidden) if table.strides[0]]
        first_of_kind: dict[tuple, int] = {}
        firsts = []
        for position, (time, period) in enumerate(zip(self.slices.tolist(), self.periods.tolist(), strict=True)):
            pins = tuple((pin.mode, pin.recipe, repr(pin.days)) for pin in self.pins.get(time, ()))
            rules = (pins, self._is_frozen(time), self._held_through_outage(position))
            key = (self.available[time], rules, *(table[period].tobytes() for table in dated))
            firsts.append(first_of_kind.setdefault(key, position))
        examples = list(first_of_kind.values())
        return np.searchsorted(examples, firsts), examples

    def steps(self, position: int) -> np.ndarray:
        """[choice held, cell]"""
        reactor, period, time = self.reactor, self.periods[position], int(self.slices[position])
        available, old, new = self.available[time], self.modes[:, None], self.modes[None, :]
        start_cost, setup_days, min_use, max_use = (values[period] for values in self._mode_values)
        changes = (new != NONE) & (new != old)
        between = changes & (old != NONE)
        days = (available - changes * setup_days - between * reactor.change_days[period][old, new]) * (new != NONE)
        fault = (days < reactor.min_use * available - INSTANT) | (between & reactor.forbidden[period][old, new])
        days = np.where(days > INSTANT, days, 0.0)
        fault |= (days > 0) & ((days < min_use * available - INSTANT) | (days > max_use * available + INSTANT))
        fault[:, IDLE] |= not reactor.may_idle
        held = np.where(new == NONE, old, new)
        for mode in self._held_through_outage(position):
            fault |= held != mode
        fault |= self._breaks_pins(time, held, days, changes)
        steps = np.zeros(changes.shape, STEP)
        steps["cost"] = changes * start_cost + between * reactor.change_cost[period][old, new]
        steps["cost"] *= self.problem.objective.cost_weight("changeover")
        steps["days"], steps["changes"], steps["fault"] = days, changes, fault
        return steps

    def terms(self, unit_prices: np.ndarray) -> np.ndarray:
        """[position, choice], given what a unit costs that is added to each of its places: [position, place]."""
        terms = np.zeros((len(self.slices), len(self.choices)), TERMS)
        flows = self.rates[self.periods, :, : len(self.places)]
        terms["price"] = self._running_cost()[self.periods] + np.einsum("tcp,tp->tc", flows, unit_prices)
        starts = self.reactor.grid.start[self.slices, None]
        terms["lock"] = self.first_position(starts + self._by_choice("min_run_days")[self.periods])
        if len(self.slices):
            terms["deviation"] = np.add.reduceat(self.deviation, self.slices)
        return terms

    @cached_property
    def deviation(self) -> np.ndarray:
        """[S, choice]: the cost of holding it, for differing from the published schedule."""
        published = self.problem.published
        if published is None:
            return np.zeros((len(self.available), len(self.choices)))
        holds = self.modes[:, None] == np.arange(len(self.reactor.modes))
        return published.change_cost * (published.modes[self.index][:, None, :] != holds).any(axis=2)

    def _recipes(self) -> list[tuple[int, Recipe]]:
        return [(c, self.reactor.modes[mode].recipes[recipe]) for c, (mode, recipe) in enumerate(self.choices) if c]

    def _by_choice(self, name: str) -> np.ndarray:
        """[P, choice]"""
        columns = [getattr(self.reactor.modes[mode], name) for mode in self.modes[1:]]
        return np.column_stack([np.zeros(len(self.problem.calendar)), *columns])

    @cached_property
    def _mode_values(self) -> list[np.ndarray]:
        return [self._by_choice(name) for name in ("start_cost", "setup_days", "min_use", "max_use")]

    def _running_cost(self) -> np.ndarray:
        """[P, choice]: of one day."""
        problem, weight = self.problem, self.problem.objective.cost_weight
        money, measures = self._by_choice("cost_per_day"), np.zeros((len(problem.calendar), len(self.choices)))
        for choice, recipe in self._recipes():
            money[:, choice] += (recipe.cost * (recipe.makes + recipe.uses)).sum(axis=0)
            is_demanded = np.isin(recipe.products, problem.orders.product)
            measures[:, choice] = (weight("made") + weight("demanded made") * is_demanded) @ recipe.makes
        return money * weight("production") * problem.discount[:, None] + measures

    def _is_frozen(self, time: int) -> bool:
        return bool(self.reactor.grid.end[time] <= self.problem.pinned_until_day + INSTANT)

    def _held_through_outage(self, position: int) -> tuple[int, ...]:
        """The modes pinned in the slices without available time that follow this position."""
        end = self.slices[position + 1] if position + 1 < len(self.slices) else len(self.available)
        return tuple(pin.mode for time in range(self.slices[position] + 1, end) for pin in self.pins.get(time, ()))

    def _breaks_pins(self, time: int, held: np.ndarray, days: np.ndarray, changes: np.ndarray) -> np.ndarray:
        pins, is_frozen = self.pins.get(time, []), self._is_frozen(time)
        if not pins:
            return ((days > 0) | changes) & is_frozen
        breaks = held != pins[0].mode
        timed = [pin for pin in pins if not isnan(pin.days)]
        if timed:
            pinned_days = sum(pin.days for pin in timed)
            # The mode's other recipes may fill the rest of the slice.
            is_whole = len(timed) == len(self.reactor.modes[pins[0].mode].recipes) or (is_frozen and timed == pins)
            breaks |= (days < pinned_days - _PIN_TOLERANCE) | (is_whole & (days > pinned_days + _PIN_TOLERANCE))
        return breaks
