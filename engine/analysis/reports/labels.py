"""Columns of names and dates."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from engine.problem.problem import Problem


def names(of: Iterable[str], indices: Any) -> np.ndarray:
    return np.array(list(of), dtype=object)[np.asarray(indices, dtype=np.intp)]


def places(problem: Problem, location: Any, product: Any) -> dict[str, np.ndarray]:
    return {
        "location": names((place.name for place in problem.locations), location),
        "product": names(problem.products, product),
    }


def order_labels(problem: Problem) -> dict[str, np.ndarray]:
    """With the references only if the case has some."""
    orders = problem.orders
    labels = {**places(problem, orders.location, orders.product), "category": np.array(orders.category, dtype=object)}
    return labels | ({"reference": np.array(orders.reference, dtype=object)} if any(orders.reference) else {})


def moments(problem: Problem, column: str, days: Any) -> dict[str, Any]:
    """A column of dates and times, or none if the case has no start date."""
    start = problem.calendar.start_date
    if start is None:
        return {}
    minutes = np.round(np.asarray(days, dtype=float) * 24 * 60).astype("timedelta64[m]")
    return {column: (np.datetime64(start) + minutes).astype("datetime64[s]")}


def period_labels(problem: Problem) -> dict[str, Any]:
    return {"period": problem.calendar.names, **moments(problem, "date", problem.calendar.start)}


def with_moments(problem: Problem, table: pd.DataFrame, columns: dict[str, str]) -> pd.DataFrame:
    """Puts a column of dates after each of these columns of days."""
    for days, column in columns.items():
        for values in moments(problem, column, table[days] - 1).values():
            table.insert(list(table.columns).index(days) + 1, column, values)
    return table


def ratio(part: Any, whole: Any) -> np.ndarray:
    """Blank where there is no whole."""
    part, whole = np.asarray(part, dtype=float), np.asarray(whole, dtype=float)
    return np.divide(part, whole, out=np.full(part.shape, np.nan), where=whole > 0)
