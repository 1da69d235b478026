"""Plants of shapes that no method was tuned on, each solved by `auto` and by the peer in the same time."""

import argparse
from collections import defaultdict
from collections.abc import Callable
from random import Random
from typing import Any

from benchmarks.peer import loaded
from engine import api
from engine.model.build import build_model
from engine.runner.cases import prepare


class _Sheets(defaultdict[str, list[dict[str, Any]]]):
    def __init__(self, periods: int, days: float, products: list[str], **settings: Any) -> None:
        super().__init__(list)
        self.periods = [f"P{number + 1}" for number in range(periods)]
        self["Periods"] = [{"period": period, "days": days} for period in self.periods]
        self["Products"] = [{"product": product} for product in products]
        self["Settings"] = [{"setting": name.replace("_", " "), "value": value} for name, value in settings.items()]

    def add(self, sheet: str, **cells: Any) -> None:
        self[sheet].append({name.strip("_").replace("_", " "): value for name, value in cells.items()})

    def mode(self, reactor: str, mode: str, makes: dict[str, float], uses: dict[str, float], **terms: float) -> None:
        self.add("Modes", reactor=reactor, mode=mode, **terms)
        for column, rates in (("makes", makes), ("uses", uses)):
            for product, rate in rates.items():
                self.add("Recipes", reactor=reactor, mode=mode, product=product, **{column: rate})


def oleochemicals(random: Random) -> _Sheets:
    """Three stages with co-products: splitting in campaigns, distilling in campaigns, and esters in lots."""
    oils, cuts = ["Palm", "Coco", "Tallow"], ["C12", "C14", "C16", "C18"]
    acids, esters = [f"{oil} acid" for oil in oils], [f"Ester {number}" for number in range(16)]
    plant = _Sheets(26, 7, [*oils, *acids, *cuts, *esters, "Glycerine"], objective="profit")
    plant.add("Locations", location="Works", slices=2)
    for reactor, operation in (("Splitter", "campaign"), ("Still", "campaign"), ("K1", "lots"), ("K2", "lots")):
        plant.add("Reactors", reactor=reactor, location="Works", operation=operation)
    for oil, acid in zip(oils, acids, strict=True):
        plant.add("Purchases", location="Works", product=oil, price=random.uniform(700, 900))
        plant.mode("Splitter", oil, {acid: 180, "Glycerine": 20}, {oil: 200}, start_cost=6000, setup_days=0.5)
        shares = [random.random() ** 2 + 0.05 for _ in cuts]
        yields = {cut: 170 * share / sum(shares) for cut, share in zip(cuts, shares, strict=True)}
        plant.mode("Still", oil, yields, {acid: 175}, start_cost=9000, setup_days=0.7, cost_per_day=4000)
    for number, ester in enumerate(esters):
        for kettle in ("K1", "K2")[number % 3 == 0 :]:
            plant.mode(kettle, ester, {ester: 60}, {cuts[number % 4]: 52}, start_cost=1500, setup_days=0.3)
    for product in (*acids, *cuts, *esters, "Glycerine"):
        size = 250 if product in esters else 900
        plant.add("Tanks", location="Works", product=product, opening=size / 4, capacity=size, holding_cost=0.5)
    for period in plant.periods:
        for product in random.sample(esters, 9):
            terms = {"quantity": random.randint(30, 110), "price": 1700, "shortage_cost": 200}
            plant.add("Demand", location="Works", product=product, period=period, **terms)
        for product in (*cuts, "Glycerine"):
            plant.add("Demand", location="Works", product=product, period=period, quantity=160, price=950)
    return plant


