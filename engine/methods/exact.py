"""Branch and cut on the whole model, or on its major decisions alone."""

import ctypes
import re
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from engine.methods.completion import complete_vector
from engine.methods.search import Budget, Seat
from engine.methods.spans import Spans
from engine.methods.workbench import Workbench, relaxation
from engine.model import solver
from engine.model.program import Program
from engine.model.tags import MAJOR, Decision

# A row of HiGHS's progress table: the share of the tree explored, then the bound.
_BOUND = re.compile(r"\d%\s+(-?[\d.]+(?:e[-+]\d+)?)\s")
_LOG_PRECISION = 1e-6
_LOOK_EVERY_S = 0.2
_FIRST_SPAN_SHARE, _SPAN_SHARE = 0.15, 0.7  # of the time left: after a span that takes longer comes the whole tree
_SPAN_GAP = 1e-4


def run(bench: Workbench, budget: Budget) -> None:
    """Where HiGHS ends with a proof that the checker doesn't bear out, it is asked again more strictly."""
    for source, settings in (("Branch and cut", {}), ("Strict branch and cut", solver.STRICT)):
        if budget.spent or not _search(bench, budget, source, settings).is_finished or not bench.is_whole:
            return


def on_major_decisions(bench: Workbench, budget: Budget) -> None:
    """With lots and minimums relaxed. That proves a bound, and its schedules are completed as they come.

    Where periods hardly affect each other, a tree over all of them repeats each one's branches under all the others'.
    The tree of the first periods alone then proves more, and sooner.
    """
    model = bench.working
    program = relaxation(model, ~model.tags.of(Decision.LOT, Decision.MIN_USE, Decision.BATCH, Decision.TANK))

    def offer(x: np.ndarray) -> None:
        if program.value(x) < bench.search.cost:
            complete_vector(bench, x[: len(bench.plain.program)], MAJOR, replace(budget, seat=Seat()))

    spans, source = Spans(model, program), "Branch and cut on the first periods"
    for length in spans.lengths:
        own = budget.part(_FIRST_SPAN_SHARE if length == spans.lengths[0] else _SPAN_SHARE)
        bench.prove(solved := _solve(bench, spans.first(length), own, source, None, solver.TREE, _SPAN_GAP), source)
        if not solved.is_finished or solved.x is None:
            break
        if (x := spans.rolled_on(solved.x, length, budget)) is not None:
            offer(x)
    if budget.goes_on():
        hint = bench.best(budget, model)
        settings = solver.BOUNDING if hint is not None else {}
        _branch(bench, program, budget, "Branch and cut on the major decisions", hint, settings, offer)


def for_cuts(bench: Workbench, budget: Budget) -> None:
    """For a bound alone. Where reactors open and close, the cuts at the root close much of the LP's gap."""
    model, source = bench.working, "Branch and cut without lane minimums"
    program = relaxation(model, ~model.tags.of(Decision.BATCH))
    bench.prove(_solve(bench, program, budget, source, None, solver.BOUNDING), source)


def _search(bench: Workbench, budget: Budget, source: str, settings: solver.Settings) -> solver.Solved:
    model = bench.working
    offer = partial(bench.offer, budget=budget, polish=bool(model.program.integer.any()))
    return _branch(bench, model.program, budget, source, bench.best(budget, model), settings, offer)


def _branch(
    bench: Workbench,
    program: Program,
    budget: Budget,
    source: str,
    hint: np.ndarray | None,
    settings: solver.Settings,
    offer: Callable[[np.ndarray], object],
) -> solver.Solved:
    with tempfile.TemporaryDirectory(prefix="tankline-", ignore_cleanup_errors=True) as folder:
        # OR-Tools passes on no incumbent before the solve ends, but HiGHS can write each to a file.
        path, is_over = _plain(folder) / "plans", threading.Event()
        watch = partial(copy_context().run, _watch, offer, len(program), budget, path, is_over)
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        saving: solver.Settings = {"mip_improving_solution_save": True, "mip_improving_solution_file": str(path)}
        solved = _solve(bench, program, budget, source, hint, {**saving, **settings})
        is_over.set()
        watcher.join()
    if solved.x is not None and not solved.is_finished:
        bench.prove(solved, source)  # first, as time is up
    if solved.x is not None:
        offer(solved.x)
    bench.prove(solved, source)
    return solved


def _plain(folder: str) -> Path:
    """HiGHS on Windows can't open a path with accents, as in many users' names, but can open its short form."""
    if sys.platform == "win32" and not folder.isascii():
        short = ctypes.create_unicode_buffer(1024)
        if ctypes.windll.kernel32.GetShortPathNameW(folder, short, len(short)):
            return Path(short.value)
    return Path(folder)


def _solve(
    bench: Workbench,
    program: Program,
    budget: Budget,
    source: str,
    hint: np.ndarray | None,
    settings: solver.Settings,
    least_gap: float = 0.0,
) -> solver.Solved:
    def read(lines: list[str]) -> None:
        # An exception that reached the solver would abort the process. The final bound still comes.
        with suppress(Exception):
            for match in filter(None, map(_BOUND.search, lines if program.integer.any() else ())):
                value = float(match[1])
                bench.prove(solver.Solved(bound=value - _LOG_PRECISION * (1 + abs(value))), source)
        budget.on_log(lines)

    # HiGHS measures its gap slightly otherwise, and the plan's checked cost must still fall within ours.
    gap = max(0.98 * bench.search.options.gap, least_gap)
    settings = {"mip_min_logging_interval": 0.25, "random_seed": budget.seed % 2**31, **settings}
    return solver.solve_for_proof(program, budget.seconds_left, gap, hint, settings, read)


def _watch(
    offer: Callable[[np.ndarray], object], width: int, budget: Budget, path: Path, is_over: threading.Event
) -> None:
    done = 0
    while not (is_over.wait(_LOOK_EVERY_S) or budget.over.is_set()):
        if not path.exists() or path.stat().st_size == done:
            continue
        with path.open("rb") as file:
            file.seek(done)
            text = file.read()
        start = text.rfind(b"# Columns")
        lines = text[start:].split(b"\n")[1:-1]
        if start >= 0 and len(lines) >= width:
            done += len(text)
            offer(np.array([float(line.split()[-1]) for line in lines[:width]]))
