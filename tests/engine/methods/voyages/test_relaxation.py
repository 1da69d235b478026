from dataclasses import replace
from math import inf

import numpy as np
import pytest

from engine.methods import exact, voyages
from engine.methods.workbench import Workbench
from engine.problem.build import build_problem
from tests.fleets import one_ship, random_fleet_case, searched


def plain_terms(problem):
    """Without what the relaxation refuses, but with every limit that it eases."""
    orders = replace(problem.orders, last_period=problem.orders.period)
    return replace(problem, discount_rate=0.0, orders=orders)


@pytest.mark.parametrize("seed", range(10))
def test_bound_is_below_the_proven_optimum(seed):
    problem = plain_terms(build_problem(random_fleet_case(seed, days=5, tank_limits=seed % 2 == 0, routes=seed < 7)))
    optimum = searched(problem, lambda search, budget: exact.run(Workbench(search), budget)).cost
    assert -inf < searched(problem, voyages.bound).bound <= optimum + 1e-6


def test_bound_holds_where_holding_is_cheapest_at_the_customer():
    """Delivering early then beats delivering just in time, which is all that the lean network does."""
    tanks = [
        {"location": "Mill", "product": "Pulp", "opening": 100, "holding cost": 1},
        {"location": "Quay", "product": "Pulp", "holding cost": 1},
        {"location": "Town", "product": "Pulp"},
    ]
    case = one_ship(
        Locations=[{"location": name} for name in ("Mill", "Quay", "Town")],
        Tanks=tanks,
        Lanes=[{"from": "Quay", "to": "Town"}],
        Demand=[{"location": "Town", "product": "Pulp", "period": "D8", "quantity": 100}],
    )
    # Two voyages, and 50 t wait two days at the mill for the second.
    assert 200 - 1e-3 <= searched(build_problem(case), voyages.bound).bound <= 300


def test_cuts_charge_a_whole_voyage_for_a_small_order():
    """Without them, a fifth of a voyage would carry the 10 t for 20."""
    case = one_ship(
        Demand=[{"location": "Quay", "product": "Pulp", "period": "D8", "quantity": 10, "shortage cost": 50}]
    )
    assert searched(build_problem(case), voyages.bound).bound == pytest.approx(100, abs=1e-3)


def test_nothing_is_proven_where_the_relaxation_does_not_fit():
    problem = build_problem(one_ship())
    owing = replace(problem.tanks, may_go_negative=np.ones_like(problem.tanks.may_go_negative))
    for unfit in (replace(problem, discount_rate=0.1), replace(problem, tanks=owing), replace(problem, recovery=0.5)):
        assert searched(unfit, voyages.bound).bound == -inf
