"""The solver benchmark: each case in a fresh process, beside the peer. Runs add up, so it can be done in pieces."""

import argparse
import compileall
import platform
import subprocess
import sys
import time
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

from benchmarks.record import PEER, Record, add_record, read_records
from benchmarks.table import peer_seconds, runs_of, table, verdict, write_table
from benchmarks.targets import CASES, Target, read_targets
from engine.data.findings import CaseError
from engine.methods.compiled import is_warm
from engine.runner.child import ChildFailed
from engine.runner.process import Child

ROOT = Path(__file__).resolve().parents[1]
DATA, PAGE = ROOT / "benchmarks" / "results.jsonl", ROOT / "docs" / "benchmarks.md"
PATIENCE_S = 30.0  # past its limit, after which a run is ended from outside


def main() -> None:
    arguments, targets = _parse(), read_targets()
    chosen = [target for target in targets if _is_chosen(target, arguments)]
    if not chosen:
        sys.exit("No target fits these filters. --list shows them all.")
    if arguments.list:
        for target in chosen:
            print(f"{target.group:<11}{target.label:<26}{target.method:<8}{target.seeds} x {target.seconds:g} s")
        return
    if not arguments.table_only:
        if not CASES.is_dir():
            sys.exit(f"The benchmark cases are not in {CASES}.")
        compileall.compile_dir(ROOT / "engine", quiet=1)  # as set-up does
        if not is_warm():
            subprocess.run([sys.executable, "-m", "engine.methods.compiled"], cwd=ROOT, check=True)
    try:
        for target in [] if arguments.table_only else chosen:
            _run_target(target, arguments)
    except KeyboardInterrupt:
        print("Interrupted; the finished runs are kept.", file=sys.stderr)
    records = read_records(arguments.data)
    print(table(chosen, records))
    if arguments.data == DATA:
        write_table(PAGE, table(targets, records))


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.solve", description=__doc__)
    parser.add_argument("--case", nargs="+", default=["*"], help="names, or patterns such as 'psp-*'")
    parser.add_argument(
        "--group",
        nargs="+",
        default=["*"],
        help="plants, wider, lots, networks, refineries, sequencing, fleets, mirplib",
    )
    parser.add_argument("--method", nargs="+", default=["*"], help="auto, tabu, rolling")
    parser.add_argument("--seeds", type=int, help="how many, in place of the target's")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--time-limit", type=float, help="cut longer limits to this; the table says so")
    parser.add_argument("--until-met", action="store_true", help="end a run as soon as its targets are met")
    parser.add_argument("--no-peer", action="store_true", help="leave the peer out")
    parser.add_argument("--missing", action="store_true", help="make only the runs that the data file lacks")
    parser.add_argument("--data", type=Path, default=DATA, help="another data file; the docs are then left alone")
    parser.add_argument("--table-only", action="store_true", help="run nothing, and write the table")
    parser.add_argument("--list", action="store_true", help="show the targets")
    return parser.parse_args()


def _is_chosen(target: Target, arguments: argparse.Namespace) -> bool:
    filters = ((target.label, arguments.case), (target.group, arguments.group), (target.method, arguments.method))
    return all(any(fnmatch(name, pattern) for pattern in patterns) for name, patterns in filters)


def _run_target(target: Target, arguments: argparse.Namespace) -> None:
    limit_s = min(target.seconds, arguments.time_limit or target.seconds)
    blank = Record(target.label, target.method, 0, limit_s, arguments.threads, target.best_known)
    blank = replace(blank, commit=_commit(), machine=_machine())
    records = read_records(arguments.data)
    for seed in range(arguments.seeds or target.seeds):
        record = replace(blank, seed=seed)
        if not (arguments.missing and record.key in records):
            record = _measure("benchmarks.measure:run_tankline", record, target, arguments.until_met)
            records = add_record(arguments.data, record)
    runs, peer = runs_of(target, records), records.get((target.label, PEER, 0))
    # HiGHS takes the same path whatever its limit, so a longer run of the peer also tells its value earlier on.
    if not arguments.no_peer and (peer is None or peer.failure or peer.limit_s < peer_seconds(runs)):
        peer = _measure("benchmarks.peer:run_peer", replace(blank, method=PEER, limit_s=peer_seconds(runs)), target)
        add_record(arguments.data, peer)
    print(f"=> {target.label} {target.method}: {verdict(target, runs, peer)}", file=sys.stderr)


def _measure(job: str, record: Record, *arguments: object) -> Record:
    sent = [record]
    deadline = time.monotonic() + record.limit_s + PATIENCE_S
    try:
        with Child(job) as child:
            ending = child.run((record, *arguments), lambda news: sent.append(news) if news else None, None, deadline)
        failure = "ended from outside" if ending == "overran" else sent[-1].failure
    except (ChildFailed, CaseError) as error:
        ending, failure = "finished", " ".join(str(error).split())
    if ending == "stopped":
        raise KeyboardInterrupt
    record = replace(sent[-1], failure=failure)
    figures = f"{record.excess(record.value):+.3%}, gap {record.gap:.2%}, {record.seconds:.1f} s, {record.memory_gb} GB"
    print(f"{record.case} {record.method} seed {record.seed}: {record.value} = {figures} {failure}", file=sys.stderr)
    return record


def _commit() -> str:
    try:
        found = subprocess.run(["git", "rev-parse", "--short", "HEAD"], cwd=ROOT, capture_output=True, text=True)
    except OSError:
        return "unknown"
    return found.stdout.strip() or "unknown"


def _machine() -> str:
    facts = Path("/proc/cpuinfo")
    lines = facts.read_text(encoding="utf-8").splitlines() if facts.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return f"{next(names, platform.processor() or platform.machine())}, {platform.system()}"


if __name__ == "__main__":
    main()
