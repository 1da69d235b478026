"""The published optimal plans of MIRPLib, which stay outside the repository."""

import csv
import shutil

import pytest

from engine import api


@pytest.mark.parametrize("name", ["LR1_DR02_VC01_V6a-120", "LR1_DR02_VC02_V6a-120"])
def test_a_published_plan_keeps_the_rules_at_its_published_cost(name, shared_cases, tmp_path):
    """MIRPLib takes off 0.01 for each day between a vessel's last call and the last day."""
    folder = shared_cases / "mirplib"
    for path in (*(folder / name).iterdir(), *(folder / "plans" / name).iterdir()):
        shutil.copyfile(path, tmp_path / path.name)
    with (folder / "values.csv").open() as values:
        published = next(float(row["value"]) for row in csv.DictReader(values) if row["case"] == name)
    result = api.check(api.load(tmp_path))
    last_calls = {sailing.voyage.vessel: sailing.last_day for sailing in result.sailings}
    idle_days = sum(result.problem.calendar.whole_days - 1 - day for day in last_calls.values())
    assert result.breaches == []
    assert result.objective - 0.01 * idle_days == pytest.approx(published, abs=0.006)
