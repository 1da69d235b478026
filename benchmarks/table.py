"""Judges the solver benchmark's records against the targets, and writes the table."""

from collections.abc import Sequence
from math import inf
from pathlib import Path
from statistics import median

from benchmarks.record import PEER, Record, Records
from benchmarks.targets import ROUNDING, Checkpoint, Target
from engine.api import Options

START, END = "<!-- solver benchmark: start -->", "<!-- solver benchmark: end -->"
_BASE_MARGIN = 0.005
HEADINGS = ("case", "method", "target", "plan", "value", "gap", "within 1%", "ran", "GB", "peer", "verdict")


def table(targets: list[Target], records: Records) -> str:
    lines, not_run = [], []
    for group in dict.fromkeys(target.group for target in targets):
        rows = []
        for target in (target for target in targets if target.group == group):
            if runs := runs_of(target, records):
                rows.append(_row(target, runs, records.get((target.label, PEER, 0)), base_runs(target, records)))
            else:
                not_run.append(f"{target.label} ({target.method})")
        if rows:
            cells = [HEADINGS, ["---"] * len(HEADINGS), *rows]
            lines += [f"### {group.capitalize()}", "", *(f"| {' | '.join(row)} |" for row in cells), ""]
    for who, is_peer in (("Tankline", False), ("The peer", True)):
        if runs := [record for record in records.values() if (record.method == PEER) == is_peer]:
            places = sorted({f"at commit {run.commit} on {run.machine}, with threads={run.threads}" for run in runs})
            lines += [f"{who} ran {'; and '.join(places)}.", ""]
    return "\n".join(lines + ([f"**Not run:** {', '.join(not_run)}.", ""] if not_run else []))


def write_table(page: Path, text: str) -> None:
    before, rest = page.read_text(encoding="utf-8").split(START)
    page.write_text(f"{before}{START}\n\n{text}\n{END}{rest.split(END)[1]}", encoding="utf-8")


def runs_of(target: Target, records: Records) -> list[Record]:
    return [record for record in records.values() if (record.case, record.method) == (target.label, target.method)]


def base_runs(target: Target, records: Records) -> list[Record]:
    return [record for record in records.values() if (record.case, record.method) == (target.base, target.method)]


def _behind_base(target: Target, runs: list[Record], base: Sequence[Record]) -> float:
    """By how much the median plan is worse than the base case's after the same time."""
    theirs = median(run.excess_at(target.plan[-1]) for run in base)
    return (1 + median(run.excess(run.value) for run in runs)) / (1 + theirs) - 1


def verdict(target: Target, runs: list[Record], peer: Record | None, base: Sequence[Record] = ()) -> str:
    missed = [str(point) for point in target.plan if not point.beats_peer and not _meets(point, runs)]
    if target.gap is not None and median(run.gap for run in runs) > target.gap:
        missed.append(f"gap {100 * target.gap:g}%")
    if base and _behind_base(target, runs, base) > _BASE_MARGIN:
        missed.append(f"within {_BASE_MARGIN:.1%} of {target.base}")
    if target.base and any(run.bound is None for run in runs):
        missed.append("a bound")
    if any((run.memory_gb or 0) > target.memory_gb for run in runs):
        missed.append(f"{target.memory_gb:g} GB")
    if any(run.overrun_s > 2 + 0.05 * run.limit_s for run in runs):
        missed.append("time limit")
    if any(run.bound is not None and run.excess(run.bound) > ROUNDING for run in runs) and not target.without:
        missed.append("valid bound")
    missed += sorted({run.failure for run in runs if run.failure})
    must_beat = any(point.beats_peer for point in target.plan)
    lead = _lead(runs, peer)
    if lead is not None and lead < (ROUNDING if must_beat else -Options.gap):
        missed.append("better than the peer" if must_beat else "as good as the peer")
    limit_s = min(run.limit_s for run in runs)
    caveats = [f"{len(runs)} of {target.seeds} seeds"] * (len(runs) < target.seeds)
    caveats += [f"limit cut to {limit_s:g} s"] * (limit_s < target.seconds)
    is_open = must_beat and (lead is None or limit_s < target.seconds)
    word = f"**missed**: {', '.join(missed)}" if missed else "not settled" if is_open else "met"
    return f"{word} ({'; '.join(caveats)})" if caveats else word


