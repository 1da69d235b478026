"""Budgets, and what they count."""

from collections import defaultdict
from math import nan

from engine.data.names import fold
from engine.problem.budgets import Budget, BudgetUse
from engine.problem.build.reading import Reading, filled_rows


def build_budgets(reading: Reading, limits_are_soft: bool) -> tuple[Budget, ...]:
    uses = defaultdict(list)
    for row in filled_rows(reading.case["Budget use"]):
        narrowed = (
            reading.reactors[row["reactor"]],
            reading.locations[row["location"]],
            reading.products[row["product"]],
        )
        uses[fold(row["budget"])].append(BudgetUse(row["counts"], row["factor"], *narrowed, row["supplier"]))
    budgets = []
    for index, row in enumerate(filled_rows(reading.case["Budgets"])):
        periods = reading.calendar.covered(row["period"], row["until"])
        shortfall, excess = (row[column] if limits_are_soft else nan for column in ("shortfall cost", "excess cost"))
        if periods:
            budgets.append(
                Budget(
                    row["budget"], periods, row["minimum"], row["maximum"], shortfall, excess,
                    row["used so far"], tuple(uses[fold(row["budget"])]), index,
                )
            )  # fmt: skip
    return tuple(budgets)
