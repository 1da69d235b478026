"""Adds the rules of format version 2, but for the fleet's, to a random case: `with_new_rules(random_case(7), 7)`."""

from random import Random

from tests.random_cases import random_case

RULES = (
    "blends", "farm", "long changes", "batches", "shelf life", "disposal", "cover", "budgets", "orders",
    "single source", "means", "design", "long contracts", "dated reactors",
)  # fmt: skip
# Rules after these come up by chance alone, so that adding one leaves each seed's case as it was.
_IN_TURN = 14
# They are slow to prove, and meet the new rules only in the stock balance.
_LEFT_OUT = ["vessels", "second objective", "min run", "resources", "use limits", "total stock"]


def new_random_case(seed, periods=3):
    """The rules come up in turn, each with some others."""
    rule = RULES[seed % _IN_TURN]
    needs = {
        "blends": ["purchases"], "farm": ["soft tanks", "recovery"][: seed // _IN_TURN % 3], "shelf life": ["lanes"],
        "single source": ["lanes"], "means": ["lanes"], "design": ["design"], "batches": ["lots"],
        "long contracts": ["purchases", "contracts", "price breaks"], "long changes": ["changeovers", "use limits"],
    }.get(rule, [])  # fmt: skip
    without = [*_LEFT_OUT, *["lots"] * (rule == "long changes"), *["slices"] * (seed % 2)]
    case = random_case(seed, periods=periods, always=needs, without=set(without) - set(needs))
    return with_new_rules(case, seed, [rule])


def with_new_rules(case, seed, always=()):
    maker = _Maker(case, seed)
    for rule in RULES:
        if maker.random.random() < 0.2 or rule in always:
            getattr(maker, rule.replace(" ", "_"))()
    return case


class _Maker:
    def __init__(self, case, seed):
        self.case, self.random = case, Random(f"rules {seed}")
        self.periods, self.places = case["Periods"].column("period"), case["Locations"].column("location")

    def pick(self, *values):
        return self.random.choice(values)

    def add(self, sheet, *given, **cells):
        row = {name.strip("_").replace("_", " "): value for name, value in cells.items()}
        self.case[sheet].insert(len(self.case[sheet]), [row | {k: v for more in given for k, v in more.items()}])

    def rows(self, sheet, chance=1.0):
        """Some of the base rows, with their numbers."""
        rows = enumerate(list(self.case[sheet].rows()))
        is_dated = self.case[sheet].sheet.dated
        return [(at, row) for at, row in rows if not (is_dated and "period" in row) and self.random.random() < chance]

    def set(self, sheet, row, **cells):
        for name, value in cells.items():
            self.case[sheet].set(row, name.replace("_", " "), value)

    def span(self):
        first = self.random.randrange(len(self.periods))
        return {"period": self.periods[first], "until": self.pick(None, *self.periods[first:])}

    def operation(self, reactor):
        return next(row["operation"] for _, row in self.rows("Reactors") if row["reactor"] == reactor)

    def blends(self):
        for name, (price, sulphur, viscosity) in {"Thin": (6, 1, 5), "Thick": (2, 4, 400), "Cut": (4, 3, 20)}.items():
            self.add("Products", product=name)
            self.add("Purchases", location="Plant", product=name, price=price, limit_per_day=12)
            self.add("Product qualities", product=name, quality="S", value=sulphur)
            self.add("Product qualities", product=name, quality="V", value=viscosity)
        self.add("Qualities", quality="V", law=self.pick("viscosity", "log", "0.5"))
        self.add("Product qualities", product="B", quality="S", maximum=self.pick(2, 3))
        self.add("Product qualities", product="B", quality="V", minimum=self.pick(None, 12), maximum=self.pick(40, 90))
        self.add("Product qualities", self.span(), product="B", quality="S", maximum=2.5)
        key = {"reactor": "Mixer", "mode": "Blend"}
        self.add("Reactors", reactor="Mixer", location="Plant", operation=self.pick("lots", "campaign"))
        self.add("Modes", key, blends="B", rate=self.pick(8, 14), start_cost=self.pick(0, 9), min_use=self.pick(0, 0.4))
        self.add("Modes", key, self.span(), rate=6)
        self.add("Blends", key, component="Thin", cost=0.5, min_share=self.pick(None, 0.5))
        self.add("Blends", key, component="Thick", max_share=self.pick(None, 0.2))
        self.add("Blends", key, self.pick({}, self.span()), component="Cut")

    def farm(self):
        for at, row in self.rows("Tanks"):
            if row["location"] == "Plant" and row["product"] != "Feed":
                self.set("Tanks", at, capacity=self.pick(None, 12), minimum=0, opening=0, end_minimum=None)
        for number, (product, other) in enumerate((("A", "B"), ("B", "A"), ("A", None))[: self.pick(2, 3)]):
            self.add(
                "Tank farm", tank=f"F{number}", location="Plant", product=product, swings_to=other,
                capacity=self.pick(14, 25), heel=self.pick(0, 3), opening=self.pick(3, 9), switch_cost=self.pick(0, 4),
                cleaning_days=self.pick(0, 1, 2.5), days_since_switch=self.pick(None, None, None, 1),
            )  # fmt: skip
        if self.pick(True, False):
            self.add("Outages", tank="F1", period=self.pick(*self.periods))
        if self.pick(True, False):
            self.add("Fixed tanks", tank="F0", period=self.pick(*self.periods[1:]), product="B")

    def long_changes(self):
        for at, _ in self.rows("Changeovers", 0.7):
            self.set("Changeovers", at, days=self.pick(1.2, 2.5, 3.5), cost=self.pick(0, 4))
        for at, row in self.rows("Modes", 0.4):
            if self.operation(row["reactor"]) != "lots":
                self.set("Modes", at, setup_days=self.pick(1.1, 3.2))
        for at, row in self.rows("Reactors", 0.2):
            if "initial mode" in row and row.get("status") != "closed":
                self.set("Reactors", at, changeover_days_left=self.pick(0.5, 2.2))

    def batches(self):
        for at, row in self.rows("Modes", 0.7):
            if self.operation(row["reactor"]) != "run-mode":
                self.set("Modes", at, batch_size=self.pick(4, 7))

    def shelf_life(self):
        product = self.pick(0, 1)
        self.set("Products", product, shelf_days=self.pick(2.5, 4, 5))
        for at, row in self.rows("Tanks"):
            if row["product"] == "AB"[product]:
                self.set("Tanks", at, opening_age=self.pick(None, 1), disposal_cost=self.pick(1, 3), end_minimum=None)
                if self.pick(True, False, False):
                    key = {"location": row["location"], "product": row["product"]}
                    self.add("Stock ages", key, age=2, over=self.pick(None, 1.5), quantity=4)

    def disposal(self):
        for at, row in self.rows("Tanks", 0.6):
            self.set("Tanks", at, disposal_cost=self.pick(0, 0.1, 2))
            self.add("Tanks", self.span(), location=row["location"], product=row["product"], disposal_cost=0.05)

    def cover(self):
        for at, _ in self.rows("Tanks", 0.6):
            self.set("Tanks", at, cover_days=self.pick(1, 2.5), cover_share=self.pick(None, 0.3), shortfall_cost=4)

    def budgets(self):
        for name in ("Cap", "Floor"):
            limit = {"maximum": self.pick(10, 35)} if name == "Cap" else {"minimum": self.pick(15, 60)}
            costs = {"excess cost": self.pick(None, 3), "shortfall cost": self.pick(2, 9, 9, None)}
            self.add("Budgets", self.pick({}, self.span()), limit, costs, budget=name)
            for counts in self.random.sample(("made", "used", "bought", "shipped", "delivered", "opened"), 2):
                product = None if counts == "opened" else self.pick(None, "A", "B")
                factor, place = self.pick(None, 2, 0.5, -0.5), self.pick(None, None, "Plant")
                self.add("Budget use", budget=name, counts=counts, product=product, factor=factor, location=place)

    def orders(self):
        for at, _ in self.rows("Demand", 0.6):
            self.set("Demand", at, whole=self.pick(None, True), reference=self.pick(None, f"SO-{at}"))
            self.set("Demand", at, early_days=self.pick(None, 2, 5), early_cost=self.pick(None, 0.02))

    def single_source(self):
        self.set("Locations", len(self.places) - 1, single_source=True)
        if len(self.places) > 1 and self.pick(True, False, False):
            self.add("Fixed sources", location="West", product="A", from_="East")

    def means(self):
        for at, row in self.rows("Lanes", 0.6):
            self.add(
                "Lanes", from_=row["from"], to=row["to"], product=self.pick(None, "B"), means=f"Barge {at}",
                cost=0.5, days=self.pick(0, 1.5), minimum=self.pick(None, 6), limit_per_day=self.pick(4, 9),
            )  # fmt: skip

    def design(self):
        self.set("Locations", 0, fixed_cost_per_day=self.pick(2, 7))
        if self.pick(True, False, False):
            self.add("Settings", setting="design", value="fixed")
        if self.case["Locations"].get(0, "purchase cost") is not None:
            self.add("Fixed design", location="Plant", action="buy", period=self.pick(None, "T1"))
        for at, row in self.rows("Reactors"):
            if "opening cost" in row:
                self.set("Reactors", at, latest_opening=self.pick(None, *self.periods[:2]))
            if "needs" in row or (at == 1 and self.pick(True, False)):
                self.set("Reactors", at, needs="R1", follows=True)
            action = "open" if row.get("status") == "closed" else "close"
            if action == "open" or "closing cost" in row:
                action, period = self.pick(action, action, "none"), self.pick(None, *self.periods[:2])
                self.add("Fixed design", reactor=row["reactor"], action=action, period=period)

    def long_contracts(self):
        for at, _ in self.rows("Purchases", 0.8):
            gone = self.pick(None, 1)
            self.set("Purchases", at, contract_periods=self.pick(2, 3, 5), periods_gone=gone, bought_so_far=gone and 4)

    def dated_reactors(self):
        for _, row in self.rows("Reactors", 0.7):
            share = None if len(self.case["Fixed runs"]) else self.pick(None, 0.5, 0)
            self.add("Reactors", self.span(), reactor=row["reactor"], availability=share, fixed_cost_per_day=11)
