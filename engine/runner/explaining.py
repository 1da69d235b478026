"""Explanations that need a solver, worked out in a child process."""

from engine.analysis.remedies.diagnosis import Relaxation, diagnose
from engine.analysis.service import owed_demand
from engine.analysis.shortages import Shortage, with_causes
from engine.check.result import Result
from engine.runner.process import Stop
from engine.runner.solving import analyse

_MODULE = "engine.analysis.shortages.explaining"


def shortages(result: Result, stop: Stop | None = None) -> list[Shortage]:
    _, late, lost = owed_demand(result)
    return analyse(f"{_MODULE}:explain_shortages", result, stop) if late + lost else []


def limits_to_relax(least_breaking: Result, stop: Stop | None = None) -> list[Relaxation]:
    """For a plan whose solve is no longer at hand."""
    relaxations = diagnose(least_breaking)
    if all(relaxation.rule != "order minimum" for relaxation in relaxations):
        return relaxations
    return with_causes(relaxations, analyse(f"{_MODULE}:explain_minimums", least_breaking, stop))
