"""What each feature of the tabu search contributes: python -m benchmarks.tabu_features [ITERATIONS [SEEDS]]

Prints how far the median plan is above the best known with one feature off. Runs end by their iterations, so the
figures don't depend on the machine's speed. The default takes about three CPU minutes.
"""

import sys
from math import inf
from statistics import median

from benchmarks.targets import CASES, read_targets
from engine.methods.search import Budget
from engine.methods.tabu.breeding import BEST
from engine.methods.tabu.control import Evolution
from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.layout import TOP_WEIGHT
from engine.methods.tabu.surroundings import fixed_surroundings
from engine.methods.tabu.tuning import Tuning
from engine.problem.build import build_problem

_CASES = ("refinery-61", "psp-100-2")
_PUBLISHED_MOVES = (0, 0, 0, 0, 0, 4, 0, 0, 0, 8, 4, 2, 2)
_VARIANTS = {
    "everything": Tuning(),
    "only the five published moves": Tuning(shares=_PUBLISHED_MOVES, shares_at_fixed_counts=_PUBLISHED_MOVES),
    "true penalties for weights": Tuning(first_weight=TOP_WEIGHT, decay=0.0),
    "fixed weights": Tuning(growth=1.0, decay=0.0),
    "no tabu list": Tuning(shortest_tenure=0, longest_tenure=0),
    "a fixed tabu length": Tuning(shortest_tenure=3, longest_tenure=3),
    "a fixed sample": Tuning(first_sample=150.0, crossing_sample=150.0, last_sample=150.0),
    "no closing descent": Tuning(descent=0.0),
    "no splicing": Tuning(crossing_share=0.0),
    "no population": Tuning(members=1),
    "no restarts": Tuning(patience=inf),
}


def main(iterations: int = 4000, seeds: int = 5) -> None:
    if not CASES.is_dir():
        sys.exit(f"The benchmark cases are not in {CASES}.")
    targets = {target.label: target for target in read_targets()}
    encodings = {name: Encoding(fixed_surroundings(build_problem(targets[name].load()))) for name in _CASES}
    print(f"| search | {' | '.join(_CASES)} |\n|" + " --- |" * (1 + len(_CASES)))
    for label, tuning in _VARIANTS.items():
        cells = []
        for name, encoding in encodings.items():
            costs = [_cost(encoding, tuning, Budget(inf, seed=seed, iterations=iterations)) for seed in range(seeds)]
            gaps = [100 * (cost / targets[name].best_known - 1) for cost in costs]
            cells.append(f"{median(gaps):.1f}% ({min(gaps):.1f} to {max(gaps):.1f})")
        print(f"| {label} | {' | '.join(cells)} |", flush=True)


def _cost(encoding: Encoding, tuning: Tuning, budget: Budget) -> float:
    evolution = Evolution(encoding, budget, tuning)
    for _ in evolution.run():
        pass
    score = evolution.elite.scores[BEST]
    return inf if score["broken"] else float(score["cost"])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
