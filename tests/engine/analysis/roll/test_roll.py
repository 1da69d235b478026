import numpy as np
import pytest

from engine.analysis.roll import roll_forward
from engine.data.findings import CaseError
from engine.data.validation import validate
from tests.rules.production_rules import IN_M, made
from tests.rules.small_print import SOLVED_SEEDS, case_of, checked, replayed, solved_random
from tests.rules.transport_rules import SEA
from tests.small_cases import FEASIBLE, small_result


def assert_goes_on(whole, rolled):
    rest = replayed(rolled)
    assert [breach.message for breach in rest.breaches] == []
    for before, after in zip(whole.levels, rest.levels, strict=True):
        np.testing.assert_allclose(after, before[-len(after) :], atol=1e-5)
    return rest


def errors(case):
    return [str(finding) for finding in validate(case) if finding.severity == "error"]


@pytest.mark.parametrize("name", FEASIBLE)
def test_rest_of_the_plan_gives_the_same_stock_from_every_period(name):
    whole = small_result(name)
    for period in whole.problem.calendar.names[1:]:
        assert_goes_on(whole, roll_forward(whole, period))


@pytest.mark.parametrize("seed", SOLVED_SEEDS)
def test_rolling_period_by_period_keeps_the_plan_and_its_running_costs(seed):
    whole = rest = solved_random(seed)
    for period, name in enumerate(whole.problem.calendar.names[1:], 1):
        try:
            rolled = roll_forward(rest, name)
        except CaseError as refusal:
            assert "middle of a day" in str(refusal) and whole.problem.calendar.start[period] % 1
            continue
        assert errors(rolled) == []
        rest = assert_goes_on(whole, rolled)
        for account in ("revenue", "production", "changeover", "holding", "purchase", "transport", "penalty", "fixed"):
            expected = whole.by_period[account][period:] / whole.problem.discount[period]
            np.testing.assert_allclose(rest.by_period[account], expected, atol=1e-4)


def test_time_in_mode_still_binds_the_new_case():
    whole = checked(IN_M, "Modes: mode=N; period=T1; until=T3; min run days=2", "Plan runs: mode=N")
    rolled = roll_forward(whole, "2027-03-02")
    assert rolled.setting("start") == "2027-03-02"
    assert rolled["Reactors"].row(0).items() >= {"initial mode": "N", "days in mode": 1.0}.items()
    rolled["Plan runs"].insert(0, [{"reactor": "R", "period": "T2", "mode": "M"}])
    assert [breach.rule for breach in replayed(rolled).breaches] == ["min run days"]


def test_resting_stock_still_rests():
    whole = checked(IN_M, "Products: rest days=1.5\nTanks:\nPlan runs: days=1")
    assert replayed(roll_forward(whole, "T2")).problem.resting[0, 0].tolist() == [5, 0]


def test_stock_that_rests_beyond_the_horizon_still_rests_once_the_horizon_is_longer():
    rolled = roll_forward(checked(IN_M, "Products: rest days=3.5\nTanks:\nPlan runs: days=1"), "T3")
    rolled["Periods"].insert(1, [{"period": "T4"}, {"period": "T5"}])
    assert replayed(rolled).problem.resting[0, 0].tolist() == [10, 5, 0]


def test_a_min_run_that_was_longer_in_the_past_still_binds():
    whole = checked(IN_M, "Modes: mode=N; period=T1; min run days=3", "Plan runs: mode=N")
    assert replayed(roll_forward(whole, "T2")).problem.reactors[0].first_change_day == 2


def test_an_overdue_order_keeps_its_minimum_and_its_clock():
    case = IN_M + "Demand: quantity=20; minimum=15; late days=2; late cost=1\nDemand: period=T2; quantity=3"
    whole = checked(case, made(1), "Plan runs: period=T3; days=1\nPlan deliveries: due=T1; period=T3; quantity=10")
    rolled = roll_forward(whole, "T2")
    assert rolled["Demand"].row(0).items() >= {"period": "T2", "quantity": 10, "minimum": 5, "overdue days": 1}.items()
    assert replayed(rolled).accounts["shortage"] == whole.accounts["shortage"] == 3 * 5 + 10 * 2


@pytest.mark.parametrize("start", ["2027-03-01", None])
def test_a_vessel_on_its_way_to_its_first_voyage_is_in_time(start):
    case = case_of(SEA, "Vessels: start=Market; speed=5\nPlan voyages: day=3")
    case.set_setting("start", start)
    whole = replayed(case)
    assert_goes_on(whole, roll_forward(whole, "T3"))
    twice = roll_forward(replayed(roll_forward(whole, "T2")), "T3")
    assert list(twice["Vessels"].rows()) == list(roll_forward(whole, "T3")["Vessels"].rows())


def test_a_lane_that_has_ended_does_not_open_the_blank_one():
    rolled = roll_forward(checked("Tanks: location=Plant,Market; opening=5\nLanes: product=,A; period=,T1"), "T2")
    row = {"from": "Plant", "to": "Market", "product": "A", "period": "T2", "quantity": 1}
    rolled["Plan shipments"].insert(0, [row])
    assert [breach.rule for breach in replayed(rolled).breaches] == ["lane limit"]


def test_scenarios_come_along_without_their_past_and_the_old_case_is_unchanged():
    case = case_of(
        "Tanks: opening=9,2; capacity=20,30; scenario=,Low\nPlan deliveries: quantity=4",
        "Demand: period=T1,T2,T1,T2; quantity=4,5,6,7; shortage cost=1; scenario=,,Low,Low",
    )
    rolled = roll_forward(replayed(case), "T2", case)
    assert rolled["Demand"].column("quantity") == [5, 7]
    assert (rolled["Tanks"].column("opening"), rolled["Tanks"].column("capacity")) == ([5, None], [20, 30])
    assert (case["Tanks"].column("opening"), len(case["Demand"])) == ([9, 2], 4)


@pytest.mark.parametrize("to", ["T1", "T9", "2027-02-01", "2027-03-04", ""])
def test_only_a_later_period_can_be_rolled_to(to):
    with pytest.raises(CaseError, match="from T2 to T3"):
        roll_forward(checked(), to)
