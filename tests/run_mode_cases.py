"""Seeded cases whose schedule fixes all flows, and that mix every rule that touches a run-mode reactor."""

import math
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from random import Random

import numpy as np

from engine.data.case import Case
from engine.methods.tabu.evaluation import load
from engine.methods.tabu.layout import CELL, new_state
from engine.problem.build import build_problem

_PRODUCTS = ("Crude", "Distillate", "Oil", "Bitumen")


def run_mode_problem(seed, periods=12, reactors=2, modes=3, setups=True):
    problem = build_problem(Case.from_rows(_Maker(seed, periods, setups).sheets(reactors, modes)))
    short = [_without_long_changes(reactor) for reactor in problem.reactors]
    return replace(problem, reactors=short, features=problem.features - {"long changeovers"})


def _without_long_changes(reactor):
    """They are beyond the search's scope."""
    days = reactor.change_days + np.array([mode.setup_days for mode in reactor.modes]).T[:, None, :]
    is_long = days > (reactor.availability * reactor.grid.days[:: reactor.grid.slices])[:, None, None] + 1e-9
    return replace(reactor, forbidden=reactor.forbidden | is_long) if is_long.any() else reactor


def two_inks(**sheets):
    """Red is wanted on day 2 and blue on day 4. A change costs 10 and a day in stock 1, so the best plan costs 20."""
    inks = ("Red", "Blue")
    rows = {
        "Periods": [{"period": f"D{day}"} for day in range(1, 5)],
        "Products": [{"product": ink} for ink in inks],
        "Locations": [{"location": "Works"}],
        "Tanks": [{"location": "Works", "product": ink, "holding cost": 1} for ink in inks],
        "Reactors": [{"reactor": "Mill", "location": "Works", "operation": "run-mode", "may idle": True}],
        "Modes": [{"reactor": "Mill", "mode": ink, "start cost": 10} for ink in inks],
        "Recipes": [{"reactor": "Mill", "mode": ink, "product": ink, "makes": 1} for ink in inks],
        "Demand": [
            {"location": "Works", "product": "Red", "period": "D2", "quantity": 1},
            {"location": "Works", "product": "Blue", "period": "D4", "quantity": 1},
        ],
    }
    return build_problem(Case.from_rows(rows | {name.replace("_", " "): more for name, more in sheets.items()}))


def all_schedules(tables):
    """[schedule, reactor, position]"""
    places = [(reactor, at) for reactor, facts in enumerate(tables.reactors) for at in range(facts["positions"])]
    choices = [np.arange(*tables.reactors[reactor][["first_choice", "choices"]], dtype=CELL) for reactor, _ in places]
    schedules = np.zeros((math.prod(map(len, choices)), *tables.positions.shape), CELL)
    for (reactor, at), cells in zip(places, np.meshgrid(*choices, indexing="ij"), strict=True):
        schedules[:, reactor, at] = cells.ravel()
    return schedules


def loaded(tables, cells):
    state = new_state(tables, 0)
    state.cells[:] = cells
    load(tables, state, 1.0)
    return state


def scores_of(tables, schedules):
    """As `loaded` gives them. Numba takes far longer to tell its arguments' types than to run, so it is asked once."""
    state = loaded(tables, schedules[0])
    scores = np.zeros(len(schedules), state.score.dtype)
    run = load.compile(tuple(map(load.typeof_pyval, (tables, state, 1.0))))
    for row, cells in enumerate(schedules):
        state.cells[:] = cells
        run(tables, state, 1.0)
        scores[row] = state.score[0]
    return scores


