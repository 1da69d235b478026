"""What mixes of components can reach, where each one's share lies between two limits and all add up to 1."""

import numpy as np


def best_mean(values: np.ndarray, least: np.ndarray, most: np.ndarray) -> float:
    """The lowest."""
    order = np.argsort(values)
    added = np.diff(np.minimum(np.cumsum((most - least)[order]), 1 - least.sum()), prepend=0.0)
    return float(values @ least + values[order] @ added)


def is_mixable(excesses: list[np.ndarray], least: np.ndarray, most: np.ndarray) -> bool:
    """Whether one mix has a mean of at most 0 in each of them."""
    from scipy.optimize import nnls

    # The unknowns are the shares above their least, and a slack for each inequality.
    rows = np.vstack([*excesses, np.eye(len(least))])
    sides = np.concatenate([[-excess @ least for excess in excesses], most - least, [1 - least.sum()]])
    matrix = np.block([[rows, np.eye(len(rows))], [np.ones(len(least)), np.zeros(len(rows))]])
    return bool(nnls(matrix, sides, maxiter=50 * matrix.size)[1] < 1e-7)
