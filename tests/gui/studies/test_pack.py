"""The pack for management, from the window and the command line."""

import json

import openpyxl
import pytest

from engine import api
from main import main
from tests.plant import planned

pytestmark = pytest.mark.usefixtures("in_process")


def test_the_window_writes_both_files_beside_the_case(planner, tmp_path):
    api.save(planned(), tmp_path / "case.xlsx")
    planner.open_file(tmp_path / "case.xlsx")
    with planner.answering(lambda dialog: dialog.studies.setChecked(False), "March"):
        planner.do("Pack for management")
    planner.until(lambda: "Wrote March.pdf and March.xlsx" in planner.window.statusBar().currentMessage())
    assert (tmp_path / "March.pdf").read_bytes().startswith(b"%PDF")
    assert openpyxl.load_workbook(tmp_path / "March.xlsx").sheetnames[0] == "Decisions"


def test_the_command_refuses_a_name_before_any_solve_and_tells_each_pages_conclusion(tmp_path, capsys):
    api.save(planned(), case := tmp_path / "case.xlsx")
    assert main(["pack", str(case), "-o", str(case)]) == 2
    assert main(["pack", str(case), "-o", str(tmp_path / "pack.xlsx"), "--no-studies", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["pages"]["Decisions"] == "The plan invests nothing and costs 100."
