"""The tank farm: what each tank serves when, and what it holds."""

import numpy as np
import pandas as pd

from engine.analysis.reports.labels import with_moments
from engine.analysis.timelines.farm import spread_pools, tank_bars
from engine.check.result import Result
from engine.problem.problem import NONE


def tank_schedule(result: Result) -> pd.DataFrame:
    """Each tank's spells of serving a product, cleaning and outage. The first after a switch bears its cost."""
    problem, rows, paid = result.problem, [], set()
    for bar in tank_bars(result):
        tank = problem.farm[bar.tank]
        cost = tank.switch_cost if bar.switch and bar.switch not in paid else np.nan
        paid.add(bar.switch)
        names = (tank.name, problem.locations[tank.location].name, bar.kind, problem.products[bar.product])
        rows.append((*names, bar.start + 1, bar.end + 1, bar.end - bar.start, cost))
    columns = ["tank", "location", "activity", "product", "start day", "end day", "days", "switch cost"]
    return with_moments(problem, pd.DataFrame(rows, columns=columns), {"start day": "start", "end day": "end"})


def tank_contents(result: Result) -> pd.DataFrame:
    """A row for each tank and slice. With the rows that name no tank, a product's levels add up to its stock."""
    problem, contents, rows = result.problem, spread_pools(result), list[tuple]()

    def when(location: int, at: int) -> tuple[str, int, float]:
        grid = problem.locations[location].grid
        return problem.calendar.names[grid.period[at]], at % grid.slices + 1, grid.end[at] + 1

    for tank, levels, served in zip(problem.farm, contents.levels, result.serving, strict=True):
        for at, level in enumerate((levels.round(8) + 0.0).tolist()):
            serves = None if served[at] == NONE else problem.products[served[at]]
            names = (tank.name, problem.locations[tank.location].name, serves)
            full = level / tank.capacity if tank.capacity else np.nan
            rows.append((*names, *when(tank.location, at), level, tank.heel, tank.capacity, full))
    for (location, product), levels in contents.elsewhere.items():
        for at in np.flatnonzero(np.abs(levels) > 1e-6).tolist():
            pool = (None, problem.locations[location].name, problem.products[product])
            rows.append((*pool, *when(location, at), levels[at], np.nan, np.nan, np.nan))
    columns = ["tank", "location", "product", "period", "slice", "end day", "level", "heel", "capacity", "share full"]
    return with_moments(problem, pd.DataFrame(rows, columns=columns), {"end day": "end"})
