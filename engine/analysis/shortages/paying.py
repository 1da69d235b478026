"""Demand that could be served, but not at a gain: what serving it would take, and what that would lose."""

from dataclasses import replace

import numpy as np

from engine.analysis.shortages import Cause
from engine.analysis.shortages.easings import Easing
from engine.analysis.shortages.inquiry import Inquiry
from engine.analysis.shortages.stand_ins import full_periods, twin_of
from engine.analysis.shortages.trials import Trial, Trials
from engine.check.cells import CellFinder
from engine.check.checker import check_plan
from engine.check.replay import ABSOLUTE
from engine.check.result import Result
from engine.check.words import Words
from engine.data.schema import ACCOUNTS

_EVEN = 1e-3  # a smaller gain or loss on a unit is the solver's rounding
_MUCH_LESS = 0.5  # of a loss: what more time on a reactor must bring it down to, for the reactor to be named as full
_MORE = {"purchase": "dearer purchases", "penalty": "passing a soft limit", "revenue": "giving up other sales"}


def weigh_service(inquiry: Inquiry, wanted: np.ndarray, anew: bool) -> None:
    """Serves these orders at any cost, one product at a time."""
    trials, product, left = inquiry.trials, inquiry.trials.result.problem.orders.product, wanted.copy()
    while left.any() and trials.has_time:
        trial = trials.most_for(trials.model(anew), left, anew)
        if not (helped := inquiry.helped(trials.gains(trial)) & left).any():
            return
        own = left & (product == product[np.argmax(inquiry.missed * helped)])
        if (helped & ~own).any():
            trial = trials.most_for(trials.model(anew), own, anew)
        gains = trials.gains(trial) * own
        if trial is None or not inquiry.helped(gains).any():
            return
        inquiry.note(_cause(trials, trial, gains, anew), gains)
        left &= ~inquiry.helped(gains)


def weigh_easings(inquiry: Inquiry, easings: list[Easing], wanted: np.ndarray) -> None:
    """For orders that a limit holds back, and that wouldn't pay without it either. Names the cheapest way."""
    trials, ways = inquiry.trials, []
    for easing in easings:
        if wanted.any() and trials.has_time:
            trial = trials.most_for(trials.model(edits=easing.steps[0]), wanted, anew=False)
            if trial and inquiry.helped(gains := trials.gains(trial) * wanted).any():
                ways.append((_loss(trials, trial, gains), easing, gains))
    for _, easing, gains in sorted(ways, key=lambda way: way[0]):
        message = f"{easing.cause.message}, and more room there would not pay"
        inquiry.note(replace(easing.cause, kind="doesn't pay", message=message, edits=easing.steps[0]), gains * wanted)
        wanted = wanted & ~inquiry.helped(gains)


def better_quantities(trials: Trials) -> Cause:
    """Why the plan leaves what it could serve at no loss."""
    problem = trials.result.problem
    if problem.second_objective:
        row = CellFinder(problem).row("Settings", {"setting": "tolerance"}, "value", None)
        message = f"it is given up for the second objective, {problem.second_objective.name}"
        return Cause("second objective", message, "Settings", row, "value")
    assert trials.base is not None
    if trials.result.keeps_rules and trials.base.cost > problem.objective.sign * trials.result.objective - 1e-3:
        return Cause("other choices", "the objective gains nothing by serving it, though the plan could")
    return Cause("other choices", "the plan's quantities are not the best: completing the plan would serve more")


def _loss(trials: Trials, trial: Trial, gains: np.ndarray) -> float:
    """For each further unit."""
    assert trials.base is not None
    return (trial.cost - trials.base.cost) / gains.sum()


def _cause(trials: Trials, trial: Trial, gains: np.ndarray, anew: bool) -> Cause:
    problem, order, loss = trials.result.problem, int(np.argmax(gains)), _loss(trials, trial, gains)
    name, words = problem.products[problem.orders.product[order]], Words(problem)
    takes = _new_decision(trials.result, check_plan(trial.model.problem, trial.model.plan(trial.x)))
    if loss <= _EVEN and problem.second_objective:
        return better_quantities(trials)
    if loss <= _EVEN:
        why = "a longer solve could serve" if loss < -_EVEN else "the objective gains nothing by serving"
        return Cause("other choices", f"{why} more {name}{takes and f', by {takes}'}")
    maker = "" if takes else trials.maker(trial, order)
    takes = takes or (f"more from {maker}" if maker else _dearest(trials, trial))
    how = f"it {takes and f'takes {takes} and '}loses {words.worth(loss)} a {problem.case.setting('unit') or 'unit'}"
    message = f"serving more {name} doesn't pay{'' if anew else ' in this schedule'}: {how}"
    if maker and _EVEN < (less := _loss_with_more_time(trials, maker, gains > 0)) < _MUCH_LESS * loss:
        message = f"{maker} is full, and {message}. With more time on {maker} it would lose {words.worth(less)}"
    column = "shortage cost" if trial.served[0, order] > trials.served[0, order] + 1e-6 else "late cost"
    return Cause("doesn't pay", message, "Demand", problem.orders.rows[order][0], column)


def _loss_with_more_time(trials: Trials, maker: str, wanted: np.ndarray) -> float:
    """For each further unit of these orders, with a second reactor beside the maker wherever that is full."""
    problem = trials.result.problem
    index = [reactor.name for reactor in problem.reactors].index(maker)
    if not (is_full := full_periods(trials.result)[index]).any():
        return np.inf
    model = trials.model(edits=twin_of(problem, problem.reactors[index], is_full))
    best, most = trials.best(model), trials.most_for(model, wanted, anew=False)
    more = (trials.gains(most) - trials.gains(best))[wanted].sum()
    return (most.cost - best.cost) / more if best and most and more > ABSOLUTE else np.inf


def _new_decision(old: Result, new: Result) -> str:
    problem, done = old.problem, {step[:2] for step in old.plan.design}
    for action, subject, _ in new.plan.design:
        if action == "buy" and (action, subject) not in done:
            return f"buying {problem.locations[subject].name}"
        if action == "open" and (action, subject) not in done:
            return f"opening {problem.reactors[subject].name}"
    if len(new.plan.voyages) > len(old.plan.voyages):
        voyage = next(voyage for voyage in new.plan.voyages if voyage not in old.plan.voyages)
        return f"another voyage of {problem.vessels[voyage.vessel].name}"
    if len(new.changeovers) > len(old.changeovers):
        made = {(change.reactor, change.slice, change.new_mode) for change in old.changeovers}
        change = next(c for c in new.changeovers if (c.reactor, c.slice, c.new_mode) not in made)
        reactor = problem.reactors[change.reactor]
        return f"another run of {reactor.modes[change.new_mode].name} on {reactor.name}"
    return ""


def _dearest(trials: Trials, trial: Trial) -> str:
    """The account that would suffer most."""
    base, weight = trials.base, trials.result.problem.objective.cost_weight
    assert base is not None
    rises = {
        account: weight(account) * (trial.model.account(account) @ trial.x - base.model.account(account) @ base.x)
        for account in ACCOUNTS
    }
    account = max(rises, key=rises.__getitem__)
    return _MORE.get(account, f"higher {account} costs") if rises[account] > 1e-6 else ""
