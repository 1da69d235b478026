"""Stock, demand, production and flows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from engine.analysis.reports.labels import moments, names, order_labels, period_labels, places, ratio
from engine.analysis.run_flows import made_and_used
from engine.analysis.service import early_demand, lost_demand, optional_left, owed_by_order
from engine.analysis.tracing.moving import cargo_by_voyage
from engine.check.lanes import shipments_of
from engine.check.replay import ABSOLUTE, exceeds, falls_short
from engine.check.result import Result
from engine.check.vessels import period_of
from engine.problem.plan import Cargo
from engine.problem.problem import NONE

_AT_SEA = "(at sea)"


def stock(result: Result) -> pd.DataFrame:
    """A row for each tank or pool and slice, at the slice's end. Level = last level + recovery + in − out."""
    problem, limits = result.problem, result.owned.tanks
    tank, at, period, slices = _tank_slices(result)
    level, recovered = (np.concatenate([np.zeros(0), *parts]) for parts in (result.levels, result.recovered))
    level = level.round(8) + 0.0  # an empty tank shows 0, not a solver's -1e-11
    minimum, capacity = (np.concatenate([np.zeros(0), *parts]) for parts in (result.minimums, result.capacities))
    rent = limits.rent_limit[tank, period]
    end = problem.calendar.start[period] + problem.calendar.days[period] * (at % slices + 1) / slices
    entering, leaving = turnover(result, result.movements)[:, tank, at]
    written_off = {"written off": turnover(result, ["disposed"])[1, tank, at]} if problem.disposal_cost else {}
    return pd.DataFrame(
        {
            **places(problem, limits.location[tank], limits.product[tank]),
            "period": names(problem.calendar.names, period),
            "slice": at % slices + 1,
            "days passed": end,
            **moments(problem, "end", end),
            "in": entering,
            "out": leaving,
            **written_off,  # a part of what goes out
            "recovery": recovered,
            "level": level,
            "minimum": minimum,
            "capacity": np.where(np.isinf(capacity), np.nan, capacity),
            "rented": np.where(exceeds(level, capacity), np.minimum(level - capacity, rent), 0.0),
            "shortfall": np.where(falls_short(level, minimum), minimum - level, 0.0),
            "overflow": np.where(exceeds(level, capacity + rent), level - capacity - rent, 0.0),
        }
    )


def tanks(result: Result) -> pd.DataFrame:
    """A row for each tank, over the whole horizon."""
    limits = result.owned.tanks
    by_tank = stock(result).groupby(_tank_slices(result)[0])
    table = by_tank.agg(
        lowest=("level", "min"),
        highest=("level", "max"),
        end=("level", "last"),
        **{f"largest {column}": (column, "max") for column in ("shortfall", "overflow")},
    )
    first = pd.DataFrame({**places(result.problem, limits.location, limits.product), "opening": limits.opening})
    if result.problem.disposal_cost:
        table["written off"] = by_tank["written off"].sum()
    table["added by recovery"] = [np.maximum(part, 0).sum() for part in result.recovered]
    table["removed by recovery"] = [np.maximum(-part, 0).sum() for part in result.recovered]
    return pd.concat([first, table.reset_index(drop=True)], axis=1)


def _tank_slices(result: Result) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """For each row of the stock table: tank, slice, period, and the slices to a period."""
    counts = np.array([len(level) for level in result.levels], dtype=np.intp)
    tank = np.repeat(np.arange(len(counts)), counts)
    at = np.arange(len(tank)) - (np.cumsum(counts) - counts)[tank]
    slices = counts[tank] // len(result.problem.calendar)
    return tank, at, at // slices, slices


def turnover(result: Result, causes: Iterable[str]) -> np.ndarray:
    """[2, tank, S]: what enters and what leaves for these causes. A tank with fewer slices ends in zeros."""
    problem, tanks = result.problem, result.problem.tanks
    tank_of = np.full((len(problem.locations), len(problem.products)), NONE)
    tank_of[tanks.location, tanks.product] = np.arange(len(tanks))
    total = np.zeros((2, len(tanks), max(map(len, result.levels), default=0)))
    for moved in (result.movements[cause] for cause in causes if cause in result.movements):
        tank, side = tank_of[moved.location, moved.product], (moved.quantity < 0).astype(int)
        own = tank != NONE
        np.add.at(total, (side[own], tank[own], moved.slice[own]), np.abs(moved.quantity[own]))
    return total


def demand(result: Result, optional_apart: bool = False) -> pd.DataFrame:
    """A row for each order, in the order of Problem.orders. What was never owed is lost too, unless it is set apart."""
    problem, orders = result.problem, result.problem.orders
    due = names(problem.calendar.names, orders.period)
    return pd.DataFrame({**order_labels(problem), "due": due, **_fates(result, optional_apart)})


