"""A plan's money as it is paid."""

import numpy as np

from engine.analysis.investments import book_value, spending
from engine.check.result import Result


def cash_flows(result: Result) -> dict[str, np.ndarray]:
    """[P] for each account of real money that is used: not discounted, and negative where it is paid."""
    paid = {name: values / result.problem.discount for name, values in result.by_period.items()}
    used = {name: values for name, values in (paid | {"design": spending(result)}).items() if values.any()}
    return {name: values if name == "revenue" else 0.0 - values for name, values in used.items() if name != "penalty"}


def net_present_value(result: Result) -> float:
    """With the book value, and without penalties."""
    return float(sum(values @ result.problem.discount for values in cash_flows(result).values())) + book_value(result)
