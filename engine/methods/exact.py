"""Branch and cut on the whole model, or on a relaxation of it for its bound alone."""

import ctypes
import re
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path

import numpy as np

from engine.methods.search import Budget, Search
from engine.methods.workbench import Workbench
from engine.model import solver
from engine.model.program import Program

# A row of HiGHS's progress table: the share of the tree explored, then the bound.
_BOUND = re.compile(r"\d%\s+(-?[\d.]+(?:e[-+]\d+)?)\s")
_LOG_PRECISION = 1e-6
_LOOK_EVERY_S = 0.2


def run(bench: Workbench, budget: Budget, settings: solver.Settings | None = None) -> None:
    if budget.spent:
        return
    program, hint = bench.program, bench.best(budget)
    with tempfile.TemporaryDirectory(prefix="tankline-", ignore_cleanup_errors=True) as folder:
        # OR-Tools passes on no incumbent before the solve ends, but HiGHS can write each to a file.
        path, is_over = _plain(folder) / "plans", threading.Event()
        watcher = threading.Thread(target=_watch, args=(bench, budget, path, is_over), daemon=True)
        watcher.start()
        saving: solver.Settings = {"mip_improving_solution_save": True, "mip_improving_solution_file": str(path)}
        solved = _solve(bench.search, program, budget, hint, {**saving, **(settings or {})})
        is_over.set()
        watcher.join()
    if solved.x is not None:
        bench.offer(solved.x, budget, polish=bool(program.integer.any()))
    bench.search.prove(solved.bound)


def _plain(folder: str) -> Path:
    """HiGHS on Windows can't open a path with accents, as in many users' names, but can open its short form."""
    if sys.platform == "win32" and not folder.isascii():
        short = ctypes.create_unicode_buffer(1024)
        if ctypes.windll.kernel32.GetShortPathNameW(folder, short, len(short)):
            return Path(short.value)
    return Path(folder)


def bound(search: Search, relaxation: Program, budget: Budget) -> solver.Solved:
    solved = _solve(search, relaxation, budget, None, {})
    search.prove(solved.bound)
    return solved


def _solve(
    search: Search, program: Program, budget: Budget, hint: np.ndarray | None, settings: solver.Settings
) -> solver.Solved:
    # HiGHS measures its gap slightly otherwise, and the plan's checked cost must still fall within ours.
    gap = 0.98 * search.options.gap
    on_log = _bound_reader(search) if program.integer.any() else None
    return solver.solve(program, budget.seconds_left, gap, hint, {"mip_min_logging_interval": 0.5, **settings}, on_log)


def _bound_reader(search: Search) -> Callable[[list[str]], None]:
    def read(lines: list[str]) -> None:
        try:
            for match in filter(None, map(_BOUND.search, lines)):
                value = float(match[1])
                search.prove(value - _LOG_PRECISION * (1 + abs(value)))
        except Exception:  # one that reached the solver would abort the process; the final bound still comes
            return

    return read


def _watch(bench: Workbench, budget: Budget, path: Path, is_over: threading.Event) -> None:
    done = 0
    while not is_over.wait(_LOOK_EVERY_S):
        if not path.exists() or path.stat().st_size == done:
            continue
        with path.open("rb") as file:
            file.seek(done)
            text = file.read()
        start = text.rfind(b"# Columns")
        lines = text[start:].split(b"\n")[1:-1]
        if start >= 0 and len(lines) >= len(bench.program):
            done += len(text)
            bench.offer(np.array([float(line.split()[-1]) for line in lines[: len(bench.program)]]), budget)
