"""How soon the margins of a plan are known.

    python -m benchmarks.margins [CASE]

The default case is network-10y of ../shared/cases/paper. One with no plan is first solved for 30 s. Exits with 1 if the
report takes more than 2 s, or if the traced costs don't add up to the accounts, there or in a planned case
of ../shared/cases/small and new.
"""

import sys
import time
from pathlib import Path

import numpy as np

from benchmarks.explanations import planned_cases
from engine import api

NETWORK = Path(__file__).resolve().parents[2] / "shared" / "cases" / "paper" / "network-10y"
MOST_S, SOLVE_S = 2.0, 30.0


def adds_up(result: api.Result) -> bool:
    ends = api.report(result, "cost trace")
    return np.allclose(ends[["delivered", "in stock", "unallocated"]].sum(axis=1), ends["amount"], 1e-9, 1e-4)


def main(path: Path) -> int:
    case = api.load(path)
    result = api.check(case) if case.has_plan else api.solve(case, api.Options(time_limit_s=SOLVE_S)).result
    if result is None:
        print("No plan was found.")
        return 1
    started, cpu = time.perf_counter(), time.process_time()
    margins = api.report(result, "margins")
    seconds, cpu = time.perf_counter() - started, time.process_time() - cpu
    results = dict(planned_cases([])) | {path.name: result}
    wrong = [name for name, each in results.items() if not adds_up(each)]
    print(f"{path.name}: {len(margins):,} margins in {seconds:.2f} s ({cpu:.2f} s of CPU), against {MOST_S:g} s")
    print(f"The traced costs add up to the accounts in {len(results) - len(wrong)} of {len(results)} cases.", *wrong)
    return int(seconds > MOST_S or bool(wrong))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else NETWORK))
