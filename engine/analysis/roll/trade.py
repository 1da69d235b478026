"""What budgets and contracts have used up, and the sources that have been chosen."""

from dataclasses import replace

import numpy as np

from engine.analysis.roll.cells import set_state, stop_scaling
from engine.analysis.roll.cut import Cut, laid_rows, scenarios_in
from engine.analysis.roll.dated import base_rows_under, clipped
from engine.analysis.rows import key_of, tidy
from engine.check.checker import check_plan
from engine.check.replay import ABSOLUTE
from engine.data.case import Case, Table
from engine.data.names import fold
from engine.problem.build.budgets import build_budgets
from engine.problem.build.reading import Reading


def carry_budgets(cut: Cut, case: Case) -> None:
    table, overlays = case["Budgets"], base_rows_under(case, "Budgets")
    counted = _counted(cut)
    for index, row in enumerate(list(table.rows())):
        first = cut.calendar.covered(row["period"], cut.calendar.names[-1]).start if "period" in row else 0
        used = counted.get(fold(row["budget"]), np.zeros(0))[first : cut.period].sum()
        if used and (index not in overlays or "used so far" in row):
            table.set(index, "used so far", tidy(row.get("used so far", 0.0) + used))
    case.tables["Budgets"] = table = clipped(cut, case, "Budgets", cut.name)[0]
    stop_scaling(case, "Budgets", {"used so far"})
    left, uses = {fold(name) for name in table.column("budget")}, case["Budget use"]
    # A budget that is over keeps its rows of Budget use for the next span, by a row without limits.
    over = {fold(row["budget"]): row for row in uses.rows() if fold(row["budget"]) not in left}
    table.insert(len(table), [{"budget": row["budget"]} for row in over.values()])


def _counted(cut: Cut) -> dict[str, np.ndarray]:
    """By budget, [P]. One that only other scenarios have counts the plan's past as the first of them would."""
    counted = {fold(b.name): use for b, use in zip(cut.problem.budgets, cut.result.budget_use, strict=True)}
    for scenario in (None, *scenarios_in(cut.typed, "Budgets")):
        names = {fold(row["budget"]) for row in laid_rows(cut.typed, "Budgets", scenario)[0]} - counted.keys()
        if names:
            reading = Reading(replace(cut.problem.case, tables=dict(cut.problem.case.tables)))
            known = {"reactor": reading.reactors, "location": reading.locations, "product": reading.products}
            uses = laid_rows(cut.typed, "Budget use", scenario)[0]
            uses = [row for row in uses if all(row[column] in known[column] for column in known.keys() & row.keys())]
            reading.case.tables["Budgets"] = Table.from_rows("Budgets", [{"budget": name} for name in names])
            reading.case.tables["Budget use"] = Table.from_rows("Budget use", uses)
            budgets = build_budgets(reading, limits_are_soft=True)
            result = check_plan(replace(cut.problem, budgets=budgets), cut.result.plan)
            counted |= {budget.name: use for budget, use in zip(budgets, result.budget_use, strict=True)}
    return counted


def carry_contracts(cut: Cut, case: Case) -> None:
    problem, states = cut.problem, {}
    terms = {
        key_of(row, ("supplier", "location", "product")): row
        for row in problem.case["Purchases"].rows()
        if row.get("contract periods", 1) > 1
    }
    for index, purchase in enumerate(problem.purchases):
        place = problem.locations[purchase.location]
        names = purchase.supplier, place.name, problem.products[purchase.product]
        if row := terms.get(tuple(map(fold, names))):
            is_running = (purchase.settled_in == purchase.settled_in[cut.period])[place.grid.period]
            rows = (one for one in cut.result.plan.purchases if one.purchase == index and is_running[one.slice])
            bought = sum(one.quantity for one in rows if one.slice < cut.first_slice[purchase.location])
            gone = (row.get("periods gone", 0.0) + cut.period) % row["contract periods"]
            bought = tidy(bought + purchase.bought_before * is_running[0])
            states[names] = {"periods gone": gone or None, "bought so far": bought or None}
    set_state(cut, case, "Purchases", states)


def carry_sources(cut: Cut, case: Case) -> None:
    problem, lanes, sources = cut.problem, cut.problem.lanes, {}
    for lane, product, at, quantity in cut.result.plan.shipments:
        source, place = int(lanes.source[lane]), (int(lanes.target[lane]), product)
        is_chosen = problem.locations[place[0]].has_single_source and place not in problem.fixed_sources
        if is_chosen and quantity > ABSOLUTE and at < cut.first_slice[source]:
            sources[place] = source
    rows = [
        cut.names_of(at, product)
        | {"scenario": cut.scenario_for([at, source], [product]), "from": problem.locations[source].name}
        for (at, product), source in sources.items()
    ]
    case["Fixed sources"].insert(len(case["Fixed sources"]), rows)
