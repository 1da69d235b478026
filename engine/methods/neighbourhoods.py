"""Parts of the model to solve again, picked by the columns' tags, and the choice among their kinds."""

import threading
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from engine.methods.steps import Steps
from engine.model.program import Program
from engine.model.tags import MAJOR, Decision, Tags
from engine.problem.problem import NONE

_FIRST_INTEGERS, _FIRST_SHARE = 150, 0.2  # of a part at first: so many, but no more than this share
_FIRST_MAJORS, _FIRST_MAJOR_SHARE = 300, 0.3  # a campaign can't be moved within a short window
_FREE_COLUMNS = 4000  # on each side of a window of major decisions, whose effects carry far
_FOLLOWING = 2  # steps on each side of it in which the minor decisions follow
_LINKED_PRODUCTS = 5  # whose quantities move along with the chosen ones
_KERNEL_SPEED = 5  # a part within the kernel may be so many times as large
_MAJOR_RATE = 0.003  # the share of the gap that major decisions are expected to close in a second: seldom, but much
_LEAST_CLAIM = 0.1  # a share of the best kind's rate


@dataclass
class Kind:
    """Frees the integers of a few subjects in a span of time."""

    subject: str | None  # a field of Tags; None for everything
    time_weight: float  # how much of the narrowing falls on the span rather than on the subjects
    share: float  # of the integers that are freed; it adapts to the time that a solve takes
    is_major: bool = False  # it chooses only major decisions, and frees all else around them
    dives: bool = False  # which is quicker than branch and cut, and less thorough
    keeps_to_kernel: bool = False  # it leaves out the quantities that neither the plan nor the LP has a use for
    gain: float = 0.0  # recent, as are the time and the tries that it took
    seconds: float = 0.0
    tries: float = 0.0
    is_tried: bool = False
    dry_s: float = 0.0  # since its last gain


