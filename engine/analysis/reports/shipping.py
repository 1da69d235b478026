"""Voyages, port calls, and the list for the jetty."""

from math import ceil, floor, nan

import pandas as pd

from engine.analysis.reports.labels import with_moments
from engine.analysis.timelines.berths import visits
from engine.analysis.timelines.vessels import vessel_bars
from engine.check.result import Result
from engine.data.calendar import INSTANT

_BY_FEATURE = {
    "aboard": "cargo aboard",
    "waiting days": "waiting",
    "berth days": "loading rates",
    "demurrage": "demurrage",
}


def voyages(result: Result) -> pd.DataFrame:
    """A row for each voyage. Its cost includes ballast, handling and demurrage, and is not discounted.

    The last columns are there only if the case has cargo aboard, or waits or long calls.
    """
    problem, rows = result.problem, []
    for sailing in result.sailings:
        vessel, route = problem.vessels[sailing.voyage.vessel], sailing.voyage.route
        ports = " > ".join(problem.locations[port].name for port in route.ports)
        days = (sailing.voyage.day + 1, sailing.last_day + 1, 0 if sailing.aboard else sailing.ballast_days)
        cargo = (sailing.loaded, sailing.carried / vessel.capacity)
        waited = sum(max(call.waited, 0) for call in sailing.calls)
        more = (sailing.aboard, waited, len(sailing.berth_days), sailing.added_days * vessel.demurrage)
        rows.append((vessel.name, route.name, ports, *days, *cargo, sailing.cost, *more))
    columns = ["vessel", "route", "ports", "first day", "last day", "ballast days", "loaded", "share full", "cost"]
    table = pd.DataFrame(rows, columns=[*columns, *_BY_FEATURE])
    table = table.drop(columns=[name for name, feature in _BY_FEATURE.items() if feature not in problem.features])
    return with_moments(problem, table, {"first day": "first call", "last day": "last call"})


def calls(result: Result) -> pd.DataFrame:
    """A row for each product on each day of a call, and one for a day that handles nothing."""
    problem, rows = result.problem, []
    for bar in vessel_bars(result):
        if bar.sailing and bar.kind in ("load", "discharge"):
            vessel, port = problem.vessels[bar.vessel].name, problem.locations[bar.location].name
            for day in range(int(bar.start), int(bar.end)):
                cargo: list[tuple] = [(problem.products[row.product], *row[4:]) for row in bar.cargo if row.day == day]
                for handled in cargo or [(None, 0.0, 0.0)]:
                    rows.append((vessel, bar.sailing.voyage.route.name, day + 1, port, *handled))
    table = pd.DataFrame(rows, columns=["vessel", "route", "day", "location", "product", "loaded", "discharged"])
    return with_moments(problem, table, {"day": "date"})


def jetty(result: Result) -> pd.DataFrame:
    """By port and day: calls, waiting, closures, and Supply and Demand with a reference. A row for each product."""
    problem, rows = result.problem, []
    for visit in visits(result):
        days = (floor(visit.start + INSTANT) + 1, ceil(visit.end - INSTANT))
        what = (problem.locations[visit.port].name, *days, visit.kind, visit.name or None)
        parcel: list[tuple] = [(problem.products[product], amount) for product, amount in visit.parcel.items()]
        rows += [(*what, *handled, visit.remark or None) for handled in parcel or [(None, nan)]]
    columns = ["location", "first day", "last day", "activity", "ship", "product", "quantity", "remark"]
    return with_moments(problem, pd.DataFrame(rows, columns=columns), {"first day": "from", "last day": "until"})
