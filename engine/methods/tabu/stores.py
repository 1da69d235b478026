"""Tanks and resources as the kernels' stores."""

from math import inf

import numpy as np

from engine.methods.tabu.layout import SLACK, STOCK
from engine.methods.tabu.surroundings import Flows, Place, Surroundings
from engine.problem.problem import Problem


def tank_stock(around: Surroundings, place: Place) -> np.ndarray:
    problem, flows = around.problem, around.at(*place)
    stock = unlimited(len(flows.inflow))
    for name in ("inflow", "fill_limit", "fill_cost", "drain_limit", "drain_cost"):
        stock[name] = getattr(flows, name)
    if place in problem.tanks.index:
        _set_tank(stock, problem, problem.tanks.index[place], flows)
    else:
        stock["floor"] = stock["top"] = 0.0
    stock["later_price"] = np.cumsum(stock["holding"][::-1])[::-1] - stock["holding"]
    stock["low"] = np.maximum(0.0, np.maximum(stock["minimum"], stock["floor"])) - SLACK
    stock["high"] = np.minimum(stock["capacity"], stock["top"]) + SLACK
    return stock


def resource_stock(around: Surroundings, index: int) -> np.ndarray:
    problem, resource = around.problem, around.problem.resources[index]
    grid = problem.locations[resource.location].grid
    stock = unlimited(len(grid))
    stock["inflow"] = around.resource_use[index]
    limit = resource.limit_per_day[grid.period] * grid.days
    cost = (resource.excess_cost * problem.discount)[grid.period]
    is_hard = np.isnan(cost) | (not problem.objective.counts_costs)
    stock["ceiling"], stock["top"] = np.where(is_hard, inf, limit), np.where(is_hard, limit, inf)
    stock["overflow_cost"] = np.where(is_hard, 0.0, cost)
    stock["high"] = limit + SLACK
    return stock


def unlimited(slices: int) -> np.ndarray:
    stock = np.zeros(slices, STOCK)
    stock["low"] = stock["minimum"] = stock["floor"] = -inf
    stock["high"] = stock["ceiling"] = stock["top"] = stock["capacity"] = inf
    return stock


def _set_tank(stock: np.ndarray, problem: Problem, tank: int, flows: Flows) -> None:
    tanks = problem.tanks
    grid = problem.locations[tanks.location[tank]].grid
    period = grid.period
    per_day = grid.days * problem.discount[period] * problem.objective.cost_weight("holding")
    minimum, capacity = tanks.minimum[tank, period], tanks.capacity[tank, period]
    stock["rent_limit"] = tanks.rent_limit[tank, period]
    ceiling = capacity + stock["rent_limit"]
    shortfall_cost, overflow_cost = tanks.shortfall_cost[tank, period], tanks.overflow_cost[tank, period]
    may_fall, may_rise = ~np.isnan(shortfall_cost), ~np.isnan(overflow_cost)
    stock["inflow"][0] += tanks.opening[tank]
    stock["minimum"] = np.where(may_fall, minimum, -inf)
    stock["floor"] = np.where(may_fall, np.where(tanks.may_go_negative[tank, period], -inf, 0.0), minimum)
    stock["floor"] = np.maximum(stock["floor"], np.where(flows.reserve > 0, flows.reserve, -inf))
    stock["capacity"] = capacity
    stock["ceiling"], stock["top"] = np.where(may_rise, ceiling, inf), np.where(may_rise, inf, ceiling)
    stock["shortfall_cost"] = np.nan_to_num(shortfall_cost) * per_day
    stock["overflow_cost"] = np.nan_to_num(overflow_cost) * per_day
    if not flows.is_bought:
        stock["holding"] = tanks.holding_cost[tank, period] * per_day
        stock["rent_cost"] = tanks.rent_cost[tank, period] * per_day
    stock["floor"][-1] = max(stock["floor"][-1], tanks.end_minimum[tank])
    stock["top"][-1] = min(stock["top"][-1], tanks.end_maximum[tank])
