"""Puts the easings in the order in which they are worth a trial.

Easing a limit whose dual is 0 can't improve the plan as it is scheduled, so the LP's duals pick the suspects.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from engine.analysis.shortages.easings import Easing
from engine.analysis.shortages.trials import Trials
from engine.analysis.subjects import NAMED, rows_of
from engine.check.cells import CellFinder
from engine.model.build import Model
from engine.problem.limits import LIMITS

_NOISE = 1e-7
Prices = dict[tuple[str, int | None], float]  # by kind and row; None stands for all rows of its sheet


class Suspects(NamedTuple):
    flows: list[Easing]  # limits on making, buying and moving
    stocks: list[Easing]  # on keeping, which often can make up for the former without being at fault
    terms: list[Easing]  # rules that have no dual


def suspects(trials: Trials, easings: list[Easing], wanted: np.ndarray) -> Suspects:
    model = trials.model(elastic=True)
    by_cost, by_service = (_prices(model, trials.duals(model, orders)) for orders in (None, wanted))
    found, ranks = Suspects([], [], []), {}
    for easing in easings:
        kind, sheet = easing.cause.kind, easing.cause.sheet
        rows = (*easing.rows, None) if easing.turn == "by dual" and LIMITS[kind].sheet == sheet else None
        service, cost = _price(by_service, kind, rows), _price(by_cost, kind, rows)
        ranks[easing] = (kind != "outage", service <= _NOISE, kind == "supply", -cost)
        if easing.turn in ("first", "last"):
            (found.flows if easing.turn == "first" else found.terms).append(easing)
        elif easing.turn == "by dual" and cost > _NOISE:
            (found.stocks if sheet in ("Tanks", "Tank farm", "Products") else found.flows).append(easing)
    for group in (found.flows, found.stocks):
        group.sort(key=ranks.__getitem__)
    # Distance is the commonest of these, and a closed reactor takes longest to try.
    found.terms.sort(key=lambda easing: (easing.cause.kind not in ("days", "no tank"), easing.cause.kind == "status"))
    return found


def _price(prices: Prices | None, kind: str, rows: tuple[int | None, ...] | None) -> float:
    """What has no dual can't be ruled out."""
    return max(prices.get((kind, row), 0.0) for row in rows) if rows and prices is not None else np.inf


def _prices(model: Model, duals: np.ndarray | None) -> Prices | None:
    if duals is None:
        return None
    cells, prices = CellFinder(model.problem), defaultdict[tuple[str, int | None], float](float)
    for limit in model.limits:
        kind, worth = LIMITS[limit.kind], np.abs(duals[limit.rows])
        if kind.subject not in NAMED:
            prices[limit.kind, None] += worth.sum()
            continue
        for subject in np.unique(limit.subject[worth > _NOISE]).tolist():
            for row in rows_of(model.problem, cells, limit.kind, subject):
                prices[limit.kind, row] += worth[limit.subject == subject].sum()
    return prices
