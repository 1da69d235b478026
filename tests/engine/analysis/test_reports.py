from itertools import groupby, pairwise

import numpy as np
import pandas as pd
import pytest

from engine.analysis import reports
from engine.analysis.attention import needs_attention
from engine.analysis.reports.goods import shortfalls
from engine.analysis.reports.money import profit_and_loss
from engine.analysis.service import owed_demand
from engine.analysis.timelines.reactors import reactor_bars
from engine.analysis.timelines.vessels import vessel_bars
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


def figures_of(result):
    return dict(reports.summary(result)[["figure", "value"]].to_numpy())


def test_the_summary_counts_only_owed_demand_as_not_delivered():
    result = checked(
        "Settings: setting=objective; value=profit\nTanks: opening=90\nPlan deliveries: quantity=90",
        "Demand: period=T1,T2; quantity=100,5000; shortage cost=5,",
    )
    assert (figures_of(result)["not delivered"], figures_of(result)["optional, not taken up"]) == (10, 5000)
    assert list(shortfalls(result)["lost"]) == [10]


def test_an_investment_is_shown_as_spent_with_its_book_value_apart():
    result = checked(
        IN_M + "Settings: setting=depreciation years; value=1\nReactors: status=closed; opening cost=365",
        "Plan design: reactor=R; period=T3; action=open",
    )
    last = reports.costs(result, book_value_apart=True).iloc[-1]
    assert list(last[["design", "book value", "total cost"]]) == pytest.approx([365, -364, 1])
    assert list(profit_and_loss(result)["cash flow"]) == pytest.approx([0, 0, -365])


def test_the_new_rules_add_their_columns_only_where_they_are_used():
    result = checked(
        "Tanks: opening=30; disposal cost=1\nLanes: means=truck,barge\nPlan disposals: quantity=4",
        "Demand: location=Market; period=T2; quantity=9; reference=SO-1; early days=1\nBudgets: budget=CO2; maximum=9",
        "Budget use: budget=CO2; counts=shipped\nPlan shipments: means=truck,barge; quantity=2,7",
        "Plan deliveries: location=Market; due=T2; period=T1; quantity=9; reference=SO-1",
    )
    assert reports.flows(result)[["means", "quantity"]].to_numpy().tolist() == [["barge", 7], ["truck", 2]]
    assert list(reports.demand(result).loc[0, ["reference", "on time", "early"]]) == ["SO-1", 9, 9]
    assert list(reports.stock(result).loc[0, ["out", "written off", "level"]]) == [13, 4, 17]
    assert "The plan writes off 4 of A at Plant" in [notice.message for notice in needs_attention(result)]
    assert "budget" in reports.costs(result)
    plain = small_result("mix-05")
    shown = {
        column for table in (reports.flows, reports.demand, reports.stock, reports.costs) for column in table(plain)
    }
    assert shown.isdisjoint({"means", "reference", "early", "written off", "budget"})


def test_a_pools_limits_follow_its_tanks():
    result = checked("Tank farm: tank=K; swings to=B; capacity=50\nPlan tanks: tank=K; period=T2; product=B")
    assert list(reports.stock(result)["capacity"]) == [50, 0, 0, 0, 50, 50]
