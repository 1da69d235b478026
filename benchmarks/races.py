"""Lets two processes save different cases onto one folder at the same moment, while a third opens it.

python -m benchmarks.races [COUNT]
"""

import argparse
import multiprocessing
import random
import tempfile
import time
from collections import Counter
from multiprocessing.queues import SimpleQueue
from multiprocessing.synchronize import Barrier
from pathlib import Path

from engine.data.case import Case
from engine.data.findings import CaseError
from engine.files.reading import read_case
from engine.files.writing import write_case

_SHEETS = {"Periods": "period", "Products": "product", "Locations": "location", "Reactors": "reactor"}
_PATIENCE_S = 120


def _case(mark: str) -> Case:
    return Case.from_rows({sheet: [{key: mark}] for sheet, key in _SHEETS.items()})


def _mark_of(folder: Path) -> str | None:
    """None unless all the files are of one case."""
    try:
        case = read_case(folder)
    except CaseError:
        return None
    marks = {str(case[sheet].column(key)) for sheet, key in _SHEETS.items()}
    return str(case["Periods"].get(0, "period")) if len(marks) == 1 else None


def _write(mark: str, folders: list[Path], gate: Barrier, saved: "SimpleQueue[str | None]") -> None:
    chance = random.Random(mark)
    for number, folder in enumerate(folders):
        case = _case(mark)
        if number % 2:  # as an edit of the case that is there, and otherwise as output from elsewhere
            case.source = read_case(folder).source
        gate.wait(_PATIENCE_S)
        time.sleep(chance.uniform(0, 0.01))
        try:
            write_case(case, folder)
            saved.put(mark)
        except CaseError:
            saved.put(None)


def races(count: int, within: Path) -> Counter[str]:
    """How the races ended. One is broken unless a save succeeded and every look found one whole case."""
    folders = [within / f"race {number}" for number in range(count)]
    for folder in folders:
        write_case(_case("old"), folder)
    context = multiprocessing.get_context("spawn")
    gate, saved = context.Barrier(3), context.SimpleQueue()
    writers = [context.Process(target=_write, args=(mark, folders, gate, saved), daemon=True) for mark in "AB"]
    for writer in writers:
        writer.start()
    endings: Counter[str] = Counter()
    for folder in folders:
        gate.wait(_PATIENCE_S)
        looks = [_mark_of(folder) for _ in range(3)]
        winners = {saved.get() for _ in writers} - {None}
        is_whole = all(looks) and _mark_of(folder) in winners and not list(folder.glob(".*"))
        endings["broken" if not is_whole else "one refused" if len(winners) == 1 else "one after the other"] += 1
    for writer in writers:
        writer.join()
    return endings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int, nargs="?", default=200)
    with tempfile.TemporaryDirectory() as folder:
        endings = races(parser.parse_args().count, Path(folder))
    print(", ".join(f"{ending}: {endings[ending]}" for ending in ("one refused", "one after the other", "broken")))
    raise SystemExit(bool(endings["broken"]))


if __name__ == "__main__":
    main()
