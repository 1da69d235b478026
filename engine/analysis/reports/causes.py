"""Late and lost demand by its cause."""

import numpy as np
import pandas as pd

from engine.analysis.reports.labels import names, order_labels
from engine.analysis.reports.money import cell_name
from engine.analysis.shortages import Shortage, by_cause
from engine.analysis.wording import capitalised
from engine.check.result import Result

_FIGURES = ["orders", "late", "lost", "cost"]


def causes(result: Result, shortages: list[Shortage]) -> pd.DataFrame:
    """A row for each main cause, the costliest first."""
    table = orders_by_cause(result, shortages).groupby("cause", as_index=False, sort=False)
    return table.agg({**dict.fromkeys(_FIGURES, "sum"), "cell": "first"})


def orders_by_cause(result: Result, shortages: list[Shortage]) -> pd.DataFrame:
    problem = result.problem
    rows = [(group.cause, shortage) for group in by_cause(shortages) for shortage in group.shortages]
    order = [shortage.order for _, shortage in rows]
    table = pd.DataFrame([(1, each.late, each.lost, each.cost) for _, each in rows], columns=_FIGURES, dtype=float)
    labels = {"cause": np.array([capitalised(cause.message) for cause, _ in rows], dtype=object)}
    labels |= {column: cells[order] for column, cells in order_labels(problem).items()}
    labels["due"] = names(problem.calendar.names, problem.orders.period[order])
    cells = [cell_name(problem, cause.sheet, cause.row, cause.column) for cause, _ in rows]
    return pd.concat([pd.DataFrame(labels, dtype=object), table], axis=1).assign(cell=pd.Series(cells, dtype=object))
