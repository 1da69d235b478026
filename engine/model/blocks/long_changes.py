"""Changeovers that take more than the slice in which they start."""

from typing import NamedTuple

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.matrix import spread
from engine.problem.problem import Reactor


class LongChanges(NamedTuple):
    """One entry for each long change and each slice that it has a part in."""

    change: np.ndarray  # its number among those asked about
    slice: np.ndarray
    days: np.ndarray  # that it takes there


def is_long(reactor: Reactor, lost: np.ndarray) -> np.ndarray:
    """Of [slice, old, new]."""
    return lost > (reactor.availability[reactor.grid.period] * reactor.grid.days)[:, None, None] + INSTANT


def days_ahead(reactor: Reactor) -> np.ndarray:
    """[S]: the available time from each slice to the end."""
    return np.cumsum(reactor.available_days[::-1])[::-1]


def spanned(reactor: Reactor, first: np.ndarray, days: np.ndarray) -> LongChanges:
    """Of changes that start with these slices. They take all the available time until they are done."""
    available = reactor.available_days
    by_end = np.cumsum(available)
    done = (by_end - available)[first] + days
    last = np.clip(np.searchsorted(by_end, done - INSTANT), first, len(available) - 1)
    change, step = spread(last - first + 1)
    at = first[change] + step
    return LongChanges(change, at, np.clip(done[change] - (by_end - available)[at], 0.0, available[at]))