def _meets(point: Checkpoint, runs: list[Record]) -> bool:
    if point.any_plan:
        return median(run.seconds_to(inf) for run in runs) <= point.seconds
    if point.within is None:
        return all(run.no_penalty_s is not None and run.no_penalty_s <= point.seconds for run in runs)
    excesses = [run.excess_at(point) - ROUNDING for run in runs]
    return median(excesses) <= point.within and max(excesses) <= point.within + abs(point.within)


def peer_seconds(runs: list[Record]) -> float:
    """The time that the peer is given: what the slowest seed took, or its whole limit unless it was ended early."""
    return max(run.limit_s if run.met_s is None else run.seconds for run in runs)


def _peer_excess(runs: list[Record], peer: Record | None) -> float | None:
    seconds = peer_seconds(runs)
    if peer is None or peer.limit_s < seconds or (peer.failure and not peer.trace):
        return None
    return peer.excess(peer.value_at(inf if peer.limit_s == seconds else seconds))


def _lead(runs: list[Record], peer: Record | None) -> float | None:
    """By how much the median plan beats the peer's, as a share of the best known."""
    ours, theirs = median(run.excess(run.value) for run in runs), _peer_excess(runs, peer)
    return None if theirs is None else 0.0 if ours == theirs else theirs - ours


def _row(target: Target, runs: list[Record], peer: Record | None, base: list[Record]) -> list[str]:
    middle = sorted(runs, key=lambda run: run.excess(run.value))[len(runs) // 2]
    wanted = [str(point) for point in target.plan]
    wanted += [f"gap {100 * target.gap:g}%"] if target.gap else []
    wanted += [f"hoped gap {100 * target.hoped_gap:g}%"] if target.hoped_gap and target.method == "auto" else []
    gap, overrun_s = median(run.gap for run in runs), max(run.overrun_s for run in runs)
    ran = _seconds(median(run.seconds for run in runs)) + " (until met)" * any(run.met_s is not None for run in runs)
    return [
        target.label,
        target.method,
        ", ".join(wanted),
        ", ".join(_reached(point, runs) for point in target.plan)
        + (f"; {_excess(_behind_base(target, runs, base))} on its base" if base else ""),
        "-" if middle.value is None else f"{middle.value:,.0f}",
        "-" if gap == inf else f"{gap:.2%}",
        _seconds(median(run.seconds_to(0.01) for run in runs)),
        ran + (f", {overrun_s:.1f} s over" if overrun_s >= 0.05 else ""),
        f"{max(run.memory_gb or 0 for run in runs):.2f}",
        _peer_cell(runs, peer),
        verdict(target, runs, peer, base),
    ]


def _reached(point: Checkpoint, runs: list[Record]) -> str:
    if point.any_plan:
        return _seconds(median(run.seconds_to(inf) for run in runs))
    if point.no_penalty:
        return _seconds(max(inf if run.no_penalty_s is None else run.no_penalty_s for run in runs))
    excesses = [run.excess_at(point) for run in runs]
    return _excess(median(excesses)) + (f" (worst {_excess(max(excesses))})" if len(runs) > 1 else "")


def _peer_cell(runs: list[Record], peer: Record | None) -> str:
    excess = _peer_excess(runs, peer)
    if peer is None or excess is None:
        return "failed" if peer is not None and peer.failure else "not run"
    seconds = min(peer_seconds(runs), peer.seconds if peer.gap <= Options.gap else inf)  # a proof ends it sooner
    return f"{_excess(excess)} in {_seconds(seconds)}"


def _excess(share: float) -> str:
    return "no plan" if share == inf else f"{round(share, 4) + 0.0:+.2%}"


def _seconds(seconds: float) -> str:
    return "never" if seconds == inf else f"{seconds:.1f} s"
