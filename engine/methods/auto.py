"""Picks and chains the methods by what a case contains."""

from engine.methods import exact
from engine.methods.search import Budget
from engine.methods.workbench import Workbench


def run(bench: Workbench, budget: Budget) -> None:
    on_model(bench, budget)


def on_model(bench: Workbench, budget: Budget) -> None:
    exact.run(bench, budget)
