"""Voyages and port calls."""

import pandas as pd

from engine.analysis.reports.labels import with_moments
from engine.analysis.vessel_timeline import vessel_bars
from engine.check.result import Result


def voyages(result: Result) -> pd.DataFrame:
    """A row for each voyage. Its cost includes ballast and handling, and is not discounted."""
    problem, rows = result.problem, []
    for sailing in result.sailings:
        vessel, route = problem.vessels[sailing.voyage.vessel], sailing.voyage.route
        ports = " > ".join(problem.locations[port].name for port in route.ports)
        days = (sailing.call_days[0] + 1, sailing.call_days[-1] + 1, sailing.ballast_days)
        rows.append(
            (vessel.name, route.name, ports, *days, sailing.loaded, sailing.loaded / vessel.capacity, sailing.cost)
        )
    columns = ["vessel", "route", "ports", "first day", "last day", "ballast days", "loaded", "share full", "cost"]
    table = pd.DataFrame(rows, columns=columns)
    return with_moments(problem, table, {"first day": "first call", "last day": "last call"})


def calls(result: Result) -> pd.DataFrame:
    """A row for each product at each call, and one for a call that handles nothing."""
    problem, rows = result.problem, []
    for bar in vessel_bars(result):
        if bar.sailing and bar.kind in ("load", "discharge"):
            vessel, port = problem.vessels[bar.vessel].name, problem.locations[bar.location].name
            cargo: list[tuple] = [(problem.products[row.product], row.loaded, row.discharged) for row in bar.cargo]
            for handled in cargo or [(None, 0.0, 0.0)]:
                rows.append((vessel, bar.sailing.voyage.route.name, int(bar.start) + 1, port, *handled))
    table = pd.DataFrame(rows, columns=["vessel", "route", "day", "location", "product", "loaded", "discharged"])
    return with_moments(problem, table, {"day": "date"})
