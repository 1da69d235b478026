"""Solve, roll and solve again: the old past followed by the new plan is an optimal plan of the old case."""

from dataclasses import replace
from functools import cache
from math import isnan

import numpy as np
import pytest

from engine.analysis.roll import roll_forward
from engine.analysis.roll.features import CARRIES, carries_for
from engine.check.checker import check_plan
from engine.data.findings import CaseError
from engine.model.build import build_model
from engine.model.solver import solve
from engine.model.tags import Decision
from engine.problem.build import build_problem
from engine.problem.features import FEATURES
from engine.problem.plan import Plan
from tests.random_cases import random_case
from tests.random_rules import RULES, new_random_case
from tests.rules.small_print import NEW_SEEDS, optimum_of, replayed
from tests.rules.test_sea_rules import SEEDS as SEA_SEEDS
from tests.rules.test_sea_rules import sea_optimum

SEEDS = [*range(20), 38, *NEW_SEEDS]  # in 38, a product is demanded in the past alone
SEEDS += [f"sea {seed}" for seed in SEA_SEEDS]


def case_for(seed):
    """Small enough to prove in a moment. Every third has goods under way that meet limits."""
    if seed % 999 in NEW_SEEDS:
        return new_random_case(seed % 999 + len(RULES) * (seed // 999))
    always = (["lanes", "lane limits"], ["vessels", "port limits"], [])[seed % 3]
    return random_case(seed, periods=3, always=always, without=["slices"] if seed % 3 else ["vessels", "recovery"])


def without_purchases(problem):
    """A location is bought at the start or never, so that choice is part of the past."""
    places = [place if isnan(place.purchase_cost) else replace(place, purchase_cost=1e6) for place in problem.locations]
    return replace(problem, locations=places)


def order_names(problem, shift):
    orders = problem.orders
    terms = (orders.location, orders.product, orders.category, orders.due_day + shift, orders.price, orders.late_cost)
    terms += (orders.reference,)
    return list(zip(*terms, strict=True))


def joined(whole, period, rest):
    """The plan of `whole` before that period, and of `rest` from then on."""
    problem, old, new = whole.problem, whole.plan, rest.plan
    day = problem.calendar.start[period]
    old_orders, new_orders = order_names(problem, 0), order_names(rest.problem, day)

    def rows(before, after, location):
        def first(row):
            return period * problem.locations[location(row)].grid.slices

        def later(row):
            change = {"slice": row.slice + first(row)}
            return row._replace(**change) if isinstance(row, tuple) else replace(row, **change)

        return [row for row in before if row.slice < first(row)] + [later(row) for row in after]

    begun = [sailing for sailing in whole.sailings if sailing.voyage.day < day]
    at_sea = {voyage.vessel for voyage in new.voyages if not voyage.route.load_at}
    at_sea &= {sailing.voyage.vessel for sailing in begun}
    calls = {
        (sailing.voyage.vessel, call)
        for sailing in begun
        for call in sailing.berth_days
        if call < day or sailing.voyage.vessel not in at_sea
    }
    later_voyages = [voyage for voyage in new.voyages if voyage.route.load_at or voyage.vessel not in at_sea]
    deliveries = [row._replace(order=old_orders.index(new_orders[row.order])) for row in new.deliveries]
    return Plan(
        rows(old.runs, new.runs, lambda row: problem.reactors[row.reactor].location),
        rows(old.pipes, new.pipes, lambda row: problem.pipes[row.pipe].location),
        rows(old.purchases, new.purchases, lambda row: problem.purchases[row.purchase].location),
        rows(old.shipments, new.shipments, lambda row: problem.lanes.source[row.lane]),
        [sailing.voyage for sailing in begun]
        + [replace(voyage, day=voyage.day + round(day)) for voyage in later_voyages],
        [row for row in old.cargo if (row.vessel, row.day) in calls]
        + [row._replace(day=row.day + round(day)) for row in new.cargo],
        rows(old.deliveries, deliveries, lambda row: problem.orders.location[row.order]),
        rows(
            old.design,
            new.design,
            lambda row: row.subject if row.action == "buy" else problem.reactors[row.subject].location,
        ),
        switches=rows(old.switches, new.switches, lambda row: problem.farm[row.tank].location),
        disposals=rows(old.disposals, new.disposals, lambda row: row.location),
    )


def optimum_with(problem, voyages):
    """The best plan with these voyages, their waits and the lengths of their calls."""
    model = build_model(problem)
    pinned = model.integers_of(check_plan(problem, Plan(voyages=voyages))) * model.tags.of(Decision.VOYAGE)
    lower = np.where(pinned > 0, 1.0, model.program.lower)
    return check_plan(problem, model.plan(solve(replace(model.program, lower=lower), 300).x))


def rolled_optimum(whole, period):
    """The optimum of the rolled case, once it has been compared. None if that period can't be rolled to."""
    calendar = whole.problem.calendar
    try:
        rolled = replayed(roll_forward(whole, calendar.names[period]))
    except CaseError as refusal:
        assert "middle of a day" in str(refusal) and calendar.start[period] % 1
        return None
    sailed = {sailing.voyage.vessel for sailing in whole.sailings if sailing.voyage.day < calendar.start[period]}
    at_sea = [voyage for voyage in rolled.plan.voyages if voyage.vessel in sailed and not voyage.route.load_at]
    rest = optimum_with(without_purchases(rolled.problem), at_sea)
    again = check_plan(whole.problem, joined(whole, period, rest))
    assert [breach.message for breach in again.breaches] == []
    assert again.objective == pytest.approx(whole.objective, rel=1e-5, abs=1e-3)
    return rest


@cache
def features_rolled(seed):
    """Rolls a random case to its last period, in one step and in two."""
    optimum = sea_optimum(int(seed.split()[1])) if isinstance(seed, str) else None
    while optimum is None and (optimum := optimum_of(build_problem(case_for(seed)))) is None:
        seed += 999
    whole = optimum[1]
    rolled_optimum(whole, 2)
    if rest := rolled_optimum(whole, 1):
        rolled_optimum(rest, 1)
    return (rest or whole).problem.features | whole.problem.features


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rolled_case_has_the_optimum_of_the_old_one_with_its_past_fixed(seed):
    assert features_rolled(seed) <= set(CARRIES)


def test_the_seeds_draw_every_feature():
    assert set(FEATURES).difference(*map(features_rolled, SEEDS)) == {"change cost"}  # an option of a solve


def test_every_feature_says_what_it_carries():
    assert set(CARRIES) == set(FEATURES)


def test_a_feature_that_does_not_say_so_is_refused():
    with pytest.raises(CaseError, match="with teleporting can't be rolled forward"):
        carries_for(frozenset({"basics", "teleporting"}))
