"""The jetty list as it is laid out, in the window, on paper and in the workbook."""

import numpy as np
import pandas as pd

from engine.analysis.berths import NOT_DELIVERED
from engine.analysis.layouts import Layout
from engine.problem.problem import Problem


def jetty_layout(problem: Problem, jetty: pd.DataFrame) -> Layout:
    """A block for each port. Where there are dates, the days' numbers are left out."""
    table, unit = jetty.drop(columns=["first day", "last day"] * ("from" in jetty)), problem.case.setting("unit")
    names = {"location": "port", "quantity": f"quantity ({unit})" if unit else "quantity"}
    cells = np.where(table.isna(), None, table.to_numpy(dtype=object))  # type: ignore[call-overload]
    layout = Layout([names.get(name, name) for name in table], cells)  # type: ignore[arg-type, misc]
    layout.firsts = set(np.flatnonzero(table["location"] != table["location"].shift()).tolist())
    for column, value, fill in (("activity", "closed", "error"), ("remark", NOT_DELIVERED, "warning")):
        for row in np.flatnonzero(table[column] == value).tolist():
            layout.fills[row, list(table).index(column)] = fill
    return layout
