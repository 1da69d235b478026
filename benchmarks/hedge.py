"""The hedge of the network example over its base case and scenarios, all equally likely.

    python -m benchmarks.hedge

It is to be proven within 2% in 120 s on two cores, and no worse than any scenario's own design. For the latter, each
of those designs is held and solved again from nothing, apart from the hedge.
"""

import sys
import time

from engine import api
from engine.studies.designs import holding

LIMIT_S, GAP, CORES = 120.0, 0.02, 2
HELD_S = 5.0
NOISE = 1e-4  # the gap to which each plan is solved


def main() -> int:
    case = api.example("network")
    names = ["Base case", *api.scenario_names(case)]
    started = time.monotonic()
    options = api.Options(time_limit_s=LIMIT_S, gap=GAP, threads=CORES)
    hedge = api.hedge(case, dict.fromkeys(names, 1 / len(names)), options)
    seconds = time.monotonic() - started
    if hedge.best is None or hedge.objective is None or hedge.gap is None:
        print(f"missed: {hedge.status} after {seconds:.1f} s")
        return 1
    print(f"expected {hedge.objective:,.0f}, bound {hedge.bound:,.0f}, gap {hedge.gap:.2%}, in {seconds:.1f} s")
    print(f"design: {hedge.best.decisions}")
    is_met = hedge.gap <= GAP and seconds <= LIMIT_S
    for own in (each for each in hedge.candidates if each.best_for):
        runs = api.compare(holding(case, own.rows), options=api.Options(time_limit_s=HELD_S, threads=CORES)).runs
        values = [run.objective for run in runs if run.objective is not None]
        expected = sum(values) / len(runs)
        print(f"the design of {' and '.join(own.best_for)}: {expected:,.0f}")
        is_met &= len(values) == len(runs) and hedge.objective >= expected * (1 - NOISE)
    print("met" if is_met else "missed")
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())
