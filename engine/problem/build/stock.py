"""Tanks and the tank farm, with what they must hold and may write off."""

from math import nan

import numpy as np

from engine.problem.build.reading import Dated, Names, Reading, days_left, filled_rows, from_row, numbers
from engine.problem.indices import NONE, Place
from engine.problem.tanks import FarmTank, Tanks


def build_farm(reading: Reading) -> tuple[FarmTank, ...]:
    table = reading.case["Tank farm"]
    outages, swings = reading.outages("tank", Names(table.column("tank"))), table.sheet.by_name["swings to"]
    farm = []
    for row, own_outages in zip(filled_rows(table), outages, strict=True):
        names = [row["product"], *(swings.names_in(row["swings to"]) if row["swings to"] else ())]
        farm.append(
            from_row(
                FarmTank,
                row,
                name=row["tank"],
                location=reading.locations[row["location"]],
                products=tuple(dict.fromkeys(reading.products.of(names))),
                clean_day=days_left(row["cleaning days"], row["days since switch"]),
                outages=own_outages,
            )
        )
    return tuple(farm)


class TankRows:
    """The sheet Tanks, with a blank row for each pool of the farm that has none."""

    def __init__(self, reading: Reading, farm: tuple[FarmTank, ...]) -> None:
        self._reading, self._farm = reading, farm
        table, places = reading.case["Tanks"].copy(), reading.places(reading.case["Tanks"])
        self._pools = dict.fromkeys((tank.location, product) for tank in farm for product in tank.products)
        listed = set(places)
        unlisted = [place for place in self._pools if place not in listed]
        table.insert(len(table), [{}] * len(unlisted))
        self.dated = Dated(table, reading.calendar, places + unlisted)

    def tanks(self, limits_are_soft: bool) -> Tanks:
        dated = self.dated
        shortfall_cost, overflow_cost = (
            dated.values(column) * (1.0 if limits_are_soft else nan) for column in ("shortfall cost", "overflow cost")
        )
        opening, capacity, minimum = dated.values("opening")[:, 0], dated.values("capacity"), dated.values("minimum")
        pools = [dated.index[place] for place in self._pools]
        capacity[pools] = np.nan_to_num(capacity[pools], posinf=0.0)
        for tank in self._farm:
            pool = dated.index[tank.location, tank.products[0]]
            opening[pool] += tank.opening
            capacity[pool] += tank.capacity
            minimum[pool] += tank.heel
        return Tanks(
            location=dated.key_part(0),
            product=dated.key_part(1),
            opening=opening,
            end_minimum=dated.values("end minimum")[:, 0],
            end_maximum=dated.values("end maximum")[:, 0],
            capacity=capacity,
            minimum=minimum,
            holding_cost=dated.values("holding cost"),
            shortfall_cost=shortfall_cost,
            overflow_cost=overflow_cost,
            may_go_negative=(dated.values("may go negative") > 0) & ~np.isnan(shortfall_cost),
            rent_limit=dated.values("rent limit"),
            rent_cost=dated.values("rent cost"),
        )

    def disposal_costs(self) -> dict[Place, np.ndarray]:
        cost = self.dated.values("disposal cost")
        return {place: cost[tank] for place, tank in self.dated.index.items() if not np.isnan(cost[tank]).all()}

    def cover(self) -> dict[Place, np.ndarray]:
        reading, calendar = self._reading, self._reading.calendar
        days, share, minimum = (self.dated.values(column) for column in ("cover days", "cover share", "minimum"))
        if not days.any():
            return {}
        due, cover = _due(reading), {}
        for (location, product), tank in self.dated.index.items():
            if days[tank].any():
                grid = reading.grids[location]
                until = grid.end + days[tank, grid.period]
                own, everywhere = (
                    _due_by(reading, amounts, until) - _due_by(reading, amounts, grid.end)
                    for amounts in (due.get((place, product), np.zeros(len(calendar))) for place in (location, NONE))
                )
                needed = np.where(np.isnan(share[tank, grid.period]), own, share[tank, grid.period] * everywhere)
                cover[location, product] = np.maximum(needed - minimum[tank, grid.period], 0.0)
        return cover


def _due(reading: Reading) -> dict[Place, np.ndarray]:
    """[P]: what is ordered at each location, and at NONE for all together. What is overdue is not still to come."""
    due: dict[Place, np.ndarray] = {}
    table = reading.case["Demand"]
    quantities = (numbers(table, "quantity") * (numbers(table, "overdue days") == 0)).tolist()
    periods = reading.periods(table.column("period"))
    for place, period, quantity in zip(reading.places(table), periods, quantities, strict=True):
        for key in (place, (NONE, place[1])) if period != NONE else ():
            due.setdefault(key, np.zeros(len(reading.calendar)))[period] += quantity
    return due


def _due_by(reading: Reading, amounts: np.ndarray, days: np.ndarray) -> np.ndarray:
    """After the horizon the last period's daily rate goes on."""
    calendar = reading.calendar
    within = np.interp(days, np.append(calendar.start, calendar.horizon_days), np.append(0.0, np.cumsum(amounts)))
    return within + np.maximum(days - calendar.horizon_days, 0.0) * amounts[-1] / calendar.days[-1]
