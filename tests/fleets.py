"""Shipping cases: one to work out by hand, and seeded ones with every port rule that suit the lean network."""

from math import inf
from random import Random

from engine.data.case import Case
from engine.methods import named
from engine.methods.options import Options
from engine.methods.search import Search
from engine.methods.workbench import Workbench

MILLS, TERMINALS, CUSTOMERS, PRODUCTS = ("North", "South"), ("East", "West"), ("Ann", "Bob", "Cy"), ("A", "B")


def with_voyages(search, budget):
    named.with_voyages(Workbench(search), budget)


def searched(problem, method=with_voyages, iterations=200, start=None, **options):
    """The Search after one method has run on it alone, for so many iterations."""
    search = Search(problem, Options(iterations=iterations, **options))
    search.start = start
    method(search, search.budget(inf, threads=1))
    return search


def one_ship(**sheets):
    """Ada takes 50 t for 100 a voyage and a day each way. The quay wants 100 t on day 8, or 10 for each tonne short."""
    return Case.from_rows(
        {
            "Settings": [{"setting": "shortage cost", "value": 10}],
            "Periods": [{"period": f"D{day + 1}"} for day in range(8)],
            "Products": [{"product": "Pulp"}],
            "Locations": [{"location": "Mill"}, {"location": "Quay"}],
            "Tanks": [{"location": "Mill", "product": "Pulp", "opening": 100}, {"location": "Quay", "product": "Pulp"}],
            "Demand": [{"location": "Quay", "product": "Pulp", "period": "D8", "quantity": 100}],
            "Vessels": [{"vessel": "Ada", "capacity": 50, "speed": 10, "voyage cost": 100}],
            "Routes": [{"route": "Out", "load at": "Mill", "discharge at": "Quay"}],
            "Distances": [{"from": "Mill", "to": "Quay", "miles": 200}],
        }
        | {name.replace("_", " "): rows for name, rows in sheets.items()}
    )


def random_fleet_case(seed, *, days=12, reactors=None, tank_limits=True, routes=None):
    random = Random(seed)
    periods = [f"D{day + 1}" for day in range(days)]

    def maybe(value, chance=0.4):
        return value if random.random() < chance else None

    def limit(value, chance=0.4):
        return maybe(value, chance if tank_limits else 0)

    def port(name, kind):
        rules = {"berths": maybe(1), "handling limit": maybe(random.randint(25, 60)), "largest vessel": maybe(55, 0.2)}
        costs = {"port fee": random.randint(0, 20), "handling cost": random.choice([0, 0.2])}
        return {"location": name, "port": kind, "port hours": random.choice([0, 8, 20])} | rules | costs

    def tank(location, product, opening, holding, **limits):
        return {"location": location, "product": product, "opening": opening, "holding cost": holding} | {
            column.replace("_", " "): value for column, value in limits.items()
        }

    def outage(**subject):
        first = random.randrange(days - 2)
        return subject | {"period": periods[first], "until": periods[first + random.randint(0, 2)]}

    has_reactors = random.random() < 0.5 if reactors is None else reactors
    sheets = {
        "Settings": [
            {"setting": "shortage cost", "value": 30},
            {"setting": "objective", "value": random.choice(["cost", "cost", "profit"])},
            {"setting": "discount rate", "value": limit(0.5, 0.25)},
        ],
        "Periods": [{"period": period} for period in periods],
        "Products": [{"product": product} for product in PRODUCTS],
        "Locations": [port(name, "load") for name in MILLS]
        + [port(name, "discharge") for name in TERMINALS]
        + [{"location": "Inland", "receiving limit": limit(12)}]
        + [{"location": name, "receiving limit": limit(15, 0.2)} for name in CUSTOMERS],
        "Tanks": [
            tank(mill, product, random.randint(10, 50), 0.02, end_minimum=maybe(8), capacity=limit(160))
            for mill in MILLS
            for product in PRODUCTS
        ]
        + [
            tank(place, product, 10, 0.03, capacity=limit(35), end_minimum=maybe(8), minimum=maybe(2, 0.2))
            for place in (*TERMINALS, "Inland")
            for product in PRODUCTS
            if random.random() < 0.85 or not tank_limits
        ]
        + [tank(name, product, random.randint(0, 12), 0.05, capacity=20) for name in CUSTOMERS for product in PRODUCTS],
        "Supply": [
            {"location": mill, "product": random.choice(PRODUCTS), "period": period, "quantity": 9}
            for mill in MILLS[has_reactors:]
            for period in periods
        ]
        + [{"location": "East", "product": "A", "period": "D2", "quantity": 4}] * (seed % 3 == 0 and not tank_limits),
        "Demand": [
            {"location": name, "product": product, "period": period, "quantity": random.randint(4, 16), "price": 12}
            | ({"late days": 2, "late cost": 0.5} if limit(True, 0.15) else {})
            for name in (*CUSTOMERS, "East")
            for product in PRODUCTS
            for period in random.sample(periods, 3)
        ],
        "Lanes": [
            {"from": source, "to": name, "cost": random.randint(1, 4), "days": random.randint(0, 1)}
            | {"limit per day": limit(10, 0.15)}
            for name in CUSTOMERS
            for source in random.sample([*TERMINALS, "Inland"], 2)
        ]
        + [
            {"from": "North", "to": "Ann", "cost": 14, "days": 1},
            {"from": "West", "to": "Inland", "cost": 1, "days": 1},
        ],
        "Vessels": [
            {"vessel": name, "kind": kind, "capacity": random.randint(35, 65), "speed": random.choice([10, 14])}
            | {"cost per mile": 0.05, "hire per day": 3, "voyage cost": random.randint(0, 25), "min load": maybe(25)}
            | {"start": maybe(random.choice(MILLS + TERMINALS), 0.7), "free from": maybe("D2")}
            for name, kind in (("Ada", "charter"), ("Bea", random.choice(["charter", "spot"])))
        ],
        "Distances": [
            {"from": one, "to": other, "miles": random.randint(60, 380)}
            for number, one in enumerate(MILLS + TERMINALS)
            for other in (MILLS + TERMINALS)[:number]
            if random.random() < 0.93
        ],
        "Outages": [outage(vessel="Ada"), outage(port=random.choice(MILLS + TERMINALS))][: random.randint(0, 2)],
    }
    if random.random() < 0.6 if routes is None else routes:
        sheets["Routes"] = [
            {"route": f"{loads} to {discharges}", "load at": loads, "discharge at": discharges}
            | {"cost": maybe(7), "vessel": maybe("Ada", 0.15)}
            for loads in ("North", "South", "North > South")
            for discharges in ("East", "West", "East > West")
        ]
    if has_reactors:
        digester = {"reactor": "Digester"}
        operation = random.choice(["run-mode", "campaign"])
        sheets["Reactors"] = [digester | {"location": "North", "operation": operation, "initial mode": maybe("A", 0.7)}]
        sheets["Modes"] = [
            digester | {"mode": mode, "start cost": 9, "setup days": maybe(0.25), "min run days": maybe(3)}
            for mode in (*PRODUCTS, "Stop")
        ]
        sheets["Recipes"] = [digester | {"mode": name, "product": name, "makes": 12, "cost": 1} for name in PRODUCTS]
        sheets["Purchases"] = [{"location": "Bob", "product": "B", "price": 9, "limit per day": 2}] * (seed % 2)
    return Case.from_rows(sheets)