class Neighbourhoods:
    def __init__(self, program: Program, tags: Tags, steps: Steps) -> None:
        self._tags, self._steps = tags, steps
        self._integer = integer = program.integer & (program.lower < program.upper)
        self._links = _ProductLinks(program, tags)
        scheduled = integer & tags.of(Decision.MODE, Decision.LOT)
        self._subjects = {
            name: np.setdiff1d(getattr(tags, name)[among], [NONE])
            for name, among in (
                ("product", integer),
                ("location", integer),
                ("reactor", scheduled),
                ("vessel", integer),
            )
        }
        share = min(_FIRST_SHARE, _FIRST_INTEGERS / max(1, int(integer.sum())))
        weights = (0.0, 0.5) if len(steps) > 1 else (0.0,)
        self.kinds = [Kind(name, w, share) for name, known in self._subjects.items() if len(known) > 1 for w in weights]
        if len(steps) > 1 or not self.kinds:
            self.kinds.append(Kind(None, 1.0, share))
        share = min(2 * _FIRST_SHARE, _KERNEL_SPEED * share)
        self.kinds[:0] = [replace(kind, share=share, keeps_to_kernel=True) for kind in self.kinds if kind.time_weight]
        self._is_major = integer & tags.of(*MAJOR)
        if self._is_major.any():
            share = min(_FIRST_MAJOR_SHARE, _FIRST_MAJORS / int(self._is_major.sum()))
            owners = [name for name in ("reactor", "location", "vessel") if len(self._owners(name)) > 1]
            self.kinds[:0] = [Kind(None, 1.0, share, True, dives) for dives in (True, False)]
            self.kinds[2:2] = [Kind(name, 0.5, share, True) for name in owners]
        self._lock = threading.Lock()

    def _owners(self, subject: str) -> np.ndarray:
        return np.setdiff1d(getattr(self._tags, subject)[self._is_major], [NONE])

    def pick(self, random: np.random.Generator, gap: float) -> Kind:
        """Time goes mostly to those that have lately gained most per second, but some to every kind."""
        with self._lock:
            for kind in self.kinds:
                if not kind.is_tried:
                    kind.is_tried = True
                    return kind
            seconds = np.array([max(kind.seconds, 0.05) for kind in self.kinds])
            tries = np.array([max(kind.tries, 1.0) for kind in self.kinds])
            rates = np.array([kind.gain for kind in self.kinds]) / seconds
            is_major = np.array([kind.is_major for kind in self.kinds])
            # Their gains are too few to tell these kinds apart: whichever came first to a poor plan would seem best.
            branches = is_major & [not kind.dives for kind in self.kinds]
            rates[branches] = rates[branches].max(initial=0.0)
            claims = rates + gap * _MAJOR_RATE * is_major + _LEAST_CLAIM * rates.max() + 1e-12
            odds = claims * tries / seconds / (1 + np.array([kind.dry_s for kind in self.kinds])) ** 2
            return self.kinds[random.choice(len(odds), p=odds / odds.sum())]

    def record(self, kind: Kind, gain: float, seconds: float, was_easy: bool) -> None:
        with self._lock:
            kind.gain, kind.seconds = 0.8 * kind.gain + gain, 0.8 * kind.seconds + seconds
            kind.tries = 0.8 * kind.tries + 1
            kind.dry_s = 0.0 if gain else kind.dry_s + seconds
            kind.share = min(1.0, kind.share * (1.2 if was_easy else 0.75))

    def draw(self, kind: Kind, random: np.random.Generator) -> np.ndarray:
        """The free columns: the chosen integers, and the quantities around them."""
        share, tags, steps = kind.share, self._tags, self._steps
        chosen = around = np.ones(len(self._integer), dtype=bool)
        if kind.subject is not None and share < 1:
            known = self._owners(kind.subject) if kind.is_major else self._subjects[kind.subject]
            tag = getattr(tags, kind.subject)
            count = _rounded(len(known) * share ** (1 - kind.time_weight), len(known), random)
            share *= len(known) / count
            chosen = np.isin(tag, random.choice(known, count, replace=False))
            if kind.subject in ("product", "reactor") and not kind.is_major:
                around = np.isin(tags.product, self._links.around(np.unique(tags.product[chosen]), random))
        length = _rounded(len(steps) * share, len(steps), random)
        first = int(np.clip(random.integers(-(length // 2), len(steps) - (length - 1) // 2), 0, len(steps) - length))
        reach = max(steps.reach, length, _FREE_COLUMNS * len(steps) // len(chosen)) if kind.is_major else steps.reach
        near = steps.between(first - reach, first + length + reach)
        inside = chosen & steps.between(first, first + length)
        if not kind.is_major:
            return np.where(self._integer, inside, around & near)
        follows = np.where(self._integer, steps.between(first - _FOLLOWING, first + length + _FOLLOWING), near)
        return np.where(self._is_major, inside, follows)


class _ProductLinks:
    """Products that meet in an equation: one is made from the other, or with it."""

    def __init__(self, program: Program, tags: Tags) -> None:
        columns = np.flatnonzero(tags.product != NONE)
        self._sizes = np.bincount(tags.product[columns], minlength=1)
        of_column = sparse.csr_array(
            (np.ones(len(columns)), (columns, tags.product[columns])), (len(program), len(self._sizes))
        )
        in_row = abs(program.matrix[program.row_lower == program.row_upper]) @ of_column
        self._linked = (in_row.T @ in_row).toarray() > 0

    def around(self, products: np.ndarray, random: np.random.Generator) -> np.ndarray:
        """These, some linked ones, and NONE. Those with few columns come first, as they slow the solve least."""
        taken = np.isin(np.arange(len(self._sizes)), products)
        for _ in range(_LINKED_PRODUCTS):
            odds = (self._linked[taken].any(axis=0) & ~taken) / np.maximum(self._sizes, 1.0) ** 2
            if odds.any():
                taken[random.choice(len(odds), p=odds / odds.sum())] = True
        return np.append(np.flatnonzero(taken), NONE)


def _rounded(value: float, most: int, random: np.random.Generator) -> int:
    return int(np.clip(value + random.random(), 1, most))
