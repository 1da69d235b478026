"""What the annealing kernels share: random draws, of which each thread has its own stream, and unsigned indices."""

from typing import Any

import numpy as np

from engine.methods.compiled import inner_kernel, kernel

index: Any = np.uint64  # numba checks a signed index for being negative, which halves the speed of an inner loop


@kernel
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
def allowed_rise(temperature: float) -> float:
    """The Metropolis rule, drawn ahead so that a move's evaluation can stop once it costs more."""
    return -temperature * np.log(1.0 - np.random.random())


@inner_kernel
def draw(odds: np.ndarray) -> int:
    """An index, by odds that are summed up."""
    drawn, at = np.random.random() * odds[-1], 0
    while odds[at] <= drawn:
        at += 1
    return at
