import os
import subprocess
import sys
import threading
import time
from math import inf
from pathlib import Path

import psutil
import pytest

from engine.data.findings import CaseError
from engine.runner.child import ChildFailed
from engine.runner.process import Child
from tests.conftest import ROOT

JOBS = "tests.engine.runner.jobs"


def run(job, received, stop=None, deadline=inf, then=lambda: None):
    def receive(message):
        if message is not None:
            received.append(message)
            then()

    with Child(f"{JOBS}:{job}") as child:
        return child.run((), receive, stop, deadline)


def test_stop_ends_a_busy_child_and_clears_its_files():
    received, stop = [], threading.Event()
    assert run("report_and_hang", received, stop, then=stop.set) == "stopped"
    [(child, folder)] = received
    assert not psutil.pid_exists(child)
    assert not Path(folder).exists()


def test_ctrl_c_is_a_stop():
    def interrupt():
        raise KeyboardInterrupt

    received = []
    assert run("report_and_hang", received, then=interrupt) == "stopped"
    assert not psutil.pid_exists(received[0][0])


def test_a_child_past_its_deadline_is_ended():
    assert run("report_and_hang", [], deadline=time.monotonic() + 0.2) == "overran"


def test_a_child_that_dies_gives_its_last_message_and_the_cause():
    received = []
    with pytest.raises(ChildFailed, match="exit code 3; out of luck"):
        run("report_and_die", received)
    assert received == ["last plan"]


def test_what_a_solver_prints_goes_nowhere(capfd):
    received = []
    assert run("print_natively", received) == "finished"
    assert received == ["plan"]
    assert capfd.readouterr() == ("", "")


def test_bad_input_and_faults_are_told_apart():
    with pytest.raises(CaseError, match="Nothing limits"):
        run("refuse", [])
    with pytest.raises(ChildFailed, match="ZeroDivisionError: a slip"):
        run("crash", [])


def test_the_child_of_an_unguarded_script_ends_when_the_script_is_killed(tmp_path):
    script = tmp_path / "plan æ.py"
    script.write_text(
        "from engine.runner.process import Child\n"
        f"Child('{JOBS}:report_and_hang').run((), lambda m: m and print(m[0], flush=True), None, 1e99)\n"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, env=environment) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    patience = time.monotonic() + 30
    while is_alive(child) and time.monotonic() < patience:
        time.sleep(0.05)
    assert not is_alive(child)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
