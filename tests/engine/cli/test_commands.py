import errno
import json
import os
import pkgutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import openpyxl
import pandas as pd
import psutil
import pytest

from engine import api
from engine.cli.arguments import Parser
from engine.cli.saving import save
from engine.cli.syntax import add_commands
from engine.cli.terminal import Answer
from main import main
from tests.conftest import ROOT
from tests.plant import demand, more_demand, planned, plant

KEYS = {"status", "objective", "second objective", "bound", "seconds", "accounts", "problems"}


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def tankline(capfd):
    """Runs a command with --json, and gives its exit code and the one object that it printed."""

    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    def run(*words):
        capfd.readouterr()
        code = main([*map(str, words), "--json"])
        answer = json.loads(capfd.readouterr().out, parse_constant=refuse)
        assert answer.keys() >= KEYS
        return code, answer

    return run


def test_the_help_lists_every_command_once_on_a_line_that_fits_a_terminal(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    known = Mock(return_value=None)
    monkeypatch.setattr("engine.cli.commands.likely_name", known)
    main(["no-such-command"])
    with pytest.raises(SystemExit):
        main(["--help"])
    lines = capsys.readouterr().out.splitlines()
    listed = [line.split()[0] for line in lines if line.startswith("  ") and line.endswith(".")]
    assert sorted(name for name in listed if name != "tankline") == sorted(known.call_args.args[1])
    assert max(map(len, lines)) <= 80


def test_a_solved_workbook_checks_converts_and_draws(tankline, tmp_path):
    api.save(plant(Scenarios=more_demand(High=1.5)), "Århus case.xlsx")
    assert tankline("check", "Århus case.xlsx")[0] == 0
    code, solved = tankline(
        "solve", "Århus case.xlsx", "-o", "plan.xlsx", "--scenario", "High", "--write-model", "m.mps"
    )
    assert (code, solved["status"], solved["problems"]) == (0, "optimal", [])
    assert (solved["objective"], solved["bound"]) == pytest.approx((250, 250), rel=1e-4)
    assert "ENDATA" in (tmp_path / "m.mps").read_text()
    assert tankline("convert", "plan.xlsx", "plan")[0] == 0
    for words in (["plan.xlsx"], ["plan"], ["Århus case.xlsx", "plan"]):
        code, checked = tankline("check", *words)
        assert (code, checked["out of date"]) == (0, False)
        assert checked["accounts"] == pytest.approx(solved["accounts"])
    code, drawn = tankline("pictures", "plan", "pictures")
    assert code == 0 and len(drawn["pictures"]) == len(list(tmp_path.glob("pictures/*.png"))) > 0


@pytest.mark.parametrize("output", ["out.xlsx", "out"])
@pytest.mark.usefixtures("in_process")
def test_a_solve_without_a_plan_leaves_no_stale_one(tankline, output):
    api.save(planned(), output)
    api.save(plant(), "case")
    code, answer = tankline("solve", "case", "-o", output, "--time-limit", 0)
    assert (code, answer["status"], answer["objective"], answer["accounts"]) == (1, "no plan", None, None)
    assert not api.load(output).has_plan


@pytest.mark.usefixtures("in_process")
def test_an_infeasible_case_names_its_limits_and_keeps_the_old_plan_aside(tankline, tmp_path):
    case = planned()
    case["Demand"].set(1, "quantity", 32)
    api.save(case, "case")
    code, answer = tankline("solve", "case", "-o", "case")
    assert (code, answer["status"], answer["objective"]) == (1, "infeasible", None)
    [problem] = answer["problems"]
    assert all(words in problem for words in ("Resin", "Tue", "7 t"))
    assert not api.load("case").has_plan
    assert (tmp_path / "case" / "Least-breaking runs.csv").exists()
    assert api.load("case backup 1").has_plan


@pytest.mark.usefixtures("in_process")
def test_a_plan_is_edited_completed_compared_explained_pinned_and_rolled(tankline):
    """Without Old on Tuesday, 5 t are bought at 20 and 5 t are short at 30."""
    api.save(planned(Settings=[{"setting": "shortage cost", "value": 30}]), "plan")
    code, edited = tankline("edit", "plan", "-o", "edited", "--resize-run", "Old", "Run", "Mon", "Mon", "Mon")
    assert (code, edited["status"]) == (1, "breaks rules") and edited["problems"]
    assert tankline("check", "edited")[0] == 1
    code, completed = tankline("complete", "edited", "-o", "completed")
    assert (code, completed["problems"]) == (0, [])
    assert tankline("changes", "plan", "plan")[1]["changes"] == []
    assert tankline("pin", "plan", "-o", "pinned", "--until", "Mon")[0] == 0
    assert api.load("pinned")["Fixed runs"].column("period") == ["Mon"]
    code, rolled = tankline("roll", "plan", "--to", "Tue", "-o", "later")
    assert (code, rolled["objective"]) == (0, pytest.approx(50))


@pytest.mark.usefixtures("in_process")
def test_lost_demand_is_explained_and_its_bottleneck_priced(tankline):
    """Old and the supplier give 15 t of the 16 a day, so an hour more of Old on both days saves 20/24 t × (30 − 5)."""
    settings = [{"setting": "shortage cost", "value": 30}, {"setting": "design", "value": "fixed"}]
    api.save(api.solve(plant(Demand=demand(16), Settings=settings)), "plan")
    assert "Old" in tankline("explain", "plan")[1]["shortages"][0]["message"]
    assert tankline("bottlenecks", "plan")[1]["bottlenecks"][0]["worth"] == pytest.approx(20 / 24 * 25)


@pytest.mark.usefixtures("in_process")
def test_compare_writes_its_tables_and_clears_its_runs(tankline, tmp_path):
    api.save(plant(Scenarios=more_demand(High=1.5, Low=0.5)), "case")
    code, answer = tankline("compare", "case", "High", "-o", "study.xlsx")
    assert (code, answer["verdicts"]) == (0, ["Base case beats High: cost is 150.00 lower."])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case", "study.xlsx"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve missing.xlsx -o out", "missing.xlsx"),
        ("solve case", "required: -o"),
        ("solve case -o out --time-limit soon", "invalid float value"),
        ("solve case -o out --gap -1", "at least 0"),
        ("solve case -o out --scenario Boom", "no scenario"),
        ("solve case -o case/Demand.csv/out", "can't be written"),
        ("solve case -o out.xls", "can't be saved as out.xls"),
        ("solve faulty -o out", "Demand!B2"),
        ("check faulty", "Demand!B2"),
        ("sovle case", "Did you mean solve?"),
        ("example brewery out", "refinery"),
        ("pictures case out", "no plan"),
        ("edit case -o out --delete-run Old", "takes REACTOR MODE WHEN"),
        ("compare case", "no scenarios"),
        ("sensitivity case --spread 20", "below 1"),
    ],
)
def test_bad_input_and_usage_exit_with_2_and_write_nothing(tankline, tmp_path, words, message):
    case = plant()
    api.save(case, "case")
    case["Demand"].set(0, "product", "Resni")
    api.save(case, "faulty")
    code, answer = tankline(*words.split())
    assert code == 2
    assert message in " ".join(answer["problems"])
    assert not (tmp_path / "out").exists()