SEA_RULES = ("ballast cost", "waiting", "demurrage", "loading rates", "cargo aboard", "open routes", "fixed cargo")


def with_sea_rules(case, seed, only=SEA_RULES, chance=0.5):
    """Any case with vessels, changed in place to use each of these rules by that chance."""
    random = Random(f"sea {seed}")
    on = {rule for rule in only if random.random() < chance}
    vessels, places, routes = case["Vessels"], case["Locations"], case["Routes"]
    loads, discharges = (
        [row["location"] for row in places.rows() if row.get("port") in (way, "both")] for way in ("load", "discharge")
    )
    names, goods = vessels.column("vessel"), [name for name in case["Products"].column("product") if name in PRODUCTS]
    draws = (
        ("ballast cost", "ballast cost per mile", (0.0, 0.01, 0.09)),
        ("waiting", "wait days", (1.0, 2.0, 99.0)),
        ("demurrage", "demurrage", (0.5, 4.0)),
    )
    for row in range(len(vessels)):
        for rule, column, values in draws:
            if rule in on:
                vessels.set(row, column, random.choice(values))
    for row in range(len(places) if "loading rates" in on else 0):
        if places.get(row, "port") and random.random() < 0.6:
            places.set(row, "loading rate", float(random.randint(12, 30)))
    if "cargo aboard" in on:
        laden = random.sample(goods, random.randint(1, len(goods)))
        aboard = [{"vessel": names[-1], "product": name, "quantity": float(random.randint(2, 9))} for name in laden]
        case["Aboard"].insert(0, aboard)
        ends = [*discharges, " > ".join(discharges)] if len(routes) else []
        routes.insert(len(routes), [{"route": f"Into {end}", "discharge at": end} for end in dict.fromkeys(ends)])
    if "open routes" in on:
        routes.insert(len(routes), [{"route": "Away", "load at": random.choice(loads), "cost": -3.0}])
    if "fixed cargo" in on:
        call = {"vessel": names[0], "location": loads[0], "product": goods[0]}
        pins = [call | {"day": 1.0, "loaded": 0.0}, call | {"day": float(random.randint(2, 3)), "loaded": 3.0}]
        case["Fixed cargo"].insert(0, pins[: random.randint(1, 2)])
    return case
