"""A plan's bottlenecks, worked out in a child process."""

import time
from typing import TYPE_CHECKING

from engine.check.result import Result
from engine.runner.process import Stop
from engine.runner.solving import analyse

if TYPE_CHECKING:
    from engine.analysis.bottlenecks import Bottleneck

_LIMIT_S = 20.0  # that of find_bottlenecks


def bottlenecks_in_time(result: Result, stop: Stop | None = None) -> list["Bottleneck"] | None:
    """None if the time ran out before any was found."""
    deadline = time.monotonic() + 0.9 * _LIMIT_S  # a solver may give up a little early
    found = analyse("engine.analysis.bottlenecks:find_bottlenecks", result, stop)
    return found if found or time.monotonic() < deadline else None
