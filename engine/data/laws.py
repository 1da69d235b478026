"""How a quality mixes: the index of a value that is averaged by quantity."""

from dataclasses import dataclass
from math import inf, isfinite

import numpy as np
from numpy.typing import ArrayLike

from engine.data.names import fold

_VISCOSITY_OFFSET = 0.8


@dataclass(frozen=True)
class Law:
    """Every index rises with its value."""

    name: str = "linear"  # or viscosity, log or power
    power: float = 1.0

    @classmethod
    def of(cls, cell: str | None) -> "Law | None":
        """None if the cell names no law."""
        name = fold(cell or "linear")
        if name in ("linear", "viscosity", "log"):
            return cls(name)
        try:
            power = float(name.replace(",", "."))
        except ValueError:
            return None
        return cls("power", power) if isfinite(power) and power > 0 else None

    @property
    def lowest(self) -> float:
        """No value below this has an index."""
        return {"linear": -inf, "viscosity": 1 - _VISCOSITY_OFFSET}.get(self.name, 0.0)

    def index(self, value: ArrayLike) -> np.ndarray:
        """Not finite for a value that has none."""
        with np.errstate(all="ignore"):
            if self.name == "viscosity":
                return np.log(np.log(np.asarray(value) + _VISCOSITY_OFFSET))
            if self.name == "log":
                return np.log(value)
            return np.where(np.asarray(value) < self.lowest, np.nan, np.power(value, self.power))

    def value(self, index: ArrayLike) -> np.ndarray:
        with np.errstate(all="ignore"):
            if self.name == "viscosity":
                return np.exp(np.exp(index)) - _VISCOSITY_OFFSET
            return np.exp(index) if self.name == "log" else np.power(index, 1 / self.power)
