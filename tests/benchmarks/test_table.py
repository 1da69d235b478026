from dataclasses import replace

import pytest

from benchmarks.record import PEER, Record, add_record, read_records
from benchmarks.table import table, verdict
from benchmarks.targets import Checkpoint, Target, read_targets

TARGET = Target("lots", "mill", "auto", (Checkpoint(20, 0.05), Checkpoint(60, 0.01)), gap=0.02)
RUN = Record("mill", "auto", 0, 60, 2, 100, trace=[(5, 104), (30, 100.5)], bound=99, seconds=60.5, memory_gb=1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "met"),
        ({"trace": [(21, 100)]}, "**missed**: +5% in 20 s"),
        ({"trace": [(5, 102)], "bound": 100}, "**missed**: +1% in 60 s"),
        ({"bound": 90}, "**missed**: gap 2%"),
        ({"bound": 100.2}, "**missed**: valid bound"),
        ({"seconds": 66}, "**missed**: time limit"),
        ({"memory_gb": 2.1}, "**missed**: 2 GB"),
        ({"sign": -1, "trace": [(5, 98.5)], "bound": 100}, "**missed**: +1% in 60 s"),
        ({"limit_s": 40, "seconds": 40}, "met (limit cut to 40 s)"),
    ],
)
def test_every_part_of_a_target_is_judged(changes, words):
    assert verdict(TARGET, [replace(RUN, **changes)], None) == words


def test_no_seed_may_be_beyond_twice_the_margin():
    runs = [RUN, RUN, replace(RUN, trace=[(5, 102.5)])]
    assert verdict(replace(TARGET, seeds=5), runs, None) == "**missed**: +1% in 60 s (3 of 5 seeds)"


def test_the_peer_is_read_at_the_time_that_the_run_took():
    peer = replace(RUN, method=PEER, trace=[(10, 150), (50, 100)])
    assert verdict(TARGET, [RUN], peer) == "**missed**: as good as the peer"
    assert verdict(TARGET, [replace(RUN, met_s=30, seconds=30)], peer) == "met"


def test_runs_add_up_and_the_table_says_what_was_not_run(tmp_path):
    for record in (replace(RUN, bound=1), replace(RUN, seed=1), RUN):
        add_record(tmp_path / "runs.jsonl", record)
    records = read_records(tmp_path / "runs.jsonl")
    assert [record.bound for record in records.values()] == [99, 99]
    text = table([TARGET, replace(TARGET, method="rolling")], records)
    assert "| not run | met |" in text
    assert "**Not run:** mill (rolling)." in text


def test_every_target_has_its_case(shared_cases):
    assert all(target.best_known > 0 for target in read_targets())
