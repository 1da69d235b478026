"""Of 40 t that are ordered, 10 can be had at 2, 10 at 5 and 10 at 20."""

import json

import numpy as np
import pytest

from engine import api
from engine.cli.commands import run
from engine.studies.service_curve import service_curve

pytestmark = pytest.mark.usefixtures("in_process")
OPTIONS = api.Options(method="mip", gap=0, threads=1)
PLACE = {"location": "Lyon", "product": "Resin"}


def market(objective, **terms):
    offers = [PLACE | {"supplier": f"At {price}", "price": price, "limit per day": 10} for price in (2, 5, 20)]
    return api.Case.from_rows(
        {
            "Settings": [{"setting": "objective", "value": objective}],
            "Periods": [{"period": "Mon"}, {"period": "Tue"}],
            "Products": [{"product": "Resin"}],
            "Locations": [{"location": "Lyon"}],
            "Purchases": offers,
            "Demand": [PLACE | {"period": "Mon", "quantity": 40} | terms],
        }
    )


@pytest.mark.parametrize(
    ("objective", "terms", "points", "current"),
    [
        ("cost", {"shortage cost": 6}, [(0, 0), (25, 20), (50, 70), (75, 270)], 0.5),
        ("cost", {}, [(0, 0), (25, 20), (50, 70), (75, 270)], None),
        ("cost", {"shortage cost": 6, "minimum": 20}, [(50, 70), (75, 270)], 0.5),
        ("profit", {"price": 3}, [(25, 10), (50, -10), (75, -180)], 0.25),
        # A day late, 10 t more earn 1 each, whatever is on time.
        ("profit", {"price": 3, "shortage cost": 1, "late days": 1}, [(25, 20), (50, 0), (75, -170)], 0.25),
    ],
)
def test_each_point_is_the_best_for_its_service(objective, terms, points, current):
    study = service_curve(market(objective, **terms), OPTIONS)
    assert study.tables()["Service curve"].iloc[:, :2].to_numpy() == pytest.approx(np.array(points), abs=1e-6)
    assert (study.current and study.current.service) == pytest.approx(current)


def test_the_command_gives_the_cost_of_each_further_unit(tmp_path, capsys):
    api.save(market("cost", **{"shortage cost": 6}), tmp_path / "case")
    assert run(["service-curve", str(tmp_path / "case"), "--json", "--method", "mip", "--threads", "1"], None) == 0
    curve = json.loads(capsys.readouterr().out)["service curve"]
    assert [row["cost of each further unit"] for row in curve] == pytest.approx([None, 2, 5, 20])


def test_a_case_that_counts_no_money_is_refused():
    with pytest.raises(api.CaseError, match="objective cost, margin or profit"):
        service_curve(market("sales"), OPTIONS)
