"""From a valid case to its Problem."""

from dataclasses import replace
from math import nan

import numpy as np

from engine.data.case import Case
from engine.problem.build_fleet import build_fixed_voyages, build_miles, build_routes, build_vessels
from engine.problem.build_reactors import build_fixed_runs, build_pipes, build_reactors, build_resources
from engine.problem.build_supply import build_supply
from engine.problem.build_trade import build_lanes, build_orders, build_purchases
from engine.problem.features import features_of
from engine.problem.objective import OBJECTIVE_BY_NAME
from engine.problem.problem import Location, Problem, Tanks
from engine.problem.reading import Dated, Reading, days_of, filled_rows, numbers
from engine.problem.routes import candidate_routes


def build_problem(case: Case) -> Problem:
    """The case must be free of errors, with its scenario applied. Rows of other scenarios are left out."""
    case = _base_rows(case)
    reading = Reading(case)
    objective = OBJECTIVE_BY_NAME[case.setting("objective")]
    tanks = _tanks(reading, objective.counts_costs)
    reactors, routes = build_reactors(reading), build_routes(reading)
    resources = build_resources(reading)
    if not objective.counts_costs:
        resources = [replace(resource, excess_cost=resource.excess_cost * nan) for resource in resources]
    supply = build_supply(reading)
    total, pinned_until = case.setting("total stock"), case.setting("pinned until")
    problem = Problem(
        case=case,
        features=features_of(case),
        calendar=reading.calendar,
        objective=objective,
        second_objective=OBJECTIVE_BY_NAME.get(case.setting("second objective")),
        tolerance=case.setting("tolerance"),
        discount_rate=case.setting("discount rate"),
        depreciation_years=case.setting("depreciation years") or nan,
        design_is_free=case.setting("design") == "free" and objective.name in ("cost", "profit"),
        recovery=case.setting("recovery") if objective.counts_costs else 0.0,
        total_end_stock=float(tanks.opening.sum() if total is None else total)
        if case.setting("keep total stock")
        else nan,
        ends_as_it_opens=total is None,
        products=reading.products.names,
        rest_days=numbers(case["Products"], "rest days"),
        locations=_locations(reading),
        tanks=tanks,
        supply=supply.net,
        resting=supply.resting,
        inbound=supply.inbound,
        due_calls=supply.due_calls,
        reactors=reactors,
        pipes=build_pipes(reading, reactors),
        resources=resources,
        purchases=build_purchases(reading),
        orders=build_orders(reading),
        lanes=build_lanes(reading),
        vessels=build_vessels(reading),
        routes=routes,
        generates_routes=len(reading.vessels) > 0 and all(route.generated or route.is_open for route in routes),
        miles=build_miles(reading),
        fixed_runs=build_fixed_runs(reading, reactors),
        fixed_voyages=build_fixed_voyages(reading, routes),
        pinned_until_day=days_of(reading.calendar, pinned_until)[1] if pinned_until else 0.0,
    )
    return replace(problem, routes=routes + candidate_routes(problem)) if problem.generates_routes else problem


def _base_rows(case: Case) -> Case:
    tables = dict(case.tables)
    for name, table in case.tables.items():
        if any(table.columns.get("scenario", ())):
            tables[name] = table.take(row for row, scenario in enumerate(table.column("scenario")) if scenario is None)
    return replace(case, tables=tables)


def _locations(reading: Reading) -> list[Location]:
    rows = zip(filled_rows(reading.case["Locations"]), reading.outages("port", reading.locations), strict=True)
    return [
        Location(
            name=row["location"],
            kind=row["kind"] or "",
            grid=reading.calendar.grid(int(row["slices"])),
            latitude=row["latitude"],
            longitude=row["longitude"],
            purchase_cost=row["purchase cost"],
            receiving_limit=row["receiving limit"],
            port=row["port"] or "",
            port_fee=row["port fee"],
            port_hours=row["port hours"],
            handling_cost=row["handling cost"],
            handling_limit=row["handling limit"],
            berths=row["berths"],
            largest_vessel=row["largest vessel"],
            loading_rate=row["loading rate"],
            outages=outages,
        )
        for row, outages in rows
    ]


def _tanks(reading: Reading, limits_are_soft: bool) -> Tanks:
    table = reading.case["Tanks"]
    dated = Dated(table, reading.calendar, reading.places(table))
    shortfall_cost, overflow_cost = (
        dated.values(column) * (1.0 if limits_are_soft else nan) for column in ("shortfall cost", "overflow cost")
    )
    return Tanks(
        location=dated.key_part(0),
        product=dated.key_part(1),
        opening=dated.values("opening")[:, 0],
        end_minimum=dated.values("end minimum")[:, 0],
        end_maximum=dated.values("end maximum")[:, 0],
        capacity=dated.values("capacity"),
        minimum=dated.values("minimum"),
        holding_cost=dated.values("holding cost"),
        shortfall_cost=shortfall_cost,
        overflow_cost=overflow_cost,
        may_go_negative=(dated.values("may go negative") > 0) & ~np.isnan(shortfall_cost),
        rent_limit=dated.values("rent limit"),
        rent_cost=dated.values("rent cost"),
    )
