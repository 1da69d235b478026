"""Times opening and saving a large case, with and without formulas, beside openpyxl's own load and save.

    python -m benchmarks.excel [--million]

Each size runs in a process of its own, so that its peak memory is its own too.
"""

import argparse
import multiprocessing
import random
import re
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import TypeVar

from engine.data.case import NEW_ROW, Case, Table
from engine.data.schema import SHEETS
from engine.files.calculation.following import recalculated
from engine.files.reading import read_case
from engine.files.writing import write_case
from engine.files.xlsx.package import Package
from engine.files.xlsx.sheet_xml import put_cells
from engine.files.xlsx.workbook import PART, Workbook

Answer = TypeVar("Answer")


def large_case(rows: int) -> Case:
    """A year of days, and that many orders of eight columns."""
    chance, start = random.Random(1), date(2027, 1, 1)
    names = {
        "location": [f"Customer {number}" for number in range(500)],
        "product": [f"Grade {number}" for number in range(50)],
        "period": [str(start + timedelta(days=day)) for day in range(365)],
    }
    case = Case.from_rows({f"{key.title()}s": [{key: name} for name in listed] for key, listed in names.items()})
    case.set_setting("start", str(start))
    demand = case.tables["Demand"] = Table(SHEETS["Demand"], row_ids=[NEW_ROW] * rows)
    for key, listed in (names | {"category": ["contract", "spot"]}).items():
        demand.columns[key] = [*chance.choices(listed, k=rows)]
    for key, decimals in (("quantity", 3), ("price", 2), ("minimum", 0), ("shortage cost", 1)):
        demand.columns[key] = [round(chance.uniform(1, 2000), decimals) for _ in range(rows)]
    return case


def with_formulas(workbook: bytes, quantities: list[float], is_calculated: bool) -> bytes:
    """Every tenth quantity becomes twice the one above. Excel marks a workbook as calculated, and other tools don't."""

    def formula(row: int, old: str) -> str:
        return re.sub("<v>.*</v>", f"<f>E{row}*2</f><v>{quantities[row - 2] * 2}</v>", old)

    package = Package(workbook)
    cells = {row: {4: partial(formula, row)} for row in range(2, len(quantities) + 1, 10)}
    put_cells(package, Workbook(package).part("Demand"), cells)
    if is_calculated:
        package.tree(PART).find("{*}calcPr").attrib.clear()
    else:
        package.tree(PART).find("{*}calcPr").set("calcId", "191029")
    return package.packed()


def measure_formulas(rows: int) -> None:
    print(f"{rows:,} rows of Demand, with {rows // 10:,} formulas")
    with tempfile.TemporaryDirectory() as folder:
        workbook, made = Path(folder, "case.xlsx"), large_case(rows)
        write_case(made, workbook)
        plain, quantities = workbook.read_bytes(), made["Demand"].column("quantity")
        workbook.write_bytes(with_formulas(plain, quantities, is_calculated=False))
        timed("open it, if it was saved uncalculated", lambda: read_case(workbook))
        for moves, what in ((0, "one cell changed"), (1, "every row moved down")):
            workbook.write_bytes(with_formulas(plain, quantities, is_calculated=True))
            case = timed("open the workbook", lambda: read_case(workbook))
            case["Demand"].set(0, "quantity", 1.0)
            case["Demand"].insert(0, [case["Demand"].row(5)] * moves)
            timed(f"save it with {what}", partial(write_case, case, workbook))
            if read_case(workbook)["Demand"].get(1 + moves, "quantity") != 2:
                raise SystemExit("The formula was not saved with its new value.")
            case["Demand"].set(moves, "quantity", 3.0)
            timed("recalculate after a further edit", partial(recalculated, case))


def timed(label: str, work: Callable[[], Answer]) -> Answer:
    wall, cpu = time.perf_counter(), time.process_time()
    answer = work()
    print(f"  {label:<42}{time.perf_counter() - wall:7.2f} s {time.process_time() - cpu:7.2f} CPU s", flush=True)
    return answer


def measure(rows: int, with_openpyxl: bool) -> None:
    print(f"{rows:,} rows of Demand")
    with tempfile.TemporaryDirectory() as folder:
        workbook, files, made = Path(folder, "case.xlsx"), Path(folder, "case"), large_case(rows)
        timed("save a new workbook", lambda: write_case(made, workbook))
        timed("save a new CSV folder", lambda: write_case(made, files))
        timed("open the CSV folder", lambda: len(read_case(files)["Demand"]))
        case = timed("open the workbook", lambda: read_case(workbook))
        if case["Demand"].columns != made["Demand"].columns:
            raise SystemExit("The workbook did not read back as it was written.")
        made.tables.clear()
        case["Demand"].set(rows // 2, "quantity", 1.0)
        timed("save it with one cell changed", lambda: write_case(case, workbook))
        case["Demand"].insert(0, [case["Demand"].row(0)])
        timed("save it with every row moved down", lambda: write_case(case, workbook))
        if sys.platform == "linux":
            import resource

            print(f"  peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:,.0f} MB")
        if with_openpyxl:
            import openpyxl

            book = timed("openpyxl: load", lambda: openpyxl.load_workbook(workbook))
            timed("openpyxl: save", lambda: book.save(workbook))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--million", action="store_true", help="also a million rows, without openpyxl")
    runs = [partial(measure, 100_000, True), partial(measure_formulas, 100_000), partial(measure, 1_000_000, False)]
    for run in runs[: 2 + parser.parse_args().million]:
        process = multiprocessing.get_context("spawn").Process(target=run)
        process.start()
        process.join()
        if process.exitcode:
            raise SystemExit(1)


if __name__ == "__main__":
    main()
