import pytest

from engine import api
from tests.rules.small_print import case_of

TRUCKS = """
Tanks: opening=20
Demand: period=T1,T2; quantity=5,3; shortage cost=1
Plan deliveries: period=T1,T2; quantity=5,3
"""


def planned(*texts):
    case = case_of(*texts)
    return api.with_plan(case, api.check(case))


def stock(case, **more):
    result = api.check(case, **more)
    assert result.keeps_rules
    return list(result.levels[0])


@pytest.mark.parametrize(
    ("period", "quantity", "levels"), [("T3", 5, [20, 17, 12]), ("T2", 5, [20, 12, 12]), ("T3", 6, [20, 17, 12])]
)
def test_a_delivery_follows_its_order(period, quantity, levels):
    case = planned(TRUCKS)
    case["Demand"].set(0, "period", period)
    case["Demand"].set(0, "quantity", quantity)
    assert stock(case) == levels


def test_it_follows_in_a_scenario_and_stays_in_the_base_case():
    case = planned(TRUCKS, "Demand: period=T1,T3; quantity=0,5; shortage cost=1; scenario=Late")
    assert (stock(case), stock(case, scenario="Late")) == ([15, 12, 12], [20, 17, 12])


def test_the_delivery_of_a_cancelled_order_goes_to_no_other():
    case = planned(TRUCKS)
    case.tables["Demand"] = case["Demand"].take([1])
    with pytest.raises(api.CaseError, match="Demand has no order of A for Plant in T1"):
        api.check(case)


def test_without_a_sign_that_the_inputs_changed_only_an_order_with_a_name_is_followed():
    order = "Tanks: opening=20\nDemand: period=T3; quantity=5; category={0}\nPlan deliveries: quantity=5; category={0}"
    assert stock(case_of(order.format("SO-1"))) == [20, 20, 15]
    with pytest.raises(api.CaseError, match="Demand has no order"):
        api.check(case_of(order.format("")))
