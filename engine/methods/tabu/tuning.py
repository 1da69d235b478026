"""The search's settings, the same for every case."""

from dataclasses import dataclass, fields

import numpy as np


@dataclass(frozen=True)
class Tuning:
    """Efforts are moves for each cell searched, and lengths are in reaches: the farthest that a move carries a run."""

    # How often each kind of move is drawn, in the order of moves.py: usually, and where end limits fix what is made.
    shares: tuple[int, ...] = (14, 6, 10, 8, 4, 4, 8, 10, 6, 8, 4, 2, 2)
    shares_at_fixed_counts: tuple[int, ...] = (28, 12, 20, 16, 8, 8, 24, 2, 2, 2, 2, 1, 1)
    shortest_tenure: int = 1  # the steps for which a start that was removed is tabu
    longest_tenure: int = 5
    first_weight: float = 5.0
    growth: float = 1.1  # of a weight while its limit is breached
    decay: float = 0.02  # the share that it loses otherwise, at the start of a search
    least_unit_penalty: float = 0.1  # changeovers that a breach of weight 1 costs: each search draws its own,
    unit_penalty_range: float = 5.0  # up to this many times as much
    first_sample: float = 50.0
    last_sample: float = 400.0
    sample_per_cell: float = 30.0  # a small window has few moves
    descent: float = 0.1  # the further share of moves that closes a search, at true costs
    descent_slack: float = 0.02  # changeovers by which a step of that descent may be worse
    recorded_from: float = 0.5  # the share of a search after which its best counts: before, it is near its parent
    look_ahead: int = 24  # ticks after a window that are not folded
    members: int = 6
    construction_effort: float = 2500.0
    construction_interval: int = 1000  # the reweigh_interval of a construction
    reweigh_interval: int = 200  # moves between two adjustments of the weights
    crossover_share: float = 0.6
    crossover_effort: float = 190.0
    crossover_sample: float = 110.0
    longest_span: float = 3.0
    mutation_effort: float = 375.0
    least_distance: float = 0.08  # schedules that differ in a smaller share of their cells compete for one place
    patience: float = 1.5e4  # the effort without a better best after which the population starts afresh
    pool_interval: int = 700  # moves between two schedules that a search adds to the pool
    merging_share: float = 0.25  # of the moves, at most, that merges take as long as
    merging_pause: float = 4000.0  # the least effort between two
    merged_reactors: int = 5
    subgradient_rounds: int = 150  # at most
    labels_per_move: float = 0.08  # that a merge's beam keeps, for each move of the run so far

    def as_record(self) -> np.ndarray:
        numbers = [(field.name, field.type) for field in fields(self) if field.type in (int, float)]
        return np.array([tuple(getattr(self, name) for name, _ in numbers)], dtype=numbers)

    def kinds(self, fixes_counts: bool) -> np.ndarray:
        shares = self.shares_at_fixed_counts if fixes_counts else self.shares
        return np.repeat(np.arange(len(shares)), shares)
