"""Delaying all that a reactor does from some moment on.

Work is laid out along the reactor's available time, so it steps over outages and closures, and what an outage has
cut off from the plan is made up for. What is pushed past the horizon goes.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.analysis.timelines.reactors import ReactorBar, work_by_slice
from engine.check.result import Result
from engine.data.findings import CaseError
from engine.problem.editing.draft import Draft, scaled
from engine.problem.editing.edits import available_by
from engine.problem.plan import Plan
from engine.problem.problem import NONE
from engine.problem.rates import Recipes, in_whole_batches

_DUST = 1e-6  # days


class _Job(NamedTuple):
    mode: int
    recipes: Recipes
    earliest: float  # in available time, for it or the change to it


def delay_runs(result: Result, reactors: Iterable[int], day: float, days: float) -> Plan:
    plan, work = result.plan, work_by_slice(result, result.plan.runs)
    as_open = zip(result.problem.reactors, result.is_open, strict=True)
    problem = replace(
        result.problem, reactors=[replace(r, available_days=r.available_days * is_open) for r, is_open in as_open]
    )
    for index in reactors:
        draft = Draft(problem, plan, index)
        start, resumes = available_by(draft.reactor, np.array([day, day + days])).tolist()
        first = max(draft.reactor.grid.slice_at(day), 0)
        delay = _delay_slices if draft.reactor.operation == "run-mode" else _delay_jobs
        delay(draft, work[index], first, start, resumes)
        plan = draft.finish()
    _refuse_pinned(result, plan)
    return plan


def _refuse_pinned(result: Result, plan: Plan) -> None:
    before, after = (
        {(run.reactor, run.slice, run.mode, run.recipe): run.days for run in each.runs} for each in (result.plan, plan)
    )
    for pin in result.problem.fixed_runs:
        key = (pin.reactor, pin.slice, pin.mode, pin.recipe)
        if key in before and (key not in after or abs(after[key] - pin.days) > abs(before[key] - pin.days) + _DUST):
            reactor = result.problem.reactors[pin.reactor]
            raise CaseError(f"A run of {reactor.modes[pin.mode].name} on {reactor.name} is pinned. Unpin it first.")


def _edges(draft: Draft) -> list[float]:
    return np.append(0.0, np.cumsum(draft.reactor.available_days)).tolist()


def _delay_slices(draft: Draft, work: list[list[ReactorBar]], first: int, start: float, resumes: float) -> None:
    """Whole slices, none of them sooner than asked. The mode before fills the gap, unless the reactor may idle."""
    reactor, edges = draft.reactor, _edges(draft)
    sources = [at for at in range(first, len(work)) if sum(bar.days for bar in work[at]) > _DUST]
    ends = (edges[first] + np.cumsum([sum(bar.days for bar in work[at]) for at in sources])).tolist()
    modes = [next((bar.mode for bar in work[at] if bar.kind != "idle"), NONE) for at in sources]
    draft.clear(first)
    source, mode = -1, draft.was_in[first]
    recipes = draft.planned(first - 1).get(mode) if first else None
    for at in (at for at in range(first, len(work)) if reactor.available_days[at] > _DUST):
        is_gap = start - _DUST <= edges[at] < resumes - _DUST
        then = edges[at] - (resumes - start if edges[at] >= start - _DUST else 0.0)
        while not is_gap and source + 1 < len(sources) and (source < 0 or ends[source] <= then + _DUST):
            source += 1
            was, mode, recipes = mode, modes[source], draft.planned(sources[source]).get(modes[source])
            if mode != was:  # however short it is, no run is passed over
                break
        if mode != NONE and not (is_gap and reactor.may_idle):
            draft.put(at, mode, draft.moved(at, mode, float(reactor.available_days[at]), recipes))


def _jobs(draft: Draft, work: list[list[ReactorBar]], first: int, start: float, gap: float) -> list[_Job]:
    jobs, now, began = [], _edges(draft)[first], None
    for at in range(first, len(work)):
        for bar in work[at]:
            begins, now = now, now + bar.days
            if bar.kind == "changeover" and not bar.goes_on and bar.old_mode != bar.mode:
                began = begins
                jobs.append(_Job(bar.mode, {}, begins + gap * (begins >= start - _DUST)))
            elif bar.kind == "run":
                recipes, done = draft.planned(at)[bar.mode], min(max(start - begins, 0.0), bar.days)
                if draft.reactor.operation == "lots" and began is not None:
                    jobs.pop()  # a lot is set up in its own slice, and moves as a whole
                    jobs.append(_Job(bar.mode, recipes, began + gap * (now > start + _DUST and began >= start - _DUST)))
                    continue
                parts = ((done, begins), (bar.days - done, begins + done + gap))
                jobs += [_Job(bar.mode, scaled(recipes, days), since) for days, since in parts if days > _DUST]
    return jobs


def _delay_jobs(draft: Draft, work: list[list[ReactorBar]], first: int, start: float, resumes: float) -> None:
    """Each starts as soon as it may, and a change that no longer fits its slice waits for the next."""
    while first and (any(bar.goes_on for bar in work[first]) or not work[first]):  # back to where a long change began
        first -= 1
    reactor, edges, is_lots = draft.reactor, _edges(draft), draft.reactor.operation == "lots"
    jobs = _jobs(draft, work, first, start, resumes - start)
    draft.clear(first)
    at, current, changed_in = first, draft.was_in[first], NONE
    now = edges[first] + (0.0 if first else reactor.change_days_left)
    for job in jobs:
        mode, left, now = reactor.modes[job.mode], sum(job.recipes.values()), max(now, job.earliest)
        needs_change = is_lots or job.mode != current
        while (needs_change or left > _DUST) and at < len(work):
            room, is_fresh = edges[at + 1] - now, now <= edges[at] + _DUST
            lost = draft.change_days(at, NONE if is_lots else current, job.mode) if needs_change else 0.0
            if is_lots:
                fits = lost + left <= room + _DUST or (is_fresh and lost < room)
            elif needs_change:
                fits = changed_in != at and (is_fresh if draft.is_long(at, current, job.mode) else lost <= room + _DUST)
            else:
                fits = True
            if fits and room > _DUST:
                period = int(reactor.grid.period[at])
                days = max(min(left, room - lost, mode.max_use[period] * reactor.available_days[at]), 0.0)
                recipes = in_whole_batches(mode, period, draft.moved(at, job.mode, days, job.recipes))
                draft.put(at, job.mode, recipes)
                changed_in, done = at if needs_change else changed_in, sum(recipes.values())
                now, left, current = now + lost + done, left - done, job.mode
                needs_change = is_lots and left > _DUST
                if left <= _DUST:
                    break
            at += 1
            now = max(now, edges[min(at, len(work))])
