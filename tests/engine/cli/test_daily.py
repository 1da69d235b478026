import json

import pytest

from engine import api
from main import main
from tests.engine.analysis.test_promise import DAILY, WORKS
from tests.rules.small_print import case_of

pytestmark = pytest.mark.usefixtures("in_process")
ORDER = ("--location", "Plant", "--product", "A", "--period", "T2", "--quantity")


@pytest.fixture
def tankline(capfd, tmp_path, monkeypatch):
    """Runs a command on the folder `site`, and gives its exit code and its JSON."""
    monkeypatch.chdir(tmp_path)
    api.save(case_of(WORKS, DAILY), "site")

    def run(command, *words):
        capfd.readouterr()
        return main([command, "site", *words, "--json"]), json.loads(capfd.readouterr().out)

    return run


def test_an_order_is_asked_about_and_accepted(tankline):
    code, answer = tankline("promise", *ORDER, "12")
    assert (code, answer["free quantity"], answer["free period"], answer["cost"]) == (0, 8, "T3", 218)
    assert sum(order["less"] for order in answer["would suffer"]) == 4
    assert tankline("promise", *ORDER, "21", "-o", "site")[0] == 1
    assert tankline("promise", *ORDER, "-1")[0] == 2
    assert tankline("promise", *ORDER, "8", "-o", "site", "--name", "SO-1")[0] == 0
    assert api.check(api.load("site")).objective == pytest.approx(26 * 2 + 4 * 0.5)


def test_a_case_is_published_rolled_onto_itself_and_repaired(tankline, tmp_path):
    assert tankline("changes")[0] == 2
    assert tankline("publish", "-o", "site")[0] == 0
    assert tankline("roll", "--to", "2027-03-02", "--extend", "-o", "site")[0] == 0
    assert api.load(tmp_path / "site backup 1")["Periods"].column("period") == ["T1", "T2", "T3"]
    case = api.load("site")
    case["Outages"].insert(0, [{"reactor": "R", "period": "T3"}])
    api.save(case, "site")
    assert tankline("publish", "-o", "site")[0] == 1
    case["Tanks"].set(0, "minimum", 11)
    api.save(case, "firm")
    assert main(["promise", "firm", *ORDER, "1"]) == 1
    assert tankline("repair", "-o", "site")[0] == 0
    changes = tankline("changes")[1]["changes"]
    assert [change["kind"] for change in changes] == ["order", "running time", "mode"]
    assert changes[0]["message"] == "A for Plant in T3 is now 2 short"
    code, answer = tankline("start-day", "--to", "T3", "-o", "site")
    assert (code, answer["done"][0]) == (0, "The plan now runs from T3 to T5.")


def test_completing_keeps_the_bound_of_the_solve(tankline):
    api.save(api.solve(api.load("site"), api.Options(method="mip", threads=1)), "site")
    answer = tankline("complete", "-o", "site")[1]
    assert (answer["solve status"], answer["bound"]) == ("optimal", pytest.approx(36))
    assert tankline("check")[1]["bound"] == pytest.approx(36)


def test_last_nights_trip_is_not_made_up_for_in_the_past():
    """R had 4 t to spare in T1, which it didn't use. The 6 t of T2 came out of the tank."""
    case = case_of(WORKS, DAILY, "Outages: reactor=R; period=T2")
    case["Tanks"].set(0, "opening", 7)
    morning = api.start_day(case, "T3")
    assert morning.case["Tanks"].get(0, "opening") == 1 and morning.solution.result.keeps_rules
    assert "R in T2 runs 0.6 days, but has no available time" in morning.findings[0].message