class _Maker:
    def __init__(self, seed, periods, setups):
        self.random, self.setups = Random(seed), setups
        self.periods = [f"T{number}" for number in range(periods)]
        self.rows = defaultdict(list)

    def sheets(self, reactors, modes):
        uneven = self.pick(True, False)
        for period in self.periods:
            self.add("Periods", period=period, days=self.pick(1, 1.5, 2) if uneven else 1)
        for product in _PRODUCTS:
            self.add("Products", product=product)
        self.add("Locations", location="Plant")
        self.add("Locations", location="Annex", slices=2)
        places = ["Plant", *(self.pick("Plant", "Plant", "Annex") for _ in range(reactors - 1))]
        for place in dict.fromkeys(places):
            self.place(place)
        for number, place in enumerate(places):
            self.reactor(f"R{number}", place, [f"M{mode}" for mode in range(modes)])
        settings = {
            "start": "2027-03-01",
            "objective": self.pick("cost", "cost", "cost", "profit", "margin", "demanded production"),
            "recovery": self.pick(0, 0, 0.4, 1),
            "discount rate": self.pick(0, 0.9),
        }
        for setting, value in settings.items():
            self.add("Settings", setting=setting, value=value)
        return self.rows

    def add(self, sheet, *given, **cells):
        row = {name.strip("_").replace("_", " "): value for name, value in cells.items() if value is not None}
        self.rows[sheet].append(row | (given[0] if given else {}))

    def dated(self, sheet, key, **cells):
        if self.random.random() < 0.3:
            first = self.random.randrange(len(self.periods))
            self.add(sheet, key, **cells, period=self.periods[first], until=self.pick(*self.periods[first:]))

    def pick(self, *values):
        return self.random.choice(values)

    def rarely(self, value, chance=0.15):
        return value if self.random.random() < chance else None

    def place(self, place):
        for product in _PRODUCTS:
            key, soft = {"location": place, "product": product}, self.random.random() < 0.8
            self.add(
                "Tanks", key, opening=self.pick(15, 30, 45) if soft else 90, minimum=self.pick(0, 8, 20),
                capacity=self.pick(40, 60) if soft else 200, holding_cost=self.pick(0.05, 0.3),
                shortfall_cost=self.pick(0.2, 9) if soft else None, overflow_cost=self.pick(0.1, 7) if soft else None,
                may_go_negative=self.rarely(True, 0.8 * soft), rent_limit=self.pick(0, 12), rent_cost=0.4,
                end_minimum=self.rarely(15, 0.1), end_maximum=self.rarely(120, 0.1),
            )  # fmt: skip
            self.dated("Tanks", key, minimum=25, holding_cost=0.6)
            self.add("Supply", key, period=self.pick(*self.periods), quantity=self.pick(5, 14))
            for period in self.random.sample(self.periods, len(self.periods) // 3) if place == "Plant" else ():
                quantity = self.pick(3, 7.5, 11)
                self.add("Demand", key, period=period, quantity=quantity, minimum=quantity, price=4)
        key = {"resource": f"Steam {place}"}
        self.add("Resources", key, location=place, limit_per_day=self.pick(5, 8), excess_cost=self.pick(None, 3, 3))
        self.dated("Resources", key, limit_per_day=4)

    def reactor(self, name, place, modes):
        initial = self.pick(None, *modes)
        self.add(
            "Reactors", reactor=name, location=place, operation="run-mode", initial_mode=initial,
            days_in_mode=self.pick(None, 1) if initial else None, may_idle=self.pick(True, False),
            availability=self.pick(1, 1, 0.8), min_use=self.rarely(0.75), fixed_cost_per_day=2, continuation_cost=5,
        )  # fmt: skip
        if self.random.random() < 0.5:
            day = date(2027, 3, 1) + timedelta(days=self.random.randrange(len(self.periods)))
            self.add("Outages", reactor=name, period=day.isoformat())
        for mode in modes:
            self.mode({"reactor": name, "mode": mode}, place, is_stop=mode == modes[0])
            for old in (old for old in modes if old != mode):
                key, days = {"reactor": name, "from": old, "to": mode}, self.pick(0, 0.2) * self.setups
                self.add("Changeovers", key, cost=self.pick(0, 6, 20), days=days, forbidden=self.rarely(True))
                self.dated("Changeovers", key, cost=35, days=self.pick(0, 1.2) * self.setups)
        if self.random.random() < 0.3:
            self.add("Fixed runs", reactor=name, period=self.pick(*self.periods[2:]), mode=self.pick(*modes))

    def mode(self, key, place, is_stop):
        self.add(
            "Modes", key, cost_per_day=self.pick(-3, 0, 5), start_cost=self.pick(4, 15),
            setup_days=self.pick(0, 0.1) * self.setups, min_run_days=self.pick(0, 0, 2, 3.5),
            min_use=self.rarely(0.8), max_use=self.rarely(0.95, 0.05),
        )  # fmt: skip
        self.dated("Modes", key, cost_per_day=9, start_cost=30, min_run_days=2)
        if not is_stop:
            used, *made = self.random.sample(_PRODUCTS, self.pick(2, 3))
            self.add("Recipes", key, product=used, uses=self.pick(4, 7), cost=self.pick(0, 0.2))
            for product in made:
                self.add("Recipes", key, product=product, makes=self.pick(3, 6.5), cost=self.pick(0, 0.3))
            self.dated("Recipes", key | {"product": made[0]}, makes=9)
            self.add("Resource use", key, resource=f"Steam {place}", per_day=self.pick(2, 3, 5))
