"""On a real scheduler and real workers, all on loopback."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack

import psutil
import pytest

from engine import api
from tests.conftest import ROOT
from tests.plant import more_demand, plant

distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
LOOPBACK = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    file = folder / "scheduler.json"
    with ExitStack() as processes:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", file]
            environment = os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(folder)}
            process = processes.enter_context(subprocess.Popen(command, cwd=folder, env=environment))
            processes.callback(process.kill)
            return psutil.Process(process.pid)

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with distributed.Client(scheduler_file=file, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield json.loads(file.read_text())["address"], workers, scheduler


def test_a_study_finishes_though_a_worker_is_killed_midway(cluster):
    address, workers, _ = cluster
    killed, seen = [], []

    def kill_once_it_solves():
        patience = time.monotonic() + 120
        while not workers[0].children() and time.monotonic() < patience:
            time.sleep(0.01)
        killed.extend(workers[0].children())
        workers[0].kill()

    killer = threading.Thread(target=kill_once_it_solves)
    killer.start()
    case = plant(Scenarios=more_demand(Low=0.5, High=1.5))
    study = api.compare(case, options=api.Options(method="mip"), cluster=address, on_progress=seen.append)
    killer.join()
    assert killed
    assert [run.state for run in study.runs] == ["finished"] * 3
    assert [run.objective for run in study.runs] == pytest.approx([100, 50, 250])
    assert any(run.state == "running" for progress in seen for run in progress.runs)


def test_stop_reaches_the_workers(cluster):
    stop, case = threading.Event(), api.example("network")
    case.tables["Scenarios"] = plant(Scenarios=more_demand(Low=0.9))["Scenarios"]

    def stop_once_it_runs(study):
        if any(run.state == "running" for run in study.runs):
            stop.set()

    options = api.Options(gap=0, time_limit_s=600)
    study = api.compare(case, ["Low"], options, cluster=cluster[0], on_progress=stop_once_it_runs, stop=stop)
    assert "stopped" in [run.state for run in study.runs]


def test_no_name_or_figure_stays_on_the_scheduler(cluster):
    def kept(dask_scheduler):
        extensions = dask_scheduler.extensions
        return len(extensions["variables"].variables), repr(dask_scheduler.get_events())

    api.compare(plant(Scenarios=more_demand(Secret=0.5)), options=api.Options(method="mip"), cluster=cluster[0])
    with distributed.Client(cluster[0], set_as_default=False) as client:
        patience = time.monotonic() + 60
        while client.run_on_scheduler(kept)[0] and time.monotonic() < patience:
            time.sleep(0.05)
        variables, events = client.run_on_scheduler(kept)
    assert variables == 0 and "Secret" not in events and "objective" not in events


_FREEZE_AND_STOP = """
import sys, threading, psutil
from engine import api
from tests.plant import more_demand, plant

stop, case = threading.Event(), api.example("network")
case.tables["Scenarios"] = plant(Scenarios=more_demand(Low=0.9))["Scenarios"]

def freeze_once_it_runs(study):
    if any(run.state == "running" for run in study.runs) and not stop.is_set():
        psutil.Process(int(sys.argv[2])).suspend()
        stop.set()

options = api.Options(gap=0, time_limit_s=600)
study = api.compare(case, ["Low"], options, cluster=sys.argv[1], on_progress=freeze_once_it_runs, stop=stop)
print(*(run.state for run in study.runs))
"""


def test_stop_ends_a_study_and_its_process_though_the_scheduler_has_frozen(cluster):
    address, _, scheduler = cluster
    command = [sys.executable, "-c", _FREEZE_AND_STOP, address, str(scheduler.pid)]
    try:
        told = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120, check=True).stdout
    finally:
        scheduler.resume()
    assert told.split() == ["stopped"] * 2


def test_tls_without_certificates_says_what_to_set(cluster):
    with pytest.raises(api.CaseError, match="needs certificates"):
        api.compare(plant(Scenarios=more_demand(Low=0.5)), cluster=cluster[0].replace("tcp:", "tls:"))


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr("engine.studies.cluster.CONNECT_S", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(api.CaseError, match="No Dask scheduler answers"):
            api.compare(plant(Scenarios=more_demand(Low=0.5)), cluster=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
