"""From a valid case to its Problem."""

from dataclasses import replace
from math import nan

from engine.data.case import Case
from engine.data.scenarios import with_scenarios_only
from engine.problem.build.budgets import build_budgets
from engine.problem.build.fleet import build_fixed_voyages, build_miles, build_routes, build_vessels
from engine.problem.build.pins import build_fixed_design, build_fixed_runs, build_fixed_sources, build_fixed_switches
from engine.problem.build.reactors import build_pipes, build_reactors, build_resources, has_long_change
from engine.problem.build.reading import Reading, days_of, filled_rows, from_row, numbers
from engine.problem.build.shelf_life import build_shelf_life
from engine.problem.build.stock import TankRows, build_farm
from engine.problem.build.supply import build_supply
from engine.problem.build.trade import build_lanes, build_orders, build_purchases
from engine.problem.features import features_of
from engine.problem.objective import OBJECTIVE_BY_NAME
from engine.problem.problem import Location, Problem
from engine.problem.routes import candidate_routes


def build_problem(case: Case) -> Problem:
    """The case must be free of errors, with its scenario applied. Rows of other scenarios are left out."""
    case = with_scenarios_only(case, ())
    reading = Reading(case)
    objective = OBJECTIVE_BY_NAME[case.setting("objective")]
    farm, vessels = build_farm(reading), build_vessels(reading)
    tank_rows = TankRows(reading, farm)
    tanks = tank_rows.tanks(objective.counts_costs)
    design_is_free = case.setting("design") == "free" and objective.name in ("cost", "profit")
    reactors, routes = build_reactors(reading), build_routes(reading)
    supply = build_supply(reading, case["Supply"])
    total, pinned_until = case.setting("total stock"), case.setting("pinned until")
    total_end_stock = float(tanks.opening.sum() if total is None else total)
    problem = Problem(
        case=case,
        features=features_of(case) | ({"long changeovers"} if any(map(has_long_change, reactors)) else set()),
        calendar=reading.calendar,
        objective=objective,
        second_objective=OBJECTIVE_BY_NAME.get(case.setting("second objective")),
        tolerance=case.setting("tolerance"),
        discount_rate=case.setting("discount rate"),
        depreciation_years=case.setting("depreciation years") or nan,
        design_is_free=design_is_free,
        recovery=case.setting("recovery") if objective.counts_costs else 0.0,
        total_end_stock=total_end_stock if case.setting("keep total stock") else nan,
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
        resources=build_resources(reading, objective.counts_costs),
        purchases=build_purchases(reading),
        orders=build_orders(reading),
        lanes=build_lanes(reading),
        vessels=vessels,
        routes=routes,
        generates_routes=len(reading.vessels) > 0 and all(route.generated or route.is_open for route in routes),
        miles=build_miles(reading),
        fixed_runs=build_fixed_runs(reading, reactors),
        fixed_voyages=build_fixed_voyages(reading, routes),
        pinned_until_day=days_of(reading.calendar, pinned_until)[1] if pinned_until else 0.0,
        farm=farm,
        cover=tank_rows.cover(),
        disposal_cost=tank_rows.disposal_costs(),
        shelf_life=build_shelf_life(reading, tank_rows, tanks, vessels),
        budgets=build_budgets(reading, objective.counts_costs),
        fixed_switches=build_fixed_switches(reading, farm),
        fixed_design=build_fixed_design(reading, reactors, design_is_free),
        fixed_sources=build_fixed_sources(reading),
    )
    return replace(problem, routes=routes + candidate_routes(problem)) if problem.generates_routes else problem


def _locations(reading: Reading) -> list[Location]:
    rows = zip(filled_rows(reading.case["Locations"]), reading.outages("port", reading.locations), strict=True)
    return [
        from_row(
            Location,
            row,
            name=row["location"],
            kind=row["kind"] or "",
            grid=reading.calendar.grid(int(row["slices"])),
            port=row["port"] or "",
            outages=outages,
            has_single_source=row["single source"],
        )
        for row, outages in rows
    ]
