"""What each column decides, when and where. The general methods know a model by its tags alone."""

from dataclasses import dataclass, fields
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from engine.problem.problem import NONE


class Decision(IntEnum):
    """In the order in which a dive settles them."""

    DESIGN = 0
    VOYAGE = 1
    MODE = 2
    SWITCH = 3  # which product a tank of the farm has
    SOURCE = 4
    ORDER = 5  # in which slice a whole order is delivered
    LOT = 6
    PURCHASE = 7
    MIN_USE = 8
    LANE = 9
    BATCH = 10  # how many: the only integers that aren't binary
    TANK = 11  # on which side of a soft limit the level is
    QUANTITY = 12


SCHEDULE = (Decision.DESIGN, Decision.VOYAGE, Decision.MODE, Decision.LOT, Decision.SWITCH)
# These shape a plan. Lots, contracts and minimums mostly follow from them.
MAJOR = (Decision.DESIGN, Decision.VOYAGE, Decision.MODE, Decision.SWITCH, Decision.SOURCE, Decision.ORDER)


@dataclass(frozen=True)
class Tag:
    """Each field is one value, or an array that broadcasts to the columns."""

    day: ArrayLike = 0.0  # NaN for a quantity that sums up many periods, and is free whenever any of them is
    location: ArrayLike = NONE
    product: ArrayLike = NONE
    reactor: ArrayLike = NONE
    vessel: ArrayLike = NONE
    decision: ArrayLike = Decision.QUANTITY


@dataclass(frozen=True, eq=False)
class Tags:
    """One entry a column."""

    day: np.ndarray
    location: np.ndarray
    product: np.ndarray
    reactor: np.ndarray
    vessel: np.ndarray
    decision: np.ndarray

    def of(self, *decisions: Decision) -> np.ndarray:
        return np.isin(self.decision, decisions)

    def take(self, columns: np.ndarray | slice) -> "Tags":
        return Tags(*(getattr(self, field.name)[columns] for field in fields(self)))

    def plus(self, tag: Tag) -> "Tags":
        """With further columns."""
        more = np.broadcast_arrays(*(getattr(tag, field.name) for field in fields(self)))
        return Tags(*(np.append(getattr(self, field.name), new) for field, new in zip(fields(self), more, strict=True)))
