"""Parts of the model to solve again, picked by the columns' tags, and the choice among their kinds."""

import threading
from dataclasses import dataclass

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.tags import Decision, Tags
from engine.problem.problem import NONE


@dataclass
class Kind:
    """Frees the integers of a few subjects in a span of time."""

    subject: str | None  # a field of Tags; None for everything
    time_weight: float  # how much of the narrowing falls on the span rather than on the subjects
    share: float  # of the integers that are freed; it adapts to the time that a solve takes
    gain: float = 0.0  # recent, as is the time that it took
    seconds: float = 0.0
    tries: int = 0


class Neighbourhoods:
    def __init__(self, tags: Tags, integer: np.ndarray, period_starts: np.ndarray) -> None:
        self._tags, self._integer = tags, integer
        starts = period_starts if len(period_starts) >= 4 else np.unique(np.append(0.0, tags.day[integer].round(9)))
        self._step, self._steps = np.searchsorted(starts, tags.day + INSTANT) - 1, len(starts)
        self._subjects = {
            name: np.setdiff1d(getattr(tags, name)[integer], [NONE])
            for name in ("product", "location", "reactor", "vessel")
        }
        if not tags.of(Decision.MODE, Decision.LOT).any() or len(self._subjects["reactor"]) <= len(
            self._subjects["location"]
        ):
            self._subjects["reactor"] = np.zeros(0, dtype=int)
        share = min(0.5, 150 / max(1, np.count_nonzero(integer)))
        weights = (0.0, 0.5) if self._steps > 1 else (0.0,)
        self.kinds = [Kind(name, w, share) for name, known in self._subjects.items() if len(known) > 1 for w in weights]
        if self._steps > 1 or not self.kinds:
            self.kinds.append(Kind(None, 1.0, share))
        self._lock = threading.Lock()

    def pick(self, random: np.random.Generator) -> Kind:
        """Mostly those that have lately gained most per second, but every kind now and then."""
        with self._lock:
            for kind in self.kinds:
                if not kind.tries:
                    kind.tries = 1
                    return kind
            rates = np.array([kind.gain / max(kind.seconds, 1e-3) for kind in self.kinds])
            cost = np.array([max(kind.seconds, 1e-3) for kind in self.kinds])
            odds = (rates + 0.1 * rates.max() + 1e-12) / cost
            return self.kinds[random.choice(len(odds), p=odds / odds.sum())]

    def record(self, kind: Kind, gain: float, seconds: float, was_easy: bool) -> None:
        with self._lock:
            kind.tries += 1
            kind.gain, kind.seconds = 0.8 * kind.gain + gain, 0.8 * kind.seconds + seconds
            kind.share = min(1.0, kind.share * (1.15 if was_easy else 0.8))

    def draw(self, kind: Kind, random: np.random.Generator) -> np.ndarray:
        """The free columns: the chosen integers, and the quantities around them."""
        share, chosen = kind.share, np.ones(len(self._step), dtype=bool)
        around = chosen
        if kind.subject is not None:
            known, tag = self._subjects[kind.subject], getattr(self._tags, kind.subject)
            count = _rounded(len(known) * share ** (1 - kind.time_weight), len(known), random)
            share *= len(known) / count
            chosen = np.isin(tag, random.choice(known, count, replace=False))
            if kind.subject == "product":
                around = chosen | (tag == NONE)
        length = _rounded(self._steps * share, self._steps, random)
        first = int(np.clip(random.integers(-(length // 2), self._steps - (length - 1) // 2), 0, self._steps - length))
        margin = 3 if self._tags.of(Decision.LOT).any() else 1
        within = (self._step >= first) & (self._step < first + length)
        near = (self._step >= first - margin) & (self._step < first + length + margin)
        return np.where(self._integer, chosen & within, around & near)


def _rounded(value: float, most: int, random: np.random.Generator) -> int:
    return int(np.clip(value + random.random(), 1, most))
