import pytest

from engine.analysis import reports
from engine.analysis.reports.load import load
from tests.rules.production_rules import IN_M
from tests.rules.small_print import checked


def test_needed_days_stand_against_those_available():
    result = checked(
        IN_M + "Tanks: product=A,B\nPeriods: period=T1,T2; days=4\nOutages: reactor=R; period=T3",
        "Changeovers: from=M; to=N; days=0.5\nPlan runs: period=T1,T2; mode=M,N; days=4,1.5",
        "Resources: resource=Steam; limit per day=4; excess cost=1\nResource use: resource=Steam; per day=5",
        "Demand: quantity=60; shortage cost=1\nPlan deliveries: quantity=40",
    )
    table = load(result).fillna(-1).set_index("name")
    figures = ["needed", "available", "load", "for lost demand"]
    assert table.loc["R", figures].to_numpy().tolist() == [[4, 4, 1, 2], [2, 4, 0.5, 0], [0, 0, -1, 0]]
    assert list(table.loc["Steam", "load"]) == [1.25, 0, 0]
    whole = reports.utilisation(result).iloc[:, 1:].to_numpy().tolist()
    assert whole == [["R", 8, 5.5, 0.5, 0.75], ["Steam", 36, 20, 0, pytest.approx(20 / 36)]]