def test_the_terminal_gets_the_import_report_apart_from_the_answer(capfd, own_cases):
    assert main(["check", str(own_cases / "messy" / "german-text.xlsx")]) == 0
    printed = capfd.readouterr()
    assert printed.out == "The case is valid. It holds no plan to check.\n"
    assert "note: " in printed.err


@pytest.mark.usefixtures("in_process")
def test_a_plan_is_rescued_if_its_file_has_changed_meanwhile():
    api.save(planned(), "case.xlsx")
    stop = threading.Event()
    stop.set()
    solution = api.solve(api.load("case.xlsx"), stop=stop)
    api.save(plant(Demand=demand(7)), "case.xlsx")
    with pytest.raises(api.CaseError, match="case rescued 1"):
        save(solution, Path("case.xlsx"))
    assert api.load("case.xlsx")["Demand"].column("quantity") == [7, 7]
    assert api.check(api.load("case rescued 1.xlsx")).objective == 100


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL], ids=["Linux", "Windows"])
def test_a_reader_that_has_closed_the_pipe_is_no_error(monkeypatch, tmp_path, code):
    def closed(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(Answer, "show", closed)
    with (tmp_path / "pipe").open("w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert main(["example", "blank", "blank"]) == 0


def test_without_a_console_windows_says_in_a_dialog_that_qt_cant_start(monkeypatch):
    monkeypatch.setattr("main.sys", SimpleNamespace(platform="win32", __stderr__=None))
    monkeypatch.setattr("main.ctypes", windows := Mock())
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    assert main([]) == 2
    assert "Qt can't start" in windows.windll.user32.MessageBoxW.call_args.args[1]


def test_there_need_be_no_console(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["example", "blank", "blank.xlsx"]) == 0
    assert (tmp_path / "blank.xlsx").exists()


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C can't be sent to one process")
def test_ctrl_c_saves_the_best_plan():
    api.save(planned(), "case")
    command = [sys.executable, ROOT / "main.py", "solve", "case", "-o", "out", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        while not (children := [child for child in psutil.Process(process.pid).children() if "-P" in child.cmdline()]):
            assert process.poll() is None
            time.sleep(0.005)
        children[0].suspend()  # so that the solve is still under way
        process.send_signal(signal.SIGINT)
        answer = json.load(process.stdout)
    assert (process.returncode, answer["stopped"], answer["objective"]) == (0, True, 100)
    assert api.check(api.load("out")).objective == 100
    assert not children[0].is_running()


def test_a_model_never_replaces_the_case(tankline, tmp_path):
    api.save(plant(), "case.xlsx")
    before = (tmp_path / "case.xlsx").read_bytes()
    assert tankline("solve", "case.xlsx", "-o", "plan.xlsx", "--write-model", "case.xlsx")[0] == 2
    assert (tmp_path / "case.xlsx").read_bytes() == before


def test_an_example_keeps_the_workbook_that_it_replaces(tankline, tmp_path):
    api.save(plant(), "case.xlsx")
    before = (tmp_path / "case.xlsx").read_bytes()
    assert tankline("example", "blank", "case.xlsx")[0] == 0
    assert (tmp_path / "case backup 1.xlsx").read_bytes() == before
    assert not (tmp_path / "case backup 2.xlsx").exists()


@pytest.mark.parametrize("in_the_way", ["a budget", "another case", "notes in the last output", "the last output"])
@pytest.mark.usefixtures("in_process")
def test_a_plan_keeps_any_other_work_that_it_replaces(tankline, tmp_path, in_the_way):
    api.save(plant(), "case.xlsx")
    api.save(plant(Demand=demand(7)) if in_the_way == "another case" else planned(), "plan.xlsx")
    if in_the_way in ("a budget", "notes in the last output"):
        book = openpyxl.Workbook() if in_the_way == "a budget" else openpyxl.load_workbook("plan.xlsx")
        book.create_sheet("Mine").append(["keep this"])
        book.save("plan.xlsx")
    before = (tmp_path / "plan.xlsx").read_bytes()
    assert tankline("solve", "case.xlsx", "-o", "plan.xlsx")[0] == 0
    backups = [path.read_bytes() for path in tmp_path.glob("plan backup*")]
    assert backups == [before] * (in_the_way != "the last output")


def test_a_table_has_its_names_to_the_left_and_its_figures_to_the_right():
    answer = Answer()
    answer.add_table("Causes", pd.DataFrame({"cause": ["R is full", "Late"], "lost": [5.0, 1200.0]}))
    assert answer.lines == ["Causes", "cause       lost", "R is full      5", "Late       1,200"]


def test_every_command_names_a_function_that_exists():
    commands = Parser().add_subparsers()
    add_commands(commands)
    assert all(callable(pkgutil.resolve_name(parser.get_default("command"))) for parser in commands.choices.values())
