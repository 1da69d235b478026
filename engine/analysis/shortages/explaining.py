"""Finds what holds each late or lost order back. A limit is named only once easing it has been seen to help."""

import time
from collections import Counter
from dataclasses import replace

import numpy as np

from engine.analysis.remedies.diagnosis import diagnose, relax
from engine.analysis.service import deliveries_by_period, owed_misses
from engine.analysis.shortages import Cause, Shortage
from engine.analysis.shortages.easings import easings, further_voyages, more_changes
from engine.analysis.shortages.inquiry import CURE, Inquiry
from engine.analysis.shortages.paying import better_quantities, weigh_easings, weigh_service
from engine.analysis.shortages.suspects import suspects
from engine.analysis.shortages.trials import Trials
from engine.check.checker import check_plan
from engine.check.replay import ABSOLUTE
from engine.check.result import Result
from engine.check.words import Words
from engine.model.reach import Reach
from engine.problem.build import build_problem

TIME_LIMIT_S = 30.0
# Shares of a shortage. Once a cause serves the first, no lesser kind is tried; below the second it explains little.
_MOST, _LITTLE, _ANY = 0.5, 0.1, 1e-9
_RIVAL = 0.5  # a second cause is named if it serves this share of what the best does
_TURN = 0.5  # of the time left, for each kind of limit
_UNMENDED = Cause("broken rules", "the plan breaks rules that other quantities can't mend")
_NO_TIME = Cause("unknown", "no cause was confirmed in the time allowed")
_NO_CAUSE = Cause("unknown", "no limit was found whose easing alone would serve it")


def explain_shortages(result: Result, time_limit_s: float = TIME_LIMIT_S) -> list[Shortage]:
    """Of the demand that is owed, the costliest first. An outlet that the plan leaves is no shortage."""
    _, late, lost = owed_misses(result)
    return _explain(result, np.where(late + lost > ABSOLUTE, late + lost, 0.0), time_limit_s)


def explain_minimums(result: Result, time_limit_s: float = TIME_LIMIT_S) -> list[tuple[int, str]]:
    """The rows of Demand whose minimum the plan that breaks least falls short of, and the limits that are at fault."""
    # A trial keeps every other rule, so it starts from the case in which the plan does too.
    if others := [each for each in diagnose(result) if each.rule != "order minimum"]:
        relaxed = build_problem(relax(result.problem.case, others))
        result = check_plan(replace(relaxed, routes=result.problem.routes), result.plan)
    short = result.problem.orders.minimum - result.on_time - result.late
    shortages = _explain(result, np.where(short > ABSOLUTE, short, 0.0), time_limit_s)
    limits = {each.row: [cause.message for cause in each.causes if cause.edits] for each in shortages}
    return [(row, "; ".join(messages)) for row, messages in limits.items() if messages]


def _explain(result: Result, missed: np.ndarray, time_limit_s: float) -> list[Shortage]:
    if not missed.any():
        return []
    inquiry = Inquiry(Trials(result, time.process_time() + time_limit_s), missed)
    otherwise = _inquire(inquiry)
    (_, late, lost), costs, words = owed_misses(result), _costs(result), Words(result.problem)
    product, served = result.problem.orders.product, Counter[tuple[int, Cause]]()
    for order, found in inquiry.causes.items():
        served.update({(product[order], cause): cause.serves for cause in found})
    shortages = []
    for order in np.flatnonzero(missed).tolist():
        causes = _main_causes({cause: served[product[order], cause] for cause in inquiry.causes[order]}) or (otherwise,)
        fates = [f"{words.quantity(q)} {fate}" for q, fate in ((lost[order], "lost"), (late[order], "late")) if q > 0]
        message = f"{words.order(order)}: {' and '.join(fates)}{_because(causes)}"
        figures = float(late[order]), float(lost[order]), float(costs[order])
        shortages.append(Shortage(order, *figures, message, causes, result.problem.orders.rows[order][0]))
    return sorted(shortages, key=lambda shortage: (-shortage.cost, -shortage.late - shortage.lost))


def _inquire(inquiry: Inquiry) -> Cause:
    """From the quickest trials to the slowest. Gives what to say of the orders that none explains."""
    trials = inquiry.trials
    _note_the_plain(inquiry)
    if not inquiry.open_orders(_MOST).any():
        return _NO_CAUSE
    if (gains := trials.start()) is None:
        return _UNMENDED if trials.has_time and trials.result.breaches else _NO_TIME
    inquiry.note(better_quantities(trials), gains)
    if not trials.is_small and (gains := trials.split_batches()) is not None:
        inquiry.note(Cause("batch size", "only whole batches can be made", "Modes", None, "batch size"), gains)
    if inquiry.open_orders(_MOST).any():
        _try_easings(inquiry)
    return _NO_CAUSE if trials.has_time else _NO_TIME


