"""What is in the tanks at the cut, which tanks of the farm hold it, and how old it is."""

from collections import defaultdict
from math import isnan

import numpy as np

from engine.analysis.roll.cells import keep_rows, set_state, stop_scaling
from engine.analysis.roll.cut import Cut
from engine.analysis.rows import NOISE, Row, key_of, tidy
from engine.analysis.timelines.farm import spread_pools
from engine.check.shelf_life import inflow_of, new_goods_of
from engine.data.calendar import Grid
from engine.data.case import Case
from engine.data.names import fold
from engine.problem.indices import NONE, Span

_STOCK = ("location", "product")


def carry_stock(cut: Cut, case: Case) -> None:
    problem, result, openings, farm = cut.problem, cut.result, {}, {}
    listed = {key_of(row, _STOCK) for row in problem.case["Tanks"].rows()}
    in_farm = spread_pools(result).levels
    for (location, product), tank in problem.tanks.index.items():
        if cut.takes_part(location):
            at, names = cut.first_slice[location], (problem.locations[location].name, problem.products[product])
            left = result.levels[tank][at - 1] + result.recovered[tank][at]
            for index, own in enumerate(problem.farm):
                if own.location == location and result.serving[index][at - 1] == product:
                    farm[index] = max(tidy(in_farm[index][at - 1]), 0.0)
                    left -= farm[index]
            if tuple(map(fold, names)) in listed:
                openings[names] = {"opening": tidy(left)}
    set_state(cut, case, "Tanks", openings)
    states = {
        (tank.name,): _switched(cut, index) | {"opening": farm.get(index, 0.0)}
        for index, tank in enumerate(problem.farm)
        if cut.takes_part(tank.location)
    }
    set_state(cut, case, "Tank farm", states)


def _switched(cut: Cut, index: int) -> Row:
    problem, tank = cut.problem, cut.problem.farm[index]
    switches = [
        one for one in cut.result.plan.switches if one.tank == index and one.slice < cut.first_slice[tank.location]
    ]
    if not switches:
        since = problem.case["Tank farm"].get(index, "days since switch")
        return {"days since switch": tidy(since + cut.day)} if isinstance(since, float) else {}
    last = max(switches)
    others = (problem.products[product] for product in tank.products if product != last.product)
    return {
        "product": problem.products[last.product],
        "swings to": problem.case["Tank farm"].sheet.by_name["swings to"].cell_of(others),
        "days since switch": tidy(cut.day - problem.locations[tank.location].grid.start[last.slice]),
    }


def carry_total_stock(cut: Cut, case: Case) -> None:
    """What is to be kept is what the old case opened with."""
    if not isnan(cut.problem.total_end_stock) and cut.problem.case.setting("total stock") is None:
        case.set_setting("total stock", cut.result.owned.total_end_stock)
        stop_scaling(case, "Settings", {"total stock"})


def carry_ages(cut: Cut, case: Case) -> None:
    """Stock ages gets all that came in and still counts: into each tank and, with no location, as new goods."""
    problem, shelf, table = cut.problem, cut.problem.shelf_life, case["Stock ages"]
    for index, age in enumerate(list(table.column("age"))):
        table.set(index, "age", tidy(age + cut.day))
    if shelf is None:
        return
    came: dict[tuple[int, int, Span], float] = defaultdict(float)
    for location, product, span, quantity, is_new in shelf.intakes:
        if location == NONE or cut.takes_part(location):
            came[NONE, product, span] += quantity * is_new
            came[location, product, span] += quantity * (location != NONE)
    for (location, product), new in new_goods_of(problem, cut.result.runs, cut.result.movements).items():
        if cut.takes_part(location):
            for span, quantity in _past(cut, problem.locations[location].grid, new):
                came[NONE, product, span] += quantity
    ages = {}
    base_rows = {key_of(row, _STOCK): row for row in problem.case["Tanks"].rows() if "period" not in row}
    for location, product in (place for place in problem.tanks.index if place[1] in shelf.days):
        names = problem.locations[location].name, problem.products[product]
        if row := base_rows.get(tuple(map(fold, names))):
            age = None if cut.takes_part(location) else tidy(row.get("opening age", 0.0) + cut.day)
            ages[names] = {"opening age": age}
        if cut.takes_part(location):
            inflow = inflow_of(problem, cut.result.movements, location, product)
            for span, quantity in _past(cut, problem.locations[location].grid, inflow):
                came[location, product, span] += quantity
    set_state(cut, case, "Tanks", ages)
    kept = {key: amount for key, amount in came.items() if amount > NOISE and key[2][1] >= cut.day - shelf.days[key[1]]}
    # Even with nothing in it, a row says that goods under way are not new.
    untraced = shelf.days.keys() - {product for location, product, _ in kept if location == NONE}
    kept |= {(NONE, product, (cut.day, cut.day)): 0.0 for product in untraced}
    perishing = {fold(problem.products[product]) for product in shelf.days}
    table = keep_rows(case, "Stock ages", lambda row: fold(row["product"]) not in perishing)
    table.insert(len(table), [_age_row(cut, *key, kept[key]) for key in sorted(kept, key=lambda k: (k[1], k[0], k[2]))])


def _past(cut: Cut, grid: Grid, amounts: np.ndarray) -> list[tuple[Span, float]]:
    slices = np.flatnonzero(amounts[: cut.period * grid.slices]).tolist()
    return [((round(float(grid.start[at]), 12), round(float(grid.end[at]), 12)), amounts[at]) for at in slices]


def _age_row(cut: Cut, location: int, product: int, span: Span, quantity: float) -> Row:
    cells = cut.names_of(location, product) | {"age": round(cut.day - span[0], 12), "quantity": tidy(quantity)}
    return cells | {"over": round(span[1] - span[0], 12) or None}
