"""The books kept while a plan is replayed: money, movements of stock and broken rules."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from engine.check.cells import CellFinder
from engine.check.ownership import as_owned, unbought_locations
from engine.check.result import Breach, Movements
from engine.check.words import Words
from engine.data.schema import ACCOUNTS
from engine.problem.limits import LIMITS
from engine.problem.objective import MEASURES
from engine.problem.plan import Plan
from engine.problem.problem import NONE, Problem

ABSOLUTE, RELATIVE = 1e-4, 1e-5  # the format's tolerance


def exceeds(value: Any, limit: Any, involved: Any = 0.0) -> Any:
    """Whether `value` is over `limit` by more than the tolerance. An infinite or NaN limit is never exceeded."""
    size = np.maximum(np.maximum(np.abs(value), np.abs(np.where(np.isfinite(limit), limit, 0.0))), involved)
    return value > limit + ABSOLUTE + RELATIVE * size


def falls_short(value: Any, limit: Any, involved: Any = 0.0) -> Any:
    return exceeds(-value, -limit, involved)


def differs(value: Any, target: Any) -> Any:
    return exceeds(value, target) | exceeds(target, value)


def columns(rows: Sequence[tuple], indices: int, amounts: int) -> list[np.ndarray]:
    """A plan's rows by column: first those that are indices, then the amounts."""
    width = indices + amounts
    cells = np.fromiter(chain.from_iterable(rows), float, len(rows) * width).reshape(-1, width).T
    return [*cells[:indices].astype(np.intp), *cells[indices:]]


def totals(keys: np.ndarray, amounts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct keys, and the sum of the amounts of each."""
    distinct, which = np.unique(keys, return_inverse=True)
    return distinct, np.bincount(which, amounts, len(distinct))


class Limit(NamedTuple):
    """Names the cell behind a rule."""

    sheet: str
    column: str
    key: Mapping[str, str]
    row: int | None = None  # where the key doesn't tell


PINNED_UNTIL = Limit("Settings", "value", {"setting": "pinned until"})


class Tally(NamedTuple):
    """Amounts that a budget or a shelf life may count. The arrays broadcast against each other."""

    amount: np.ndarray
    location: Any
    slice: Any  # of that location
    product: Any = NONE
    reactor: int = NONE
    supplier: str = ""


class Replay:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = as_owned(problem, plan), plan
        self.unbought = unbought_locations(problem, plan)
        self.words = Words(problem)
        self.slices = np.array([location.grid.slices for location in problem.locations], dtype=np.intp)
        self.most_slices = int(self.slices.max(initial=1)) * len(problem.calendar)
        self.money = {account: np.zeros(len(problem.calendar)) for account in ACCOUNTS}  # not yet discounted
        self.measures = dict.fromkeys(MEASURES, 0.0)
        self.breaches: list[Breach] = []
        self._moves: dict[str, list[np.ndarray]] = defaultdict(list)
        self.tallies: dict[str, list[Tally]] = defaultdict(list)  # by what Budget use calls them
        self.cells = CellFinder(problem)

    def pay(self, account: str, period: Any, amount: Any) -> None:
        np.add.at(self.money[account], period, amount)

    def move(self, cause: str, location: Any, product: Any, at: Any, quantity: np.ndarray) -> None:
        """Books what enters (positive) or leaves a stock. The indices are broadcast against the quantity."""
        entry = np.empty((4, *quantity.shape))
        entry[0], entry[1], entry[2], entry[3] = location, product, at, quantity
        self._moves[cause].append(entry.reshape(4, -1))

    def movements(self) -> dict[str, Movements]:
        booked = {}
        for cause, entries in self._moves.items():
            entry = np.concatenate(entries, axis=1)
            entry = entry[:, entry[3] != 0]
            location, product, at = entry[:3].astype(np.intp)
            booked[cause] = Movements(location, product, at, entry[3])
        return booked

    def breach(
        self,
        rule: str,
        message: str,
        amount: float,
        period: int,
        limit: Limit | Mapping[str, str] | None = None,
        relaxed: float | None = None,
    ) -> None:
        """For a rule in problem/limits.py, the key of its row is enough as `limit`."""
        period = int(period)
        if limit is None:
            self.breaches.append(Breach(rule, message, float(amount), period))
            return
        sheet, column, key, row = (
            limit if isinstance(limit, Limit) else Limit(LIMITS[rule].sheet, LIMITS[rule].column, limit)
        )
        if row is None:
            row = self.cells.row(sheet, key, column, period)
        relaxed = None if relaxed is None else float(relaxed)
        self.breaches.append(
            Breach(rule, message, float(amount), period, sheet, row, column, tuple(key.items()), relaxed)
        )

    def negative(self, what: str, amount: float, period: int) -> None:
        self.breach("negative quantity", f"{what} is {self.words.quantity(amount)}, below 0", -amount, period)