def _try_easings(inquiry: Inquiry) -> None:
    trials, every = inquiry.trials, easings(inquiry.trials.result, inquiry.missed)
    found = suspects(trials, every, inquiry.open_orders(_MOST))
    for suspected, share in ((found.flows, _MOST), (found.stocks, _MOST), (found.terms, _LITTLE)):
        with trials.within(_TURN):
            inquiry.sift(suspected, inquiry.open_orders(share))
    # A case stays infeasible while any of a minimum is missing, so there a small help is not enough.
    enough = _MOST if trials.is_firm.any() else _LITTLE
    if not inquiry.open_orders(enough).any():
        return
    # Whether something pays may turn on a fee or a price break, so a small case makes all its choices anew.
    weigh_service(inquiry, inquiry.open_orders(enough), trials.is_small)
    if trials.is_small:
        inquiry.sift(every, inquiry.open_orders(_ANY), anew=True)
    if trials.is_small or trials.is_firm.any():
        inquiry.sift(more_changes(trials.result.problem), inquiry.open_orders(enough), anew=True)
    inquiry.sift(further_voyages(trials.result.problem), inquiry.open_orders(_ANY))
    every = [easing for easing in every if trials.is_small or easing.turn != "anew"]
    while inquiry.combine(every, inquiry.open_orders(_ANY), trials.is_small):
        pass
    weigh_easings(inquiry, found.flows, inquiry.open_orders(_ANY))
    weigh_service(inquiry, inquiry.open_orders(_ANY), anew=not trials.is_small)
    # Easings that are tried together can crowd an order out, which one of them alone would serve.
    for easing in every if trials.is_small else ():
        inquiry.sift([easing], inquiry.open_orders(_ANY), anew=True)


def _note_the_plain(inquiry: Inquiry) -> None:
    """What takes no trial to see."""
    result, words = inquiry.trials.result, Words(inquiry.trials.result.problem)
    problem, orders, lost = result.problem, result.problem.orders, owed_misses(result).lost
    arrives = Reach(problem).arrives
    for order in np.flatnonzero(inquiry.missed).tolist():
        location, product = orders.location[order], orders.product[order]
        gains = inquiry.missed * (np.arange(len(orders)) == order)
        if not lost[order] and orders.due_day[order] < problem.calendar.start[orders.period[order]]:
            cell = "Demand", orders.rows[order][0], "overdue days"
            inquiry.note(Cause("overdue", "it was overdue before its period began", *cell), gains)
        elif not arrives[location, product] and not (problem.vessels and problem.generates_routes):
            inquiry.note(Cause("no source", f"nothing makes, buys or brings {words.stock(location, product)}"), gains)


def _main_causes(in_all: dict[Cause, float]) -> tuple[Cause, ...]:
    """Of those that do much for an order, the one that does most for its product `in_all`, and a close rival.

    Among those that do about as much, the one that was tried first comes first.
    """
    best = max((cause.serves for cause in in_all), default=0.0)
    strong = [cause for cause in in_all if cause.serves >= _RIVAL * best]
    most = max(map(in_all.__getitem__, strong), default=0.0)
    strong.sort(key=lambda cause: -min(in_all[cause], CURE * most))
    return tuple(cause for cause in strong[:2] if in_all[cause] >= _RIVAL * most)


def _because(causes: tuple[Cause, ...]) -> str:
    first = causes[0]
    if first.kind == "unknown":
        return f"; {first.message}"
    is_apart = first.maker and first.sheet in ("Purchases", "Supply", "Resources", "Budgets")
    through = f"{first.maker} can make no more, as " if is_apart else ""
    return f", because {through}{'; '.join(cause.message for cause in causes)}"


def _costs(result: Result) -> np.ndarray:
    problem, orders = result.problem, result.problem.orders
    order, period, quantity = deliveries_by_period(result)
    days_late = np.maximum(problem.calendar.start[period] - orders.due_day[order], 0.0)
    lateness = np.bincount(order, quantity * days_late * problem.discount[period], len(orders)) * orders.late_cost
    each = orders.shortage_cost + orders.price * ("revenue" in problem.objective.weights)
    return lateness + owed_misses(result).lost * each * problem.discount[orders.period]
