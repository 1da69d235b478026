"""Random draws for the kernels. Each thread has its own stream."""

import numpy as np

from engine.methods.voyages.kernels import entry_kernel, inner_kernel


@entry_kernel
def seed_moves(seed: int) -> None:
    np.random.seed(seed)


@inner_kernel
def chance(share: float) -> bool:
    return np.random.random() < share


@inner_kernel
def below(count: float) -> int:
    return int(np.random.random() * count)


@inner_kernel
def nudge(most: float) -> int:
    """Not 0, at most so far either way, and more often small."""
    size = 1 + int(np.random.random() * np.random.random() * most)
    return size if chance(0.5) else -size


@inner_kernel
def draw(odds: np.ndarray) -> int:
    """An index, by odds that are summed up."""
    drawn, index = np.random.random() * odds[-1], 0
    while odds[index] <= drawn:
        index += 1
    return index
