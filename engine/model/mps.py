"""Writes a model in free MPS, for another solver. It minimises; a maximised objective is written negated."""

from collections.abc import Iterator
from math import inf

from engine.model.build import Model
from engine.model.program import Program
from engine.model.tags import Decision


def mps_lines(model: Model) -> Iterator[str]:
    kinds = [decision.name.lower() for decision in Decision]
    names = [f"{kinds[decision]}_{column}" for column, decision in enumerate(model.tags.decision.tolist())]
    objective = model.problem.objective
    yield f"* Minimises {'minus ' if objective.maximise else ''}{objective.name}\nNAME tankline\n"
    yield from _rows(model.program)
    yield from _columns(model.program, names)
    yield from _sides(model.program)
    yield from _bounds(model.program, names)
    yield "ENDATA\n"


def _row_bounds(program: Program) -> Iterator[tuple[int, tuple[float, float]]]:
    return enumerate(zip(program.row_lower.tolist(), program.row_upper.tolist(), strict=True))


def _rows(program: Program) -> Iterator[str]:
    yield "ROWS\n N cost\n"
    for row, (lower, upper) in _row_bounds(program):
        yield f" {'E' if lower == upper else 'L' if lower == -inf else 'G'} r{row}\n"


def _columns(program: Program, names: list[str]) -> Iterator[str]:
    matrix = program.by_column
    starts, rows, values = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
    yield "COLUMNS\n"
    in_integers = False
    for column, (cost, is_integer) in enumerate(zip(program.cost.tolist(), program.integer.tolist(), strict=True)):
        if is_integer != in_integers:
            in_integers = is_integer
            yield f" m{column} 'MARKER' '{'INTORG' if is_integer else 'INTEND'}'\n"
        yield f" {names[column]} cost {cost!r}\n"
        for at in range(starts[column], starts[column + 1]):
            yield f" {names[column]} r{rows[at]} {values[at]!r}\n"
    if in_integers:
        yield " last 'MARKER' 'INTEND'\n"


def _sides(program: Program) -> Iterator[str]:
    yield "RHS\n"
    for row, (lower, upper) in _row_bounds(program):
        if side := upper if lower == -inf else lower:
            yield f" rhs r{row} {side!r}\n"
    yield "RANGES\n"
    for row, (lower, upper) in _row_bounds(program):
        if -inf < lower < upper < inf:
            yield f" range r{row} {upper - lower!r}\n"


def _bounds(program: Program, names: list[str]) -> Iterator[str]:
    yield "BOUNDS\n"
    for name, lower, upper in zip(names, program.lower.tolist(), program.upper.tolist(), strict=True):
        if lower == upper:
            yield f" FX bound {name} {lower!r}\n"
            continue
        if lower != 0:
            yield f" MI bound {name}\n" if lower == -inf else f" LO bound {name} {lower!r}\n"
        if upper != inf:
            yield f" UP bound {name} {upper!r}\n"
