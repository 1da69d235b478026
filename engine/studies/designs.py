"""A design by its names and days, so that it means the same in every scenario."""

from dataclasses import replace
from typing import Any, NamedTuple

from engine.analysis.rows import Row
from engine.data.case import Case
from engine.data.names import fold
from engine.data.scenarios import apply_scenario
from engine.problem.plan import DesignStep
from engine.problem.problem import Problem


class Step(NamedTuple):
    day: float
    action: str  # open, close or buy
    name: str  # of the reactor, or the location bought


Design = tuple[Step, ...]


def design_of(problem: Problem, steps: list[DesignStep]) -> Design:
    subjects = (problem.locations[at] if action == "buy" else problem.reactors[at] for action, at, _ in steps)
    pairs = zip(steps, subjects, strict=True)
    return tuple(
        sorted(Step(round(float(its.grid.start[step.slice]), 6), step.action, its.name) for step, its in pairs)
    )


def design_rows(problem: Problem, design: Design) -> list[Row] | None:
    """For the sheet Fixed design. None if the problem lacks one of its names, or a slice that starts on its day."""
    rows = []
    for day, action, name in design:
        subjects = problem.locations if action == "buy" else problem.reactors
        grid = next((subject.grid for subject in subjects if fold(subject.name) == fold(name)), None)
        if grid is None or abs(grid.start[at := grid.slice_at(day + 1e-5)] - day) > 1e-5:
            return None
        period, within = divmod(at, grid.slices)
        when = {"period": problem.calendar.names[period], "slice": within + 1.0}
        rows.append({subject_column(action): name, **when, "action": action})
    return rows


def subject_column(action: str) -> str:
    return "location" if action == "buy" else "reactor"


def period_of(problem: Problem, step: Step) -> str:
    return problem.calendar.names[problem.calendar.grid(1).slice_at(step.day + 1e-5)]


def in_words(problem: Problem, design: Design) -> str:
    return ", ".join(f"{step.action} {step.name} in {period_of(problem, step)}" for step in design)


def for_objective_alone(case: Case, scenario: str | None) -> Case:
    """The scenario written out. A second objective would give up a part of the figure that is being weighed."""
    made = apply_scenario(case, scenario)
    for setting in ("second objective", "plan scenario"):
        made.set_setting(setting, None)
    return made


def holding(case: Case, rows: list[Row] | None) -> Case:
    """The case with exactly this design, in every scenario that doesn't say otherwise."""
    return changed(case, {"design": "fixed"}, rows)


def changed(case: Case, settings: dict[str, Any], pins: list[Row] | None = None) -> Case:
    """With these settings, and these rows as its Fixed design. The other tables are shared."""
    other = replace(case, tables=case.tables | {"Settings": case["Settings"].copy()})
    for name, value in settings.items():
        other.set_setting(name, value)
    if pins is not None:
        table = other.tables["Fixed design"] = case["Fixed design"].take([])
        table.insert(0, pins)
    return other
