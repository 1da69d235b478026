from itertools import groupby, pairwise

import numpy as np
import pandas as pd
import pytest

from engine.analysis import reports
from engine.analysis.attention import needs_attention, owed_demand
from engine.analysis.timeline import reactor_bars
from engine.analysis.vessel_timeline import vessel_bars
from engine.check.checker import check_plan
from engine.problem.plan import Plan
from tests.rules.production_rules import IN_M
from tests.rules.small_print import case_of, checked, replayed
from tests.rules.transport_rules import BY_T3, TWICE
from tests.small_cases import FEASIBLE, small_result


@pytest.mark.parametrize("name", FEASIBLE[::4])
def test_tables_add_up_to_the_checkers_figures(name):
    result = small_result(name)
    costs, demand, stock = reports.costs(result), reports.demand(result), reports.stock(result)
    assert costs.reindex(columns=list(result.accounts)).sum().to_dict() == pytest.approx(result.accounts)
    np.testing.assert_allclose(demand[["on time", "late", "lost"]].sum(axis=1), demand["ordered"], atol=1e-3)
    assert reports.demand_by_period(result)["late"].sum() == pytest.approx(reports.service(result)["late"].sum())
    (owed, late, lost), service = owed_demand(result), reports.service(result)
    assert (service["share on time"] * service["owed"]).sum() == pytest.approx(owed - late - lost)
    assert reports.production(result)["made"].sum() == pytest.approx(result.measures["made"])
    assert reports.flows(result)["quantity"].sum() == pytest.approx(result.measures["moved"])
    change = (stock["in"] - stock["out"] + stock["recovery"]).groupby([stock["location"], stock["product"]], sort=False)
    tanks = reports.tanks(result)
    np.testing.assert_allclose(change.sum(), tanks["end"] - tanks["opening"], atol=1e-6)
    assert reports.utilisation(result).query("kind != 'resource'")["utilisation"].fillna(0).between(0, 1.0001).all()


@pytest.mark.parametrize("name", FEASIBLE)
def test_a_reactors_bars_fill_the_horizon_and_hold_its_running_days(name):
    result = small_result(name)
    for index, own in groupby(reactor_bars(result), lambda bar: bar.reactor):
        bars = list(own)
        assert (bars[0].start, bars[-1].end) == pytest.approx((0, result.problem.calendar.horizon_days))
        assert all(left.end == pytest.approx(right.start) for left, right in pairwise(bars))
        running = sum(run.days for run in result.plan.runs if run.reactor == index)
        assert sum(bar.days for bar in bars if bar.kind == "run") == pytest.approx(running, abs=1e-3)


@pytest.mark.parametrize("table", reports.__all__)
def test_every_table_copes_with_a_bare_case_and_an_empty_plan(table):
    bare = case_of()
    bare.set_setting("start", None)
    for result in (replayed(bare), check_plan(small_result("mix-45").problem, Plan())):
        assert len(getattr(reports, table)(result).columns) >= 3


def test_a_slice_is_laid_out_around_its_outage():
    result = checked(
        IN_M + "Tanks: product=A,B\nPeriods: days=5\nOutages: reactor=R; period=2027-03-02\nReactors: closing cost=4",
        "Changeovers: from=M; to=N; days=0.5\nPlan runs: mode=N,M; days=1,1.5\n"
        "Plan design: reactor=R; period=T3; action=close",
    )
    table = reports.runs(result)
    assert table[["activity", "start day", "end day"]].values.tolist() == [
        ["run", 1, 2], ["outage", 2, 3], ["run", 3, 3.5], ["changeover", 3.5, 4], ["run", 4, 5],
        ["idle", 5, 7], ["closed", 7, 8],
    ]  # fmt: skip
    assert table["end"][2] == pd.Timestamp("2027-03-03 12:00")
    assert reports.investments(result)[["action", "reactor", "day", "cost"]].values.tolist() == [["close", "R", 7, 4]]


def test_a_vessels_bars_show_ballast_calls_and_cargo():
    slow = BY_T3 + "Vessels: speed=5; start=Market\nPlan voyages: day=3\n"
    result = checked(slow, "Plan cargo: day=3,5; location=Plant,Market; loaded=20,; discharged=,20")
    assert [(bar.kind, bar.start, bar.end, bar.on_board) for bar in vessel_bars(result)] == [
        ("ballast", 0, 2, 0), ("load", 2, 3, 20), ("laden", 3, 4, 20), ("discharge", 4, 5, 0),
    ]  # fmt: skip
    assert reports.voyages(checked(BY_T3, TWICE))["cost"].tolist() == [24, 48]
    assert reports.calls(checked(BY_T3, TWICE))["day"].tolist() == [1, 2, 3, 4]


def test_a_plan_that_runs_its_tanks_empty_says_so_and_points_to_end_minimum():
    case = (
        "Tanks: location=Market; opening=10{}\nDemand: location=Market; quantity=10\n"
        "Plan deliveries: location=Market; quantity=10"
    )
    (notice,) = needs_attention(checked(case.format("")))
    assert "A at Market" in notice.message and "end minimum" in notice.message
    assert (notice.sheet, notice.row, notice.column) == ("Tanks", 0, "end minimum")
    assert needs_attention(checked(case.format("; end minimum=0"))) == []


def test_attention_puts_broken_rules_first_and_shows_what_recovery_added():
    result = checked(
        "Tanks: minimum=8; shortfall cost=1\nSettings: setting=recovery; value=0.5",
        "Demand: product=B; period=T1,T2; quantity=3; shortage cost=,2",
    )
    assert reports.attention(result)["message"].tolist() == [
        "B for Plant in T1 is 3 short of its quantity, which must be met in full as it has no shortage cost",
        "6 of B for Plant is not delivered, first due in T1",
        "A at Plant is below its minimum for 3 days, by 8 in T1",
        "Recovery adds 6: the plan counts on spot deals of that size",
    ]
    assert reports.stock(result)["recovery"].tolist() == [0, 4, 2]
    assert reports.problems(result)["cell"].tolist() == ["Demand!D2"]
