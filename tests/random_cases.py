"""Seeded small cases that mix the rules. `random_case(7, without=["lots"])` or `random_case(7, only=["run-mode"])`.

Most are feasible, and all are valid and bounded. Each feature that is allowed occurs in some of the cases; `always`
puts it into every one.
"""

from collections import defaultdict
from datetime import date, timedelta
from random import Random

from engine.data.case import Case

OPERATIONS = ("campaign", "run-mode", "lots")  # with none of these there are no reactors
FEATURES = (
    *OPERATIONS,
    "changeovers", "min run", "use limits", "recipes", "co-products", "pipes", "resources", "outages", "design",
    "rest", "soft tanks", "rent", "recovery", "end limits", "total stock", "supply",
    "purchases", "contracts", "price breaks", "lanes", "lane limits", "vessels", "port limits", "generated routes",
    "late", "minimums", "slices", "uneven periods", "dated", "discount", "objectives", "second objective",
    "carried state", "pins",
)  # fmt: skip
_START = date(2027, 3, 1)
_GOODS = ("A", "B")


def random_case(seed, *, only=FEATURES, without=(), always=(), periods=None):
    unknown = {*only, *without, *always} - set(FEATURES)
    assert not unknown, f"no such features: {unknown}"
    return _Maker(seed, (set(only) | set(always)) - set(without), set(always), periods).case()


