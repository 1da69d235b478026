"""Walks upstream from an order, through whatever has room, until it finds a source or is hemmed in by limits.

This is the search for an augmenting path in a flow network: if none exists, the blocked steps form a cut.
"""

from dataclasses import replace
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from engine.analysis.shortages.making import Making
from engine.analysis.shortages.moving import Shipping, Voyaging
from engine.analysis.shortages.steps import Cause, Node, Step
from engine.analysis.shortages.storing import Buying, Storing
from engine.check.cells import CellFinder
from engine.check.result import Result
from engine.check.words import Words

_DEEPEST = 12  # stages of raw materials


class Way(NamedTuple):
    takes: str
    cost: float  # of a unit, as in Step


Found = tuple[Way | None, list[Cause]]  # the cheapest open way, or else what stands in the way


class Tracer:
    def __init__(self, result: Result) -> None:
        cells = CellFinder(result.problem)
        self._problem, self._words = result.problem, Words(result.problem)
        self._kinds = [kind(result, cells) for kind in (Storing, Buying, Making, Shipping, Voyaging)]
        self._steps: dict[Node, list[Step]] = {}
        self._inputs: dict[Node, Found] = {}
        self._depth = 0

    def trace(self, starts: list[Node]) -> Found:
        way, blocked = self._walk(starts)
        if way:
            return self._walk(starts, by_cost=True)[0], []
        # A limit with nothing to be had behind it holds nothing back.
        distinct = list({_subject(step): step for step in reversed(blocked)}.values())[::-1]
        decisive = [step for step in distinct if not step.origins or self._walk(list(step.origins))[0]]
        causes = [step.blocked_by for step in decisive or distinct if step.blocked_by]
        name = self._words.stock(*starts[0][:2])
        return None, causes or [Cause("no source", f"nothing can make, buy or bring in more {name} by then")]

    def _walk(self, starts: list[Node], by_cost: bool = False) -> tuple[Way | None, list[Step]]:
        """The shortest or the cheapest open way, or else the blocked steps, the nearest first."""
        turn = count()  # among equal costs, the nearest comes first
        # An entry without a node is a way that has reached its source.
        queue: list[tuple[float, int, Node | None, tuple[str, ...]]] = [(0.0, next(turn), node, ()) for node in starts]
        seen: set[Node] = set()
        blocked = []
        while queue:
            cost, _, node, taken = heappop(queue)
            if node is None:
                return Way(" and ".join(filter(None, (", ".join(taken[:-1]), taken[-1]))), cost), []
            if node in seen:
                continue
            seen.add(node)
            for step in map(self._with_inputs, self._steps_to(node)):
                if step.blocked_by:
                    blocked.append(step)
                    continue
                takes = (step.takes, *taken) if step.takes and step.takes not in taken else taken
                for origin in step.origins or (None,):
                    if origin not in seen:
                        heappush(queue, (cost + step.cost * by_cost, next(turn), origin, takes))
        return None, blocked

    def _steps_to(self, node: Node) -> list[Step]:
        if node not in self._steps:
            self._steps[node] = [step for kind in self._kinds for step in kind.to(node)]
        return self._steps[node]

    def _with_inputs(self, step: Step) -> Step:
        for node, amount in () if step.blocked_by else step.inputs:
            way, causes = self._input(node)
            if not way:
                message = f"there is no {self._problem.products[node[1]]} to spare"
                cause = Cause("raw material", message)
                if causes:
                    cause = replace(causes[0], kind="raw material", message=f"{message}, as {causes[0].message}")
                return Step(blocked_by=cause)
            step = replace(step, cost=step.cost + amount * way.cost)
        return step

    def _input(self, node: Node) -> Found:
        if node not in self._inputs:
            if self._depth >= _DEEPEST:
                return None, []
            self._inputs[node] = (None, [])  # a recipe can't feed itself
            self._depth += 1
            self._inputs[node] = self.trace([node])
            self._depth -= 1
        return self._inputs[node]


def _subject(step: Step) -> tuple:
    """The same limit in other periods is told only once."""
    cause = step.blocked_by
    assert cause is not None
    return cause.kind, cause.sheet, cause.row, cause.column
