from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.reports.margins import PARTS, cost_trace, margins, stock_worth, working_capital
from engine.analysis.tracing import CHARGES, trace_costs
from engine.check.result import Movements
from tests.gui.results.works import works
from tests.rules.small_print import checked, replayed
from tests.small_cases import FEASIBLE, NEW_FEASIBLE, small_result

# T1: 20 Feed at 3 become 20 A, for 40 of running and a start of 20, so a unit costs 3 + 2 + 1.
# 10 leave for Market at 2 and arrive in T2. 10 stay for 0.5 a day; 4 are sold in T2, and 6 are left after three days.
WORKS = """
Products: product=Feed
Reactors: location=Plant; fixed cost per day=7
Modes: cost per day=40; start cost=20
Recipes: product=Feed,A; uses=20,; makes=,20
Purchases: product=Feed; price=3
Tanks: holding cost=0.5
Lanes: cost=2; days=1
Demand: location=Market,Plant; period=T2; quantity=10,4; price=12,6
Plan purchases: product=Feed; quantity=20
Plan runs: days=1
Plan shipments: quantity=10
Plan deliveries: location=Market,Plant; period=T2; quantity=10,4
"""
MADE = "Reactors: location=Plant; initial mode=M\nModes: cost per day=60\nPlan runs: days=1\n"


def by(table, key, figure):
    return table.groupby(key)[figure].sum().to_dict()


def test_costs_follow_the_goods_to_each_delivery():
    rows = margins(checked(WORKS)).set_index("location")
    figures = ["quantity", "revenue", *PARTS, "cost", "margin"]
    assert list(rows.loc["Market", figures]) == pytest.approx([10, 120, 30, 20, 10, 0, 20, 80, 40])
    assert list(rows.loc["Plant", figures]) == pytest.approx([4, 24, 12, 8, 4, 2, 0, 26, -2])


def test_what_is_not_delivered_is_in_stock_or_unallocated():
    result = checked(WORKS)
    ends = cost_trace(result)[["delivered", "in stock", "unallocated"]].sum()
    assert list(ends) == pytest.approx([106, 6 * 7.5, 21])
    assert list(stock_worth(result)["worth"]) == pytest.approx([10 * 6.5, 6 * 7, 6 * 7.5])
    held = working_capital(result)
    assert list(held["under way"]) == pytest.approx([80, 0, 0])
    assert list(held["working capital"]) == pytest.approx([145, 42, 45])


def test_a_cost_is_discounted_from_when_it_is_paid():
    result = checked(WORKS, "Settings: setting=discount rate; value=0.1")
    market = margins(result).set_index("location").loc["Market"]
    assert (market["cost"], market["revenue"]) == pytest.approx((80, 120 / 1.1 ** (1 / 365)))
    assert margins(result, discounted=False)["margin"].sum() == pytest.approx(38)


def test_co_products_share_a_run_by_quantity_and_keep_their_own_costs():
    sold = "product=A,B; quantity=20,10"
    result = checked(MADE, f"Recipes: product=A,B; makes=20,10; cost=,1\nDemand: {sold}\nPlan deliveries: {sold}")
    assert by(margins(result), "product", "cost") == pytest.approx({"A": 40, "B": 30})


def test_a_changeover_is_borne_by_its_whole_campaign():
    sold = "period=T1,T2; quantity=10,5"
    result = checked(
        "Reactors: location=Plant\nModes: start cost=30\nRecipes: makes=10\nPlan runs: period=T1,T2; days=1,0.5",
        f"Demand: {sold}\nPlan deliveries: {sold}",
    )
    assert by(margins(result), "period", "changeover") == pytest.approx({"T1": 20, "T2": 10})


def test_a_recycled_product_leaves_its_cost_with_what_is_sold():
    result = checked(
        MADE, "Recipes: product=A,B; makes=10,5; uses=,5\nDemand: quantity=10\nPlan deliveries: quantity=10"
    )
    assert by(margins(result), "product", "cost") == pytest.approx({"A": 60})


def test_goods_that_only_go_round_leave_their_cost_unallocated():
    there_and_back = "from=Plant,Market; to=Market,Plant"
    result = checked(f"Lanes: {there_and_back}; cost=1\nPlan shipments: {there_and_back}; quantity=5")
    assert by(cost_trace(result), "account", "unallocated")["transport"] == pytest.approx(10)


def test_a_voyage_is_borne_by_its_cargo():
    assert by(margins(replayed(works())), "product", "freight")["Resin"] == pytest.approx(30 + 60 * 2)


def test_opening_stock_costs_nothing_but_is_worth_what_the_plan_pays_for_the_same():
    result = checked(
        "Tanks: opening=30\nPurchases: price=4\nPlan purchases: quantity=10",
        "Demand: quantity=20; price=5\nPlan deliveries: quantity=20",
    )
    (row,) = margins(result)[["cost", "prepaid goods", "margin after prepaid"]].to_numpy()
    assert list(row) == pytest.approx([20, 60, 20])
    assert list(working_capital(result)["working capital"]) == pytest.approx([80] * 3)


def test_an_unknown_account_or_flow_is_unallocated():
    result = checked(WORKS)
    leaked = Movements(*np.array([[0], [0], [2]]), np.array([-2.0]))
    result = replace(
        result,
        accounts=result.accounts | {"tax": 9.0},
        movements=result.movements | {"leaked": leaked},
        levels=[result.levels[0] - [0, 0, 2]],
    )
    unallocated = by(cost_trace(result), "account", "unallocated")
    assert (unallocated["tax"], unallocated["purchase"]) == pytest.approx((9, 2 * 3))


def assert_costs_add_up(result):
    """What may stay off the flows is worked out from the plan, so that `unallocated` can't hide a cost."""
    problem, trace, table = result.problem, trace_costs(result), cost_trace(result).set_index("account")
    costs = {account: amount for account, amount in result.accounts.items() if account != "revenue"}
    ends = table[["delivered", "in stock", "unallocated"]].sum(axis=1)
    assert {account: ends.get(account, 0.0) for account in costs} == pytest.approx(costs, abs=1e-5)
    sold = margins(result)
    assert sold["revenue"].sum() == pytest.approx(result.accounts["revenue"])
    assert sold["quantity"].sum() == pytest.approx(result.measures["delivered"])
    assert sold["cost"].sum() == pytest.approx(table["delivered"].sum())
    charged = {account: trace.discounted.charged @ [account == name for name, _ in CHARGES] for account, _ in CHARGES}
    reaches_no_product = {
        "purchase": any(row.burned for row in result.plan.purchases)
        or any(p.idle_fee.any() for p in problem.purchases),
        "voyage": any(not sailing.loaded for sailing in result.sailings),
    }
    for location, product, at, quantity in result.plan.disposals:
        period = problem.locations[location].grid.period[at]
        costs["holding"] -= quantity * problem.disposal_cost[location, product][period] * problem.discount[period]
    for switch in result.plan.switches:
        tank = problem.farm[switch.tank]
        costs["changeover"] -= (
            tank.switch_cost * problem.discount[problem.locations[tank.location].grid.period[switch.slice]]
        )
    for account, amount in charged.items():
        assert reaches_no_product.get(account) or amount == pytest.approx(costs[account], abs=1e-5), account


@pytest.mark.parametrize("name", FEASIBLE[::4] + NEW_FEASIBLE[::3])
def test_traced_costs_add_up_to_the_accounts(name):
    assert_costs_add_up(small_result(name))