class _Maker:
    def __init__(self, seed, allowed, always, periods):
        self.random = Random(seed)
        drawn = {feature for feature in FEATURES if self.random.random() < (0.25 if feature == "vessels" else 0.5)}
        self.on = (drawn | always) & allowed
        operations = [operation for operation in OPERATIONS if operation in allowed]
        self.operations = [operation for operation in operations if operation in self.on] or operations
        self.periods = [f"T{number + 1}" for number in range(periods or self.random.randint(3, 5))]
        self.sheets = defaultdict(list)
        self.has_feed = bool(self.operations) and "purchases" in self.on
        self.places = ["Plant", "East", "West"] if self.on & {"lanes", "vessels"} else ["Plant"]
        self.horizon = 0.0

    def case(self):
        self.time()
        self.locations()
        self.tanks()
        for number in range(self.random.randint(1, 2) if self.operations else 0):
            self.reactor(f"R{number + 1}")
        self.pipes()
        self.purchases()
        self.demand()
        self.lanes()
        self.vessels()
        self.settings()
        return Case.from_rows(self.sheets)

    def add(self, sheet, *given, **cells):
        row = {name.strip("_").replace("_", " "): value for name, value in cells.items() if value is not None}
        for more in given:
            row |= more
        self.sheets[sheet].append(row)
        return row

    def some(self, feature, chance=0.5):
        return feature in self.on and self.random.random() < chance

    def maybe(self, feature, *values, chance=0.5):
        return self.random.choice(values) if self.some(feature, chance) else None

    def between(self, low, high):
        return self.random.randint(low, high)

    def pick(self, *values):
        return self.random.choice(values)

    def period(self):
        return self.random.choice(self.periods)

    def day(self):
        return (_START + timedelta(days=self.between(0, int(self.horizon) - 1))).isoformat()

    def dated(self, sheet, chance=0.3, **cells):
        if self.some("dated", chance):
            first = self.between(0, len(self.periods) - 1)
            self.add(sheet, **cells, period=self.periods[first], until=self.pick(None, *self.periods[first:]))

    def outage(self, **subject):
        if self.some("outages", 0.4):
            self.add("Outages", **subject, period=self.pick(self.day(), self.period()))

    def time(self):
        usual = self.pick(1, 2, 2, 3) + ("vessels" in self.on)
        for period in self.periods:
            days = self.maybe("uneven periods", 1, 1.5, 2, 4) or usual
            self.add("Periods", period=period, days=days)
            self.horizon += days
        self.add("Products", product="A", rest_days=self.maybe("rest", 0.5, 1, 2.5, chance=0.8))
        self.add("Products", product="B")
        if self.has_feed:
            self.add("Products", product="Feed")

    def locations(self):
        for place in self.places:
            row = self.add(
                "Locations", location=place, kind="plant" if place == "Plant" else "terminal",
                slices=self.maybe("slices", 2, 2, 3, chance=0.4),
                receiving_limit=self.maybe("lane limits", 6, 15, chance=0.3),
            )  # fmt: skip
            if place == "Plant" and self.operations and self.some("design", 0.25):
                row["purchase cost"] = self.between(20, 300)

    def tanks(self):
        for place in self.places:
            for product in (*_GOODS, *["Feed"] * (self.has_feed and place == "Plant")):
                if (place, product) != ("West", "B") or self.random.random() < 0.5:
                    self.tank(place, product)

    def tank(self, place, product):
        soft, capacity, key = (
            self.some("soft tanks", 0.8),
            self.between(30, 90),
            {"location": place, "product": product},
        )
        minimum = self.pick(0, 0, 4, 12 if soft else 6)
        opening = self.between(0 if soft else minimum, 28)
        rents = self.some("rent")
        self.add(
            "Tanks", key, opening=opening, capacity=capacity, minimum=minimum, holding_cost=self.pick(0.05, 0.1, 0.4),
            shortfall_cost=self.pick(0.5, 3, 20) if soft else None, overflow_cost=self.pick(0.3, 4) if soft else None,
            may_go_negative=True if soft and self.random.random() < 0.25 else None,
            rent_limit=self.between(5, 20) if rents else None, rent_cost=self.pick(0.1, 0.8) if rents else None,
            end_minimum=self.maybe("end limits", opening, opening // 2, chance=0.3),
            end_maximum=self.maybe("end limits", 28, chance=0.2),
        )  # fmt: skip
        self.dated("Tanks", 0.2, **key, capacity=self.between(20, 40), holding_cost=0.2)
        if self.some("supply", 0.3) or (place == "Plant" and not self.operations):
            for period in self.random.sample(self.periods, 2):
                self.add("Supply", key, period=period, quantity=self.between(3, 14))
        if self.some("carried state", 0.15):
            resting = min(opening, 3) if product == "A" and "rest" in self.on else None
            self.add("Supply", key, period="T1", slice=1, quantity=2, leaves=self.pick(1, 2), resting=resting)

    def reactor(self, name):
        operation = self.random.choice(self.operations)
        modes = ["Make A", "Make B", *["Mixed"] * self.between(0, 1), *["Stop"] * (operation == "run-mode")]
        row = self.add(
            "Reactors", reactor=name, location="Plant", operation=operation, fixed_cost_per_day=self.between(0, 8),
            initial_mode=None if operation == "lots" else self.pick(None, *modes),
            may_idle=True if operation == "run-mode" and self.random.random() < 0.3 else None,
            availability=self.maybe("use limits", 0.8, 0.9, chance=0.3),
            min_use=self.maybe("use limits", 0.2, 0.3, chance=0.2),
        )  # fmt: skip
        if "initial mode" in row and self.some("carried state"):
            row["days in mode"] = self.pick(0, 1)
        if "design" in self.on:
            row |= self.design(name)
        self.outage(reactor=name)
        for mode in modes:
            self.mode(name, mode, operation)
        if operation != "lots" and "changeovers" in self.on:
            self.changeovers(name, modes)
        if self.some("pins", 0.6) and row.get("status") != "closed" and "outages" not in self.on:
            self.add("Fixed runs", reactor=name, period=self.period(), mode="Make B", days=self.fixed_days(operation))

    def fixed_days(self, operation):
        return None if operation == "run-mode" else self.pick(None, 0.25)

    def design(self, name):
        closed = self.random.random() < 0.5
        cells = {
            "status": "closed" if closed else "open",
            "opening cost": self.pick(10, 60, 200, 10 if closed else None),
            "closing cost": self.pick(None, 2, 15),
            "continuation cost": self.pick(None, 12),
            "earliest opening": self.pick(None, None, self.period(), self.day()),
            "min open days": self.pick(None, 3),
            "min closed days": self.pick(None, 3),
            "days in status": self.maybe("carried state", 0, 2),
            "needs": "R1" if name != "R1" and closed and self.random.random() < 0.5 else None,
        }
        return {column: value for column, value in cells.items() if value is not None}

    def mode(self, reactor, mode, operation):
        key, is_limited = {"reactor": reactor, "mode": mode}, mode != "Stop" and operation != "run-mode"
        self.add(
            "Modes", key, cost_per_day=self.between(-2, 9), start_cost=self.between(0, 25),
            setup_days=self.maybe("changeovers", 0.1, 0.25),
            min_run_days=None if operation == "lots" else self.maybe("min run", 2, 3, 5),
            min_use=self.maybe("use limits", 0.2, 0.4, chance=0.3),
            max_use=self.maybe("use limits", 0.6, 0.8, chance=0.3) if is_limited else None,
        )  # fmt: skip
        self.dated("Modes", 0.2, **key, cost_per_day=self.between(0, 20), start_cost=self.between(0, 40))
        if mode == "Stop":
            return
        for recipe in ("Light", "Heavy") if mode == "Mixed" and "recipes" in self.on else (None,):
            main = {"Make A": "A", "Make B": "B"}.get(mode) or self.pick(*_GOODS)
            self.add("Recipes", key, recipe=recipe, product=main, makes=self.between(6, 16), cost=self.pick(None, 0.5))
            self.dated("Recipes", 0.15, **key, recipe=recipe, product=main, makes=self.between(4, 18))
            other = "B" if main == "A" else "A"
            if self.some("co-products"):
                self.add("Recipes", key, recipe=recipe, product=other, makes=self.between(1, 5))
            elif reactor == "R2" and other == "A" and self.on & {"pipes", "co-products"}:
                self.add("Recipes", key, recipe=recipe, product=other, uses=self.between(2, 6))
            if self.has_feed:
                self.add("Recipes", key, recipe=recipe, product="Feed", uses=self.between(5, 14))
        if self.some("resources", 0.7):
            if not self.sheets["Resources"]:
                limit, cost = self.between(3, 9), self.pick(None, 2)
                self.add("Resources", resource="Steam", location="Plant", limit_per_day=limit, excess_cost=cost)
                self.dated("Resources", resource="Steam", limit_per_day=self.between(2, 6))
            self.add("Resource use", key, resource="Steam", per_day=self.between(2, 7))

    def changeovers(self, reactor, modes):
        for old in modes:
            for new in modes:
                if old != new and self.random.random() < 0.6:
                    key = {"reactor": reactor, "from_": old, "to": new}
                    forbidden = True if new != "Stop" and self.random.random() < 0.2 else None
                    days = self.pick(None, 0.05, 0.2)
                    self.add("Changeovers", **key, cost=self.between(0, 30), days=days, forbidden=forbidden)
                    self.dated("Changeovers", 0.15, **key, cost=self.between(0, 60))

    def pipes(self):
        recipes = self.sheets["Recipes"]
        if "pipes" in self.on and any(row["product"] == "A" and "uses" in row for row in recipes):
            self.add("Pipes", product="A", from_="R1", to="R2")
            for ends in ({"from": "R1"}, {"to": "R2"}):
                if self.random.random() < 0.7:
                    self.add("Pipes", ends, product="A")

    def purchases(self):
        if "purchases" not in self.on:
            return
        if self.has_feed:
            self.purchase({"location": "Plant", "product": "Feed"}, self.between(1, 4), self.between(10, 30))
        rival = {"supplier": "Rival", "location": self.pick(*self.places), "product": self.pick(*_GOODS)}
        self.purchase(rival, self.between(8, 22), self.between(3, 10))

    def purchase(self, key, price, limit):
        takes_all, minimum = self.some("contracts", 0.2), self.maybe("contracts", 3, 8)
        self.add(
            "Purchases", key, price=price, limit_per_day=limit, take_all=takes_all or None,
            burn_value=0.5 if takes_all else self.maybe("contracts", 0.5, chance=0.2),
            minimum=None if takes_all else minimum, contract_fee=self.maybe("contracts", 5, 20),
            idle_fee=self.maybe("contracts", 4, 15) if minimum and not takes_all else None,
        )  # fmt: skip
        self.dated("Purchases", **key, price=price + self.between(0, 5))
        for above in (6, 15):
            if self.some("price breaks"):
                self.add("Price breaks", key, above=above, price=price * self.pick(0.6, 0.8, 1.5))

    def demand(self):
        for place in self.places[1:] or self.places:
            for product in _GOODS:
                for period in self.periods:
                    for category in (None, "Spot"):
                        if self.random.random() < (0.15 if category else 0.65):
                            self.order({"location": place, "product": product, "period": period}, category)

    def order(self, key, category):
        late_days = self.maybe("late", 2, 4, 7)
        self.add(
            "Demand", key, category=category, quantity=self.between(3, 22), price=self.between(10, 30),
            minimum=self.maybe("minimums", 1, 2, chance=0.15), shortage_cost=self.pick(None, 12, 25, 40),
            late_days=late_days, late_cost=self.pick(0.2, 1.5) if late_days else None,
            overdue_days=self.maybe("carried state", 1) if late_days and key["period"] == "T1" else None,
        )  # fmt: skip

    def lanes(self):
        if "lanes" not in self.on:
            return
        for source, target in (("Plant", "East"), ("Plant", "West"), ("East", "West")):
            for product in self.pick((None,), (None,), ("A", None), _GOODS):
                key = {"from_": source, "to": target, "product": product}
                self.add(
                    "Lanes", **key, cost=self.between(1, 3) * (3 if "vessels" in self.on else 1),
                    days=self.pick(0, 0, 0.5, 1, 2.25), minimum=self.maybe("lane limits", 3, 6, chance=0.25),
                    limit_per_day=self.maybe("lane limits", 5, 12, chance=0.4) or 40,
                )  # fmt: skip
                self.dated("Lanes", 0.15, **key, cost=self.between(1, 6), days=self.pick(0, 1.5))

    def vessels(self):
        if "vessels" not in self.on:
            return
        for row, port in zip(self.sheets["Locations"], ("load", "discharge", "both"), strict=True):
            row |= {"port": port, "port fee": self.between(0, 12), "port hours": self.pick(0, 8, 20)}
            row |= {"handling cost": self.pick(0, 0.2)}
            for column, value in (("berths", 1), ("handling limit", 25), ("largest vessel", 35)):
                if self.some("port limits", 0.3):
                    row[column] = value
            self.outage(port=row["location"])
        for source, target in (("Plant", "East"), ("Plant", "West"), ("East", "West")):
            self.add("Distances", from_=source, to=target, miles=self.between(60, 420))
        for name in ("Ada", "Bea")[: self.between(1, 2)]:
            self.vessel(name)
        if "generated routes" not in self.on:
            for name, ports in (("E", "East"), ("W", "West"), ("EW", "East > West")):
                reserved = "Ada" if self.random.random() < 0.15 else None
                self.add(
                    "Routes", route=name, load_at="Plant", discharge_at=ports, cost=self.pick(None, 6), vessel=reserved
                )
            is_clear = self.horizon >= 9 and all("reactor" in row for row in self.sheets["Outages"])
            if is_clear and self.some("pins") and "port limits" not in self.on:
                self.add("Fixed voyages", vessel="Ada", route="E", day=7)

    def vessel(self, name):
        start = self.pick(None, *self.places)
        self.add(
            "Vessels", vessel=name, kind=self.pick("charter", "charter", "spot"), capacity=self.between(20, 45),
            speed=self.pick(10, 14), cost_per_mile=self.pick(0.02, 0.06), hire_per_day=self.between(0, 5),
            voyage_cost=self.between(0, 20), start=start, free_from=self.pick(None, None, "T2"),
            last_call=self.maybe("carried state", 0, 1) if start else None, min_load=self.pick(None, None, 8),
        )  # fmt: skip
        self.outage(vessel=name)

    def settings(self):
        others = ("margin", "profit", "sales", "turnover", "production", "demanded production")
        objective = self.maybe("objectives", "margin", "profit", *others, chance=1) or "cost"
        seconds = [name for name in ("transport", "cost", "sales") if name != objective]
        second = self.maybe("second objective", *seconds, chance=0.4)
        values = {
            "start": _START.isoformat(),
            "unit": "t",
            "objective": objective,
            "second objective": second,
            "tolerance": 0.05 if second else None,
            "shortage cost": self.between(15, 35),
            "discount rate": self.maybe("discount", 0.1, 0.9, chance=1),
            "depreciation years": self.maybe("design", 0.05, 2),
            "recovery": self.maybe("recovery", 0.3, 1.0, chance=1),
            "keep total stock": self.maybe("total stock", True, chance=0.4),
        }
        for setting, value in values.items():
            if value is not None:
                self.add("Settings", setting=setting, value=value)
