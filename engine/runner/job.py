"""The jobs that a child does."""

import pkgutil
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from engine.analysis.service import Service, wanted_by
from engine.check.checker import check_plan
from engine.check.result import Result
from engine.methods.least_change import least_change
from engine.methods.options import Options
from engine.methods.outcome import Outcome
from engine.methods.solve import complete_plan, solve
from engine.problem.plan import Plan
from engine.problem.problem import Problem

Send = Callable[[dict[str, Any]], None]
_EXPLAINING_S = 5.0


def solve_job(
    send: Send, problem: Problem, options: Options, start: Plan | None, started: float, earlier: Outcome
) -> None:
    relay = _Relay(send)
    try:
        relay.post(outcome := solve(problem, options, start, relay.post, started, earlier))
        if outcome.least_breaking_plan is not None:
            from engine.analysis.shortages.explaining import explain_minimums  # it would delay every first plan

            seconds = min(_EXPLAINING_S, started + options.time_limit_s - time.monotonic())
            held_back = explain_minimums(check_plan(problem, outcome.least_breaking_plan), seconds)
            relay.post(replace(outcome, held_back=tuple(held_back)))
    finally:
        relay.flush()


def complete_job(send: Send, problem: Problem, options: Options, start: Plan, started: float, earlier: Outcome) -> None:
    plan = complete_plan(problem, start, max(0.0, started + options.time_limit_s - time.monotonic()))
    if plan is not None and (result := check_plan(problem, plan)).keeps_rules:
        send(vars(Outcome("feasible", plan, result.objective, result.second_objective)))


def repair_job(
    send: Send,
    problem: Problem,
    options: Options,
    start: Plan,
    started: float,
    earlier: Outcome,
    known: list[Service],
    is_patient: bool,
) -> None:
    old, relay = check_plan(problem, start), _Relay(send)
    try:
        relay.post(least_change(old, wanted_by(old, known), options, started, relay.post, is_patient))
    finally:
        relay.flush()


def analysis_job(send: Callable[[Any], None], function: str, result: Result, *more: Any) -> None:
    send([pkgutil.resolve_name(function)(result, *more)])


class _Relay:
    """Sends the fields that changed in the latest outcome, from its own thread, so that a search never waits."""

    def __init__(self, send: Send) -> None:
        self._send = send
        self._sent = self._latest = Outcome()
        self._news = threading.Event()
        self._lock = threading.Lock()
        threading.Thread(target=self._relay, daemon=True).start()

    def post(self, outcome: Outcome) -> None:
        self._latest = outcome
        self._news.set()

    def flush(self) -> None:
        with self._lock:
            latest = self._latest
            changes = {name: value for name, value in vars(latest).items() if value is not getattr(self._sent, name)}
            self._sent = latest
            if changes:
                self._send(changes)

    def _relay(self) -> None:
        while self._news.wait():
            self._news.clear()
            self.flush()
            time.sleep(0.05)
