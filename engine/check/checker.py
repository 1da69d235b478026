"""Replays a plan against its case. It shares no constraint code with the model, so each tests the other."""

from engine.check.budgets import replay_budgets
from engine.check.cargo import replay_cargo
from engine.check.demand import replay_deliveries
from engine.check.design import book_values_of, check_unbought, replay_design
from engine.check.lanes import replay_shipments
from engine.check.outages import stop_in_outages
from engine.check.pins import check_pins, count_changes
from engine.check.production import replay_production, replay_resources
from engine.check.purchases import replay_purchases
from engine.check.recipes import check_recipes
from engine.check.replay import Replay
from engine.check.result import Result
from engine.check.schedule import replay_schedules
from engine.check.shelf_life import check_shelf_life
from engine.check.stock import book_supply, replay_disposals, replay_stock
from engine.check.tank_farm import pool_limits, replay_farm
from engine.check.vessels import replay_voyages
from engine.problem.objective import Objective
from engine.problem.plan import Plan
from engine.problem.problem import Problem


def check_plan(problem: Problem, plan: Plan) -> Result:
    """Stock, accounts and broken rules. A plan that breaks rules is still replayed to its end."""
    replay = Replay(problem, plan)
    is_open = replay_design(replay)
    schedules = replay_schedules(replay, is_open)
    replay.plan = stop_in_outages(replay, schedules)
    replay_production(replay, schedules)
    check_recipes(schedules)
    resource_use = replay_resources(replay, schedules)
    replay_purchases(replay)
    replay_shipments(replay)
    sailings = replay_cargo(replay, replay_voyages(replay))
    on_time, late = replay_deliveries(replay)
    book_supply(replay)
    replay_disposals(replay)
    movements = replay.movements()
    serving = replay_farm(replay)
    limits = pool_limits(replay, serving)
    levels, recovered = replay_stock(replay, movements, limits)
    check_shelf_life(replay, movements, levels)
    budget_use = replay_budgets(replay)
    check_unbought(replay, movements, sailings)
    check_pins(replay, schedules)

    by_period = {account: amounts * problem.discount for account, amounts in replay.money.items()}
    book_values = book_values_of(replay, is_open)
    by_period["design"][-1] -= book_values.sum() * problem.discount_at(problem.calendar.horizon_days)
    accounts = {account: float(amounts.sum()) for account, amounts in by_period.items()}
    figures = accounts | replay.measures
    return Result(
        problem=problem,
        plan=plan,
        runs=replay.plan.runs,
        objective=_value(problem.objective, figures),
        second_objective=_value(problem.second_objective, figures) if problem.second_objective else None,
        accounts=accounts,
        by_period=by_period,
        breaches=sorted(replay.breaches, key=lambda breach: breach.period or 0),
        levels=levels,
        recovered=recovered,
        is_open=is_open,
        modes=[schedule.modes for schedule in schedules],
        changeovers=[change for schedule in schedules for change in schedule.changeovers],
        sailings=sailings,
        on_time=on_time,
        late=late,
        measures=replay.measures,
        movements=movements,
        resource_use=resource_use,
        minimums=limits.minimums,
        capacities=limits.capacities,
        serving=serving,
        budget_use=budget_use,
        book_values=book_values,
        changes=count_changes(replay, schedules),
    )


def _value(objective: Objective, figures: dict[str, float]) -> float:
    return sum(weight * figures[name] for name, weight in objective.weights.items())
