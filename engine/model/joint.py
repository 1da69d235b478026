"""The extensive form of a two-stage program: the scenarios' models side by side, tied to one design."""

from collections.abc import Sequence
from math import isnan

import numpy as np
from scipy import sparse

from engine.data.names import fold
from engine.model.build import Model
from engine.model.matrix import ABSENT, ONE, Entries
from engine.model.program import Program
from engine.model.tags import Decision
from engine.problem.problem import NONE

Step = tuple[str, str, float]  # "reactor" or "location", its folded name, and the day


def joint_program(models: Sequence[Model], probabilities: Sequence[float]) -> Program:
    """It minimises the expected cost. What can't be decided in one scenario is decided in none."""
    programs, steps = [model.program for model in models], [_steps(model) for model in models]
    numbers = {step: number for number, step in enumerate(dict.fromkeys(step for own in steps for step in own))}
    first, links = _first_columns(models), Entries()
    for other in range(1, len(models)):
        for scenario, sign in ((0, 1.0), (other, -1.0)):
            for step, pair in steps[scenario].items():
                present = np.where(np.equal(pair, ABSENT), ABSENT, first[scenario] + pair)
                links.add((other - 1) * len(numbers) + numbers[step], present, [sign, -sign])
    rows, columns, signs = links.arrays()
    zeros = np.zeros((len(models) - 1) * len(numbers))
    ties = sparse.csr_array((signs, (rows, columns)), shape=(len(zeros), first[-1]))
    return Program(
        np.concatenate([share * program.cost for share, program in zip(probabilities, programs, strict=True)]),
        float(np.dot(probabilities, [program.offset for program in programs])),
        np.concatenate([program.lower for program in programs]),
        np.concatenate([program.upper for program in programs]),
        np.concatenate([program.integer for program in programs]),
        sparse.vstack([sparse.block_diag([program.matrix for program in programs]), ties], format="csr"),
        np.concatenate([*(program.row_lower for program in programs), zeros]),
        np.concatenate([*(program.row_upper for program in programs), zeros]),
    )


def parts_of(models: Sequence[Model], x: np.ndarray) -> list[np.ndarray]:
    """Each model's own vector."""
    return np.split(x, _first_columns(models)[1:-1])


def _first_columns(models: Sequence[Model]) -> np.ndarray:
    return np.cumsum([0, *(len(model.program) for model in models)])


def _steps(model: Model) -> dict[Step, tuple[int, int]]:
    """The columns after and before each possible step. Their difference is 1 to open or buy, and -1 to close."""
    problem, tags = model.problem, model.tags
    columns = np.flatnonzero(tags.of(Decision.DESIGN) & model.program.integer).tolist()
    bought = {int(tags.location[column]): column for column in columns if tags.reactor[column] == NONE}
    steps = {("location", fold(problem.locations[at].name), 0.0): (column, ABSENT) for at, column in bought.items()}
    for index, reactor in enumerate(problem.reactors):
        is_owned = isnan(problem.locations[reactor.location].purchase_cost)
        before = ABSENT if not reactor.is_open else ONE if is_owned else bought.get(reactor.location, ABSENT)
        for column in (column for column in columns if tags.reactor[column] == index):
            steps["reactor", fold(reactor.name), round(float(tags.day[column]), 6)] = (column, before)
            before = column
    return steps
