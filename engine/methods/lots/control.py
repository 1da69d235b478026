"""Cools the search while its capacities harden."""

from collections.abc import Iterator

import numpy as np

from engine.data.case import Case
from engine.methods.cooling import Cooling, geometric
from engine.methods.lots import moves
from engine.methods.lots.sourcing import Lots, Sourcing
from engine.methods.primitives import seed_moves
from engine.methods.search import Budget
from engine.problem.build import build_problem

_HOT, _COLD = 0.25, 0.012  # temperatures, in mean set-up costs
_SOFT, _HARD = 0.003, 0.3  # the penalty for one mean piece too many, in the cost of a set-up or a piece if that is more
_MULTIPLIER_STEP = 0.1  # of a row's present penalty, added to its multiplier after each sweep


def cool(case: Sourcing, sweeps: int, budget: Budget) -> Iterator[np.ndarray]:
    """What each lot makes, after so many sweeps or when time runs short. Asked again, capacities harden further."""
    state, piece_load = _start(case, budget.seed), _piece_loads(case)
    piece_cost = float(np.abs(case.unit_cost[case.first_source[:-1]] * case.quantity).mean())
    # Where set-ups take time but cost little, part of a piece's cost stands in.
    setup_cost = max(float(case.setup_cost[case.lot].mean()), 0.1 * piece_cost, 1e-6)
    cooling = Cooling(budget, share=0.9)

    def sweep(progress: float) -> None:
        state.penalty[:] = 2 * max(setup_cost, piece_cost) * geometric(_SOFT, _HARD, progress) / piece_load**2
        moves.sweep(case, state, max(2000, len(case.quantity)), setup_cost * geometric(_HOT, _COLD, progress))
        state.multiplier[:] = np.maximum(0.0, state.multiplier + _MULTIPLIER_STEP * state.penalty * (state.load - 1.0))

    done = 0
    while (progress := cooling.progress(done / sweeps)) < 1:
        sweep(progress)
        done += 1
        if not budget.goes_on():
            break
    for progress in (1.0, 1.3, 1.6, 2.0):
        for _ in range(min(20, sweeps // 5)):
            sweep(progress)
        yield np.bincount(case.lot[state.source], case.quantity, len(case.setup_cost))


def _start(case: Sourcing, seed: int) -> moves.State:
    rows, pieces = len(case.row_scale), len(case.quantity)
    state = moves.State(
        np.zeros(pieces, dtype=np.int64), np.zeros(len(case.setup_cost), dtype=np.int64),
        case.row_load * case.row_scale, np.zeros(rows), np.ones(rows), np.zeros(2 * pieces + 1, dtype=np.int64),
    )  # fmt: skip
    seed_moves(seed % 2**32)
    moves.start(case, state)
    return state


def _piece_loads(case: Sourcing) -> np.ndarray:
    """[row]: the share of it that a mean piece takes."""
    rows, days = case.lot_rows.ravel(), case.lot_days.ravel()
    users = np.bincount(rows, days != 0, len(case.row_scale))
    per_unit = np.where(users > 0, np.bincount(rows, np.abs(days), len(users)) / np.maximum(users, 1), 1.0)
    return np.clip(case.quantity.mean() * per_unit * case.row_scale, 1e-4, 1.0)


def compile_moves() -> None:
    sheets: dict[str, list[dict]] = {
        "Periods": [{"period": "1"}],
        "Products": [{"product": "A"}],
        "Locations": [{"location": "Plant"}],
        "Reactors": [{"reactor": "R", "location": "Plant", "operation": "lots"}],
        "Recipes": [{"reactor": "R", "mode": "A", "product": "A", "makes": 2}],
        "Demand": [{"location": "Plant", "product": "A", "period": "1", "quantity": 1}],
    }
    case = Lots(build_problem(Case.from_rows(sheets))).sourcing()
    assert case is not None
    moves.sweep(case, _start(case, 0), 1, 1.0)