def resins(random: Random) -> _Sheets:
    """Campaigns with sequence-dependent changeovers, firm orders and hard tank limits."""
    grades = [f"Grade {number}" for number in range(9)]
    plant = _Sheets(56, 1, grades)
    plant.add("Locations", location="Works")
    for line, own in (("L1", grades[:6]), ("L2", grades[3:]), ("L3", grades[::2])):
        plant.add("Reactors", reactor=line, location="Works", initial_mode=own[0], min_use=0.4)
        for at, grade in enumerate(own):
            plant.mode(line, grade, {grade: random.randint(90, 130)}, {}, min_run_days=2, cost_per_day=3000)
            for to, other in enumerate(own):
                terms = {"cost": 900 * abs(to - at) * (1 + (to < at)), "days": 0.1 * abs(to - at)}
                if to != at:
                    plant.add("Changeovers", reactor=line, from_=grade, to=other, **terms)
    for grade in grades:
        limits = {"capacity": 700, "minimum": 40, "end_minimum": 200}
        plant.add("Tanks", location="Works", product=grade, opening=350, holding_cost=0.8, **limits)
        for period in plant.periods[random.randint(1, 4) :: 4]:
            plant.add("Demand", location="Works", product=grade, period=period, quantity=random.randint(70, 160))
    return plant


def fertiliser(random: Random) -> _Sheets:
    """A fleet with production in campaigns, and orders that may be late."""
    goods, works, ports = ["Urea", "Nitrate", "NPK"], ["North", "South"], [f"Port {number}" for number in range(5)]
    plant = _Sheets(50, 1, goods, shortage_cost=150)
    places = {name: (random.uniform(0, 700), random.uniform(0, 700)) for name in (*works, *ports)}
    for name, (x, y) in places.items():
        role = "load" if name in works else "discharge"
        plant.add("Locations", location=name, port=role, port_fee=5000, port_hours=18, berths=1)
        for other in [other for other in places if other < name]:
            miles = 60 + round(abs(complex(x, y) - complex(*places[other])))
            plant.add("Distances", from_=name, to=other, miles=miles)
        for product in goods:
            size = 9000 if name in works else 3500
            plant.add("Tanks", location=name, product=product, opening=size / 3, capacity=size, holding_cost=0.1)
    for name in works:
        plant.add("Reactors", reactor=name, location=name, initial_mode=goods[0])
        for product in goods:
            plant.mode(name, product, {product: 1100}, {}, start_cost=8000, setup_days=0.5, min_run_days=3)
    for number, capacity in enumerate((3500, 4500, 6000)):
        terms = {"speed": 12, "cost_per_mile": capacity / 250, "hire_per_day": capacity, "start": works[number % 2]}
        plant.add("Vessels", vessel=f"Ship {number}", capacity=capacity, **terms)
    for port in ports:
        for product in goods:
            for period in plant.periods[random.randint(2, 5) :: 4]:
                terms = {"quantity": random.randint(250, 650), "late_days": 5, "late_cost": 4}
                plant.add("Demand", location=port, product=product, period=period, **terms)
    return plant


PLANTS: list[Callable[[Random], _Sheets]] = [oleochemicals, resins, fertiliser]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.own_plants", description=__doc__)
    parser.add_argument("--time-limit", type=float, default=30.0)
    parser.add_argument("--no-peer", action="store_true")
    arguments = parser.parse_args()
    print("| plant | first plan | after 10 s | at the end | proven gap | peer |\n" + "| --- " * 6 + "|")
    for make in PLANTS:
        case, trace = api.Case.from_rows(make(Random(0))), list[api.Solution]()
        solution = api.solve(case, api.Options(time_limit_s=arguments.time_limit, threads=2), on_progress=trace.append)
        planned = [step for step in trace if step.objective is not None]
        early = [step.objective for step in planned if step.seconds <= 10]
        peer = "not run" if arguments.no_peer else _shown(_peer(case, arguments.time_limit))
        first = f"{planned[0].seconds:.1f} s" if planned else "never"
        values = " | ".join(map(_shown, (early[-1] if early else None, solution.objective)))
        gap = "-" if solution.gap is None else f"{solution.gap:.1%}"
        print(f"| {make.__name__} | {first} | {values} | {gap} | {peer} |", flush=True)


def _peer(case: api.Case, seconds: float) -> float | None:
    problem = prepare(case, None)[0]
    highs = loaded(build_model(problem, strong=False).program)
    highs.setOptionValue("time_limit", seconds)
    highs.run()
    info = highs.getInfo()
    return problem.objective.sign * info.objective_function_value if info.primal_solution_status == 2 else None


def _shown(value: float | None) -> str:
    return "no plan" if value is None else f"{value:,.0f}"


if __name__ == "__main__":
    main()
