"""What each feature of the tabu search contributes: python -m benchmarks.tabu_features [SEARCHES [RUNS]]

Prints by how many per cent the mean plan is above the best known with one feature off, and its standard error. Runs
end by their moves, so the figures don't depend on the machine's speed. The default takes about twelve CPU minutes.
"""

import sys
from collections.abc import Callable
from math import inf

import numpy as np

from benchmarks.targets import CASES, read_targets
from engine.methods.search import Budget
from engine.methods.tabu.construction import construct
from engine.methods.tabu.control import Evolution
from engine.methods.tabu.encoding import Encoding
from engine.methods.tabu.layout import TOP_WEIGHT
from engine.methods.tabu.population import BEST
from engine.methods.tabu.surroundings import fixed_surroundings
from engine.methods.tabu.tuning import Tuning
from engine.problem.build import build_problem

_CASES = ("refinery-61", "psp-100-2")
_ITERATIONS = 25_000
_PUBLISHED_MOVES = (0, 0, 0, 0, 0, 4, 0, 0, 0, 8, 4, 2, 2)
_ONE_SEARCH = {
    "everything": Tuning(),
    "only the five published moves": Tuning(shares=_PUBLISHED_MOVES, shares_at_fixed_counts=_PUBLISHED_MOVES),
    "true penalties, no weights": Tuning(first_weight=TOP_WEIGHT, decay=0.0),
    "fixed weights": Tuning(growth=1.0, decay=0.0),
    "no tabu list": Tuning(shortest_tenure=0, longest_tenure=0),
    "a fixed tabu tenure": Tuning(shortest_tenure=3, longest_tenure=3),
    "a fixed sample": Tuning(first_sample=150.0, last_sample=150.0),
    "no closing descent": Tuning(descent=0.0),
}
_WHOLE_RUN = {
    "everything": Tuning(),
    "no merging": Tuning(merging_share=0.0),
    "no restarts": Tuning(patience=inf),
    "no crossover": Tuning(crossover_share=0.0),
    "no population": Tuning(members=1),
}


def main(searches: int = 30, runs: int = 6) -> None:
    if not CASES.is_dir():
        sys.exit(f"The benchmark cases are not in {CASES}.")
    _table("one search", _ONE_SEARCH, _one_search, searches)
    _table(f"{_ITERATIONS:,} iterations", _WHOLE_RUN, _whole_run, runs)


def _table(title: str, variants: dict[str, Tuning], run: Callable[[Evolution], np.void], seeds: int) -> None:
    targets = {target.label: target for target in read_targets()}
    encodings = {name: Encoding(fixed_surroundings(build_problem(targets[name].load()))) for name in _CASES}
    print(f"\n| {title} | {' | '.join(_CASES)} |\n|" + " --- |" * (1 + len(_CASES)))
    for label, tuning in variants.items() if seeds else ():
        cells = []
        for name, encoding in encodings.items():
            budgets = [Budget(inf, seed=seed, iterations=_ITERATIONS) for seed in range(seeds)]
            scores = np.array([run(Evolution(encoding, budget, tuning)) for budget in budgets])
            gaps = 100 * (scores["cost"][scores["broken"] == 0] / targets[name].best_known - 1)
            failed = f", {seeds - len(gaps)} without a plan" * (len(gaps) < seeds)
            cells.append(f"{gaps.mean():.2f} ± {gaps.std(ddof=1) / len(gaps) ** 0.5:.2f}{failed}")
        print(f"| {label} | {' | '.join(cells)} |", flush=True)


def _one_search(evolution: Evolution) -> np.void:
    member, _ = construct(evolution.encoding, *evolution.workspace(), evolution.tuning.construction_effort)
    return member.scores[BEST]


def _whole_run(evolution: Evolution) -> np.void:
    for _ in evolution.run():
        pass
    return evolution.elite.scores[BEST]


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
