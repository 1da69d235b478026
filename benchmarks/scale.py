"""How long reading a case and building its model take, and how that grows with the size of the case."""

import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from math import inf
from pathlib import Path
from typing import Any

from benchmarks.measure import PeakMemory
from benchmarks.targets import CASES
from engine import api
from engine.data.case import Table
from engine.data.columns import Column, Kind
from engine.data.names import split_ports
from engine.runner.cases import prepare
from engine.runner.process import Child

_COPIED = ("Locations", "Vessels", "Routes")


def main() -> None:
    if not CASES.is_dir():
        sys.exit(f"The benchmark cases are not in {CASES}.")
    print("| case | read | validate | model | all | CPU | GB | columns | non-zeros |\n|" + " --- |" * 9)
    _report("pulp-1253", CASES / "paper" / "pulp-1253")
    _report("pulp-27", CASES / "paper" / "pulp-27")
    case = api.load(CASES / "paper" / "pulp-27")
    with tempfile.TemporaryDirectory() as folder:
        for name, grow in (("the network", side_by_side), ("the horizon", end_to_end)):
            for times in (2, 5, 10):
                api.save(grow(case, times), path := Path(folder, f"{name} {times}"))
                _report(f"pulp-27, {times} times {name}", path)


def _report(name: str, path: Path) -> None:
    with Child("benchmarks.scale:measure") as child:
        child.run((path,), lambda cells: print(f"| {name} | {' | '.join(cells)} |") if cells else None, None, inf)


def measure(send: Callable[[list[str]], None], path: Path) -> None:
    from engine.model.build import build_model

    memory, cpu, started = PeakMemory(), time.process_time(), time.monotonic()
    case, read = api.load(path), time.monotonic()
    problem, validated = prepare(case, None)[0], time.monotonic()
    program, built = build_model(problem).program, time.monotonic()
    seconds = (read - started, validated - read, built - validated, built - started, time.process_time() - cpu)
    send([*(f"{each:.1f} s" for each in seconds), f"{memory.gb:.2f}", f"{len(program):,}", f"{program.matrix.nnz:,}"])


def side_by_side(case: api.Case, times: int) -> api.Case:
    """That many copies of the locations, the fleet and the routes, which share periods and products."""

    def renamed(table: Table, column: Column, cell: Any, copy: int) -> Any:
        if column.kind is Kind.PORTS:
            return " > ".join(f"{port} {copy}" for port in split_ports(cell))
        return f"{cell} {copy}" if column.refers in _COPIED or column.name == table.sheet.defines else cell

    return _copies(case, times, set(case.tables) - {"Settings", "Periods", "Products"}, renamed)


def end_to_end(case: api.Case, times: int) -> api.Case:
    """The horizon that many times over. The case's periods must be days, named by their dates."""

    def later(table: Table, column: Column, cell: Any, copy: int) -> Any:
        is_day = column.name in ("period", "until")
        return str(date.fromisoformat(cell) + timedelta(copy * len(case["Periods"]))) if is_day else cell

    return _copies(case, times, {"Periods", "Supply", "Demand"}, later)


def _copies(case: api.Case, times: int, sheets: set[str], change: Callable[[Table, Column, Any, int], Any]) -> api.Case:
    grown = api.Case(dict(case.tables))
    for name in sheets:
        table = case[name]
        rows = [
            {column: change(table, table.sheet.by_name[column], cell, copy) for column, cell in row.items()}
            for copy in range(times)
            for row in table.rows()
        ]
        grown.tables[name] = Table.from_rows(name, rows)
    return grown


if __name__ == "__main__":
    main()