def _fates(result: Result, optional_apart: bool) -> dict[str, np.ndarray]:
    orders, (owed, owed_on_time) = result.problem.orders, owed_by_order(result)
    fates = {"ordered": orders.quantity, "on time": result.on_time, "late": result.late, "lost": lost_demand(result)}
    if (orders.first_period < orders.period).any():
        fates["early"] = early_demand(result)  # a part of what is on time
    if optional_apart and (left := optional_left(result)).any():
        fates |= {"lost": fates["lost"] - left, "not taken up": left}
    return fates | {"owed": owed, "owed and on time": owed_on_time}


def demand_with_share(result: Result) -> pd.DataFrame:
    return _with_share(demand(result))


def shortfalls(result: Result) -> pd.DataFrame:
    """The orders of which something that is owed is late or lost."""
    orders = demand(result, optional_apart=True)
    return orders[orders["owed"] - orders["owed and on time"] > ABSOLUTE]


def demand_by_period(result: Result, optional_apart: bool = False) -> pd.DataFrame:
    """By the period due."""
    calendar, period = result.problem.calendar, result.problem.orders.period
    sums = {fate: np.bincount(period, each, len(calendar)) for fate, each in _fates(result, optional_apart).items()}
    return _with_share(pd.DataFrame(period_labels(result.problem) | sums))


def service(result: Result) -> pd.DataFrame:
    """By location and product."""
    by_place = demand(result).groupby(["location", "product"], as_index=False, sort=False)
    return _with_share(by_place.sum(numeric_only=True))


def _with_share(sums: pd.DataFrame) -> pd.DataFrame:
    """The service level: optional demand that the plan leaves is no failing."""
    sums.insert(len(sums.columns) - 2, "share on time", ratio(sums["owed and on time"], sums["owed"]))
    return sums


def production(result: Result) -> pd.DataFrame:
    """What each reactor makes and uses of each product in each period."""
    problem = result.problem
    rows = [
        (problem.reactors[index].name, problem.products[product], problem.calendar.names[period], *amount)
        for (index, product, period), amount in made_and_used(result).items()
        if amount.any()
    ]
    return pd.DataFrame(rows, columns=["reactor", "product", "period", "made", "used"])


def flows(result: Result) -> pd.DataFrame:
    """What goes from where to where over the horizon. Columns: by (lane or vessel), from, to, product, quantity."""
    table = flows_by_period(result).drop(columns="period")
    return table.groupby(list(table.columns[:-1]), as_index=False, sort=False).sum()


def flows_by_period(result: Result) -> pd.DataFrame:
    """A shipment counts when it leaves, and a voyage at its first call. Lanes have `means` if the case gives any."""
    problem, lanes, sent = result.problem, result.problem.lanes, shipments_of(result.problem, result.plan)
    sums: dict[tuple[str, int, int, str, int, int], float] = defaultdict(float)
    for lane, product, period, quantity in zip(sent.lane, sent.product, sent.period, sent.quantity, strict=True):
        sums["lane", lanes.source[lane], lanes.target[lane], lanes.means_of(lane), product, period] += quantity
    for sailing, cargo in zip(result.sailings, cargo_by_voyage(result), strict=True):
        for source, target, product, quantity in _legs(cargo):
            sums["vessel", source, target, "", product, period_of(problem, sailing.voyage.day)] += quantity
    place, periods = [*(location.name for location in problem.locations), _AT_SEA], problem.calendar.names
    rows = [
        (by, place[source], place[target], means, problem.products[product], periods[period], quantity)
        for (by, source, target, means, product, period), quantity in sorted(sums.items())
        if quantity
    ]
    table = pd.DataFrame(rows, columns=["by", "from", "to", "means", "product", "period", "quantity"])
    return table.astype({"quantity": float}).drop(columns=[] if lanes.means else "means")


def _legs(cargo: list[Cargo]) -> Iterator[tuple[int, int, int, float]]:
    """From, to, product and quantity. A product's loads mix on board. NONE is the sea, at the start or the end."""
    for product in {row.product for row in cargo}:
        taken = [(row.location, row.loaded) for row in cargo if row.product == product and row.loaded > 0]
        given = [(row.location, row.discharged) for row in cargo if row.product == product and row.discharged > 0]
        whole = max(sum(amount for _, amount in calls) for calls in (taken, given))
        for source, loaded in taken or [(NONE, whole)]:
            for target, discharged in given or [(NONE, whole)] * bool(whole):
                yield source, target, product, loaded * discharged / whole
